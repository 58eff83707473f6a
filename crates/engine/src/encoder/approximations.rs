//! Polynomials for the functions that are slow to compute in full. Their errors are far below
//! that of rounding to 8 bits. The coefficients are minimax fits, from the lowest power up.

use rten_simd::ops::{BitOps, FloatOps, IntOps, NumOps};
use rten_simd::{Isa, Simd, SimdUnaryOp};

/// 2^x for x ≤ 0, with a relative error below 1e-5.
pub struct Exp2;

impl SimdUnaryOp<f32> for Exp2 {
    #[inline(always)]
    fn eval<I: Isa>(&self, isa: I, x: I::F32) -> I::F32 {
        /// Of 2^x - 1, between -0.5 and 0.5.
        const COEFFICIENTS: [f32; 4] = [6.931242e-01, 2.4024099e-01, 5.5906482e-02, 9.582875e-03];
        /// Anything less is as good as 0, and could lead to subnormal numbers, which are slow.
        const LOWEST: f32 = -64.0;
        let ops = isa.f32();
        let integers = isa.i32();
        let x = ops.max(ops.splat(LOWEST), x);
        let whole = ops.round_ties_even(x);
        let fraction = ops.sub(x, whole);
        let power = ops.mul_add(polynomial(isa, fraction, &COEFFICIENTS), fraction, ops.one());
        // Adding to a float's exponent, which starts at bit 23, multiplies by a power of two.
        let exponent = integers.shift_left::<23>(ops.to_int_trunc(whole));
        integers.add(power.reinterpret_cast(), exponent).reinterpret_cast()
    }
}

/// x Φ(x), where Φ is the normal distribution function. The error is below 3e-4 up to |x| = 30.
pub struct FastGelu;

impl SimdUnaryOp<f32> for FastGelu {
    #[inline(always)]
    fn eval<I: Isa>(&self, isa: I, x: I::F32) -> I::F32 {
        /// Of (Φ(x) - 0.5) / x as a polynomial in x², fitted so that Φ is 0 and 1 at the limits.
        const COEFFICIENTS: [f32; 8] = [
            3.9830557e-01,
            -6.5258406e-02,
            9.146063e-03,
            -9.10203e-04,
            6.115996e-05,
            -2.5928764e-06,
            6.15303e-08,
            -6.1106e-10,
        ];
        const LIMIT: f32 = 4.0;
        let ops = isa.f32();
        let clamped = ops.clamp(x, ops.splat(-LIMIT), ops.splat(LIMIT));
        let slope = polynomial(isa, ops.mul(clamped, clamped), &COEFFICIENTS);
        ops.mul(x, ops.mul_add(slope, clamped, ops.splat(0.5)))
    }
}

/// Evaluates a polynomial by Horner's rule.
#[inline(always)]
fn polynomial<I: Isa, const N: usize>(isa: I, x: I::F32, coefficients: &[f32; N]) -> I::F32 {
    let ops = isa.f32();
    let mut sum = ops.splat(coefficients[N - 1]);
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = ops.mul_add(sum, x, ops.splat(coefficient));
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_errors_are_as_documented() {
        for step in -3000..=3000 {
            let x = step as f32 / 100.0;
            let gelu = rten_vecmath::Gelu {}.scalar_eval(x);
            assert!((FastGelu.scalar_eval(x) - gelu).abs() < 3e-4, "{x}");
            let x = -2.0 * x.abs();
            assert!((Exp2.scalar_eval(x) / x.exp2() - 1.0).abs() < 1e-5, "{x}");
        }
    }
}
