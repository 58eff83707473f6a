//! The cache is private and bounded, and shares its folder safely.

use std::fs;

use serde_json::Value;

use crate::support::{Done, Scratch, words};

const OLD_INDEX: &str = ".cache/indexes/0123456789abcdef0123456789abcdef.bin";
const OLD_EMBEDDINGS: &str = ".cache/embeddings/v1-0123456789abcdef.bin";

/// With corpora a, b and c, whose indexes have one size.
fn with_corpora() -> Scratch {
    let scratch = Scratch::new();
    for name in ["a", "b", "c"] {
        scratch.write(&format!("{name}.csv"), "id,text\n1,red door\n2,blue kettle\n");
    }
    scratch
}

fn write_release_0_1(scratch: &Scratch) {
    scratch.write(OLD_INDEX, include_bytes!("../formats/v1/index.bin"));
    scratch.write(OLD_EMBEDDINGS, include_bytes!("../formats/v1/embeddings.bin"));
}

fn search(scratch: &Scratch, corpus: &str, limit: impl ToString) -> Done {
    let line = format!("search door --data {corpus}.csv");
    Done::capture(scratch.command(&words(&line)).env("SCP_CACHE_LIMIT", limit.to_string()), "")
}

fn list(scratch: &Scratch) -> Vec<Value> {
    scratch.run("cache list --format jsonl").rows()
}

/// Each item's corpus, or else its kind.
fn cached(scratch: &Scratch) -> Vec<String> {
    let name = |row: &Value| {
        let text = row["source"].as_str().or(row["kind"].as_str()).unwrap();
        text.rsplit(['/', '\\']).next().unwrap().to_owned()
    };
    list(scratch).iter().map(name).collect()
}

fn size(scratch: &Scratch) -> usize {
    scratch.files(".cache").values().map(Vec::len).sum()
}

#[test]
fn list_names_the_corpus_and_clear_removes_all() {
    let scratch = with_corpora();
    assert!(list(&scratch).is_empty() && !scratch.path(".cache").exists());
    search(&scratch, "a", "").succeeds();
    let row = &list(&scratch)[0];
    assert_eq!(row["source"], scratch.path("a.csv").canonicalize().unwrap().to_str().unwrap());
    assert_eq!(row["bytes"], size(&scratch));
    assert!(scratch.run("cache list").succeeds().stdout.contains("a.csv"));
    let csv = scratch.run("cache list --format csv").succeeds().stdout;
    assert!(csv.starts_with("kind,bytes,last_used,source,path") && csv.contains("\nindex,"));

    write_release_0_1(&scratch);
    scratch.run("cache clear --kind index").succeeds().says("removed 2 items");
    assert_eq!(cached(&scratch), ["embeddings"]);
    scratch.run("cache clear").succeeds();
    assert!(scratch.files(".cache").is_empty());
}

#[test]
fn the_least_recently_used_index_goes_first_and_embeddings_last() {
    let scratch = with_corpora();
    write_release_0_1(&scratch);
    fs::remove_file(scratch.path(OLD_INDEX)).unwrap();
    let embeddings = size(&scratch);
    for corpus in ["a", "b", "a"] {
        search(&scratch, corpus, "").succeeds();
    }
    let limit = size(&scratch);
    assert_eq!(search(&scratch, "c", limit).succeeds().stderr, "");
    assert_eq!(cached(&scratch), ["c.csv", "a.csv", "embeddings"]);
    assert_eq!(size(&scratch), limit);
    search(&scratch, "c", embeddings).succeeds().says("raise SCP_CACHE_LIMIT");
    assert_eq!(cached(&scratch), ["embeddings"]);
    assert!(search(&scratch, "c", 0).succeeds().stdout.contains("door"));
    assert!(scratch.files(".cache").is_empty());
    search(&scratch, "c", "lots").fails(2, "SCP_CACHE_LIMIT");
}

#[test]
fn a_users_files_stay_even_under_our_names() {
    let scratch = with_corpora();
    search(&scratch, "a", "").succeeds();
    let names = scratch.names(".cache");
    scratch.run("cache clear").succeeds();
    let model = "encoders/sentence-transformers--all-MiniLM-L6-v2";
    for name in [
        &names[0],
        &names[1],
        "notes.txt",
        "embeddings/v1-0123456789abcdef.bin",
        &format!("{model}/config.json"),
        &format!("{model}/model.safetensors"),
    ] {
        scratch.write(&format!(".cache/{name}"), "the user's own ".repeat(9));
    }
    scratch.write(".cache/indexes/backup.bin", include_bytes!("../formats/v1/index.bin"));
    let before = scratch.files(".cache");
    search(&scratch, "a", "").succeeds().says("did not write");
    search(&scratch, "b", 0).succeeds();
    assert!(list(&scratch).is_empty());
    scratch.run("cache clear").succeeds();
    assert_eq!(scratch.files(".cache"), before);
}

