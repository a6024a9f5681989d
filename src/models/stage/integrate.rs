//! Drives a batch through the lanes. Each lane has its own time and step size, and takes the next
//! run as soon as its own ends.

use std::ops::Range;

use super::{
    control::{first_size, judge},
    declaration::Variable,
    step::{Step, Work},
    stock::{Conditions, Forcing, Slots, Stock},
};
use crate::{
    models::{
        BOUNDLESS, Batch, Host, NEGLIGIBLE, Results, Setup, Status, Stopped, recording::Recorder,
        schedule::SAME_TIME,
    },
    numerics::lanes::{Kernel, Lanes, MAX_WIDTH, Mask},
};

/// Steps between two questions to the host.
const POLL_EVERY: u64 = 1024;

pub struct Integration<'a> {
    pub setup: &'a Setup,
    pub batch: &'a Batch,
    pub results: &'a mut Results,
    pub host: &'a mut dyn Host,
}

impl Kernel for Integration<'_> {
    /// The steps tried, over all runs.
    type Output = Result<u64, Stopped>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let mut fleet = Fleet::new(zero, self);
        for group in fleet.recorder.series.groups(fleet.batch.len()) {
            fleet.recorder.series.begin(&group);
            fleet.waiting = group;
            fleet.settle(zero.is(0.0))?;
            while fleet.busy.exceeds(0.0).any() {
                fleet.advance()?;
            }
            fleet.recorder.series.end()?;
        }
        Ok((0..L::WIDTH).map(|lane| fleet.steps_in_all.lane(lane) as u64).sum())
    }
}

/// The runs that are in the lanes.
///
/// Time is cut into legs at the breaks of the schedules. A lane counts from the start of its leg, so
/// that the tiny steps after a late break are not lost to rounding.
struct Fleet<'a, L: Lanes> {
    setup: &'a Setup,
    batch: &'a Batch,
    results: &'a mut Results,
    recorder: Recorder<'a, L>,
    slots: Slots,
    row: Vec<f64>,
    waiting: Range<usize>,
    runs: [usize; MAX_WIDTH],
    forcings: [Forcing; MAX_WIDTH],
    /// 1 in a lane that holds a run, else 0.
    busy: L,
    stock: Stock<L>,
    numbers: Vec<L>,
    work: Vec<Work<L>>,
    /// The state at an output time.
    shown: Vec<L>,
    leg_start: L,
    leg_end: L,
    elapsed: L,
    at_leg_start: Conditions<L>,
    slopes: Conditions<L>,
    /// The next step's size, or 0 if it is yet to be chosen.
    size: L,
    steps: L,
    /// The index of the next output time, and that time.
    output: L,
    output_time: L,
    rounds: u64,
    steps_in_all: L,
}

impl<'a, L: Lanes> Fleet<'a, L> {
    #[inline(always)]
    fn new(zero: L, Integration { setup, batch, results, host }: Integration<'a>) -> Self {
        let slots = Slots::new(&setup.parameters.layout);
        let calm = Conditions { effort: zero, season: zero };
        Self {
            recorder: Recorder::new(zero, setup, batch, host),
            row: setup.parameters.fixed.clone(),
            waiting: 0..0,
            runs: [0; MAX_WIDTH],
            forcings: [Forcing::default(); MAX_WIDTH],
            busy: zero,
            stock: Stock::new(zero, slots.stages),
            numbers: vec![zero; slots.stages],
            work: vec![Work::new(zero); slots.stages],
            shown: vec![zero; slots.stages],
            leg_start: zero,
            leg_end: zero,
            elapsed: zero,
            at_leg_start: calm,
            slopes: calm,
            size: zero,
            steps: zero,
            output: zero,
            output_time: zero,
            rounds: 0,
            steps_in_all: zero,
            setup,
            batch,
            results,
            slots,
        }
    }

