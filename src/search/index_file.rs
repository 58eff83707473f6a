//! An index on disk: one envelope with all that every search needs, and then end to end the blocks
//! of postings, the word list and the texts.
//!
//! The types in [`Header`] are the file's layout. A new layout gets a new version.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::index::{Contents, Index, StoredDocument};
use super::old_index;
use super::postings::Block;
use super::storage::{Extent, Storage};
use crate::analysis::{Language, Terms};
use crate::error::{IoContext, Result};
use crate::files::{Destination, Format};
use crate::tfidf::{Options, TermDictionary};

pub const FORMAT: Format =
    Format { name: "index", magic: *b"SCPINDX\0", version: 3, remedy: "build the index again" };

#[derive(Serialize, Deserialize)]
struct Header<'a> {
    fingerprint: u128,
    /// [`Settings`] as JSON.
    settings: &'a str,
    documents: Cow<'a, [StoredDocument]>,
    term_text: &'a str,
    term_lengths: Vec<usize>,
    frequencies: Cow<'a, [u32]>,
    /// Each with its first term.
    blocks: Vec<(u32, Extent)>,
    words: Extent,
}

/// A new field here needs a default.
#[derive(Serialize, Deserialize)]
pub struct Settings {
    pub options: Options,
    pub skipped: Option<String>,
    pub languages: Vec<Option<Language>>,
}

impl Index {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = File::open(path).reading(path)?;
        let payload = FORMAT.read(&mut file, path)?;
        if payload.version < FORMAT.version {
            return old_index::rebuild(&payload, file, path);
        }
        let header: Header<'_> = payload.decode()?;
        let settings = payload.parse_json(header.settings)?;
        let mut contents =
            header.into_contents(settings).ok_or_else(|| FORMAT.inconsistent(path))?;
        let mut end = file.stream_position().reading(path)?;
        let blocks =
            contents.blocks.iter_mut().chain([&mut contents.words]).map(|block| &mut block.extent);
        for extent in blocks.chain(contents.documents.iter_mut().map(|document| &mut document.text))
        {
            extent.start = end;
            end = end.saturating_add(extent.length);
        }
        if end != file.metadata().reading(path)?.len() {
            return Err(FORMAT.damaged(path, "it is cut off"));
        }
        Self::new(contents, Vec::new(), Storage::of(file, path.to_owned()))
    }

    /// Fails if `path` holds anything but an index.
    pub fn claim(path: &Path) -> Result<Destination> {
        FORMAT.claim(path)
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let Contents { fingerprint, skipped, options, documents, languages, terms, blocks, words } =
            &self.contents;
        let settings = Settings {
            options: options.clone(),
            skipped: skipped.clone(),
            languages: languages.clone(),
        };
        let header = Header {
            fingerprint: *fingerprint,
            settings: &serde_json::to_string(&settings)?,
            documents: documents.into(),
            term_text: terms.terms.parts().0,
            term_lengths: terms.terms.iter().map(str::len).collect(),
            frequencies: Cow::from(&terms.frequencies),
            blocks: blocks.iter().map(|block| (block.first_term, block.extent)).collect(),
            words: words.extent,
        };
        FORMAT.write(&header, out)?;
        for block in blocks.iter().chain([words]) {
            out.write_all(&block.read_once(&self.storage).map_err(io::Error::other)?)?;
        }
        for row in 0..documents.len() {
            out.write_all(self.text(row).map_err(io::Error::other)?.as_bytes())?;
        }
        Ok(())
    }
}

impl Header<'_> {
    fn into_contents(self, Settings { options, skipped, languages }: Settings) -> Option<Contents> {
        languages
            .get(usize::from(self.documents.iter().map(|document| document.language).max()?))?;
        let terms = TermDictionary {
            terms: Arc::new(Terms::from_lengths(self.term_text.to_owned(), self.term_lengths)?),
            frequencies: self.frequencies.into_owned(),
            documents: self.documents.len(),
            idf: options.idf,
        };
        let block = |(first_term, extent)| Block { first_term, extent, bytes: Default::default() };
        (terms.terms.len() == terms.len()).then(|| Contents {
            fingerprint: self.fingerprint,
            skipped,
            options,
            documents: self.documents.into_owned(),
            languages,
            terms,
            blocks: self.blocks.into_iter().map(block).collect(),
            words: block((0, self.words)),
        })
    }
}
