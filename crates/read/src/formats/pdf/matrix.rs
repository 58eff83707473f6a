//! The affine transforms of PDF.

/// `[a, b, c, d, e, f]` takes (x, y) to (ax + cy + e, bx + dy + f).
#[derive(Debug, Clone, Copy)]
pub struct Matrix(pub [f32; 6]);

impl Matrix {
    pub const IDENTITY: Self = Self::translation(0.0, 0.0);

    pub const fn translation(x: f32, y: f32) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    /// Applies `self` first, and then `next`.
    pub fn then(self, next: Self) -> Self {
        let [a, b, c, d, e, f] = self.0;
        let (a, b) = next.vector(a, b);
        let (c, d) = next.vector(c, d);
        let (e, f) = next.point(e, f);
        Self([a, b, c, d, e, f])
    }

    pub fn vector(self, x: f32, y: f32) -> (f32, f32) {
        let [a, b, c, d, ..] = self.0;
        (a * x + c * y, b * x + d * y)
    }

    pub fn point(self, x: f32, y: f32) -> (f32, f32) {
        let (x, y) = self.vector(x, y);
        (x + self.0[4], y + self.0[5])
    }

    /// Of the unit square after the transform.
    pub fn area(self) -> f32 {
        let [a, b, c, d, ..] = self.0;
        (a * d - b * c).abs()
    }
}
