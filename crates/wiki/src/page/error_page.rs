//! Recognising an error page that a server sent with status 200 in place of an article's part.

use std::sync::LazyLock;

use regex::Regex;
use scp_read::html::Segment;
use scp_read::html::dom::{select_first, selector, text_of};
use scraper::ElementRef;

/// Error pages are short. Anything longer counts as content, whatever its heading.
const LONGEST_TEXT: usize = 1000;

/// `segments` is the page's text. Articles imitate error pages, so a mark of real content wins.
pub fn is_error_page(root: ElementRef<'_>, html: &str, segments: &[Segment]) -> bool {
    let is_html_block = root.attr("id") == Some("html-block-html");
    if is_html_block || html.contains("WIKIREQUEST.info.pageId") {
        return false;
    }
    if select_first(root, selector!("[id='404-message']")).is_some() {
        return true;
    }
    let title = select_first(root, selector!("title")).map(text_of);
    let heading = select_first(root, selector!("h1")).map(text_of);
    let first_line = segments.first().map(|segment| segment.text.clone());
    segments.iter().map(|segment| segment.text.len()).sum::<usize>() <= LONGEST_TEXT
        && [title, heading, first_line].iter().flatten().any(|text| is_error_message(text))
}

/// Whether the text starts with a sentence that is nothing but a standard message of a web server.
pub fn is_error_message(text: &str) -> bool {
    static MESSAGE: LazyLock<Regex> = LazyLock::new(|| {
        let status = r"(?:(?:http )?(?:error )?[45][0-9][0-9](?: error)?)";
        let subject = r"(?:(?:the|this|that|requested) )*(?:file|page|site|url|resource|content|(?:html )?block)(?: \S*/\S*| you [a-z' ]{1,30})?";
        let absent = r"(?:(?:does not|doesn't)(?: \(?yet\)?)? exist|(?:was |is )?not (?:found|available)|(?:could not|cannot|can't) be found)(?: on this server)?";
        let reason = "not found|forbidden|unauthorized|bad request|too many requests|bad gateway|(?:internal )?server error|service (?:temporarily )?unavailable|gateway time-?out|an error (?:has )?occurred|something went wrong|no such (?:file|page)|just a moment";
        let message = format!("(?:{subject} {absent}|{reason})");
        let pattern = format!(
            r"(?i)^\s*(?:(?:oops|sorry|error|wikidot(?:\.com)?)\W+)*(?:{status}\W+{message}|{message}|(?:http|error) {status}|{status} error)\s*(?:$|[.!:|(]|[-–—] )|(?i)^\s*(?:error|404)\s*$"
        );
        Regex::new(&pattern).unwrap()
    });
    MESSAGE.is_match(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stock_messages_are_told_from_prose_with_the_same_words() {
        for text in [
            "The file does not exist.",
            "The page does not (yet) exist",
            "404 Not Found",
            "Error 404",
            "Error: file not found",
            "Sorry, the page you are looking for could not be found.",
            "The requested URL /a/b was not found on this server.",
            "503 Service Temporarily Unavailable - nginx",
        ] {
            assert!(is_error_message(text), "{text}");
        }
        for text in [
            "The door does not exist.",
            "The file does not exist in any archive of ours.",
            "Forbidden rooms",
            "404 people were present.",
            "Error log, day 2",
            "",
        ] {
            assert!(!is_error_message(text), "{text}");
        }
    }
}
