//! A tree of SVG elements. The text of a corpus is only ever a value in it, and never markup.

use std::fmt::{self, Display};

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
pub struct Element {
    tag: &'static str,
    attributes: Vec<(&'static str, String)>,
    #[serde(skip_serializing_if = "String::is_empty")]
    text: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<Self>,
}

impl Element {
    pub(super) fn new(tag: &'static str) -> Self {
        Self { tag, attributes: Vec::new(), text: String::new(), children: Vec::new() }
    }

    pub(super) fn moved([x, y]: [f64; 2], children: Vec<Self>) -> Self {
        Self::new("g").with("transform", format!("translate({x:.1} {y:.1})")).holding(children)
    }

    pub(super) fn rect([x, y]: [f64; 2], [width, height]: [f64; 2], fill: &str) -> Self {
        Self::new("rect")
            .at("x", x)
            .at("y", y)
            .at("width", width)
            .at("height", height)
            .with("fill", fill)
    }

    pub(super) fn circle([x, y]: [f64; 2], radius: f64, fill: &str) -> Self {
        Self::new("circle").at("cx", x).at("cy", y).at("r", radius).with("fill", fill)
    }

    /// A thin line across, for a scale.
    pub(super) fn rule([x, y]: [f64; 2], length: f64) -> Self {
        Self::rect([x, y], [length, 1.0], "currentColor").with("opacity", 0.15)
    }

    pub(super) fn with(mut self, name: &'static str, value: impl Display) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    /// A length, to a tenth of a pixel.
    pub(super) fn at(self, name: &'static str, pixels: f64) -> Self {
        self.with(name, (pixels * 10.0).round() / 10.0)
    }

    pub(super) fn faint(self) -> Self {
        self.with("fill-opacity", 0.68)
    }

    pub(super) fn saying(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..self }
    }

    /// What is shown when the pointer rests on it.
    pub(super) fn titled(self, title: impl Into<String>) -> Self {
        self.holding([Self::new("title").saying(title)])
    }

    pub(super) fn holding(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }
}

impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}", self.tag)?;
        for (name, value) in &self.attributes {
            write!(f, " {name}=\"{}\"", Escaped(value))?;
        }
        write!(f, ">{}", Escaped(&self.text))?;
        self.children.iter().try_for_each(|child| child.fmt(f))?;
        write!(f, "</{}>", self.tag)
    }
}

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => f.write_str(" "),
            _ => c.fmt(f),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let element = Element::new("a").with("href", "\"&").titled("</title>\0");
        assert_eq!(
            element.to_string(),
            r#"<a href="&quot;&amp;"><title>&lt;/title&gt; </title></a>"#
        );
    }
}
