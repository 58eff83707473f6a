//! Stands in where the build has no sentence encoder. No value of these types can exist.

use std::path::Path;

use super::highlights::Highlighter;
use super::snippet::Snippet;
use super::{Index, Method, Subject};
use crate::error::{Error, Result};
use crate::progress::Progress;

pub enum Embeddings {}

pub struct Similarities<'a> {
    embeddings: &'a Embeddings,
    pub scores: Vec<f64>,
}

impl Embeddings {
    pub fn of(_: &Index, _: Option<&Path>, _: bool, _: &dyn Progress) -> Result<Self> {
        Err(Error::usage("this program was built without search by meaning")
            .with_hint("build it with the Cargo feature \"semantic\", or use `method=bm25`"))
    }

    pub fn of_all(&self, _: &Index, _: &Subject, _: &str) -> Result<Similarities<'_>> {
        match *self {}
    }

    pub fn of_best(
        &self,
        _: &Index,
        _: &Subject,
        _: &str,
        _: &[f64],
        _: &[Highlighter<'_>],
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
