//! The tools of corpus linguistics, and two uses of a corpus's sentences.
//!
//! | Question | Files |
//! |---|---|
//! | Where does this stand? | `matcher` finds each occurrence, and `context` cuts out its line |
//! | How common is it, and beside what? | `usage` counts terms in each document, and `tally` in a group |
//! | What sets a group apart? | `contrast` |
//! | What does a document say? | `sentences`, `summary` |
//! | What might the corpus say? | `markov` |

mod context;
mod contrast;
mod markov;
mod matcher;
mod sentences;
mod summary;
mod tally;
mod usage;

pub use context::context_around;
pub use contrast::{Contrast, contrasts, log_dice};
pub use markov::Chain;
pub use matcher::Matcher;
pub use summary::Summarizer;
pub use tally::{Tally, TermTally};
pub use usage::{Subject, Usage};
