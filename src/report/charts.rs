//! The numbers behind the length charts, which the template draws as SVG.

use serde_json::{Value, json};

use crate::stats::{Bins, Column, Description};

const BINS: usize = 32;

/// A histogram for each group, all on one scale. Heights run from 0 to 1 within each.
pub fn lengths(column: &Column, groups: &[(&str, Vec<usize>)]) -> Value {
    let bins = Bins::spanning(&column.values, BINS);
    let everything = [("all", (0..column.values.len()).collect())];
    let groups = if groups.is_empty() { &everything[..] } else { groups };
    let chart = |(label, rows): &(&str, Vec<usize>)| {
        let values = || rows.iter().map(|&row| column.values[row]);
        let counts = bins.tally(values());
        let tallest = counts.iter().copied().max().unwrap_or(0).max(1) as f64;
        let heights: Vec<_> = counts.into_iter().map(|count| count as f64 / tallest).collect();
        json!({"label": label, "median": short(Description::of(values().collect()).median), "heights": heights})
    };
    let ticks = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| short(bins.value_at(share)));
    json!({"name": column.name.replace('_', " "), "ticks": ticks, "groups": groups.iter().map(chart).collect::<Vec<_>>()})
}

/// With commas between the thousands.
pub fn grouped(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}

fn short(value: f64) -> String {
    if value < 10.0 { format!("{value:.2}") } else { grouped(value.round() as u64) }
}
