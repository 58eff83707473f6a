//! A sparse matrix as `scipy.sparse.save_npz` writes it: a zip of five NumPy arrays.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::export::{Precision, Selection};
use super::matrix::{Row, Rows};

const ENDIAN: char = if cfg!(target_endian = "little") { '<' } else { '>' };

pub fn write(matrix: &Selection<'_, impl Rows>, out: impl Write + Seek) -> io::Result<()> {
    let mut out = FailsOnce { out, has_failed: false, position: 0, length: 0 };
    // Around an owned writer, one function of the crate takes ten seconds longer to optimize.
    let mut zip = ZipWriter::new(&mut out);
    write_arrays(matrix, &mut zip)?;
    zip.finish().map(drop).map_err(io_error)
}

/// The crate's own conversion would put its words before the cause.
fn io_error(error: ZipError) -> io::Error {
    match error {
        ZipError::Io(cause) => cause,
        other => other.into(),
    }
}

/// A writer that discards all that comes after its first error.
///
/// A `ZipWriter` that is dropped tries to finish its file, and prints a complaint if it cannot.
struct FailsOnce<W> {
    out: W,
    has_failed: bool,
    position: u64,
    length: u64,
}

impl<W> FailsOnce<W> {
    fn attempt(&mut self, action: impl FnOnce(&mut W) -> io::Result<()>) -> io::Result<()> {
        if self.has_failed {
            return Ok(());
        }
        action(&mut self.out).inspect_err(|_| self.has_failed = true)
    }
}

impl<W: Write> Write for FailsOnce<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.position += bytes.len() as u64;
        self.length = self.length.max(self.position);
        self.attempt(|out| out.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(W::flush)
    }
}

impl<W: Seek> Seek for FailsOnce<W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
        };
        self.position = position;
        self.attempt(|out| out.seek(SeekFrom::Start(position)).map(drop)).map(|()| position)
    }
}

/// The shape of a matrix that [`write()`] wrote; `None` for any other file. SciPy's start with the indices.
pub fn shape(path: &Path) -> Option<[usize; 2]> {
    let mut zip = ZipArchive::new(File::open(path.is_file().then_some(path)?).ok()?).ok()?;
    zip.index_for_name("data.npy").filter(|&index| index == 0)?;
    let mut bytes = Vec::new();
    zip.by_name("shape.npy").ok()?.take(1024).read_to_end(&mut bytes).ok()?;
    let (sizes, _) = bytes.last_chunk::<16>()?.as_chunks();
    Some([sizes[0], sizes[1]].map(|size| i64::from_ne_bytes(size) as usize))
}

fn write_arrays(
    matrix: &Selection<'_, impl Rows>,
    zip: &mut ZipWriter<impl Write + Seek>,
) -> io::Result<()> {
    let stored = matrix.stored();
    // One allocation, which is filled as the values go out and written after them.
    let mut columns = Vec::with_capacity(stored);
    start_array(
        zip,
        "data",
        if matrix.precision == Precision::F32 { "f4" } else { "f8" },
        Some(stored),
    )?;
    let compute = |rows: std::ops::Range<usize>| {
        let size = matrix.starts[rows.end] - matrix.starts[rows.start];
        let mut block = Row { columns: Vec::with_capacity(size), values: Vec::with_capacity(size) };
        for &row in &matrix.rows[rows] {
            matrix.source.append(row, &mut block);
        }
        block
    };
    matrix.stream(compute, |block| {
        columns.extend(block.columns);
        match matrix.precision {
            Precision::F64 => zip.write_all(bytemuck::cast_slice(&block.values)),
            Precision::F32 => write_as(zip, &block.values, |value| value as f32),
        }
    })?;
    start_array(zip, "indices", "i4", Some(stored))?;
    for some in columns.chunks(1 << 16) {
        zip.write_all(bytemuck::cast_slice(some))?;
    }
    if i32::try_from(stored).is_ok() {
        start_array(zip, "indptr", "i4", Some(matrix.starts.len()))?;
        write_as(zip, &matrix.starts, |start| start as i32)?;
    } else {
        start_array(zip, "indptr", "i8", Some(matrix.starts.len()))?;
        write_as(zip, &matrix.starts, |start| start as i64)?;
    }
    start_array(zip, "shape", "i8", Some(2))?;
    write_as(zip, &[matrix.rows.len(), matrix.source.width()], |size| size as i64)?;
    start_array(zip, "format", "S3", None)?;
    zip.write_all(b"csr")
}

fn write_as<T: Copy, U: bytemuck::Pod>(
    out: &mut impl Write,
    values: &[T],
    convert: impl Fn(T) -> U,
) -> io::Result<()> {
    out.write_all(bytemuck::cast_slice(&values.iter().copied().map(convert).collect::<Vec<_>>()))
}

/// Starts `name.npy` with the header of format 1.0: magic, version, the length of the rest, and a
/// Python dict that is padded so that the data starts at byte 128. No `length` means a scalar.
fn start_array(
    zip: &mut ZipWriter<impl Write + Seek>,
    name: &str,
    dtype: &str,
    length: Option<usize>,
) -> io::Result<()> {
    const HEADER_BYTES: u16 = 118;
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(zip::DateTime::default())
        .large_file(length.is_some_and(|length| length >= 1 << 28));
    zip.start_file(format!("{name}.npy"), options).map_err(io_error)?;
    let shape = length.map_or(String::new(), |length| format!("{length},"));
    let header =
        format!("{{'descr': '{ENDIAN}{dtype}', 'fortran_order': False, 'shape': ({shape}), }}");
    zip.write_all(b"\x93NUMPY\x01\x00")?;
    zip.write_all(&HEADER_BYTES.to_le_bytes())?;
    writeln!(zip, "{header:<width$}", width = usize::from(HEADER_BYTES) - 1)
}
