//! Chooses the instruction set at run time.

use std::{hint::black_box, sync::OnceLock};

use fearless_simd::Level;

use super::{Lanes, MAX_WIDTH, pair::Pair, vector::Vector};

/// Work that is written once for lanes of any width.
pub trait Kernel {
    type Output;
    /// Lanes are two registers wide. This doubles them so many times more, up to `MAX_WIDTH`.
    const DOUBLINGS: u32 = 0;
    /// Must be `#[inline(always)]`.
    fn run<L: Lanes>(self, zero: L) -> Self::Output;
}

/// In rising order of width.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstructionSet {
    Scalar,
    Neon,
    Avx2,
    Avx512,
}

impl InstructionSet {
    const ALL: [Self; 4] = [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx512];

    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// The widest set that the processor has and `FISHSWEEP_SIMD` allows.
    pub fn detect() -> Result<Self, String> {
        static DETECTED: OnceLock<Result<InstructionSet, String>> = OnceLock::new();
        let detect = || {
            let cap = match std::env::var_os("FISHSWEEP_SIMD").filter(|name| !name.is_empty()) {
                None => Self::Avx512,
                Some(name) => Self::ALL.into_iter().find(|set| name == set.name()).ok_or_else(|| {
                    format!("FISHSWEEP_SIMD is {name:?}; use scalar, avx2, avx512 or neon, or unset it")
                })?,
            };
            let usable = Self::available().filter(|&set| set <= cap && set.run(KeepsNan));
            Ok(usable.max().unwrap_or(Self::Scalar))
        };
        DETECTED.get_or_init(detect).clone()
    }

    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|set| match set {
            Self::Scalar => true,
            // As in another crate's debug build. Lanes would be slow there, and overflow the stack.
            _ if cfg!(unoptimised) => false,
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Level::new().as_avx2().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Level::new().as_avx512().is_some(),
            _ => false,
        })
    }

    /// The detected set, or else width 1. The choice changes the speed alone, never a number.
    pub fn widest_if(uses_lanes: bool) -> Self {
        Self::detect().ok().filter(|_| uses_lanes).unwrap_or(Self::Scalar)
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        macro_rules! run_on {
            ($set:ident, $token:ident) => {
                if let (Self::$set, Some(simd)) = (self, Level::new().$token()) {
                    return run_widened(kernel, Pair::of(Vector::zero(simd)));
                }
            };
        }
        if const { cfg!(unoptimised) } {
            return kernel.run(0.0);
        }
        #[cfg(target_arch = "x86_64")]
        run_on!(Avx512, as_avx512);
        #[cfg(target_arch = "x86_64")]
        run_on!(Avx2, as_avx2);
        #[cfg(target_arch = "aarch64")]
        run_on!(Neon, as_neon);
        kernel.run(0.0)
    }
}

/// Whether `max` and `min` return `self` for NaN and for zeros of either sign, as at width 1.
/// If they did not, a run that fails could get a number in place of its NaN.
struct KeepsNan;

impl Kernel for KeepsNan {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> bool {
        let mut keeps = true;
        for (x, limit) in black_box([(f64::NAN, 1.0), (1.0, f64::NAN), (0.0, -0.0), (-0.0, 0.0)]) {
            let (lanes, limit) = (zero.splat(x), zero.splat(limit));
            keeps &= lanes.max(limit).lane(0).to_bits() == x.to_bits();
            keeps &= lanes.min(limit).lane(0).to_bits() == x.to_bits();
        }
        keeps
    }
}

/// The tests are constant, so only one width is compiled.
fn run_widened<K: Kernel, L: Lanes>(kernel: K, zero: L) -> K::Output {
    if const { K::DOUBLINGS >= 2 && 4 * L::WIDTH <= MAX_WIDTH } {
        run_enabled(kernel, Pair::of(Pair::of(zero)))
    } else if const { K::DOUBLINGS >= 1 } {
        run_enabled(kernel, Pair::of(zero))
    } else {
        run_enabled(kernel, zero)
    }
}

fn run_enabled<K: Kernel, L: Lanes>(kernel: K, zero: L) -> K::Output {
    zero.enable(
        #[inline(always)]
        || kernel.run(zero),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_clamps_nan_and_signed_zero_alike() {
        assert!(InstructionSet::available().all(|set| set.run(KeepsNan)));
    }

    struct MultiplyAdd([f64; 3]);

    impl Kernel for MultiplyAdd {
        type Output = f64;

        #[inline(always)]
        fn run<L: Lanes>(self, zero: L) -> f64 {
            let [a, b, c] = self.0;
            zero.splat(a).fma(zero.splat(b), zero.splat(c)).lane(0)
        }
    }

    /// Each exact result lies just beside a tie, so rounding twice gives the wrong neighbour.
    #[test]
    fn every_width_rounds_a_multiply_add_once() {
        let (ulp, tiny) = (f64::EPSILON, 1e-200);
        for (terms, exact) in [
            ([1.0 + ulp, 1.5, -tiny], 1.5 + ulp),
            ([1.0 + 3.0 * ulp, 1.5, tiny], 1.5 + 5.0 * ulp),
            ([1.0 + ulp, (1.0 - ulp) * ulp / 2.0, 1.0 + ulp], 1.0 + ulp),
        ] {
            assert_eq!(libm::fma(terms[0], terms[1], terms[2]), exact);
            for set in InstructionSet::available() {
                assert_eq!(set.run(MultiplyAdd(black_box(terms))), exact, "{set:?}");
            }
        }
    }
}
