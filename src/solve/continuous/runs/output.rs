//! Records what lies within a step. Output times never shorten a step, so asking for more of them
//! changes no number.

use super::state::ActiveRuns;
use crate::{
    model::Stopped,
    numerics::lanes::{Lanes, Mask},
    solve::continuous::{
        quadrature::Quadrature,
        system::{Stepper, System, Time},
    },
};

impl<L: Lanes, S: System<L>, T: Stepper<L, S>> ActiveRuns<'_, L, S, T> {
    /// Records the output times before `horizon` in the lanes whose step was accepted.
    #[inline(always)]
    pub(super) fn record_within_step(
        &mut self,
        accepted: L::Mask,
        size: L,
        horizon: L,
    ) -> Result<(), Stopped> {
        self.stepper.prepare_interpolation(&self.system, size, &self.state);
        let (Time { segment_start, elapsed }, pace) = (self.time, size.splat(1.0) / size);
        loop {
            let due = accepted & self.output_time.below(horizon);
            if !due.any() {
                break;
            }
            self.poll()?;
            let time =
                Time { segment_start, elapsed: (self.output_time - segment_start).max(elapsed) };
            self.interpolate(time, ((time.elapsed - elapsed) * pace).min(size.splat(1.0)));
            self.system.observe(time, &self.interpolated);
            self.record(due, time, true)?;
        }
        if self.recorder.has_totals {
            size.enable(
                #[inline(always)]
                || self.add_to_totals(accepted, size),
            )?;
        }
        Ok(())
    }

    #[inline(always)]
    fn interpolate(&mut self, time: Time<L>, share: L) {
        self.stepper.interpolate(
            &mut self.system,
            time,
            share,
            &self.state,
            &mut self.interpolated,
        );
    }

    /// Records the next output of the lanes that are due: where `interpolate` went, or else the state.
    #[inline(always)]
    pub(super) fn record(
        &mut self,
        due: L::Mask,
        time: Time<L>,
        is_within_step: bool,
    ) -> Result<(), Stopped> {
        self.recorder.record(
            due,
            &self.runs,
            (self.output, self.output_time),
            #[inline(always)]
            |variable| match is_within_step {
                true => self.stepper.variable(&self.system, variable, time, &self.interpolated),
                false => self.system.variable(variable, time, &self.state),
            },
        )?;
        self.output = self.output + self.busy.or_zero(due);
        self.output_time = self.setup.times.at_each(self.output);
        Ok(())
    }

    /// Integrates variables over the part of the step that is after the burn-in. Each is done alone,
    /// so that asking for one total changes no other.
    #[inline(always)]
    fn add_to_totals(&mut self, accepted: L::Mask, size: L) -> Result<(), Stopped> {
        let (Time { segment_start, elapsed }, solver) = (self.time, &self.setup.solver);
        let before_burn_in = size.splat(self.setup.times.burn_in) - segment_start - elapsed;
        let from = (before_burn_in / size).max(size.splat(0.0));
        for place in 0..self.recorder.watched.len() {
            let watched = &self.recorder.watched[place];
            if !watched.wants_total {
                continue;
            }
            let (variable, longest) =
                (watched.variable, self.system.longest_piece(watched.variable));
            let mut quadrature = Quadrature::new(accepted, from, size, longest, watched.total);
            while quadrature.is_unfinished() {
                self.poll()?;
                let retries = quadrature.try_piece(
                    solver,
                    #[inline(always)]
                    |share| {
                        let time = Time { segment_start, elapsed: share.fma(size, elapsed) };
                        self.interpolate(time, share);
                        self.system.observe_inside(time, &self.interpolated);
                        self.stepper.variable(&self.system, variable, time, &self.interpolated)
                    },
                );
                // Counting retries as steps ends a run whose variable is too rough to integrate.
                self.steps = self.steps + self.busy.or_zero(retries);
                quadrature.give_up(self.steps.exceeds(solver.max_steps as f64));
            }
            self.recorder.watched[place].total = quadrature.total;
        }
        Ok(())
    }
}
