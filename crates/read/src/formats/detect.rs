//! Picks the format of a file: as the user says, or by its content and its name.

use std::path::Path;

use scp_base::error::{Error, ErrorKind, Result};
use scp_base::files::{
    ChunkReader, Input, Stored, TextReader, decode_document, is_binary, repair_mojibake,
};

use super::extract::extract;
use super::package::Package;
use super::{
    Archive, FORMATS, FileOptions, FileText, InputFormat, Markup, Reader, Request, Signature,
    Table, csv, ending, fasttext, html, image, json, markup, no_documents, text, unsupported,
    workbook,
};

pub enum Content {
    Document(FileText),
    Table(Table),
    Archive(Archive),
}

/// An input with its format.
pub struct Identified {
    input: Input,
    /// `None` for text whose name says nothing.
    pub format: Option<&'static InputFormat>,
}

impl Identified {
    pub fn detect(input: Input, settings: &FileOptions) -> Result<Self> {
        let path = input.path().to_owned();
        let is_at = |error: Error| error.at(path.display());
        let (input, by_content) = if input.head().starts_with(b"PK") && is_binary(input.head()) {
            let stored = input.into_stored()?;
            let package = Package::open(&stored).map_err(is_at)?;
            let fits = |format: &&InputFormat| matches!(format.signature, Signature::Package(has) if has(&package));
            (stored.input(&path)?, FORMATS.into_iter().find(fits))
        } else {
            let fits = |format: &&InputFormat| matches!(format.signature, Signature::Start(has) if has(input.head()));
            let format = FORMATS.into_iter().find(fits);
            (input, format)
        };
        // What the user says of an archive's format is meant for its members.
        let format =
            by_content.filter(|format| format.is_archive()).or(settings.format).or(by_content);
        if format.is_some() {
            return Ok(Self { input, format });
        }
        if unsupported::is_known(input.head()) {
            return Err(unsupported::refusal(input));
        }
        match InputFormat::from_file_name(&path) {
            // Servers send a page in place of a file that is gone, and programs export one as a document.
            Some(named) if named.is_binary() && html::is_whole_page(input.head()) => {
                Ok(Self { input, format: Some(&html::HTML) })
            }
            format => Ok(Self { input, format }),
        }
    }

    /// This input, and the means to read it once more.
    pub fn with_copy(self) -> Result<(Self, Stored)> {
        let path = self.input.path().to_owned();
        let stored = self.input.into_origin()?;
        Ok((Self { input: stored.input(&path)?, format: self.format }, stored))
    }

    /// Reads it as a whole corpus.
    pub fn open(self, request: &Request<'_>) -> Result<Content> {
        let path = self.input.path().to_owned();
        match self.format.map(|format| &format.reader) {
            Some(Reader::BinaryTable(read)) => read(self.input, request).map(Content::Table),
            Some(Reader::Workbook(read)) => {
                let table = workbook::open(*read, self.input.into_bytes()?, &path, request);
                table.map(Content::Table)
            }
            Some(Reader::Archive(walk)) => Archive::open(*walk, self.input).map(Content::Archive),
            Some(Reader::Document(_)) => self.read_document(request).map(Content::Document),
            Some(Reader::Text(_) | Reader::Table(_)) | None => {
                let reader =
                    TextReader::decode(self.input, request.settings.decoding, request.context)?;
                open_text(reader, self.format, request)
            }
        }
    }

    /// Reads it as one document. A table in text is left as it is.
    pub fn read_document(self, request: &Request<'_>) -> Result<FileText> {
        let path = self.input.path().to_owned();
        let input = self.input;
        // A folder may hold thousands of photos, so they are not even read.
        if self.format == Some(&image::IMAGE) && request.settings.ocr.is_none() {
            return Err(image::needs_ocr(path.display()));
        }
        let file_text = match self.format.map(|format| (format, &format.reader)) {
            Some((format, &Reader::Document(read))) => {
                extract(format, &path, input.into_bytes()?, request, read)
            }
            Some((format, &Reader::Workbook(read))) => {
                let read = move |bytes, _| read(bytes).map(workbook::as_document);
                extract(format, &path, input.into_bytes()?, request, read)
            }
            Some((format, Reader::BinaryTable(_) | Reader::Archive(_))) => {
                let message = format!("a {} file is not one document", format.name);
                Err(Error::new(ErrorKind::NotText, message)
                    .with_hint("read it as a corpus, with `data`"))
            }
            Some((_, Reader::Text(_) | Reader::Table(_))) | None => {
                let text = decode_document(input, request.settings.decoding, request.context)?;
                read_text(text, self.format, &path, request)
            }
        };
        file_text.map_err(|error| error.at(path.display()))
    }
}

