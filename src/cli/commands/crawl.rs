//! `scp crawl`

use std::path::PathBuf;
use std::time::Duration;

use reqwest::header::{HeaderMap, HeaderName, HeaderValue, USER_AGENT as USER_AGENT_HEADER};
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::{inform, warn};
use scp_net::cookies::read_cookies;
use scp_net::links::{LinkOptions, crawl_site};
use scp_net::{ClientOptions, Outcome, Summary, USER_AGENT};
use scp_wiki::branch::Branch;
use scp_wiki::crawl::{LinkHooks, Origin, Selection, WikiCrawl};
use scp_wiki::page::{ClassSource, Slug, is_wiki_host, wiki_url};
use url::Url;

use crate::cli::args::{class_source, positive, seconds};

const DEFAULT_LOWER: u32 = 2;
const DEFAULT_UPPER: u32 = 1000;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
/// Shorter, so that a machine without a network soon says so.
const DEFAULT_FIRST_TIMEOUT: Duration = Duration::from_secs(10);
const MAX_WORKERS: i64 = 256;

/// Fetch articles from the wiki, saved pages or the public dump, as text files
///
/// A second run fetches only what is missing or failed.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp crawl --lower 2 --upper 3000
  scp crawl --page scp-173-j
  scp crawl --from content_series-1.json
  scp crawl --branch jp --own data/raw-jp
  scp crawl --start https://example.org/docs/ --depth 2 pages")]
pub struct Crawl {
    /// The folder to write to
    #[arg(default_value = "data/raw")]
    raw: PathBuf,

    /// The first number [default: 2]
    #[arg(long, value_name = "N")]
    lower: Option<u32>,

    /// The last number [default: 1000; with --from, all]
    #[arg(long, value_name = "N")]
    upper: Option<u32>,

    /// A page by name, instead of the default range; repeat it for several. 173 is scp-173, and /173 the tale
    #[arg(long, value_name = "SLUG", value_parser = Slug::forgiving)]
    page: Vec<Slug>,

    /// Every page in the site's sitemap, tales and hubs too
    #[arg(long, conflicts_with_all = ["lower", "upper", "page"])]
    all: bool,

    /// Fetch only the series indexes, which have the titles of the articles that the folder holds
    #[arg(long, conflicts_with_all = ["lower", "upper", "page", "all", "from", "refresh"])]
    titles: bool,

    /// A branch of the wiki: en, jp, cn, zh, fr, de, it, es, ko, ru, pl, or one from the file that SCP_BRANCHES names
    #[arg(long, value_name = "CODE")]
    branch: Option<String>,

    /// Take the branch's own articles, such as scp-040-jp, instead of its translations
    #[arg(long, requires = "branch")]
    own: bool,

    /// The wiki's address, or a mirror's [default: the branch's, or https://scp-wiki.wikidot.com/]
    #[arg(long, value_name = "URL", value_parser = base_url)]
    base_url: Option<Url>,

    /// Read saved pages or the public dump, a file or a folder, instead of the site
    #[arg(long, value_name = "PATH")]
    from: Option<PathBuf>,

    /// Also save each page's HTML here, for --from
    #[arg(long, value_name = "DIR", conflicts_with = "from")]
    keep_html: Option<PathBuf>,

    /// Fetch again what the sitemap shows as changed, or everything if it has no dates
    #[arg(long)]
    refresh: bool,

    /// Which class to use if the article's class is missing or differs from the page's only class tag
    #[arg(long, value_name = "SOURCE", value_parser = class_source(), default_value = "tags")]
    class_from: ClassSource,

    #[command(flatten)]
    site: SiteArgs,

    #[command(flatten)]
    http: HttpArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Any site")]
struct SiteArgs {
    /// Follow links within one site from this page or sitemap, and save each page's text
    #[arg(long, value_name = "URL", value_parser = web_url)]
    #[arg(conflicts_with_all = ["lower", "upper", "page", "all", "titles", "branch", "own", "base_url", "from", "keep_html", "class_from"])]
    start: Option<Url>,

    /// How many links away from --start to go
    #[arg(long, value_name = "N", default_value_t = 2, requires = "start")]
    depth: usize,

