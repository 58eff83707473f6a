//! Parsers that refuse a bad value while the command line is read.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use scp_engine::analysis::NgramRange;
use scp_read::formats::{FORMATS, InputFormat};
use scp_wiki::page::ClassSource;

use crate::cli::wording::Flags;

const LONGEST_WAIT_SECONDS: f64 = 86_400.0;

/// One of some named values, for types that know nothing of clap.
pub fn choice<T: Clone + Send + Sync + 'static>(
    values: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value_of = move |name: String| {
        values.iter().find(|(known, _)| *known == name).expect("clap checked it").1.clone()
    };
    PossibleValuesParser::new(values.iter().map(|(name, _)| *name)).map(value_of)
}

pub fn class_source() -> impl TypedValueParser<Value = ClassSource> {
    choice(&[("tags", ClassSource::Tags), ("article", ClassSource::Article)])
}

pub fn input_format() -> impl TypedValueParser<Value = &'static InputFormat> {
    PossibleValuesParser::new(FORMATS.map(|format| format.name))
        .try_map(|name| InputFormat::named(&name))
}

pub fn ngram_range(text: &str) -> Result<NgramRange, String> {
    text.parse().map_err(|error: crate::Error| error.notice().worded(&Flags))
}

pub fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("expected a whole number, 1 or more")
}

pub fn share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or("expected a share from 0 to below 1, such as 0.2")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse().ok().filter(|seconds| (0.0..=LONGEST_WAIT_SECONDS).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds from 0 to 86400, such as 0.5")
}