/// Reads text as a whole corpus. `format` is what the user or the name says.
pub fn open_text(
    reader: TextReader,
    format: Option<&'static InputFormat>,
    request: &Request<'_>,
) -> Result<Content> {
    let mut chunks = ChunkReader::new(reader);
    let path = chunks.path().to_owned();
    chunks.first_character()?.ok_or_else(|| no_documents(path.display()))?;
    let is_guessed = request.settings.format.is_none();
    let expects_table = request.hooks.expects_table() || request.settings.no_header;
    let format = format.filter(|format| format.is_table() || !(is_guessed && expects_table));
    if let Some(Reader::Table(read)) = format.map(|format| &format.reader) {
        return read(chunks, request).map(Content::Table);
    }
    // Databases and spreadsheets export tables as `.txt`.
    if is_guessed && (format.is_none() || ending(&path) == "txt") {
        let (start, _) = chunks.peek(|text| text.len() > 1024)?;
        if fasttext::starts(start) {
            return fasttext::read(chunks, request).map(Content::Table);
        }
        let is_prose = html::is_whole_page(start.as_bytes())
            || request.hooks.source_text(start, &ending(&path)).is_some()
                && !json::starts_with_record(start);
        if json::starts_with_record(start)
            || format.is_none() && !is_prose && json::may_start(start)
        {
            return json::open(chunks, request, false).map(Content::Table);
        }
        if format.is_none() && (expects_table || !is_prose) {
            return open_unnamed(chunks, request).map(Content::Table);
        }
        if let Some(header) = csv::find_plain_header(&mut chunks, request)? {
            return csv::open(chunks, header).map(Content::Table);
        }
    }
    let text = chunks.peek(|_| false)?.0.replace("\r\n", "\n").replace('\r', "\n");
    let file_text = read_text(text, format, &path, request);
    file_text.map(Content::Document).map_err(|error| error.at(path.display()))
}

/// Standard input, or a file whose name says nothing.
fn open_unnamed(chunks: ChunkReader, request: &Request<'_>) -> Result<Table> {
    csv::read_csv(chunks, request).map_err(|error| {
        let has_other_cause = error.hint().is_some() && !error.notice().suggests("text_field");
        if request.hooks.expects_table() || has_other_cause {
            return error;
        }
        error
            .with_hint("name the text's field with `text_field`")
            .or_hint("add `no_header` if the first row is data")
            .or_hint("read it as one document with `input_format=text`")
    })
}

fn read_text(
    text: String,
    format: Option<&'static InputFormat>,
    path: &Path,
    request: &Request<'_>,
) -> Result<FileText> {
    let may_repair = request.settings.markup() == Markup::Auto;
    let Some(repaired) = may_repair.then(|| repair_mojibake(&text)).flatten() else {
        return parse_text(text, format, path, request);
    };
    let mut file_text = parse_text(repaired, format, path, request)?;
    file_text.notes.push("the text is UTF-8 encoded twice, and is read as it was meant".into());
    Ok(file_text)
}

fn parse_text(
    text: String,
    format: Option<&'static InputFormat>,
    path: &Path,
    request: &Request<'_>,
) -> Result<FileText> {
    let is_plain = format.is_none_or(|format| *format == text::TEXT);
    if is_plain && request.settings.format.is_none() && request.settings.markup() == Markup::Auto {
        if html::is_whole_page(text.as_bytes()) {
            return html::read(text, request);
        }
        if let Some(file_text) = request.hooks.source_text(&text, &ending(path)) {
            return Ok(file_text);
        }
        // A file that is named as plain text may well quote markup, and a program's source is full of it.
        if ending(path).is_empty()
            && let Some(file_text) = markup::prose(&text)
        {
            return Ok(file_text);
        }
    }
    match format.map(|format| &format.reader) {
        Some(Reader::Text(read)) => read(text, request),
        _ => Ok(text::read(text)),
    }
}
