//! Takes a step from its tape where the model has one, and otherwise leaves it to `Rosenbrock`.

use super::StepTape;
use crate::{
    equations::run::{continuous::Flow, jacobian::SparseJacobian, program::Program},
    model::Setup,
    numerics::lanes::{Lanes, Mask},
    solve::continuous::{
        Stepper, System, Time,
        chained::DENSE,
        rodas5p::{combine, interpolant},
        rosenbrock::{DEFECT_WEIGHT, Rosenbrock, SPARE},
    },
};

/// The shares of a step at which we look whether a state that is held at 0 should have risen.
const LOOKS: [f64; 4] = [0.25, 0.5, 0.75, 1.0];

pub struct StiffStepper<'a, L> {
    /// It also keeps the results of the tape, and interpolates them.
    general: Rosenbrock<L, SparseJacobian<'a, L>>,
    compiled: Option<&'a StepTape>,
    /// Whether every `Input::IsFree` is known to be 1.
    are_all_free: bool,
    point: Vec<L>,
    slope: Vec<L>,
}

impl<'a, L: Lanes> StiffStepper<'a, L> {
    /// Only the general step shows each stage's rates to a trace.
    pub fn new(zero: L, program: &'a Program, setup: &Setup, is_traced: bool) -> Self {
        let (states, jacobian) =
            (program.moving.len(), SparseJacobian::new(zero, program, setup.times.end));
        let compiled = program.step.as_ref().filter(|_| !is_traced);
        let point = vec![zero; compiled.map_or(0, |_| states)];
        let general = Rosenbrock::new(zero, setup, states, jacobian);
        Self { general, compiled, are_all_free: false, slope: point.clone(), point }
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
        if flow.enter(time, state) || !self.are_all_free {
            size.enable(
                #[inline(always)]
                || self.find_held(step, flow, state),
            );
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
        let is_sound = general.jacobian.is_sound(
            size,
            #[inline(always)]
            |place| registers[places.factors[place]],
        );
        if !self.are_all_free {
            size.enable(
                #[inline(always)]
                || self.check_held(step, flow, time, state),
            );
        }
        is_sound
    }

    /// A nonnegative state at 0 whose rate is negative stays there for the whole step.
    #[inline(always)]
    fn find_held(&mut self, step: &StepTape, flow: &mut Flow<L>, state: &[L]) {
        let (program, registers) = (flow.machine.program, &mut flow.machine.registers);
        registers.run(&program.rates);
        let zero = state[0].splat(0.0);
        self.are_all_free = true;
        for (index, moving) in program.moving.iter().enumerate() {
            let mut is_free = zero.splat(1.0);
            if moving.is_nonnegative {
                let falls = registers.get(program.rates.outputs[index]).below(zero);
                let is_held = state[index].at_most(zero) & falls;
                is_free = is_free.or_zero(!is_held);
                self.are_all_free &= !is_held.any();
            }
            *registers.at(step.places.is_free[index]) = is_free;
        }
    }

    /// If a held state's rate turns positive within the step, the growth that it missed is an error.
    #[inline(always)]
    fn check_held(&mut self, step: &StepTape, flow: &mut Flow<L>, time: Time<L>, state: &[L]) {
        self.fill_interpolant(step, flow);
        let general = &mut self.general;
        for share in LOOKS {
            let share = general.size.splat(share);
            for (index, value) in self.point.iter_mut().enumerate() {
                *value =
                    state[index] + interpolant(general.change[index], &general.dense[index], share);
            }
            let elapsed = general.size.fma(share, time.elapsed);
            flow.derivative(Time { elapsed, ..time }, &self.point, &mut self.slope);
            for (index, k) in general.increments.iter_mut().enumerate() {
                let is_held = flow.machine.registers.at(step.places.is_free[index]).is(0.0);
                k[SPARE] = k[SPARE].max((self.slope[index] * general.size).or_zero(is_held));
            }
        }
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
