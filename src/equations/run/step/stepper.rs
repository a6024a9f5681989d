//! Takes a step from its tape where the model has one, and otherwise leaves it to `Rosenbrock`.

use super::StepTape;
use crate::{
    equations::run::{continuous::Flow, jacobian::SparseJacobian, program::Program},
    model::Setup,
    numerics::lanes::Lanes,
    solve::continuous::{
        Interpolant, Stepper, Time,
        chained::DENSE,
        rodas5p::combine,
        rosenbrock::{DEFECT_WEIGHT, Rosenbrock, SPARE},
    },
};

pub struct StiffStepper<'a, L> {
    /// It also keeps the results of the tape, and interpolates them.
    general: Rosenbrock<L, SparseJacobian<'a, L>>,
    compiled: Option<&'a StepTape>,
    /// Whether every `Input::IsFree` is known to be 1.
    are_all_free: bool,
}

impl<'a, L: Lanes> StiffStepper<'a, L> {
    /// Only the general step shows each stage's rates to a trace.
    pub fn new(zero: L, program: &'a Program, setup: &Setup, is_traced: bool) -> Self {
        let (states, jacobian) =
            (program.moving.len(), SparseJacobian::new(zero, program, setup.times.end));
        let compiled = program.step.as_ref().filter(|_| !is_traced);
        let general = Rosenbrock::new(zero, setup, states, jacobian);
        Self { general, compiled, are_all_free: false }
    }

    #[inline(always)]
    fn run(
        &mut self,
        step: &StepTape,
        flow: &mut Flow<L>,
        time: Time<L>,
        size: L,
        state: &[L],
    ) -> L::Mask {
        flow.enter(time, state);
        if flow.is_any_held || !self.are_all_free {
            for (&place, &held) in step.places.is_free.iter().zip(&flow.held) {
                *flow.machine.registers.at(place) = size.splat(1.0).or_zero(!held);
            }
            self.are_all_free = !flow.is_any_held;
        }
        let (places, registers) = (&step.places, &mut flow.machine.registers);
        *registers.at(places.size) = size;
        registers.run(&step.tape);
        let general = &mut self.general;
        for (index, &[usual, gap]) in places.errors.iter().enumerate() {
            general.change[index] = registers[places.change[index]];
            general.increments[index][SPARE] =
                registers[usual].abs().max(registers[gap].abs().scale(DEFECT_WEIGHT));
        }
        general.size = size;
        general.jacobian.is_sound(
            size,
            #[inline(always)]
            |place| registers[places.factors[place]],
        )
    }

    #[inline(never)]
    fn fill_interpolant(&mut self, step: &StepTape, flow: &Flow<L>) {
        let (general, registers) = (&mut self.general, &flow.machine.registers);
        let zero = general.size.splat(0.0);
        zero.enable(
            #[inline(always)]
            || {
                for (factor, &place) in
                    general.jacobian.factors.iter_mut().zip(&step.places.factors)
                {
                    *factor = registers[place];
                }
                for (index, places) in step.places.increments.iter().enumerate() {
                    let w = &mut general.increments[index];
                    for (w, &place) in w.iter_mut().zip(places) {
                        *w = registers[place];
                    }
                    for (dense, weights) in general.dense[index].iter_mut().zip(&DENSE) {
                        *dense = combine(&weights[1..], w, zero);
                    }
                }
            },
        );
    }
}

impl<'a, L: Lanes> Stepper<L, Flow<'a, L>> for StiffStepper<'a, L> {
    #[inline(always)]
    fn fastest_rate(&mut self, flow: &mut Flow<'a, L>, time: Time<L>, state: &[L]) -> L {
        self.general.fastest_rate(flow, time, state)
    }

    #[inline(always)]
    fn step(&mut self, flow: &mut Flow<'a, L>, time: Time<L>, size: L, state: &[L]) -> L::Mask {
        match self.compiled {
            Some(step) => self.run(step, flow, time, size, state),
            None => size.enable(
                #[inline(always)]
                || self.general.step(flow, time, size, state),
            ),
        }
    }

    #[inline(always)]
    fn change(&self, state: usize) -> L {
        self.general.change[state]
    }

    #[inline(always)]
    fn error(&self, state: usize) -> L {
        self.general.increments[state][SPARE]
    }

    #[inline(always)]
    fn prepare_interpolation(&mut self, flow: &Flow<'a, L>, size: L, state: &[L]) {
        match self.compiled {
            Some(step) => self.fill_interpolant(step, flow),
            None => self.general.prepare_interpolation(flow, size, state),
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
        self.general.interpolate(flow, time, share, state, out);
    }
}

impl<L: Lanes> Interpolant<L> for StiffStepper<'_, L> {
    #[inline(always)]
    fn interpolant(&self, state: usize) -> (L, [L; 3]) {
        (self.general.change[state], self.general.dense[state])
    }
}