#[test]
fn a_damaged_file_is_still_known_as_ours() {
    let scratch = with_corpora();
    search(&scratch, "a", "").succeeds();
    let (name, whole) = scratch.files(".cache").pop_first().unwrap();
    scratch.write(&format!(".cache/{name}"), [0; 99]);
    search(&scratch, "a", "").succeeds();
    assert_eq!(scratch.files(".cache")[&name], whole);
    scratch.write(
        OLD_EMBEDDINGS,
        [&[0; 9], &include_bytes!("../formats/v1/embeddings.bin")[9..]].concat(),
    );
    assert_eq!(list(&scratch).len(), 2);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn mode(scratch: &Scratch, name: &str) -> u32 {
        scratch.path(name).metadata().unwrap().permissions().mode() & 0o777
    }

    fn set_mode(scratch: &Scratch, names: &[&str], mode: u32) {
        for name in names {
            fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(mode)).unwrap();
        }
    }

    #[test]
    fn all_that_is_written_is_private() {
        let scratch = with_corpora();
        search(&scratch, "a", "").succeeds();
        #[cfg(feature = "semantic")]
        crate::tiny_model::write(&scratch)
            .run("search door --data a.csv --method semantic --encoder model")
            .succeeds();
        let entries: Vec<_> =
            walkdir::WalkDir::new(scratch.path(".cache")).into_iter().flatten().collect();
        assert_eq!(entries.len(), if cfg!(feature = "semantic") { 7 } else { 4 });
        for entry in entries {
            let expected = if entry.file_type().is_dir() { 0o700 } else { 0o600 };
            assert_eq!(mode(&scratch, entry.path().to_str().unwrap()), expected, "{entry:?}");
        }
    }

    #[test]
    fn what_release_0_1_left_becomes_private_and_what_is_the_users_does_not() {
        let scratch = with_corpora();
        write_release_0_1(&scratch);
        scratch.write(".cache/embeddings/mine.txt", "mine");
        let files = [OLD_INDEX, OLD_EMBEDDINGS, ".cache/embeddings/mine.txt"];
        let folders = [".cache", ".cache/indexes", ".cache/embeddings"];
        set_mode(&scratch, &files, 0o644);
        set_mode(&scratch, &folders, 0o755);
        search(&scratch, "a", "").succeeds();
        assert_eq!(files.map(|name| mode(&scratch, name)), [0o600, 0o600, 0o644]);
        assert_eq!(folders.map(|name| mode(&scratch, name)), [0o755, 0o700, 0o755]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn the_default_folder_becomes_private() {
        let scratch = Scratch::new();
        fs::create_dir_all(scratch.path("xdg/scp-corpus")).unwrap();
        set_mode(&scratch, &["xdg", "xdg/scp-corpus"], 0o755);
        let mut command = scratch.command(&["cache", "list"]);
        Done::capture(
            command.env_remove("SCP_CACHE_DIR").env("XDG_CACHE_HOME", scratch.path("xdg")),
            "",
        )
        .succeeds();
        assert_eq!([mode(&scratch, "xdg"), mode(&scratch, "xdg/scp-corpus")], [0o755, 0o700]);
    }

    #[test]
    fn a_link_in_our_place_is_left_alone() {
        let scratch = with_corpora();
        search(&scratch, "a", "").succeeds();
        let index = scratch.path(".cache").join(&scratch.names(".cache")[0]);
        fs::remove_file(&index).unwrap();
        set_mode(scratch.write("mine.txt", "mine"), &["mine.txt"], 0o644);
        symlink(scratch.path("mine.txt"), &index).unwrap();
        search(&scratch, "a", "").succeeds().says("not a regular file");
        scratch.run("cache clear").succeeds();
        assert!(index.is_symlink());
        assert_eq!((&*scratch.read("mine.txt"), mode(&scratch, "mine.txt")), ("mine", 0o644));
    }
}
