//! Leaves out the parts of a mail that say who sent it.

use super::lines::Line;

/// Headers that replies and forwarded mails quote.
const QUOTED_HEADERS: [&str; 7] =
    ["From", "To", "Cc", "Date", "Sent", "Organization", "Message-ID"];
const MAX_SIGNATURE_LINES: usize = 12;

/// If `lines` are a mail, drops its headers but the subject, its signature, and `Ann wrote:`.
pub fn keep_message(lines: &mut Vec<Line<'_>>) {
    let is_header =
        |line: &&Line<'_>| header_name(line).is_some() || line.is_indented && !line.text.is_empty();
    let headers = lines.iter().take_while(is_header).count();
    let has = |name| lines[..headers].iter().any(|line| header_name(line) == Some(name));
    if !has("From") || !has("Subject") {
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
        is_subject = name.map_or(is_subject, |name| name == "Subject");
        if at < headers && !is_subject
            || name.is_some_and(|name| QUOTED_HEADERS.contains(&name))
            || line.text.starts_with("In article <")
            || line.text.ends_with("wrote:")
            || line.text.ends_with("writes:")
        {
            line.text = "";
        }
    }
}

fn header_name<'a>(line: &Line<'a>) -> Option<&'a str> {
    let end = line.text.find(|c: char| !c.is_ascii_alphanumeric() && c != '-')?;
    (end > 0 && line.text[end..].starts_with(':')).then(|| &line.text[..end])
}

#[cfg(test)]
mod tests {
    use crate::keywords::clean::clean;

    #[test]
    fn a_mail_keeps_its_subject_and_its_body() {
        let mail = "From: Ann Lee\nSubject: Pumps\nX-Mailer: Post\n  Office\n\nBob Ray wrote:\n> It leaks.\nFix it.\n-- \nAnn Lee";
        assert_eq!(clean(mail), "Subject: Pumps\nIt leaks.\nFix it.");
        assert_eq!(clean("From: Leeds\nTo: York"), "From: Leeds\nTo: York");
    }
}
