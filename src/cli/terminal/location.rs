//! Says where a document, and a place in it, can be found.

use std::path::Path;

use scp_base::corpus::{Metadata, Place};
use scp_read::formats::InputFormat;

/// The document's file as a path that can be opened from here. For a file in an archive, that is
/// the archive, with the file's name in brackets. `None` if the document is no file of `data`.
pub fn file_path(data: &Path, metadata: &Metadata) -> Option<String> {
    let relative = metadata.meta.get("path")?;
    let relative = Path::new(relative.as_str()?);
    if data.is_file() && data.file_name() == Some(relative.as_os_str()) {
        return Some(data.display().to_string());
    }
    let whole = data.join(relative);
    let file =
        whole.ancestors().find(|path| path.is_file()).filter(|file| file.starts_with(data))?;
    if file == whole {
        return Some(whole.strip_prefix(".").unwrap_or(&whole).display().to_string());
    }
    // A table may have a column of this name.
    let member = whole.strip_prefix(file).ok()?;
    let is_archive = InputFormat::from_file_name(file).is_some_and(InputFormat::is_archive);
    is_archive.then(|| format!("{} ({})", file.display(), member.display()))
}

/// The file with the line, as editors take it, and then the page, the heading and the day.
pub fn location(data: &Path, metadata: &Metadata, place: &Place) -> Vec<String> {
    let file = match (file_path(data, metadata), place.line) {
        (Some(path), Some(line)) if !path.ends_with(')') => vec![format!("{path}:{line}")],
        (path, line) => path.into_iter().chain(line.map(|line| format!("line {line}"))).collect(),
    };
    let page = place
        .page
        .map(|number| format!("{} {number}", if place.is_slide { "slide" } else { "page" }));
    // The hit's first line has the title already.
    let heading = place.heading.clone().filter(|heading| Some(heading) != metadata.title.as_ref());
    let day =
        metadata.date.as_ref().and_then(|date| date.as_str().split('T').next().map(String::from));
    file.into_iter().chain(page).chain(heading).chain(day).collect()
}
