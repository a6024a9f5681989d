//! Keeps nonnegative states from going below 0, under any method.
//!
//! A state at 0 whose rate is negative is held there for a whole step, and any other is free for the
//! whole step. So the method sees smooth equations. A step is too long if a free state dips below 0
//! within it, or if the rate of a held one turns positive.

use super::continuous::Flow;
use crate::{
    model::{Setup, Solver},
    numerics::lanes::{Lanes, Mask},
    solve::continuous::{
        Interpolant, Stepper, System, Time,
        rodas5p::{interpolant, weighted},
    },
};

/// The shares of a step at which a held state's rate is worked out.
const LOOKS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
/// The Bernstein coefficients, after the first, of the quartic through those rates. It lies below the
/// greatest of them.
const BOUNDS: [[f64; 5]; 4] = [
    [-13.0 / 12.0, 4.0, -3.0, 4.0 / 3.0, -0.25],
    [13.0 / 18.0, -32.0 / 9.0, 20.0 / 3.0, -32.0 / 9.0, 13.0 / 18.0],
    [-0.25, 4.0 / 3.0, -3.0, 4.0, -13.0 / 12.0],
    [0.0, 0.0, 0.0, 0.0, 1.0],
];
const FOURTH_DIFFERENCE: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];
/// The quartic follows a rate whose fourth difference is at most this share of its size.
const SMOOTH: f64 = 1e-3;
/// The share of a run that a step may always take, even if a held state's rate jumps within it.
const ALWAYS_SHORT_ENOUGH: f64 = 1e-9;

pub struct Nonnegative<L, T> {
    method: T,
    solver: Solver,
    short_step: f64,
    error: L,
    point: Vec<L>,
    slope: Vec<L>,
    /// For each state, its rate at each of `LOOKS`. It is empty until a state has been held.
    rates: Vec<[L; 5]>,
}

impl<L: Lanes, T: Interpolant<L>> Nonnegative<L, T> {
    pub fn new(zero: L, setup: &Setup, states: usize, method: T) -> Self {
        let (point, short_step) = (vec![zero; states], setup.times.end * ALWAYS_SHORT_ENOUGH);
        let slope = point.clone();
        Self {
            method,
            solver: setup.solver,
            short_step,
            error: zero,
            point,
            slope,
            rates: Vec::new(),
        }
    }

    /// Decides which states are held. Only a run in which one can run out needs this.
    #[inline(never)]
    fn hold(&mut self, flow: &mut Flow<L>, time: Time<L>, state: &[L]) {
        self.error.enable(
            #[inline(always)]
            || {
                let (zero, mut is_any_empty) = (state[0].splat(0.0), false);
                for (index, value) in state.iter().enumerate() {
                    flow.held[index] = flow.where_runs_out(index) & value.at_most(zero);
                    is_any_empty |= flow.held[index].any();
                }
                flow.is_any_held = false;
                if is_any_empty {
                    flow.free_rates(time, state, &mut self.slope);
                    for (held, slope) in flow.held.iter_mut().zip(&self.slope) {
                        *held = *held & slope.below(zero);
                        flow.is_any_held |= held.any();
                    }
                }
            },
        );
    }

    /// How far a free state can be below 0 between the ends of the step, in tolerances.
    #[inline(always)]
    fn find_dips(&mut self, flow: &Flow<L>, state: &[L]) {
        for (index, &start) in state.iter().enumerate() {
            let lanes = flow.where_runs_out(index);
            if lanes.any() {
                let (change, [first, second, third]) = self.method.interpolant(index);
                // The interpolant lies above the least of its Bernstein coefficients.
                let early = (change + first).scale(0.25);
                let middle = second.scale_add(0.5, first).scale_add(1.0 / 3.0, change.scale(0.5));
                let late = change.scale_add(3.0, first + second + third).scale(0.25);
                let depth = -(start + early.min(middle).min(late));
                let size = start.max(start + change);
                let tolerance = size.scale(self.solver.rtol).plus(self.solver.atol);
                self.error = self.error.max((depth / tolerance).or_zero(lanes));
            }
        }
    }

