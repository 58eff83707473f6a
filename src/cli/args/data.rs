//! Which corpus, how to read and split it, and how to print the result.

use std::path::{Path, PathBuf};

use clap::Args;
use scp_base::context::Context;
use scp_base::corpus::{Clutter, DateOrder, Markup};
use scp_base::error::{Error, Result};
use scp_base::files::{DecodeErrors, Decoding, Input, decode_document};
use scp_base::message;
use scp_engine::analysis::LanguageChoice;
use scp_read::corpus::{FieldNames, ProfileChoice, ReadOptions};
use scp_read::formats::{FileOptions, InputFormat, Ocr};
use scp_service::{Corpus, Draft};
use scp_wiki::Wiki;

use super::filter::FilterArgs;
use super::values::{choice, input_format, share};
use crate::cli::terminal::Format;

const DEFAULT_DATA: &str = "data/processed";

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct DecodingArgs {
    /// The files' encoding [default: detected]
    #[arg(long, value_name = "NAME", value_parser = Decoding::encoding_named)]
    encoding: Option<&'static encoding_rs::Encoding>,

    /// What to do with bytes that are invalid in the encoding [default: strict]
    #[arg(long, value_name = "HOW", value_parser = choice(DecodeErrors::NAMES))]
    decode_error: Option<DecodeErrors>,
}

impl DecodingArgs {
    pub fn decoding(&self) -> Decoding {
        Decoding { encoding: self.encoding, errors: self.decode_error }
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// A field with text, or a path such as post.body; repeat it for several [default: procedures and description, or else text, content or body]
    #[arg(long, value_name = "NAME")]
    text_field: Vec<String>,

    /// The field with the label [default: label]
    #[arg(long, value_name = "NAME")]
    label_field: Option<String>,

    /// The field with the id [default: id, or else the row's number]
    #[arg(long, value_name = "NAME")]
    id_field: Option<String>,

    /// The field or the key of front matter with the date [default: date, or one that looks like it]
    #[arg(long, value_name = "NAME")]
    date_field: Option<String>,

    /// Whether the day or the month is first in 03/04/2024 [default: as the other dates show]
    #[arg(long, value_name = "ORDER", value_parser = choice(DateOrder::NAMES))]
    date_order: Option<DateOrder>,

    /// The corpus's format [default: by its name and content]
    #[arg(long, value_name = "NAME", value_parser = input_format())]
    input_format: Option<&'static InputFormat>,

    /// Which table, sheet or list of records to read, if the file has several
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    /// A table's first row is data; its columns are named 1, 2 and so on
    #[arg(long)]
    no_header: bool,

    /// Whose rules apply: those for any text, or the SCP wiki's; auto tells by the first documents
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = choice(ProfileChoice::NAMES))]
    profile: ProfileChoice,

    /// Leave out quoted replies, signatures, or lines that many documents share; put commas between several
    #[arg(long, value_name = "WHAT", value_delimiter = ',', value_parser = choice(Clutter::NAMES))]
    drop: Vec<Clutter>,

    #[command(flatten)]
    pub file: FileArgs,

    #[command(flatten)]
    pub filter: FilterArgs,
}

/// How any one file is read.
#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct FileArgs {
    /// auto reads only the prose of Markdown, HTML, notebooks and Wikidot source [default: auto; raw with --preset sklearn]
    #[arg(long, value_name = "HOW", value_parser = choice(&[("auto", Markup::Auto), ("raw", Markup::Raw)]))]
    markup: Option<Markup>,

    /// Read scans and images with an installed tesseract, in the language of --language
    #[arg(long)]
    ocr: bool,

    #[arg(skip)]
    ocr_language: Option<&'static str>,

    #[command(flatten)]
    decoding: DecodingArgs,
}

impl FileArgs {
    /// Takes over what the command's other flags say about reading. Fails if `--ocr` cannot work.
    pub fn settle(&mut self, language: Option<LanguageChoice>, is_sklearn: bool) -> Result<()> {
        self.markup = self.markup.or(is_sklearn.then_some(Markup::Raw));
        if let Some(LanguageChoice::Fixed(language)) = language {
            self.ocr_language = Some(language.code());
        }
        self.options().settings.ocr.map_or(Ok(()), Ocr::check)
    }

