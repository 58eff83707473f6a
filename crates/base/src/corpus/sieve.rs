//! Tests the documents of a corpus against conditions, and says why if none passes.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::survey::{Survey, Tally};
use super::{Aliases, Condition, Metadata};
use crate::error::Result;

/// Any number of threads may use it at once.
pub struct Sieve {
    conditions: Vec<Condition>,
    tested: AtomicUsize,
    kept: AtomicUsize,
    /// How many documents failed only for want of a date.
    undated: AtomicUsize,
    /// Whether a document has passed and every field was seen, so that nothing needs explaining.
    is_settled: AtomicBool,
    seen: Mutex<Seen>,
}

/// What the documents had until the sieve was settled.
struct Seen {
    survey: Survey,
    /// For each condition, whether any document has its field, and the values of that field.
    fields: Vec<(bool, Tally)>,
}

/// What came of a whole corpus.
#[derive(Debug, Clone)]
pub struct Sifted {
    pub tested: usize,
    pub kept: usize,
    /// What values the fields have, if nothing was kept. Otherwise, what was lost for want of a date.
    pub explanation: Option<String>,
}

impl Sieve {
    pub fn new(conditions: &[Condition], aliases: &Aliases) -> Self {
        let mut conditions = conditions.to_vec();
        conditions
            .iter_mut()
            .for_each(|condition| condition.field = condition.field.resolved(aliases));
        let fields = conditions.iter().map(|_| Default::default()).collect();
        Self {
            conditions,
            tested: AtomicUsize::new(0),
            kept: AtomicUsize::new(0),
            undated: AtomicUsize::new(0),
            is_settled: AtomicBool::new(false),
            seen: Mutex::new(Seen { survey: Survey::default(), fields }),
        }
    }

    /// Whether [`Sieve::keeps`] looks at the field of `meta` that has this name.
    pub fn reads(&self, name: &str) -> bool {
        !self.is_settled.load(Ordering::Relaxed)
            || self.conditions.iter().any(|condition| condition.field.may_be_in(name))
    }

    pub fn keeps(&self, id: &str, metadata: &Metadata) -> bool {
        let mut failed =
            self.conditions.iter().filter(|condition| !condition.accepts(id, metadata));
        let lacks_date = |condition: &Condition| {
            matches!(condition.field.name(), "date" | "year" | "month")
                && condition.field.values(id, metadata).is_empty()
        };
        let first = failed.next();
        if first.is_some_and(lacks_date) && failed.all(lacks_date) {
            self.undated.fetch_add(1, Ordering::Relaxed);
        }
        self.tested.fetch_add(1, Ordering::Relaxed);
        self.kept.fetch_add(first.is_none().into(), Ordering::Relaxed);
        if !self.is_settled.load(Ordering::Relaxed) {
            self.look_at(id, metadata);
        }
        first.is_none()
    }

    fn look_at(&self, id: &str, metadata: &Metadata) {
        let Seen { survey, fields } = &mut *self.seen.lock().unwrap();
        // A wide table is slow to survey, and its other fields matter only if one is not found.
        if !fields.iter().all(|(is_known, _)| *is_known) {
            survey.add(id, metadata);
        }
        for (Condition { field, .. }, (is_known, tally)) in self.conditions.iter().zip(&mut *fields)
        {
            *is_known |= field.is_in(metadata);
            tally.add(field.values(id, metadata), false);
        }
        if self.kept.load(Ordering::Relaxed) > 0 && fields.iter().all(|(is_known, _)| *is_known) {
            self.is_settled.store(true, Ordering::Relaxed);
        }
    }

    /// Call this after the last document. Fails if no document had the field of a condition.
    pub fn finish(&self) -> Result<Sifted> {
        let Seen { survey, fields } = &*self.seen.lock().unwrap();
        let [tested, kept, undated] =
            [&self.tested, &self.kept, &self.undated].map(|count| count.load(Ordering::Relaxed));
        let mut values = Vec::new();
        for (Condition { field, .. }, (is_known, tally)) in self.conditions.iter().zip(fields) {
            if !is_known && tested > 0 {
                return Err(field.unknown(survey.names()));
            }
            let summary = tally.summary(field.name()).to_string();
            if !values.contains(&summary) {
                values.push(summary);
            }
        }
        let explanation = match (kept, undated) {
            (0, _) => Some(values.join("; ")),
            (_, 0) => None,
            _ => Some(format!("{undated} document(s) have no date, so the filter leaves them out")),
        };
        Ok(Sifted { tested, kept, explanation })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::corpus::Date;

    fn sift(typed: &str) -> Result<Sifted> {
        let sieve = Sieve::new(&[Condition::parse(typed)?], &Aliases::default());
        for (date, meta) in [
            ("2020-01-01", json!({"team": "Red"})),
            ("2024-03-05", json!({"team": "red"})),
            ("", json!({"team": "blue", "late": 1})),
        ] {
            let meta = serde_json::from_value(meta).unwrap();
            sieve.keeps("a", &Metadata { date: Date::from_iso(date), meta, ..Metadata::default() });
        }
        sieve.finish()
    }

    #[test]
    fn an_empty_result_is_explained_by_the_values_that_there_are() {
        for (typed, kept, explanation) in [
            ("team=green", 0, r#"the values of team are "Red" (2), "blue" (1)"#),
            ("date>2025", 0, "date runs from 2020-01-01 to 2024-03-05"),
            ("rating>1", 0, "no document has a rating"),
            ("date>2021", 1, "1 document(s) have no date, so the filter leaves them out"),
            ("late!=1", 2, ""),
        ] {
            let sifted = sift(typed).unwrap();
            assert_eq!(
                (sifted.kept, &*sifted.explanation.unwrap_or_default()),
                (kept, explanation)
            );
        }
    }

    #[test]
    fn a_field_that_no_document_has_is_an_error_even_if_all_pass() {
        let error = sift("taem!=red").unwrap_err().to_string();
        assert_eq!(
            error,
            r#"there is no field "taem"; the fields are id, date, year, month, team, late"#
        );
    }
}
