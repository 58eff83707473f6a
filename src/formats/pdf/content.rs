//! Runs a page's content, and records where each glyph and image is drawn.

use std::ops::Range;
use std::rc::Rc;

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Dict, Object};
use hayro_syntax::page::Page;

use super::font::{Font, Fonts, push_normalized};
use super::forms::{Form, PageContent, XObject};
use super::images::Image;
use super::layout::bidi;
use super::matrix::Matrix;
use super::metadata::text_string;
use super::streams::Budget;
use crate::error::{Error, Result};

/// A dense page has some 10,000. The limit bounds the memory and time of the layout.
const MAX_GLYPHS: usize = 2_000_000;
const MAX_IMAGES: usize = 10_000;
const MAX_SAVED_STATES: usize = 1024;
/// Text within this many degrees of an axis lies along it, as on a slightly skewed scan.
const SKEW_DEGREES: f32 = 8.0;

/// A glyph, in a frame that is turned so that its line runs along x, with y downward.
#[derive(Debug, Clone)]
pub struct Glyph {
    pub x: f32,
    /// Of the baseline.
    pub y: f32,
    pub width: f32,
    pub size: f32,
    /// How far the frame is turned, in degrees.
    pub angle: i16,
    /// Its part of [`Drawing::text`].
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

#[derive(Clone)]
struct State {
    ctm: Matrix,
    font: Option<Rc<Font>>,
    size: f32,
    char_spacing: f32,
    word_spacing: f32,
    scaling: f32,
    leading: f32,
    rise: f32,
    text_matrix: Matrix,
    line_matrix: Matrix,
}

impl State {
    fn new(ctm: Matrix) -> Self {
        Self {
            ctm,
            font: None,
            size: 1.0,
            char_spacing: 0.0,
            word_spacing: 0.0,
            scaling: 1.0,
            leading: 0.0,
            rise: 0.0,
            text_matrix: Matrix::IDENTITY,
            line_matrix: Matrix::IDENTITY,
        }
    }

    fn start_line(&mut self, matrix: Matrix) {
        (self.text_matrix, self.line_matrix) = (matrix, matrix);
    }

    fn move_line(&mut self, x: f32, y: f32) {
        self.start_line(Matrix::translation(x, y).then(self.line_matrix));
    }

    /// The step in text space for one unit along the line.
    fn direction(&self) -> (f32, f32) {
        let is_vertical = self.font.as_ref().is_some_and(|font| font.is_vertical);
        if is_vertical { (0.0, -1.0) } else { (self.scaling, 0.0) }
    }

    fn advance(&mut self, distance: f32) {
        let (x, y) = self.direction();
        self.text_matrix = Matrix::translation(x * distance, y * distance).then(self.text_matrix);
    }
}

/// Marked content whose `ActualText` stands for its glyphs.
struct Replacement {
    text: String,
    first_glyph: usize,
    unmapped_before: usize,
    depth: usize,
}

pub struct Interpreter<'a> {
    budget: &'a Budget,
    fonts: Fonts<'a>,
    drawing: Drawing<'a>,
    page_size: (f32, f32),
}