    pub fn options(&self) -> ReadOptions {
        let settings = FileOptions {
            decoding: self.decoding.decoding(),
            markup: self.markup,
            ocr: self.ocr.then_some(Ocr { language: self.ocr_language }),
            ..FileOptions::default()
        };
        ReadOptions { settings, recognizer: &Wiki, uses_cache: true, ..ReadOptions::default() }
    }
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let fields = FieldNames {
            text: self.text_field.clone(),
            label: self.label_field.clone(),
            id: self.id_field.clone(),
            date: self.date_field.clone(),
            date_order: self.date_order,
            ..FieldNames::default()
        };
        let options = self.file.options();
        let settings = FileOptions {
            format: self.input_format,
            table: self.table.clone(),
            no_header: self.no_header,
            ..options.settings
        };
        ReadOptions {
            fields,
            settings,
            profile: self.profile,
            filter: self.filter.conditions(),
            exclusions: self.filter.exclusions(),
            drops: self.drop.clone(),
            ..options
        }
    }

    pub fn corpus(&self, path: &Path) -> Corpus {
        Corpus::from_path(path, self.options())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct DataArgs {
    /// The corpus: a dataset, a folder or archive of documents, or a table; - is standard input
    #[arg(long = "data", value_name = "PATH", default_value = DEFAULT_DATA)]
    pub path: PathBuf,

    #[command(flatten)]
    pub read: ReadArgs,
}

impl DataArgs {
    pub fn corpus(&self) -> Corpus {
        self.read.corpus(&self.path)
    }

    /// Whether the user has named no corpus, and the default one is not there.
    pub fn is_absent(&self) -> bool {
        self.path == Path::new(DEFAULT_DATA) && !self.path.exists()
    }

    /// Fails if the user seems to have given the corpus as one of a command's `words`.
    pub fn expect_no_path(&self, words: &[String]) -> Result<()> {
        match words.iter().find(|word| self.is_absent() && Path::new(word).exists()) {
            Some(path) => Err(Error::usage("this command takes its corpus from --data")
                .with_hint(message!("try `data={}`", path))),
            None => Ok(()),
        }
    }

    /// Opens a file that is given beside the corpus.
    fn open_beside(&self, file: &Path) -> Result<Input> {
        if file == Path::new("-") && self.path == file {
            return Err(Error::usage("standard input cannot be both --data and another file"));
        }
        Input::open(file)
    }

    /// Reads such a file as plain text.
    pub fn read_beside(&self, file: &Path, context: &Context) -> Result<String> {
        decode_document(self.open_beside(file)?, self.read.file.decoding.decoding(), context)
    }

    /// Takes such a file as a document in any format.
    pub fn draft(&self, file: &Path) -> Result<Draft> {
        Draft::new(
            file.to_string_lossy().into_owned(),
            self.open_beside(file)?,
            &self.read.options(),
        )
    }
}

/// For the commands whose one argument can be the corpus.
#[derive(Args)]
pub struct CorpusArgs {
    /// The corpus, as with --data
    #[arg(value_name = "DATA", conflicts_with = "path")]
    corpus: Option<PathBuf>,

    #[command(flatten)]
    pub data: DataArgs,
}

impl CorpusArgs {
    pub fn corpus(&self) -> Corpus {
        self.data.read.corpus(self.corpus.as_ref().unwrap_or(&self.data.path))
    }
}

#[derive(Args)]
pub struct FormatArgs {
    /// How to print the result
    #[arg(long, value_enum, default_value = "table")]
    pub format: Format,
}

#[derive(Args)]
pub struct SplitArgs {
    /// The share of rows to hold out, as scikit-learn's train_test_split does; 0 keeps all [default: 0.1 of labelled data]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub test_size: Option<f64>,

    /// The seed of the split
    #[arg(long, value_name = "N", default_value_t = 42)]
    pub seed: u32,
}
