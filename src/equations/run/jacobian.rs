//! The stiff solver's linear algebra: the exact Jacobian from the tape, and a sparse LU.
//!
//! The system is (I/γ - hJ) x = b, with one more row u - ∇u·x = 0 for each extra unknown u.

use super::{
    continuous::Flow,
    program::{Matrix, Program},
};
use crate::{
    numerics::{
        lanes::{Bits, Lanes, Mask},
        sparse_lu::InLanes,
    },
    solve::continuous::{
        Time,
        rodas5p::GAMMA,
        rosenbrock::{Columns, Jacobian},
    },
};

/// A pivot is about 1 after a short step. One this small has lost too many digits.
const LEAST_PIVOT: f64 = 1e-4;
/// The share of a run that a step may always take, however fast a state could grow.
const ALWAYS_SHORT_ENOUGH: f64 = 1e-5;

pub struct SparseJacobian<'a, L> {
    matrix: &'a Matrix,
    states: usize,
    pub factors: Vec<L>,
    work: Vec<L>,
    short_step: f64,
}

impl<'a, L: Lanes> SparseJacobian<'a, L> {
    pub fn new(zero: L, program: &'a Program, end: f64) -> Self {
        let (matrix, states) = (&program.matrix, program.moving.len());
        Self {
            factors: vec![zero; matrix.pattern.entries()],
            work: vec![zero; matrix.pattern.size()],
            short_step: end * ALWAYS_SHORT_ENOUGH,
            matrix,
            states,
        }
    }

    #[inline(always)]
    fn fill(&mut self, flow: &Flow<L>, size: L) {
        let (matrix, registers) = (self.matrix, &flow.machine.registers);
        let entries = matrix.places.iter().zip(&matrix.tape.outputs[self.states..]);
        let mut weight = -size;
        for (entry, (&place, &output)) in entries.enumerate() {
            if entry == matrix.own_entries {
                weight = size.splat(-1.0);
            }
            let slope = registers.get(output);
            self.factors[place as usize] =
                if matrix.is_polynomial { slope } else { finite(slope) } * weight;
        }
        for &place in &matrix.empty_places {
            self.factors[place as usize] = size.splat(0.0);
        }
    }

    #[inline(always)]
    fn add_diagonal(&mut self) {
        let matrix = self.matrix;
        for row in 0..matrix.pattern.size() {
            let diagonal = &mut self.factors[matrix.pattern.diagonal(row)];
            *diagonal = diagonal.plus(if row < self.states { 1.0 / GAMMA } else { 1.0 });
        }
    }

    #[inline(never)]
    fn solve_with_extra_unknowns(&mut self, rows: &mut [Columns<L>], column: usize) {
        self.factors[0].enable(
            #[inline(always)]
            || {
                let (own, extra) = self.work.split_at_mut(rows.len());
                own.iter_mut().zip(&*rows).for_each(|(value, row)| *value = row[column]);
                extra.fill(own[0].splat(0.0));
                self.matrix.pattern.solve(
                    &mut InLanes,
                    &self.factors,
                    self.work.as_chunks_mut::<1>().0,
                    0,
                );
                rows.iter_mut().zip(&self.work).for_each(|(row, value)| row[column] = *value);
            },
        );
    }

    /// The lanes with no tiny pivot, and with a positive determinant. A negative one means that the
    /// step is too long to follow something that grows, such as a few invaders, and would damp it.
    #[inline(always)]
    pub fn is_sound(&self, size: L, factor: impl Fn(usize) -> L) -> L::Mask {
        let (mut largest, mut signs) = (size.splat(0.0), size.splat(0.0).bits());
        for row in 0..self.matrix.pattern.size() {
            // Adding 0 takes the sign off the 0 of a state that is held.
            let inverse = factor(self.matrix.pattern.diagonal(row)).plus(0.0);
            (largest, signs) = (largest.max(inverse.abs()), signs ^ inverse.bits());
        }
        let sign = L::of_bits(signs.right(63).left(63) | size.splat(1.0).bits());
        largest.below(size.splat(1.0 / LEAST_PIVOT))
            & (sign.exceeds(0.0) | !size.exceeds(self.short_step))
    }
}

/// A slope that is not finite, such as one from a branch that is not taken, counts as 0.
#[inline(always)]
fn finite<L: Lanes>(slope: L) -> L {
    slope.or_zero(slope.abs().at_most(slope.splat(f64::MAX)))
}

impl<'a, L: Lanes> Jacobian<L, Flow<'a, L>> for SparseJacobian<'a, L> {
    #[inline(always)]
    fn depends_on_time(&self, _: &Flow<'a, L>) -> bool {
        self.matrix.has_drift
    }

    #[inline(never)]
    fn factorise(
        &mut self,
        flow: &mut Flow<'a, L>,
        time: Time<L>,
        size: L,
        state: &[L],
        slope: &mut [L],
        drift: &mut [L],
    ) -> L::Mask {
        size.enable(
            #[inline(always)]
            || {
                let tape = &self.matrix.tape;
                flow.enter(time, state);
                flow.machine.registers.run(tape);
                for (slope, &output) in slope.iter_mut().zip(&tape.outputs) {
                    *slope = flow.machine.registers.get(output);
                }
                self.fill(flow, size);
                let drifts = &tape.outputs[self.states + self.matrix.places.len()..];
                for (drift, &output) in drift.iter_mut().zip(drifts) {
                    *drift = finite(flow.machine.registers.get(output));
                }
                if flow.is_any_held {
                    // A state that is held at 0 does not respond to anything.
                    for (row, &held) in flow.held.iter().enumerate() {
                        if held.any() {
                            (slope[row], drift[row]) =
                                (slope[row].or_zero(!held), drift[row].or_zero(!held));
                            for value in &mut self.factors[self.matrix.pattern.row(row)] {
                                *value = value.or_zero(!held);
                            }
                        }
                    }
                }
                self.add_diagonal();
                flow.note_rates(slope);
                self.matrix.pattern.factor(&mut InLanes, &mut self.factors, &mut self.work);
                self.is_sound(
                    size,
                    #[inline(always)]
                    |place| self.factors[place],
                )
            },
        )
    }

    #[inline(never)]
    fn solve(&mut self, rows: &mut [Columns<L>], column: usize) {
        if self.work.len() > self.states {
            return self.solve_with_extra_unknowns(rows, column);
        }
        let (pattern, factors) = (&self.matrix.pattern, &self.factors[..]);
        factors[0].enable(
            #[inline(always)]
            move || pattern.solve(&mut InLanes, factors, rows, column),
        );
    }
}