    /// Tries one step in every lane.
    #[inline(always)]
    fn advance(&mut self) -> Result<(), Stopped> {
        self.rounds += 1;
        if self.rounds.is_multiple_of(POLL_EVERY) {
            self.recorder.series.host.poll()?;
        }
        let busy = self.busy.exceeds(0.0);
        let left = (self.leg_end - self.leg_start) - self.elapsed;
        let ends_leg = left.at_most(self.size.scale(1.05));
        let size = L::select(ends_leg, left, self.size);
        let sloped = !(self.slopes.effort.is(0.0) & self.slopes.season.is(0.0));
        let step = Step {
            stock: &self.stock,
            numbers: &self.numbers,
            size,
            now: self.conditions(self.elapsed),
            slopes: if sloped.any() { Some(self.slopes) } else { None },
        };
        let fast = step.take(&mut self.work);
        let verdict = judge(&self.setup.solver, &self.stock, &self.numbers, &self.work, &fast);
        let (accepted, arrived) = (verdict.accepted & busy, verdict.accepted & busy & ends_leg);

        let reached = self.elapsed + size;
        // An output at a break belongs to the leg that starts there.
        let horizon = (self.leg_start + reached).capped_at(self.leg_end.scale(1.0 - SAME_TIME));
        let horizon = L::select(ends_leg, self.leg_end.scale(1.0 - SAME_TIME), horizon);
        if (accepted & self.output_time.below(horizon)).any() {
            size.enable(
                #[inline(always)]
                || self.show_within_step(accepted, size, horizon),
            )?;
        }

        for (number, row) in self.numbers.iter_mut().zip(&self.work) {
            let next = *number + row.change();
            *number = L::select(accepted, next.or_zero(next.exceeds(NEGLIGIBLE)), *number);
        }
        self.elapsed = L::select(accepted, reached, self.elapsed);
        let next_size = size * verdict.growth;
        // A step that was cut short to meet a break says little of the next.
        self.size = L::select(arrived, next_size.raised_to(self.size), next_size);
        self.steps = self.steps + self.busy;
        if self.stock.epsilon.is(0.0).any() {
            self.numbers[0] = self.pre_recruits(&self.numbers, self.conditions(self.elapsed));
        }

        let diverged = accepted & verdict.largest.exceeds(BOUNDLESS);
        let stalled = !self.elapsed.plus(f64::MIN_POSITIVE).below(self.elapsed + self.size);
        let exhausted = self.steps.exceeds(self.setup.solver.max_steps as f64);
        let failed = busy & (diverged | stalled | exhausted);
        if (arrived | failed).any() {
            size.enable(
                #[inline(always)]
                || {
                    if failed.any() {
                        self.fail(failed & diverged, Status::Diverged)?;
                        self.fail(failed & !diverged & stalled, Status::StepTooSmall)?;
                        self.fail(failed & !diverged & !stalled, Status::StepLimit)?;
                    }
                    self.settle(arrived | failed)
                },
            )?;
        }
        Ok(())
    }

    #[inline(always)]
    fn conditions(&self, elapsed: L) -> Conditions<L> {
        let zero = elapsed.splat(0.0);
        Conditions {
            effort: self.slopes.effort.fma(elapsed, self.at_leg_start.effort).raised_to(zero),
            season: self.slopes.season.fma(elapsed, self.at_leg_start.season).raised_to(zero),
        }
    }

    /// x0, which in the reduced model is put exactly on the slow surface.
    #[inline(always)]
    fn pre_recruits(&self, numbers: &[L], now: Conditions<L>) -> L {
        L::select(self.stock.epsilon.is(0.0), self.stock.slow_surface(numbers, now), numbers[0])
    }

