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

use scp_base::context::Context;
use scp_base::error::Result;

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
    pub fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Crawl(command) => command.run(context),
            Self::Process(command) => command.run(context),
            Self::Tfidf(command) => command.run(context),
            Self::Keywords(command) => command.run(context),
            Self::Search(command) => command.run(context),
            Self::Show(command) => command.run(context),
            Self::Serve(command) => command.run(context),
            Self::Train(command) => command.run(context),
            Self::Predict(command) => command.run(context),
            Self::Stats(command) => command.run(context),
            Self::Report(command) => command.run(context),
            Self::Tokens(command) => command.run(context),
            Self::Cache(command) => command.run(context),
            Self::Completions(command) => command.run(context),
            Self::Man(command) => command.run(context),
            Self::Licenses(command) => command.run(context),
        }
    }
}
