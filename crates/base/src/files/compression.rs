//! Compressed streams, known by their first bytes.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::limit::{MAX_RATIO, MAX_TEXT_BYTES, too_much_text};
use crate::error::Error;

pub type Stream = Box<dyn Read + Send>;

/// Below this, a high ratio costs nothing.
const TRUSTED_BYTES: u64 = 8 << 20;
const BLOCK_BYTES: usize = 1 << 20;
/// This many bytes are enough to detect any codec.
const SIGNATURE_BYTES: u64 = 10;

/// The compressed bytes: those that were read to find a signature, and then the rest.
type Packed = Chain<Cursor<Vec<u8>>, BufReader<Counted>>;

/// Unpacks one member of a file, and reads nothing past its end.
trait Decoder: Read + Send {
    fn into_rest(self: Box<Self>) -> Packed;
}

impl Decoder for flate2::bufread::GzDecoder<Packed> {
    fn into_rest(self: Box<Self>) -> Packed {
        self.into_inner()
    }
}

pub struct Codec {
    name: &'static str,
    ending: &'static str,
    starts: fn(&[u8]) -> bool,
    decoder: fn(Packed) -> io::Result<Box<dyn Decoder>>,
}

static CODECS: [Codec; 4] = [
    Codec {
        name: "gzip",
        ending: ".gz",
        starts: |head| head.starts_with(b"\x1f\x8b"),
        decoder: |packed| Ok(Box::new(flate2::bufread::GzDecoder::new(packed))),
    },
    Codec {
        name: "zstd",
        ending: ".zst",
        // The second is a frame to skip, which pzstd writes first.
        starts: |head| {
            matches!(head, [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..])
        },
        decoder: decoders::zstd,
    },
    Codec {
        name: "xz",
        ending: ".xz",
        starts: |head| head.starts_with(b"\xfd7zXZ\0"),
        decoder: decoders::xz,
    },
    Codec {
        name: "bzip2",
        ending: ".bz2",
        starts: |head| {
            head.starts_with(b"BZh") && matches!(head.get(4..10), Some(b"1AY&SY" | b"\x17rE8P\x90"))
        },
        decoder: decoders::bzip2,
    },
];

#[cfg(feature = "compression")]
mod decoders {
    use super::*;

    pub fn zstd(packed: Packed) -> io::Result<Box<dyn Decoder>> {
        let mut decoder = zstd::Decoder::with_buffer(packed)?.single_frame();
        // Large public dumps are made with the widest window.
        decoder.window_log_max(if usize::BITS < 64 { 30 } else { 31 })?;
        Ok(Box::new(decoder))
    }

    pub fn xz(packed: Packed) -> io::Result<Box<dyn Decoder>> {
        // The strongest preset needs a quarter of this.
        let memory_kib = (MAX_TEXT_BYTES >> 10) as u32;
        Ok(Box::new(lzma_rust2::XzReader::new_mem_limit(packed, false, memory_kib)))
    }

    pub fn bzip2(packed: Packed) -> io::Result<Box<dyn Decoder>> {
        Ok(Box::new(bzip2::bufread::BzDecoder::new(packed)))
    }

    impl Decoder for zstd::Decoder<'static, Packed> {
        fn into_rest(self: Box<Self>) -> Packed {
            self.into_inner()
        }
    }

    impl Decoder for lzma_rust2::XzReader<Packed> {
        fn into_rest(self: Box<Self>) -> Packed {
            self.into_inner()
        }
    }

    impl Decoder for bzip2::bufread::BzDecoder<Packed> {
        fn into_rest(self: Box<Self>) -> Packed {
            self.into_inner()
        }
    }
}

#[cfg(not(feature = "compression"))]
mod decoders {
    pub use absent as bzip2;
    pub use absent as xz;
    pub use absent as zstd;

    use super::*;

    pub fn absent(_: Packed) -> io::Result<Box<dyn Decoder>> {
        Err(io::Error::other(Error::missing_feature("compression")))
    }
}

