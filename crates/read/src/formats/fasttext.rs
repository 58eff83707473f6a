//! fastText's training files: a document a line, with its labels as words such as `__label__spam`.

use scp_base::error::Result;
use scp_base::files::{Chunk, ChunkReader};
use serde_json::Value;

use super::{Columns, InputFormat, Reader, Request, RowBatch, Signature, Table};

pub static FASTTEXT: InputFormat = InputFormat {
    name: "fasttext",
    endings: &[],
    signature: Signature::None,
    reader: Reader::Table(read),
};

const PREFIX: &str = "__label__";

/// Whether each of the first lines starts or ends with a label.
pub fn starts(text: &str) -> bool {
    let has_label = |line: &str| {
        line.starts_with(PREFIX)
            || line.split_whitespace().next_back().is_some_and(|word| word.starts_with(PREFIX))
    };
    text.trim_start().starts_with(PREFIX)
        || text.lines().take(3).filter(|line| has_label(line)).count() == 3
}

pub fn read(mut chunks: ChunkReader, request: &Request<'_>) -> Result<Table> {
    let fields = vec!["label".to_owned(), "text".to_owned()];
    request
        .hooks
        .check_fields(&fields, Columns::Named)
        .map_err(|error| error.at(chunks.path().display()))?;
    let batches = std::iter::from_fn(move || Some(chunks.next_lines().transpose()?.map(batch)));
    Ok(Table::new(fields, Columns::Named, batches))
}

fn batch(chunk: Chunk) -> RowBatch {
    Box::new(move |take| {
        let lines =
            chunk.text.split(['\n', '\r']).map(|line| line.trim_matches(['\x1a', ' ', '\t']));
        for line in lines.filter(|line| !line.is_empty()) {
            let mut labels = Vec::new();
            let mut words = Vec::new();
            for word in line.split_whitespace() {
                match word.strip_prefix(PREFIX) {
                    Some(label) => labels.push(Value::from(label.trim_end_matches(','))),
                    None => words.push(word),
                }
            }
            let label = if labels.len() == 1 { labels[0].clone() } else { labels.clone().into() };
            take(vec![
                ("label".into(), label),
                ("tags".into(), labels.into()),
                ("text".into(), words.join(" ").into()),
            ])?;
        }
        Ok(())
    })
}