    /// How many pages to save at most
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = positive, requires = "start")]
    max_pages: usize,

    /// The elements that hold the text [default: the page's main text]
    #[arg(long, value_name = "CSS", requires = "start")]
    selector: Option<String>,

    /// Stay in the folder of --start and below it
    #[arg(long, requires = "start")]
    no_parent: bool,

    /// Also save the pages that the site's sitemap lists
    #[arg(long, requires = "start")]
    sitemap: bool,

    /// Run each page's JavaScript in an installed Chromium or Chrome, or the one that SCP_BROWSER names
    #[arg(long, requires = "start")]
    render: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "HTTP options")]
struct HttpArgs {
    /// How many requests to send at the same time
    #[arg(long, alias = "max_workers", value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=MAX_WORKERS))]
    max_workers: u16,

    /// The minimum time between two requests; a longer Crawl-delay in robots.txt is used instead
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds)]
    delay: Duration,

    /// How long one request may take, connecting included [default: 30; 10 until a host first answers]
    #[arg(long, value_name = "SECONDS", value_parser = timeout)]
    timeout: Option<Duration>,

    /// How many times to retry a request after a temporary failure
    #[arg(long, value_name = "N", default_value_t = 7)]
    retries: u32,

    /// The User-Agent header; please include a way to contact you [default: scp-corpus/VERSION]
    #[arg(long, value_name = "TEXT", value_parser = HeaderValue::from_str)]
    user_agent: Option<HeaderValue>,

    /// An extra header, never sent to another host; repeat it for several
    #[arg(long, value_name = "NAME: VALUE", value_parser = header)]
    header: Vec<(HeaderName, HeaderValue)>,

    /// A browser's cookies.txt, for a site that you are logged in to; only that site's cookies are used
    #[arg(long, value_name = "FILE", conflicts_with = "from")]
    cookies: Option<PathBuf>,
}

impl Crawl {
    pub fn run(self, context: &Context) -> Result<()> {
        Branch::check_table()?;
        let branch = self.branch.as_deref().map(Branch::with_code).transpose()?;
        let options = self.http.client_options(context)?;
        let selection = self.selection(branch)?;
        let Self { raw, refresh, site, .. } = self;
        let summary = if let Some(start) = site.start {
            let SiteArgs { depth, max_pages, selector, no_parent, sitemap, render, .. } = site;
            let settings = LinkOptions {
                start,
                depth,
                max_pages,
                selector,
                no_parent,
                sitemap,
                render,
                refresh,
            };
            crawl_site::<LinkHooks>(settings, options, &raw, context)?
        } else {
            let crawl = WikiCrawl {
                base: self.base_url.unwrap_or_else(|| branch.map_or_else(wiki_url, Branch::url)),
                branch,
                selection,
                class_source: self.class_from,
                refresh,
                titles_only: self.titles,
                keep_html: self.keep_html,
            };
            crawl.run(self.from.map_or(Origin::Site(options), Origin::Disk), &raw, context)?
        };
        context.end();
        if summary.total() > 0 {
            inform!(context, "{}: {}", raw.display(), describe(&summary));
        }
        if summary.has_details {
            inform!(context, "--verbose (-v) names each of those pages");
        }
        for note in &summary.notes {
            inform!(context, note.clone());
        }
        into_result(summary, context)
    }

    fn selection(&self, branch: Option<&'static Branch>) -> Result<Selection> {
        let own = if self.own { branch } else { None };
        if let Some(branch) = own.filter(|branch| branch.own_name(1).is_none()) {
            return Err(Error::usage(format!(
                "the branch {} has no list of its own articles",
                branch.code
            ))
            .with_hint("leave out --own"));
        }
        let is_bounded = self.lower.is_some() || self.upper.is_some();
        let (lower, upper) = match self.from {
            Some(_) => (self.lower.unwrap_or(0), self.upper.unwrap_or(u32::MAX)),
            None => (self.lower.unwrap_or(DEFAULT_LOWER), self.upper.unwrap_or(DEFAULT_UPPER)),
        };
        if lower > upper {
            return Err(Error::usage(format!("--lower {lower} is above --upper {upper}"))
                .with_hint("raise --upper; both bounds are inclusive"));
        }
        let is_default = self.page.is_empty() && self.from.is_none() && !self.all;
        let in_list = |name: &Slug| match name.number() {
            Some(number) if own.is_some() => Selection::slug(own, number),
            _ => name.clone(),
        };
        let names = self.page.iter().map(in_list).collect();
        Ok(Selection { numbers: (is_bounded || is_default).then_some(lower..=upper), names, own })
    }
}

