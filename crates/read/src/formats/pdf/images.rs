//! A scanned page's images, as files that tesseract reads: JPEG as it is, all else as PGM.

use hayro_syntax::Filter;
use hayro_syntax::object::stream::ImageDecodeParams;
use hayro_syntax::object::{Dict, FromBytes, Name, Object, Stream};
use scp_base::error::Result;

use super::matrix::Matrix;
use super::streams::{Budget, is_image_codec, parameters};
use crate::formats::ocr::bitmap::{Bitmap, check_pixels};

/// Smaller images are rules and ornaments.
const MIN_SIDE: usize = 16;
/// How far apart, in points, the strips of one scan may be.
const STRIP_TOLERANCE: f32 = 1.5;

pub enum Image<'a> {
    XObject(Stream<'a>),
    /// The source of a stream object. It is a copy, since the content does not outlive the page.
    Inline(Vec<u8>),
}

impl Image<'_> {
    pub fn inline(stream: &Stream) -> Self {
        let entries = stream.dict().data().trim_ascii();
        let entries = entries.strip_suffix(b"ID").unwrap_or(entries);
        Self::Inline([b"<<", entries, b">>stream\n", &stream.raw_data(), b"\nendstream"].concat())
    }

    fn stream(&self) -> Option<Stream<'_>> {
        match self {
            Self::XObject(stream) => Some(stream.clone()),
            Self::Inline(source) => Stream::from_bytes(source),
        }
    }
}

/// From the top of the page down. Images that cannot be decoded are left out.
pub fn files(images: &[(Image, Matrix)]) -> Result<Vec<Vec<u8>>> {
    // Each page has its own budget: images are not kept, and a scanned book has many.
    let budget = Budget::new();
    let mut images: Vec<_> = images.iter().collect();
    images.sort_by(|a, b| a.1.point(0.5, 0.5).1.total_cmp(&b.1.point(0.5, 0.5).1));
    let mut files = Vec::new();
    // The strips so far, and the point below them where the next one would start.
    let mut strips: Option<(Bitmap, (f32, f32))> = None;
    for &(ref image, place) in images.iter().copied() {
        let Some(stream) = image.stream() else { continue };
        // A layered scan has its text in the mask of a blurred picture.
        let stream = stream.dict().get::<Stream>("Mask").unwrap_or(stream);
        let top_left = place.point(0.0, 1.0);
        let bottom_left = place.point(0.0, 0.0);
        let is_upright = place.0[0] > place.0[1].abs() && top_left.1 < bottom_left.1;
        let unpacked = budget.unpack(&stream)?.data;
        if images.len() == 1 && is_upright && stream.filters().last() == Some(&Filter::DctDecode) {
            files.push(unpacked.into_owned());
            continue;
        }
        drop(unpacked);
        let Some(bitmap) = decode(&stream, &budget)? else { continue };
        let bitmap = bitmap.as_shown(place);
        if let Some((above, next)) = &mut strips
            && above.width == bitmap.width
            && (next.0 - top_left.0).hypot(next.1 - top_left.1) < STRIP_TOLERANCE
        {
            above.pixels.extend(bitmap.pixels);
            *next = bottom_left;
        } else {
            files
                .extend(strips.replace((bitmap, bottom_left)).and_then(|(bitmap, _)| file(bitmap)));
        }
    }
    files.extend(strips.and_then(|(bitmap, _)| file(bitmap)));
    Ok(files)
}

fn file(bitmap: Bitmap) -> Option<Vec<u8>> {
    (bitmap.width.min(bitmap.height()) >= MIN_SIDE).then(|| bitmap.on_white().to_pgm())
}

fn decode(stream: &Stream, budget: &Budget) -> Result<Option<Bitmap>> {
    let dict = stream.dict();
    // Inline images abbreviate their keys.
    let number = |key: &str, short: &str| dict.get::<u32>(key).or_else(|| dict.get(short));
    let (Some(width), Some(height)) = (number("Width", "W"), number("Height", "H")) else {
        return Ok(None);
    };
    let mut widest = width;
    for parameters in parameters(stream) {
        widest = widest.max(parameters.get("Columns").unwrap_or(0));
        if let Some(globals) = parameters.get::<Stream>("JBIG2Globals") {
            budget.unpack(&globals)?;
        }
    }
    let pixels = u64::from(widest) * u64::from(height);
    check_pixels(pixels)?;
    budget.spend(pixels as usize)?;
    // A filter after an image codec has not been measured.
    if pixels == 0 || stream.filters().iter().rev().skip(1).any(|&filter| is_image_codec(filter)) {
        return Ok(None);
    }

    let palette = palette(dict, budget)?;
    let is_indexed = palette.is_some();
    let settings = ImageDecodeParams { width, height, is_indexed, ..Default::default() };
    let Ok(decoded) = stream.decoded_image(&settings) else { return Ok(None) };
    let (width, height, bits) = match &decoded.image_data {
        Some(found) => (found.width, found.height, found.bits_per_component.into()),
        None => (width, height, number("BitsPerComponent", "BPC").unwrap_or(1)),
    };
    let size = (width as usize, height as usize);
    Ok(Bitmap::from_samples(&decoded.data, size, bits as usize, palette.as_deref()))
}

/// The gray of each color of an indexed image.
fn palette(image: &Dict, budget: &Budget) -> Result<Option<Vec<u8>>> {
    let space = image.get::<Vec<Object>>("ColorSpace").or_else(|| image.get("CS"));
    let Some([Object::Name(kind), _, Object::Number(last), colors]) = space.as_deref() else {
        return Ok(None);
    };
    if ![Name::new_unescaped(b"Indexed"), Name::new_unescaped(b"I")].contains(kind) {
        return Ok(None);
    }
    let colors = match colors {
        Object::String(string) => string.to_vec(),
        Object::Stream(stream) => budget.decode(stream)?.data.into_owned(),
        _ => return Ok(None),
    };
    let count = last.as_i64().clamp(0, 255) as usize + 1;
    Ok(Bitmap::from_samples(&colors, (1, count), 8, None).map(|grays| grays.pixels))
}
