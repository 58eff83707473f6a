//! The files of an archive, one after another. Nothing is unpacked to disk.

use std::collections::HashSet;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use scp_base::corpus::Date;
use scp_base::error::Result;
use scp_base::files::{Budget, Input, Stored, is_hidden};

use super::{damaged, worker};

/// A file up to this size is handed over whole, so that threads can parse several at once.
const WHOLE_BYTES: u64 = 32 << 20;
const BLOCK_BYTES: u64 = 1 << 20;

/// A file as its archive lists it.
pub(super) struct Entry<'a> {
    pub name: &'a str,
    pub size: u64,
    pub modified: Option<Date>,
    pub content: Result<&'a mut dyn Read>,
}

/// Visits each file of an archive, until the visitor gives false.
pub(super) type Walk = fn(&Stored, &mut dyn FnMut(Entry<'_>) -> Result<bool>) -> Result<()>;

#[derive(Clone)]
pub struct Archive {
    walk: Walk,
    stored: Stored,
    path: PathBuf,
    /// The names of the files that are not hidden, in the archive's order, with `/` between the steps.
    pub names: Vec<String>,
    /// The folder and the text of each `.gitignore`.
    pub ignore_files: Vec<(String, String)>,
}

pub struct Member {
    /// The archive's path, and then the member's name.
    pub path: PathBuf,
    pub input: Result<Input>,
    pub modified: Option<Date>,
    /// The bytes in memory, or `None` if it must be read before the next member is asked for.
    pub held_bytes: Option<usize>,
}

impl Archive {
    /// Lists it, and refuses it if it is past the limit.
    pub(super) fn open(walk: Walk, input: Input) -> Result<Self> {
        let path = input.path().to_owned();
        let stored = input.into_origin()?;
        let budget = Budget::for_packed(stored.length());
        let mut names = Vec::new();
        let mut ignore_files = Vec::new();
        let list = &mut |entry: Entry<'_>| {
            names.extend(visible_name(entry.name));
            if let Some(folder) = entry.name.strip_suffix(".gitignore")
                && (folder.is_empty() || folder.ends_with('/'))
                && let Ok(content) = entry.content
            {
                let rules = io::read_to_string(content.take(BLOCK_BYTES)).unwrap_or_default();
                ignore_files.push((folder.trim_start_matches("./").to_owned(), rules));
            }
            budget.spend(entry.size).map(|()| true)
        };
        walk(&stored, list).map_err(|error| error.at(path.display()))?;
        Ok(Self { walk, stored, path, names, ignore_files })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The limit for the text of the members, which may be packed once more.
    pub fn budget(&self) -> Budget {
        Budget::for_packed(self.stored.length())
    }

    /// The files that are still among its `names`.
    pub fn members(self) -> impl Iterator<Item = Result<Member>> + Send {
        let Self { walk, stored, path, names, .. } = self;
        let wanted: HashSet<_> = names.into_iter().collect();
        let archive = path.clone();
        let files = worker::stream(Duration::MAX, move |send| {
            walk(&stored, &mut |entry| {
                let Some(name) = visible_name(entry.name).filter(|name| wanted.contains(name))
                else {
                    return Ok(true);
                };
                let modified = entry.modified.clone();
                Ok(send_file(entry, &|content| send((name.clone(), modified.clone(), content))))
            })
        });
        files.map(move |file| {
            let (name, modified, content) = file.map_err(|error| error.at(archive.display()))?;
            let path = path.join(&name);
            let (input, held_bytes) = match content {
                Ok(Content::Whole(bytes)) => {
                    let length = bytes.len();
                    (Input::from_bytes(bytes, &path), Some(length))
                }
                Ok(Content::Streamed(blocks)) => (Input::new(blocks, &path), None),
                Err(error) => (Err(error.at(path.display())), Some(0)),
            };
            Ok(Member { path, input, modified, held_bytes })
        })
    }
}

/// The name without steps such as `..`, so that it stays below the archive. `None` if it is hidden.
fn visible_name(name: &str) -> Option<String> {
    let steps: Vec<_> =
        name.split(['/', '\\']).filter(|step| !["", ".", ".."].contains(step)).collect();
    (!steps.is_empty() && !steps.iter().any(|step| is_hidden(step))).then(|| steps.join("/"))
}

enum Content {
    Whole(Vec<u8>),
    Streamed(Blocks),
}

/// False once no more files are wanted.
fn send_file(entry: Entry<'_>, send: &dyn Fn(Result<Content>) -> bool) -> bool {
    let mut content = match entry.content {
        // The size is the archive's own word, so it is held to it.
        Ok(content) => content.take(entry.size.saturating_add(1)),
        Err(error) => return send(Err(error)),
    };
    let mut read = |length: u64| {
        let mut bytes = Vec::with_capacity(length.min(entry.size) as usize);
        content.by_ref().take(length).read_to_end(&mut bytes).map_err(damaged)?;
        if content.limit() == 0 { Err(damaged("it is larger than it says")) } else { Ok(bytes) }
    };
    if entry.size <= WHOLE_BYTES {
        return send(read(u64::MAX).map(Content::Whole));
    }
    let (sender, receiver) = sync_channel(2);
    if !send(Ok(Content::Streamed(Blocks { receiver, block: Cursor::default() }))) {
        return false;
    }
    loop {
        let block = read(BLOCK_BYTES);
        let is_last = !block.as_ref().is_ok_and(|block| !block.is_empty());
        if sender.send(block).is_err() || is_last {
            return true;
        }
    }
}

/// A large file, as the archive's thread reads it.
struct Blocks {
    receiver: Receiver<Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
}

impl Read for Blocks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64
            && let Ok(block) = self.receiver.recv()
        {
            self.block = Cursor::new(block.map_err(io::Error::other)?);
        }
        self.block.read(buffer)
    }
}
