//! What each operation computes. Folding constants and running the tape both come here.

use crate::numerics::{
    elementary, functions,
    lanes::{Calculation, Lanes},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unary {
    Negative,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Floor,
    Sin,
    Cos,
    Tanh,
    /// Only for the times at which a sine crosses a level.
    Asin,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Min,
    Max,
    Less,
    AtMost,
    Equal,
}

impl Unary {
    #[inline(always)]
    pub fn apply<L: Lanes>(self, x: L) -> L {
        match self {
            Self::Negative => -x,
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => elementary::exp(x),
            Self::Ln => elementary::ln(x),
            Self::Floor => functions::floor(x),
            Self::Sin | Self::Cos => functions::sin_or_cos(x, self == Self::Cos),
            Self::Tanh => functions::tanh(x),
            // libm's log10 is exact at powers of ten, which matters under `floor`.
            Self::Log10 | Self::Asin => {
                let function = if self == Self::Log10 { libm::log10 } else { libm::asin };
                let mut value = x;
                for lane in 0..L::WIDTH {
                    value.set_lane(lane, function(x.lane(lane)));
                }
                value
            }
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn apply<L: Lanes>(self, x: L, y: L) -> L {
        let one = x.splat(1.0);
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Power => functions::power(x, y),
            Self::Modulo => functions::modulo(x, y),
            // A NaN on either side comes through, so that it cannot pass for a number.
            Self::Min => L::select(y.below(x) | !y.equals(y), y, x),
            Self::Max => L::select(x.below(y) | !y.equals(y), y, x),
            Self::Less => one.or_zero(x.below(y)),
            Self::AtMost => one.or_zero(x.at_most(y)),
            Self::Equal => one.or_zero(x.equals(y)),
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::AtMost | Self::Equal)
    }
}

impl Calculation for Unary {
    #[inline(always)]
    fn in_place<L: Lanes>(&self, x: &mut L, _: &mut L) {
        *x = Self::apply(*self, *x);
    }
}

impl Calculation for Binary {
    #[inline(always)]
    fn in_place<L: Lanes>(&self, x: &mut L, y: &mut L) {
        *x = Self::apply(*self, *x, *y);
    }
}
