//! A file for each subcommand.

mod cache;
mod completions;
mod crawl;
mod keywords;
mod licenses;
mod man;
mod predict;
mod process;
mod report;
mod search;
mod serve;
mod show;
mod stats;
mod tfidf;
mod tokens;
mod train;

use super::terminal::Bar;
use crate::error::Result;

const DEFAULT_MODEL: &str = "data/model.bin";

#[derive(clap::Subcommand)]
pub enum Command {
    Crawl(crawl::Crawl),
    Process(process::Process),
    Tfidf(tfidf::Tfidf),
    Keywords(keywords::Keywords),
    Search(search::Search),
    Show(show::Show),
    Serve(serve::Serve),
    Train(train::Train),
    Predict(predict::Predict),
    Stats(stats::Stats),
    Report(report::Report),
    Tokens(tokens::Tokens),
    Cache(cache::Cache),
    Completions(completions::Completions),
    Man(man::Man),
    Licenses(licenses::Licenses),
}

impl Command {
    pub fn run(self, bar: &Bar) -> Result<()> {
        match self {
            Self::Crawl(command) => command.run(bar),
            Self::Process(command) => command.run(bar),
            Self::Tfidf(command) => command.run(bar),
            Self::Keywords(command) => command.run(bar),
            Self::Search(command) => command.run(bar),
            Self::Show(command) => command.run(bar),
            Self::Serve(command) => command.run(bar),
            Self::Train(command) => command.run(bar),
            Self::Predict(command) => command.run(bar),
            Self::Stats(command) => command.run(bar),
            Self::Report(command) => command.run(bar),
            Self::Tokens(command) => command.run(bar),
            Self::Cache(command) => command.run(bar),
            Self::Completions(command) => command.run(bar),
            Self::Man(command) => command.run(bar),
            Self::Licenses(command) => command.run(bar),
        }
    }
}
