//! What the user sees: results, tables and the progress bar.

mod location;
mod output;
mod progress;
mod table;
mod text;

pub use location::{file_path, location};
pub use output::{Format, Output, terminal_width};
pub use progress::Bar;
pub use table::{Align, Table};
pub use text::{counted, one_line, printable, truncate, truncate_start};
