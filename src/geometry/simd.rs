//! Compiling a loop for the widest vectors that the running processor has.

struct Kernel<F>(F);

impl<T, F: FnMut() -> T> pulp::WithSimd for Kernel<F> {
    type Output = T;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) -> T {
        (self.0)()
    }
}

/// Mark the closure, and what it calls, `#[inline(always)]`: only inlined code gets the wider instructions.
/// It is `FnMut` because calling a closure as `FnOnce` goes through a shim that is not inlined.
#[inline(always)]
pub fn vectorised<T>(kernel: impl FnMut() -> T) -> T {
    pulp::Arch::new().dispatch(Kernel(kernel))
}
