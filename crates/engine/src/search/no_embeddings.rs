//! Stands in where the build has no sentence encoder. No value of these types can exist.

use scp_base::context::Context;
use scp_base::error::Result;

use super::highlights::Highlighter;
use super::snippet::Snippet;
use super::{Index, Method, Subject};

pub enum Embeddings {}

pub struct Similarities<'a> {
    embeddings: &'a Embeddings,
    pub scores: Vec<f64>,
}

impl Embeddings {
    pub fn of_all(&self, _: &Index, _: &Subject, _: &str, _: &Context) -> Result<Similarities<'_>> {
        match *self {}
    }

    pub fn of_best(
        &self,
        _: &Index,
        _: &Subject,
        _: &str,
        _: &[f64],
        _: &[Highlighter<'_>],
        _: &Context,
    ) -> Result<Similarities<'_>> {
        match *self {}
    }
}

impl Similarities<'_> {
    pub fn snippet(
        &self,
        _: &Index,
        _: usize,
        _: &Highlighter<'_>,
        _: Method<'_>,
    ) -> Result<Snippet> {
        match *self.embeddings {}
    }
}
