//! A gray image, which is all that tesseract needs.

use scp_base::error::{Error, Result};

pub const WHITE: u8 = 255;
/// An A3 page at 600 dpi has 70 million.
const MAX_PIXELS: u64 = 80_000_000;

pub struct Bitmap {
    pub width: usize,
    /// Row by row, from the top.
    pub pixels: Vec<u8>,
}

/// One of the eight ways to turn and mirror an image. The flips follow the transposition.
#[derive(Debug, Clone, Copy)]
pub struct Turn {
    /// Whether rows become columns.
    pub transposes: bool,
    pub flips_across: bool,
    pub flips_down: bool,
}

impl Bitmap {
    pub fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    pub fn turned(&self, turn: Turn) -> Self {
        // For each axis of the result: the length, and the step in `pixels`.
        let mut across = (self.width, 1);
        let mut down = (self.height(), self.width);
        if turn.transposes {
            std::mem::swap(&mut across, &mut down);
        }
        let offset = |at: usize, (length, step): (usize, usize), is_flipped: bool| {
            step * if is_flipped { length - 1 - at } else { at }
        };
        let mut pixels = Vec::with_capacity(self.pixels.len());
        for y in 0..down.0 {
            let row = offset(y, down, turn.flips_down);
            for x in 0..across.0 {
                pixels.push(self.pixels[row + offset(x, across, turn.flips_across)]);
            }
        }
        Self { width: across.0, pixels }
    }

    pub fn to_pgm(&self) -> Vec<u8> {
        let header = format!("P5\n{} {}\n{WHITE}\n", self.width, self.height());
        [header.as_bytes(), &self.pixels].concat()
    }
}

/// Refuses an image that is too large to decode.
pub fn check_pixels(pixels: u64) -> Result<()> {
    if pixels > MAX_PIXELS {
        let limit = MAX_PIXELS / 1_000_000;
        return Err(Error::data(format!("a scan has more than {limit} million pixels, the limit")));
    }
    Ok(())
}
