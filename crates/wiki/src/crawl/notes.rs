//! Remarks on single pages, gathered into one line for each kind.

use std::collections::BTreeMap;
use std::sync::Mutex;

use scp_base::context::Context;
use scp_base::{detail, inform, warn};

use crate::page::Slug;

/// In the order of the summary, with what may need action first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    LeftOut,
    EarlierKept,
    OnlyOnSite,
    MissingPart,
    ClassFromTag,
    NoClass,
    OtherClass,
}

impl Remark {
    fn plural(self) -> &'static str {
        match self {
            Self::LeftOut => "files or records are left out",
            Self::EarlierKept => "earlier files are kept",
            Self::OnlyOnSite => "pages are saved without their text",
            Self::MissingPart => "frames or offset pages are missing",
            Self::ClassFromTag => "articles take their class from their tag",
            Self::NoClass => "articles have no class",
            Self::OtherClass => "articles have another class",
        }
    }
}

/// For each kind, the count and the first line in article order, which no timing changes.
pub struct Notes {
    remarks: Mutex<BTreeMap<Remark, (u64, String)>>,
    context: Context,
}

impl Notes {
    pub fn new(context: &Context) -> Self {
        Self { remarks: Mutex::default(), context: context.clone() }
    }

    pub fn add(&self, remark: Remark, line: String) {
        detail!(self.context, "{line}");
        let mut notes = self.remarks.lock().unwrap();
        let (count, example) = notes.entry(remark).or_default();
        *count += 1;
        if *count == 1 || Slug::order(&line, example).is_lt() {
            *example = line;
        }
    }

    /// Reports the summary, and says whether it leaves any remark out.
    pub fn report(&self) -> bool {
        let notes = self.remarks.lock().unwrap();
        for (remark, (count, example)) in notes.iter() {
            let line = match count {
                1 => example.clone(),
                _ => format!("{count} {}, such as {example}", remark.plural()),
            };
            if *remark <= Remark::MissingPart {
                warn!(self.context, "{line}");
            } else {
                inform!(self.context, "{line}");
            }
        }
        notes.values().any(|(count, _)| *count > 1)
    }
}
