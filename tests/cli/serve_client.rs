//! Starts `scp serve`, and talks to it in raw HTTP, so that a test can send anything.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::Duration;

use serde_json::Value;

use crate::support::{Scratch, words};

/// A server that hangs fails its test.
const TIMEOUT: Duration = Duration::from_secs(120);

pub struct Served {
    pub child: Child,
    /// As in `127.0.0.1:8682`.
    pub address: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Served {
    pub fn start(scratch: &Scratch, flags: &str) -> Self {
        Self::with_input(scratch, flags, "")
    }

    pub fn with_input(scratch: &Scratch, flags: &str, input: &str) -> Self {
        let mut child =
            scratch.command(&words(&format!("serve --port 0 {flags}"))).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let mut served = Self { child, address: String::new() };
        match line.trim_end().strip_prefix("http://") {
            Some(address) => served.address = address.into(),
            None => panic!("{line:?} is no address: {}", served.log()),
        }
        served
    }

    /// Standard error, to its end.
    pub fn log(&mut self) -> String {
        std::io::read_to_string(self.child.stderr.take().unwrap()).unwrap()
    }

    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(TIMEOUT)).unwrap();
        stream
    }

    /// `head` is the request line and the headers, without the empty line after them.
    pub fn send(&self, head: &str, body: &[u8]) -> Reply {
        let mut stream = self.connect();
        stream.write_all(format!("{head}\r\nConnection: close\r\n\r\n").as_bytes()).unwrap();
        stream.write_all(body).unwrap();
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    pub fn head(&self, method_and_path: &str) -> String {
        format!("{method_and_path} HTTP/1.1\r\nHost: {}", self.address)
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&self.head(&format!("GET {path}")), b"")
    }

    pub fn post_draft(&self, body: impl AsRef<[u8]>) -> Reply {
        let head = self.head("POST /api/draft");
        let body = body.as_ref();
        self.send(&format!("{head}\r\nContent-Length: {}", body.len()), body)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Reply {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn fails(&self, status: u16, text: &str) {
        assert_eq!(self.status, status, "{}", self.body);
        assert!(self.head.contains("content-type: application/json"), "{}", self.head);
        let body: Value = serde_json::from_str(&self.body).unwrap();
        assert!(body["error"].as_str().unwrap().contains(text), "no {text:?} in {body}");
    }
}
