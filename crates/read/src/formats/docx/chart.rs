//! The words of a chart in a Word or PowerPoint file.

use scp_base::error::Result;

use crate::formats::xml::{self, Step, distinct_lines, end_line};

/// The plotted numbers, the cells that they come from, and placeholders such as `[VALUE]`.
const HIDDEN: [&str; 6] = ["numRef", "numLit", "numDim", "f", "fld", "extLst"];

/// The titles and the names of series and categories, a line each.
pub fn labels(chart: &str) -> Result<String> {
    let mut text = String::new();
    let mut is_in_text = false;
    xml::walk(chart, &HIDDEN, |step| {
        match step {
            Step::Start("br", _) | Step::End("p" | "v" | "pt") => {
                is_in_text = false;
                end_line(&mut text);
            }
            // The newer kinds of chart have their text directly in `pt`.
            Step::Start(name, _) => is_in_text = matches!(name, "t" | "v" | "pt"),
            Step::End(_) => is_in_text = false,
            Step::Text(words) if is_in_text => text.push_str(words),
            Step::Text(_) => {}
        }
        Ok(())
    })?;
    // Each series repeats the categories.
    Ok(distinct_lines(&text))
}
