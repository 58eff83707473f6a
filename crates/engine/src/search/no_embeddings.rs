//! Stands in where the build has no sentence encoder. No value of these types can exist.

use scp_base::error::Result;

use super::searcher::Search;
use super::snippet::Snippet;

pub enum Embeddings {}

pub struct Similarities<'a> {
    embeddings: &'a Embeddings,
    pub scores: Vec<f64>,
}

impl Embeddings {
    pub(super) fn compare_all(&self, _: &Search<'_>) -> Result<Similarities<'_>> {
        match *self {}
    }

    pub(super) fn compare_top(&self, _: &Search<'_>, _: &[f64]) -> Result<Similarities<'_>> {
        match *self {}
    }
}

impl Similarities<'_> {
    pub fn snippet(&self, _: &Search<'_>, _: usize) -> Result<Snippet> {
        match *self.embeddings {}
    }
}
