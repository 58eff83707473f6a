//! Optional content: the layers that a viewer shows when it opens the file.

use std::collections::HashSet;

use hayro_syntax::object::{Array, Dict, MaybeRef, Name, ObjRef, Object};
use hayro_syntax::xref::XRef;

/// Expressions can refer to each other without end. Real ones have a few terms.
const MAX_TERMS: usize = 256;

pub struct Layers<'a> {
    xref: &'a XRef,
    /// The groups that the default configuration switches off.
    off: HashSet<ObjRef>,
}

impl<'a> Layers<'a> {
    pub fn new(xref: &'a XRef, catalog: &Dict<'a>) -> Self {
        let properties = catalog.get::<Dict>("OCProperties").unwrap_or_default();
        let configuration = properties.get::<Dict>("D").unwrap_or_default();
        let mut off = HashSet::new();
        if has_name(&configuration, "BaseState", "OFF") {
            off.extend(groups(&properties, "OCGs"));
        }
        for group in groups(&configuration, "ON") {
            off.remove(&group);
        }
        off.extend(groups(&configuration, "OFF"));

        // A group can have a state of its own for the screen, as a watermark for printing has.
        for rule in configuration.get::<Array>("AS").unwrap_or_default().filter_iter::<Dict>() {
            if !has_name(&rule, "Event", "View") || !has_name(&rule, "Category", "View") {
                continue;
            }
            for group in groups(&rule, "OCGs") {
                match view_state(xref, group).as_deref() {
                    Some(b"ON") => off.remove(&group),
                    Some(b"OFF") => off.insert(group),
                    _ => continue,
                };
            }
        }
        Self { xref, off }
    }

    /// Whether the group or membership dictionary at `key` of `owner` hides its content.
    pub fn hides(&self, owner: &Dict<'a>, key: impl AsRef<[u8]>) -> bool {
        if owner.get_ref(&key).is_some_and(|group| self.off.contains(&group)) {
            return true;
        }
        owner.get::<Dict>(&key).is_some_and(|membership| self.membership_hides(&membership))
    }

    fn membership_hides(&self, membership: &Dict) -> bool {
        let mut terms_left = MAX_TERMS;
        if let Some(expression) = membership.get::<Array>("VE")
            && let Some(is_shown) = self.evaluate(&expression, &mut terms_left)
        {
            return !is_shown;
        }
        let groups = groups(membership, "OCGs");
        if groups.is_empty() {
            return false;
        }
        let off = groups.iter().filter(|group| self.off.contains(group)).count();
        match membership.get::<Name>("P").as_deref() {
            Some(b"AllOn") => off > 0,
            Some(b"AnyOff") => off == 0,
            Some(b"AllOff") => off < groups.len(),
            _ => off == groups.len(),
        }
    }

    /// The value of a visibility expression, or `None` if it is malformed.
    fn evaluate(&self, expression: &Array, terms_left: &mut usize) -> Option<bool> {
        let operator = expression.iter::<Name>().next()?;
        let mut values = Vec::new();
        for term in expression.raw_iter().skip(1) {
            *terms_left = terms_left.checked_sub(1)?;
            values.push(match term {
                MaybeRef::Ref(id) => match self.xref.get::<Object>(id.into())? {
                    Object::Array(inner) => self.evaluate(&inner, terms_left)?,
                    _ => !self.off.contains(&id),
                },
                MaybeRef::NotRef(inner) => self.evaluate(&inner.into_array()?, terms_left)?,
            });
        }
        match (&*operator, &values[..]) {
            (b"Not", [value]) => Some(!value),
            (b"And", [_, ..]) => Some(!values.contains(&false)),
            (b"Or", [_, ..]) => Some(values.contains(&true)),
            _ => None,
        }
    }
}

/// The groups at `key`, which holds one or an array of them.
fn groups(owner: &Dict, key: &str) -> Vec<ObjRef> {
    match owner.get::<Object>(key) {
        Some(Object::Array(all)) => all.raw_iter().filter_map(|item| item.as_obj_ref()).collect(),
        Some(Object::Dict(_)) => owner.get_ref(key).into_iter().collect(),
        _ => Vec::new(),
    }
}

fn view_state(xref: &XRef, group: ObjRef) -> Option<Name<'_>> {
    xref.get::<Dict>(group.into())?.get::<Dict>("Usage")?.get::<Dict>("View")?.get("ViewState")
}

/// Whether `key` holds this name, alone or in an array.
fn has_name(owner: &Dict, key: &str, wanted: &str) -> bool {
    match owner.get::<Object>(key) {
        Some(Object::Name(name)) => name.as_str() == wanted,
        Some(Object::Array(all)) => all.filter_iter::<Name>().any(|name| name.as_str() == wanted),
        _ => false,
    }
}
