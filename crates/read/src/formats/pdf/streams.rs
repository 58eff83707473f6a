//! Unpacks streams within a budget. The parser's own filters have no limit on their output.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, Write};

use flate2::bufread::DeflateDecoder;
use hayro_syntax::Filter;
use hayro_syntax::object::{Dict, Object, Stream};
use scp_base::error::Result;
use scp_base::files::{MAX_TEXT_BYTES, too_much_text};

/// Output past this size is counted before it is kept, so a bomb takes no memory.
const UNCOUNTED_BYTES: usize = 16 << 20;

/// How many more bytes may be unpacked or drawn.
pub struct Budget(Cell<usize>);

impl Budget {
    pub fn new() -> Self {
        Self(Cell::new(MAX_TEXT_BYTES))
    }

    pub fn spend(&self, bytes: usize) -> Result<()> {
        self.0.set(self.0.get().checked_sub(bytes).ok_or_else(too_much_text)?);
        Ok(())
    }

    /// The data of a stream that is not an image. A damaged stream gives what can be read of it.
    pub fn decode<'a>(&self, stream: &Stream<'a>) -> Result<Unpacked<'a>> {
        let mut unpacked = self.unpack(stream)?;
        if parameters(stream).iter().any(has_predictor) {
            unpacked.data = stream.decoded_data().unwrap_or_default();
        }
        Ok(unpacked)
    }

    /// Applies the filters up to an image codec, without predictors. Once this has succeeded, the
    /// parser's filters are safe to use on the stream.
    pub fn unpack<'a>(&self, stream: &Stream<'a>) -> Result<Unpacked<'a>> {
        let mut unpacked = Unpacked { data: stream.raw_data(), is_damaged: false };
        let filters = stream.filters();
        let parameters = parameters(stream);
        let none = Dict::empty();
        for (at, &filter) in filters.iter().enumerate() {
            let parameters = parameters.get(at).unwrap_or(&none);
            if is_image_codec(filter) {
                break;
            }
            // The next filter's input, and so its size, would not be known.
            if has_predictor(parameters) && at + 1 < filters.len() {
                return Err(super::problems::damaged());
            }
            let mut sink = Sink::new(Vec::new(), UNCOUNTED_BYTES, self.0.get());
            unpacked.is_damaged |= apply(filter, parameters, &unpacked.data, &mut sink).is_err();
            self.spend(sink.count)?;
            if sink.count > sink.data.len() {
                sink = Sink::new(Vec::with_capacity(sink.count), sink.count, sink.count);
                unpacked.is_damaged |=
                    apply(filter, parameters, &unpacked.data, &mut sink).is_err();
            }
            unpacked.data = Cow::Owned(sink.data);
        }
        if filters.is_empty() {
            self.spend(unpacked.data.len())?;
        }
        Ok(unpacked)
    }
}

pub struct Unpacked<'a> {
    pub data: Cow<'a, [u8]>,
    pub is_damaged: bool,
}

pub fn is_image_codec(filter: Filter) -> bool {
    use Filter::*;
    matches!(filter, DctDecode | JpxDecode | Jbig2Decode | CcittFaxDecode)
}

/// The parameters of each filter.
pub fn parameters<'a>(stream: &Stream<'a>) -> Vec<Dict<'a>> {
    let dict = stream.dict();
    match dict.get::<Object>("DP").or_else(|| dict.get("DecodeParms")) {
        Some(Object::Dict(one)) => vec![one],
        Some(Object::Array(all)) => {
            all.iter::<Object>().map(|object| object.into_dict().unwrap_or_default()).collect()
        }
        _ => Vec::new(),
    }
}

fn has_predictor(parameters: &Dict) -> bool {
    parameters.get::<u32>("Predictor").is_some_and(|predictor| predictor > 1)
}

/// Keeps the first `keep` bytes, counts the rest, and fails past `limit`.
struct Sink {
    data: Vec<u8>,
    count: usize,
    keep: usize,
    limit: usize,
}

