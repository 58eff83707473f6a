//! The files of the page. They are part of the binary, so no request ever names a file on disk.

const SCRIPT: &str = "text/javascript; charset=utf-8";

/// Path, content type and content.
pub const ASSETS: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/assets/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/assets/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/assets/api.js", SCRIPT, include_str!("page/api.js")),
    ("/assets/app.js", SCRIPT, include_str!("page/app.js")),
    ("/assets/article.js", SCRIPT, include_str!("page/article.js")),
    ("/assets/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/assets/draft.js", SCRIPT, include_str!("page/draft.js")),
    ("/assets/explore.js", SCRIPT, include_str!("page/explore.js")),
    ("/assets/findings.js", SCRIPT, include_str!("page/findings.js")),
    ("/assets/facets.js", SCRIPT, include_str!("page/facets.js")),
    ("/assets/hits.js", SCRIPT, include_str!("page/hits.js")),
    ("/assets/router.js", SCRIPT, include_str!("page/router.js")),
    ("/assets/search.js", SCRIPT, include_str!("page/search.js")),
];
