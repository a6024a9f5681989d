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
        lanes::{Lanes, MAX_WIDTH},
    },
    solve::continuous::{Probe, Segment, System, Time},
};

/// A switch on a state can come at any time, so it is looked for at least this often in a run.
const LOOKS_FOR_SWITCHES: f64 = 100.0;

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
    /// For each state, the lanes in which this step holds it at 0. `Nonnegative` decides.
    pub held: Vec<L::Mask>,
    pub is_any_held: bool,
    /// 1 in a lane with a negative parameter. What `Amounts` says of signs does not hold there.
    has_negative: L,
    has_amounts: bool,
    can_any_run_out: bool,
    has_noise: bool,
    /// The explicit method has only one estimate of its error, which a step that is far too long
    /// can pass by chance. So it must not keep its step size when a new year changes the rates.
    restarts_each_year: bool,
}

impl<'a, L: Lanes> Flow<'a, L> {
    pub fn new(zero: L, machine: Machine<'a, L>, setup: &Setup, has_noise: bool) -> Self {
        let noise = (0..L::WIDTH).map(|_| Vec::new()).collect();
        let program = machine.program;
        Self {
            observed: &program.observe,
            machine,
            times: setup.times,
            year: zero,
            noise,
            keys: [0; MAX_WIDTH],
            held: vec![zero.exceeds(0.0); program.moving.len()],
            is_any_held: false,
            has_negative: zero,
            has_amounts: program.moving.iter().any(|state| state.is_nonnegative),
            can_any_run_out: program.amounts.can_run_out.contains(&true),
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

    /// Puts a time and a state in the registers.
    #[inline(always)]
    pub fn enter(&mut self, time: Time<L>, state: &[L]) {
        self.set_time(time);
        for (moving, &value) in self.program().moving.iter().zip(state) {
            *self.machine.registers.at(moving.register) = value;
        }
    }

    /// The rates as the equations give them, also for a state that is held.
    #[inline(never)]
    pub fn free_rates(&mut self, time: Time<L>, state: &[L], slope: &mut [L]) {
        self.year.enable(
            #[inline(always)]
            || {
                let rates = &self.program().rates;
                self.enter(time, state);
                self.machine.registers.run(rates);
                for (slope, &output) in slope.iter_mut().zip(&rates.outputs) {
                    *slope = self.machine.registers.get(output);
                }
                self.note_rates(slope);
            },
        );
    }

    /// Shows the rates to the trace, if there is one. That may run another tape.
    #[inline(always)]
    pub fn note_rates(&mut self, slope: &[L]) {
        if const { L::WIDTH == 1 } && self.machine.trace.is_some() {
            self.machine.waiting[..slope.len()].copy_from_slice(slope);
            self.machine.note(Side::Rate, &self.machine.program.moving);
        }
    }

    /// The lanes in which a state could fall to 0, and would then be held there.
    #[inline(always)]
    pub fn where_runs_out(&self, state: usize) -> L::Mask {
        self.lanes_at_risk(self.is_nonnegative(state), self.program().amounts.can_run_out[state])
    }

    #[inline(always)]
    fn lanes_at_risk(&self, is_amount: bool, can_run_out: bool) -> L::Mask {
        self.has_negative.exceeds(match (is_amount, can_run_out) {
            (_, true) => -1.0,
            (true, false) => 0.0,
            (false, false) => 1.0,
        })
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
        self.has_negative.set_lane(lane, self.machine.has_negative(row).into());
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
    fn derivative(&mut self, time: Time<L>, state: &[L], slope: &mut [L]) {
        self.free_rates(time, state, slope);
        if self.is_any_held {
            for (slope, &held) in slope.iter_mut().zip(&self.held) {
                *slope = slope.or_zero(!held);
            }
        }
    }

    #[inline(always)]
    fn probe(&mut self, time: Time<L>, probe: &mut impl Probe<L>, scratch: &mut [L]) {
        let program = self.program();
        self.set_time(time);
        for (index, moving) in program.moving.iter().enumerate() {
            let value = self.machine.registers.at(moving.register);
            *value = probe.state(index, *value);
        }
        let (state, slope) = scratch.split_at_mut(program.moving.len());
        let is_plain = !self.is_any_held && (L::WIDTH > 1 || self.machine.trace.is_none());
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

    #[inline(always)]
    fn can_run_out(&self, lanes: L::Mask) -> L::Mask {
        lanes & self.lanes_at_risk(self.has_amounts, self.can_any_run_out)
    }

    #[inline(always)]
    fn stocks(&self) -> &[Vec<usize>] {
        &self.program().amounts.stocks
    }

    #[inline(always)]
    fn longest_step(&self) -> Option<f64> {
        self.program().has_switch.then_some(self.times.end / LOOKS_FOR_SWITCHES)
    }

    #[inline(always)]
    fn longest_piece(&self, variable: usize) -> Option<f64> {
        let has_switch = self.program().switched.binary_search(&variable).is_ok();
        has_switch.then_some(self.times.end / LOOKS_FOR_SWITCHES)
    }
}
