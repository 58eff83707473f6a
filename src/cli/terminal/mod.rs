//! What the user sees: results, tables and the progress bar.

mod output;
mod progress;
mod table;
mod text;

pub use output::{Format, Output};
pub use progress::Bar;
pub use table::{Align, Table};
pub use text::printable;
