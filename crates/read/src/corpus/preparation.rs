//! What is done to each document once the corpus's profile is known: adding fields, and filtering.

use std::collections::HashMap;
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{
    Batch, Batches, Document, Layout, Meta, Metadata, Profile, Sieve, Sifted, filter_map_batches,
};
use scp_base::error::{Error, Result};
use scp_base::{inform, warn};

use super::{Keep, ReadOptions};

pub struct Preparation {
    profile: &'static Profile,
    /// What another file knows about these documents, by their ids.
    supplement: HashMap<String, Metadata>,
    sieve: Option<Sieve>,
    keep: Keep,
}

impl Preparation {
    pub fn new(
        options: &ReadOptions,
        layout: &Layout,
        supplement: HashMap<String, Metadata>,
    ) -> Arc<Self> {
        let sieve =
            (!options.filter.is_empty()).then(|| Sieve::new(&options.filter, &layout.aliases()));
        Arc::new(Self { profile: layout.profile, supplement, sieve, keep: options.keep })
    }

    pub fn apply(self: &Arc<Self>, batches: Batches) -> Batches {
        let shared = Arc::clone(self);
        filter_map_batches(batches, Arc::new(move |document| shared.prepare(document)))
    }

    /// `None` if the filter leaves the document out.
    pub fn prepare(&self, mut document: Document) -> Option<Document> {
        let record = &mut document.record;
        if let Some(Metadata { date, meta, .. }) = self.supplement.get(&record.id) {
            record.metadata.date = record.metadata.date.take().or_else(|| date.clone());
            meta.0.iter().for_each(|(name, value)| record.metadata.meta.add(name, value.clone()));
        }
        (self.profile.rules.add_fields)(record);
        if self.sieve.as_ref().is_some_and(|sieve| !sieve.keeps(&record.id, &record.metadata)) {
            return None;
        }
        if self.keep == Keep::Texts {
            record.metadata.meta = Meta::default();
        }
        Some(document)
    }

    /// Says how many documents the filter kept. Fails if it kept none, or names an unknown field.
    pub fn finish(&self, corpus: &str, context: &Context) -> Result<()> {
        let Some(sieve) = &self.sieve else { return Ok(()) };
        let Sifted { tested, kept, explanation } =
            sieve.finish().map_err(|error| error.at(corpus))?;
        match explanation {
            _ if tested == 0 => return Ok(()),
            Some(values) if kept == 0 => {
                return Err(Error::data(format!(
                    "{corpus}: none of its {tested} documents passes the filter: {values}"
                )));
            }
            Some(loss) => warn!(context, "{corpus}: {loss}"),
            None => {}
        }
        inform!(context, "{corpus}: {kept} of {tested} documents pass the filter");
        Ok(())
    }
}

/// Gives each row without an id its number now, since after a filter the rows cannot be counted.
/// The rows are then parsed one batch after another.
pub fn numbered(batches: Batches) -> Batches {
    let mut numbers = 1_usize..;
    Box::new(batches.map(move |batch| {
        let mut documents = batch?()?;
        for (document, number) in documents.iter_mut().zip(&mut numbers) {
            if document.record.id.is_empty() {
                document.record.id = number.to_string();
            }
        }
        Ok(Box::new(|| Ok(documents)) as Batch)
    }))
}
