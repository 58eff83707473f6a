//! Writes some rows of a matrix, computing them while the rows before go to disk.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::ops::Range;
use std::path::Path;

use scp_base::context::Context;
use scp_base::files::first_bytes;
use scp_base::parallel;

use super::matrix::{Rows, row_starts};
use super::npz;

const MATRIX_MARKET_HEADER: &str = "%%MatrixMarket matrix coordinate real general";
/// About how many values are computed in one piece.
const BLOCK_VALUES: usize = 1 << 15;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MatrixFormat {
    Npz,
    MatrixMarket,
    SvmLight,
}

impl MatrixFormat {
    pub const ALL: [Self; 3] = [Self::Npz, Self::MatrixMarket, Self::SvmLight];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Npz => "npz",
            Self::MatrixMarket => "mtx",
            Self::SvmLight => "svmlight",
        }
    }

    /// Whether `path` holds a matrix of this shape as we write one.
    pub fn recognizes(self, path: &Path, height: usize, width: usize) -> bool {
        match self {
            Self::Npz => npz::shape(path) == Some([height, width]),
            Self::MatrixMarket => {
                let start = format!("{MATRIX_MARKET_HEADER}\n{height} {width} ");
                first_bytes(path, start.len()) == start.as_bytes()
            }
            Self::SvmLight => {
                let is_entry = |entry: &str| {
                    let column = entry.split_once(':').and_then(|(column, _)| column.parse().ok());
                    column.is_some_and(|column| (1..=width).contains(&column))
                };
                let Ok(Some(file)) = path.is_file().then(|| File::open(path)).transpose() else {
                    return false;
                };
                let rows = BufReader::new(file).lines().try_fold(0, |rows, line| {
                    line.ok()?.split(' ').skip(1).all(is_entry).then_some(rows + 1)
                });
                rows == Some(height)
            }
        }
    }
}

/// Values are computed in 64 bits, and rounded when written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Precision {
    F64,
    F32,
}

/// The rows of `source` that go into one file.
pub struct Selection<'a, R> {
    pub source: &'a R,
    pub rows: &'a [usize],
    pub starts: Vec<usize>,
    pub precision: Precision,
    context: &'a Context,
}

impl<'a, R: Rows> Selection<'a, R> {
    pub fn new(
        source: &'a R,
        rows: &'a [usize],
        precision: Precision,
        context: &'a Context,
    ) -> Self {
        Self { source, rows, starts: row_starts(source, rows), precision, context }
    }

    pub fn stored(&self) -> usize {
        self.starts[self.rows.len()]
    }

    /// `targets` has SVMlight's numeric label for every row of the source.
    pub fn write(
        &self,
        format: MatrixFormat,
        targets: &[f64],
        out: &mut (impl Write + Seek),
    ) -> io::Result<()> {
        if format == MatrixFormat::Npz {
            return npz::write(self, out);
        }
        if format == MatrixFormat::MatrixMarket {
            writeln!(out, "{MATRIX_MARKET_HEADER}")?;
            writeln!(out, "{} {} {}", self.rows.len(), self.source.width(), self.stored())?;
        }
        let render = |rows: Range<usize>| {
            let mut text = String::new();
            for at in rows {
                self.render(at, format, targets, &mut text).expect("a string takes any text");
            }
            text
        };
        self.stream(render, |text| out.write_all(text.as_bytes()))
    }

    /// Both text formats count columns from 1.
    fn render(
        &self,
        at: usize,
        format: MatrixFormat,
        targets: &[f64],
        text: &mut String,
    ) -> std::fmt::Result {
        let is_svm = format == MatrixFormat::SvmLight;
        if is_svm {
            write!(text, "{}", targets[self.rows[at]])?;
        }
        for (column, value) in self.source.row(self.rows[at]).iter() {
            if is_svm {
                write!(text, " {}:", column + 1)?;
            } else {
                write!(text, "{} {} ", at + 1, column + 1)?;
            }
            match self.precision {
                Precision::F64 => write!(text, "{value}")?,
                Precision::F32 => write!(text, "{}", value as f32)?,
            }
            text.extend((!is_svm).then_some('\n'));
        }
        text.extend(is_svm.then_some('\n'));
        Ok(())
    }

    pub fn stream<T: Send>(
        &self,
        produce: impl Fn(Range<usize>) -> T + Sync,
        consume: impl FnMut(T) -> io::Result<()>,
    ) -> io::Result<()> {
        let step = (BLOCK_VALUES * self.rows.len() / self.stored().max(1)).min(BLOCK_VALUES);
        let produce = |rows: Range<usize>| {
            self.context.advance(rows.len() as u64);
            produce(rows)
        };
        parallel::stream(self.rows.len(), step, produce, consume)
    }
}
