//! The stage model in the lanes of the continuous driver.

use std::borrow::Cow;

use super::{
    declaration::Variable,
    equations::{Conditions, Stock},
    interpolation::Interpolation,
    slots::{Forcing, Slots},
    step::{Step, Work},
};
use crate::{
    model::{Parameters, Setup},
    numerics::{
        elementary::{rough_reciprocal, rough_sqrt},
        lanes::{Lanes, MAX_WIDTH, Mask},
    },
    solve::continuous::{Segment, Stepper, System, Time},
};

pub struct StageSystem<'a, L> {
    parameters: &'a Parameters,
    slots: Slots,
    stock: Stock<L>,
    forcings: [Forcing; MAX_WIDTH],
    /// Effort and season are straight lines within a segment.
    at_start: Conditions<L>,
    slopes: Conditions<L>,
}

impl<'a, L: Lanes> StageSystem<'a, L> {
    pub fn new(zero: L, setup: &'a Setup) -> Self {
        let slots = Slots::new(&setup.parameters.layout);
        Self {
            parameters: &setup.parameters,
            stock: Stock::new(zero, slots.stages),
            forcings: [Forcing::default(); MAX_WIDTH],
            at_start: Conditions { effort: zero, season: zero.splat(1.0) },
            slopes: Conditions { effort: zero, season: zero },
            slots,
        }
    }

    #[inline(always)]
    fn conditions(&self, Time { elapsed, .. }: Time<L>) -> Conditions<L> {
        let zero = elapsed.splat(0.0);
        Conditions {
            effort: self.slopes.effort.fma(elapsed, self.at_start.effort).max(zero),
            season: self.slopes.season.fma(elapsed, self.at_start.season).max(zero),
        }
    }

    /// In the reduced model, x0 is not free: it lies on the slow surface.
    #[inline(always)]
    fn put_on_surface(&self, lanes: L::Mask, now: Conditions<L>, numbers: &mut [L]) {
        let reduced = lanes & self.stock.epsilon.is(0.0);
        if reduced.any() {
            numbers[0] = L::select(reduced, self.stock.slow_surface(numbers, now), numbers[0]);
        }
    }
}

impl<L: Lanes> System<L> for StageSystem<'_, L> {
    fn states(&self) -> usize {
        self.slots.stages
    }

    #[inline(always)]
    fn load(&mut self, lane: usize, row: &[f64], _: u64, numbers: &mut [L]) {
        self.slots.load(&mut self.stock, lane, row);
        for (number, &initial) in numbers.iter_mut().zip(self.slots.initial(row)) {
            number.set_lane(lane, initial);
        }
        self.forcings[lane] = self.slots.forcing(row);
        self.at_start.effort.set_lane(lane, self.forcings[lane].constant().effort);
    }

    #[inline(always)]
    fn start_segment(
        &mut self,
        lanes: L::Mask,
        now: L,
        last_length: L,
        numbers: &mut [L],
    ) -> Segment<L> {
        let (mut until, mut restarts) = (now.splat(f64::INFINITY), now.below(now));
        if !self.parameters.schedules.is_empty() {
            let before = self.slopes.season * last_length + self.at_start.season;
            for lane in lanes.lanes() {
                let (effort, season) = self.forcings[lane].pieces(self.parameters, now.lane(lane));
                until.set_lane(lane, effort.until.min(season.until));
                self.at_start.effort.set_lane(lane, effort.value);
                self.at_start.season.set_lane(lane, season.value);
                self.slopes.effort.set_lane(lane, effort.slope);
                self.slopes.season.set_lane(lane, season.slope);
            }
            // A jump in spawning starts a new fast phase.
            restarts =
                self.at_start.season.scale(1e-3).below((self.at_start.season - before).abs());
        }
        self.put_on_surface(lanes, self.at_start, numbers);
        Segment { until, restarts }
    }

    /// The fused step does without this, so only dopri5 calls it.
    fn derivative(&mut self, Time { elapsed, .. }: Time<L>, numbers: &[L], slope: &mut [L]) {
        let line = |start: L, slope: L| (start + slope * elapsed).max(start.splat(0.0));
        let now = Conditions {
            effort: line(self.at_start.effort, self.slopes.effort),
            season: line(self.at_start.season, self.slopes.season),
        };
        let mut numbers = Cow::from(numbers);
        if self.stock.epsilon.is(0.0).any() {
            self.put_on_surface(elapsed.equals(elapsed), now, numbers.to_mut());
        }
        self.stock.derivative(&numbers, now, slope);
    }

    #[inline(always)]
    fn variable(&self, variable: usize, time: Time<L>, numbers: &[L]) -> L {
        self.stock.variable(Variable::at(variable, numbers.len()), numbers, self.conditions(time))
    }

    #[inline(always)]
    fn constrain(&self, time: Time<L>, numbers: &mut [L]) {
        let reduced = self.stock.epsilon.is(0.0);
        if reduced.any() {
            self.put_on_surface(reduced, self.conditions(time), numbers);
        }
    }

    #[inline(always)]
    fn is_nonnegative(&self, _: usize) -> bool {
        true
    }

    /// Every loss is in proportion to the stage that suffers it.
    #[inline(always)]
    fn can_run_out(&self, lanes: L::Mask) -> L::Mask {
        lanes & !lanes
    }
}

