//! With a tiny encoder of random weights. The real one is checked by `make parity`.

use serde_json::{Map, json};

use crate::server::{Reply, Server};
use crate::support::{Done, Scratch, pluck, words};

const WORDS: [&str; 8] = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "red", "door", "blue", "kettle"];
const NOTES: &str = "id,text\na,red door\nb,blue kettle\nc,\"\"\nd,red door\n";

fn model_file(name: &str) -> Option<Vec<u8>> {
    let json = match name {
        "model.safetensors" => return Some(weights()),
        "config.json" => {
            json!({"model_type": "bert", "hidden_act": "gelu", "hidden_size": 8, "intermediate_size": 8,
            "num_attention_heads": 2, "num_hidden_layers": 1, "layer_norm_eps": 1e-12})
        }
        "tokenizer.json" => {
            json!({"version": "1.0", "added_tokens": [], "pre_tokenizer": {"type": "BertPreTokenizer"},
            "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 2], "sep": ["[SEP]", 3]},
            "model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##", "max_input_chars_per_word": 100,
                "vocab": WORDS.iter().enumerate().map(|(id, word)| (word.to_string(), json!(id))).collect::<Map<_, _>>()}})
        }
        _ => return None,
    };
    Some(json.to_string().into_bytes())
}

fn weights() -> Vec<u8> {
    let (mut header, mut data, mut random) = (Map::new(), Vec::new(), fastrand::Rng::with_seed(1));
    let mut add = |name: String, shape: &[usize]| {
        let start = data.len();
        (0..shape.iter().product())
            .for_each(|_: usize| data.extend((random.f32() - 0.5).to_le_bytes()));
        header.insert(
            name,
            json!({"dtype": "F32", "shape": shape, "data_offsets": [start, data.len()]}),
        );
    };
    ["word", "position", "token_type"]
        .iter()
        .for_each(|table| add(format!("embeddings.{table}_embeddings.weight"), &[8, 8]));
    let parts = "attention.self.query attention.self.key attention.self.value attention.output.dense attention.output.LayerNorm intermediate.dense output.dense output.LayerNorm";
    for name in parts
        .split(' ')
        .map(|part| format!("encoder.layer.0.{part}"))
        .chain(["embeddings.LayerNorm".into()])
    {
        add(format!("{name}.weight"), if name.ends_with("Norm") { &[8] } else { &[8, 8] });
        add(format!("{name}.bias"), &[8]);
    }
    let header = json!(header).to_string();
    [&(header.len() as u64).to_le_bytes(), header.as_bytes(), &data].concat()
}

fn with_encoder() -> Scratch {
    let scratch = Scratch::new();
    for name in ["config.json", "tokenizer.json", "model.safetensors"] {
        scratch.write(&format!("model/{name}"), model_file(name).unwrap());
    }
    scratch.write("notes.csv", NOTES);
    scratch
}

fn search(scratch: &Scratch, line: &str) -> Done {
    scratch.run(&format!("search --data notes.csv --encoder model --format jsonl {line}"))
}

#[test]
fn the_same_text_is_nearest_and_an_empty_one_is_no_hit() {
    let scratch = with_encoder();
    for method in ["semantic", "hybrid"] {
        let hits = &search(&scratch, &format!("blue kettle --method {method}")).rows()[0]["hits"];
        assert_eq!(pluck(hits, "id"), ["b", "a", "d"]);
        assert!(hits[0]["score"].as_f64().unwrap() > 0.99999);
        assert_eq!(
            search(&scratch, &format!("--like a --method {method}")).rows()[0]["hits"][0]["id"],
            "d"
        );
    }
    search(&scratch, &format!("--method semantic {}", "door ".repeat(99))).succeeds();
}

#[test]
fn only_new_and_lost_embeddings_are_made() {
    let scratch = with_encoder();
    let first = search(&scratch, "red --method semantic").says("embedding 3 of 4").stdout;
    let (name, whole) = scratch.files(".cache/embeddings").pop_first().unwrap();
    scratch.write(&format!(".cache/embeddings/{name}"), &whole[..whole.len() - 5]);
    assert_eq!(search(&scratch, "red --method semantic").says("embedding 1 of 4").stdout, first);
    scratch.write("notes.csv", format!("{NOTES}e,blue door\n"));
    search(&scratch, "red --method semantic").says("embedding 1 of 5");
    assert!(!search(&scratch, "red --method semantic").succeeds().stderr.contains("embedding"));
}

#[test]
fn the_encoder_is_downloaded_once_and_a_bad_download_is_not_kept() {
    let hub = Server::start(|request| {
        match (
            request.path.strip_prefix("/sentence-transformers/all-MiniLM-L6-v2/resolve/main/"),
            request.repeat,
        ) {
            (Some("model.safetensors"), 0) => {
                Reply::Bytes(b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\ncut".to_vec())
            }
            (Some("model.safetensors"), 1) => Reply::ok("<html>Please log in</html>"),
            (Some(name), _) => Reply::redirect(&format!("/{name}")),
            (None, _) => model_file(&request.path[1..]).map_or(Reply::status(404), Reply::ok),
        }
    });
    let scratch = with_encoder();
    let run = || {
        Done::of(
            scratch
                .command(&words("search red --data notes.csv --method semantic"))
                .env("HF_ENDPOINT", &hub.url),
            "",
        )
    };
    run().fails(1, "cannot download").says("--encoder DIR");
    run().fails(1, "the download was removed");
    run().succeeds().says("downloading sentence-transformers/all-MiniLM-L6-v2");
    let before = hub.requests().len();
    run().succeeds();
    assert_eq!(hub.requests().len(), before);
}

#[test]
fn a_broken_encoder_is_named() {
    let scratch = with_encoder();
    search(scratch.write("model/model.safetensors", &weights()[..999]), "red --method semantic")
        .fails(1, "model.safetensors cannot be used");
    scratch
        .run("search red --data notes.csv --method hybrid --encoder absent")
        .fails(1, "config.json");
}

#[test]
fn version_1_embeddings_are_used_as_they_are() {
    let (fresh, cached) = (with_encoder(), with_encoder());
    let expected = search(&fresh, "--like a --method semantic").rows();
    let name = fresh.names(".cache/embeddings").remove(0);
    cached.write(
        &format!(".cache/embeddings/{name}"),
        include_bytes!("../formats/v1/embeddings.bin"),
    );
    let done = search(&cached, "--like a --method semantic");
    assert!(!done.stderr.contains("embedding"));
    assert_eq!(pluck(&done.rows()[0]["hits"], "id"), pluck(&expected[0]["hits"], "id"));
}
