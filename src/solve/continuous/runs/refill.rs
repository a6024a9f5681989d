//! Starts runs in the lanes, takes them from segment to segment, and finishes them.

use super::state::ActiveRuns;
use crate::{
    model::{BOUNDLESS, Status, Stopped},
    numerics::lanes::{Lanes, Mask},
    solve::continuous::{
        control::first_size,
        system::{Stepper, System, Time},
    },
};

impl<L: Lanes, S: System<L>, T: Stepper<L, S>> ActiveRuns<'_, L, S, T> {
    /// Takes lanes that are idle or at the end of a segment on to their next segment or run.
    #[inline(always)]
    pub(super) fn move_on(&mut self, mut lanes: L::Mask) -> Result<(), Stopped> {
        let end = self.size.splat(self.setup.times.end);
        while lanes.any() {
            self.start_runs(lanes & self.busy.is(0.0))?;
            let active = lanes & self.busy.exceeds(0.0);
            self.start_segment(active)?;
            self.finish(active & self.busy.exceeds(0.0) & end.at_most(self.time.segment_start))?;
            if self.waiting.is_empty() {
                break;
            }
            lanes = lanes & self.busy.is(0.0);
        }
        let unsized_lanes = self.size.is(0.0) & self.busy.exceeds(0.0);
        if unsized_lanes.any() {
            let rate = self.stepper.fastest_rate(&mut self.system, self.time, &self.state);
            self.size.set_where(unsized_lanes, first_size(&self.setup.solver, rate));
        }
        Ok(())
    }

    /// Puts the next valid runs in these lanes, as long as any are waiting.
    #[inline(always)]
    fn start_runs(&mut self, idle: L::Mask) -> Result<(), Stopped> {
        for lane in idle.lanes() {
            let Some(run) = self.next_valid_run()? else { break };
            self.batch.fill_row(&self.setup.parameters, run, &mut self.row);
            self.system.load(lane, &self.row, self.batch.noise_keys[run], &mut self.state);
            self.runs[lane] = run;
            self.busy.set_lane(lane, 1.0);
        }
        let started = idle & self.busy.exceeds(0.0);
        if started.any() {
            self.segment_end.clear(started);
            self.size.clear(started);
            self.steps.clear(started);
            let first = self.size.splat(self.recorder.first_needed as f64);
            self.output.set_where(started, first);
            self.output_time = self.setup.times.at_each(self.output);
            self.recorder.clear_totals(started);
            self.system.start(started, &mut self.state);
        }
        Ok(())
    }

    #[inline(always)]
    fn next_valid_run(&mut self) -> Result<Option<usize>, Stopped> {
        for run in self.waiting.by_ref() {
            if self.results.status[run] == Status::Ok {
                return Ok(Some(run));
            }
            self.recorder.series.blank(run, 0)?;
        }
        Ok(None)
    }

    #[inline(always)]
    fn start_segment(&mut self, lanes: L::Mask) -> Result<(), Stopped> {
        let Time { segment_start, elapsed } = self.time;
        let now = L::select(lanes, self.segment_end, segment_start);
        let segment = self.system.start_segment(lanes, now, elapsed, &mut self.state);
        self.time = Time { segment_start: now, elapsed: elapsed.or_zero(!lanes) };
        let until = segment.until.min(now.splat(self.setup.times.end));
        self.segment_end.set_where(lanes, until);
        self.size.clear(lanes & segment.restarts);

        let mut is_bounded = lanes;
        for value in &self.state {
            is_bounded = is_bounded & value.abs().at_most(now.splat(BOUNDLESS));
        }
        self.fail(lanes & !is_bounded, Status::Diverged)
    }

    #[inline(always)]
    fn finish(&mut self, lanes: L::Mask) -> Result<(), Stopped> {
        if !lanes.any() {
            return Ok(());
        }
        let outputs = self.size.splat(self.setup.times.len() as f64);
        // Rounding can leave an output time just short of the end, so there may be two.
        while (lanes & self.output.below(outputs)).any() {
            self.system.observe(self.time, &self.state);
            self.record(lanes & self.output.below(outputs), self.time, false)?;
        }
        for lane in lanes.lanes() {
            self.recorder.summarise(lane, self.runs[lane], self.results);
        }
        self.release(lanes);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn fail(&mut self, lanes: L::Mask, status: Status) -> Result<(), Stopped> {
        for lane in lanes.lanes() {
            self.results.status[self.runs[lane]] = status;
            self.recorder.series.blank(self.runs[lane], self.output.lane(lane) as u64)?;
        }
        self.release(lanes);
        Ok(())
    }

    #[inline(always)]
    fn release(&mut self, lanes: L::Mask) {
        self.steps_of_finished_runs = self.steps_of_finished_runs + self.steps.or_zero(lanes);
        self.busy.clear(lanes);
    }
}
