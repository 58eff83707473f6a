//! A loopback HTTP server that can also misbehave below the level of HTTP.
//!
//! Mock server crates do not let a test close the connection after any bytes that it likes.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use percent_encoding::percent_decode_str;

use crate::support::ROOT;

#[derive(Clone)]
pub struct Request {
    pub path: String,
    /// The request line and the headers, in lower case.
    pub head: String,
    pub body: String,
    /// How many earlier requests had this path.
    pub repeat: usize,
    pub at: Instant,
}

pub enum Reply {
    /// Sends these bytes, valid HTTP or not, and closes the connection.
    Bytes(Vec<u8>),
    /// Sends nothing until the client closes the connection.
    Stall,
}

impl Reply {
    /// Each of `headers` ends in CRLF.
    pub fn with(status: u16, headers: &str, body: impl AsRef<[u8]>) -> Self {
        let body = body.as_ref();
        let head = format!(
            "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n",
            body.len()
        );
        Self::Bytes([head.as_bytes(), body].concat())
    }

    pub fn ok(body: impl AsRef<[u8]>) -> Self {
        Self::with(200, "", body)
    }

    pub fn typed(content_type: &str, body: impl AsRef<[u8]>) -> Self {
        Self::with(200, &format!("Content-Type: {content_type}\r\n"), body)
    }

    pub fn status(status: u16) -> Self {
        Self::with(status, "", page("Sorry."))
    }

    pub fn redirect(target: &str) -> Self {
        Self::with(302, &format!("Location: {target}\r\n"), "")
    }
}

pub struct Server {
    pub url: String,
    log: Arc<Mutex<Vec<Request>>>,
}

impl Server {
    pub fn start(handler: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server =
            Self { url: format!("http://{}", listener.local_addr().unwrap()), log: Arc::default() };
        let log = Arc::clone(&server.log);
        let handler = Arc::new(handler);
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let log = Arc::clone(&log);
                let handler = Arc::clone(&handler);
                thread::spawn(move || serve(&stream, &log, &*handler));
            }
        });
        server
    }

    /// Serves each page at its path, and answers 404 for any other.
    pub fn with_pages(pages: &[(&str, &str)]) -> Self {
        let pages: HashMap<_, _> =
            pages.iter().map(|(path, html)| (path.to_string(), html.to_string())).collect();
        Self::start(move |request| pages.get(&request.path).map_or(Reply::status(404), Reply::ok))
    }

    /// Serves the site of one folder of `tests/cases`.
    pub fn for_case(name: &str) -> Self {
        let site = format!("{ROOT}/tests/cases/{name}/site");
        Self::start(move |request| {
            let path =
                percent_decode_str(request.path.split('?').next().unwrap()).decode_utf8_lossy();
            let index = if path.ends_with('/') { "index.html" } else { "" };
            std::fs::read(format!("{site}{path}{index}")).map_or(Reply::status(404), Reply::ok)
        })
    }

    pub fn requests(&self) -> Vec<Request> {
        self.log.lock().unwrap().clone()
    }

    /// The sorted paths that start with `prefix`, from the request numbered `from` on.
    pub fn paths(&self, from: usize, prefix: &str) -> Vec<String> {
        let mut paths: Vec<_> = self
            .requests()
            .into_iter()
            .skip(from)
            .map(|request| request.path)
            .filter(|path| path.starts_with(prefix))
            .collect();
        paths.sort();
        paths
    }
}

fn serve(mut stream: &TcpStream, log: &Mutex<Vec<Request>>, handler: &dyn Fn(&Request) -> Reply) {
    let mut reader = BufReader::new(stream);
    let head: Vec<_> =
        (&mut reader).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let Some(path) = head.first().and_then(|line| line.split(' ').nth(1)).map(str::to_owned) else {
        return;
    };
    let head = head.join("\n").to_lowercase();
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    let mut body = String::new();
    let _ = reader.take(length.unwrap_or(0)).read_to_string(&mut body);
    let mut log = log.lock().unwrap();
    let repeat = log.iter().filter(|earlier| earlier.path == path).count();
    let request = Request { path, head, body, repeat, at: Instant::now() };
    log.push(request.clone());
    drop(log);
    // The client may have disconnected already, which is not an error here.
    let _ = match handler(&request) {
        Reply::Bytes(bytes) => stream.write_all(&bytes),
        Reply::Stall => stream.read_exact(&mut [0]),
    };
}

pub fn page(content: &str) -> String {
    format!("<html><body><div id='page-content'>{content}</div></body></html>")
}

pub fn article(description: &str) -> String {
    page(&format!(
        "<p><b>Object Class:</b> Safe</p><p><b>Special Containment Procedures:</b> Lock it.</p><p><b>Description:</b> {description}</p>"
    ))
}

/// A wiki on which every number is an article that describes itself, and nothing else exists.
pub fn plain_wiki(request: &Request) -> Reply {
    match request.path.strip_prefix("/scp-").and_then(|number| number.parse::<u32>().ok()) {
        Some(number) => Reply::ok(article(&format!("Number {number}."))),
        None => Reply::status(404),
    }
}
