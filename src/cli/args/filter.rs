//! Which of a corpus's documents are read.

use clap::Args;
use scp_base::corpus::Condition;
use scp_read::corpus::Exclusions;

#[derive(Args, Clone)]
#[command(next_help_heading = "Filtering")]
pub struct FilterArgs {
    /// Only documents where 'FIELD=VALUE', or !=, <, <=, >, >=, or ~ with a glob; repeat it to require several
    #[arg(long = "where", value_name = "CONDITION", value_parser = Condition::parse)]
    pub conditions: Vec<Condition>,

    /// Only documents of this date or later: 2024, 2024-03, 2024-03-05, or an age such as 7d
    #[arg(long, value_name = "DATE", value_parser = Condition::since)]
    since: Option<Condition>,

    /// Only documents of this date or earlier
    #[arg(long, value_name = "DATE", value_parser = Condition::until)]
    until: Option<Condition>,

    /// Leave out the files and folders that match, as in a .gitignore; repeat it for several
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,

    /// Leave out the files that git ignores
    #[arg(long)]
    gitignore: bool,
}

impl FilterArgs {
    pub fn conditions(&self) -> Vec<Condition> {
        self.conditions.iter().chain(&self.since).chain(&self.until).cloned().collect()
    }

    pub fn exclusions(&self) -> Exclusions {
        Exclusions { globs: self.exclude.clone(), follows_gitignore: self.gitignore }
    }
}
