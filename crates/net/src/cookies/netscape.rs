//! Reads a cookies.txt in the Netscape format, as curl, wget and browser extensions write it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use scp_base::context::Context;
use scp_base::error::{Error, IoContext, Result};
use scp_base::{message, warn};

use super::Cookie;

const MAX_BYTES: u64 = 16 << 20;
const HINT: &str =
    "export a cookies.txt in the Netscape format: seven fields a line, separated by tabs";

pub fn read_cookies(path: &Path, context: &Context) -> Result<Vec<Cookie>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .reading(path)?;
    let cookies = if bytes.len() as u64 > MAX_BYTES {
        Err(Error::data("it is larger than the limit of 16 MiB"))
    } else {
        parse_cookies(&bytes, context)
    };
    cookies.map_err(|error| error.at(path.display()).with_hint(HINT))
}

/// A line that is not a cookie is skipped with a warning. No message quotes the file, which holds secrets.
pub fn parse_cookies(bytes: &[u8], context: &Context) -> Result<Vec<Cookie>> {
    // This also follows a byte-order mark.
    let text = encoding_rs::UTF_8.decode(bytes).0;
    if text.trim_start().starts_with(['[', '{']) && !text.trim_start().starts_with("[::") {
        return Err(Error::data("it is JSON, not a cookies.txt"));
    }
    if text.starts_with("SQLite format") {
        return Err(Error::data("it is a browser's database, not a cookies.txt"));
    }
    let mut cookies = Vec::new();
    let mut first_fault = None;
    let mut skipped = 0;
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.trim_start().trim_end_matches('\r');
        let line = line.strip_prefix("#HttpOnly_").unwrap_or(line);
        if !line.is_empty() && !line.starts_with('#') {
            match parse_line(line) {
                Ok(cookie) => cookies.push(cookie),
                Err(cause) => {
                    first_fault
                        .get_or_insert_with(|| format!("line {number} is not a cookie: {cause}"));
                    skipped += 1;
                }
            }
        }
    }
    if cookies.is_empty() {
        return Err(Error::data(first_fault.unwrap_or_else(|| "it holds no cookies".into())));
    }
    if let Some(fault) = first_fault {
        let others = if skipped > 1 {
            format!(", with {} more such lines", skipped - 1)
        } else {
            String::new()
        };
        warn!(context, message!("in the `cookies` file, {}; it is skipped{}", fault, others));
    }
    Ok(cookies)
}

fn parse_line(line: &str) -> Result<Cookie, &'static str> {
    let mut fields: Vec<_> = line.split('\t').collect();
    // Editors strip the tab before an empty value.
    if fields.len() == 6 {
        fields.push("");
    }
    let [domain, subdomains, path, secure, expires, name, value] = fields[..] else {
        return Err("it does not have seven fields");
    };
    if [name, value].iter().any(|text| text.contains(char::is_control)) {
        return Err("it has a control character");
    }
    let expires = if expires.is_empty() { Ok(0.0) } else { expires.trim().parse::<f64>() };
    let expires = expires.map_err(|_| "its expiry is not a number")?;
    // Some tools write the port too, and the parser also puts a name into its ASCII form.
    let site = url::Url::parse(&format!("http://{}", domain.trim_start_matches('.')));
    let domain = site.ok().and_then(|site| site.host_str().map(String::from));
    Ok(Cookie {
        domain: domain.ok_or("its domain is not a host name")?,
        includes_subdomains: flag(subdomains)?,
        path: if path.starts_with('/') { path.into() } else { "/".into() },
        is_secure: flag(secure)?,
        expires: (expires > 0.0).then_some(expires as u64),
        name: name.into(),
        value: value.into(),
    })
}

fn flag(text: &str) -> Result<bool, &'static str> {
    text.to_ascii_lowercase().parse().map_err(|_| "its second or fourth field is not TRUE or FALSE")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variants_of_real_exports_are_read() {
        let file = "\u{feff}# Netscape HTTP Cookie File\r\n\r\n\
                    #HttpOnly_.A.example\tTRUE\t/\tfalse\t1893456000.5\tid\ta=b\r\n\
                    a.example:8080\tFALSE\t/\tFALSE\t\tempty\r\n";
        let utf16: Vec<_> = file.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [file.as_bytes(), &utf16] {
            let cookies = parse_cookies(bytes, &Context::default()).unwrap();
            let read: Vec<_> = cookies
                .iter()
                .map(|cookie| (&*cookie.domain, cookie.expires, &*cookie.value))
                .collect();
            assert_eq!(read, [("a.example", Some(1_893_456_000), "a=b"), ("a.example", None, "")]);
        }
    }

    #[test]
    fn another_format_is_named_and_not_quoted() {
        for (file, cause) in [
            ("[{\"value\": \"opal\"}]", "JSON"),
            ("SQLite format 3\0opal", "database"),
            ("# Mine\nid=opal; b=c", "line 2"),
            ("a\tTRUE\t/\tFALSE\topal\tid\t1", "expiry"),
            ("# Netscape HTTP Cookie File\n", "no cookies"),
        ] {
            let message =
                parse_cookies(file.as_bytes(), &Context::default()).unwrap_err().to_string();
            assert!(message.contains(cause) && !message.contains("opal"), "{message}");
        }
    }
}