/// Rodas5P with the model's structure worked in: see `step`.
pub struct FusedStepper<L> {
    work: Vec<Work<L>>,
    interpolation: Interpolation<L>,
}

impl<L: Lanes> FusedStepper<L> {
    pub fn new(zero: L, stages: usize, wanted: &[usize]) -> Self {
        Self {
            work: vec![Work::new(zero); stages],
            interpolation: Interpolation::new(zero, stages, wanted),
        }
    }
}

impl<'a, L: Lanes> Stepper<L, StageSystem<'a, L>> for FusedStepper<L> {
    #[inline(always)]
    fn fastest_rate(&mut self, system: &mut StageSystem<L>, time: Time<L>, numbers: &[L]) -> L {
        let (stock, now) = (&system.stock, system.conditions(time));
        let ((gain, loss), competition) =
            (stock.gain_and_loss(numbers, now), stock.stages[0].predation);
        let crowding = rough_sqrt(competition * gain).scale_add(2.0, competition * numbers[0]);
        let mut rate = ((loss + crowding) * rough_reciprocal(stock.epsilon))
            .or_zero(stock.epsilon.exceeds(0.0));
        for stage in &stock.stages[1..] {
            rate = rate.max(stage.catchability.fma(now.effort, stage.mortality));
        }
        rate + stock.alpha
    }

    #[inline(always)]
    fn step(
        &mut self,
        system: &mut StageSystem<L>,
        time: Time<L>,
        size: L,
        numbers: &[L],
    ) -> L::Mask {
        let (stock, slopes) = (&system.stock, system.slopes);
        let is_sloped = (!(slopes.effort.is(0.0) & slopes.season.is(0.0))).any();
        let slopes = if is_sloped { Some(slopes) } else { None };
        let fast = Step { stock, numbers, size, now: system.conditions(time), slopes }
            .take(&mut self.work);
        // A long step over a fast transient ends well, but its interpolant is wrong.
        let interpolation_error = fast.defect.abs().scale(0.5)
            * rough_reciprocal(stock.epsilon.scale_add(8.0, fast.damping));
        self.work[0].error = self.work[0].error.max(interpolation_error);
        fast.pivot.exceeds(0.0)
    }

    #[inline(always)]
    fn change(&self, stage: usize) -> L {
        self.work[stage].change
    }

    #[inline(always)]
    fn error(&self, stage: usize) -> L {
        self.work[stage].error
    }

    #[inline(always)]
    fn prepare_interpolation(&mut self, system: &StageSystem<L>, size: L, numbers: &[L]) {
        self.interpolation.prepare(&system.stock, size, numbers, &self.work);
    }

    #[inline(always)]
    fn interpolate(
        &mut self,
        system: &mut StageSystem<L>,
        time: Time<L>,
        share: L,
        _: &[L],
        _: &mut [L],
    ) {
        self.interpolation.go_to(share);
        if self.interpolation.has_pre_recruits {
            self.interpolation.correct_pre_recruits(&system.stock, system.conditions(time));
        }
    }

    #[inline(always)]
    fn variable(&self, system: &StageSystem<L>, variable: usize, time: Time<L>, _: &[L]) -> L {
        let variable = Variable::at(variable, self.work.len());
        system.stock.variable(variable, &self.interpolation, system.conditions(time))
    }
}
