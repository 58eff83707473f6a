//! The samples of an image in a PDF, as a gray bitmap.

use super::matrix::Matrix;
use crate::formats::ocr::bitmap::{Bitmap, Turn, WHITE};

impl Bitmap {
    /// The number of channels follows from the length, whatever the color space is called.
    pub fn from_samples(
        data: &[u8],
        (width, height): (usize, usize),
        bits: usize,
        palette: Option<&[u8]>,
    ) -> Option<Self> {
        if width == 0 || !matches!(bits, 1 | 2 | 4 | 8 | 16) {
            return None;
        }
        let stride = |channels: usize| (width * channels * bits).div_ceil(8);
        let fits = |&channels: &usize| stride(channels) * height <= data.len();
        let channels = [4, 3].into_iter().find(fits).unwrap_or(1);
        // Of a 16-bit sample, only the high byte is read.
        let kept_bits = bits.min(8);
        let highest = (1usize << kept_bits) - 1;
        let mut pixels = Vec::new();
        for row in data.chunks_exact(stride(channels)).take(height) {
            for x in 0..width {
                let sample = |channel: usize| {
                    let bit = (x * channels + channel) * bits;
                    usize::from(row[bit / 8] >> (8 - kept_bits - bit % 8)) & highest
                };
                let mean = || (sample(0) + sample(1) + sample(2)) / 3;
                let level = match channels {
                    1 => sample(0),
                    3 => mean(),
                    _ => highest.saturating_sub(mean() + sample(3)),
                };
                pixels.push(match palette {
                    Some(grays) => grays.get(level).copied().unwrap_or(WHITE),
                    None => (level * usize::from(WHITE) / highest) as u8,
                });
            }
        }
        (!pixels.is_empty()).then_some(Self { width, pixels })
    }

    /// Turns and flips it as `place` does, to the nearest quarter turn.
    pub fn as_shown(&self, place: Matrix) -> Self {
        let along_row = place.vector(1.0, 0.0);
        let down_column = place.vector(0.0, -1.0);
        let transposes = along_row.0.abs() < along_row.1.abs();
        let across = if transposes { down_column.0 } else { along_row.0 };
        let down = if transposes { along_row.1 } else { down_column.1 };
        self.turned(Turn { transposes, flips_across: across < 0.0, flips_down: down < 0.0 })
    }

    /// Masks and faxes may have either polarity, so a mostly dark image is inverted.
    pub fn on_white(mut self) -> Self {
        let dark = self.pixels.iter().filter(|&&pixel| pixel < WHITE / 4).count();
        if dark > self.pixels.len() / 2 {
            for pixel in &mut self.pixels {
                *pixel = WHITE - *pixel;
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_become_gray() {
        let gray = |data: &[u8], bits, palette| {
            Bitmap::from_samples(data, (3, 1), bits, palette).unwrap().pixels
        };
        assert_eq!(gray(&[0b1010_0000], 1, None), [255, 0, 255]);
        assert_eq!(gray(&[0, 0, 0, 30, 60, 90, 255, 255, 255], 8, None), [0, 60, 255]);
        assert_eq!(gray(&[0b0001_1100], 2, Some(&[7, 8])), [7, 8, 255]);
    }

    #[test]
    fn a_quarter_turn_is_applied() {
        let bitmap = Bitmap { width: 3, pixels: vec![1, 2, 3, 4, 5, 6] };
        assert_eq!(bitmap.as_shown(Matrix([1.0, 0.0, 0.0, -1.0, 0.0, 0.0])).pixels, bitmap.pixels);
        let turned = bitmap.as_shown(Matrix([0.0, 1.0, 1.0, 0.0, 0.0, 0.0]));
        assert_eq!((turned.width, turned.pixels), (2, vec![4, 1, 5, 2, 6, 3]));
    }
}
