//! A row of columns for each topic, all on one scale. Unlike a stack, this stays readable with many.

use super::text::{Anchor, label, widest};
use super::{Canvas, Drawing, Element, Link, Series, colour};

const BAR_HEIGHT: f64 = 30.0;
/// On a narrower canvas, a name stands above its columns.
const WIDE: f64 = 560.0;
const MAX_NAME_WIDTH: f64 = 150.0;
const PEAK_WIDTH: f64 = 44.0;

pub(super) fn draw(groups: &[String], series: &[Series], canvas: &Canvas<'_>) -> Drawing {
    let is_wide = canvas.width >= WIDE;
    let name_width = widest(series.iter().map(|series| &series.name)).min(if is_wide {
        0.38 * canvas.width
    } else {
        canvas.width
    });
    let left = if is_wide { name_width + 12.0 } else { 0.0 };
    let width = canvas.width - left - PEAK_WIDTH;
    let step = width / groups.len() as f64;
    let greatest = |values: &[f64]| values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let tallest = series.iter().map(|series| greatest(&series.values)).fold(0.0, f64::max);
    let (mut elements, mut bottom) = group_names(groups, left, step);
    elements.push(label("peak", [canvas.width, bottom - 6.0], Anchor::End, PEAK_WIDTH).faint());
    for (at, Series { name, values }) in series.iter().enumerate() {
        let above = bottom + 23.0;
        bottom += BAR_HEIGHT + if is_wide { 5.0 } else { 28.0 };
        let name_label = label(
            name,
            [0.0, if is_wide { bottom - 3.0 } else { above }],
            Anchor::Start,
            name_width,
        );
        elements.push(canvas.linked(&Link::Topic(at + 1), name_label));
        elements.push(Element::rule([0.0, bottom], canvas.width));
        for (column, (group, &share)) in
            groups.iter().zip(values).enumerate().filter(|(_, (_, share))| **share > 0.0)
        {
            let height = (BAR_HEIGHT * share / tallest).max(1.0);
            let corner = [left + (column as f64 + 0.08) * step, bottom - height];
            let bar = Element::rect(corner, [(0.84 * step).max(0.5), height], colour(at));
            elements.push(bar.titled(format!("{group}: {:.1}%", 100.0 * share)));
        }
        let peak = format!("{:.0}%", 100.0 * greatest(values));
        elements.push(label(&peak, [canvas.width, bottom - 3.0], Anchor::End, PEAK_WIDTH).faint());
    }
    Drawing { elements, height: bottom + 4.0 }
}

/// The heads of the columns, upright if they are too wide, and where the room below them starts.
fn group_names(groups: &[String], left: f64, step: f64) -> (Vec<Element>, f64) {
    let widest = widest(groups.iter()).min(MAX_NAME_WIDTH);
    let is_upright = widest + 4.0 > step;
    let bottom = if is_upright { widest + 8.0 } else { 20.0 };
    let every = if is_upright { (14.0 / step).ceil() as usize } else { 1 };
    let name = |(column, group): (usize, &String)| {
        let x = left + (column as f64 + 0.5) * step;
        if is_upright {
            let turned = format!("translate({:.1} {:.1}) rotate(-90)", x + 4.0, bottom - 6.0);
            label(group, [0.0, 0.0], Anchor::Start, widest).with("transform", turned).faint()
        } else {
            label(group, [x, bottom - 6.0], Anchor::Middle, step).faint()
        }
    };
    (groups.iter().enumerate().step_by(every).map(name).collect(), bottom)
}
