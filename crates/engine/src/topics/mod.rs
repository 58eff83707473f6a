//! Sorts the documents of a corpus into topics, and says what each is about.
//!
//! | Step | File |
//! |---|---|
//! | Count the stems of each document's prose | `terms` |
//! | Weigh them, and reduce each document to a few numbers | `sparse`, `lsa` |
//! | Choose the number of topics, unless it is given | `number` |
//! | Cluster those vectors | `kmeans` |
//! | Move documents to the topic whose words they have | `mixture` |
//! | Find each topic's terms, coherence and typical documents; name it | `describe`, `names` |
//! | Lay documents out in a plane | `map` |
//!
//! All random choices have fixed seeds, and no sum depends on the number of threads.

mod describe;
mod kmeans;
mod lsa;
mod map;
mod mixture;
mod names;
mod number;
mod points;
mod sparse;
mod terms;

use std::cmp::Reverse;

pub use describe::Topic;
use kmeans::Clustering;
use lsa::Lsa;
pub use map::MapPoint;
pub use points::Points;
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::{inform, message, warn};
pub use terms::TopicTerms;

/// The work grows with the square of the number of topics.
const MAX_TOPICS: usize = 500;
/// A document's vector has so many numbers for each topic.
const DIMENSIONS_PER_TOPIC: usize = 2;
const MAX_DIMENSIONS: usize = 200;
/// The length of the encoder's vector, where that of the words has the length one.
const MEANING_WEIGHT: f32 = 1.5;

pub struct TopicModel {
    /// The largest first.
    pub topics: Vec<Topic>,
    /// By document, its place in `topics`.
    pub assignments: Vec<usize>,
    vectors: Points,
}

impl TopicModel {
    /// Without a `count`, it chooses one. `meanings` are the documents' vectors from an encoder.
    pub fn fit(
        terms: &TopicTerms,
        count: Option<usize>,
        meanings: Option<&Points>,
        context: &Context,
    ) -> Result<Self> {
        let documents = terms.matrix.row_count();
        if let Some(count) = count.filter(|count| !(1..=documents.min(MAX_TOPICS)).contains(count))
        {
            return Err(Error::usage(format!(
                "{count} topics cannot be found in {documents} documents"
            ))
            .with_hint(message!(
                "set `topics` to a number from 1 to {}",
                documents.min(MAX_TOPICS)
            )));
        }
        if let unplaced @ 1.. = terms.matrix.rows().filter(|row| row.is_empty()).count() {
            inform!(
                context,
                "{unplaced} document(s) share no word with any other, so their topic says little"
            );
        }
        let lsa = Lsa::new(&terms.matrix);
        let count = match count {
            Some(count) => count,
            None => number::choose(&lsa, context)?,
        };
        let words =
            lsa.reduce(MAX_DIMENSIONS.min(DIMENSIONS_PER_TOPIC * count), context)?.normalized();
        drop(lsa);
        let vectors = match meanings {
            Some(meanings) => words.joined(meanings, MEANING_WEIGHT),
            None => words,
        };
        context.begin("clustering", None);
        let mut clusters = Clustering::fit(&vectors, count, context)?.labels;
        // Words alone would undo what the encoder knows.
        if meanings.is_none() {
            clusters = mixture::refine(&terms.matrix, clusters, count, context)?;
        }
        let assignments = numbered_by_size(&clusters, count);
        let topics = describe::topics(terms, &vectors, &assignments);
        if topics.len() < count {
            warn!(
                context,
                "the documents differ too little for {count} topics, so there are {}",
                topics.len()
            );
        }
        Ok(Self { topics, assignments, vectors })
    }

    /// At most `size` documents, placed so that similar ones are near each other.
    pub fn map(&self, size: usize) -> Vec<MapPoint> {
        map::lay_out(&self.vectors, size)
    }
}

/// Numbers the clusters from the largest on, so that empty ones come last.
fn numbered_by_size(clusters: &[usize], count: usize) -> Vec<usize> {
    let mut sizes = vec![0_usize; count];
    clusters.iter().for_each(|&cluster| sizes[cluster] += 1);
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_key(|&cluster| Reverse(sizes[cluster]));
    let mut numbers = vec![0; count];
    for (number, cluster) in order.into_iter().enumerate() {
        numbers[cluster] = number;
    }
    clusters.iter().map(|&cluster| numbers[cluster]).collect()
}

/// At most `size` of `0..count`, in order. It is random, since a corpus's order may have a period.
fn sample(count: usize, size: usize) -> Vec<usize> {
    if count <= size {
        return (0..count).collect();
    }
    let mut rows = fastrand::Rng::with_seed(1).choose_multiple(0..count, size);
    rows.sort_unstable();
    rows
}
