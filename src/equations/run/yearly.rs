//! A model with no rates, a year at a time.

use super::machine::{Machine, Noise, tidied};
use crate::{
    equations::language::Side,
    model::{NEGLIGIBLE, Setup, Status},
    numerics::lanes::{Lanes, MAX_WIDTH, Mask},
    solve::yearly::{Record, YearlyUpdate},
};

pub struct Years<'a, L: Lanes> {
    machine: Machine<'a, L>,
    /// Empty in a run without its noise.
    noise: Vec<Noise<L>>,
    /// For each schedule, whether all the lanes follow the same one.
    is_shared: Vec<bool>,
    /// The sum of the states' sizes.
    size: L,
}

impl<'a, L: Lanes> Years<'a, L> {
    pub fn new(zero: L, machine: Machine<'a, L>) -> Self {
        Self { machine, noise: Vec::new(), is_shared: Vec::new(), size: zero }
    }

    /// Sets the time, the schedules and the noise.
    #[inline(always)]
    fn enter(&mut self, year: u64) {
        let (machine, time) = (&mut self.machine, year as f64);
        let program = machine.program;
        *machine.registers.at(program.time) = self.size.splat(time);
        for (number, schedule) in program.schedules.iter().enumerate() {
            let first = self.size.splat(machine.piece(number, 0, time).value);
            *machine.registers.at(schedule.at_start) = first;
            for lane in 1..if self.is_shared[number] { 0 } else { L::WIDTH } {
                let value = machine.piece(number, lane, time).value;
                machine.registers.at(schedule.at_start).set_lane(lane, value);
            }
        }
        for (noise, draw) in self.noise.iter_mut().zip(&program.noise) {
            *machine.registers.at(draw.register) = noise.of_year(year);
        }
    }

    /// The states start once the first year's noise is there, which a lagged variable may need.
    #[inline(never)]
    fn start_states(&mut self) {
        self.size.enable(
            #[inline(always)]
            || {
                self.size = self.size.splat(0.0);
                self.machine.start(self.size.is(0.0));
                for state in &self.machine.program.states {
                    self.size = self.size + self.machine.registers.at(state.register).abs();
                }
            },
        );
    }
}

impl<L: Lanes> YearlyUpdate<L> for Years<'_, L> {
    fn load(&mut self, lane: usize, row: &[f64]) {
        self.machine.load(lane, row);
    }

    /// The runs have been checked before the driver is called.
    fn read(&mut self, _: &Setup, _: &[f64], _: &mut [f64]) -> Status {
        Status::Ok
    }

    fn prepare(&mut self) {
        let program = self.machine.program;
        self.machine.registers.run(&program.code.each_run);
        self.is_shared =
            (0..program.schedules.len()).map(|each| self.machine.shares(each)).collect();
    }

    #[inline(always)]
    fn start(&mut self, noise_keys: Option<&[u64; MAX_WIDTH]>) {
        let (program, registers) = (self.machine.program, &mut self.machine.registers);
        self.noise.clear();
        for (draw, &correlation) in program.noise.iter().zip(&program.correlations.outputs) {
            match noise_keys {
                Some(keys) => {
                    self.noise.push(Noise::new(
                        draw.stream,
                        draw.is_uniform,
                        registers.get(correlation),
                        keys,
                    ));
                }
                None => *registers.at(draw.register) = self.size.splat(draw.calm()),
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, year: u64, record: &mut Record<L>) -> L {
        self.enter(year);
        if year == 0 {
            self.start_states();
        }
        let (machine, size) = (&mut self.machine, self.size);
        let program = machine.program;
        let tape = if year >= record.first_year { &program.observe } else { &program.next };
        machine.registers.run(tape);
        let (carried, observed) = tape.outputs.split_at(program.next.outputs.len());
        for (&variable, &output) in program.variables.iter().zip(observed) {
            record.set(variable, year, machine.registers.get(output));
        }
        machine.collect(carried);
        machine.note(Side::Next, &program.jumping);

        let (next, lagged) = machine.waiting.split_at(program.jumping.len());
        let (mut next_size, mut least) = (size.splat(0.0), size.splat(1.0));
        for (state, value) in program.jumping.iter().zip(next) {
            *machine.registers.at(state.register) = *value;
            let size = if state.is_nonnegative { *value } else { value.abs() };
            (next_size, least) = (next_size + size, least.min(size));
        }
        if least.below(size.splat(NEGLIGIBLE)).any() {
            next_size = size.splat(0.0);
            for state in &program.jumping {
                let held = machine.registers.at(state.register);
                *held = tidied(*held, state);
                next_size = next_size + held.abs();
            }
        }
        for (history, &value) in program.histories.iter().zip(lagged) {
            let mut newer = value;
            for &register in &history[1..] {
                std::mem::swap(machine.registers.at(register), &mut newer);
            }
        }
        self.size = next_size;
        size
    }
}
