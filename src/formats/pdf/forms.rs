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

use super::matrix::Matrix;
use super::streams::Budget;
use crate::error::Result;

const MAX_DEPTH: usize = 32;
/// Starting to draw a form takes about as long as reading this many bytes of content.
const DRAW_COST: usize = 256;
const MAX_NAME_BYTES: usize = 256;
/// The annotation flags Hidden and NoView.
const HIDDEN: u32 = 2 | 32;

/// The page's content, and then its filled-in fields and typed comments, each with its place.
pub type PageContent<'a> = Vec<(Rc<Form<'a>>, Matrix)>;

/// A content stream: a page's own, or that of a form XObject.
pub struct Form<'a> {
    pub content: Cow<'a, [u8]>,
    pub resources: Dict<'a>,
    pub matrix: Matrix,
    pub children: HashMap<Vec<u8>, XObject<'a>>,
    /// Without text or images, there is no need to run it.
    pub is_relevant: bool,
    pub is_damaged: bool,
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
    /// `None` while a form is being loaded, which breaks cycles.
    loaded: HashMap<ObjectIdentifier, Option<Rc<Form<'a>>>>,
}

impl<'a> Forms<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, loaded: HashMap::new() }
    }

    pub fn of_page(&mut self, page: &Page<'a>) -> Result<PageContent<'a>> {
        let dict = page.raw();
        let (streams, expected) = match dict.get::<Object>("Contents") {
            Some(Object::Stream(stream)) => (vec![stream], 1),
            Some(Object::Array(all)) => (all.filter_iter().collect(), all.raw_iter().count()),
            _ => (Vec::new(), usize::from(dict.get_ref("Contents").is_some())),
        };
        let resources = inherited_resources(dict);
        let mut content = self.load(&streams, resources.clone(), 0)?;
        content.is_damaged |= streams.len() < expected;
        self.budget.spend(content.nested_cost)?;

        let mut forms = vec![(Rc::new(content), Matrix::IDENTITY)];
        for annotation in dict.get::<Array>("Annots").unwrap_or_default().filter_iter::<Dict>() {
            if let Some((stream, place)) = appearance(&annotation)
                && let Some(form) = self.form(&stream, &resources, 1)?
            {
                self.budget.spend(form.cost())?;
                forms.push((form, place));
            }
        }
        Ok(forms)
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
        let (mut parts, mut is_damaged) = (Vec::new(), false);
        for stream in streams {
            let unpacked = self.budget.decode(stream)?;
            is_damaged |= unpacked.is_damaged;
            parts.push(unpacked.data);
        }
        let content = if parts.len() == 1 { parts.remove(0) } else { parts.join(&b'\n').into() };
        drop(parts);

        let mut is_relevant = [b"BT", b"BI"].iter().any(|it| memmem::find(&content, *it).is_some());
        let (mut children, mut nested_cost, mut height) = (HashMap::new(), 0usize, 0);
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

fn inherited_resources<'a>(page: &Dict<'a>) -> Dict<'a> {
    let ancestors = std::iter::successors(Some(page.clone()), |node| node.get("Parent"));
    ancestors.take(MAX_DEPTH).find_map(|node| node.get("Resources")).unwrap_or_default()
}

fn appearance<'a>(annotation: &Dict<'a>) -> Option<(Stream<'a>, Matrix)> {
    let has_text = matches!(&*annotation.get::<Name>("Subtype")?, b"Widget" | b"FreeText");
    if !has_text || annotation.get::<u32>("F").unwrap_or(0) & HIDDEN != 0 {
        return None;
    }
    let stream = annotation.get::<Dict>("AP")?.get::<Stream>("N")?;
    let [x0, y0, x1, y1] = annotation.get::<[f32; 4]>("Rect")?;
    let [left, bottom, ..] = stream.dict().get::<[f32; 4]>("BBox")?;
    let (left, bottom) =
        stream.dict().get("Matrix").map_or(Matrix::IDENTITY, Matrix).point(left, bottom);
    Some((stream, Matrix::translation(x0.min(x1) - left, y0.min(y1) - bottom)))
}
