//! Loads a page's content with the forms that it draws.
//!
//! The result has no cycles, and what it costs to draw is known beforehand. Forms that draw each
//! other exponentially are thus refused at once.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use hayro_syntax::object::{Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_syntax::page::Page;
use memchr::memmem;
use scp_base::error::Result;

use super::fields::{ValueLine, value_lines};
use super::layers::Layers;
use super::matrix::Matrix;
use super::streams::Budget;

const MAX_DEPTH: usize = 32;
/// Starting to draw a form takes about as long as reading this many bytes of content.
const DRAW_COST: usize = 256;
const MAX_NAME_BYTES: usize = 256;
/// The annotation flags Hidden and NoView.
const HIDDEN: u32 = 2 | 32;

/// The page's content, and then its filled-in fields and typed comments.
pub type PageContent<'a> = Vec<Part<'a>>;

/// A page's own content, or an annotation.
pub struct Part<'a> {
    /// The content that draws it, and its place.
    pub form: Option<(Rc<Form<'a>>, Matrix)>,
    /// The text of an annotation, for when the form draws none.
    pub value: Vec<ValueLine>,
    /// Whether it is on a layer that is switched off.
    pub is_hidden: bool,
}

/// A content stream: a page's own, or that of a form XObject.
pub struct Form<'a> {
    pub content: Cow<'a, [u8]>,
    pub resources: Dict<'a>,
    pub matrix: Matrix,
    pub children: HashMap<Vec<u8>, XObject<'a>>,
    /// Without text or images, there is no need to run it.
    pub is_relevant: bool,
    pub is_damaged: bool,
    /// Whether it is on a layer that is switched off.
    pub is_hidden: bool,
    /// The bytes of content that it draws through other forms.
    nested_cost: usize,
    height: usize,
}

pub enum XObject<'a> {
    Form(Rc<Form<'a>>),
    Image(Stream<'a>),
}

pub struct Forms<'a> {
    budget: &'a Budget,
    layers: &'a Layers<'a>,
    /// Whether the file asks a viewer to draw its fields anew from their values.
    has_stale_appearances: bool,
    /// `None` while a form is being loaded, which breaks cycles.
    loaded: HashMap<ObjectIdentifier, Option<Rc<Form<'a>>>>,
}

impl<'a> Forms<'a> {
    pub fn new(budget: &'a Budget, layers: &'a Layers<'a>, catalog: &Dict<'a>) -> Self {
        let fields = catalog.get::<Dict>("AcroForm").unwrap_or_default();
        let has_stale_appearances = fields.get("NeedAppearances").unwrap_or(false);
        Self { budget, layers, has_stale_appearances, loaded: HashMap::new() }
    }

    pub fn load_page(&mut self, page: &Page<'a>) -> Result<PageContent<'a>> {
        let dict = page.raw();
        let (streams, expected) = match dict.get::<Object>("Contents") {
            Some(Object::Stream(stream)) => (vec![stream], 1),
            Some(Object::Array(all)) => (all.filter_iter().collect(), all.raw_iter().count()),
            _ => (Vec::new(), usize::from(dict.get_ref("Contents").is_some())),
        };
        let resources: Dict =
            ancestors(dict).find_map(|node| node.get("Resources")).unwrap_or_default();
        let mut content = self.load(&streams, resources.clone(), 0)?;
        content.is_damaged |= streams.len() < expected;
        self.budget.spend(content.nested_cost)?;

        let form = Some((Rc::new(content), Matrix::IDENTITY));
        let mut parts = vec![Part { form, value: Vec::new(), is_hidden: false }];
        for annotation in dict.get::<Array>("Annots").unwrap_or_default().filter_iter::<Dict>() {
            if shows_text(&annotation) {
                parts.push(self.annotation(&annotation, &resources)?);
            }
        }
        Ok(parts)
    }

    fn annotation(&mut self, annotation: &Dict<'a>, resources: &Dict<'a>) -> Result<Part<'a>> {
        let value = value_lines(annotation, self.budget)?;
        let is_field = annotation.get::<Name>("Subtype").as_deref() == Some(b"Widget");
        let is_stale = self.has_stale_appearances && is_field && !value.is_empty();
        let mut part = Part { form: None, value, is_hidden: self.layers.hides(annotation, "OC") };
        if !is_stale
            && let Some((stream, place)) = appearance(annotation)
            && let Some(form) = self.form(&stream, resources, 1)?
        {
            self.budget.spend(form.cost())?;
            part.is_hidden |= form.is_hidden;
            part.form = Some((form, place));
        }
        Ok(part)
    }

