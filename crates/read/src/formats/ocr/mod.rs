//! Reads images with an installed `tesseract`. They go through a pipe, never through a file.

pub mod bitmap;
pub mod orientation;

use std::io::{self, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use scp_base::error::{Error, Result};
use scp_base::hyphens::Vocabulary;
use scp_base::message;

const PROGRAM: &str = "tesseract";
/// For one image. A dense page takes some seconds.
const TIME_LIMIT: Duration = Duration::from_secs(120);
const INSTALL_HINT: &str = "install it with 'sudo apt install tesseract-ocr' on Debian or Ubuntu, \
    'brew install tesseract' on macOS, or 'winget install UB-Mannheim.TesseractOCR' on Windows, \
    and put it on the PATH";

/// How the images that tesseract reads begin. It takes any other input as a list of paths and
/// addresses to open, so nothing else may reach it.
#[rustfmt::skip]
const SIGNATURES: &[&[u8]] = &[
    b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+", b"GIF87a", b"GIF89a", b"BM",
    b"P1", b"P2", b"P3", b"P4", b"P5", b"P6", b"\0\0\0\x0cjP  \r\n\x87\n", b"\xff\x4f\xff\x51",
];
/// tesseract does not look at the signature of anything shorter.
const MIN_IMAGE_BYTES: usize = 12;
const BLANK_IMAGE: &[u8] = b"P5\n4 4\n255\n~~~~~~~~~~~~~~~~";

/// ISO 639-1 codes, with tesseract's names for the languages.
#[rustfmt::skip]
const LANGUAGE_PACKS: &[(&str, &str)] = &[
    ("af", "afr"), ("am", "amh"), ("ar", "ara"), ("az", "aze"), ("be", "bel"), ("bg", "bul"),
    ("bn", "ben"), ("ca", "cat"), ("cs", "ces"), ("da", "dan"), ("de", "deu"), ("el", "ell"),
    ("en", "eng"), ("eo", "epo"), ("es", "spa"), ("et", "est"), ("eu", "eus"), ("fa", "fas"),
    ("fi", "fin"), ("fr", "fra"), ("ga", "gle"), ("gu", "guj"), ("he", "heb"), ("hi", "hin"),
    ("hr", "hrv"), ("hu", "hun"), ("hy", "hye"), ("id", "ind"), ("it", "ita"), ("ja", "jpn"),
    ("ka", "kat"), ("kk", "kaz"), ("km", "khm"), ("kn", "kan"), ("ko", "kor"), ("lo", "lao"),
    ("lt", "lit"), ("lv", "lav"), ("mk", "mkd"), ("ml", "mal"), ("mr", "mar"), ("ms", "msa"),
    ("my", "mya"), ("ne", "nep"), ("nl", "nld"), ("no", "nor"), ("or", "ori"), ("pa", "pan"),
    ("pl", "pol"), ("pt", "por"), ("ro", "ron"), ("ru", "rus"), ("si", "sin"), ("sk", "slk"),
    ("sl", "slv"), ("sr", "srp"), ("sv", "swe"), ("sw", "swa"), ("ta", "tam"), ("te", "tel"),
    ("th", "tha"), ("tl", "fil"), ("tr", "tur"), ("uk", "ukr"), ("ur", "urd"), ("uz", "uzb"),
    ("vi", "vie"), ("yi", "yid"), ("zh", "chi_sim"),
];

/// The settings of optical character recognition.
#[derive(Debug, Clone, Copy, Default)]
pub struct Ocr {
    /// ISO 639-1. Without one, tesseract assumes English.
    pub language: Option<&'static str>,
}

impl Ocr {
    /// Fails if tesseract or its pack for the language is not installed.
    pub fn check(self) -> Result<()> {
        self.read_image(BLANK_IMAGE).map(drop)
    }

    /// The text of an image file, a paragraph to a line. It is empty if none was found.
    pub fn read_image(self, image: &[u8]) -> Result<String> {
        if !is_image(image) {
            return Err(Error::data("the image is damaged, or in a format that tesseract lacks"));
        }
        let pack = self.pack()?;
        match run(PROGRAM, &["stdin", "stdout", "-l", pack], image.to_vec(), TIME_LIMIT)? {
            Ok(lines) => Ok(paragraphs(&lines)),
            // tesseract has one exit status for all failures, so only its log tells them apart.
            Err(Failure { log, .. }) if log.contains(".traineddata") => Err(missing_pack(pack)),
            Err(Failure { status, log }) => {
                let reason =
                    log.lines().find(|line| !line.trim().is_empty()).unwrap_or("no message");
                Err(Error::data(format!("{PROGRAM} failed ({status}): {reason}")))
            }
        }
    }

    fn pack(self) -> Result<&'static str> {
        let code = self.language.unwrap_or("en");
        match LANGUAGE_PACKS.iter().find(|(known, _)| *known == code) {
            Some((_, pack)) => Ok(pack),
            None => Err(Error::usage(format!("tesseract has no pack for the language '{code}'"))),
        }
    }
}

