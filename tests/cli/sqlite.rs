//! SQLite databases that are in use or cannot be written.
#![cfg(feature = "tables")]

use std::fs;

use rusqlite::Connection;

use crate::support::Scratch;

/// A database with one row. While the connection is open, a write-ahead log holds that row.
fn database(scratch: &Scratch, name: &str, journal_mode: &str) -> Connection {
    fs::create_dir_all(scratch.path(name).parent().unwrap()).unwrap();
    let connection = Connection::open(scratch.path(name)).unwrap();
    let rows = "CREATE TABLE notes (text); INSERT INTO notes VALUES ('lamp')";
    connection.execute_batch(&format!("PRAGMA journal_mode = {journal_mode}; {rows}")).unwrap();
    connection
}

#[track_caller]
fn assert_read_without_a_trace(scratch: &Scratch, folder: &str) {
    let before = scratch.files(folder);
    assert_eq!(scratch.show(&format!("{folder}/a.db")).fields("text"), ["lamp"]);
    assert!(scratch.files(folder) == before, "{folder}: {:?}", scratch.names(folder));
}

#[test]
fn a_closed_database_gets_no_files_beside_it() {
    let scratch = Scratch::new();
    for mode in ["wal", "delete"] {
        let folder = format!("{mode}%41#é");
        drop(database(&scratch, &format!("{folder}/a.db"), mode));
        assert_read_without_a_trace(&scratch, &folder);
    }
}

#[test]
fn rows_that_are_only_in_the_log_are_read() {
    let scratch = Scratch::new();
    let _writer = database(&scratch, "open/a.db", "wal");
    assert_eq!(scratch.show("open/a.db").fields("text"), ["lamp"]);
    for (name, bytes) in scratch.files("open") {
        scratch.write(&format!("crashed/{name}"), &bytes);
        if !name.ends_with("-shm") {
            scratch.write(&format!("copied/{name}"), &bytes);
        }
    }
    assert_read_without_a_trace(&scratch, "crashed");
    assert_read_without_a_trace(&scratch, "copied");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("copied/a.db", scratch.path("link.db")).unwrap();
        assert_eq!(scratch.show("link.db").fields("text"), ["lamp"]);
    }
}

#[test]
fn a_locked_database_is_called_locked() {
    let scratch = Scratch::new();
    let writer = database(&scratch, "a.db", "delete");
    writer.execute_batch("BEGIN EXCLUSIVE").unwrap();
    scratch.show("a.db").fails(1, "locked by another program").never_says("damaged");
    writer.execute_batch("COMMIT").unwrap();
    assert_eq!(scratch.show("a.db").fields("text"), ["lamp"]);
}

#[test]
fn a_write_that_was_cut_short_is_named() {
    let scratch = Scratch::new();
    let writer = database(&scratch, "open/a.db", "delete");
    let spill = "PRAGMA cache_size = 1; BEGIN; INSERT INTO notes VALUES (zeroblob(200000))";
    writer.execute_batch(spill).unwrap();
    for (name, bytes) in scratch.files("open") {
        scratch.write(&format!("crashed/{name}"), &bytes);
    }
    scratch.show("crashed/a.db").fails(1, "stopped while it was writing");
}
