//! Step control: accepts or rejects a step, and chooses the size of the next.

use super::system::{Stepper, System};
use crate::{
    model::{BOUNDLESS, NEGLIGIBLE, Setup, Solver},
    numerics::{
        elementary::{rough_exp2, rough_log2, rough_reciprocal},
        lanes::{Lanes, Mask},
    },
};

/// The error estimate is of a fourth-order solution, so it grows as the fifth power of the step.
const EXPONENT: f64 = 1.0 / 5.0;
/// In doublings of the step: a safety margin, and the most that it may shrink and grow at once.
const MARGIN: f64 = -0.25;
const LIMITS: (f64, f64) = (-2.5, 2.5);
/// The least tolerance. It is far above the numbers that are rounded to zero.
const FINEST: f64 = NEGLIGIBLE * 1e20;
/// `atol` hardly matters to a stock that is this many times `atol` / `rtol`, or more.
const SMALL_STOCK: f64 = 10.0;

pub struct Verdict<L: Lanes> {
    pub accepted: L::Mask,
    /// The next step's size divided by this one's.
    pub growth: L,
    /// The size of the largest new state.
    pub largest: L,
}

/// `is_sound` is what `Stepper::step` returned.
#[inline(always)]
pub fn judge<L: Lanes, S: System<L>>(
    solver: &Solver,
    system: &S,
    stepper: &impl Stepper<L, S>,
    state: &[L],
    is_sound: L::Mask,
    zero: L,
) -> Verdict<L> {
    let trial = Trial { solver, system, stepper, state };
    let Weighed { error, largest, total } = trial.weigh(0..state.len(), solver.atol);
    let mut error = error.max(stepper.other_error(zero));
    let small = zero.splat(SMALL_STOCK * solver.atol / solver.rtol);
    for stock in system.stocks() {
        let mut is_small = zero.is(0.0);
        for &index in stock {
            is_small = is_small & state[index].abs().below(small);
        }
        if is_small.any() {
            error = error.max(trial.weigh(stock.iter().copied(), 0.0).error.or_zero(is_small));
        }
    }
    // The comparisons pass over a NaN, but the total keeps it.
    let is_sound = is_sound & total.abs().at_most(zero.splat(BOUNDLESS * BOUNDLESS));
    let error = L::select(is_sound, error, zero.splat(f64::MAX));
    let doublings = rough_log2(error).scale_add(-EXPONENT, zero.splat(MARGIN));
    let growth = rough_exp2(doublings.max(zero.splat(LIMITS.0)).min(zero.splat(LIMITS.1)));
    Verdict { accepted: error.at_most(zero.splat(1.0)), growth, largest }
}

/// A step that has been tried from `state`.
struct Trial<'a, L, S, T> {
    solver: &'a Solver,
    system: &'a S,
    stepper: &'a T,
    state: &'a [L],
}

struct Weighed<L> {
    /// In tolerances.
    error: L,
    largest: L,
    total: L,
}

impl<L: Lanes, S: System<L>, T: Stepper<L, S>> Trial<'_, L, S, T> {
    /// Takes some states as one stock. `margin` is the `atol` that is left to those that may be negative.
    #[inline(always)]
    fn weigh(&self, members: impl Iterator<Item = usize> + Clone, margin: f64) -> Weighed<L> {
        let Self { solver, system, stepper, state } = *self;
        let first = state[members.clone().next().unwrap_or(0)];
        let zero = first.splat(0.0);
        let (mut largest, mut least, mut total) = (zero, zero, zero);
        for index in members.clone() {
            let next = state[index] + stepper.change(index);
            if system.is_nonnegative(index) {
                (largest, least) = (largest.max(next), least.min(next));
            } else {
                largest = largest.max(next.abs());
            }
            total = total + next;
        }
        // For amounts, `atol` shrinks when all of them are small. Otherwise a stock that was almost
        // fished out would be lost in the error, and would recover at the wrong time or never.
        let mut floor = largest.scale(solver.rtol).min(zero.splat(solver.atol)).plus(FINEST);
        let mut is_empty = first.is(0.0);
        if is_empty.any() {
            // Nothing can grow from exactly nothing with a small relative error.
            for index in members.clone() {
                is_empty = is_empty & state[index].is(0.0);
            }
            floor = L::select(is_empty, floor.max(zero.splat(solver.atol)), floor);
        }

        let mut error = zero;
        for index in members {
            let (value, next) = (state[index], state[index] + stepper.change(index));
            let tolerance = match system.is_nonnegative(index) {
                true => value.max(next).scale_add(solver.rtol, floor),
                false => value.abs().max(next.abs()).scale_add(solver.rtol, floor.plus(margin)),
            };
            error = error.max(stepper.error(index) * rough_reciprocal(tolerance));
        }
        let error = L::select((-floor).at_most(least), error, error.max(zero.splat(8.0)));
        Weighed { error, largest, total }
    }
}

/// What a method that knows nothing of its system needs to choose a first step.
#[derive(Clone, Copy, Default)]
pub struct Scales {
    /// A state of this size is too small for its relative change to matter.
    least_state: f64,
    least_rate: f64,
}

impl Scales {
    pub fn of(setup: &Setup) -> Self {
        let least_state = (setup.solver.atol / setup.solver.rtol).max(1e-100);
        // A system at rest may not stay so. Its first step is a small part of the run.
        Self { least_state, least_rate: 100.0 / setup.times.end.max(1e-100) }
    }

    #[inline(always)]
    pub fn fastest_rate<L: Lanes>(self, slope: &[L], state: &[L]) -> L {
        let mut rate = state[0].splat(self.least_rate);
        for (slope, value) in slope.iter().zip(state) {
            rate = rate.max(slope.abs() / value.abs().plus(self.least_state));
        }
        rate
    }
}

/// A size that can follow a process of this rate, for the start of a run or after a jump.
#[inline(always)]
pub fn first_size<L: Lanes>(solver: &Solver, rate: L) -> L {
    let share = rough_exp2(rough_log2(solver.rtol) * EXPONENT + 1.75);
    rough_reciprocal(rate.min(rate.splat(1e290))).scale(share)
}
