//! The Rodas5P step for any system, in the published form. `rodas5p` has the formula and the table.

use super::{
    control::Scales,
    rodas5p::{A, C, DRIFTS, H, NODES, STAGES, combine, interpolant, interpolant_slope},
    system::{Probe, Stepper, System, Time},
};
use crate::{model::Setup, numerics::lanes::Lanes};

/// For one state: each stage's kᵢ, and then a place for other right-hand sides.
pub type Columns<L> = [L; STAGES + 1];
/// The share of the gap in the interpolant's first slope that counts as an error.
pub const DEFECT_WEIGHT: f64 = 0.3;
pub const SPARE: usize = STAGES;

/// The linear algebra of a step, which is where a model's structure saves time.
pub trait Jacobian<L: Lanes, S> {
    /// Whether f depends on the time within a segment.
    fn depends_on_time(&self, _: &S) -> bool {
        true
    }

    /// Fills `slope` with f, and `drift` with ∂f/∂t if `depends_on_time`. Then factorises I/γ - hJ,
    /// and returns the lanes whose pivots are safe. The other lanes try a shorter step.
    fn factorise(
        &mut self,
        system: &mut S,
        time: Time<L>,
        size: L,
        state: &[L],
        slope: &mut [L],
        drift: &mut [L],
    ) -> L::Mask;

    /// Replaces one column, b, by the solution of (I/γ - hJ) x = b.
    fn solve(&mut self, rows: &mut [Columns<L>], column: usize);
}

pub struct Rosenbrock<L, J> {
    pub jacobian: J,
    pub size: L,
    slope: Vec<L>,
    drift: Vec<L>,
    scratch: Vec<L>,
    /// After a step, the `SPARE` column holds its error.
    pub increments: Vec<Columns<L>>,
    pub change: Vec<L>,
    /// For each state, the coefficients of its interpolant.
    pub dense: Vec<[L; 3]>,
    scales: Scales,
}

impl<L: Lanes, J> Rosenbrock<L, J> {
    pub fn new(zero: L, setup: &Setup, states: usize, jacobian: J) -> Self {
        let [slope, drift, change] = std::array::from_fn(|_| vec![zero; states]);
        Self {
            jacobian,
            size: zero,
            slope,
            drift,
            scratch: vec![zero; 2 * states],
            increments: vec![[zero; STAGES + 1]; states],
            change,
            dense: vec![[zero; 3]; states],
            scales: Scales::of(setup),
        }
    }
}

/// Makes the right-hand side of a stage after the first.
struct Stage<'a, L> {
    number: usize,
    size: &'a L,
    state: &'a [L],
    increments: &'a mut [Columns<L>],
    change: &'a mut [L],
}

impl<L: Lanes> Probe<L> for Stage<'_, L> {
    #[inline(always)]
    fn state(&mut self, index: usize, previous: L) -> L {
        let (stage, k) = (self.number, &self.increments[index]);
        if stage < STAGES - 2 {
            return combine(&A[stage][..stage], k, self.state[index]);
        }
        // The last two stages start where the one before ended, and so does the step's result.
        let value = previous + k[stage - 1];
        if stage == STAGES - 1 {
            self.change[index] = value - self.state[index];
        }
        value
    }

    #[inline(always)]
    fn take(&mut self, index: usize, slope: L) {
        let (stage, k) = (self.number, &mut self.increments[index]);
        k[stage] = combine(&C[stage][..stage], k, slope * *self.size);
    }
}

impl<L: Lanes, S: System<L>, J: Jacobian<L, S>> Stepper<L, S> for Rosenbrock<L, J> {
    #[inline(always)]
    fn fastest_rate(&mut self, system: &mut S, time: Time<L>, state: &[L]) -> L {
        system.derivative(time, state, &mut self.slope);
        self.scales.fastest_rate(&self.slope, state)
    }

    #[inline(always)]
    fn step(&mut self, system: &mut S, time: Time<L>, size: L, state: &[L]) -> L::Mask {
        self.size = size;
        let is_sound =
            self.jacobian.factorise(system, time, size, state, &mut self.slope, &mut self.drift);
        let drifts = self.jacobian.depends_on_time(system);
        for (k, &slope) in self.increments.iter_mut().zip(&self.slope) {
            k[0] = slope * size;
        }
        for number in 0..STAGES {
            if number > 0 {
                let (increments, change) = (&mut self.increments[..], &mut self.change[..]);
                let mut stage = Stage { number, size: &self.size, state, increments, change };
                let elapsed = size.scale_add(NODES[number], time.elapsed);
                system.probe(Time { elapsed, ..time }, &mut stage, &mut self.scratch);
            }
            if drifts && DRIFTS[number] != 0.0 {
                let weight = size * size.scale(DRIFTS[number]);
                for (k, drift) in self.increments.iter_mut().zip(&self.drift) {
                    k[number] = drift.fma(weight, k[number]);
                }
            }
            self.jacobian.solve(&mut self.increments, number);
        }

        // A long step over a fast transient ends well, but its interpolant is wrong. The usual
        // estimate also misses a term that depends on the time alone. Both show as a gap between the
        // interpolant's first slope and f, which the solve damps as the stiff equation would.
        for (index, k) in self.increments.iter_mut().enumerate() {
            self.change[index] = self.change[index] + k[STAGES - 1];
            let first_slope = combine(&H[0], k, self.change[index]);
            k[SPARE] = self.slope[index].fma(-size, first_slope);
        }
        self.jacobian.solve(&mut self.increments, SPARE);
        for k in &mut self.increments {
            k[SPARE] = k[STAGES - 1].abs().max(k[SPARE].abs().scale(DEFECT_WEIGHT));
        }
        is_sound
    }

    #[inline(always)]
    fn change(&self, state: usize) -> L {
        self.change[state]
    }

    #[inline(always)]
    fn error(&self, state: usize) -> L {
        self.increments[state][SPARE]
    }

    #[inline(always)]
    fn prepare_interpolation(&mut self, _: &S, size: L, _: &[L]) {
        for (dense, k) in self.dense.iter_mut().zip(&self.increments) {
            for (dense, weights) in dense.iter_mut().zip(&H) {
                *dense = combine(weights, k, size.splat(0.0));
            }
        }
    }

    /// The interpolant loses an order for a fast state. One Newton step on the equations restores it.
    #[inline(always)]
    fn interpolate(&mut self, system: &mut S, time: Time<L>, share: L, state: &[L], out: &mut [L]) {
        for (index, value) in out.iter_mut().enumerate() {
            *value = state[index] + interpolant(self.change[index], &self.dense[index], share);
        }
        let slopes = &mut self.scratch[..out.len()];
        system.derivative(time, out, slopes);
        for (index, k) in self.increments.iter_mut().enumerate() {
            let own = interpolant_slope(self.change[index], &self.dense[index], share);
            k[SPARE] = slopes[index].fma(self.size, -own);
        }
        self.jacobian.solve(&mut self.increments, SPARE);
        for (index, (value, k)) in out.iter_mut().zip(&self.increments).enumerate() {
            let correction = k[SPARE];
            let is_usable = share.exceeds(0.0) & correction.abs().at_most(share.splat(f64::MAX));
            *value = *value + correction.or_zero(is_usable);
            if system.is_nonnegative(index) {
                *value = value.max(share.splat(0.0));
            }
        }
    }
}
