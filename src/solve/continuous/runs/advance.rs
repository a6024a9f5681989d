//! The main loop: one step in every lane, until every run has ended.

use super::state::ActiveRuns;
use crate::{
    model::{BOUNDLESS, NEGLIGIBLE, SAME_TIME, Status, Stopped},
    numerics::lanes::{Lanes, Mask},
    solve::continuous::{
        control::judge,
        system::{Stepper, System},
    },
};

/// A step of this share of the elapsed time is near the least that can move the time at all.
const CRAWL: f64 = 1e-14;

impl<L: Lanes, S: System<L>, T: Stepper<L, S>> ActiveRuns<'_, L, S, T> {
    /// Returns the number of steps that were tried, over all runs.
    #[inline(always)]
    pub fn run(mut self) -> Result<u64, Stopped> {
        let zero = self.busy;
        for group in self.recorder.series.groups(self.batch.len()) {
            self.recorder.series.begin(&group);
            self.waiting = group;
            let mut free = zero.is(0.0);
            loop {
                zero.enable(
                    #[inline(always)]
                    || self.move_on(free),
                )?;
                if !self.busy.exceeds(0.0).any() {
                    break;
                }
                // Moving on costs as much for one lane as for all, so a few wait for each other.
                let (all, mut moving) = (self.busy.exceeds(0.0), self.busy.exceeds(0.0));
                while moving.any() && (all & !moving).count() <= L::WIDTH / 12 {
                    moving = moving & !self.advance(moving)?;
                }
                free = all & !moving;
            }
            self.recorder.series.end()?;
        }
        Ok((0..L::WIDTH).map(|lane| self.steps_of_finished_runs.lane(lane) as u64).sum())
    }

    /// Tries one step in the `busy` lanes. Returns those that failed or reached the end of a segment.
    #[inline(always)]
    fn advance(&mut self, busy: L::Mask) -> Result<L::Mask, Stopped> {
        self.poll()?;
        let solver = &self.setup.solver;
        let left = (self.segment_end - self.time.segment_start) - self.time.elapsed;
        let wanted = match self.system.longest_step() {
            Some(longest) => self.size.min(left.splat(longest)),
            None => self.size,
        };
        let ends_segment = left.at_most(wanted.scale(1.05));
        let size = L::select(ends_segment, left, wanted);
        let is_sound = self.stepper.step(&mut self.system, self.time, size, &self.state);
        let verdict =
            judge(solver, &self.system, &self.stepper, &self.state, is_sound, size.splat(0.0));
        let accepted = verdict.accepted & busy;
        let (arrived, reached) = (accepted & ends_segment, self.time.elapsed + size);

        // An output time at a break belongs to the segment that starts there.
        let last_moment = self.segment_end.scale(1.0 - SAME_TIME);
        let horizon = (self.time.segment_start + reached).min(last_moment);
        let horizon = L::select(ends_segment, last_moment, horizon);
        if self.recorder.has_totals || (accepted & self.output_time.below(horizon)).any() {
            size.enable(
                #[inline(always)]
                || self.record_within_step(accepted, size, horizon),
            )?;
        }

        for (index, value) in self.state.iter_mut().enumerate() {
            let next = *value + self.stepper.change(index);
            let size = if self.system.is_nonnegative(index) { next } else { next.abs() };
            *value = L::select(accepted, next.or_zero(size.exceeds(NEGLIGIBLE)), *value);
        }
        let elapsed = self.time.elapsed + size.or_zero(accepted);
        self.time.elapsed = elapsed;
        self.system.constrain(self.time, &mut self.state);
        let next_size = size * verdict.growth;
        // A step that was cut short to meet a break says little about the next.
        let next_size = L::select(arrived, next_size.max(self.size), next_size);
        self.size.set_where(busy, next_size);
        self.steps = self.steps + self.busy.or_zero(busy);

        let diverged = accepted & verdict.largest.exceeds(BOUNDLESS);
        let crawls =
            busy & self.size.at_most(elapsed.scale_add(CRAWL, size.splat(f64::MIN_POSITIVE)));
        let at_risk = self.system.can_run_out(busy);
        if (at_risk & (crawls | !accepted)).any() {
            size.enable(
                #[inline(always)]
                || self.approach_zero(at_risk & !accepted, at_risk & crawls, size),
            );
        }
        let mut failed = busy & (diverged | self.steps.exceeds(solver.max_steps as f64));
        if (failed | crawls).any() {
            size.enable(
                #[inline(always)]
                || {
                    let stalled = !elapsed.plus(f64::MIN_POSITIVE).below(elapsed + self.size);
                    failed = failed | (busy & stalled);
                    let diverged = diverged | (stalled & self.is_exploding());
                    self.fail(failed & diverged, Status::Diverged)?;
                    self.fail(failed & !diverged & stalled, Status::StepTooSmall)?;
                    self.fail(failed & !diverged & !stalled, Status::StepLimit)
                },
            )?;
        }
        Ok(arrived | failed)
    }

    /// An amount can run out in a finite time, as under a fixed quota. A step of size `tried` that
    /// passed this moment was rejected. The next ends just before it, and the last bit is dropped.
    #[inline(always)]
    fn approach_zero(&mut self, rejected: L::Mask, crawls: L::Mask, tried: L) {
        let (slopes, zero) = (&mut self.interpolated, tried.splat(0.0));
        self.system.derivative(self.time, &self.state, slopes);
        let (mut emptied, mut is_any_falling) = (self.state.clone(), false);
        for (index, value) in self.state.iter_mut().enumerate() {
            if self.system.is_nonnegative(index) {
                // A loss that slows down, such as a root of the amount, shows only in the steps.
                let runs_out = crawls & value.at_most((slopes[index] * tried).scale(-1e3));
                value.clear(runs_out);
                let falls = rejected & value.exceeds(0.0) & value.at_most(-slopes[index] * tried);
                emptied[index] = L::select(falls, zero.splat(NEGLIGIBLE), *value);
                is_any_falling |= falls.any();
            }
        }
        if !is_any_falling {
            return;
        }
        // Fast decay looks the same so far, but has no loss left at 0.
        let mut last_slopes = slopes.clone();
        self.system.derivative(self.time, &emptied, &mut last_slopes);
        for (index, value) in self.state.iter_mut().enumerate() {
            let runs_out =
                emptied[index].below(*value) & value.at_most(-last_slopes[index] * tried);
            let time_left = *value / -slopes[index].min(last_slopes[index]);
            let is_over = runs_out & time_left.at_most(self.time.elapsed.scale(100.0 * CRAWL));
            value.clear(is_over);
            let shorter = self.size.min(time_left.scale(0.99));
            self.size = L::select(runs_out & !is_over, shorter, self.size);
        }
    }

    /// Whether a step that is too short to move the time still gave no number, or visible growth.
    #[inline(always)]
    fn is_exploding(&self) -> L::Mask {
        let mut explodes = self.size.below(self.size);
        for (index, &value) in self.state.iter().enumerate() {
            let change = self.stepper.change(index);
            let grows = value.abs().exceeds(1.0) & (change / value).exceeds(1e-6);
            explodes = explodes | grows | !change.abs().at_most(change.splat(f64::MAX));
        }
        explodes
    }
}
