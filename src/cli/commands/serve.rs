//! `scp serve`

use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::analysis::LanguageChoice;
use scp_service::Overrides;
use scp_service::collection::CollectionRequest;
use scp_service::search::Method;

use crate::cli::args::{DataArgs, choice};
use crate::cli::terminal::Output;
use crate::cli::wording::Flags;
use crate::serve::Listener;

/// Search, read and explore a corpus in a browser, and check a draft
///
/// The first line on standard output is the address to open. The page needs no network, and
/// scripts can use the JSON routes below /api. Ctrl-C stops the server.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp serve
  scp serve --model data/model.bin --model data/tags.bin
  scp serve --data notes --method hybrid --port 0")]
pub struct Serve {
    /// The port to listen on; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 8682)]
    port: u16,

    /// The address to listen on; with 0.0.0.0, anyone on the network can read the corpus
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,

    /// A model that `scp train` wrote, for drafts; repeat it for one of classes and one of tags
    #[arg(long, value_name = "FILE")]
    model: Vec<PathBuf>,

    /// How to search, unless a request says otherwise
    #[arg(long, default_value = "bm25", value_parser = choice(Method::NAMES))]
    method: Method,

    /// A local copy of the sentence encoder [default: all-MiniLM-L6-v2, downloaded if --method needs it]
    #[arg(long, value_name = "DIR")]
    encoder: Option<PathBuf>,

    /// The corpus's language, as an ISO 639-1 code [default: auto]
    #[arg(long, value_name = "CODE")]
    language: Option<LanguageChoice>,

    #[command(flatten)]
    data: DataArgs,
}

impl Serve {
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.data.read.file.settle(self.language, false)?;
        // Before the corpus is read, so that a port in use is reported at once.
        let listener = Listener::bind(&self.host, self.port)?;
        let request = CollectionRequest {
            read: self.data.read.options(),
            data: self.data.path,
            overrides: Overrides::with_language(self.language),
            models: self.model,
            method: self.method,
            encoder: self.encoder,
        };
        let collection = request.run(context)?;
        context.end();
        let count = collection.document_count();
        listener.serve(collection, &Flags, context, |url| {
            Output::with(context, |out| out.line(url))?;
            tracing::info!("serving {count} documents; press Ctrl-C to stop");
            Ok(())
        })
    }
}