impl<'a> Interpreter<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            fonts: Fonts::new(budget),
            drawing: Drawing::default(),
            page_size: (0.0, 0.0),
        }
    }

    pub fn draw(&mut self, page: &Page<'a>, content: PageContent<'a>) -> Result<Drawing<'a>> {
        let to_page = Matrix(page.initial_transform(true).as_coeffs().map(|it| it as f32));
        self.page_size = page.render_dimensions();
        for (form, place) in content {
            self.drawing.is_damaged |= form.is_damaged;
            self.run(&form, State::new(place.then(to_page)))?;
        }
        Ok(std::mem::take(&mut self.drawing))
    }

    fn run(&mut self, form: &Form<'a>, mut state: State) -> Result<()> {
        if !form.is_relevant {
            return Ok(());
        }
        state.ctm = form.matrix.then(state.ctm);
        let fonts = form.resources.get::<Dict>("Font").unwrap_or_default();
        let mut saved = Vec::new();
        let (mut marks, mut replacement) = (0usize, None::<Replacement>);
        let mut instructions = UntypedIter::new(&form.content);
        while let Some(instruction) = instructions.next() {
            let operand = |at| instruction.operands().nth(at);
            let number = |at| match operand(at) {
                Some(Object::Number(number)) => number.as_f32(),
                _ => 0.0,
            };
            match &**instruction.operator {
                b"q" if saved.len() < MAX_SAVED_STATES => saved.push(state.clone()),
                b"Q" => state = saved.pop().unwrap_or(state),
                b"cm" => state.ctm = Matrix(std::array::from_fn(number)).then(state.ctm),
                b"BT" => state.start_line(Matrix::IDENTITY),
                b"Tm" => state.start_line(Matrix(std::array::from_fn(number))),
                b"Td" => state.move_line(number(0), number(1)),
                b"TD" => {
                    state.leading = -number(1);
                    state.move_line(number(0), number(1));
                }
                b"T*" => state.move_line(0.0, -state.leading),
                b"Tc" => state.char_spacing = number(0),
                b"Tw" => state.word_spacing = number(0),
                b"Tz" => state.scaling = number(0) / 100.0,
                b"TL" => state.leading = number(0),
                b"Ts" => state.rise = number(0),
                b"Tf" => {
                    if let Some(Object::Name(name)) = operand(0) {
                        state.font = self.fonts.get(&fonts, name)?;
                        state.size = number(1);
                    }
                }
                b"Tj" | b"TJ" => self.show(operand(0), &mut state)?,
                b"'" => {
                    state.move_line(0.0, -state.leading);
                    self.show(operand(0), &mut state)?;
                }
                b"\"" => {
                    (state.word_spacing, state.char_spacing) = (number(0), number(1));
                    state.move_line(0.0, -state.leading);
                    self.show(operand(2), &mut state)?;
                }
                b"Do" => {
                    let Some(Object::Name(name)) = operand(0) else { continue };
                    match form.children.get(&**name) {
                        Some(XObject::Form(child)) => self.run(child, state.clone())?,
                        Some(XObject::Image(image)) if self.drawing.images.len() < MAX_IMAGES => {
                            self.drawing.images.push((Image::XObject(image.clone()), state.ctm));
                        }
                        _ => {}
                    }
                }
                b"BI" if self.drawing.images.len() < MAX_IMAGES => {
                    if let Some(Object::Stream(image)) = operand(0) {
                        self.drawing.images.push((Image::inline(image), state.ctm));
                    }
                }
                b"BMC" | b"BDC" => {
                    marks += 1;
                    if replacement.is_none() {
                        replacement = self.replacement(operand(1), marks);
                    }
                }
                b"EMC" => {
                    if let Some(replacement) = replacement.take_if(|it| it.depth == marks) {
                        self.replace(replacement);
                    }
                    marks = marks.saturating_sub(1);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn show(&mut self, operand: Option<&Object>, state: &mut State) -> Result<()> {
        match operand {
            Some(Object::String(string)) => self.show_string(string, state)?,
            Some(Object::Array(items)) => {
                let is_vertical = state.font.as_ref().is_some_and(|font| font.is_vertical);
                let unit = if is_vertical { state.size } else { -state.size } / 1000.0;
                for item in items.iter::<Object>() {
                    match item {
                        Object::String(string) => self.show_string(&string, state)?,
                        Object::Number(shift) => state.advance(shift.as_f32() * unit),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn show_string(&mut self, mut bytes: &[u8], state: &mut State) -> Result<()> {
        let Some(font) = &state.font else {
            self.drawing.is_damaged |= !bytes.is_empty();
            return Ok(());
        };
        let matrix = Matrix::translation(0.0, state.rise).then(state.text_matrix).then(state.ctm);
        let (along_x, along_y) = state.direction();
        let (dx, dy) = matrix.vector(along_x, along_y);
        let scale = dx.hypot(dy);
        let height = matrix.area() * along_x.hypot(along_y) / scale;
        let size = (height * state.size * font.em).abs();
        let angle = snapped_angle(dx * state.size, dy * state.size);
        let (sin, cos) = f32::from(angle).to_radians().sin_cos();
        let (page_width, page_height) = self.page_size;

        let drawing = &mut self.drawing;
        let mut distance = 0.0;
        while !bytes.is_empty() {
            let start = drawing.text.len();
            let code = font.read(bytes, &mut drawing.text);
            self.budget.spend(drawing.text.len() - start)?;
            let (x, y) = matrix.point(along_x * distance, along_y * distance);
            // Text that runs off the page is kept, but text that is parked far away is not.
            let is_near = (-page_width..3.0 * page_width).contains(&x)
                && (-page_height..3.0 * page_height).contains(&y);
            let width = (code.width * state.size * scale).abs();
            if is_near && size.is_normal() && width.is_finite() {
                drawing.unmapped += usize::from(!code.is_mapped);
                let (x, y) = (x * cos + y * sin, y * cos - x * sin);
                let text = start..drawing.text.len();
                drawing.glyphs.push(Glyph { x, y, width, size, angle, text });
            }
            if drawing.glyphs.len() > MAX_GLYPHS {
                let message = format!("a page has more than {MAX_GLYPHS} characters, the limit");
                return Err(Error::data(message));
            }
            distance += code.width * state.size + state.char_spacing;
            if bytes[..code.length] == *b" " {
                distance += state.word_spacing;
            }
            bytes = &bytes[code.length..];
        }
        state.advance(distance);
        Ok(())
    }

    fn replacement(&self, properties: Option<&Object>, depth: usize) -> Option<Replacement> {
        let Some(Object::Dict(properties)) = properties else { return None };
        let text = text_string(&properties.get::<hayro_syntax::object::String>("ActualText")?);
        let (first_glyph, unmapped_before) = (self.drawing.glyphs.len(), self.drawing.unmapped);
        Some(Replacement { text, first_glyph, unmapped_before, depth })
    }

    /// Puts one wide glyph in place of several, if they are on one line.
    fn replace(&mut self, replacement: Replacement) {
        let drawing = &mut self.drawing;
        let replaced = &drawing.glyphs[replacement.first_glyph..];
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
        glyph.text = drawing.text.len()..drawing.text.len() + text.len();
        drawing.text += &text;
        drawing.glyphs.truncate(replacement.first_glyph);
        drawing.glyphs.push(glyph);
        drawing.unmapped = replacement.unmapped_before;
    }
}

fn snapped_angle(dx: f32, dy: f32) -> i16 {
    let degrees = dy.atan2(dx).to_degrees();
    let axis = (degrees / 90.0).round() * 90.0;
    let angle = if (degrees - axis).abs() <= SKEW_DEGREES { axis } else { degrees.round() };
    (angle as i16).rem_euclid(360)
}
