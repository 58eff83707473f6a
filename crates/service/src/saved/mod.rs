//! The vectorizer's and the model's files, in every version, and the features folder.
//!
//! A file keeps all that its answers depend on: the analyzer's options, the views and the mask. A new
//! behaviour is therefore a new option, whose default for older files is what they did.

mod features_folder;
mod v1;
mod v2;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use features_folder::FeatureFolder;
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::files::{Destination, Format};
use scp_engine::classify::Model;
use scp_engine::tfidf::{Featurizer, Precision};

const VECTORIZER_FILE: &str = "vectorizer.bin";
const VECTORIZER: Format = Format {
    name: "vectorizer",
    magic: *b"SCPVECT\0",
    version: 2,
    remedy: "run `scp tfidf` to make a new one",
};
const MODEL: Format = Format {
    name: "model",
    magic: *b"SCPMODL\0",
    version: 2,
    remedy: "run `scp train` to make a new one",
};

/// The vectorizer of a features folder, or that file itself.
pub fn vectorizer_file(path: &Path) -> PathBuf {
    if path.is_file() { path.to_owned() } else { path.join(VECTORIZER_FILE) }
}

/// Loads the [`vectorizer_file`].
pub fn load_vectorizer(path: &Path) -> Result<(Featurizer, Precision)> {
    let file = vectorizer_file(path);
    if !file.exists() {
        return Err(not_found("vectorizer", path)
            .with_hint("run `scp tfidf` first, and name the folder that it wrote"));
    }
    let payload = VECTORIZER.load(&file)?;
    let loaded = match payload.version {
        1 => payload.decode::<v1::Vectorizer>()?.convert(),
        _ => v2::read_vectorizer(&payload)?,
    };
    loaded
        .filter(|(featurizer, _)| featurizer.is_consistent())
        .ok_or_else(|| VECTORIZER.inconsistent(&file))
}

/// Fails if `path` holds anything but a vectorizer.
pub fn claim_vectorizer(path: &Path) -> Result<Destination> {
    VECTORIZER.claim(path)
}

pub fn write_vectorizer(
    featurizer: &Featurizer,
    precision: Precision,
    out: &mut impl Write,
) -> io::Result<()> {
    VECTORIZER.write(&v2::vectorizer(featurizer, precision)?, out)
}

pub fn load_model(path: &Path) -> Result<Model> {
    if !path.exists() {
        return Err(not_found("model", path)
            .with_hint("run `scp train` first")
            .or_hint("name another file"));
    }
    let payload = MODEL.load(path)?;
    let loaded = match payload.version {
        1 => payload.decode::<v1::Model>()?.convert(),
        _ => v2::read_model(&payload)?,
    };
    loaded.filter(Model::is_consistent).ok_or_else(|| MODEL.inconsistent(path))
}

/// Fails if `path` holds anything but a model.
pub fn claim_model(path: &Path) -> Result<Destination> {
    MODEL.claim(path)
}

pub fn save_model(model: &Model, file: &Destination) -> Result<()> {
    // Training takes long enough for somebody to put another file there.
    claim_model(file.path())?.write_durably(|out| MODEL.write(&v2::model(model)?, out))
}

fn not_found(what: &str, path: &Path) -> Error {
    Error::new(
        ErrorKind::Io(io::ErrorKind::NotFound),
        format!("there is no {what} at {}", path.display()),
    )
}
