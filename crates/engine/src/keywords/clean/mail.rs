//! Leaves out the parts of a mail that say who sent it, and how.

use super::codes::is_encoded;
use super::lines::Line;

/// Headers that replies and forwarded mails quote.
const QUOTED_HEADERS: [&str; 8] =
    ["From", "To", "Cc", "Date", "Sent", "Organization", "References", "Sender"];
/// How the names of headers start that no person writes, in a mail or outside one.
const TECHNICAL_HEADERS: [&str; 15] = [
    "Article-I.D.",
    "Content-Disposition",
    "Content-ID",
    "Content-Length",
    "Content-Transfer-",
    "Content-Type",
    "Delivered-To",
    "In-Reply-To",
    "Message-ID",
    "MIME-Version",
    "NNTP-",
    "Received",
    "Reply-To",
    "Return-Path",
    "X-Mailer",
];
const MAX_SIGNATURE_LINES: usize = 12;

/// If `lines` are a mail, drops its headers but the subject, its signature, and `Ann wrote:`.
pub fn keep_message(lines: &mut Vec<Line<'_>>) {
    let is_header =
        |line: &&Line<'_>| header_name(line).is_some() || line.is_indented && !line.text.is_empty();
    // In a mailbox, `From ann@host Mon Jan 1` comes before the headers.
    let envelope = usize::from(lines.first().is_some_and(|line| line.text.starts_with("From ")));
    let headers = envelope + lines[envelope..].iter().take_while(is_header).count();
    let has = |name| lines[..headers].iter().any(|line| has_header(line, name));
    if !has("From") || !has("Subject") && !has("Message-ID") {
        return;
    }
    let is_signature_mark = |line: &Line<'_>| line.text == "--" && line.quote_depth == 0;
    if let Some(length) = lines.iter().rev().take(MAX_SIGNATURE_LINES).position(is_signature_mark) {
        lines.truncate(lines.len() - length);
    }
    let mut is_subject = false;
    for (at, line) in lines.iter_mut().enumerate() {
        let name = header_name(line);
        // A header goes on in the indented lines below it.
        is_subject = name.map_or(is_subject, |name| name.eq_ignore_ascii_case("Subject"));
        if at < headers && !is_subject
            || name.is_some_and(|name| QUOTED_HEADERS.contains(&name))
            || line.text.starts_with("In article ") && line.text.contains(['<', '@'])
            || line.text.ends_with("wrote:")
            || line.text.ends_with("writes:")
        {
            line.text = "";
        }
    }
}

/// Drops what wraps the parts of a mail and its attachments, wherever it stands.
pub fn remove_envelopes(lines: &mut [Line<'_>]) {
    let mut follows_header = false;
    let mut follows_data = false;
    for line in lines {
        let is_technical = |name: &str| {
            let starts_with = |start: &&str| {
                name.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
            };
            TECHNICAL_HEADERS.iter().any(starts_with) || follows_header && name.starts_with("X-")
        };
        let is_one_word = || !line.text.is_empty() && !line.text.contains(' ');
        let is_boundary = line.text.starts_with("--")
            && is_one_word()
            && line.text.contains(|c: char| c.is_ascii_digit() || c == '=');
        let is_armor = line.text.starts_with("-----BEGIN ") || line.text.starts_with("-----END ");
        let continues_header = follows_header && line.is_indented;
        // The last line of the data is shorter, and a checksum may follow it.
        let is_rest = follows_data && is_one_word() && line.text.is_ascii();
        follows_header = header_name(line).is_some_and(is_technical) || continues_header;
        follows_data = is_encoded(line.text) || is_rest;
        if follows_header || follows_data || is_boundary || is_armor {
            line.text = "";
        }
    }
}

fn has_header(line: &Line<'_>, name: &str) -> bool {
    header_name(line).is_some_and(|own| own.eq_ignore_ascii_case(name))
}

fn header_name<'a>(line: &Line<'a>) -> Option<&'a str> {
    let end =
        line.text.find(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '.' | '_'))?;
    (end > 0 && line.text[end..].starts_with(':')).then(|| &line.text[..end])
}

#[cfg(test)]
mod tests {
    use crate::keywords::clean::clean;

    #[test]
    fn envelopes_and_attachments_are_left_out() {
        let mail = format!(
            "From ann Mon Jan 1\nArticle-I.D.: pump.7\nfrom: Ann\nSubject: Pumps\nLines: 9\n\n--=_Part_1\n\
             Content-type: TEXT/X;\n  name=\"a b\"\n\nIt leaks.\n\n{}\nQUJD\n--=_Part_1--",
            "QUJD".repeat(19)
        );
        assert_eq!(clean(&mail), "Subject: Pumps\nIt leaks.");
    }

    #[test]
    fn a_mail_keeps_its_subject_and_its_body() {
        let mail = "From: Ann Lee\nSubject: Pumps\nX-Mailer: Post\n  Office\n\nBob Ray wrote:\n> It leaks.\nFix it.\n-- \nAnn Lee";
        assert_eq!(clean(mail), "Subject: Pumps\nIt leaks.\nFix it.");
        assert_eq!(clean("From: Leeds\nTo: York"), "From: Leeds\nTo: York");
    }
}