impl Sink {
    fn new(data: Vec<u8>, keep: usize, limit: usize) -> Self {
        Self { data, count: 0, keep, limit }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.count += bytes.len();
        if self.count > self.limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        if self.count <= self.keep {
            self.data.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn apply(filter: Filter, parameters: &Dict, data: &[u8], out: &mut Sink) -> io::Result<()> {
    match filter {
        Filter::FlateDecode => inflate(data, out),
        Filter::LzwDecode => {
            let mut decoder = if parameters.get::<u8>("EarlyChange") == Some(0) {
                weezl::decode::Decoder::new(weezl::BitOrder::Msb, 8)
            } else {
                weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
            };
            let mut stream = decoder.into_stream(out);
            stream.set_buffer_size(1 << 16);
            stream.decode(data).status
        }
        Filter::RunLengthDecode => run_length(data, out),
        Filter::Ascii85Decode => ascii85(data, out),
        Filter::AsciiHexDecode => ascii_hex(data, out),
        _ => out.write_all(data),
    }
}

/// Writers leave out the zlib header or get the checksum wrong, so neither is required.
fn inflate(data: &[u8], out: &mut Sink) -> io::Result<()> {
    let body = match data {
        [] => return Ok(()),
        [method, flags, body @ ..]
            if method & 0x0f == 8 && u16::from_be_bytes([*method, *flags]).is_multiple_of(31) =>
        {
            body
        }
        _ => data,
    };
    io::copy(&mut DeflateDecoder::new(body), out).map(drop)
}

fn run_length(mut data: &[u8], out: &mut Sink) -> io::Result<()> {
    const END: u8 = 128;
    while let [length, rest @ ..] = data
        && *length != END
    {
        let taken = if *length < END { usize::from(*length) + 1 } else { 1 };
        let (run, rest) = rest.split_at_checked(taken).ok_or(io::ErrorKind::UnexpectedEof)?;
        if *length < END {
            out.write_all(run)?;
        } else {
            out.write_all(&[run[0]; 128][..257 - usize::from(*length)])?;
        }
        data = rest;
    }
    Ok(())
}

fn ascii85(data: &[u8], out: &mut Sink) -> io::Result<()> {
    let mut value = 0u32;
    let mut digits = 0;
    for &byte in data.strip_prefix(b"<~").unwrap_or(data) {
        match byte {
            b'~' => break,
            b'z' => out.write_all(&[0; 4])?,
            b'!'..=b'u' => {
                value = value.wrapping_mul(85).wrapping_add(u32::from(byte - b'!'));
                digits += 1;
                if digits == 5 {
                    out.write_all(&value.to_be_bytes())?;
                    value = 0;
                    digits = 0;
                }
            }
            _ => {}
        }
    }
    // A short last group is padded with the highest digit.
    for _ in digits..5 {
        value = value.wrapping_mul(85).wrapping_add(84);
    }
    out.write_all(&value.to_be_bytes()[..digits.max(1) - 1])
}

fn ascii_hex(data: &[u8], out: &mut Sink) -> io::Result<()> {
    let body = data.iter().take_while(|&&byte| byte != b'>');
    let mut digits = body.filter_map(|&byte| char::from(byte).to_digit(16));
    while let Some(high) = digits.next() {
        out.write_all(&[(high * 16 + digits.next().unwrap_or(0)) as u8])?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn applied(filter: Filter, data: &[u8]) -> Vec<u8> {
        let mut sink = Sink::new(Vec::new(), 100, 100);
        apply(filter, &Dict::empty(), data, &mut sink).unwrap();
        sink.data
    }

    #[test]
    fn the_small_filters_decode() {
        assert_eq!(applied(Filter::Ascii85Decode, b"BOu!r\nDZ~>"), b"hello");
        assert_eq!(applied(Filter::AsciiHexDecode, b"68 69 2>"), b"hi ");
        assert_eq!(applied(Filter::RunLengthDecode, b"\x01ab\xfec\x80"), b"abccc");
        let mut encoder = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
        assert_eq!(applied(Filter::LzwDecode, &encoder.encode(b"banana").unwrap()), b"banana");
    }
}
