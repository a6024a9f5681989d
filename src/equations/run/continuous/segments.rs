//! What happens between two segments of time: the year's end, new noise, schedules and switches.

use super::Flow;
use crate::{
    equations::{
        language::Side,
        run::machine::{Noise, tidied},
    },
    model::{BOUNDLESS, SAME_TIME},
    numerics::lanes::{Lanes, Mask},
    solve::continuous::{Segment, Time},
};

impl<L: Lanes> Flow<'_, L> {
    /// Sets the schedules of some lanes to what they are from `time` on.
    #[inline(always)]
    fn follow_schedules(
        &mut self,
        lanes: L::Mask,
        time: L,
        segment: &mut Segment<L>,
        last_length: L,
    ) {
        for (number, schedule) in self.program().schedules.iter().enumerate() {
            let (mut level, mut slope) = (
                *self.machine.registers.at(schedule.at_start),
                *self.machine.registers.at(schedule.slope),
            );
            let (before, mut until) = (slope.fma(last_length, level), segment.until);
            for lane in lanes.lanes() {
                let piece = self.machine.piece(number, lane, time.lane(lane));
                level.set_lane(lane, piece.value);
                slope.set_lane(lane, piece.slope);
                until.set_lane(lane, piece.until);
            }
            segment.until = segment.until.min(until);
            segment.restarts =
                segment.restarts | level.abs().scale(1e-3).below((level - before).abs());
            let registers = &mut self.machine.registers;
            (*registers.at(schedule.at_start), *registers.at(schedule.now)) = (level, level);
            *registers.at(schedule.slope) = slope;
        }
    }

    /// Applies `next`, with the time and the schedules of the year's start, and moves the lags on.
    #[inline(always)]
    fn end_year(&mut self, lanes: L::Mask, state: &mut [L]) {
        let (program, machine) = (self.machine.program, &mut self.machine);
        *machine.registers.at(program.time) = self.year;
        for (number, schedule) in program.schedules.iter().enumerate() {
            for lane in lanes.lanes() {
                let value = machine.piece(number, lane, self.year.lane(lane)).value;
                machine.registers.at(schedule.at_start).set_lane(lane, value);
                machine.registers.at(schedule.now).set_lane(lane, value);
            }
        }
        if !program.schedules.is_empty() {
            machine.registers.run(&program.code.each_segment);
        }
        machine.registers.run(&program.next);
        machine.collect(&program.next.outputs);
        machine.note(Side::Next, &program.jumping);
        let mut total = self.year.splat(0.0);
        for (jumping, &value) in program.jumping.iter().zip(&machine.waiting) {
            let (held, value) = (machine.registers.at(jumping.register), tidied(value, jumping));
            (*held, total) = (L::select(lanes, value, *held), total + value.abs());
        }
        for history in &program.histories {
            let mut newer = *machine.registers.at(history[0]);
            for &register in &history[1..] {
                let held = machine.registers.at(register);
                (*held, newer) = (L::select(lanes, newer, *held), *held);
            }
        }
        self.leave(lanes, total, state);
    }

    /// Copies the moving states out of the registers. The driver sees only those, so one of them
    /// carries the news if the `total` size of all states is out of bounds.
    #[inline(always)]
    fn leave(&mut self, lanes: L::Mask, total: L, state: &mut [L]) {
        for (moving, value) in self.program().moving.iter().zip(state.iter_mut()) {
            value.set_where(lanes, *self.machine.registers.at(moving.register));
        }
        state[0] = L::select(lanes & !total.at_most(total.splat(BOUNDLESS)), total, state[0]);
    }

    #[inline(always)]
    fn draw_noise(&mut self, lanes: L::Mask) {
        let (program, registers) = (self.machine.program, &mut self.machine.registers);
        for lane in lanes.lanes() {
            let (year, noise) = (self.year.lane(lane) as u64, &mut self.noise[lane]);
            if year == 0 {
                noise.clear();
                for (draw, &correlation) in program.noise.iter().zip(&program.correlations.outputs)
                {
                    let correlation = registers.get(correlation).lane(lane);
                    noise.push(Noise::new(
                        draw.stream,
                        draw.is_uniform,
                        correlation,
                        &self.keys[lane..=lane],
                    ));
                }
            }
            for (noise, draw) in noise.iter_mut().zip(&program.noise) {
                let value = if self.has_noise { noise.of_year(year) } else { draw.calm() };
                registers.at(draw.register).set_lane(lane, value);
            }
        }
    }

    /// Sets the switches that need a search, and brings `until` forward to their next change.
    #[inline(always)]
    fn search(&mut self, lanes: L::Mask, now: L, mut until: L) -> L {
        let (program, registers) = (self.machine.program, &mut self.machine.registers);
        for (search, operands, register) in &program.searches {
            for lane in lanes.lanes() {
                let lines: Vec<f64> =
                    operands.iter().map(|&each| registers.get(each).lane(lane)).collect();
                let (value, change) =
                    search.run(&lines, now.lane(lane), self.times.end.min(until.lane(lane)));
                registers.at(*register).set_lane(lane, value);
                until.set_lane(lane, change.min(until.lane(lane)));
            }
            registers.run(&program.code.each_segment);
        }
        until
    }

    #[inline(always)]
    pub(super) fn begin(
        &mut self,
        lanes: L::Mask,
        now: L,
        last_length: L,
        state: &mut [L],
    ) -> Segment<L> {
        let (program, zero) = (self.program(), now.splat(0.0));
        let starts = lanes & self.year.below(zero);
        let mut segment = Segment { until: now.splat(f64::INFINITY), restarts: starts };
        let at_now = Time { segment_start: now, elapsed: zero };
        self.enter(at_now, state);
        let mut turns = starts;
        if program.has_years {
            turns = lanes & self.year.plus(1.0).scale(1.0 - SAME_TIME).at_most(now);
            if (turns & !starts).any() {
                self.end_year(turns & !starts, state);
            }
        }
        if self.restarts_each_year {
            segment.restarts = turns;
        }
        self.year.set_where(turns, self.year.plus(1.0));
        if !program.noise.is_empty() {
            self.draw_noise(turns);
        }
        self.follow_schedules(lanes, now, &mut segment, last_length);
        let machine = &mut self.machine;
        (*machine.registers.at(program.segment_start), *machine.registers.at(program.time)) =
            (now, now);
        machine.registers.run(&program.code.each_segment);
        if starts.any() {
            machine.start(starts);
            machine.registers.run(&program.code.each_segment);
            let mut total = zero;
            for each in &program.states {
                total = total + machine.registers.at(each.register).abs();
            }
            self.leave(starts, total, state);
        }
        if !program.searches.is_empty() {
            segment.until = self.search(lanes, now, segment.until);
        }
        let machine = &mut self.machine;
        if !program.histories.is_empty() {
            machine.registers.run(&program.lagged);
            machine.collect(&program.lagged.outputs);
            for (history, &value) in program.histories.iter().zip(&machine.waiting) {
                let held = machine.registers.at(history[0]);
                held.set_where(turns, value);
            }
        }
        segment.until = segment.until.min(machine.registers.get(program.until.outputs[0]));
        if program.has_years {
            segment.until = segment.until.min(self.year.plus(1.0));
        }
        segment
    }
}
