//! Lines over groups that lie on a scale, such as years.

use super::text::{Anchor, decimal, grouped, label, widest, width_of};
use super::{Canvas, Drawing, Element, Link, Series, colour};

const ROW: f64 = 20.0;
const TICKS: f64 = 4.0;

/// Whether the groups are numbers or dates that ascend, and enough for a line.
pub fn is_scale(groups: &[String]) -> bool {
    groups.len() > 2 && positions(groups).is_some()
}

/// A gap in the groups stays a gap. Every month counts as 31 days.
fn positions(groups: &[String]) -> Option<Vec<f64>> {
    let date = |text: &str| {
        let parts = text.split('T').next()?.split('-').zip([372.0, 31.0, 1.0]);
        parts.map(|(part, days)| Some(f64::from(part.parse::<u16>().ok()?) * days)).sum()
    };
    let all = |read: &dyn Fn(&str) -> Option<f64>| {
        groups.iter().map(|name| read(name)).collect::<Option<Vec<_>>>()
    };
    let positions = all(&|name| name.parse().ok().filter(|number: &f64| number.is_finite()))
        .or_else(|| all(&date))?;
    (positions.is_sorted() && positions.first() < positions.last()).then_some(positions)
}

/// The groups must be [on a scale](is_scale).
pub(super) fn draw(groups: &[String], series: &[Series], canvas: &Canvas<'_>) -> Drawing {
    let (mut elements, top) = legend(series, canvas);
    let height = (0.45 * canvas.width).clamp(180.0, 320.0);
    let bottom = top + height;
    let greatest = series.iter().flat_map(|series| &series.values).fold(0.0, |a: f64, &b| a.max(b));
    let step = round_step(greatest / TICKS);
    let steps = (greatest / step).ceil().max(1.0);
    let ticks: Vec<_> = (0..=steps as u64).map(|at| grouped(at * step as u64)).collect();
    let left = widest(ticks.iter()) + 8.0;
    let y = |value: f64| bottom - height * value / (steps * step);
    for (at, tick) in ticks.iter().enumerate() {
        let level = y(at as f64 * step);
        elements.push(Element::rule([left, level], canvas.width - left));
        elements.push(label(tick, [left - 8.0, level + 4.0], Anchor::End, left).faint());
    }
    let positions = positions(groups).unwrap_or_default();
    let inset = widest(groups.iter()).min(120.0) / 2.0 + 2.0;
    let scale = (canvas.width - left - 2.0 * inset) / (positions[groups.len() - 1] - positions[0]);
    let xs: Vec<_> =
        positions.iter().map(|position| left + inset + (position - positions[0]) * scale).collect();
    let mut free_from = 0.0;
    for (group, &x) in groups.iter().zip(&xs) {
        if x - inset >= free_from {
            elements.push(label(group, [x, bottom + 19.0], Anchor::Middle, 2.0 * inset).faint());
            free_from = x + inset + 4.0;
        }
    }
    let radius = if groups.len() > 60 { 1.5 } else { 3.5 };
    for (at, Series { name, values }) in series.iter().enumerate() {
        let points: Vec<_> =
            xs.iter().zip(values).map(|(x, &value)| format!("{x:.1},{:.1}", y(value))).collect();
        let line = Element::new("polyline").with("points", points.join(" ")).with("fill", "none");
        elements.push(
            line.with("stroke", colour(at))
                .with("stroke-width", 2.2)
                .with("stroke-linejoin", "round"),
        );
        for ((group, &x), &value) in groups.iter().zip(&xs).zip(values) {
            let dot = Element::circle([x, y(value)], radius, colour(at))
                .titled(format!("{name}, {group}: {}", decimal(value)));
            elements.push(canvas.linked(&Link::term(name, Some(group)), dot));
        }
    }
    Drawing { elements, height: bottom + 26.0 }
}

/// The names of the series in lines, and where the room below them starts.
fn legend(series: &[Series], canvas: &Canvas<'_>) -> (Vec<Element>, f64) {
    let mut elements = Vec::new();
    let mut x = 0.0;
    let mut y = 0.0;
    for (at, Series { name, .. }) in series.iter().enumerate() {
        let width = 20.0 + width_of(name);
        if x > 0.0 && x + width > canvas.width {
            x = 0.0;
            y += ROW;
        }
        let key = Element::rect([x, y + 7.0], [14.0, 4.0], colour(at)).with("rx", 2);
        let name_label = label(name, [x + 20.0, y + 13.0], Anchor::Start, canvas.width - 20.0);
        elements.push(
            canvas.linked(&Link::term(name, None), Element::new("g").holding([key, name_label])),
        );
        x += width + 18.0;
    }
    (elements, y + ROW + 16.0)
}

/// The next of 1, 2, 5, 10, 20 and so on.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.max(1.0).log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_dates_are_scales_and_names_are_not() {
        let positions = |names: [&str; 3]| positions(&names.map(String::from));
        assert_eq!(positions(["-1", "2", "10"]), Some(vec![-1.0, 2.0, 10.0]));
        let months = positions(["2023-12", "2024-01", "2024-03"]).unwrap();
        assert_eq!([months[1] - months[0], months[2] - months[1]], [31.0, 62.0]);
        assert_eq!([positions(["a", "b", "c"]), positions(["1", "10", "2"])], [None, None]);
        assert_eq!([0.0, 1.2, 430.0, 501.0].map(round_step), [1.0, 2.0, 500.0, 1000.0]);
    }
}
