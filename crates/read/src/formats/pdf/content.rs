//! Runs a page's content, and records where each glyph and image is drawn.

use std::rc::Rc;

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Array, Dict, Name, Object};
use hayro_syntax::page::Page;
use scp_base::error::Result;

use super::drawing::{Drawing, Glyph, Replacement, snapped_angle};
use super::font::{Font, Fonts};
use super::forms::{Form, PageContent, XObject};
use super::images::Image;
use super::layers::Layers;
use super::matrix::Matrix;
use super::streams::Budget;

const MAX_SAVED_STATES: usize = 1024;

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
        self.text_matrix = matrix;
        self.line_matrix = matrix;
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

/// The marked content that is open in one content stream.
#[derive(Default)]
struct Marks {
    depth: usize,
    /// The outermost replacement, and the depth at which it began.
    replacement: Option<(Replacement, usize)>,
    /// The depth at which a hidden layer began.
    hidden_from: Option<usize>,
}

pub struct Interpreter<'a> {
    budget: &'a Budget,
    layers: &'a Layers<'a>,
    fonts: Fonts<'a>,
    shown: Drawing<'a>,
    hidden: Drawing<'a>,
    /// Whether the content that runs now is on a layer that is switched off.
    is_hidden: bool,
    page_size: (f32, f32),
}

impl<'a> Interpreter<'a> {
    pub fn new(budget: &'a Budget, layers: &'a Layers<'a>) -> Self {
        Self {
            budget,
            layers,
            fonts: Fonts::new(budget),
            shown: Drawing::default(),
            hidden: Drawing::default(),
            is_hidden: false,
            page_size: (0.0, 0.0),
        }
    }

    /// What the page shows, and what it has on layers that are switched off.
    pub fn draw(&mut self, page: &Page<'a>, content: PageContent<'a>) -> Result<[Drawing<'a>; 2]> {
        let to_page = Matrix(page.initial_transform(true).as_coeffs().map(|value| value as f32));
        self.page_size = page.render_dimensions();
        for part in content {
            self.is_hidden = part.is_hidden;
            let start = self.drawing().text.len();
            if let Some((form, place)) = &part.form {
                self.drawing().is_damaged |= form.is_damaged;
                self.run(form, State::new(place.then(to_page)))?;
            }
            // Programs that fill in a form often leave a field's empty appearance as it is.
            if self.drawing().text[start..].trim().is_empty() {
                for line in &part.value {
                    self.drawing().push_value(line, to_page)?;
                }
            }
        }
        Ok([&mut self.shown, &mut self.hidden].map(std::mem::take))
    }

