//! The files of a folder or an archive that the user leaves out.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use scp_base::context::Context;
use scp_base::error::{Error, IoContext, Result};
use scp_base::files::Listing;
use scp_base::{detail, inform, message, warn};

use crate::formats::Archive;

/// Folders that hold other people's files, or files that a program made.
const VENDORED: [&str; 8] = [
    "node_modules",
    "bower_components",
    "site-packages",
    "__pycache__",
    "venv",
    "vendor",
    "third_party",
    "Pods",
];

#[derive(Debug, Clone, Default)]
pub struct Exclusions {
    /// Each is read as a line of a `.gitignore` at the top of the corpus.
    pub globs: Vec<String>,
    /// Whether what git would ignore is left out too.
    pub follows_gitignore: bool,
}

impl Exclusions {
    pub fn is_empty(&self) -> bool {
        self.globs.is_empty() && !self.follows_gitignore
    }

    /// The files of `folder` that are not left out. A folder that is left out is not even listed.
    pub fn list(&self, folder: &Path, context: &Context) -> Result<Listing> {
        if self.is_empty() {
            return Listing::read(folder, usize::MAX);
        }
        let globs = self.matcher()?;
        let root = folder.canonicalize().reading(folder)?;
        // The rules of the folders above count too, as far up as the repository goes.
        let top = root.ancestors().find(|above| above.join(".git").exists()).unwrap_or(&root);
        let mut rules = HashMap::new();
        let mut left_out = Vec::new();
        let listing = Listing::read_where(folder, usize::MAX, &mut |path, is_folder| {
            let relative = path.strip_prefix(folder).unwrap_or(path);
            let is_out = globs.matched(relative, is_folder).is_ignore()
                || self.follows_gitignore && {
                    let full = root.join(relative);
                    let within = full.strip_prefix(top).unwrap_or(relative);
                    is_ignored(within, is_folder, &mut rules, |above| {
                        rules_on_disk(&top.join(above))
                    })
                };
            left_out.extend(is_out.then(|| path.to_owned()));
            !is_out
        })?;
        self.report(folder, left_out, context);
        Ok(listing)
    }

    /// Takes what is left out off the archive's names.
    pub fn apply(&self, archive: &mut Archive, root: &Path, context: &Context) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let globs = self.matcher()?;
        let own_rules = |above: &Path| {
            let files =
                archive.ignore_files.iter().filter(|(folder, _)| Path::new(folder) == above);
            files.map(|(_, text)| &**text).collect::<Vec<_>>().join("\n")
        };
        let mut rules = HashMap::new();
        let mut is_out = |step: &Path, is_folder| {
            let below_root =
                step.strip_prefix(root).ok().filter(|rest| !rest.as_os_str().is_empty());
            below_root.is_some_and(|rest| globs.matched(rest, is_folder).is_ignore())
                || self.follows_gitignore && is_ignored(step, is_folder, &mut rules, own_rules)
        };
        let left_out = archive.names.extract_if(.., |name| {
            let steps = Path::new(name).ancestors().filter(|step| !step.as_os_str().is_empty());
            steps.enumerate().any(|(height, step)| is_out(step, height > 0))
        });
        let left_out: Vec<_> = left_out.collect();
        let path = archive.path();
        self.report(path, left_out.iter().map(|name| path.join(name)).collect(), context);
        Ok(())
    }

    fn matcher(&self) -> Result<Gitignore> {
        let invalid = |cause: ignore::Error| {
            Error::usage(message!("`exclude` has a faulty pattern: {}", cause))
        };
        let mut builder = GitignoreBuilder::new(".");
        for glob in &self.globs {
            // A shell completes a name as ./name, and a line that starts with # would be a comment.
            let line = glob
                .strip_prefix("./")
                .map_or_else(|| glob.replacen('#', r"\#", 1), |rest| format!("/{rest}"));
            builder.add_line(None, &line).map_err(invalid)?;
        }
        builder.build().map_err(invalid)
    }

    fn report(&self, corpus: &Path, mut left_out: Vec<PathBuf>, context: &Context) {
        if left_out.is_empty() && !self.globs.is_empty() {
            let fact = message!("`exclude` matches nothing in {}", corpus.display());
            warn!(context, fact; "write a name, or a path from the top of the corpus, as in a .gitignore");
        }
        left_out.sort();
        for path in left_out {
            detail!(context, "{} is left out", path.display());
        }
    }
}

/// `path` is below the top of its repository. As in git, the nearest folder with a rule for it decides.
fn is_ignored(
    path: &Path,
    is_folder: bool,
    rules: &mut HashMap<PathBuf, Gitignore>,
    rules_in: impl Fn(&Path) -> String,
) -> bool {
    for above in path.ancestors().skip(1) {
        let own = rules.entry(above.to_owned()).or_insert_with(|| {
            let mut builder = GitignoreBuilder::new(".");
            for line in rules_in(above).trim_start_matches('\u{feff}').lines() {
                // Git passes over a line that is no pattern.
                let _ = builder.add_line(None, line);
            }
            builder.build().unwrap_or_else(|_| Gitignore::empty())
        });
        match own.matched(path.strip_prefix(above).unwrap_or(path), is_folder) {
            Match::None => {}
            found => return found.is_ignore(),
        }
    }
    false
}

/// The later of two rules wins, so the repository's private ones come first.
fn rules_on_disk(folder: &Path) -> String {
    let read = |name| {
        let bytes = scp_base::files::first_bytes(&folder.join(name), 1 << 20);
        String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned()
    };
    [".git/info/exclude", ".gitignore"].map(read).join("\n")
}

/// Names the folders among `files` that people rarely mean to read. `files` are within `corpus`.
pub fn note_vendored<'a>(corpus: &Path, files: impl Iterator<Item = &'a Path>, context: &Context) {
    let mut counts = BTreeMap::<&str, usize>::new();
    for folder in files.filter_map(Path::parent) {
        if let Some(name) =
            folder.iter().find_map(|step| VENDORED.into_iter().find(|name| step == *name))
        {
            *counts.entry(name).or_default() += 1;
        }
    }
    for (name, count) in counts {
        let fact =
            format!("{}: {count} of its files are in {name}, and are read too", corpus.display());
        inform!(context, fact; message!("`exclude={}` leaves them out", name); "try `gitignore`");
    }
}
