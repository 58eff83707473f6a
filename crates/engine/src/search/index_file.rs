//! An index on disk: one envelope with all that every search needs, and then end to end the blocks
//! of postings, the word list, the details and the texts.
//!
//! The types in [`Header`] are the file's layout. A new layout gets a new version.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use scp_base::corpus::{Aliases, PLAIN, Profile, Skipped};
use scp_base::error::{IoContext, Result};
use scp_base::files::{Destination, Format};
use serde::{Deserialize, Serialize};

use super::index::{Contents, Index, StoredDocument};
use super::old_index;
use super::postings::Block;
use super::storage::{Extent, Storage};
use crate::analysis::{Language, Terms};
use crate::tfidf::{Options, TermDictionary};

pub const FORMAT: Format =
    Format { name: "index", magic: *b"SCPINDX\0", version: 4, remedy: "build the index again" };

/// Version 3 is the same without details, and the versions before it have no positions.
const OLDEST_WITH_POSITIONS: u32 = 3;

/// The first term or row, and the extent, of each block.
type Extents = Vec<(u32, Extent)>;

/// From version 4 on, the [`Extents`] of the details follow it.
#[derive(Serialize, Deserialize)]
struct Header<'a> {
    fingerprint: u128,
    /// [`IndexSettings`] as JSON.
    settings: &'a str,
    documents: Cow<'a, [StoredDocument]>,
    term_text: &'a str,
    term_lengths: Vec<usize>,
    frequencies: Cow<'a, [u32]>,
    blocks: Extents,
    words: Extent,
}

/// A new field here needs a default.
#[derive(Serialize, Deserialize)]
pub struct IndexSettings {
    pub options: Options,
    pub languages: Vec<Option<Language>>,
    #[serde(default)]
    pub skipped_files: Skipped,
    /// The profile's name. An index of release 0.2 has none, and is searched as a plain corpus.
    #[serde(default)]
    pub profile: Option<String>,
    #[serde(default)]
    pub aliases: Aliases,
}

/// The fields of a document's metadata, in the order that the file has them.
pub mod metadata {
    use scp_base::corpus::Metadata;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(metadata: &Metadata, out: S) -> Result<S::Ok, S::Error> {
        let Metadata { title, label, tags, url, authors, rating, .. } = metadata;
        (title, label, tags, url, authors, rating).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Metadata, D::Error> {
        let (title, label, tags, url, authors, rating) = Deserialize::deserialize(input)?;
        Ok(Metadata { title, label, tags, url, authors, rating, ..Metadata::default() })
    }
}

impl Index {
    /// The version of the files that are written.
    pub const VERSION: u32 = FORMAT.version;

    /// `profiles` are those that the file may name.
    pub fn open(path: &Path, profiles: &[&'static Profile]) -> Result<Self> {
        let mut file = File::open(path).reading(path)?;
        let payload = FORMAT.read(&mut file, path)?;
        if payload.version < OLDEST_WITH_POSITIONS {
            return old_index::rebuild(&payload, file, path);
        }
        let (header, details): (Header<'_>, Extents) = match payload.version {
            OLDEST_WITH_POSITIONS => (payload.decode()?, Vec::new()),
            _ => payload.decode()?,
        };
        let settings = payload.parse_json(header.settings)?;
        let mut contents = header
            .into_contents(details, settings, profiles)
            .ok_or_else(|| FORMAT.inconsistent(path))?;
        let mut end = file.stream_position().reading(path)?;
        let blocks = contents
            .blocks
            .iter_mut()
            .chain([&mut contents.words])
            .chain(&mut contents.details)
            .map(|block| &mut block.extent);
        for extent in blocks.chain(contents.documents.iter_mut().map(|document| &mut document.text))
        {
            extent.start = end;
            end = end.saturating_add(extent.length);
        }
        if end != file.metadata().reading(path)?.len() {
            return Err(FORMAT.damaged(path, "it is cut off"));
        }
        Self::new(contents, Vec::new(), Storage::from_file(file, path.to_owned()))
    }

    /// Fails if `path` holds anything but an index.
    pub fn claim(path: &Path) -> Result<Destination> {
        FORMAT.claim(path)
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let Contents {
            fingerprint,
            skipped,
            profile,
            aliases,
            options,
            documents,
            languages,
            terms,
            blocks,
            words,
            details,
        } = &self.contents;
        let settings = IndexSettings {
            options: options.clone(),
            skipped_files: skipped.clone(),
            profile: Some(profile.name.into()),
            languages: languages.clone(),
            aliases: aliases.clone(),
        };
        let header = Header {
            fingerprint: *fingerprint,
            settings: &serde_json::to_string(&settings)?,
            documents: documents.into(),
            term_text: terms.terms.parts().0,
            term_lengths: terms.terms.iter().map(str::len).collect(),
            frequencies: Cow::from(&terms.frequencies),
            blocks: extents(blocks),
            words: words.extent,
        };
        FORMAT.write(&(header, extents(details)), out)?;
        for block in blocks.iter().chain([words]).chain(details) {
            out.write_all(&block.read_once(&self.storage).map_err(io::Error::other)?)?;
        }
        for row in 0..documents.len() {
            out.write_all(self.text(row).map_err(io::Error::other)?.as_bytes())?;
        }
        Ok(())
    }
}

fn extents(blocks: &[Block]) -> Extents {
    blocks.iter().map(|block| (block.first, block.extent)).collect()
}

impl Header<'_> {
    fn into_contents(
        self,
        details: Extents,
        settings: IndexSettings,
        profiles: &[&'static Profile],
    ) -> Option<Contents> {
        let IndexSettings { options, languages, skipped_files, profile, aliases } = settings;
        // A later release may have more profiles, and its index can still be searched.
        let known = profiles.iter().find(|known| Some(known.name) == profile.as_deref());
        languages
            .get(usize::from(self.documents.iter().map(|document| document.language).max()?))?;
        let terms = TermDictionary {
            terms: Arc::new(Terms::from_lengths(self.term_text.to_owned(), self.term_lengths)?),
            frequencies: self.frequencies.into_owned(),
            documents: self.documents.len(),
            idf: options.idf,
        };
        let block = |(first, extent)| Block { first, extent, bytes: Default::default() };
        (terms.terms.len() == terms.len()).then(|| Contents {
            fingerprint: self.fingerprint,
            skipped: skipped_files,
            profile: known.copied().unwrap_or(&PLAIN),
            aliases,
            options,
            documents: self.documents.into_owned(),
            languages,
            terms,
            blocks: self.blocks.into_iter().map(block).collect(),
            words: block((0, self.words)),
            details: details.into_iter().map(block).collect(),
        })
    }
}
