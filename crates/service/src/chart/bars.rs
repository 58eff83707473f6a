//! Panels of bars, side by side as far as there is room.

use super::text::{Anchor, label, widest};
use super::{Canvas, Drawing, Element, Link, colour, keep_largest};

const MAX_PANELS: usize = 24;
const MAX_BARS: usize = 50;
const MIN_PANEL_WIDTH: f64 = 230.0;
const GAP: f64 = 26.0;
const ROW: f64 = 21.0;

pub struct Panel {
    pub title: Option<String>,
    /// Of too many panels, the largest are drawn.
    pub size: usize,
    pub bars: Vec<Bar>,
}

pub struct Bar {
    pub label: String,
    pub value: f64,
    /// The value, as it is shown.
    pub text: String,
    pub link: Link,
}

pub(super) fn draw(panels: &[Panel], canvas: &Canvas<'_>) -> Drawing {
    let mut shown: Vec<_> = panels.iter().collect();
    keep_largest(&mut shown, MAX_PANELS, |panel| panel.size);
    let fitting = ((canvas.width + GAP) / (MIN_PANEL_WIDTH + GAP)) as usize;
    let columns = fitting.min(shown.len()).max(1);
    let width = (canvas.width + GAP) / columns as f64 - GAP;
    let mut elements = Vec::new();
    let mut top = 0.0;
    for (line, panels) in shown.chunks(columns).enumerate() {
        let mut height = 0.0_f64;
        for (column, panel) in panels.iter().enumerate() {
            let drawing = draw_panel(panel, colour(line * columns + column), width, canvas);
            height = height.max(drawing.height);
            elements.push(Element::moved([column as f64 * (width + GAP), top], drawing.elements));
        }
        top += height + GAP;
    }
    if shown.len() < panels.len() {
        let note = format!("The {} largest of {} groups are shown.", shown.len(), panels.len());
        elements.push(label(&note, [0.0, top], Anchor::Start, canvas.width).faint());
        top += GAP + 6.0;
    }
    Drawing { elements, height: (top - GAP).max(ROW) }
}

fn draw_panel(panel: &Panel, fill: &str, width: f64, canvas: &Canvas<'_>) -> Drawing {
    let bars = &panel.bars[..panel.bars.len().min(MAX_BARS)];
    let label_width = widest(bars.iter().map(|bar| &bar.label)).min(0.55 * width);
    let start = label_width + 8.0;
    let room = width - start - widest(bars.iter().map(|bar| &bar.text)) - 6.0;
    let longest = bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
    let mut elements = Vec::new();
    let mut top = 0.0;
    if let Some(title) = &panel.title {
        elements
            .push(label(title, [0.0, 14.0], Anchor::Start, width / 1.12).with("font-weight", 600));
        elements.push(Element::rule([0.0, 21.0], width));
        top = 27.0;
    }
    for bar in bars {
        let length = (room * bar.value / longest).max(1.0);
        let row = Element::new("g").holding([
            label(&bar.label, [label_width, top + 14.0], Anchor::End, label_width),
            Element::rect([start, top + 3.0], [length, ROW - 6.0], fill).with("rx", 2),
            label(&bar.text, [start + length + 5.0, top + 14.0], Anchor::Start, width).faint(),
        ]);
        elements.push(canvas.linked(&bar.link, row));
        top += ROW;
    }
    let note = match panel.bars.len() - bars.len() {
        0 if bars.is_empty() => "No term stands out.".into(),
        0 => return Drawing { elements, height: top },
        more => format!("and {more} more"),
    };
    elements.push(label(&note, [0.0, top + 14.0], Anchor::Start, width).faint());
    Drawing { elements, height: top + ROW }
}
