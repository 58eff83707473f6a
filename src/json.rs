//! The JSON that both the command line and the server give. It may gain fields, and loses none.

use serde_json::{Map, Value, json};

use crate::classify::Prediction;
use crate::corpus::{Document, Layout, rating_number};

pub fn document(Document { record, texts }: &Document, layout: &Layout) -> Value {
    json!({
        "id": record.id,
        "title": record.title,
        "label": record.label,
        "url": record.address(layout.profile),
        "authors": record.authors,
        "rating": rating_number(record.rating),
        "tags": record.tags,
        "links": record.links,
        "linked_from": record.linked_from,
        "text": texts.join("\n"),
    })
}

/// `predictions` are those of a model of labels, the best first.
pub fn label(id: &str, predictions: &[Prediction]) -> Value {
    let probabilities: Map<_, _> =
        predictions.iter().map(|it| (it.name.clone(), json!(it.score))).collect();
    json!({
        "id": id,
        "label": predictions[0].name,
        "probabilities": probabilities,
        "evidence": predictions[0].evidence,
    })
}

pub fn tags(id: &str, predictions: &[Prediction]) -> Value {
    let tag = |it: &Prediction| json!({"tag": it.name, "score": it.score, "evidence": it.evidence});
    json!({"id": id, "tags": predictions.iter().map(tag).collect::<Vec<_>>()})
}
