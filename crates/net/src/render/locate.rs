//! Finds the installed browsers of the Chromium family.

use std::collections::HashSet;
use std::env;
use std::path::{Path, PathBuf};

use scp_base::error::{Error, Result};

pub const VARIABLE: &str = "SCP_BROWSER";
const NAMES: [&str; 8] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "chrome-headless-shell",
    "microsoft-edge",
    "msedge",
];
const MACOS_APPLICATIONS: [&str; 3] = ["Chromium", "Google Chrome", "Microsoft Edge"];
const WINDOWS_PROGRAMS: [&str; 3] = [
    r"Chromium\Application\chrome.exe",
    r"Google\Chrome\Application\chrome.exe",
    r"Microsoft\Edge\Application\msedge.exe",
];

/// The browsers to try, in order: the one that the user names, or else all that are installed.
pub fn find_browsers() -> Result<Vec<PathBuf>> {
    if let Some(named) = env::var_os(VARIABLE).filter(|named| !named.is_empty()) {
        let named = PathBuf::from(named);
        let found = if named.is_file() {
            std::path::absolute(&named).ok()
        } else {
            on_path(&named).into_iter().find(|file| file.is_file())
        };
        return found.map(|program| vec![program]).ok_or_else(|| {
            Error::data(format!("{VARIABLE} names {}, which was not found", named.display()))
                .with_hint("set it to the program file of Chromium or Chrome")
        });
    }
    let places = NAMES.iter().flat_map(|name| on_path(Path::new(name))).chain(usual_places());
    let mut found: Vec<_> = places.filter(|place| place.is_file()).collect();
    // One program often has several names, and is in both /bin and /usr/bin.
    let mut seen = HashSet::new();
    found.retain(|program| seen.insert(program.canonicalize().unwrap_or_else(|_| program.clone())));
    if found.is_empty() {
        return Err(Error::data("`render` needs Chromium or Chrome, and neither was found")
            .with_hint(format!("install one, or set {VARIABLE} to its program file")));
    }
    Ok(found)
}

/// Where a program of this name would be in each folder of `PATH`.
fn on_path(name: &Path) -> Vec<PathBuf> {
    let mut name = name.as_os_str().to_owned();
    name.push(env::consts::EXE_SUFFIX);
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(&name)).collect()
}

fn usual_places() -> Vec<PathBuf> {
    let mut places = Vec::new();
    if cfg!(target_os = "macos") {
        for root in [Some(PathBuf::from("/")), env::home_dir()].into_iter().flatten() {
            for name in MACOS_APPLICATIONS {
                places.push(root.join(format!("Applications/{name}.app/Contents/MacOS/{name}")));
            }
        }
    } else if cfg!(windows) {
        for root in
            ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"].iter().filter_map(env::var_os)
        {
            places.extend(WINDOWS_PROGRAMS.map(|program| Path::new(&root).join(program)));
        }
    }
    places
}
