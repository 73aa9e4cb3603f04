//! Picks the instruction set at run time, so that a plain `cargo install` gets it.

/// Evaluates `$body` with `$simd` as the best token that this processor has.
///
/// The body, and all that it inlines, is compiled once for each choice. Lanes are four wide, so
/// on x86-64 only AVX2 is worth having beside the baseline. Every choice gives the same bits.
macro_rules! with_simd {
    ($simd:ident => $body:expr) => {{
        let level = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx2(), level.as_sse2()) {
            (Some($simd), _) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (_, Some($simd)) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            _ => unreachable!("every x86-64 processor has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}

pub(crate) use with_simd;
