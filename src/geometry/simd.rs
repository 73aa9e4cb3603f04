//! Picks the instruction set at run time, so that a plain `cargo install` gets it.

use fearless_simd::Level;

/// Evaluates `$body` with `$simd` as the token of the best instruction set that this processor has.
///
/// The body, and all that it inlines, is compiled once for each instruction set. Lanes are four
/// wide, so on x86-64 only AVX2 is worth having beside the baseline. Each gives the same bits.
macro_rules! with_simd {
    ($simd:ident => $body:expr) => {{
        let level = $crate::geometry::simd::level();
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

#[inline(always)]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = forced::LEVEL.get() {
        return level;
    }
    Level::new()
}

/// Lets a test run on a lower instruction set than the processor's best.
#[cfg(test)]
pub(crate) mod forced {
    use fearless_simd::{Level, Simd};

    thread_local! {
        pub(super) static LEVEL: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
    }

    /// The results of `work` on each instruction set that is compiled in and that this processor
    /// has.
    pub fn on_each_level<T: Send>(work: impl Fn() -> T + Sync) -> Vec<T> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let levels = [best.as_sse2().map(Simd::level), best.as_avx2().map(Simd::level)];
        #[cfg(not(target_arch = "x86_64"))]
        let levels = [Some(Level::baseline()), Some(best)];
        let run = |level: Level| {
            // A pool of its own, so that other tests keep the processor's best.
            let pool =
                rayon::ThreadPoolBuilder::new().start_handler(move |_| LEVEL.set(Some(level)));
            pool.build().unwrap().install(|| {
                let picked = with_simd!(simd => simd.level());
                assert_eq!(std::mem::discriminant(&picked), std::mem::discriminant(&level));
                work()
            })
        };
        levels.into_iter().flatten().map(run).collect()
    }
}
