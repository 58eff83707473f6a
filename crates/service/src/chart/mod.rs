//! Charts, drawn once for a file, the report and the served page.
//!
//! A [`Chart`] is data. Drawing it for a [`Canvas`] gives a tree of SVG elements, which is written
//! as text or sent as JSON. It has no style sheet, and its text takes the colour of its surroundings.

mod bars;
mod lines;
mod map;
mod shares;
mod svg;
mod text;

use std::io::Write;

pub use bars::{Bar, Panel};
pub use lines::is_scale;
pub use map::{Dot, Legend};
use scp_base::error::Result;
use scp_base::files::OutputFile;
pub use svg::Element;
use text::{Anchor, label};
pub use text::{decimal, grouped};

/// These can be told apart on white and on black. Neighbours differ most.
const COLOURS: [&str; 20] = [
    "#2f9e5b", "#e8930c", "#d9434a", "#3b78c9", "#9066d0", "#16a5b5", "#e069b0", "#96674a",
    "#9cb82e", "#d8bc3c", "#7fb0ee", "#f2a97e", "#6fcfa5", "#a82f62", "#5553b8", "#1f7a78",
    "#7d7d22", "#c9a0e8", "#b8501a", "#5f7d95",
];
pub const COLOUR_COUNT: usize = COLOURS.len();
/// The colour of what has none of its own.
const GREY: &str = "#a0a4ab";
/// The width of the drawing in a file, and the margin around it.
const FILE_WIDTH: f64 = 760.0;
const MARGIN: f64 = 24.0;

pub struct Chart {
    pub title: String,
    /// Says what the lengths or the places mean.
    pub subtitle: String,
    figure: Figure,
}

pub enum Figure {
    Bars(Vec<Panel>),
    /// Each series is a term, with a value for each group.
    Lines {
        groups: Vec<String>,
        series: Vec<Series>,
    },
    /// Each series is a topic, with a share of each group.
    Shares {
        groups: Vec<String>,
        series: Vec<Series>,
    },
    Map {
        dots: Vec<Dot>,
        legend: Vec<Legend>,
    },
}

pub struct Series {
    pub name: String,
    pub values: Vec<f64>,
}

/// What a part of a chart stands for.
#[derive(Debug, Clone)]
pub enum Link {
    /// A term's contexts, in one group or in all.
    Term {
        term: String,
        group: Option<String>,
    },
    Document(String),
    Topic(usize),
}

impl Link {
    pub fn term(term: &str, group: Option<&str>) -> Self {
        Self::Term { term: term.into(), group: group.map(String::from) }
    }
}

/// Where a chart is shown.
pub struct Canvas<'a> {
    /// In pixels. The height follows from the content.
    pub width: f64,
    /// The address that a part leads to, if it has one there.
    pub address: &'a dyn Fn(&Link) -> Option<String>,
}

impl Canvas<'_> {
    fn linked(&self, link: &Link, element: Element) -> Element {
        match (self.address)(link) {
            Some(address) => Element::new("a").with("href", address).holding([element]),
            None => element,
        }
    }
}

/// The elements of a figure, and how far down they reach.
struct Drawing {
    elements: Vec<Element>,
    height: f64,
}

impl Chart {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>, figure: Figure) -> Self {
        Self { title: title.into(), subtitle: subtitle.into(), figure }
    }

    /// Without its title, for a page that has headings of its own.
    pub fn draw(&self, canvas: &Canvas<'_>) -> Element {
        let Drawing { elements, height } = self.draw_figure(canvas);
        self.frame(canvas.width, height).holding(elements)
    }

    /// A file's text, with the title and on white.
    pub fn to_svg(&self) -> String {
        const HEADER: f64 = 56.0;
        let Drawing { elements, height } =
            self.draw_figure(&Canvas { width: FILE_WIDTH, address: &|_| None });
        let content = [
            Element::new("rect").with("width", "100%").with("height", "100%").with("fill", "#fff"),
            label(&self.title, [MARGIN, MARGIN + 14.0], Anchor::Start, FILE_WIDTH / 1.5)
                .with("font-size", 18)
                .with("font-weight", 600),
            label(&self.subtitle, [MARGIN, MARGIN + 35.0], Anchor::Start, FILE_WIDTH).faint(),
            Element::moved([MARGIN, MARGIN + HEADER], elements),
        ];
        let frame = self.frame(FILE_WIDTH + 2.0 * MARGIN, height + HEADER + 2.0 * MARGIN);
        format!(
            "{}\n",
            frame
                .with("xmlns", "http://www.w3.org/2000/svg")
                .with("color", "#1d2025")
                .holding(content)
        )
    }

    pub fn write(&self, file: &OutputFile) -> Result<()> {
        file.write(|out| out.write_all(self.to_svg().as_bytes()))
    }

    fn draw_figure(&self, canvas: &Canvas<'_>) -> Drawing {
        match &self.figure {
            Figure::Bars(panels) => bars::draw(panels, canvas),
            Figure::Lines { groups, series } => lines::draw(groups, series, canvas),
            Figure::Shares { groups, series } => shares::draw(groups, series, canvas),
            Figure::Map { dots, legend } => map::draw(dots, legend, canvas),
        }
    }

    fn frame(&self, width: f64, height: f64) -> Element {
        Element::new("svg")
            .with("viewBox", format!("0 0 {width:.0} {height:.0}"))
            .at("width", width.round())
            .at("height", height.round())
            .with("aria-label", &self.title)
            .with("font-family", "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif")
            .with("font-size", text::FONT_SIZE)
            .with("fill", "currentColor")
    }
}

fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOUR_COUNT]
}

/// Keeps the `count` largest of `items` in their order. Of equal ones, the first stay.
pub fn keep_largest<T>(items: &mut Vec<T>, count: usize, size: impl Fn(&T) -> usize) {
    let mut order: Vec<_> = (0..items.len()).collect();
    order.sort_by_key(|&at| std::cmp::Reverse(size(&items[at])));
    order.truncate(count);
    let mut places = 0..;
    items.retain(|_| places.next().is_some_and(|at| order.contains(&at)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_are_cut_and_not_dropped() {
        let mut sizes = vec![(0, 1), (1, 5), (2, 5), (3, 9), (4, 5)];
        keep_largest(&mut sizes, 3, |&(_, size)| size);
        assert_eq!(sizes, [(1, 5), (2, 5), (3, 9)]);
    }
}
