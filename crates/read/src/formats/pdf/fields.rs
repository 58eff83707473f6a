//! What is filled into a form field or typed as a comment, for when the file does not draw it.

use std::collections::HashMap;

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Array, Dict, Name, Object};
use scp_base::error::Result;

use super::forms::ancestors;
use super::matrix::Matrix;
use super::metadata::text_string;
use super::streams::Budget;

/// The flag of a text field whose value is never shown.
const PASSWORD: u32 = 1 << 13;
/// For a field that leaves the font size to the viewer.
const USUAL_SIZE: f32 = 10.0;
/// The next three are in ems.
const LEADING: f32 = 1.2;
const LETTER_WIDTH: f32 = 0.5;
const LETTER_HEIGHT: f32 = 0.7;

/// A line of a value, laid out in the rectangle of its annotation.
pub struct ValueLine {
    pub text: String,
    /// From a space in which the line starts at the origin and runs along x, to the page's.
    pub place: Matrix,
    pub width: f32,
    pub size: f32,
}

/// The lines are empty if the annotation has no value.
pub fn value_lines(annotation: &Dict, budget: &Budget) -> Result<Vec<ValueLine>> {
    let text = value(annotation, budget)?;
    let mut lines: Vec<_> = text.split(['\r', '\n']).map(str::trim).collect();
    lines.retain(|line| !line.is_empty());
    budget.spend(text.len() + lines.len() * size_of::<ValueLine>())?;
    let Some((place, width, height)) = frame(annotation) else { return Ok(Vec::new()) };

    // A long value is squeezed into its rectangle, so that it does not mix with the text around it.
    let size = font_size(annotation).min(height / lines.len() as f32);
    let leading = (LEADING * size).min(height / lines.len() as f32);
    let is_one_row = lines.len() == 1 && height < 3.0 * LEADING * size;
    let top = if is_one_row { (height - LETTER_HEIGHT * size) / 2.0 } else { height - size };
    let lay_out = |(row, line): (usize, &str)| ValueLine {
        text: line.to_owned(),
        place: Matrix::translation(0.0, top - row as f32 * leading).then(place),
        width: width.min(line.chars().count() as f32 * LETTER_WIDTH * size),
        size,
    };
    Ok(lines.into_iter().enumerate().map(lay_out).collect())
}

fn value(annotation: &Dict, budget: &Budget) -> Result<String> {
    if annotation.get::<Name>("Subtype").as_deref() == Some(b"FreeText") {
        return Ok(annotation.get("Contents").and_then(text).unwrap_or_default());
    }
    let kind = inherited(annotation, "FT").and_then(Object::into_name);
    let flags = ancestors(annotation).find_map(|field| field.get::<u32>("Ff")).unwrap_or(0);
    Ok(match (kind.as_deref(), inherited(annotation, "V")) {
        (Some(b"Btn"), value) => button_state(annotation, value).unwrap_or_default(),
        (Some(b"Ch"), Some(value)) => chosen_options(annotation, value),
        _ if flags & PASSWORD != 0 => String::new(),
        (_, Some(Object::Stream(stream))) => text_string(&budget.decode(&stream)?.data),
        (_, value) => value.and_then(text).unwrap_or_default(),
    })
}

/// A choice field stores a code for each chosen option, and may list other words to show for it.
fn chosen_options(widget: &Dict, value: Object) -> String {
    let mut chosen: Vec<_> = match value {
        Object::Array(codes) => codes.iter::<Object>().filter_map(text).collect(),
        code => text(code).into_iter().collect(),
    };
    let words: HashMap<_, _> = options(widget)
        .filter_iter::<Array>()
        .filter_map(|pair| {
            let mut items = pair.iter::<Object>().filter_map(text);
            items.next().zip(items.next())
        })
        .collect();
    for code in &mut chosen {
        if let Some(words) = words.get(code) {
            code.clone_from(words);
        }
    }
    chosen.join("\n")
}

/// The name of the state of a check box or radio button that is on, such as "Yes".
fn button_state(widget: &Dict, value: Option<Object>) -> Option<String> {
    let own_state = widget.get::<Object>("AS").and_then(text);
    let state = value.and_then(text).or_else(|| own_state.clone())?;
    if state == "Off" || !has_state(widget, &state) && !stands_for_group(widget, &state) {
        return None;
    }
    // A state may be a number that points into the options.
    let option = state.parse().ok().and_then(|at| options(widget).iter::<Object>().nth(at));
    Some(option.and_then(text).unwrap_or(state))
}

fn has_state(widget: &Dict, state: &str) -> bool {
    let drawings = widget.get::<Dict>("AP").and_then(|appearance| appearance.get::<Dict>("N"));
    let mut names = drawings.iter().flat_map(Dict::keys).chain(widget.get::<Name>("AS"));
    names.any(|name| text_string(&name) == state)
}

/// The buttons of a group share one value. If none of them claims it, the first shows it.
fn stands_for_group(widget: &Dict, state: &str) -> bool {
    if widget.contains_key("V") {
        return true;
    }
    let group = widget.get::<Dict>("Parent").unwrap_or_default();
    let buttons = group.get::<Array>("Kids").unwrap_or_default();
    // The parser does not follow a reference back to the widget, so it is first if no other is.
    buttons.iter::<Dict>().next().is_none_or(|first| first == *widget)
        && !buttons.filter_iter::<Dict>().any(|button| has_state(&button, state))
}

fn options<'a>(widget: &Dict<'a>) -> Array<'a> {
    inherited(widget, "Opt").and_then(Object::into_array).unwrap_or_default()
}

fn inherited<'a>(widget: &Dict<'a>, key: &str) -> Option<Object<'a>> {
    ancestors(widget)
        .filter_map(|field| field.get(key))
        .find(|value| !matches!(value, Object::Null(_)))
}

fn text(value: Object) -> Option<String> {
    match value {
        Object::String(string) => Some(text_string(&string)),
        Object::Name(name) => Some(text_string(&name)),
        Object::Number(number) => Some(number.as_f64().to_string()),
        _ => None,
    }
}

fn font_size(annotation: &Dict) -> f32 {
    let Some(Object::String(style)) = inherited(annotation, "DA") else { return USUAL_SIZE };
    let mut instructions = UntypedIter::new(&style);
    while let Some(instruction) = instructions.next() {
        if &**instruction.operator == b"Tf"
            && let Some(Object::Number(size)) = instruction.operands().nth(1)
            && size.as_f32() > 0.0
        {
            return size.as_f32();
        }
    }
    USUAL_SIZE
}

/// The place, width and height of the annotation's rectangle, turned as its text is.
fn frame(annotation: &Dict) -> Option<(Matrix, f32, f32)> {
    let [x0, y0, x1, y1] = annotation.get::<[f32; 4]>("Rect")?;
    let [left, bottom, right, top] = [x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)];
    let width = right - left;
    let height = top - bottom;
    let degrees = annotation.get::<Dict>("MK").and_then(|look| look.get::<i32>("R"));
    Some(match degrees.unwrap_or(0).rem_euclid(360) {
        90 => (Matrix([0.0, 1.0, -1.0, 0.0, right, bottom]), height, width),
        180 => (Matrix([-1.0, 0.0, 0.0, -1.0, right, top]), width, height),
        270 => (Matrix([0.0, -1.0, 1.0, 0.0, left, top]), height, width),
        _ => (Matrix::translation(left, bottom), width, height),
    })
}
