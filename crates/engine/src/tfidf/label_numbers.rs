//! SVMlight's labels are numbers. Each label gets one of its own.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::Record;
use scp_base::files::first_bytes;
use scp_base::warn;
use serde_json::{Map, Value};

const NO_LABEL: f64 = -1.0;
const MAX_FILE_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct LabelNumbers(BTreeMap<String, f64>);

impl LabelNumbers {
    /// What [`LabelNumbers::write`] wrote; `None` for any other file.
    pub fn load(path: &Path) -> Option<Self> {
        let bytes = first_bytes(path, MAX_FILE_BYTES);
        let legend: Map<String, Value> = serde_json::from_slice(&bytes).ok()?;
        let pair = |(number, label): (&String, &Value)| {
            Some((label.as_str()?.to_owned(), number.parse().ok()?))
        };
        let numbers = Self(legend.iter().map(pair).collect::<Option<_>>()?);
        let mut written = Vec::new();
        numbers.write(&mut written).ok()?;
        (written == bytes).then_some(numbers)
    }

    /// Adds the labels of `records`. They keep their own values if all are numbers that differ from
    /// each other, from the known ones and from "no label". Otherwise they are counted in sorted order.
    pub fn extended(mut self, records: &[Record], context: &Context) -> Self {
        let labels = records.iter().filter_map(|record| record.metadata.label.as_deref());
        let new: BTreeSet<_> = labels.filter(|label| !self.0.contains_key(*label)).collect();
        // Adding zero turns -0 into 0.
        let key = |number: f64| (number + 0.0).to_bits();
        let mut taken: BTreeSet<_> = self.0.values().copied().map(key).collect();
        if records.iter().any(|record| record.metadata.label.is_none())
            && !taken.insert(key(NO_LABEL))
        {
            warn!(context, "rows without a label get -1, which was a label in the earlier run");
        }
        let own_value = |label: &&str| {
            label
                .parse()
                .ok()
                .filter(|&number: &f64| number.is_finite() && taken.insert(key(number)))
        };
        let own: Option<Vec<f64>> = new.iter().map(own_value).collect();
        let numbers = own.unwrap_or_else(|| {
            let known: BTreeSet<_> = self.0.values().copied().map(key).collect();
            let free = (0_u32..).map(f64::from).filter(|&number| !known.contains(&key(number)));
            free.take(new.len()).collect()
        });
        self.0.extend(new.into_iter().map(String::from).zip(numbers));
        self
    }

    pub fn number(&self, record: &Record) -> f64 {
        record
            .metadata
            .label
            .as_ref()
            .and_then(|label| self.0.get(label))
            .copied()
            .unwrap_or(NO_LABEL)
    }

    /// A JSON object from number to label.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let legend: Value =
            self.0.iter().map(|(label, number)| (number.to_string(), &**label)).collect();
        writeln!(out, "{legend:#}")
    }
}

#[cfg(test)]
mod tests {
    use scp_base::corpus::Metadata;

    use super::*;

    fn numbers(known: LabelNumbers, labels: &[&str]) -> (Vec<f64>, LabelNumbers) {
        let record = |label: &&str| {
            let label = (!label.is_empty()).then(|| label.to_string());
            Record::new(String::new(), Metadata { label, ..Metadata::default() })
        };
        let records: Vec<_> = labels.iter().map(record).collect();
        let numbers = known.extended(&records, &Context::default());
        (records.iter().map(|record| numbers.number(record)).collect(), numbers)
    }

    #[test]
    fn no_two_labels_share_a_number() {
        for (labels, expected) in [
            (&["7", "-1", "2.5"][..], &[7.0, -1.0, 2.5][..]),
            (&["1", "01", "1e0"], &[1.0, 0.0, 2.0]),
            (&["0", "-0"], &[1.0, 0.0]),
            (&["9007199254740992", "9007199254740993"], &[0.0, 1.0]),
            (&["-1", "1", ""], &[0.0, 1.0, -1.0]),
        ] {
            assert_eq!(numbers(LabelNumbers::default(), labels).0, expected, "{labels:?}");
        }
    }

    #[test]
    fn later_rows_keep_the_earlier_numbers() {
        let (_, earlier) = numbers(LabelNumbers::default(), &["cat", "dog"]);
        assert_eq!(numbers(earlier, &["dog", "ant"]).0, [1.0, 2.0]);
    }
}
