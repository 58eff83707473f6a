//! The parameters in an address.

use std::ops::RangeInclusive;
use std::str::FromStr;

use scp_base::corpus::Condition;
use scp_base::error::{Error, Result};
use scp_service::search::{Filter, Method, SearchRequest, Sort, Subject};

const MAX_TOP: usize = 1000;
/// Each is compared with every document.
const MAX_FILTERS: usize = 100;

const SORTS: &[(&str, Sort)] = &[("relevance", Sort::Relevance), ("rating", Sort::Rating)];
const SWITCH: &[(&str, bool)] = &[("true", true), ("false", false), ("1", true), ("0", false)];
const FILTER_NAMES: [&str; 7] = ["label", "tag", "author", "min_rating", "where", "since", "until"];
pub const SEARCH_NAMES: &str = "q like id top method sort correct complete facets";

/// As with an HTML form, an empty value is no value. Of a repeated name, the last one counts.
pub struct Pairs(Vec<(String, String)>);

impl Pairs {
    pub fn parse(query: Option<&str>) -> Self {
        let pairs = url::form_urlencoded::parse(query.unwrap_or_default().as_bytes());
        Self(pairs.into_owned().filter(|(_, value)| !value.trim().is_empty()).collect())
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(own, _)| own == name).map(|(_, value)| &**value)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.all(name).last()
    }

    /// `what` completes "must be …".
    fn read<T>(
        &self,
        name: &str,
        what: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        self.get(name).map(|value| read(value).ok_or_else(|| expected(name, what))).transpose()
    }

    pub fn parsed<T: FromStr>(&self, name: &str, what: &str) -> Result<Option<T>> {
        self.read(name, what, |value| value.parse().ok())
    }

    pub fn number(&self, name: &str, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        let what = format!("a number from {} to {}", range.start(), range.end());
        self.read(name, &what, |value| value.parse().ok().filter(|number| range.contains(number)))
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let known: Vec<_> = choices.iter().map(|(known, _)| *known).collect();
        let find = |value: &str| {
            choices.iter().find(|(known, _)| *known == value).map(|&(_, choice)| choice)
        };
        self.read(name, &format!("one of {}", known.join(", ")), find)
    }

    pub fn switch(&self, name: &str) -> Result<bool> {
        Ok(self.choice(name, SWITCH)?.unwrap_or(false))
    }

    pub fn top(&self) -> Result<Option<usize>> {
        self.number("top", 1..=MAX_TOP)
    }

    pub fn filter(&self) -> Result<Filter> {
        if FILTER_NAMES.iter().flat_map(|name| self.all(name)).count() > MAX_FILTERS {
            return Err(Error::usage(format!("there are more than {MAX_FILTERS} filters")));
        }
        let all = |name| self.all(name).map(String::from).collect();
        let finite = |value: &str| value.parse().ok().filter(|rating: &f64| rating.is_finite());
        let dates =
            self.all("since").map(Condition::since).chain(self.all("until").map(Condition::until));
        Ok(Filter {
            labels: all("label"),
            tags: all("tag"),
            authors: all("author"),
            min_rating: self.read("min_rating", "a number", finite)?,
            conditions: self
                .all("where")
                .map(Condition::parse)
                .chain(dates)
                .collect::<Result<_>>()?,
        })
    }

    /// The pairs that make the filter.
    pub fn filter_pairs(&self) -> impl Iterator<Item = &(String, String)> {
        self.0.iter().filter(|(name, _)| FILTER_NAMES.contains(&&**name))
    }

    /// `method` is that of a search which names none.
    pub fn search_request(&self, method: Method) -> Result<SearchRequest> {
        let mut request = SearchRequest { filter: self.filter()?, ..SearchRequest::default() };
        request.method = self.choice("method", Method::NAMES)?.unwrap_or(method);
        request.top = self.top()?.unwrap_or(request.top);
        request.sort = self.choice("sort", SORTS)?.unwrap_or(request.sort);
        for (name, switch) in [
            ("correct", &mut request.options.corrects_typos),
            ("complete", &mut request.options.completes_last_word),
            ("facets", &mut request.counts_facets),
        ] {
            *switch = self.choice(name, SWITCH)?.unwrap_or(*switch);
        }
        Ok(request)
    }

    /// A note for each name that is no filter, and not among the `known` ones, which have spaces between them.
    pub fn notes_on_unknown(&self, known: &str) -> impl Iterator<Item = String> {
        let names = self.0.iter().map(|(name, _)| &**name);
        let unknown = names.filter(|name| {
            !FILTER_NAMES.contains(name) && !known.split(' ').any(|own| own == *name)
        });
        unknown.map(|name| format!("there is no parameter {name:?}"))
    }

    pub fn subject(&self) -> Result<Subject> {
        match (self.get("q"), self.get("like")) {
            (Some(text), None) => Ok(Subject::Words(text.into())),
            (None, Some(id)) => Ok(Subject::Like(id.into())),
            (None, None) => Err(Error::usage("the query is empty; give q or like")),
            (Some(_), Some(_)) => Err(Error::usage("give q or like, not both")),
        }
    }

    pub fn required_id(&self) -> Result<&str> {
        self.get("id").ok_or_else(|| expected("id", "the id of a document"))
    }
}

fn expected(name: &str, what: &str) -> Error {
    Error::usage(format!("the parameter {name} must be {what}"))
}
