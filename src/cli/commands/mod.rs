//! A file for each subcommand.

mod crawl;
mod keywords;
mod process;
mod search;
mod stats;
mod tfidf;
mod tokens;

use super::terminal::Bar;
use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Crawl(crawl::Crawl),
    Process(process::Process),
    Tfidf(tfidf::Tfidf),
    Keywords(keywords::Keywords),
    Search(search::Search),
    Stats(stats::Stats),
    Tokens(tokens::Tokens),
}

impl Command {
    pub fn run(self, bar: &Bar) -> Result<()> {
        match self {
            Self::Crawl(command) => command.run(bar),
            Self::Process(command) => command.run(bar),
            Self::Tfidf(command) => command.run(bar),
            Self::Keywords(command) => command.run(bar),
            Self::Search(command) => command.run(bar),
            Self::Stats(command) => command.run(bar),
            Self::Tokens(command) => command.run(bar),
        }
    }
}
