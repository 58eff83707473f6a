//! What the HTTP client needs to know about the wiki.

use scp_net::SiteHooks;

pub const WIKI: SiteHooks = SiteHooks {
    is_truncated: is_cut_off_wiki_page,
    alternative: Some(
        "read saved pages or the public dump with `from`, or run `make demo` for an offline sample",
    ),
};

/// Links may be followed on the wiki too, but saved pages cannot replace that kind of crawl.
pub const ANY_SITE: SiteHooks = SiteHooks {
    is_truncated: |bytes| has(bytes, "WIKIREQUEST") && is_cut_off_wiki_page(bytes),
    alternative: None,
};

/// Every complete page of the wiki has `</html>`. Pages of other sites may leave it out.
fn is_cut_off_wiki_page(bytes: &[u8]) -> bool {
    let has = |needle| has(bytes, needle);
    has("<html") && (has("page-content") || has("WIKIREQUEST")) && !has("</html>")
}

fn has(bytes: &[u8], needle: &str) -> bool {
    memchr::memmem::find(bytes, needle.as_bytes()).is_some()
}
