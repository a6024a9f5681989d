//! Two registers in flight, so that one works while the other waits for a result.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Sub};

use super::{Bits, Calculation, Lanes, Mask};

#[derive(Clone, Copy)]
pub struct Pair<T>([T; 2]);

/// The mask of a pair of `L`, which needs their width to number its lanes.
#[derive(Clone, Copy)]
pub struct PairMask<L: Lanes>([L::Mask; 2]);

macro_rules! both {
    ($type:ident, $first:ident.$method:ident($($other:ident),*)) => {
        $type([$first.0[0].$method($($other.0[0]),*), $first.0[1].$method($($other.0[1]),*)])
    };
}

macro_rules! forward {
    ($type:ident<$bound:ident>: $($operator:ident $method:ident($($other:ident)?)),*) => {$(
        impl<T: $bound> $operator for $type<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self $(, $other: Self)?) -> Self {
                both!($type, self.$method($($other)?))
            }
        }
    )*};
}
forward!(Pair<Lanes>: Add add(other), Sub sub(other), Mul mul(other), Div div(other), Neg neg());
forward!(PairMask<Lanes>: BitAnd bitand(other), BitOr bitor(other), Not not());
forward!(Pair<Bits>: BitAnd bitand(other), BitOr bitor(other), BitXor bitxor(other));

impl<L: Lanes> Pair<L> {
    #[inline(always)]
    pub fn of(half: L) -> Self {
        Self([half, half])
    }
}

impl<L: Lanes> Lanes for Pair<L> {
    const WIDTH: usize = 2 * L::WIDTH;
    const REGISTERS: usize = 2 * L::REGISTERS;
    type Mask = PairMask<L>;
    type Bits = Pair<L::Bits>;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.0[0].enable(work)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self::of(self.0[0].splat(value))
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self.0[lane / L::WIDTH % 2].lane(lane % L::WIDTH)
    }
    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: f64) {
        self.0[lane / L::WIDTH % 2].set_lane(lane % L::WIDTH, value);
    }
    #[inline(always)]
    fn in_parts(work: &impl Calculation, x: &mut Self, y: &mut Self) {
        if const { Self::REGISTERS <= 4 } {
            work.in_place(x, y);
        } else {
            // Hiding the count keeps it to one copy of the calculation.
            for half in 0..std::hint::black_box(2) {
                L::in_parts(work, &mut x.0[half % 2], &mut y.0[half % 2]);
            }
        }
    }
    #[inline(always)]
    fn gather_pairs<'a, T>(
        items: &mut [T],
        fields: impl Fn(&mut T) -> [&mut Self; 2],
        row: impl Fn(usize) -> &'a [[f64; 2]],
    ) {
        macro_rules! half {
            ($half:literal) => {
                L::gather_pairs(
                    items,
                    #[inline(always)]
                    |item| {
                        let [first, second] = fields(item);
                        [&mut first.0[$half], &mut second.0[$half]]
                    },
                    #[inline(always)]
                    |lane| row($half * L::WIDTH + lane),
                )
            };
        }
        half!(0);
        half!(1);
    }
    #[inline(always)]
    fn fma(self, factor: Self, term: Self) -> Self {
        both!(Pair, self.fma(factor, term))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        both!(Pair, self.sqrt())
    }
    #[inline(always)]
    fn abs(self) -> Self {
        both!(Pair, self.abs())
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        both!(PairMask, self.below(other))
    }
    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        both!(PairMask, self.at_most(other))
    }
    #[inline(always)]
    fn equals(self, other: Self) -> Self::Mask {
        both!(PairMask, self.equals(other))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self([L::select(mask.0[0], yes.0[0], no.0[0]), L::select(mask.0[1], yes.0[1], no.0[1])])
    }
    #[inline(always)]
    fn max(self, floor: Self) -> Self {
        both!(Pair, self.max(floor))
    }
    #[inline(always)]
    fn min(self, ceiling: Self) -> Self {
        both!(Pair, self.min(ceiling))
    }
    #[inline(always)]
    fn bits(self) -> Self::Bits {
        both!(Pair, self.bits())
    }
    #[inline(always)]
    fn of_bits(bits: Self::Bits) -> Self {
        Self([L::of_bits(bits.0[0]), L::of_bits(bits.0[1])])
    }
}

impl<L: Lanes> Mask for PairMask<L> {
    #[inline(always)]
    fn packed(self) -> u32 {
        self.0[0].packed() | self.0[1].packed() << L::WIDTH
    }
    #[inline(always)]
    fn any(self) -> bool {
        (self.0[0] | self.0[1]).any()
    }
}

impl<B: Bits> Bits for Pair<B> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        both!(Pair, self.plus(other))
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        both!(Pair, self.minus(other))
    }
    #[inline(always)]
    fn left(self, places: u32) -> Self {
        Self([self.0[0].left(places), self.0[1].left(places)])
    }
    #[inline(always)]
    fn right(self, places: u32) -> Self {
        Self([self.0[0].right(places), self.0[1].right(places)])
    }
}
