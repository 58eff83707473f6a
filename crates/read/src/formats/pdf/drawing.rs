//! The glyphs and images of a page, with their places.

use std::ops::Range;

use hayro_syntax::object::{self, Dict};
use scp_base::error::{Error, Result};

use super::fields::ValueLine;
use super::font::push_normalized;
use super::images::Image;
use super::layout::bidi;
use super::matrix::Matrix;
use super::metadata::text_string;

/// A dense page has some 10,000. The limit bounds the memory and time of the layout.
const MAX_GLYPHS: usize = 2_000_000;
const MAX_IMAGES: usize = 10_000;
/// Text within this many degrees of an axis lies along it, as on a slightly skewed scan.
const SKEW_DEGREES: f32 = 8.0;

/// A glyph, in a frame that is turned so that its line runs along x, with y downward.
#[derive(Debug, Clone)]
pub struct Glyph {
    pub x: f32,
    /// The position of the baseline.
    pub y: f32,
    pub width: f32,
    pub size: f32,
    /// How far the frame is turned, in degrees.
    pub angle: i16,
    /// The glyph's part of [`Drawing::text`].
    pub text: Range<usize>,
}

/// What a page draws, in the order of its content.
#[derive(Default)]
pub struct Drawing<'a> {
    pub glyphs: Vec<Glyph>,
    pub text: String,
    /// How many glyphs were left out because their meaning is unknown.
    pub unmapped: usize,
    /// Each with the transform from the unit square to the page as it is shown.
    pub images: Vec<(Image<'a>, Matrix)>,
    pub is_damaged: bool,
}

/// Marked content whose `ActualText` stands for its glyphs.
pub struct Replacement {
    text: String,
    first_glyph: usize,
    unmapped_before: usize,
}

impl<'a> Drawing<'a> {
    pub fn push_glyph(&mut self, glyph: Glyph) -> Result<()> {
        if self.glyphs.len() == MAX_GLYPHS {
            let message = format!("a page has more than {MAX_GLYPHS} characters, the limit");
            return Err(Error::data(message));
        }
        self.glyphs.push(glyph);
        Ok(())
    }

    pub fn push_image(&mut self, image: Image<'a>, place: Matrix) {
        if self.images.len() < MAX_IMAGES {
            self.images.push((image, place));
        }
    }

    /// The share of a page of this size that the images cover.
    pub fn cover(&self, (width, height): (f32, f32)) -> f32 {
        self.images.iter().map(|(_, place)| place.area()).sum::<f32>() / (width * height)
    }

    /// Moves the text of `other` here, in place of this drawing's own.
    pub fn take_text(&mut self, other: &mut Self) {
        self.glyphs = std::mem::take(&mut other.glyphs);
        self.text = std::mem::take(&mut other.text);
        self.unmapped = other.unmapped;
    }

    /// Adds a line of a field's value as one wide glyph.
    pub fn push_value(&mut self, line: &ValueLine, to_page: Matrix) -> Result<()> {
        if !line.size.is_normal() || !line.width.is_normal() {
            return Ok(());
        }
        let place = line.place.then(to_page);
        let (dx, dy) = place.vector(1.0, 0.0);
        let angle = snapped_angle(dx, dy);
        let (sin, cos) = f32::from(angle).to_radians().sin_cos();
        let (x, y) = place.point(0.0, 0.0);
        let start = self.text.len();
        // The layout expects the order in which letters are seen, and the reordering undoes itself.
        push_normalized(&bidi::to_logical(&line.text, false), &mut self.text);
        self.push_glyph(Glyph {
            x: x * cos + y * sin,
            y: y * cos - x * sin,
            width: line.width,
            size: line.size,
            angle,
            text: start..self.text.len(),
        })
    }

    /// `None` if the properties of the marked content have no `ActualText`.
    pub fn start_replacement(&self, properties: &Dict) -> Option<Replacement> {
        let text = text_string(&properties.get::<object::String>("ActualText")?);
        Some(Replacement { text, first_glyph: self.glyphs.len(), unmapped_before: self.unmapped })
    }

    /// Puts one wide glyph in place of several, if they are on one line.
    pub fn replace(&mut self, replacement: Replacement) {
        let replaced = &self.glyphs[replacement.first_glyph..];
        let Some(mut glyph) = replaced.first().cloned() else { return };
        let mut end = glyph.x;
        for other in replaced {
            if (other.y - glyph.y).abs() > glyph.size {
                return;
            }
            glyph.x = glyph.x.min(other.x);
            end = end.max(other.x + other.width);
        }
        let mut text = String::new();
        push_normalized(&replacement.text, &mut text);
        bidi::reverse_cluster(&mut text);
        glyph.width = end - glyph.x;
        glyph.text = self.text.len()..self.text.len() + text.len();
        self.text += &text;
        self.glyphs.truncate(replacement.first_glyph);
        self.glyphs.push(glyph);
        self.unmapped = replacement.unmapped_before;
    }
}

pub fn snapped_angle(dx: f32, dy: f32) -> i16 {
    let degrees = dy.atan2(dx).to_degrees();
    let axis = (degrees / 90.0).round() * 90.0;
    let angle = if (degrees - axis).abs() <= SKEW_DEGREES { axis } else { degrees.round() };
    (angle as i16).rem_euclid(360)
}
