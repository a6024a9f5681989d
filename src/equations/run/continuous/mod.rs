//! A model with rates, as the continuous driver sees it. Each lane is at a time of its own.

mod segments;

use super::{
    machine::{Machine, Noise},
    program::Program,
};
use crate::{
    equations::{language::Side, tape::Tape},
    model::{Method, OutputTimes, SAME_TIME, Setup},
    numerics::{
        functions::floor,
        lanes::{Lanes, MAX_WIDTH, Mask},
    },
    solve::continuous::{Probe, Segment, System, Time},
};

pub struct Flow<'a, L: Lanes> {
    pub machine: Machine<'a, L>,
    times: OutputTimes,
    /// The tape that last worked out the variables.
    observed: &'a Tape,
    /// The year that each lane is in, or -1 before it has started.
    year: L,
    /// Lanes are in different years, so each has its own noise.
    noise: Vec<Vec<Noise<f64>>>,
    keys: [u64; MAX_WIDTH],
    /// Each nonnegative state at the start of the step, or 0 if no method has said.
    at_step_start: Vec<L>,
    has_noise: bool,
    /// The explicit method has only one estimate of its error, which a step that is far too long
    /// can pass by chance. So it must not keep its step size when a new year changes the rates.
    restarts_each_year: bool,
}

impl<'a, L: Lanes> Flow<'a, L> {
    pub fn new(zero: L, machine: Machine<'a, L>, setup: &Setup, has_noise: bool) -> Self {
        let noise = (0..L::WIDTH).map(|_| Vec::new()).collect();
        let at_step_start = vec![zero; machine.program.moving.len()];
        Self {
            observed: &machine.program.observe,
            machine,
            times: setup.times,
            year: zero,
            noise,
            keys: [0; MAX_WIDTH],
            at_step_start,
            has_noise,
            restarts_each_year: setup.solver.method == Method::RungeKutta,
        }
    }

    #[inline(always)]
    fn program(&self) -> &'a Program {
        self.machine.program
    }

    #[inline(always)]
    fn set_time(&mut self, time: Time<L>) {
        let (program, registers) = (self.machine.program, &mut self.machine.registers);
        if program.reads_time {
            *registers.at(program.time) = time.segment_start + time.elapsed;
        }
        for schedule in program.schedules.iter().filter(|each| each.scheduled.is_linear) {
            let level = *registers.at(schedule.at_start);
            let value = registers.at(schedule.slope).fma(time.elapsed, level);
            // Rounding must not take a ramp that ends at 0 below it.
            *registers.at(schedule.now) =
                value.or_zero(level.abs().scale(SAME_TIME).below(value.abs()));
        }
    }

    /// Puts a time and a state in the registers. Returns whether a nonnegative state is at 0 or less.
    #[inline(always)]
    pub fn enter(&mut self, time: Time<L>, state: &[L]) -> bool {
        self.enter_with(
            time,
            #[inline(always)]
            |index, _| state[index],
        )
    }

    /// `state` gives each state's value, from its position and the value that it had.
    #[inline(always)]
    fn enter_with(&mut self, time: Time<L>, mut state: impl FnMut(usize, L) -> L) -> bool {
        self.set_time(time);
        let mut touches_zero = false;
        for (index, moving) in self.machine.program.moving.iter().enumerate() {
            let held = self.machine.registers.at(moving.register);
            let value = state(index, *held);
            *held = value;
            if moving.is_nonnegative {
                touches_zero |= value.at_most(value.splat(0.0)).any();
            }
        }
        touches_zero
    }

    /// Shows the rates to the trace, if there is one. That may run another tape.
    #[inline(always)]
    pub fn note_rates(&mut self, slope: &[L]) {
        if const { L::WIDTH == 1 } && self.machine.trace.is_some() {
            self.machine.waiting[..slope.len()].copy_from_slice(slope);
            self.machine.note(Side::Rate, &self.machine.program.moving);
        }
    }

    /// A nonnegative state at 0 stays there while its rate is negative. `held` is told of each such
    /// state, with its lanes. One that only reaches 0 within a step is not held: the jump in its rate
    /// would throw it back above 0, again and again.
    #[inline(always)]
    pub fn hold_at_zero(&self, state: &[L], slope: &mut [L], mut held: impl FnMut(usize, L::Mask)) {
        let zero = self.year.splat(0.0);
        for (index, moving) in self.program().moving.iter().enumerate() {
            let is_empty = state[index].at_most(zero) & self.at_step_start[index].at_most(zero);
            let lanes = is_empty & slope[index].below(zero);
            if moving.is_nonnegative && lanes.any() {
                slope[index] = slope[index].or_zero(!lanes);
                held(index, lanes);
            }
        }
    }
}

