//! The default encoder's download. Only the real files pass, so a unit test covers success.

use std::time::Duration;

use crate::server::{Reply, Request, Server};
use crate::support::{Done, Scratch, words};
use crate::tiny_model;

const REVISION: &str = "1110a243fdf4706b3f48f1d95db1a4f5529b4d41";
const WRONG_WEIGHTS: &str = "not 53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db";
const FILES: [&str; 3] = ["config.json", "tokenizer.json", "model.safetensors"];

fn search(scratch: &Scratch, hub: &Server, variables: &[(&str, &str)]) -> Done {
    scratch.write("notes.csv", "id,text\na,red door\n");
    let mut command = scratch.command(&words("search red --data notes.csv --method semantic -vv"));
    Done::capture(command.env("HF_ENDPOINT", &hub.url).envs(variables.iter().copied()), "")
}

/// A working model, but not the pinned one.
fn other_model(request: &Request) -> Reply {
    match request.path.rsplit('/').next().unwrap() {
        "config.json" => Reply::ok(tiny_model::config().to_string()),
        "tokenizer.json" => Reply::ok(tiny_model::tokenizer().to_string()),
        _ => Reply::ok(tiny_model::random_weights()),
    }
}

#[test]
fn the_revision_is_pinned_and_other_weights_are_not_kept() {
    let scratch = Scratch::new();
    let hub = Server::start(other_model);
    search(&scratch, &hub, &[]).fails(1, WRONG_WEIGHTS).says("not kept").says("--encoder");
    let folder = format!("/sentence-transformers/all-MiniLM-L6-v2/resolve/{REVISION}/");
    assert_eq!((hub.paths(0, &folder).len(), hub.requests().len()), (3, 3));
    assert!(scratch.files(".cache/encoders").is_empty());
}

#[test]
fn a_429_is_waited_out_and_a_cut_off_file_is_fetched_again() {
    let hub =
        Server::start(|request| match (request.path.ends_with("config.json"), request.repeat) {
            (true, 0) => Reply::with(429, "Retry-After: 1\r\n", ""),
            (true, 1) => Reply::Bytes(b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\ncut".to_vec()),
            _ => other_model(request),
        });
    search(&Scratch::new(), &hub, &[]).fails(1, WRONG_WEIGHTS);
    let requests = hub.requests();
    assert_eq!(requests.len(), 5);
    assert!(requests[1].at - requests[0].at >= Duration::from_secs(1));
}

#[test]
fn retries_end() {
    let dated =
        "Date: Wed, 21 Oct 2015 07:00:00 GMT\r\nRetry-After: Wed, 21 Oct 2015 08:00:00 GMT\r\n";
    for (status, headers, requests, message) in [
        (429, "Retry-After: 0\r\n", 5, "answered 429"),
        (429, dated, 1, "a pause of 3600 s"),
        (401, "", 1, "check HF_TOKEN"),
        (302, "Location: /again\r\n", 11, "redirects"),
    ] {
        let hub = Server::start(move |_| Reply::with(status, headers, ""));
        search(&Scratch::new(), &hub, &[]).fails(1, "cannot download").says(message);
        assert_eq!(hub.requests().len(), requests);
    }
}

#[test]
fn the_token_goes_to_the_hub_alone_and_is_never_shown() {
    let storage = Server::start(|request| match request.path.strip_prefix("/first") {
        Some(rest) => Reply::redirect(rest),
        None => other_model(request),
    });
    let storage_url = storage.url.clone();
    let hub = Server::start(move |request| match request.path.strip_prefix("/moved") {
        Some(rest) => Reply::redirect(&format!("{storage_url}/first{rest}")),
        None => Reply::redirect(&format!("/moved{}", request.path)),
    });
    for (token, code) in [("hf_secret\n", 1), ("hf_secret\nmore", 2)] {
        let done = search(&Scratch::new(), &hub, &[("HF_TOKEN", token)]).fails(code, "error");
        assert!(!(done.stdout + &done.stderr).contains("secret"));
    }
    let count = |server: &Server, text| {
        server.requests().iter().filter(|request| request.head.contains(text)).count()
    };
    assert_eq!(count(&hub, "authorization: bearer hf_secret"), 6);
    assert_eq!((count(&storage, "get"), count(&storage, "secret")), (6, 0));
}

#[test]
fn offline_the_hubs_cache_is_checked_and_left_as_it_is() {
    let hub = Server::start(other_model);
    for (variable, value, folder) in [("HF_HOME", "hf", "hf/hub"), ("HF_HUB_CACHE", "hf", "hf")] {
        let scratch = Scratch::new();
        let model = "models--sentence-transformers--all-MiniLM-L6-v2";
        for name in FILES {
            scratch.write(&format!("{folder}/{model}/snapshots/{REVISION}/{name}"), "other");
        }
        let before = scratch.files("hf");
        search(&scratch, &hub, &[(variable, value), ("HF_HUB_OFFLINE", "True")])
            .fails(1, "HF_HUB_OFFLINE forbids")
            .says(WRONG_WEIGHTS);
        assert_eq!(scratch.files("hf"), before);
    }
    assert!(hub.requests().is_empty());
    search(&Scratch::new(), &hub, &[("HF_HUB_OFFLINE", "0")]).fails(1, WRONG_WEIGHTS);
}
