//! A second opinion: an explicit method from another library, one run at a time.

use std::cell::RefCell;

use ode_solvers::{DVector, Dopri5, OutputType, dop_shared::IntegrationError};

use super::system::{System, Time};
use crate::{
    model::{BOUNDLESS, Batch, NEGLIGIBLE, Results, SAME_TIME, Setup, Status, Stopped},
    solve::recorder::Recorder,
};

/// The library keeps every step, so it is called anew after this many.
const STEPS_PER_CALL: u32 = 20_000;
/// It is also called anew when the stock has shrunk by this factor, so that `atol` can follow.
const SHRINKAGE: f64 = 0.1;
/// Its error control does not see the rate of a state that is held at 0, so it then takes at least
/// this many steps from one output time to the next.
const STEPS_IF_HELD: f64 = 16.0;

pub fn integrate(
    system: &mut dyn System<f64>,
    mut recorder: Recorder<f64>,
    setup: &Setup,
    batch: &Batch,
    results: &mut Results,
) -> Result<(), Stopped> {
    let mut row = setup.parameters.fixed.clone();
    for group in recorder.series.groups(batch.len()) {
        recorder.series.begin(&group);
        for run in group {
            if results.status[run] != Status::Ok {
                recorder.series.blank(run, 0)?;
                continue;
            }
            batch.fill_row(&setup.parameters, run, &mut row);
            let mut state = vec![0.0; system.states()];
            system.load(0, &row, batch.noise_keys[run], &mut state);
            system.start(true, &mut state);
            let until = system.start_segment(true, 0.0, 0.0, &mut state).until;
            let mut path = Path { setup, system, state, time: 0.0, until, steps: 0 };
            recorder.clear_totals(true);
            // It stops at every output time, needed or not, so that storing series changes no number.
            for output in 0..setup.times.len() {
                let target = setup.times.at(output);
                results.status[run] = path.advance_to(target, &mut recorder)?;
                if results.status[run] != Status::Ok {
                    recorder.series.blank(run, output)?;
                    break;
                }
                let time = Time { segment_start: path.time, elapsed: 0.0 };
                path.system.observe(time, &path.state);
                recorder.record(true, &[run], (output as f64, target), |variable| {
                    path.system.variable(variable, time, &path.state)
                })?;
            }
            recorder.summarise(0, run, results);
        }
        recorder.series.end()?;
    }
    Ok(())
}

struct Path<'a> {
    setup: &'a Setup,
    system: &'a mut dyn System<f64>,
    state: Vec<f64>,
    time: f64,
    /// The next break.
    until: f64,
    steps: u64,
}

