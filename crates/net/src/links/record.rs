//! What a crawl remembers about an address.

use scp_base::corpus::Date;
use serde::{Deserialize, Serialize};

use crate::Outcome;

/// A page that was reached by following links. It is saved in this form.
///
/// Releases up to 0.2 wrote only the first three fields.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct LinkedPage {
    /// The stem of its text file. The file stays when the page is later omitted.
    pub file: Option<String>,
    pub selector: Option<String>,
    /// The key of each link within the site.
    pub links: Vec<String>,
    /// Where the file's text is from, without a password, tracking or session parameters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// When the page says that it was published.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date: Option<Date>,
    /// The checksum of the file's text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checksum: Option<String>,
    /// The keys of the pages that it shows within itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<String>,
    /// The key of the other page that it names as canonical.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub canonical: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub omitted: Option<Omitted>,
    /// Whether the crawl had a browser.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub rendered: bool,
    /// Whether the crawl had the user's cookies.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub logged_in: bool,
}

/// Why no text was saved at the last visit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Omitted {
    NoText,
    NotText,
    NoIndex,
    NeedsScripts,
    Unreadable,
    NotFound,
    /// The page redirects to this key.
    Redirect(String),
    /// It redirects to this address, which was out of bounds.
    Elsewhere(String),
    /// The file held its text, when it had this checksum.
    Duplicate {
        file: String,
        checksum: String,
    },
}

impl Omitted {
    pub fn outcome(&self) -> Outcome {
        match self {
            Self::NoText => Outcome::NoText,
            Self::NotText => Outcome::NotText,
            Self::NoIndex => Outcome::NoIndex,
            Self::NeedsScripts => Outcome::NeedsScripts,
            Self::Unreadable => Outcome::Unreadable,
            Self::NotFound => Outcome::NotFound,
            Self::Elsewhere(_) => Outcome::Elsewhere,
            Self::Redirect(_) | Self::Duplicate { .. } => Outcome::Duplicate,
        }
    }
}

impl LinkedPage {
    /// The file in which the page's present text is found.
    pub fn text_file(&self) -> Option<&str> {
        match &self.omitted {
            None => self.file.as_deref(),
            Some(Omitted::Duplicate { file, .. }) => Some(file),
            Some(_) => None,
        }
    }
}

/// What an earlier crawl found at an address.
pub enum Visited {
    NotFound,
    Page(Box<LinkedPage>),
}
