//! A file for each subcommand.

mod cache;
mod compare;
mod completions;
mod concordance;
mod crawl;
mod duplicates;
mod generate;
mod keywords;
mod licenses;
mod links;
mod man;
mod predict;
mod process;
mod report;
mod search;
mod serve;
mod show;
mod stats;
mod summarize;
mod terms;
mod tfidf;
mod tokens;
mod topics;
mod train;

use scp_base::context::Context;
use scp_base::error::Result;

const DEFAULT_MODEL: &str = "data/model.bin";

/// The jobs by which `--help` groups the commands, each with its first command in [`Command`].
pub const JOBS: [(&str, &str); 6] = [
    ("Get a corpus", "crawl"),
    ("Find and read", "search"),
    ("Describe a corpus", "stats"),
    ("Describe a document", "keywords"),
    ("Vectorize and learn", "tfidf"),
    ("Set up", "cache"),
];

#[derive(clap::Subcommand)]
pub enum Command {
    Crawl(crawl::Crawl),
    Process(process::Process),
    Search(search::Search),
    Concordance(concordance::ConcordanceArgs),
    Show(show::Show),
    Links(links::Links),
    Serve(serve::Serve),
    Stats(stats::Stats),
    Terms(terms::Terms),
    Compare(compare::Compare),
    Topics(topics::Topics),
    Duplicates(duplicates::DuplicatesArgs),
    Report(report::Report),
    Keywords(keywords::Keywords),
    Summarize(summarize::Summarize),
    Tokens(tokens::Tokens),
    Tfidf(tfidf::Tfidf),
    Train(train::Train),
    Predict(predict::Predict),
    Generate(generate::Generate),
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
            Self::Search(command) => command.run(context),
            Self::Concordance(command) => command.run(context),
            Self::Show(command) => command.run(context),
            Self::Links(command) => command.run(context),
            Self::Serve(command) => command.run(context),
            Self::Stats(command) => command.run(context),
            Self::Terms(command) => command.run(context),
            Self::Compare(command) => command.run(context),
            Self::Topics(command) => command.run(context),
            Self::Duplicates(command) => command.run(context),
            Self::Report(command) => command.run(context),
            Self::Keywords(command) => command.run(context),
            Self::Summarize(command) => command.run(context),
            Self::Tokens(command) => command.run(context),
            Self::Tfidf(command) => command.run(context),
            Self::Train(command) => command.run(context),
            Self::Predict(command) => command.run(context),
            Self::Generate(command) => command.run(context),
            Self::Cache(command) => command.run(context),
            Self::Completions(command) => command.run(context),
            Self::Man(command) => command.run(context),
            Self::Licenses(command) => command.run(context),
        }
    }
}
