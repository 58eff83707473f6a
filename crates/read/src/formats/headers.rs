//! The header lines at the start of a saved message from mail or a newsgroup.

use scp_base::corpus::{Date, Metadata};

/// A longer block is no header.
const MAX_BYTES: usize = 64 << 10;

/// The date, and each other header in `meta` under its name in lower case. Of several with one
/// name, the first is kept. `None` unless `text` starts with a sender and a subject or a date.
pub fn read(text: &str) -> Option<Metadata> {
    let mut headers: Vec<(&str, String)> = Vec::new();
    let mut lines = text[..text.floor_char_boundary(MAX_BYTES)].lines().peekable();
    // A mailbox puts a line of its own before each message.
    lines.next_if(|line| line.starts_with("From "));
    for line in lines.take_while(|line| !line.trim().is_empty()) {
        if line.starts_with([' ', '\t']) {
            headers.last_mut()?.1.extend([" ", line.trim()]);
            continue;
        }
        let (name, value) = line.split_once(':')?;
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_graphic()) {
            return None;
        }
        headers.push((name, value.trim().to_owned()));
    }
    let has = |wanted| headers.iter().any(|(name, _)| name.eq_ignore_ascii_case(wanted));
    if !has("from") || !has("subject") && !has("date") {
        return None;
    }
    let mut metadata = Metadata::default();
    for (name, value) in headers {
        let name = name.to_ascii_lowercase();
        match (name == "date").then(|| Date::parse(&value, None)).flatten() {
            Some(date) => _ = metadata.date.get_or_insert(date),
            None => metadata.meta.add(&name, value.trim_start()),
        }
    }
    Some(metadata)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_message_gives_its_date_and_its_headers() {
        let message = "From ann Tue\nFrom: Ann\nSubject: Tea\n and cake\nDate: 5 Mar 2024 13:05 GMT\n\nTo: you";
        let Metadata { date, meta, .. } = read(message).unwrap();
        assert_eq!(
            json!([date, meta]),
            json!(["2024-03-05T13:05:00Z", {"from": "Ann", "subject": "Tea and cake"}])
        );
        assert_eq!(read("Note: tea\nDate: 2024-03-05\n\nText"), None);
        assert_eq!(read("From: here\nto there\nSubject: x"), None);
    }
}
