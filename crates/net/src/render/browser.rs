//! The browser's process and its temporary profile.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use scp_base::error::{Error, IoContext, Result};
use serde_json::json;
use tempfile::TempDir;

use super::devtools::DevTools;

const LOG_FILE: &str = "errors.log";
const LINES_QUOTED: usize = 3;
/// The browser gets 100 of these to end, and so does the removal of its profile.
const SHORT_WAIT: Duration = Duration::from_millis(50);

const SWITCHES: [&str; 19] = [
    "headless",
    // Unlike a port, a pipe is closed to other users, and the browser ends when we do.
    "remote-debugging-pipe",
    // These leave it no network: no name or address resolves, and WebRTC may not use UDP.
    "host-resolver-rules=MAP * ~NOTFOUND",
    "no-proxy-server",
    "webrtc-ip-handling-policy=disable_non_proxied_udp",
    "force-webrtc-ip-handling-policy=disable_non_proxied_udp",
    "disable-features=MediaRouter,WebRtcHideLocalIpsWithMdns,Translate,OptimizationHints",
    // These save it from trying.
    "disable-background-networking",
    "disable-component-update",
    "disable-component-extensions-with-background-pages",
    "disable-extensions",
    "disable-sync",
    "disable-breakpad",
    "no-first-run",
    "no-startup-window",
    "disable-gpu",
    "disable-dev-shm-usage",
    // Otherwise it asks the user to unlock a keyring.
    "password-store=basic",
    "use-mock-keychain",
];

pub struct Browser {
    pub devtools: DevTools,
    process: Child,
    profile: TempDir,
}

impl Browser {
    pub fn start(program: &Path, user_agent: &str) -> Result<Self> {
        let profile = tempfile::Builder::new().prefix("scp-browser-").tempdir();
        let profile = profile.writing(&std::env::temp_dir())?;
        let log = profile.path().join(LOG_FILE);
        let mut switches = Vec::from(SWITCHES.map(String::from));
        switches.push(format!("user-data-dir={}", profile.path().display()));
        switches.push(format!("user-agent={user_agent}"));
        // Chromium's sandbox does not start for root.
        if is_owned_by_root(profile.path()) {
            switches.push("no-sandbox".into());
        }
        let mut process = command(program)
            .args(switches.iter().map(|switch| format!("--{switch}")))
            // Crash reports and caches would go to the user's own folders.
            .envs(["XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|name| (name, profile.path())))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(File::create(&log).writing(&log)?)
            .spawn()
            .map_err(|cause| Error::io("start", program, cause))?;
        let (input, output) =
            process.stdin.take().zip(process.stdout.take()).expect("both are piped");
        Ok(Self { devtools: DevTools::new(input, output), process, profile })
    }

    /// Names the cause, as far as the browser's log shows it.
    pub fn failed_to_start(&self, program: &Path) -> Error {
        let log = fs::read(self.profile.path().join(LOG_FILE)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let lines: Vec<_> = log.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        // A stack trace follows a fatal error. A script's message may have several lines.
        let said = match lines.iter().find(|line| line.contains("FATAL")) {
            Some(fatal) => (*fatal).to_owned(),
            None => lines[lines.len().saturating_sub(LINES_QUOTED)..].join(" "),
        };
        let said = if said.is_empty() { said } else { format!(": it said {said:?}") };
        Error::data(format!("the browser {} did not start{said}", program.display()))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.devtools.send(None, "Browser.close", json!({}));
        retry(|| !matches!(self.process.try_wait(), Ok(None)));
        let _ = (self.process.kill(), self.process.wait());
        // Its other processes may still be writing for a moment.
        retry(|| fs::remove_dir_all(self.profile.path()).is_ok() || !self.profile.path().exists());
    }
}

fn retry(mut is_done: impl FnMut() -> bool) {
    for _ in 0..100 {
        if is_done() {
            return;
        }
        sleep(SHORT_WAIT);
    }
}

/// The browser reads the protocol from descriptor 3, and writes it to 4. The standard library can
/// only set 0 to 2, so a shell moves them.
#[cfg(unix)]
fn command(program: &Path) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null"#]).arg(program);
    command
}

/// Windows takes two handles instead. -10 and -11 stand for standard input and output.
#[cfg(not(unix))]
fn command(program: &Path) -> Command {
    let switch = format!("remote-debugging-io-pipes={},{}", -10_i32 as u32, -11_i32 as u32);
    let mut command = Command::new(program);
    command.arg(format!("--{switch}"));
    command
}

#[cfg(unix)]
fn is_owned_by_root(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|folder| std::os::unix::fs::MetadataExt::uid(&folder) == 0)
}

#[cfg(not(unix))]
fn is_owned_by_root(_: &Path) -> bool {
    false
}