fn missing_pack(pack: &str) -> Error {
    let package = pack.replace('_', "-");
    let hint = format!(
        "install it with 'sudo apt install tesseract-ocr-{package}' or \
         'brew install tesseract-lang', or put {pack}.traineddata in the tessdata folder"
    );
    Error::usage(format!("tesseract's language pack '{pack}' is not installed")).with_hint(hint)
}

fn is_image(bytes: &[u8]) -> bool {
    let is_webp = bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WEBP");
    bytes.len() >= MIN_IMAGE_BYTES
        && (is_webp || SIGNATURES.iter().any(|signature| bytes.starts_with(signature)))
}

/// tesseract keeps the lines of the page, with an empty one after each paragraph.
fn paragraphs(output: &str) -> String {
    let vocabulary = Vocabulary::new(output.lines());
    let mut text = String::new();
    let mut continues = false;
    for line in output.lines().map(str::trim) {
        if continues && !line.is_empty() {
            vocabulary.append_line(&mut text, line);
        } else if !line.is_empty() {
            if !text.is_empty() {
                text.push('\n');
            }
            text += line;
        }
        continues = !line.is_empty();
    }
    text
}

/// How a program ended that did not succeed.
#[derive(Debug)]
struct Failure {
    status: ExitStatus,
    log: String,
}

/// The program's standard output, or its failure. An error means that it did not run to its end.
fn run(
    program: &str,
    arguments: &[&str],
    input: Vec<u8>,
    limit: Duration,
) -> Result<Result<String, Failure>> {
    let mut command = Command::new(program);
    // Files are read in parallel already, and tesseract's own threads only slow that down.
    command.args(arguments).env("OMP_THREAD_LIMIT", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(|cause| cannot_run(program, cause))?;

    // Each pipe has a thread, since the program may block on any of them.
    let stdin = child.stdin.take();
    // If the write fails, the exit status says why.
    thread::spawn(move || stdin.map(|mut pipe| pipe.write_all(&input)));
    let output = read_in_background(child.stdout.take());
    let log = read_in_background(child.stderr.take());
    let Ok(output) = output.recv_timeout(limit) else {
        // It may have ended by itself just now.
        child.kill().and_then(|()| child.wait()).ok();
        return Err(Error::data(format!("{program} did not finish in {} s", limit.as_secs())));
    };
    let status = child.wait().map_err(|cause| cannot_run(program, cause))?;
    if !status.success() {
        return Ok(Err(Failure { status, log: log.recv_timeout(limit).unwrap_or_default() }));
    }
    Ok(Ok(output))
}

fn read_in_background(pipe: Option<impl Read + Send + 'static>) -> mpsc::Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        pipe?.read_to_end(&mut bytes).ok();
        sender.send(String::from_utf8_lossy(&bytes).into_owned()).ok()
    });
    receiver
}

fn cannot_run(program: &str, cause: io::Error) -> Error {
    if cause.kind() == io::ErrorKind::NotFound {
        Error::usage(message!("`ocr` needs {}, which is not installed", program))
            .with_hint(INSTALL_HINT)
    } else {
        Error::usage(format!("cannot run {program}: {cause}")).with_source(cause)
    }
}

/// A test that needs tesseract may pass without it, but not under `CI`.
#[cfg(test)]
pub fn is_installed() -> bool {
    let Err(error) = Ocr::default().check() else { return true };
    assert!(std::env::var_os("CI").is_none(), "{error}");
    writeln!(io::stderr(), "skipped: {error}").unwrap();
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_program_comes_with_the_way_to_get_it() {
        let error = run("no-such-program", &[], Vec::new(), TIME_LIMIT).unwrap_err();
        assert!(error.hint().unwrap().contains("apt install tesseract-ocr"));
    }

    #[cfg(unix)]
    #[test]
    fn a_failure_and_a_hang_are_reported() {
        let ran = run("sh", &["-c", "echo why >&2; exit 3"], Vec::new(), TIME_LIMIT).unwrap();
        let Failure { status, log } = ran.unwrap_err();
        assert_eq!((status.code(), &*log), (Some(3), "why\n"));
        let error = run("sleep", &["60"], Vec::new(), Duration::from_millis(20)).unwrap_err();
        assert!(error.to_string().contains("did not finish"));
    }

    #[test]
    fn text_is_not_passed_as_an_image() {
        let error = Ocr::default().read_image(b"some/other/picture.png\n").unwrap_err();
        assert!(error.to_string().contains("damaged"));
    }

    #[test]
    fn lines_become_paragraphs() {
        assert_eq!(
            paragraphs("An exam-\nple of\ntext.\n\nMore.\n\x0c"),
            "An example of text.\nMore."
        );
    }

    #[test]
    fn a_missing_language_pack_is_named() {
        if !is_installed() {
            return;
        }
        // A machine that has every pack has no error to give.
        let check = |&(code, pack)| Some((pack, Ocr { language: Some(code) }.check().err()?));
        if let Some((pack, error)) = LANGUAGE_PACKS.iter().find_map(check) {
            let expected = format!("tesseract's language pack '{pack}' is not installed");
            assert_eq!(error.to_string(), expected);
        }
    }
}
