//! What the server refuses, and how it starts and stops.

use std::io::Write;

use crate::serve::with_notes;

#[test]
fn every_error_is_json() {
    let (_scratch, served) = with_notes("");
    for (path, status, text) in [
        ("/api/search", 400, "empty"),
        ("/api/search?q=+", 400, "empty"),
        ("/api/search?q=a&like=c", 400, "not both"),
        ("/api/search?q=a&top=0", 400, "top"),
        ("/api/search?q=a&top=1001", 400, "top"),
        ("/api/search?q=a&min_rating=NaN", 400, "min_rating"),
        ("/api/search?q=a&sort=date", 400, "relevance, rating"),
        ("/api/search?q=a&method=hybrid", 400, "--encoder"),
        ("/api/search?like=e", 404, "no document has the id \"e\""),
        ("/api/documents/../notes.jsonl", 404, "no document"),
        ("/api/documents/", 404, "nothing"),
        ("/notes.jsonl", 404, "nothing"),
        ("/assets/../notes.jsonl", 404, "nothing"),
        ("/api/draft", 405, "GET"),
    ] {
        served.get(path).fails(status, text);
    }
    served.send(&served.head("DELETE /"), b"").fails(405, "DELETE");
    served.send("not http", b"").fails(400, "not valid HTTP");
    served.post_draft(" \n").fails(400, "no text");
    served.post_draft(b"caf\xe9").fails(400, "UTF-8");
    let form = format!("{}\r\nContent-Type: multipart/form-data", served.head("POST /api/draft"));
    served.send(&form, b"").fails(415, "not a form");
}

#[test]
fn a_parameter_or_a_filter_that_does_nothing_gets_a_note() {
    let (_scratch, served) = with_notes("");
    let note =
        |rest: &str| served.get(&format!("/api/search?q=door&{rest}")).json()["notes"][0].clone();
    assert_eq!(note("lable=a"), "there is no parameter \"lable\"");
    let values = r#"the values of label are "x" (2), "y" (1), "z" (1)"#;
    assert_eq!(
        note("label=absent"),
        format!("no document passes the filters, whatever the query: {values}")
    );
    assert!(note("top=1").is_null());
}

#[test]
fn a_large_request_is_refused_and_the_client_can_read_why() {
    let (_scratch, served) = with_notes("");
    let head = served.head("POST /api/draft");
    let large = "a".repeat((8 << 20) + 1);
    served.send(&format!("{head}\r\nContent-Length: 99999999999"), b"").fails(413, "8 MiB");
    served.post_draft(&large).fails(413, "8 MiB");
    let chunked = format!("{:x}\r\n{large}\r\n0\r\n\r\n", large.len());
    served
        .send(&format!("{head}\r\nTransfer-Encoding: chunked"), chunked.as_bytes())
        .fails(413, "8 MiB");
    served.get(&format!("/api/search?q={}", &large[..70_000])).fails(414, "too large");
    served.get(&format!("/api/search?q={large}")).fails(431, "too large");
}

#[test]
fn other_hosts_and_sites_are_refused() {
    let (_scratch, served) = with_notes("");
    served.send("GET / HTTP/1.1\r\nHost: rebound.test", b"").fails(403, "Host");
    served.send("GET / HTTP/1.0", b"").fails(403, "Host");
    let post = |header: &str| {
        served.send(
            &format!("{}\r\nContent-Length: 3\r\n{header}", served.head("POST /api/draft")),
            b"red",
        )
    };
    for header in [
        "Origin: http://other.test",
        "Origin: null",
        "Origin: http://127.0.0.1:1",
        "Sec-Fetch-Site: cross-site",
    ] {
        post(header).fails(403, "other sites");
    }
    assert_eq!(post(&format!("Origin: http://{}", served.address)).status, 200);
    let page = served.send("GET / HTTP/1.1\r\nHost: localhost\r\nSec-Fetch-Site: cross-site", b"");
    assert_eq!(page.status, 200);
    assert!(page.head.contains("content-security-policy: default-src 'none'"), "{}", page.head);
    assert!(!page.head.contains("unsafe"));
}

#[test]
fn stalled_clients_block_neither_others_nor_ctrl_c() {
    #[cfg_attr(not(unix), allow(unused_mut))]
    let (_scratch, mut served) = with_notes("");
    let half_body =
        format!("{}\r\nContent-Length: 8000000\r\n\r\nred", served.head("POST /api/draft"));
    let mut stalled = Vec::new();
    for start in ["", "GET / HT", &half_body].repeat(20) {
        let mut stream = served.connect();
        stream.write_all(start.as_bytes()).unwrap();
        stalled.push(stream);
    }
    assert_eq!(served.get("/api/search?q=door").json()["hits"][0]["id"], "d");
    assert_eq!(served.post_draft("a door").json()["similar"][0]["id"], "d");
    #[cfg(unix)]
    {
        let kill = format!("kill -INT {}", served.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(served.child.wait().unwrap().code(), Some(0));
        assert!(!served.log().to_lowercase().contains("error"));
    }
}

#[test]
fn a_start_that_cannot_work_prints_no_address() {
    let (scratch, served) = with_notes("");
    let port = served.address.rsplit(':').next().unwrap();
    for (flags, text) in [
        (&*format!("--data notes.jsonl --port {port}"), "the port is in use"),
        ("--data missing --port 0", "no data"),
        ("--data notes.jsonl --port 0 --encoder missing", "missing"),
        ("--data notes.jsonl --port 0 --model missing", "missing"),
    ] {
        assert_eq!(scratch.run(&format!("serve {flags}")).fails(1, text).stdout, "");
    }
}
