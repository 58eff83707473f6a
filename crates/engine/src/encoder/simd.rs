//! Lets the compiler vectorize plain loops for the CPU that runs them.

use rten_simd::{Isa, SimdOp};

/// Compiles `work` once for each instruction set, and runs the best version. Only inlined code
/// gains, so the closure and all that it calls must be `#[inline(always)]`.
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    Work(work).dispatch()
}

struct Work<F>(F);

impl<T, F: FnOnce() -> T> SimdOp for Work<F> {
    type Output = T;

    #[inline(always)]
    fn eval<I: Isa>(self, _: I) -> T {
        self.0()
    }
}
