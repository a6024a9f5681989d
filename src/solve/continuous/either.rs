//! One of two methods, chosen at run time, so that the driver is compiled once for both.

use super::system::{Interpolant, Stepper, System, Time};
use crate::numerics::lanes::Lanes;

pub enum EitherStepper<A, B> {
    First(A),
    Second(B),
}

macro_rules! either {
    ($self:ident.$method:ident($($argument:expr),*)) => {
        match $self {
            Self::First(stepper) => stepper.$method($($argument),*),
            Self::Second(stepper) => stepper.$method($($argument),*),
        }
    };
}

/// The larger methods are functions of their own, which keeps the driver small and quick to compile.
impl<L: Lanes, S: System<L>, A: Stepper<L, S>, B: Stepper<L, S>> Stepper<L, S>
    for EitherStepper<A, B>
{
    #[inline(always)]
    fn fastest_rate(&mut self, system: &mut S, time: Time<L>, state: &[L]) -> L {
        either!(self.fastest_rate(system, time, state))
    }

    #[inline(never)]
    fn step(&mut self, system: &mut S, time: Time<L>, size: L, state: &[L]) -> L::Mask {
        size.enable(
            #[inline(always)]
            || either!(self.step(system, time, size, state)),
        )
    }

    #[inline(always)]
    fn change(&self, state: usize) -> L {
        either!(self.change(state))
    }

    #[inline(always)]
    fn error(&self, state: usize) -> L {
        either!(self.error(state))
    }

    #[inline(always)]
    fn prepare_interpolation(&mut self, system: &S, size: L, state: &[L]) {
        either!(self.prepare_interpolation(system, size, state));
    }

    #[inline(never)]
    fn interpolate(&mut self, system: &mut S, time: Time<L>, share: L, state: &[L], out: &mut [L]) {
        share.enable(
            #[inline(always)]
            || either!(self.interpolate(system, time, share, state, out)),
        );
    }
}

impl<L, A: Interpolant<L>, B: Interpolant<L>> Interpolant<L> for EitherStepper<A, B> {
    #[inline(always)]
    fn interpolant(&self, state: usize) -> (L, [L; 3]) {
        either!(self.interpolant(state))
    }
}