    /// Takes lanes that are idle or at the end of a leg on to their next leg, or their next run.
    #[inline(always)]
    fn settle(&mut self, mut lanes: L::Mask) -> Result<(), Stopped> {
        let end = self.size.splat(self.setup.times.end);
        let (is_forced, all_outputs) =
            (!self.setup.parameters.schedules.is_empty(), end.splat(self.setup.times.len() as f64));
        loop {
            let arrived = lanes & self.busy.exceeds(0.0);
            // Without schedules there is one leg, and its conditions still hold at its end.
            if is_forced {
                for lane in arrived.lanes() {
                    self.start_leg(lane);
                }
            } else {
                self.leg_start = L::select(arrived, self.leg_end, self.leg_start);
            }
            self.put_on_surface(arrived)?;
            let finished = arrived & self.busy.exceeds(0.0) & end.at_most(self.leg_start);
            // Rounding can leave an output time just short of the end, so there may be two.
            while (finished & self.output.below(all_outputs)).any() {
                self.shown.copy_from_slice(&self.numbers);
                self.show(finished & self.output.below(all_outputs), self.at_leg_start)?;
            }
            for lane in finished.lanes() {
                self.recorder.summarise(lane, self.runs[lane], self.results);
            }
            self.disembark(finished);

            let idle = lanes & self.busy.is(0.0);
            let waiting = self.waiting.len();
            for lane in idle.lanes() {
                self.board(lane)?;
            }
            let boarded = idle & self.busy.exceeds(0.0);
            self.put_on_surface(boarded)?;
            // A run can be over as soon as it starts.
            lanes = (idle & self.busy.is(0.0)) | (boarded & end.is(0.0));
            if waiting == 0 || !lanes.any() {
                break;
            }
        }
        let first = first_size(&self.setup.solver, &self.stock, &self.numbers, self.at_leg_start);
        self.size = L::select(self.size.is(0.0), first, self.size);
        Ok(())
    }

    /// Sets the reduced model's x0 at the start of a leg, and fails a run for which it is endless.
    #[inline(always)]
    fn put_on_surface(&mut self, lanes: L::Mask) -> Result<(), Stopped> {
        let reduced = lanes & self.stock.epsilon.is(0.0);
        if reduced.any() {
            let slow = self.stock.slow_surface(&self.numbers, self.at_leg_start);
            self.numbers[0] = L::select(reduced, slow, self.numbers[0]);
            self.fail(reduced & !slow.at_most(slow.splat(BOUNDLESS)), Status::Diverged)?;
        }
        Ok(())
    }

    /// Puts the next valid run in a lane, if one is waiting.
    #[inline(always)]
    fn board(&mut self, lane: usize) -> Result<(), Stopped> {
        while let Some(run) = self.waiting.next() {
            if self.results.status[run] != Status::Ok {
                self.recorder.series.blank(run, 0)?;
                continue;
            }
            self.batch.fill_row(&self.setup.parameters, run, &mut self.row);
            self.stock.load(lane, &self.slots, &self.row);
            for (number, &initial) in self.numbers.iter_mut().zip(self.slots.initial(&self.row)) {
                number.set_lane(lane, initial);
            }
            (self.runs[lane], self.forcings[lane]) = (run, self.slots.forcing(&self.row));
            self.busy.set_lane(lane, 1.0);
            self.leg_end.set_lane(lane, 0.0);
            self.size.set_lane(lane, 0.0);
            self.steps.set_lane(lane, 0.0);
            self.output.set_lane(lane, self.recorder.first_needed as f64);
            self.output_time.set_lane(lane, self.setup.times.at(self.recorder.first_needed));
            self.start_leg(lane);
            break;
        }
        Ok(())
    }

