//! A folder or an archive that holds one table, in any number of files.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scp_base::corpus::{Row, no_documents, same_name};
use scp_base::error::{Error, Result};
use scp_base::files::{Decoding, Input, decode_document};
use scp_base::{inform, warn};

use super::ReadOptions;
use super::dataset_card::DatasetCard;
use super::file_ids::slashed_name;
use super::file_reader::FileReader;
use super::part_names::{self, are_numbered, is_companion, is_part, is_table};
use super::walker::nested_archive;
use crate::formats::{
    Archive, Content, Identified, InputFormat, Member, RowBatch, RowBatches, Table,
};

/// Files that may be the parts of one table.
pub struct Parts {
    path: PathBuf,
    /// Each file's path within the whole, with `/` between the steps.
    names: Vec<String>,
    container: Container,
    card: DatasetCard,
}

enum Container {
    /// The path of each name.
    Folder(Vec<PathBuf>),
    Archive(Archive),
}

type Members = Box<dyn Iterator<Item = Result<Member>> + Send>;

impl Parts {
    /// `None` unless `files` are one table by their names, or by the user's word.
    pub fn in_folder(folder: &Path, files: &[PathBuf], reader: &FileReader) -> Option<Self> {
        let settings = &reader.options.settings;
        // In a folder, a workbook is a document.
        let is_table =
            |path: &Path| InputFormat::from_file_name(path).is_some_and(InputFormat::is_table);
        let is_told = settings.format.is_some_and(InputFormat::is_table);
        if !is_told && (settings.format.is_some() || !files.iter().any(|file| is_table(file))) {
            return None;
        }
        let names =
            files.iter().map(|file| slashed_name(file.strip_prefix(folder).unwrap_or(file)));
        let parts = Self::new(folder, names.collect(), Container::Folder(files.to_vec()), reader);
        let own: Vec<_> = parts.names.iter().filter(|name| !is_companion(name)).collect();
        let has_only_tables = own.iter().all(|name| is_table(Path::new(name)));
        let are_parts = own.iter().all(|name| is_part(name)) || are_numbered(&own);
        let is_whole = has_only_tables && (files.len() == 1 || are_parts || parts.card.has_licence);
        let is_one = is_told || is_whole || settings.table.is_some() || parts.card.is_found;
        (is_one && own.iter().any(|name| is_told || is_table(Path::new(name)))).then_some(parts)
    }

    /// `None` unless the user expects a table, or it holds nothing else. One file alone may be either.
    pub fn in_archive(archive: &Archive, reader: &FileReader) -> Option<Self> {
        let ReadOptions { fields, settings, .. } = &reader.options;
        let names: Vec<_> = archive.names.iter().filter(|name| !is_companion(name)).collect();
        let is_expected = !fields.text.is_empty() || settings.no_header || settings.table.is_some();
        let holds_tables = match (settings.format.filter(|format| !format.is_archive()), &names[..])
        {
            (Some(format), _) => format.is_table() || format.is_workbook(),
            (None, []) => false,
            (None, [only]) if archive.names.len() == 1 => {
                InputFormat::from_file_name(Path::new(only))
                    .is_none_or(|format| format.name == "text")
                    || is_table(only)
            }
            (None, _) => is_expected || names.iter().all(|name| is_table(name)),
        };
        holds_tables.then(|| {
            Self::new(
                archive.path(),
                archive.names.clone(),
                Container::Archive(archive.clone()),
                reader,
            )
        })
    }

    fn new(path: &Path, names: Vec<String>, container: Container, reader: &FileReader) -> Self {
        let mut parts =
            Self { path: path.to_owned(), names, container, card: DatasetCard::default() };
        // A card further down is that of a dataset among other things.
        let top = parts.names.iter().map(|name| name.matches('/').count()).min();
        let is_card =
            |name: &&String| DatasetCard::may_be_in(name) && Some(name.matches('/').count()) == top;
        let cards: Vec<_> = parts.names.iter().filter(is_card).cloned().collect();
        if !cards.is_empty() {
            let read = |member: Result<Member>| {
                decode_document(member?.input?, Decoding::default(), &reader.context.quiet())
            };
            for text in parts.members(&cards).flat_map(read) {
                parts.card.read(&text);
            }
        }
        parts
    }