/// One line with the number of pages for each outcome.
fn describe(summary: &Summary) -> String {
    let incomplete = summary.count(Outcome::Incomplete);
    let mut line = format!("{} saved", summary.count(Outcome::Saved) + incomplete);
    if incomplete > 0 {
        line += &format!(" ({incomplete} with parts missing)");
    }
    for (outcome, words) in [
        (Outcome::Kept, "already there"),
        (Outcome::NotFound, "not found (404)"),
        (Outcome::NotFoundEarlier, "not found last time (--refresh checks again)"),
        (Outcome::Duplicate, "duplicate"),
        (Outcome::NoText, "without text"),
        (Outcome::NeedsScripts, "empty without JavaScript"),
        (Outcome::NoIndex, "marked noindex"),
        (Outcome::NotText, "not downloaded"),
        (Outcome::Unreadable, "unreadable"),
        (Outcome::Elsewhere, "redirected elsewhere"),
        (Outcome::NoContent, "without content in the dump"),
        (Outcome::Disallowed, "disallowed by robots.txt"),
        (Outcome::Blocked, "blocked by existing files"),
        (Outcome::Failed, "failed"),
    ] {
        let count = summary.count(outcome);
        if count > 0 {
            line += &format!(", {count} {words}");
        }
    }
    line
}

fn into_result(summary: Summary, context: &Context) -> Result<()> {
    let failed = summary.count(Outcome::Failed);
    let disallowed = summary.count(Outcome::Disallowed);
    let total = summary.total();
    let blocked = summary.count(Outcome::Blocked);
    if summary.count(Outcome::NotFound) == total && total > 1 {
        warn!(context, "none of these pages exists; check --base-url");
    }
    Err(match summary.stopped {
        Some(error) => error,
        None if blocked > 0 => Error::data(format!("{blocked} of {total} pages would replace files that scp did not write, or that were changed since"))
            .with_hint("those files are untouched, and the warnings name the first (--verbose, all); move or delete them, or name another folder"),
        None if failed > 0 => Error::network(format!("{failed} of {total} pages could not be fetched"))
            .with_hint("the warnings say why; run the same command again to retry only those pages"),
        None if total == 0 => Error::data("there is no page to read")
            .with_hint("check --from, --lower, --upper and --page"),
        None if summary.count(Outcome::NoContent) == total => {
            Error::data("none of these records has raw_content")
                .with_hint("give --from the dump's folder, or its content_*.json files")
        }
        None if disallowed == total => {
            Error::network("the site's robots.txt disallows all of these pages")
                .with_hint("ask its owner, or read the public dump with --from")
        }
        None => return Ok(()),
    })
}

impl HttpArgs {
    fn client_options(&self, context: &Context) -> Result<ClientOptions> {
        let headers: HeaderMap = self.header.iter().cloned().collect();
        let agent = headers.get(USER_AGENT_HEADER).or(self.user_agent.as_ref());
        let user_agent = agent.map_or(USER_AGENT.into(), |agent| {
            String::from_utf8_lossy(agent.as_bytes()).into_owned()
        });
        Ok(ClientOptions {
            workers: self.max_workers.into(),
            delay: self.delay,
            timeout: self.timeout.unwrap_or(DEFAULT_TIMEOUT),
            first_timeout: self.timeout.unwrap_or(DEFAULT_FIRST_TIMEOUT),
            retries: self.retries,
            user_agent,
            headers,
            cookies: self
                .cookies
                .as_deref()
                .map(|path| read_cookies(path, context))
                .transpose()?
                .unwrap_or_default(),
        })
    }
}

fn web_url(text: &str) -> Result<Url, &'static str> {
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or("expected an address that starts with http:// or https://")
}

/// Ends in a slash, so that page names are added to the path. The wiki's old names mean its present one.
fn base_url(text: &str) -> Result<Url, &'static str> {
    let mut url = web_url(text)?;
    url.set_path(&format!("{}/", url.path().trim_end_matches('/')));
    url.set_query(None);
    url.set_fragment(None);
    let is_old_name = url.host() != wiki_url().host() && url.host_str().is_some_and(is_wiki_host);
    Ok(if is_old_name { wiki_url() } else { url })
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    Some(seconds(text)?).filter(|time| !time.is_zero()).ok_or("a time-out must be above 0")
}

fn header(text: &str) -> Result<(HeaderName, HeaderValue), &'static str> {
    let parsed = text
        .split_once(':')
        .and_then(|(name, value)| name.trim().parse().ok().zip(value.trim().parse().ok()));
    parsed.ok_or("expected a header such as 'From: me@example.org'")
}
