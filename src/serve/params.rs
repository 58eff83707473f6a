//! The parameters in an address, checked once.

use scp_base::corpus::Condition;
use scp_service::search::{Filter, Method, SearchRequest, Sort, Subject};

use super::error::ApiError;

const MAX_TOP: usize = 1000;
/// Each is compared with every document.
const MAX_FILTERS: usize = 100;

const SORTS: &[(&str, Sort)] = &[("relevance", Sort::Relevance), ("rating", Sort::Rating)];
const SWITCH: &[(&str, bool)] = &[("true", true), ("false", false), ("1", true), ("0", false)];

#[derive(Debug)]
pub struct Params {
    text: Option<String>,
    like: Option<String>,
    id: Option<String>,
    pub request: SearchRequest,
    /// The names that mean nothing here.
    pub ignored: Vec<String>,
}

impl Params {
    /// As with an HTML form, an empty value is no value, and an unknown name is ignored.
    pub fn parse(query: Option<&str>, method: Method) -> Result<Self, ApiError> {
        let mut params = Self {
            text: None,
            like: None,
            id: None,
            request: SearchRequest { method, ..SearchRequest::default() },
            ignored: Vec::new(),
        };
        for (name, value) in url::form_urlencoded::parse(query.unwrap_or_default().as_bytes()) {
            if !value.trim().is_empty() {
                params.set(&name, value.into_owned())?;
            }
        }
        let Filter { labels, tags, authors, conditions, .. } = &params.request.filter;
        if labels.len() + tags.len() + authors.len() + conditions.len() > MAX_FILTERS {
            return Err(ApiError::bad_request(format!(
                "there are more than {MAX_FILTERS} filters"
            )));
        }
        Ok(params)
    }

    fn set(&mut self, name: &str, value: String) -> Result<(), ApiError> {
        match name {
            "q" => self.text = Some(value),
            "like" => self.like = Some(value),
            "id" => self.id = Some(value),
            "label" => self.request.filter.labels.push(value),
            "tag" => self.request.filter.tags.push(value),
            "author" => self.request.filter.authors.push(value),
            "where" => self.require(Condition::parse(&value))?,
            "since" => self.require(Condition::since(&value))?,
            "until" => self.require(Condition::until(&value))?,
            "top" => {
                let top = value.parse().ok().filter(|top| (1..=MAX_TOP).contains(top));
                self.request.top =
                    top.ok_or_else(|| expected(name, &format!("a number from 1 to {MAX_TOP}")))?;
            }
            "min_rating" => {
                let rating = value.parse().ok().filter(|rating: &f64| rating.is_finite());
                self.request.filter.min_rating =
                    Some(rating.ok_or_else(|| expected(name, "a number"))?);
            }
            "method" => self.request.method = choose(name, &value, Method::NAMES)?,
            "sort" => self.request.sort = choose(name, &value, SORTS)?,
            "correct" => self.request.options.corrects_typos = choose(name, &value, SWITCH)?,
            "complete" => self.request.options.completes_last_word = choose(name, &value, SWITCH)?,
            "facets" => self.request.counts_facets = choose(name, &value, SWITCH)?,
            _ => self.ignored.push(name.into()),
        }
        Ok(())
    }

    fn require(&mut self, condition: scp_base::error::Result<Condition>) -> Result<(), ApiError> {
        let condition = condition.map_err(|error| ApiError::bad_request(error.to_string()))?;
        self.request.filter.conditions.push(condition);
        Ok(())
    }

    pub fn subject(&self) -> Result<Subject, ApiError> {
        match (&self.text, &self.like) {
            (Some(text), None) => Ok(Subject::Words(text.clone())),
            (None, Some(id)) => Ok(Subject::Like(id.clone())),
            (None, None) => Err(ApiError::bad_request("the query is empty; give q or like")),
            (Some(_), Some(_)) => Err(ApiError::bad_request("give q or like, not both")),
        }
    }

    pub fn required_id(self) -> Result<String, ApiError> {
        self.id.ok_or_else(|| expected("id", "the id of a document"))
    }
}

fn choose<T: Copy>(name: &str, value: &str, choices: &[(&str, T)]) -> Result<T, ApiError> {
    if let Some(&(_, choice)) = choices.iter().find(|(known, _)| *known == value) {
        return Ok(choice);
    }
    let known: Vec<_> = choices.iter().map(|(known, _)| *known).collect();
    Err(expected(name, &format!("one of {}", known.join(", "))))
}

fn expected(name: &str, what: &str) -> ApiError {
    ApiError::bad_request(format!("the parameter {name} must be {what}"))
}
