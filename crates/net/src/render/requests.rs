//! Which of a page's requests are sent, and how the browser gets their answers.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use base64::prelude::{BASE64_STANDARD, Engine};
use reqwest::Method;
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use scp_base::error::Result;
use serde_json::{Value, json};
use url::Url;

use crate::client::PageRequest;
use crate::{Body, Client};

const MAX_CACHED_BYTES: usize = 64 << 20;
/// Our client sets or handles these, in one direction or the other.
const OWN_HEADERS: [&str; 9] = [
    "accept-encoding",
    "connection",
    "content-encoding",
    "content-length",
    "cookie",
    "host",
    "set-cookie",
    "transfer-encoding",
    "user-agent",
];

/// The request that a `Fetch.requestPaused` event describes, if it can add to the page's text.
pub fn wanted_request(paused: &Value) -> Option<PageRequest> {
    let request = &paused["request"];
    let url = Url::parse(request["url"].as_str()?).ok()?;
    let method: Method = request["method"].as_str()?.parse().ok()?;
    let is_wanted = match paused["resourceType"].as_str()? {
        "Script" | "XHR" | "Fetch" | "Preflight" => true,
        // A worker's script has this type, but so has the icon that the browser itself asks for.
        "Other" => url.path().ends_with(".js") || url.path().ends_with(".mjs"),
        _ => false,
    };
    // Many pages query their data by POST. The other unsafe methods only change things.
    let is_query = method.is_safe() || method == Method::POST;
    if !(is_wanted && is_query && matches!(url.scheme(), "http" | "https")) {
        return None;
    }
    let mut headers = HeaderMap::new();
    for (name, value) in request["headers"].as_object()? {
        if let Ok(name) = name.parse::<HeaderName>()
            && let Ok(value) = HeaderValue::from_str(value.as_str()?)
            && !OWN_HEADERS.contains(&name.as_str())
            && !name.as_str().starts_with("sec-ch-")
        {
            headers.append(name, value);
        }
    }
    let mut body = Vec::new();
    for part in request["postDataEntries"].as_array().into_iter().flatten() {
        body.extend(BASE64_STANDARD.decode(part["bytes"].as_str()?).ok()?);
    }
    Some(PageRequest::new(method, url, headers, body))
}

/// The parameters of `Fetch.fulfillRequest` for an answer of the site's.
pub fn answer(id: &str, body: &Body) -> Value {
    let mut headers = Vec::new();
    for (name, value) in &body.headers {
        if !OWN_HEADERS.contains(&name.as_str()) {
            let value = String::from_utf8_lossy(value.as_bytes());
            headers.push(json!({"name": name.as_str(), "value": value}));
        }
    }
    fulfilment(id, body.status.as_u16(), headers.into(), &body.bytes)
}

/// The same for a text that we have at hand.
pub fn text_answer(id: &str, media_type: &str, text: &str) -> Value {
    let headers = json!([
        {"name": "content-type", "value": format!("{media_type}; charset=utf-8")},
        {"name": "access-control-allow-origin", "value": "*"},
    ]);
    fulfilment(id, 200, headers, text.as_bytes())
}

fn fulfilment(id: &str, status: u16, headers: Value, bytes: &[u8]) -> Value {
    json!({
        "requestId": id,
        "responseCode": status,
        // The browser needs one for a status that it does not know.
        "responsePhrase": "Status",
        "responseHeaders": headers,
        "body": BASE64_STANDARD.encode(bytes),
    })
}

/// The pages of a site share their scripts, which are then fetched once.
#[derive(Default)]
pub struct ScriptCache {
    scripts: RefCell<HashMap<Url, Rc<Body>>>,
    bytes: Cell<usize>,
}

impl ScriptCache {
    pub async fn get(&self, client: &Client, request: &PageRequest) -> Result<Rc<Body>> {
        if let Some(script) = self.scripts.borrow().get(&request.url) {
            return Ok(Rc::clone(script));
        }
        let script = Rc::new(client.relay(request).await?);
        let bytes = self.bytes.get() + script.bytes.len();
        if script.status.is_success() && bytes <= MAX_CACHED_BYTES {
            self.bytes.set(bytes);
            self.scripts.borrow_mut().insert(request.url.clone(), Rc::clone(&script));
        }
        Ok(script)
    }
}