    /// What messages call the table.
    pub fn name(&self) -> PathBuf {
        match &self.names[..] {
            [only] => self.path.join(only),
            _ => self.path.clone(),
        }
    }

    fn members(&self, wanted: &[String]) -> Members {
        let wanted: HashSet<_> = wanted.iter().collect();
        match &self.container {
            Container::Archive(archive) => {
                let mut archive = archive.clone();
                archive.names.retain(|name| wanted.contains(name));
                Box::new(archive.members())
            }
            Container::Folder(files) => {
                let files = files.iter().zip(&self.names).filter(|(_, name)| wanted.contains(name));
                let files: Vec<_> = files.map(|(file, _)| file.clone()).collect();
                let open = |path: PathBuf| {
                    Ok(Member { input: Input::open(&path), path, modified: None, held_bytes: None })
                };
                Box::new(files.into_iter().map(open))
            }
        }
    }

    /// The names of the files to read. `table` is taken if it names some of them.
    fn choose(&self, table: &mut Option<String>, reader: &FileReader) -> Result<Vec<String>> {
        let path = self.path.display();
        let (companions, mut wanted): (Vec<_>, Vec<_>) =
            self.names.iter().cloned().partition(|name| is_companion(name));
        let is_named = |name: &String, table: &String| Path::new(name).ends_with(table);
        // The name may also be that of a sheet or a table within the one file.
        if let Some(table) = table.take_if(|table| wanted.len() != 1 || is_named(&wanted[0], table))
        {
            let all: Vec<_> = wanted.iter().take(30).map(|name| format!("{name:?}")).collect();
            wanted.retain(|name| is_named(name, &table));
            if wanted.is_empty() {
                let error = Error::data(format!(
                    "{path}: no file {table:?}; the files are {}",
                    all.join(", ")
                ));
                return Err(error.with_hint("name one with `table`"));
            }
            return Ok(wanted);
        }
        if companions.iter().any(|name| name.contains("_delta_log/")) {
            warn!(
                reader.context,
                "{path} is a Delta table, whose log is not read, so rows that were deleted or changed may be read too"
            );
        }
        let has_tables = wanted.iter().any(|name| is_table(name));
        let others = wanted.extract_if(.., |name| has_tables && !is_table(name));
        for name in others.chain(companions) {
            let path = self.path.join(name);
            reader.skipped.add(
                &path,
                "beside the tables",
                format!("{} is not a table", path.display()),
            );
        }
        Ok(wanted)
    }

    /// The rows of the tables, one after another. A text that is alone may turn out to be a document.
    pub fn open(self, reader: &Arc<FileReader>) -> Result<Content> {
        let mut options = reader.options.clone();
        options.settings.format.take_if(|format| format.is_archive());
        let wanted = self.choose(&mut options.settings.table, reader)?;
        let mut members = self.members(&wanted);
        let opener = PartOpener::new(self, &wanted, options, reader);
        let no_parts = no_documents(opener.root.display());
        if wanted.len() == 1 {
            let member = members.next().ok_or(no_parts)??;
            let path = member.path.clone();
            return match opener.open(member)? {
                Content::Archive(_) => Err(nested_archive(&path)),
                content => Ok(content),
            };
        }
        let mut tables = members
            .filter_map(move |member| member.map(|member| opener.open_table(member)).transpose());
        let first = tables.next().ok_or(no_parts)??;
        let later = tables.flat_map(|table| {
            table.map_or_else(
                |error| Box::new([Err(error)].into_iter()) as RowBatches,
                |table| table.batches,
            )
        });
        Ok(Content::Table(Table { batches: Box::new(first.batches.chain(later)), ..first }))
    }
}

