//! The numbers behind the length charts, which the template draws as SVG.

use scp_base::corpus::ValueCounts;
use scp_engine::stats::{Bins, Column, Description};
use serde_json::{Value, json};

use crate::chart::grouped;

const BINS: usize = 32;
const MAX_TICKS: usize = 6;
const COMMONEST: usize = 12;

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
        json!({"label": label, "median": short(Description::new(values().collect()).median), "heights": heights})
    };
    let tick = |value: f64| json!({"at": bins.share_of(value), "text": tick_text(value)});
    let ticks: Vec<_> = ticks(bins.low, bins.high).into_iter().map(tick).collect();
    json!({"name": column.name.replace('_', " "), "ticks": ticks, "groups": groups.iter().map(chart).collect::<Vec<_>>()})
}

/// Round numbers from `low` to `high`: of the densest series that is not too dense.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let fine: Vec<_> = (10..100).map(|tenths| f64::from(tenths) / 10.0).collect();
    let series: [(&[f64], usize); 7] = [
        (&fine, 1),
        (&[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0], 1),
        (&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], 1),
        (&[1.0, 2.0, 5.0], 1),
        (&[1.0, 3.0], 1),
        (&[1.0], 1),
        (&[1.0], 3),
    ];
    let draw_series = |(steps, stride): (&[f64], usize)| {
        let values = (-9..=12)
            .step_by(stride)
            .flat_map(|power| steps.iter().map(move |step| step * 10_f64.powi(power)));
        values.filter(|value| (low..=high).contains(value)).collect::<Vec<_>>()
    };
    let found = series.into_iter().map(draw_series).find(|ticks| ticks.len() <= MAX_TICKS);
    found.filter(|ticks| !ticks.is_empty()).unwrap_or(vec![low])
}

/// 0.05, 300, 1.5k or 2M.
fn tick_text(value: f64) -> String {
    let (unit, letter) =
        [(1e6, "M"), (1e3, "k")].into_iter().find(|(unit, _)| value >= *unit).unwrap_or((1.0, ""));
    let digits = format!("{:.*}", if value < 1.0 { 6 } else { 2 }, value / unit);
    format!("{}{letter}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// The names that come most often, each with its count and its bar's share of the longest.
pub fn commonest<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Value> {
    let top = ValueCounts::from_iter(names).commonest();
    let bar = |(name, count): &(String, usize)| json!({"name": name, "count": count, "bar": *count as f64 / top[0].1 as f64});
    top.iter().take(COMMONEST).map(bar).collect()
}

fn short(value: f64) -> String {
    if value < 10.0 { format!("{value:.2}") } else { grouped(value.round() as u64) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_few_at_any_scale() {
        let shown =
            |low, high| ticks(low, high).into_iter().map(tick_text).collect::<Vec<_>>().join(" ");
        assert_eq!(shown(37.0, 183_211.0), "100 1k 10k 100k");
        assert_eq!(shown(0.013, 0.7), "0.02 0.05 0.1 0.2 0.5");
        assert_eq!(shown(1150.0, 1720.0), "1.2k 1.3k 1.4k 1.5k 1.6k 1.7k");
        assert_eq!(shown(123.0, 123.0), "123");
    }
}