impl<L: Lanes> System<L> for Flow<'_, L> {
    fn states(&self) -> usize {
        self.program().moving.len()
    }

    #[inline(always)]
    fn load(&mut self, lane: usize, row: &[f64], noise_key: u64, _: &mut [L]) {
        self.machine.load(lane, row);
        self.keys[lane] = noise_key;
    }

    #[inline(always)]
    fn start(&mut self, lanes: L::Mask, _: &mut [L]) {
        self.machine.registers.run(&self.machine.program.code.each_run);
        self.year.set_where(lanes, self.year.splat(-1.0));
    }

    #[inline(never)]
    fn start_segment(
        &mut self,
        lanes: L::Mask,
        now: L,
        last_length: L,
        state: &mut [L],
    ) -> Segment<L> {
        now.enable(
            #[inline(always)]
            || self.begin(lanes, now, last_length, state),
        )
    }

    #[inline(always)]
    fn start_step(&mut self, state: &[L]) {
        for (index, moving) in self.program().moving.iter().enumerate() {
            if moving.is_nonnegative {
                self.at_step_start[index] = state[index];
            }
        }
    }

    #[inline(never)]
    fn derivative(&mut self, time: Time<L>, state: &[L], slope: &mut [L]) {
        self.year.enable(
            #[inline(always)]
            || {
                let (touches_zero, rates) = (self.enter(time, state), &self.program().rates);
                self.machine.registers.run(rates);
                for (slope, &output) in slope.iter_mut().zip(&rates.outputs) {
                    *slope = self.machine.registers.get(output);
                }
                self.note_rates(slope);
                if touches_zero {
                    self.hold_at_zero(state, slope, |_, _| {});
                }
            },
        );
    }

    #[inline(always)]
    fn probe(&mut self, time: Time<L>, probe: &mut impl Probe<L>, scratch: &mut [L]) {
        let program = self.program();
        let touches_zero = self.enter_with(
            time,
            #[inline(always)]
            |index, previous| probe.state(index, previous),
        );
        let (state, slope) = scratch.split_at_mut(program.moving.len());
        let is_plain = !touches_zero && (L::WIDTH > 1 || self.machine.trace.is_none());
        if is_plain {
            self.machine.registers.run(&program.rates);
        } else {
            for (value, moving) in state.iter_mut().zip(&program.moving) {
                *value = *self.machine.registers.at(moving.register);
            }
            self.derivative(time, state, slope);
        }
        for (index, &output) in program.rates.outputs.iter().enumerate() {
            probe.take(
                index,
                if is_plain { self.machine.registers.get(output) } else { slope[index] },
            );
        }
    }

    #[inline(never)]
    fn observe(&mut self, time: Time<L>, state: &[L]) {
        self.year.enable(
            #[inline(always)]
            || {
                self.enter(time, state);
                let program = self.program();
                if program.reads_time {
                    // `t >= 0.3` must hold at the output time 0.3, however the sum was rounded.
                    let now = self.machine.registers.at(program.time);
                    let nearest =
                        self.times.at_each(floor(now.scale(1.0 / self.times.step).plus(0.5)));
                    *now = L::select(
                        (nearest - *now).abs().at_most(now.scale(SAME_TIME)),
                        nearest,
                        *now,
                    );
                }
                self.observed = &program.observe;
                self.machine.registers.run(self.observed);
            },
        );
    }

    #[inline(never)]
    fn observe_inside(&mut self, time: Time<L>, state: &[L]) {
        self.year.enable(
            #[inline(always)]
            || {
                self.enter(time, state);
                self.observed = &self.program().integrands;
                self.machine.registers.run(self.observed);
            },
        );
    }

    #[inline(always)]
    fn variable(&self, variable: usize, _: Time<L>, _: &[L]) -> L {
        let program = self.program();
        let position = program.variables.partition_point(|&each| each < variable);
        self.machine.registers.get(self.observed.outputs[position])
    }

    #[inline(always)]
    fn is_nonnegative(&self, state: usize) -> bool {
        self.program().moving[state].is_nonnegative
    }
}
