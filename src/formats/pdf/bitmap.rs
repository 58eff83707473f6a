//! A gray image, which is all that tesseract needs.

use super::matrix::Matrix;

const WHITE: u8 = 255;

pub struct Bitmap {
    pub width: usize,
    /// Row by row, from the top.
    pub pixels: Vec<u8>,
}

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

    pub fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    /// Turns and flips it as `place` does, to the nearest quarter turn.
    pub fn as_shown(&self, place: Matrix) -> Self {
        let (along_row, down_column) = (place.vector(1.0, 0.0), place.vector(0.0, -1.0));
        // For each axis of the page: the length, the step in `pixels`, and whether it runs back.
        let (across, down) = if along_row.0.abs() >= along_row.1.abs() {
            ((self.width, 1, along_row.0 < 0.0), (self.height(), self.width, down_column.1 < 0.0))
        } else {
            ((self.height(), self.width, down_column.0 < 0.0), (self.width, 1, along_row.1 < 0.0))
        };
        let offset = |at: usize, (length, step, is_reversed): (usize, usize, bool)| {
            step * if is_reversed { length - 1 - at } else { at }
        };
        let mut pixels = Vec::with_capacity(self.pixels.len());
        for y in 0..down.0 {
            for x in 0..across.0 {
                pixels.push(self.pixels[offset(y, down) + offset(x, across)]);
            }
        }
        Self { width: across.0, pixels }
    }

    /// Masks and faxes may have either polarity, so a mostly dark image is inverted.
    pub fn into_pgm(mut self) -> Vec<u8> {
        let dark = self.pixels.iter().filter(|&&pixel| pixel < WHITE / 4).count();
        if dark > self.pixels.len() / 2 {
            for pixel in &mut self.pixels {
                *pixel = WHITE - *pixel;
            }
        }
        let header = format!("P5\n{} {}\n{WHITE}\n", self.width, self.height());
        [header.as_bytes(), &self.pixels].concat()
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