impl Path<'_> {
    fn advance_to(&mut self, target: f64, recorder: &mut Recorder<f64>) -> Result<Status, Stopped> {
        loop {
            recorder.series.host.poll()?;
            if !self.state.iter().all(|value| value.abs() <= BOUNDLESS) {
                return Ok(Status::Diverged);
            }
            if self.steps > self.setup.solver.max_steps {
                return Ok(Status::StepLimit);
            }
            if self.time >= target * (1.0 - SAME_TIME) {
                return Ok(Status::Ok);
            }
            if let Err(status) = self.advance(self.until.min(target), recorder) {
                return Ok(status);
            }
        }
    }

    /// Goes on to `until`, or part of the way.
    fn advance(&mut self, until: f64, recorder: &mut Recorder<f64>) -> Result<(), Status> {
        let span = until - self.time;
        let (reached, state, steps) = self.call(span, None)?;
        // Totals take calls of their own, so that asking for one changes no other number.
        let uncounted = self.setup.times.burn_in - self.time;
        for watched in recorder.watched.iter_mut().filter(|each| each.wants_total) {
            for (span, sign) in [(reached, 1.0), (uncounted, -1.0)] {
                if span > 0.0 && uncounted < reached {
                    let (_, extended, _) = self.call(span, Some(watched.variable))?;
                    watched.total += sign * extended[self.state.len()];
                }
            }
        }
        for (index, (value, &next)) in self.state.iter_mut().zip(&state).enumerate() {
            let size = if self.system.is_nonnegative(index) { next } else { next.abs() };
            *value = if size < NEGLIGIBLE { 0.0 } else { next };
        }
        self.time = if reached >= span * (1.0 - SAME_TIME) { until } else { self.time + reached };
        self.steps += steps;
        self.until = self.system.start_segment(true, self.time, reached, &mut self.state).until;
        Ok(())
    }

    /// Returns how far the library got, the state there and its steps. With an `integrand`, it goes
    /// the whole way, and the state ends with that variable's integral.
    fn call(
        &mut self,
        span: f64,
        integrand: Option<usize>,
    ) -> Result<(f64, Vec<f64>, u64), Status> {
        let solver = self.setup.solver;
        let (mut atol, mut stop_under) = (solver.atol + NEGLIGIBLE, 0.0);
        if let Some(largest) = smallest_stock(self.system, &self.state) {
            atol = solver.atol.min(solver.rtol * largest) + NEGLIGIBLE;
            if integrand.is_none() && solver.rtol * largest * SHRINKAGE < 1e3 * solver.atol {
                stop_under = largest * SHRINKAGE;
            }
        }
        match self.call_with(span, integrand, atol, stop_under) {
            // Where a state reaches 0 or leaves it, its rate has a kink that needs the whole `atol`.
            Err(Status::StepTooSmall) if self.system.can_run_out(true) => {
                self.call_with(span, integrand, solver.atol, 0.0)
            }
            ending => ending,
        }
    }

    fn call_with(
        &mut self,
        span: f64,
        integrand: Option<usize>,
        atol: f64,
        stop_under: f64,
    ) -> Result<(f64, Vec<f64>, u64), Status> {
        let longest_step = if self.system.can_run_out(true) { span / STEPS_IF_HELD } else { span };
        let start = [&self.state[..], integrand.map(|_| 0.0).as_slice()].concat();
        let system = RefCell::new(&mut *self.system);
        let equations = Equations { system, segment_start: self.time, integrand, stop_under };
        let most_steps = if integrand.is_some() { 100 * STEPS_PER_CALL } else { STEPS_PER_CALL };
        // Its dense output can extrapolate wildly at the last point, so we take the steps themselves.
        let mut stepper = Dopri5::from_param(
            equations,
            0.0,
            span,
            span,
            DVector::from_vec(start),
            self.setup.solver.rtol,
            atol,
            0.9,
            0.04,
            0.2,
            10.0,
            longest_step,
            0.0,
            most_steps,
            1000,
            OutputType::Sparse,
        );
        match stepper.integrate() {
            Err(IntegrationError::MaxNumStepReached { .. }) if integrand.is_some() => {
                return Err(Status::StepLimit);
            }
            Ok(_) | Err(IntegrationError::MaxNumStepReached { .. }) => {}
            Err(IntegrationError::StiffnessDetected { .. }) => return Err(Status::TooStiff),
            Err(IntegrationError::StepSizeUnderflow { .. }) => return Err(Status::StepTooSmall),
        }
        match stepper.x_out().len() - 1 {
            0 => Err(Status::StepTooSmall),
            steps => {
                Ok((stepper.x_out()[steps], stepper.y_out()[steps].as_slice().into(), steps as u64))
            }
        }
    }
}

/// The largest state in the smallest of the stocks that are not empty. See `System::stocks`.
fn smallest_stock(system: &dyn System<f64>, state: &[f64]) -> Option<f64> {
    let largest = |largest: f64, index: usize| largest.max(state[index].abs());
    let is_one_stock = (0..state.len()).all(|index| system.is_nonnegative(index));
    let of_all = is_one_stock.then(|| (0..state.len()).fold(0.0, largest));
    let of_each = system.stocks().iter().map(|stock| stock.iter().copied().fold(0.0, largest));
    of_each.chain(of_all).filter(|&size| size > 0.0).reduce(f64::min)
}

/// A system as the library sees it, with time counted from the start of the call.
struct Equations<'a, 'b> {
    system: RefCell<&'a mut (dyn System<f64> + 'b)>,
    segment_start: f64,
    integrand: Option<usize>,
    stop_under: f64,
}

impl ode_solvers::System<f64, DVector<f64>> for Equations<'_, '_> {
    fn system(&self, elapsed: f64, state: &DVector<f64>, slope: &mut DVector<f64>) {
        let (mut system, time) =
            (self.system.borrow_mut(), Time { segment_start: self.segment_start, elapsed });
        let states = system.states();
        system.derivative(time, &state.as_slice()[..states], &mut slope.as_mut_slice()[..states]);
        if system.can_run_out(true) {
            for index in (0..states).filter(|&index| system.is_nonnegative(index)) {
                if state[index] <= 0.0 && slope[index] < 0.0 {
                    slope[index] = 0.0;
                }
            }
        }
        if let Some(variable) = self.integrand {
            let mut state = state.as_slice()[..states].to_vec();
            system.constrain(time, &mut state);
            system.observe_inside(time, &state);
            slope[states] = system.variable(variable, time, &state);
        }
    }

    fn solout(&mut self, _: f64, state: &DVector<f64>, _: &DVector<f64>) -> bool {
        if self.integrand.is_some() {
            return false;
        }
        let (system, values) = (self.system.borrow(), state.as_slice());
        let has_shrunk =
            smallest_stock(&**system, values).is_some_and(|size| size < self.stop_under);
        // The `atol` of a stock's last bit is too small for it to rise from 0 again.
        let has_run_out = system.can_run_out(true)
            && values
                .iter()
                .enumerate()
                .any(|(index, &value)| system.is_nonnegative(index) && value < 0.0);
        has_shrunk || has_run_out || !(0.0..=BOUNDLESS).contains(&state.amax())
    }
}
