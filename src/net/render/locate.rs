//! Finds an installed Chromium.

use std::env;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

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

pub fn find_browser() -> Result<PathBuf> {
    if let Some(named) = env::var_os(VARIABLE).filter(|named| !named.is_empty()) {
        let named = PathBuf::from(named);
        let found =
            if named.is_file() { std::path::absolute(&named).ok() } else { on_path(&named) };
        return found.ok_or_else(|| {
            Error::data(format!("{VARIABLE} names {}, which was not found", named.display()))
                .with_hint("set it to the program file of Chromium or Chrome")
        });
    }
    let found = NAMES.iter().find_map(|name| on_path(Path::new(name)));
    found.or_else(|| usual_places().into_iter().find(|place| place.is_file())).ok_or_else(|| {
        Error::data("`render` needs Chromium or Chrome, and neither was found")
            .with_hint(format!("install one, or set {VARIABLE} to its program file"))
    })
}

fn on_path(name: &Path) -> Option<PathBuf> {
    let mut name = name.as_os_str().to_owned();
    name.push(env::consts::EXE_SUFFIX);
    let path = env::var_os("PATH")?;
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(&name)).find(|file| file.is_file())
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