    fn drawing(&mut self) -> &mut Drawing<'a> {
        if self.is_hidden { &mut self.hidden } else { &mut self.shown }
    }

    fn run(&mut self, form: &Form<'a>, mut state: State) -> Result<()> {
        if !form.is_relevant {
            return Ok(());
        }
        let was_hidden = self.is_hidden;
        self.is_hidden |= form.is_hidden;
        state.ctm = form.matrix.then(state.ctm);
        let [fonts, graphics_states, properties] = ["Font", "ExtGState", "Properties"]
            .map(|kind| form.resources.get::<Dict>(kind).unwrap_or_default());
        let mut saved = Vec::new();
        let mut marks = Marks::default();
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
                b"gs" => {
                    if let Some(Object::Name(name)) = operand(0) {
                        self.set_font_of_graphics_state(&graphics_states, name, &mut state)?;
                    }
                }
                b"Tj" | b"TJ" => self.show(operand(0), &mut state)?,
                b"'" => {
                    state.move_line(0.0, -state.leading);
                    self.show(operand(0), &mut state)?;
                }
                b"\"" => {
                    state.word_spacing = number(0);
                    state.char_spacing = number(1);
                    state.move_line(0.0, -state.leading);
                    self.show(operand(2), &mut state)?;
                }
                b"Do" => {
                    let Some(Object::Name(name)) = operand(0) else { continue };
                    match form.children.get(&**name) {
                        Some(XObject::Form(child)) => self.run(child, state.clone())?,
                        Some(XObject::Image(image)) if !self.layers.hides(image.dict(), "OC") => {
                            self.drawing().push_image(Image::XObject(image.clone()), state.ctm);
                        }
                        _ => {}
                    }
                }
                b"BI" => {
                    if let Some(Object::Stream(image)) = operand(0) {
                        self.drawing().push_image(Image::inline(image), state.ctm);
                    }
                }
                b"BMC" | b"BDC" => self.begin_mark(operand(0), operand(1), &properties, &mut marks),
                b"EMC" => self.end_mark(&mut marks),
                _ => {}
            }
        }
        self.is_hidden = was_hidden;
        Ok(())
    }

    fn set_font_of_graphics_state(
        &mut self,
        graphics_states: &Dict<'a>,
        name: &Name,
        state: &mut State,
    ) -> Result<()> {
        let settings = graphics_states.get::<Dict>(name).unwrap_or_default();
        let Some(font_and_size) = settings.get::<Array>("Font") else { return Ok(()) };
        let id = font_and_size.raw_iter().next().and_then(|font| font.as_obj_ref());
        state.font = self.fonts.get_or_load(id, || font_and_size.iter::<Dict>().next())?;
        let size = font_and_size.iter::<Object>().nth(1).and_then(Object::into_f32);
        state.size = size.unwrap_or(state.size);
        Ok(())
    }

    /// `properties` are written out, or are a name in the resources `named`.
    fn begin_mark(
        &mut self,
        tag: Option<&Object>,
        properties: Option<&Object>,
        named: &Dict<'a>,
        marks: &mut Marks,
    ) {
        marks.depth += 1;
        let is_layer = matches!(tag, Some(Object::Name(tag)) if &**tag == b"OC");
        let hides = match properties {
            Some(Object::Name(name)) => is_layer && self.layers.hides(named, name),
            _ => false,
        };
        if hides && !self.is_hidden {
            self.is_hidden = true;
            marks.hidden_from = Some(marks.depth);
        }
        if marks.replacement.is_none() {
            let drawing = self.drawing();
            let replacement = match properties {
                Some(Object::Dict(properties)) => drawing.start_replacement(properties),
                Some(Object::Name(name)) => {
                    named.get(name).and_then(|properties| drawing.start_replacement(&properties))
                }
                _ => None,
            };
            marks.replacement = replacement.map(|replacement| (replacement, marks.depth));
        }
    }

    fn end_mark(&mut self, marks: &mut Marks) {
        if let Some((replacement, _)) = marks.replacement.take_if(|open| open.1 == marks.depth) {
            self.drawing().replace(replacement);
        }
        if marks.hidden_from.take_if(|depth| *depth == marks.depth).is_some() {
            self.is_hidden = false;
        }
        marks.depth = marks.depth.saturating_sub(1);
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
            self.drawing().is_damaged |= !bytes.is_empty();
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

        let budget = self.budget;
        let drawing = self.drawing();
        let mut distance = 0.0;
        while !bytes.is_empty() {
            let start = drawing.text.len();
            let code = font.read(bytes, &mut drawing.text);
            budget.spend(drawing.text.len() - start)?;
            let (x, y) = matrix.point(along_x * distance, along_y * distance);
            // Text that runs off the page is kept, but text that is parked far away is not.
            let is_near = (-page_width..3.0 * page_width).contains(&x)
                && (-page_height..3.0 * page_height).contains(&y);
            let width = (code.width * state.size * scale).abs();
            if is_near && size.is_normal() && width.is_finite() {
                drawing.unmapped += usize::from(!code.is_mapped);
                let along = x * cos + y * sin;
                let across = y * cos - x * sin;
                let text = start..drawing.text.len();
                drawing.push_glyph(Glyph { x: along, y: across, width, size, angle, text })?;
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
}
