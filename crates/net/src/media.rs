//! Tells pages and documents from other files, before their bodies are read.

use percent_encoding::percent_decode_str;
use reqwest::header::{CONTENT_DISPOSITION, CONTENT_TYPE, HeaderMap};
use scp_read::formats::is_document_name;
use url::Url;

/// Links with these endings are not worth a request.
const OTHER_ENDINGS: &str = "\
    png jpg jpeg gif webp avif heic bmp tif tiff svg ico psd eps \
    mp3 m4a aac flac ogg oga opus wav mid mp4 m4v mov avi mkv mpg mpeg ogv webm wmv flv swf \
    zip gz tgz bz2 xz zst tar 7z rar iso img dmg vmdk qcow2 torrent \
    exe msi dll bin deb rpm apk pkg appimage jar war whl wasm \
    css js mjs woff woff2 ttf otf eot \
    json jsonl xml rss csv tsv xls xlsx ods ppt parquet sqlite npy npz safetensors";

/// With the ending that names each format.
const DOCUMENT_TYPES: [(&str, &str); 11] = [
    ("application/pdf", "pdf"),
    ("application/vnd.openxmlformats-officedocument.wordprocessingml.document", "docx"),
    ("application/vnd.oasis.opendocument.text", "odt"),
    ("application/vnd.openxmlformats-officedocument.presentationml.presentation", "pptx"),
    ("application/vnd.oasis.opendocument.presentation", "odp"),
    ("application/epub+zip", "epub"),
    ("application/rtf", "rtf"),
    ("text/rtf", "rtf"),
    ("text/markdown", "md"),
    ("text/x-markdown", "md"),
    ("application/x-ipynb+json", "ipynb"),
];

#[derive(Debug, PartialEq)]
pub enum Media {
    Html,
    Text,
    /// With a file name whose ending shows the format.
    Document(String),
    Other,
}

impl Media {
    pub fn detect(url: &Url, headers: &HeaderMap) -> Self {
        let header = |name| Some(String::from_utf8_lossy(headers.get(name)?.as_bytes()));
        let content_type = header(CONTENT_TYPE).unwrap_or_default().to_ascii_lowercase();
        let essence = content_type.split(';').next().unwrap_or_default().trim();
        let name = header(CONTENT_DISPOSITION).and_then(|value| attachment_name(&value));
        let name = name.unwrap_or_else(|| file_name(url.path()));
        if let Some((_, ending)) = DOCUMENT_TYPES.iter().find(|(known, _)| *known == essence) {
            return Self::Document(format!("document.{ending}"));
        }
        // Servers send documents under any general type, so there the name decides.
        let is_general =
            ["text/", "application/", "binary/"].iter().any(|prefix| essence.starts_with(prefix));
        let is_document = is_document_name(&name) && !matches!(&*ending(&name), "html" | "htm");
        match essence {
            "text/html" | "application/xhtml+xml" => Self::Html,
            "text/plain" if !is_document || ending(&name) == "txt" => Self::Text,
            _ if is_document && (is_general || essence.is_empty()) => Self::Document(name),
            "" if may_be_text(url.path()) => Self::Html,
            _ => Self::Other,
        }
    }
}

/// Whether a link to this path and query may lead to a page or a document.
pub fn may_be_text(key: &str) -> bool {
    let name = file_name(key.split('?').next().unwrap_or(key));
    let ending = ending(&name);
    !OTHER_ENDINGS.split(' ').any(|other| other == ending)
}

/// Whether the type or the name is one that a sitemap has, and a page has not.
pub fn may_be_sitemap(url: &Url, content_type: Option<&str>) -> bool {
    let content_type = content_type.unwrap_or_default().to_ascii_lowercase();
    let name = file_name(url.path()).to_ascii_lowercase();
    let is_archive = name.ends_with(".tar.gz") || name.ends_with(".tgz");
    let has_its_type = content_type.contains("/xml")
        || content_type.contains("+xml")
        || content_type.contains("gzip");
    let has_its_name = matches!(&*ending(&name), "xml" | "gz" | "rss") || name.contains("sitemap");
    (has_its_type || has_its_name)
        && !is_archive
        && !is_media(&content_type)
        && !content_type.contains("html")
}

/// Whether the type is one that no page has, and that no script needs to write a page's text.
pub fn is_media(content_type: &str) -> bool {
    let prefixes = [
        "image/",
        "audio/",
        "video/",
        "font/",
        "application/pdf",
        "application/zip",
        "text/event-stream",
    ];
    let content_type = content_type.to_ascii_lowercase();
    prefixes.iter().any(|prefix| content_type.starts_with(prefix))
}

fn file_name(path: &str) -> String {
    percent_decode_str(path.rsplit('/').next().unwrap_or(path)).decode_utf8_lossy().into_owned()
}

fn ending(name: &str) -> String {
    name.rsplit_once('.').map(|(_, ending)| ending.to_ascii_lowercase()).unwrap_or_default()
}

/// It only shows the format, and never names a file of ours.
fn attachment_name(disposition: &str) -> Option<String> {
    let mut parameters = disposition.split(';').filter_map(|part| part.split_once('='));
    let (_, name) = parameters
        .find(|(name, _)| name.trim().trim_end_matches('*').eq_ignore_ascii_case("filename"))?;
    Some(format!("document.{}", ending(name.trim().trim_matches('"'))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn media(path: &str, content_type: &str, disposition: Option<&str>) -> Media {
        let mut headers = HeaderMap::from_iter([(CONTENT_TYPE, content_type.parse().unwrap())]);
        headers.extend(disposition.map(|value| (CONTENT_DISPOSITION, value.parse().unwrap())));
        Media::detect(&Url::parse(&format!("http://localhost{path}")).unwrap(), &headers)
    }

    #[test]
    fn the_type_decides_and_then_the_name() {
        let any = "application/octet-stream";
        let document = |name: &str| Media::Document(name.into());
        assert_eq!(media("/guide.md", "Text/HTML; charset=utf-8", None), Media::Html);
        assert_eq!(media("/guide.md", "text/plain", None), document("guide.md"));
        assert_eq!(media("/notes.txt", "text/plain", None), Media::Text);
        assert_eq!(media("/get", "application/pdf", None), document("document.pdf"));
        assert_eq!(media("/a.docx", any, None), document("a.docx"));
        assert_eq!(
            media("/get", any, Some("attachment; filename=\"A.PDF\"")),
            document("document.pdf")
        );
        assert_eq!(media("/get", any, None), Media::Other);
        assert_eq!(media("/a.pdf", "image/png", None), Media::Other);
    }

    #[test]
    fn only_the_ending_of_the_path_rules_a_link_out() {
        assert!(!may_be_text("/a/B.ISO?mirror=1") && !may_be_text("/a.tar.gz"));
        assert!(["/", "/a.zip/list", "/view?file=a.png", "/a.pdf"].into_iter().all(may_be_text));
    }
}
