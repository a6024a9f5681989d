//! One run per SIMD lane. A kernel is written once over [`Lanes`], and gives the same bits at any width.
//!
//! Everything between [`Lanes::enable`] and the arithmetic must be `#[inline(always)]`, closures
//! too. Code that is not inlined is compiled without the instruction set, and is very slow.

mod dispatch;
mod pair;
mod scalar;
mod vector;

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Sub};

pub use dispatch::{InstructionSet, Kernel};

/// No lane type is wider than this.
pub const MAX_WIDTH: usize = 32;

/// Numbers side by side. Every operation is rounded exactly as IEEE 754 says.
///
/// A value can exist only if the processor has its instruction set, so new values are made from old ones.
pub trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const WIDTH: usize;
    /// The processor's registers that one value fills.
    const REGISTERS: usize = 1;
    type Mask: Mask;
    type Bits: Bits;

    /// Runs `work` as a function of its own, compiled for this instruction set.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, value: f64) -> Self;
    fn lane(&self, lane: usize) -> f64;
    fn set_lane(&mut self, lane: usize, value: f64);

    /// `self * factor + term`, rounded once.
    fn fma(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;

    fn below(self, other: Self) -> Self::Mask;
    fn at_most(self, other: Self) -> Self::Mask;
    fn equals(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    fn bits(self) -> Self::Bits;
    fn of_bits(bits: Self::Bits) -> Self;

    /// The greater of the two; `self` if either is NaN.
    #[inline(always)]
    fn max(self, floor: Self) -> Self {
        Self::select(self.below(floor), floor, self)
    }

    /// The lesser of the two; `self` if either is NaN.
    #[inline(always)]
    fn min(self, ceiling: Self) -> Self {
        Self::select(ceiling.below(self), ceiling, self)
    }

    /// `self * factor + term` for a constant factor, rounded once.
    #[inline(always)]
    fn scale_add(self, factor: f64, term: Self) -> Self {
        self.fma(self.splat(factor), term)
    }

    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        self * self.splat(factor)
    }

    #[inline(always)]
    fn plus(self, term: f64) -> Self {
        self + self.splat(term)
    }

    #[inline(always)]
    fn is(self, value: f64) -> Self::Mask {
        self.equals(self.splat(value))
    }

    #[inline(always)]
    fn exceeds(self, value: f64) -> Self::Mask {
        self.splat(value).below(self)
    }

    #[inline(always)]
    fn or_zero(self, keep: Self::Mask) -> Self {
        Self::select(keep, self, self.splat(0.0))
    }

    /// Does a long calculation on a few registers at a time, so that all its values fit in registers.
    #[inline(always)]
    fn in_parts(work: &impl Calculation, x: &mut Self, y: &mut Self) {
        work.in_place(x, y);
    }

    /// Changes the lanes of `mask`. Written plainly, this would compile to a masked store, which
    /// takes dozens of cycles on AMD's processors.
    #[inline(always)]
    fn set_where(&mut self, mask: Self::Mask, value: Self) {
        *self = Self::select(mask, value, *std::hint::black_box(&*self));
    }

    #[inline(always)]
    fn clear(&mut self, mask: Self::Mask) {
        self.set_where(mask, self.splat(0.0));
    }

    /// Copies the k-th pair of `row(i)` into lane i of the two `fields` of the k-th item. Two values
    /// that lie side by side are fetched in little more time than one.
    #[inline(always)]
    fn gather_pairs<'a, T>(
        items: &mut [T],
        fields: impl Fn(&mut T) -> [&mut Self; 2],
        row: impl Fn(usize) -> &'a [[f64; 2]],
    ) {
        // A `Pair` comes here for one register at a time, so the rows' addresses stay in registers.
        let (mut rows, mut lane): ([&[[f64; 2]]; 8], _) = ([&[]; 8], 0);
        // Iterators are not inlined in the tests' build, and would take half of its time.
        while lane < Self::WIDTH {
            rows[lane] = &row(lane)[..items.len()];
            lane += 1;
        }
        let mut item = 0;
        while item < items.len() {
            let [first, second] = fields(&mut items[item]);
            [*first, *second] = first.unzip(&rows, item);
            item += 1;
        }
    }

    /// Lane i of the two results is `rows[i][column]`.
    #[inline(always)]
    fn unzip(self, rows: &[&[[f64; 2]]], column: usize) -> [Self; 2] {
        let ([mut first, mut second], mut lane) = ([self; 2], 0);
        while lane < Self::WIDTH {
            let pair = rows[lane][column];
            first.set_lane(lane, pair[0]);
            second.set_lane(lane, pair[1]);
            lane += 1;
        }
        [first, second]
    }

    #[inline(always)]
    fn splat_bits(self, word: u64) -> Self::Bits {
        self.splat(f64::from_bits(word)).bits()
    }
}

/// Changes two values in place, lane by lane.
pub trait Calculation {
    /// Must be `#[inline(always)]`.
    fn in_place<L: Lanes>(&self, x: &mut L, y: &mut L);
}

/// A truth value for each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Bit i is lane i.
    fn packed(self) -> u32;

    #[inline(always)]
    fn any(self) -> bool {
        self.packed() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }

    #[inline(always)]
    fn count(self) -> usize {
        self.packed().count_ones() as usize
    }

    /// The lanes that are true.
    #[inline(always)]
    fn lanes(self) -> TrueLanes {
        TrueLanes(self.packed())
    }
}

pub struct TrueLanes(u32);

impl Iterator for TrueLanes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lane = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

/// A 64-bit word for each lane. Sums wrap.
pub trait Bits:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn left(self, places: u32) -> Self;
    fn right(self, places: u32) -> Self;

    #[inline(always)]
    fn rotated(self, places: u32) -> Self {
        self.left(places) | self.right(64 - places)
    }
}