impl Codec {
    pub fn detect(head: &[u8]) -> Option<&'static Self> {
        CODECS.iter().find(|codec| (codec.starts)(head))
    }

    pub fn unpack(&'static self, stream: Stream) -> io::Result<Stream> {
        let packed = Arc::new(AtomicU64::new(0));
        let counted = Counted { stream, count: Arc::clone(&packed) };
        let first = Cursor::default().chain(BufReader::with_capacity(32 << 10, counted));
        let decoder = Members { codec: self, current: Some((self.decoder)(first)?) };
        Ok(Box::new(Unpacked { codec: self, decoder, packed, unpacked: 0, ahead: VecDeque::new() }))
    }
}

/// `notes.txt` for `notes.txt.gz`.
pub fn without_codec_ending(name: &str) -> &str {
    let stem = |codec: &Codec| {
        let (stem, ending) = name.split_at_checked(name.len().checked_sub(codec.ending.len())?)?;
        ending.eq_ignore_ascii_case(codec.ending).then_some(stem)
    };
    CODECS.iter().find_map(stem).unwrap_or(name)
}

pub struct Counted {
    stream: Stream,
    count: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.count.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}

/// The members of a file, one after another. Tapes and block devices pad them with zeros.
struct Members {
    codec: &'static Codec,
    current: Option<Box<dyn Decoder>>,
}

impl Members {
    fn next_member(&self, mut packed: Packed) -> io::Result<Option<Box<dyn Decoder>>> {
        loop {
            let zeros = packed.fill_buf()?.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                break;
            }
            packed.consume(zeros);
        }
        let mut head = Vec::new();
        packed.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut head)?;
        if head.is_empty() {
            return Ok(None);
        }
        if !(self.codec.starts)(&head) {
            let name = self.codec.name;
            let error = Error::data(format!("the {name} data is followed by other data"))
                .with_hint("unpack it yourself, and check whether anything is missing");
            return Err(io::Error::other(error));
        }
        (self.codec.decoder)(Cursor::new(head).chain(packed.into_inner().1)).map(Some)
    }
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.current {
            let length = decoder.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if let Some(finished) = self.current.take() {
                self.current = self.next_member(finished.into_rest())?;
            }
        }
        Ok(0)
    }
}

/// Refuses a stream that passes the limit on text and is packed tighter than text can be.
struct Unpacked {
    codec: &'static Codec,
    decoder: Members,
    packed: Arc<AtomicU64>,
    unpacked: u64,
    /// In blocks, so that their memory is given back as they are read.
    ahead: VecDeque<Cursor<Vec<u8>>>,
}

impl Unpacked {
    fn is_suspect(&self) -> bool {
        self.unpacked > TRUSTED_BYTES.max(self.packed.load(Ordering::Relaxed) * MAX_RATIO)
    }

    /// Reads on until the ratio is usual again. To parse the text first would make a refusal slow.
    fn read_ahead(&mut self) -> io::Result<()> {
        while self.is_suspect() {
            if self.unpacked > MAX_TEXT_BYTES as u64 {
                return Err(io::Error::other(too_much_text()));
            }
            let mut block = Vec::with_capacity(BLOCK_BYTES);
            let read = self.decoder.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut block);
            if read.map_err(|cause| self.damaged(cause))? == 0 {
                break;
            }
            self.unpacked += block.len() as u64;
            self.ahead.push_back(Cursor::new(block));
        }
        Ok(())
    }

    fn damaged(&self, cause: io::Error) -> io::Error {
        if cause.raw_os_error().is_some()
            || cause.get_ref().is_some_and(|inner| inner.is::<Error>())
        {
            return cause;
        }
        let error =
            Error::data(format!("the {} data is damaged or cut off: {cause}", self.codec.name));
        io::Error::other(error.with_hint("save or download the file again"))
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.ahead.pop_front_if(|block| block.position() == block.get_ref().len() as u64);
        if self.ahead.is_empty() {
            self.read_ahead()?;
        }
        if let Some(block) = self.ahead.front_mut() {
            return block.read(buffer);
        }
        let length = self.decoder.read(buffer).map_err(|cause| self.damaged(cause))?;
        self.unpacked += length as u64;
        Ok(length)
    }
}
