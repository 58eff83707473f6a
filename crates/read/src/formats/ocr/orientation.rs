//! A camera saves a photo as its sensor lay, and says in the Exif data how to turn it.
//!
//! tesseract obeys that only in a TIFF file.

use std::io::Cursor;

use image_webp::WebPDecoder;
use scp_base::error::Result;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::bitmap::{Bitmap, Turn, WHITE, check_pixels};
use crate::formats::damaged;

const ORIENTATION_TAG: usize = 0x112;
/// The size of a tag with its type, count and value.
const TAG_BYTES: usize = 12;

/// The image as a viewer shows it. One that needs no turn is passed on as it is.
pub fn upright(image: Vec<u8>) -> Result<Vec<u8>> {
    let turned = match &image[..] {
        [0xff, 0xd8, ..] => turn_jpeg(&image)?,
        [0x89, b'P', b'N', b'G', ..] => turn_png(&image)?,
        [b'R', b'I', b'F', b'F', ..] => turn_webp(&image)?,
        _ => None,
    };
    Ok(turned.map_or(image, |bitmap| bitmap.to_pgm()))
}

fn turn_jpeg(image: &[u8]) -> Result<Option<Bitmap>> {
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(image), options);
    // tesseract may well read a file whose header this decoder refuses.
    let _ = decoder.decode_headers();
    let Some(turn) = decoder.exif().and_then(|exif| turn(exif)) else { return Ok(None) };
    let (width, height) = decoder.dimensions().unwrap_or_default();
    check_pixels(width as u64 * height as u64)?;
    let samples = decoder.decode().map_err(damaged)?;
    Ok(Some(gray(&samples, width, height)?.turned(turn)))
}

fn turn_png(image: &[u8]) -> Result<Option<Bitmap>> {
    let Some(turn) = png_exif(image).and_then(turn) else { return Ok(None) };
    let mut decoder = png::Decoder::new(Cursor::new(image));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    check_pixels(u64::from(width) * u64::from(height))?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
    reader.next_frame(&mut samples).map_err(damaged)?;
    Ok(Some(gray(&samples, width as usize, height as usize)?.turned(turn)))
}

/// The chunk may follow the pixels, where the decoder would find it only after decoding them.
fn png_exif(image: &[u8]) -> Option<&[u8]> {
    let mut chunks = image.get(8..)?;
    loop {
        let (length, rest) = chunks.split_first_chunk()?;
        let (kind, rest) = rest.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        if kind == b"eXIf" {
            return Some(data);
        }
        // A checksum ends each chunk.
        chunks = rest.get(4..)?;
    }
}

fn turn_webp(image: &[u8]) -> Result<Option<Bitmap>> {
    let Ok(mut decoder) = WebPDecoder::new(Cursor::new(image)) else { return Ok(None) };
    decoder.set_memory_limit(scp_base::files::MAX_TEXT_BYTES);
    let exif = decoder.exif_metadata().unwrap_or_default();
    let Some(turn) = exif.as_deref().and_then(turn) else { return Ok(None) };
    let (width, height) = decoder.dimensions();
    check_pixels(u64::from(width) * u64::from(height))?;
    let mut samples = vec![0; decoder.output_buffer_size().unwrap_or_default()];
    decoder.read_image(&mut samples).map_err(damaged)?;
    Ok(Some(gray(&samples, width as usize, height as usize)?.turned(turn)))
}

