//! The cache folder: readable by its owner alone, limited in size, and perhaps shared with files
//! of the user's, which are never touched.

mod kind;
mod limit;
mod permissions;
mod slot;
mod texts;

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

#[cfg(feature = "sha256")]
pub use kind::sha256;
pub use kind::{DEFAULT_ENCODER_SHA256, ENCODER_FILES, Kind, parse_embedding};
pub use limit::format_size;
pub use slot::{Item, Slot};
pub use texts::{TextCache, TextKey};

use crate::context::Context;
use crate::error::{IoContext, Result};
use crate::files::sweep;
use crate::{inform, warn};

pub struct Cache {
    folder: PathBuf,
    /// A folder that the user named is theirs, and keeps its permissions.
    is_users_folder: bool,
    /// The cache's largest size, in bytes.
    limit: u64,
    opened: SystemTime,
}

impl Cache {
    /// `$SCP_CACHE_DIR`, or our folder in the system's place for caches, if it has one.
    pub fn from_env() -> Result<Option<Self>> {
        let limit = limit::from_env()?;
        if let Some(folder) = std::env::var_os("SCP_CACHE_DIR").filter(|name| !name.is_empty()) {
            return Ok(Some(Self::new(folder.into(), limit)));
        }
        Ok(dirs::cache_dir().map(|caches| Self {
            is_users_folder: false,
            ..Self::new(caches.join("scp-corpus"), limit)
        }))
    }

    pub fn new(folder: PathBuf, limit: u64) -> Self {
        Self { folder, is_users_folder: true, limit, opened: SystemTime::now() }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn slot(&self, kind: Kind, name: &str) -> Slot {
        Slot::new(kind, self.folder.join(kind.folder()).join(name))
    }

    /// All that is ours, the most recently used first. Whatever is found open to other users, as
    /// release 0.1 left it, is made private.
    pub fn scan(&self, context: &Context) -> Result<Vec<Item>> {
        let restrict = |path: &Path| {
            if let Err(error) = permissions::restrict(path) {
                warn!(context, "{error}");
            }
        };
        if !self.is_users_folder {
            restrict(&self.folder);
        }
        let mut items = Vec::new();
        for kind in Kind::ALL {
            let folder = self.folder.join(kind.folder());
            sweep(&folder);
            let paths = children(&folder).reading(&folder)?;
            let slots: HashSet<_> =
                paths.iter().filter_map(|path| Slot::containing(kind, path)).collect();
            let found: Vec<_> = slots.into_iter().filter_map(Slot::inspect).collect();
            let ours: HashSet<_> = found.iter().flat_map(|item| item.slot.own_paths()).collect();
            ours.iter().for_each(|path| restrict(path));
            if !paths.is_empty() && paths.iter().all(|path| ours.contains(path)) {
                restrict(&folder);
            }
            items.extend(found);
        }
        items.sort_by_key(|item| (Reverse(item.last_used), item.slot.path().to_owned()));
        Ok(items)
    }

    /// Evicts what is over the limit. A failure is no reason to withhold a search's result.
    pub fn trim(&self, context: &Context) {
        let items = match self.scan(context) {
            Ok(items) => items,
            Err(error) => return warn!(context, "{error}; the cache's size was not checked"),
        };
        for item in limit::evictions(&items, self.limit) {
            let path = item.slot.path().display();
            let limit = format_size(self.limit);
            if let Err(error) = item.slot.remove() {
                warn!(context, "{error}; the cache may be over its limit of {limit}");
            } else if item.last_used >= self.opened && self.limit > 0 {
                warn!(
                    context,
                    "the cache's limit of {limit} leaves no room for the {} ({}); raise {}",
                    item.slot.kind().name(),
                    format_size(item.bytes),
                    limit::VARIABLE
                );
            } else if item.slot.kind() == Kind::Index {
                tracing::debug!("removed {path} to keep the cache within {limit}");
            } else {
                inform!(context, "removed {path} to keep the cache within {limit}");
            }
        }
    }
}

/// A folder that does not exist has none.
fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}
