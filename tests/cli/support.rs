//! A scratch folder to run `scp` in, and ways to look at what it did.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// A command that hangs fails its own test and does not block the others.
const TIMEOUT: Duration = Duration::from_secs(300);

pub struct Scratch(tempfile::TempDir);

/// The exit code and output of a finished command.
pub struct Done {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the sample crawled and processed into the default folders.
    pub fn with_sample() -> Self {
        let scratch = Self::new();
        scratch.run_args(&["crawl", "--from", &format!("{ROOT}/data/sample")]).succeeds();
        scratch.run("process").succeeds();
        scratch
    }

    /// With a copy of one folder of `tests/cases`.
    pub fn with_case(name: &str) -> Self {
        let scratch = Self::new();
        let case = Path::new(ROOT).join("tests/cases").join(name);
        for file in walkdir::WalkDir::new(&case).into_iter().map(Result::unwrap) {
            if file.file_type().is_file() {
                let name = file.path().strip_prefix(&case).unwrap().to_str().unwrap();
                scratch.write(name, fs::read(file.path()).unwrap());
            }
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Every file in and below a folder, hidden ones too.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let root = self.path(folder);
        let name =
            |path: &Path| path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        let files = walkdir::WalkDir::new(&root)
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        files.map(|file| (name(file.path()), fs::read(file.path()).unwrap())).collect()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.files(folder).into_keys().filter(|name| !name.starts_with('.')).collect()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        self.program(Path::new(env!("CARGO_BIN_EXE_scp")), args)
    }

    /// `program` without the user's settings, and with all three standard streams piped.
    pub fn program(&self, program: &Path, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(self.0.path()).env("SCP_CACHE_DIR", self.path(".cache"));
        // No test may reach the real hub.
        command.env("HF_ENDPOINT", "http://127.0.0.1:1").env("HF_HOME", self.path(".hf"));
        for name in [
            "HF_HUB_CACHE",
            "HUGGINGFACE_HUB_CACHE",
            "HF_HUB_OFFLINE",
            "TRANSFORMERS_OFFLINE",
            "HF_TOKEN",
            "SCP_CACHE_LIMIT",
            "SCP_ENCODER_PRECISION",
        ] {
            command.env_remove(name);
        }
        for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy", "clicolor_force"] {
            command.env_remove(name).env_remove(name.to_uppercase());
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `line` is split at white space.
    pub fn run(&self, line: &str) -> Done {
        self.pipe(line, "")
    }

    pub fn run_args(&self, args: &[&str]) -> Done {
        Done::capture(&mut self.command(args), "")
    }

    pub fn pipe(&self, line: &str, input: &str) -> Done {
        Done::capture(&mut self.command(&words(line)), input)
    }
}

pub fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

impl Done {
    /// Runs `command` to its end. It cannot be run again, because `assert_cmd` takes it over.
    #[track_caller]
    pub fn capture(command: &mut Command, input: &str) -> Self {
        let mut command =
            assert_cmd::Command::from_std(std::mem::replace(command, Command::new("")));
        let start = Instant::now();
        let output = command.write_stdin(input).timeout(TIMEOUT).output().unwrap();
        // Otherwise a timeout would pass for the signal that some tests expect.
        assert!(start.elapsed() < TIMEOUT, "timed out: {command:?}");
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn fails(self, code: i32, text: &str) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        self.says(text)
    }

    /// Standard error contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in: {}", self.stderr);
        self
    }

    /// Standard error does not contain `text`.
    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "{text:?} in: {}", self.stderr);
        self
    }

    /// Standard output as JSON Lines.
    #[track_caller]
    pub fn rows(self) -> Vec<Value> {
        self.succeeds().stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// One field of each object in a JSON array.
pub fn pluck<'a>(objects: &'a Value, field: &str) -> Vec<&'a str> {
    objects.as_array().unwrap().iter().map(|object| object[field].as_str().unwrap()).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A ZIP file of these names and contents.
pub fn zip<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

impl Scratch {
    /// What `show` reads with these flags.
    pub fn show(&self, flags: &str) -> Done {
        self.run(&format!("show --all --format jsonl --data {flags}"))
    }
}

impl Done {
    /// One field of each row.
    #[track_caller]
    pub fn column(self, field: &str) -> Value {
        self.rows().iter().map(|row| row[field].clone()).collect()
    }

    /// The id of each hit of the one query, sorted.
    #[track_caller]
    pub fn hit_ids(self) -> Vec<String> {
        let mut ids: Vec<_> =
            pluck(&self.rows()[0]["hits"], "id").into_iter().map(String::from).collect();
        ids.sort();
        ids
    }

    /// Each row as its `fields`, between bars.
    #[track_caller]
    pub fn fields(self, fields: &str) -> Vec<String> {
        let cell = |value: &Value| match value {
            Value::String(text) => text.trim().to_owned(),
            Value::Null => String::new(),
            other => other.to_string(),
        };
        let line = |row: &Value| {
            words(fields).iter().map(|name| cell(&row[name])).collect::<Vec<_>>().join("|")
        };
        self.rows().iter().map(line).collect()
    }
}
