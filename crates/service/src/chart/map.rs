//! Documents as dots in a plane, with a legend beside or below them.

use std::collections::BTreeMap;

use super::text::{Anchor, grouped, label, width_of};
use super::{COLOUR_COUNT, Canvas, Drawing, Element, GREY, Link, colour};

/// On a narrower canvas, the legend is below the map.
const WIDE: f64 = 640.0;
const ROW: f64 = 22.0;
const INSET: f64 = 12.0;
const MAX_LEGEND: usize = 2 * COLOUR_COUNT;

pub struct Dot {
    /// From 0 to 1, across and down.
    pub place: [f32; 2],
    /// Its entry in the legend.
    pub colour: Option<usize>,
    /// A number that is written once among the dots that have it.
    pub mark: Option<usize>,
    pub id: String,
    pub caption: String,
}

pub struct Legend {
    pub name: String,
    pub count: usize,
    pub link: Option<Link>,
}

pub(super) fn draw(dots: &[Dot], legend: &[Legend], canvas: &Canvas<'_>) -> Drawing {
    let is_wide = canvas.width >= WIDE;
    let side = if is_wide { (0.58 * canvas.width).min(640.0) } else { canvas.width };
    let pixels =
        |place: [f32; 2]| place.map(|share| INSET + f64::from(share) * (side - 2.0 * INSET));
    let radius = (0.2 * side / (dots.len() as f64).sqrt()).clamp(2.2, 6.0);
    let circle = |dot: &Dot| {
        let circle = Element::circle(pixels(dot.place), radius, dot.colour.map_or(GREY, colour));
        canvas.linked(&Link::Document(dot.id.clone()), circle.titled(&dot.caption))
    };
    let mut elements =
        vec![Element::new("g").with("fill-opacity", 0.8).holding(dots.iter().map(circle))];
    let mut marked = BTreeMap::<_, Vec<_>>::new();
    for dot in dots {
        marked.entry(dot.mark).or_default().push(pixels(dot.place));
    }
    for (mark, places) in
        marked.into_iter().filter_map(|(mark, places)| Some((mark?, places))).take(MAX_LEGEND)
    {
        let [x, y] = densest(&places);
        // It stands beside that dot, on the inner side, so that the dot can still be seen.
        let x = x + (radius + 8.0).copysign(side / 2.0 - x);
        let number = label(&mark.to_string(), [x, y + 4.5], Anchor::Middle, side)
            .with("font-weight", 700)
            .with("fill", "#1d2025");
        let outlined = number
            .with("stroke", "#fff")
            .with("stroke-width", 3.5)
            .with("stroke-linejoin", "round");
        elements.push(outlined.with("paint-order", "stroke").with("pointer-events", "none"));
    }
    let [left, mut top] = if is_wide { [side + 20.0, 4.0] } else { [0.0, side + 10.0] };
    for (at, Legend { name, count, link }) in legend.iter().enumerate().take(MAX_LEGEND) {
        let count = grouped(*count as u64);
        let room = canvas.width - left - 26.0 - width_of(&count);
        let entry = Element::new("g").holding([
            Element::circle([left + 5.0, top + 10.0], 5.0, colour(at)),
            label(name, [left + 18.0, top + 14.5], Anchor::Start, room),
            label(&count, [canvas.width, top + 14.5], Anchor::End, canvas.width).faint(),
        ]);
        elements.push(match link {
            Some(link) => canvas.linked(link, entry),
            None => entry,
        });
        top += ROW;
    }
    let note = if legend.len() > MAX_LEGEND {
        format!("and {} more", legend.len() - MAX_LEGEND)
    } else if dots.iter().any(|dot| dot.colour.is_none()) {
        "Grey: another value, or none".into()
    } else {
        return Drawing { elements, height: top.max(side) };
    };
    elements.push(label(&note, [left, top + 14.5], Anchor::Start, canvas.width - left).faint());
    Drawing { elements, height: (top + ROW).max(side) }
}

/// The place with the most others nearby. A mean might lie between two clumps.
fn densest(places: &[[f64; 2]]) -> [f64; 2] {
    let density = |a: &[f64; 2]| {
        places
            .iter()
            .map(|b| 1.0 / (900.0 + (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)))
            .sum::<f64>()
    };
    let scored = places.iter().map(|place| (density(place), *place));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; 2], |(_, place)| place)
}
