//! Prints the keyphrases of each document: `cargo run --example keyphrases -- PATH`

use scp_corpus::{Corpus, KeyphraseExtractor};

fn main() -> scp_corpus::Result<()> {
    let corpus = Corpus::read(std::env::args().nth(1).unwrap_or("docs".into()))?;
    let extractor = KeyphraseExtractor::fit(&corpus)?;
    for document in corpus.documents() {
        let phrases: Vec<_> =
            extractor.extract(document, 3)?.into_iter().map(|keyword| keyword.term).collect();
        println!("{}: {}", document.id, phrases.join(", "));
    }
    Ok(())
}
