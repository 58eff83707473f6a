//! Opens a database so that no file beside it is made or changed.
//!
//! For a database with a write-ahead log (WAL), SQLite would make a `-wal` and a `-shm` file even
//! to read it, and fail where it may not.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, ffi};
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::files::{Stamp, Stored, changed_while_read};

use crate::formats::damaged;

const LOCK_TIMEOUT: Duration = Duration::from_secs(3);
/// These two bytes of the header are 2 in a database with a write-ahead log, and otherwise 1.
const VERSION_BYTES: std::ops::Range<usize> = 18..20;
/// The name of SQLite's file layer that takes no locks.
const NO_LOCKS: &str = if cfg!(windows) { "win32-none" } else { "unix-none" };

pub struct Database {
    /// It is within a transaction, so every query sees the same state.
    pub connection: Connection,
    /// The files that no lock is sure to protect, as they were at the start.
    watched: Vec<(PathBuf, Option<Stamp>)>,
}

impl Database {
    /// `head` is the start of the database.
    pub fn open(stored: &Stored, head: &[u8]) -> Result<Self> {
        match stored {
            Stored::File(path) => open_file(path, head.get(VERSION_BYTES) == Some(&[2, 2])),
            Stored::Memory(bytes) => open_bytes(bytes.as_ref().to_vec()),
        }
        .map_err(explain)
    }

    /// Fails if another program wrote to the database while no lock kept it from doing so.
    pub fn check_unchanged(&self) -> Result<()> {
        if self.watched.iter().any(|(path, before)| Stamp::read(path) != *before) {
            return Err(changed_while_read("the database"));
        }
        Ok(())
    }

    fn begin(
        connection: Connection,
        watched: Vec<(PathBuf, Option<Stamp>)>,
    ) -> rusqlite::Result<Self> {
        connection
            .execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; BEGIN")?;
        // The first read takes the lock.
        connection.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
        Ok(Self { connection, watched })
    }
}

fn open_file(path: &Path, uses_wal: bool) -> rusqlite::Result<Database> {
    // The log is beside the file that a link points to.
    let target = if path.is_symlink() { path.canonicalize().ok() } else { None };
    let path = target.as_deref().unwrap_or(path);
    let log = beside(path, "-wal");
    let mut stamps = vec![(path.to_owned(), Stamp::read(path))];
    if uses_wal && !log.exists() {
        // No program has it open, and all rows are in the file itself.
        return Database::begin(connect(path, "immutable=1")?, stamps);
    }
    match Database::begin(connect(path, "readonly_shm=1")?, Vec::new()) {
        // The log was copied without its index. In exclusive mode SQLite builds one in memory.
        Err(error)
            if error.sqlite_error_code() == Some(ErrorCode::CannotOpen)
                && log.exists()
                && !beside(path, "-shm").exists() =>
        {
            stamps.push((log.clone(), Stamp::read(&log)));
            let connection = connect(path, &format!("vfs={NO_LOCKS}"))?;
            connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
            Database::begin(connection, stamps)
        }
        // On Unix a process loses its lock when it closes any other handle to the same file.
        Ok(database) if !uses_wal => {
            Ok(Database { watched: vec![(path.to_owned(), Stamp::read(path))], ..database })
        }
        opened => opened,
    }
}

fn connect(path: &Path, parameters: &str) -> rusqlite::Result<Connection> {
    let path = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let connection = Connection::open_with_flags(format!("file:{path}?{parameters}"), flags)?;
    connection.busy_timeout(LOCK_TIMEOUT)?;
    // Otherwise closing could delete the log.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    Ok(connection)
}

fn open_bytes(mut bytes: Vec<u8>) -> rusqlite::Result<Database> {
    // A database in memory cannot have a write-ahead log.
    bytes.get_mut(VERSION_BYTES).unwrap_or_default().fill(1);
    let mut connection = Connection::open_in_memory()?;
    connection.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true)?;
    Database::begin(connection, Vec::new())
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Calls a database damaged only if SQLite does.
pub fn explain(cause: rusqlite::Error) -> Error {
    match cause.sqlite_error().map(|error| (error.code, error.extended_code.get())) {
        Some((ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked, _)) => {
            let kind = ErrorKind::Io(io::ErrorKind::ResourceBusy);
            Error::new(kind, "the database is locked by another program")
                .with_hint("close that program, or try again when it has finished writing")
        }
        Some((_, ffi::SQLITE_READONLY_ROLLBACK)) => {
            Error::data("a program stopped while it was writing to the database")
                .with_hint("open it once with that program or with sqlite3, which repairs it")
        }
        Some((ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase, _)) => damaged(cause),
        Some((ErrorCode::CannotOpen | ErrorCode::PermissionDenied | ErrorCode::ReadOnly, _)) => {
            let kind = ErrorKind::Io(io::ErrorKind::PermissionDenied);
            Error::new(kind, format!("the database cannot be opened: {cause}"))
                .with_hint("check the permissions of its -wal, -shm and -journal files")
        }
        _ => Error::data(format!("the database cannot be read: {cause}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_during_a_read_without_a_lock_is_noticed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.db");
        let write = |sql| Connection::open(&path).unwrap().execute_batch(sql).unwrap();
        write("PRAGMA journal_mode = WAL; CREATE TABLE notes (text)");
        let database = open_file(&path, true).unwrap();
        database.check_unchanged().unwrap();
        write("INSERT INTO notes VALUES (zeroblob(10000))");
        assert!(database.check_unchanged().unwrap_err().to_string().contains("changed"));
    }
}
