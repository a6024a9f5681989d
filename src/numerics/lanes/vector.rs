//! One register of the processor, through `fearless_simd`.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Sub};

use fearless_simd::{f64x2, prelude::*};

use super::{Bits, Lanes, Mask};

#[derive(Clone, Copy)]
pub struct Vector<S: Simd>(S::f64s);
#[derive(Clone, Copy)]
pub struct VectorMask<S: Simd>(S::mask64s);
#[derive(Clone, Copy)]
pub struct VectorBits<S: Simd>(S::u64s);

macro_rules! forward {
    ($type:ident: $($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
forward!(Vector: Add add, Sub sub, Mul mul, Div div);
forward!(VectorMask: BitAnd bitand, BitOr bitor);
forward!(VectorBits: BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<S: Simd> Neg for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        // The compiler folds this form into a multiply-add, but not always the library's own.
        self.splat(-0.0) - self
    }
}

impl<S: Simd> Not for VectorMask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(S::f64s::splat(simd, 0.0))
    }
}

impl<S: Simd> Lanes for Vector<S> {
    const WIDTH: usize = S::f64s::LEN;
    type Mask = VectorMask<S>;
    type Bits = VectorBits<S>;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.token().vectorize(work)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(S::f64s::splat(self.0.token(), value))
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self.0.as_slice()[lane]
    }
    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: f64) {
        self.0.as_mut_slice()[lane] = value;
    }
    /// Loads each pair whole, which takes half as many loads and stores as going lane by lane.
    #[inline(always)]
    fn unzip(self, rows: &[&[[f64; 2]]], column: usize) -> [Self; 2] {
        let simd = self.0.token();
        // The pairs of the even rows, and those of the odd rows.
        let ([mut even, mut odd], mut lane) = ([self.0; 2], 0);
        while lane < Self::WIDTH {
            let here = S::mask64s::from_bitmask(simd, u64::MAX << lane);
            let of_even = f64x2::from_slice(simd, &rows[lane][column]);
            let of_odd = f64x2::from_slice(simd, &rows[lane + 1][column]);
            even = here.select(S::f64s::block_splat(of_even), even);
            odd = here.select(S::f64s::block_splat(of_odd), odd);
            lane += 2;
        }
        let is_even = S::mask64s::from_bitmask(simd, 0x55);
        let crossed = even.slide_within_blocks::<1>(odd);
        [Self(is_even.select(even, crossed)), Self(is_even.select(crossed, odd))]
    }
    #[inline(always)]
    fn fma(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add_precise(factor.0, term.0))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_lt(other.0))
    }
    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_le(other.0))
    }
    #[inline(always)]
    fn equals(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_eq(other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.0.select(yes.0, no.0))
    }
    // The x86 instructions return their second operand on NaN or a tie, as the portable forms do.
    // fearless_simd does not promise to use them, so `InstructionSet::detect` checks that it does.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn max(self, floor: Self) -> Self {
        Self(floor.0.max(self.0))
    }
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn min(self, ceiling: Self) -> Self {
        Self(ceiling.0.min(self.0))
    }
    #[inline(always)]
    fn bits(self) -> Self::Bits {
        VectorBits(self.0.to_bits())
    }
    #[inline(always)]
    fn of_bits(bits: Self::Bits) -> Self {
        Self(S::f64s::from_bits(bits.0))
    }
}

impl<S: Simd> Mask for VectorMask<S> {
    #[inline(always)]
    fn packed(self) -> u32 {
        self.0.to_bitmask() as u32
    }
}

impl<S: Simd> Bits for VectorBits<S> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
    #[inline(always)]
    fn left(self, places: u32) -> Self {
        Self(self.0 << places)
    }
    #[inline(always)]
    fn right(self, places: u32) -> Self {
        Self(self.0 >> places)
    }
}