    /// The growth that a held state can have missed, in tolerances. The method does not see such a
    /// state's rate, so the steps must also be kept short enough to follow it.
    #[inline(always)]
    fn find_missed_growth(&mut self, flow: &mut Flow<L>, time: Time<L>, size: L, state: &[L]) {
        self.rates.resize(state.len(), [size; 5]);
        for (look, share) in LOOKS.into_iter().enumerate() {
            let share = size.splat(share);
            for (index, value) in self.point.iter_mut().enumerate() {
                let (change, dense) = self.method.interpolant(index);
                *value = state[index] + interpolant(change, &dense, share);
            }
            let elapsed = size.fma(share, time.elapsed);
            flow.free_rates(Time { elapsed, ..time }, &self.point, &mut self.slope);
            for (rates, &slope) in self.rates.iter_mut().zip(&self.slope) {
                rates[look] = slope * size;
            }
        }
        let zero = size.splat(0.0);
        for (rates, &held) in self.rates.iter().zip(&flow.held) {
            if held.any() {
                let (mut growth, mut largest) = (zero, zero);
                for weights in &BOUNDS {
                    growth = growth.max(weighted(weights, rates));
                }
                for rate in rates {
                    largest = largest.max(rate.abs());
                }
                let roughness = weighted(&FOURTH_DIFFERENCE, rates).abs()
                    / largest.scale(SMOOTH).plus(self.solver.atol);
                let roughness = roughness.or_zero(size.exceeds(self.short_step));
                let error = roughness.max(growth.scale(1.0 / self.solver.atol));
                self.error = self.error.max(error.or_zero(held));
            }
        }
    }

    #[inline(always)]
    fn is_needed(&self, flow: &Flow<L>) -> bool {
        flow.is_any_held || flow.can_run_out(self.error.equals(self.error)).any()
    }
}

impl<'a, L: Lanes, T: Stepper<L, Flow<'a, L>> + Interpolant<L>> Stepper<L, Flow<'a, L>>
    for Nonnegative<L, T>
{
    #[inline(always)]
    fn fastest_rate(&mut self, flow: &mut Flow<'a, L>, time: Time<L>, state: &[L]) -> L {
        if self.is_needed(flow) {
            self.hold(flow, time, state);
        }
        self.method.fastest_rate(flow, time, state)
    }

    #[inline(always)]
    fn step(&mut self, flow: &mut Flow<'a, L>, time: Time<L>, size: L, state: &[L]) -> L::Mask {
        self.error = size.splat(0.0);
        let is_needed = self.is_needed(flow);
        if is_needed {
            self.hold(flow, time, state);
        }
        let is_sound = self.method.step(flow, time, size, state);
        if is_needed {
            size.enable(
                #[inline(always)]
                || {
                    self.method.prepare_interpolation(flow, size, state);
                    self.find_dips(flow, state);
                    if flow.is_any_held {
                        self.find_missed_growth(flow, time, size, state);
                    }
                },
            );
        }
        is_sound
    }

    #[inline(always)]
    fn change(&self, state: usize) -> L {
        self.method.change(state)
    }

    #[inline(always)]
    fn error(&self, state: usize) -> L {
        self.method.error(state)
    }

    #[inline(always)]
    fn other_error(&self, _: L) -> L {
        self.error
    }

    #[inline(always)]
    fn prepare_interpolation(&mut self, flow: &Flow<'a, L>, size: L, state: &[L]) {
        if !self.is_needed(flow) {
            self.method.prepare_interpolation(flow, size, state);
        }
    }

    #[inline(always)]
    fn interpolate(
        &mut self,
        flow: &mut Flow<'a, L>,
        time: Time<L>,
        share: L,
        state: &[L],
        out: &mut [L],
    ) {
        self.method.interpolate(flow, time, share, state, out);
    }
}