    #[inline(always)]
    fn start_leg(&mut self, lane: usize) {
        let (time, end) = (self.leg_end.lane(lane), self.setup.times.end);
        let (effort, season) = self.forcings[lane].pieces(&self.setup.parameters, time);
        let season_before = self.slopes.season.lane(lane) * self.elapsed.lane(lane)
            + self.at_leg_start.season.lane(lane);
        if (season.value - season_before).abs() > 1e-3 * season.value {
            // A jump in spawning starts a new fast phase.
            self.size.set_lane(lane, 0.0);
        }
        self.leg_start.set_lane(lane, time);
        self.leg_end.set_lane(lane, effort.until.min(season.until).min(end));
        self.elapsed.set_lane(lane, 0.0);
        self.at_leg_start.effort.set_lane(lane, effort.value);
        self.at_leg_start.season.set_lane(lane, season.value);
        self.slopes.effort.set_lane(lane, effort.slope);
        self.slopes.season.set_lane(lane, season.slope);
    }

    #[inline(always)]
    fn disembark(&mut self, lanes: L::Mask) {
        self.steps_in_all = self.steps_in_all + self.steps.or_zero(lanes);
        self.busy = self.busy.or_zero(!lanes);
    }

    #[inline(always)]
    fn fail(&mut self, lanes: L::Mask, status: Status) -> Result<(), Stopped> {
        for lane in lanes.lanes() {
            self.results.status[self.runs[lane]] = status;
            self.recorder.series.blank(self.runs[lane], self.output.lane(lane) as u64)?;
        }
        self.disembark(lanes);
        Ok(())
    }

    /// Records the output times that the accepted steps pass, from the method's interpolant.
    #[inline(always)]
    fn show_within_step(&mut self, accepted: L::Mask, size: L, horizon: L) -> Result<(), Stopped> {
        for row in &mut self.work {
            row.prepare_interpolation();
        }
        let (zero, pace) = (size.splat(0.0), size.splat(1.0) / size);
        for count in 1u64.. {
            let due = accepted & self.output_time.below(horizon);
            if !due.any() {
                break;
            }
            if count.is_multiple_of(16 * POLL_EVERY) {
                self.recorder.series.host.poll()?;
            }
            let elapsed = (self.output_time - self.leg_start).raised_to(self.elapsed);
            let share = ((elapsed - self.elapsed) * pace).capped_at(zero.splat(1.0));
            for ((shown, &number), row) in self.shown.iter_mut().zip(&self.numbers).zip(&self.work)
            {
                *shown = (number + row.interpolate(share)).raised_to(zero);
            }
            let now = self.conditions(elapsed);
            let slope = self.work[0].interpolated_slope(share) * pace;
            let mended = self.stock.mended_x0(&self.shown, now, slope, pace).raised_to(zero);
            self.shown[0] = L::select(share.is(0.0), self.shown[0], mended);
            if self.stock.epsilon.is(0.0).any() {
                self.shown[0] = self.pre_recruits(&self.shown, now);
            }
            self.show(due, now)?;
        }
        Ok(())
    }

    /// Records `shown` as the next output of the lanes that are due.
    #[inline(always)]
    fn show(&mut self, due: L::Mask, now: Conditions<L>) -> Result<(), Stopped> {
        let Recorder { watched, series, first_summarised, .. } = &mut self.recorder;
        let mut places = [0; MAX_WIDTH];
        if series.is_stored() {
            for lane in due.lanes() {
                places[lane] = series.place(self.runs[lane], self.output.lane(lane) as u64)?;
            }
        }
        let first = self.output.splat(*first_summarised as f64);
        let (starts, counts) = (due & self.output.equals(first), due & first.at_most(self.output));
        for watched in watched {
            let variable = Variable::at(watched.variable, self.shown.len());
            let value = self.stock.variable(variable, &self.shown, now);
            watched.end_with(value);
            if watched.is_tallied() {
                watched.restart(starts, value);
                watched.add_where(counts, value);
            }
            if let Some(column) = watched.column {
                let column = series.column(column);
                for lane in due.lanes() {
                    column[places[lane]] = value.lane(lane);
                }
            }
        }
        self.output = self.output + self.busy.or_zero(due);
        self.output_time = self.setup.times.at_each(self.output);
        Ok(())
    }
}
