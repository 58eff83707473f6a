//! Which pages a crawl visits, and in what order.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::branch::{Branch, listed_number};
use crate::page::Slug;

const INDEX_PREFIX: &str = "scp-series";
/// Categories whose pages run the site, or are pieces of other pages.
const HOUSEKEEPING: [&str; 16] = [
    "admin",
    "component",
    "css",
    "deleted",
    "draft",
    "forum",
    "fragment",
    "include",
    "nav",
    "poll",
    "protected",
    "sandbox",
    "search",
    "system",
    "template",
    "theme",
];

/// With neither numbers nor names, all that a folder, a dump or the sitemap holds.
#[derive(Clone)]
pub struct Selection {
    pub numbers: Option<RangeInclusive<u32>>,
    pub names: Vec<Slug>,
    /// The branch whose own articles the numbers mean.
    pub own: Option<&'static Branch>,
}

/// The pages to visit, and how many of them are articles.
pub type PageList = (Box<dyn Iterator<Item = Slug>>, u64);

impl Selection {
    pub(super) fn is_everything(&self) -> bool {
        self.numbers.is_none() && self.names.is_empty()
    }

    pub(super) fn includes(&self, slug: &Slug) -> bool {
        let has = |slug| self.has_number(slug) || self.names.contains(slug);
        let numbered = listed_number(slug.as_str()).map(Slug::numbered);
        self.is_everything() && self.own.is_none_or(|_| self.number(slug).is_some())
            || has(slug)
            || numbered.as_ref().is_some_and(has)
    }

    /// The articles, tales and hubs among the `paths` of a sitemap.
    pub(super) fn listed<'a>(&self, paths: impl Iterator<Item = &'a String>) -> Self {
        let is_content = |slug: &Slug| {
            let (category, name) = slug.as_str().split_once(':').unwrap_or(("", slug.as_str()));
            !HOUSEKEEPING.contains(&category) && !name.starts_with('_') && !is_index(slug)
        };
        let slugs = paths.filter_map(|path| Slug::new(path).ok());
        let names = slugs.filter(|slug| is_content(slug) && self.includes(slug)).collect();
        Self { names, ..self.clone() }
    }

    /// Each series' index comes before its first article. A range of any size takes no memory.
    pub(super) fn on_site(&self) -> PageList {
        let named = sorted(self.names.iter().filter(|name| !self.has_number(name)));
        let in_range =
            self.numbers.as_ref().map_or(0, |range| u64::from(range.end() - range.start()) + 1);
        let total = in_range + articles_among(&named);
        let mut indexed = HashSet::new();
        let own = self.own;
        let numbers = self.numbers.clone().into_iter().flatten();
        let articles = numbers.map(move |number| Self::slug(own, number)).chain(named);
        let with_index = move |slug: Slug| {
            index_of(&slug).filter(|index| indexed.insert(index.clone())).into_iter().chain([slug])
        };
        (Box::new(articles.flat_map(with_index)), total)
    }

    /// The article with a number, in the main list or among a branch's own.
    pub fn slug(own: Option<&Branch>, number: u32) -> Slug {
        let own = own.and_then(|branch| Slug::new(&branch.own_name(number)?).ok());
        own.unwrap_or_else(|| Slug::numbered(number))
    }

    /// A page that was asked for by name, and is not `done`, is visited even if it is not among
    /// `saved`, and so reported.
    pub(super) fn among<'a>(
        &'a self,
        saved: impl Iterator<Item = &'a Slug>,
        done: &[Slug],
    ) -> PageList {
        let named = self.names.iter().filter(|name| !done.contains(name));
        let pages = sorted(saved.filter(|slug| is_index(slug) || self.includes(slug)).chain(named));
        let total = articles_among(&pages);
        (Box::new(pages.into_iter()), total)
    }

    fn number(&self, slug: &Slug) -> Option<u32> {
        self.own.map_or(slug.number(), |branch| branch.own_number(slug.as_str()))
    }

    fn has_number(&self, slug: &Slug) -> bool {
        self.numbers
            .as_ref()
            .zip(self.number(slug))
            .is_some_and(|(numbers, number)| numbers.contains(&number))
    }
}

pub fn is_index(slug: &Slug) -> bool {
    let is_numbered =
        |rest: &str| rest.strip_prefix('-').is_some_and(|number| number.parse::<u32>().is_ok());
    let own = Branch::all().iter().filter_map(|branch| branch.own_index.as_deref());
    own.chain([INDEX_PREFIX])
        .filter_map(|prefix| slug.as_str().strip_prefix(prefix))
        .any(|rest| rest.is_empty() || is_numbered(rest))
}

/// The series index that has the article's title.
pub(super) fn index_of(slug: &Slug) -> Option<Slug> {
    let in_branch = |branch: &'static Branch| {
        let size = branch.own_index_size.unwrap_or(Slug::SERIES_LENGTH);
        let series = branch.own_number(slug.as_str())?.checked_div(size).unwrap_or(0);
        Some((branch.own_index.as_deref()?, series))
    };
    let (prefix, series) = match slug.number() {
        Some(number) => (INDEX_PREFIX, number / Slug::SERIES_LENGTH),
        None => Branch::all().iter().find_map(in_branch)?,
    };
    match series {
        0 => Slug::new(prefix).ok(),
        series => Slug::new(&format!("{prefix}-{}", u64::from(series) + 1)).ok(),
    }
}

fn sorted<'a>(slugs: impl Iterator<Item = &'a Slug>) -> Vec<Slug> {
    slugs.cloned().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

fn articles_among(slugs: &[Slug]) -> u64 {
    slugs.iter().filter(|slug| !is_index(slug)).count() as u64
}
