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
        "has_evidence": has_evidence(predictions),
    })
}

pub fn tags(id: &str, predictions: &[Prediction]) -> Value {
    let tag = |Prediction { name, score, evidence, is_present, .. }: &Prediction| json!({"tag": name, "score": score, "evidence": evidence, "is_present": is_present});
    let tags: Vec<_> = predictions.iter().map(tag).collect();
    json!({"id": id, "tags": tags, "has_evidence": has_evidence(predictions)})
}

/// `predictions` are those of one document.
pub fn has_evidence(predictions: &[Prediction]) -> bool {
    predictions.iter().any(|prediction| prediction.has_evidence)
}
