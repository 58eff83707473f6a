//! A full disk, little memory and a sudden death, brought about through a Unix shell.

use std::path::Path;

use crate::support::{Done, ROOT, Scratch, gzip, words};

/// Runs `scp` after the shell commands in `limits`.
fn run_under(scratch: &Scratch, limits: &str, line: &str) -> Done {
    let script = format!("{limits}; exec \"$0\" \"$@\"");
    let arguments = [&["-c", &script, env!("CARGO_BIN_EXE_scp")], &words(line)[..]].concat();
    Done::capture(&mut scratch.program(Path::new("sh"), &arguments), "")
}

/// Commands that would each change what the defaults wrote.
const WRITERS: [&str; 4] =
    ["process --all-classes", "tfidf --preset sklearn", "train --cost 3", "report --binary"];

fn with_all_output() -> Scratch {
    let scratch = Scratch::with_sample();
    ["tfidf", "train", "report"]
        .into_iter()
        .for_each(|command| drop(scratch.run(command).succeeds()));
    scratch
}

#[test]
fn a_full_disk_leaves_earlier_output_whole() {
    let scratch = with_all_output();
    let before = scratch.files("data");
    let full = "trap '' XFSZ; ulimit -f 2";
    for line in WRITERS
        .into_iter()
        .chain([&*format!("crawl --from {ROOT}/data/sample --class-from article")])
    {
        run_under(&scratch, full, line).fails(1, "cannot write").says("free some space");
        assert!(scratch.files("data") == before, "{line}");
    }
    assert!(
        run_under(&scratch, full, "search salt")
            .succeeds()
            .says("built again next time")
            .stdout
            .contains("scp-90003")
    );
}

#[test]
fn a_full_disk_gives_one_message_wherever_the_matrix_meets_it() {
    let scratch = Scratch::new();
    scratch.write("a.csv", format!("text\n{}", "red door blue pot\n".repeat(40)));
    for blocks in 1..=4 {
        let done = run_under(&scratch, &format!("trap '' XFSZ; ulimit -f {blocks}"), "tfidf a.csv");
        let said = done.fails(1, "cannot write data/features/train.npz: File too large").stderr;
        assert_eq!(said.lines().count(), 2, "{said}");
    }
}

#[test]
fn death_in_the_middle_of_a_write_leaves_earlier_output_whole_and_its_litter_is_swept() {
    let scratch = with_all_output();
    let before = scratch.files("data");
    for line in WRITERS {
        // The signal for a file that grows too large kills as suddenly as `kill -9`.
        assert_eq!(run_under(&scratch, "ulimit -c 0; ulimit -f 2", line).code, None);
        assert!(
            before.iter().all(|(name, bytes)| scratch.files("data").get(name) == Some(bytes)),
            "{line}"
        );
    }
    assert!(scratch.files("data").len() > before.len());
    ["process", "tfidf", "train", "report"]
        .into_iter()
        .for_each(|command| drop(scratch.run(command).succeeds()));
    assert!(scratch.files("data") == before);
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    let scratch = Scratch::with_sample();
    scratch.write("file", "in the way");
    for line in [
        "process data/raw file/out",
        "tfidf data/processed file/out",
        "train --model file/out",
        "report --output file/out",
    ] {
        scratch.run(line).fails(1, "cannot write file/out");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_document_past_the_limit_is_refused_within_a_gigabyte() {
    let scratch = Scratch::new();
    let filler = gzip(&vec![b'a'; 1 << 20]).repeat(257);
    for (name, start) in
        [("a.jsonl.gz", "{\"text\": \""), ("a.csv.gz", "id,text\n1,\""), ("folder/a.txt.gz", "")]
    {
        scratch.write(name, [gzip(start.as_bytes()), filler.clone()].concat());
        let data = name.split('/').next().unwrap();
        run_under(&scratch, "ulimit -v 1000000", &format!("stats --threads 2 --data {data}"))
            .fails(1, "limit of 256 MiB");
    }
}