    fn form(
        &mut self,
        stream: &Stream<'a>,
        outer: &Dict<'a>,
        depth: usize,
    ) -> Result<Option<Rc<Form<'a>>>> {
        if let Some(known) = self.loaded.get(&stream.obj_id()) {
            return Ok(known.clone());
        }
        if depth > MAX_DEPTH {
            return Ok(None);
        }
        self.loaded.insert(stream.obj_id(), None);
        let resources = stream.dict().get("Resources").unwrap_or_else(|| outer.clone());
        let mut form = self.load(std::slice::from_ref(stream), resources, depth)?;
        form.matrix = stream.dict().get("Matrix").map_or(Matrix::IDENTITY, Matrix);
        form.is_hidden = self.layers.hides(stream.dict(), "OC");
        let form = Rc::new(form);
        self.loaded.insert(stream.obj_id(), Some(form.clone()));
        Ok(Some(form))
    }

    fn load(
        &mut self,
        streams: &[Stream<'a>],
        resources: Dict<'a>,
        depth: usize,
    ) -> Result<Form<'a>> {
        let mut parts = Vec::new();
        let mut is_damaged = false;
        for stream in streams {
            let unpacked = self.budget.decode(stream)?;
            is_damaged |= unpacked.is_damaged;
            parts.push(unpacked.data);
        }
        let content = if parts.len() == 1 { parts.remove(0) } else { parts.join(&b'\n').into() };
        drop(parts);

        let mut is_relevant =
            [b"BT", b"BI"].iter().any(|operator| memmem::find(&content, *operator).is_some());
        let mut children = HashMap::new();
        let mut nested_cost = 0usize;
        let mut height = 0;
        let xobjects = resources.get::<Dict>("XObject").unwrap_or_default();
        for (name, times) in drawn_names(&content, &xobjects) {
            let Some(stream) = xobjects.get::<Stream>(&name) else {
                is_damaged = true;
                continue;
            };
            if stream.dict().get::<Name>("Subtype").as_deref() == Some(b"Image") {
                is_relevant = true;
                children.insert(name, XObject::Image(stream));
            } else if let Some(form) = self.form(&stream, &resources, depth + 1)?
                && form.height < MAX_DEPTH
            {
                nested_cost = nested_cost.saturating_add(form.cost().saturating_mul(times));
                height = height.max(form.height + 1);
                is_relevant |= form.is_relevant;
                is_damaged |= form.is_damaged;
                children.insert(name, XObject::Form(form));
            } else {
                is_damaged = true;
            }
        }
        let matrix = Matrix::IDENTITY;
        Ok(Form {
            content,
            resources,
            matrix,
            children,
            is_relevant,
            is_damaged,
            is_hidden: false,
            nested_cost,
            height,
        })
    }
}

impl Form<'_> {
    fn cost(&self) -> usize {
        let own = self.content.len() + if self.is_relevant { DRAW_COST } else { 0 };
        self.nested_cost.saturating_add(own)
    }
}

/// How often each known name stands before `Do`. A search is much quicker than parsing twice.
fn drawn_names(content: &[u8], xobjects: &Dict) -> Vec<(Vec<u8>, usize)> {
    let mut counts = BTreeMap::new();
    for at in memmem::find_iter(content, b"Do") {
        let before = &content[at.saturating_sub(MAX_NAME_BYTES)..at];
        if before.last().is_some_and(u8::is_ascii_whitespace)
            && let Some(slash) = memchr::memrchr(b'/', before)
            && let Some(name) = Name::new(before[slash + 1..].trim_ascii_end())
            && xobjects.contains_key(&name)
        {
            *counts.entry(name).or_insert(0) += 1;
        }
    }
    counts.into_iter().map(|(name, times)| (name.to_vec(), times)).collect()
}

/// A page or a field, and then the nodes from which it inherits.
pub fn ancestors<'a>(node: &Dict<'a>) -> impl Iterator<Item = Dict<'a>> + use<'a> {
    std::iter::successors(Some(node.clone()), |node| node.get("Parent")).take(MAX_DEPTH)
}

fn shows_text(annotation: &Dict) -> bool {
    matches!(annotation.get::<Name>("Subtype").as_deref(), Some(b"Widget" | b"FreeText"))
        && annotation.get::<u32>("F").unwrap_or(0) & HIDDEN == 0
}

fn appearance<'a>(annotation: &Dict<'a>) -> Option<(Stream<'a>, Matrix)> {
    let stream = annotation.get::<Dict>("AP")?.get::<Stream>("N")?;
    let [x0, y0, x1, y1] = annotation.get::<[f32; 4]>("Rect")?;
    let [left, bottom, ..] = stream.dict().get::<[f32; 4]>("BBox")?;
    let (left, bottom) =
        stream.dict().get("Matrix").map_or(Matrix::IDENTITY, Matrix).point(left, bottom);
    Some((stream, Matrix::translation(x0.min(x1) - left, y0.min(y1) - bottom)))
}
