//! Where a chart goes.

use std::path::PathBuf;

use clap::Args;
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{InputFiles, OutputFile};
use scp_base::inform;
use scp_service::chart::Chart;

#[derive(Args)]
pub struct ChartArgs {
    /// Also draw the result into this .svg file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

/// The file that was asked for, if any.
pub struct ChartFile(Option<OutputFile>);

impl ChartArgs {
    /// Call this before the work, so that a file which cannot be written is refused at once.
    pub fn claim(&self, inputs: &InputFiles) -> Result<ChartFile> {
        let Some(path) = &self.chart else { return Ok(ChartFile(None)) };
        if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
            return Err(Error::usage(format!(
                "--chart {}: a chart is written as SVG",
                path.display()
            ))
            .with_hint("end its name in .svg"));
        }
        Ok(ChartFile(Some(OutputFile::claim(path, inputs)?)))
    }
}

impl ChartFile {
    pub fn write(&self, context: &Context, chart: impl FnOnce() -> Result<Chart>) -> Result<()> {
        let Some(file) = &self.0 else { return Ok(()) };
        chart()?.write(file)?;
        inform!(context, "wrote {}", file.path().display());
        Ok(())
    }
}
