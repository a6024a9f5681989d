//! The registers of a block of runs, and what yearly and continuous time both do with them.

use super::{
    program::{Program, ScheduleRegisters, State},
    source::Scheduled,
    trace::Trace,
};
use crate::{
    equations::{
        language::Side,
        tape::{Operand, Registers},
    },
    model::{NEGLIGIBLE, Parameters, Piece},
    numerics::{
        lanes::{Lanes, MAX_WIDTH, Mask},
        normal::Streams,
        random::key,
    },
    solve::{noise::NormalSeries, yearly::TILE},
};

pub struct Machine<'a, L> {
    pub program: &'a Program,
    pub registers: Registers<L>,
    pub trace: Option<&'a Trace>,
    parameters: &'a Parameters,
    /// What each lane's row holds for each schedule.
    schedules: Vec<[f64; MAX_WIDTH]>,
    /// New values wait here, since they may be made of the old ones.
    pub waiting: Vec<L>,
}

impl<'a, L: Lanes> Machine<'a, L> {
    pub fn new(
        zero: L,
        program: &'a Program,
        parameters: &'a Parameters,
        trace: Option<&'a Trace>,
    ) -> Self {
        Self {
            registers: program.code.new_registers(zero),
            schedules: vec![[f64::NAN; MAX_WIDTH]; program.schedules.len()],
            waiting: vec![zero; program.states.len() + program.histories.len()],
            program,
            parameters,
            trace,
        }
    }

    #[inline(always)]
    pub fn load(&mut self, lane: usize, row: &[f64]) {
        for &(slot, register) in &self.program.parameters {
            self.registers.at(register).set_lane(lane, row[slot]);
        }
        for (held, schedule) in self.schedules.iter_mut().zip(&self.program.schedules) {
            held[lane] = row[schedule.scheduled.slot];
        }
    }

    /// Whether some parameter has a negative value in a run, at any time.
    pub fn has_negative(&self, row: &[f64]) -> bool {
        let goes_negative = |schedule: &ScheduleRegisters| {
            let Scheduled { slot, default, .. } = schedule.scheduled;
            let own = self.parameters.schedule(row[slot]);
            own.map_or(default < 0.0, |own| own.points.iter().any(|&(_, value)| value < 0.0))
        };
        self.program.has_fixed_negative
            || self.parameters.swept.iter().any(|&slot| row[slot] < 0.0)
            || self.program.schedules.iter().any(goes_negative)
    }

    #[inline(always)]
    pub fn piece(&self, schedule: usize, lane: usize, time: f64) -> Piece {
        let value = self.program.schedules[schedule].scheduled.default;
        let own = self.parameters.schedule(self.schedules[schedule][lane]);
        own.map_or(Piece { value, ..Piece::ONE }, |schedule| schedule.piece(time))
    }

    /// Whether all lanes follow the same one.
    pub fn shares(&self, schedule: usize) -> bool {
        let held = &self.schedules[schedule][..L::WIDTH];
        held.iter().all(|each| each.to_bits() == held[0].to_bits())
    }

    /// Copies the outputs of the tape that has just run to `waiting`.
    #[inline(always)]
    pub fn collect(&mut self, outputs: &[Operand]) {
        for (value, &output) in self.waiting.iter_mut().zip(outputs) {
            *value = self.registers.get(output);
        }
    }

    /// Gives the states and the lags of some lanes their values at time 0.
    #[inline(always)]
    pub fn start(&mut self, lanes: L::Mask) {
        let program = self.program;
        self.registers.run(&program.start);
        self.collect(&program.start.outputs);
        self.note(Side::Value, &program.states);
        let (states, lagged) = self.waiting.split_at(program.states.len());
        for (state, &value) in program.states.iter().zip(states) {
            let held = self.registers.at(state.register);
            held.set_where(lanes, tidied(value, state));
        }
        for (history, &value) in program.histories.iter().zip(lagged) {
            for &register in history {
                let held = self.registers.at(register);
                held.set_where(lanes, value);
            }
        }
    }

    /// When a failure is being traced, looks at the values of `states` that are in `waiting`.
    #[inline(always)]
    pub fn note(&mut self, side: Side, states: &[State]) {
        if const { L::WIDTH == 1 }
            && let Some(trace) = self.trace
        {
            let values: Vec<f64> = self.waiting.iter().map(|value| value.lane(0)).collect();
            trace.note(self.program, &mut self.registers, side, states, &values);
        }
    }
}

/// A state's new value, with no negative amount and no number so small that it slows the lanes.
#[inline(always)]
pub fn tidied<L: Lanes>(value: L, state: &State) -> L {
    let size = if state.is_nonnegative { value } else { value.abs() };
    // Hardly any value needs a change, and the test for that is cheaper than the change.
    let is_small = size.below(size.splat(NEGLIGIBLE));
    if is_small.any() { value.or_zero(!(is_small & value.exceeds(f64::MIN))) } else { value }
}

/// One element of the noise, year after year.
pub struct Noise<L: Lanes> {
    source: NoiseSource<L>,
    drawn: [L; TILE],
}

enum NoiseSource<L: Lanes> {
    Normal(NormalSeries<L>),
    Uniform(Streams<L>),
}

impl<L: Lanes> Noise<L> {
    /// `keys` has the noise key of each lane's run.
    #[inline(always)]
    pub fn new(stream: u64, is_uniform: bool, autocorrelation: L, keys: &[u64]) -> Self {
        let mut own = [0; MAX_WIDTH];
        own.iter_mut().zip(keys).for_each(|(own, &run)| *own = key(run, stream));
        let source = match is_uniform {
            true => NoiseSource::Uniform(Streams::new(autocorrelation, &own)),
            false => NoiseSource::Normal(NormalSeries::new(autocorrelation, &own)),
        };
        Self { source, drawn: [autocorrelation; TILE] }
    }

    /// Years must come in order, from 0.
    #[inline(always)]
    pub fn of_year(&mut self, year: u64) -> L {
        if year.is_multiple_of(TILE as u64) {
            self.draw();
        }
        self.drawn[year as usize % TILE]
    }

    #[inline(never)]
    fn draw(&mut self) {
        self.drawn[0].enable(
            #[inline(always)]
            || match &mut self.source {
                NoiseSource::Normal(series) => series.fill(&mut self.drawn),
                NoiseSource::Uniform(streams) => streams.fill_uniform(&mut self.drawn),
            },
        );
    }
}