/// `None` if the image is upright, or if the Exif data does not say.
fn turn(exif: &[u8]) -> Option<Turn> {
    let tiff = exif.strip_prefix(b"Exif\0\0").unwrap_or(exif);
    let number = |at: usize, length: usize| {
        let bytes = tiff.get(at..)?.get(..length)?.iter();
        let append = |number: usize, byte: &u8| number << 8 | usize::from(*byte);
        Some(if tiff.starts_with(b"II") { bytes.rfold(0, append) } else { bytes.fold(0, append) })
    };
    let directory = number(4, 4)?;
    let mut tags = (0..number(directory, 2)?).map(|index| directory + 2 + index * TAG_BYTES);
    let tag = tags.find(|&tag| number(tag, 2) == Some(ORIENTATION_TAG))?;
    // The value should be a short, but some programs write a long, which is type 4.
    let orientation = number(tag + 8, if number(tag + 2, 2)? == 4 { 4 } else { 2 })?;
    (2..=8).contains(&orientation).then_some(Turn {
        transposes: orientation >= 5,
        flips_across: matches!(orientation, 2 | 3 | 6 | 7),
        flips_down: matches!(orientation, 3 | 4 | 7 | 8),
    })
}

/// `samples` are gray or RGB, with or without alpha. What is transparent becomes white.
fn gray(samples: &[u8], width: usize, height: usize) -> Result<Bitmap> {
    let channels = samples.len().checked_div(width * height).unwrap_or(0);
    if channels == 0 {
        return Err(damaged("the image has no pixels"));
    }
    let level = |pixel: &[u8]| {
        let (colors, alpha) = pixel.split_at(if channels < 3 { 1 } else { 3 });
        let mean = colors.iter().map(|&color| usize::from(color)).sum::<usize>() / colors.len();
        let opacity = usize::from(alpha.first().copied().unwrap_or(u8::MAX));
        WHITE - ((usize::from(WHITE) - mean) * opacity / usize::from(u8::MAX)) as u8
    };
    Ok(Bitmap { width, pixels: samples.chunks_exact(channels).map(level).collect() })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The picture with the rows 1 2 3 and 4 5 6, as each orientation stores it: width and pixels.
    const STORED: [(u32, [u8; 6]); 7] = [
        (3, [3, 2, 1, 6, 5, 4]),
        (3, [6, 5, 4, 3, 2, 1]),
        (3, [4, 5, 6, 1, 2, 3]),
        (2, [1, 4, 2, 5, 3, 6]),
        (2, [3, 6, 2, 5, 1, 4]),
        (2, [6, 3, 5, 2, 4, 1]),
        (2, [4, 1, 5, 2, 6, 3]),
    ];
    const UPRIGHT: &[u8] = b"P5\n3 2\n255\n\x01\x02\x03\x04\x05\x06";

    fn png(width: u32, pixels: &[u8], orientation: u8) -> Vec<u8> {
        let exif = [b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0", &[orientation, 0, 0][..]];
        let mut file = Vec::new();
        let mut writer = png::Encoder::new(&mut file, width, 6 / width).write_header().unwrap();
        writer.write_image_data(pixels).unwrap();
        writer.write_chunk(png::chunk::eXIf, &exif.concat()).unwrap();
        writer.finish().unwrap();
        file
    }

    fn webp(width: u32, pixels: &[u8], orientation: u8) -> Vec<u8> {
        let exif = [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0", &[orientation, 0, 0, 0][..]];
        let mut file = Vec::new();
        let mut encoder = image_webp::WebPEncoder::new(&mut file);
        encoder.set_exif_metadata(exif.concat());
        encoder.encode(pixels, width, 6 / width, image_webp::ColorType::L8).unwrap();
        file
    }

    #[test]
    fn every_orientation_is_turned_upright() {
        for (orientation, (width, pixels)) in (2..).zip(STORED) {
            for encode in [png, webp] {
                let turned = upright(encode(width, &pixels, orientation)).unwrap();
                assert_eq!(turned, UPRIGHT, "{orientation}");
            }
        }
    }

    #[test]
    fn an_image_without_a_known_turn_is_left_as_it_is() {
        for orientation in [0, 1, 9] {
            let image = png(3, &[0; 6], orientation);
            assert_eq!(upright(image.clone()).unwrap(), image);
        }
    }

    #[test]
    fn what_is_transparent_is_white() {
        assert_eq!(gray(&[0, 0, 0, 0, 0, 0, 0, 255], 2, 1).unwrap().pixels, [WHITE, 0]);
    }
}