/// Opens each part, and adds to its rows what its path and the dataset's card say.
struct PartOpener {
    root: PathBuf,
    options: ReadOptions,
    reader: Arc<FileReader>,
    card: Arc<DatasetCard>,
    /// The names of the columns that any of the paths give.
    columns: Vec<String>,
    /// Whether it tells something which file a row is from.
    adds_path: bool,
}

impl PartOpener {
    fn new(
        parts: Parts,
        wanted: &[String],
        mut options: ReadOptions,
        reader: &Arc<FileReader>,
    ) -> Self {
        let mut columns = Vec::new();
        let mut splits = BTreeSet::new();
        for (name, value) in wanted.iter().flat_map(|name| part_names::columns(name)) {
            if name == "split" {
                splits.extend(value.as_str().map(String::from));
            }
            if !columns.contains(&name) {
                columns.push(name);
            }
        }
        let path = parts.path.display();
        if splits.len() > 1
            && options.filter.iter().all(|condition| condition.field.name() != "split")
        {
            let splits = Vec::from_iter(splits).join(", ");
            inform!(reader.context, "{path}: its splits ({splits}) are read as one table"; "`where=split=train` keeps one");
        } else if wanted.len() > 1 && !wanted.iter().all(|name| is_part(name)) {
            inform!(reader.context, "{path}: its {} tables are read as one", wanted.len(); "`table` names one of them");
        }
        // A part does not have these fields itself.
        for field in [&mut options.fields.label, &mut options.fields.id] {
            field.take_if(|field| columns.iter().any(|column| same_name(column, field)));
        }
        let first_folders = wanted.first().map(|name| part_names::plain_folders(name));
        let is_alike =
            |name: &String| is_part(name) && Some(part_names::plain_folders(name)) == first_folders;
        let adds_path = wanted.len() > 1 && !wanted.iter().all(is_alike);
        Self {
            root: parts.path,
            options,
            reader: Arc::clone(reader),
            card: parts.card.into(),
            columns,
            adds_path,
        }
    }

    fn open(&self, member: Member) -> Result<Content> {
        let request = self.options.request(None, &self.reader.context);
        let content = Identified::detect(member.input?, &self.options.settings)?.open(&request)?;
        let Content::Table(mut table) = content else { return Ok(content) };
        let name = slashed_name(member.path.strip_prefix(&self.root).unwrap_or(&member.path));
        let own = part_names::columns(&name);
        let value = |column: &String| {
            own.iter().find(|(key, _)| key == column).map(|(_, value)| value.clone())
        };
        let mut added: Row = self
            .columns
            .iter()
            .map(|column| (column.clone(), value(column).unwrap_or_default()))
            .collect();
        added.extend(self.adds_path.then(|| ("path".into(), name.into())));
        added.retain(|(column, _)| !table.fields.iter().any(|field| same_name(field, column)));
        if added.is_empty() && !self.card.is_found {
            return Ok(Content::Table(table));
        }
        table.fields.extend(added.iter().map(|(column, _)| column.clone()));
        let shared = Arc::new((added, Arc::clone(&self.card)));
        let complete = move |batch: RowBatch| -> RowBatch {
            let shared = Arc::clone(&shared);
            Box::new(move |take| {
                let (added, card) = &*shared;
                batch(&mut |mut row| {
                    card.name_classes(&mut row);
                    row.extend_from_slice(added);
                    take(row)
                })
            })
        };
        let batches = Box::new(table.batches.map(move |batch| batch.map(&complete)));
        Ok(Content::Table(Table { batches, ..table }))
    }

    /// `None` for a file that is skipped.
    fn open_table(&self, member: Member) -> Option<Table> {
        let path = member.path.clone();
        let error = match self.open(member) {
            Ok(Content::Table(table)) => return Some(table),
            Ok(_) => Error::data(format!("{} is not a table", path.display())),
            Err(error) => error,
        };
        self.reader.skipped.add_failure(&path, &error);
        None
    }
}
