//! The models. They know nothing of YAML, Arrow, files or threads.
//!
//! A model declares its parameters, variables and metrics once. The caller describes what all runs
//! share in a [`Setup`], and hands [`simulate`] one [`Batch`] of runs at a time.

pub mod ages;
mod batch;
pub mod curves;
mod declaration;
mod fishing;
pub mod gsrr;
mod maury;
mod parameters;
mod recording;
mod schedule;
mod setup;
mod stage;
mod summary;
mod times;

pub use batch::{Batch, Host, Results, Status, Stopped};
pub use declaration::{Bounds, Fallback, Kind, Objection, Parameter, Quantity, ValueType};
pub use parameters::{KEYWORD, Layout, Parameters, Shape, UNSET, YearTable};
pub use schedule::{Interpolation, Schedule};
pub use setup::{Method, Setup, Solver};
pub use summary::{Source, Statistic, Summary};
pub use times::OutputTimes;

/// Every model, in the order that the docs list them.
pub static MODELS: &[&dyn Model] = &[&stage::StageModel, &maury::MauryModel, &gsrr::GsrrModel];

/// A number of fish under this is zero. Subnormal numbers would slow every lane beside them.
const NEGLIGIBLE: f64 = 1e-120;
/// A stock above this has diverged.
const BOUNDLESS: f64 = 1e100;

pub trait Model: Sync {
    fn name(&self) -> &'static str;
    fn description(&self) -> &'static str;
    fn parameters(&self) -> &'static [Parameter];
    /// What a vector has one element for: "stage" or "age".
    fn element(&self) -> &'static str;
    fn clock(&self) -> Clock;
    /// What changes over time. `Setup::series` and `Source::Statistic` index this list.
    fn variables(&self, parameters: &Parameters) -> Vec<Quantity>;
    /// What has one value a run. `Source::Metric` indexes this list.
    fn metrics(&self, parameters: &Parameters) -> Vec<Quantity>;
    /// Why one run's values, each within its own bounds, do not go together.
    fn objection(&self, setup: &Setup, row: &[f64]) -> Option<Objection>;
    /// The parameters that the others leave without effect in every run, each with the reason.
    fn idle_parameters(&self, _: &Parameters) -> Vec<(&'static str, &'static str)> {
        Vec::new()
    }
    /// Recruitment as a function of spawners, where this run has one in closed form.
    fn recruitment_curve(&self, parameters: &Parameters, row: &[f64]) -> Option<ClosedForm>;
    /// Fills in `results` for the runs whose status is still `Ok`.
    fn simulate(
        &self,
        setup: &Setup,
        batch: &Batch,
        results: &mut Results,
        host: &mut dyn Host,
    ) -> Result<(), Stopped>;
}

pub type ClosedForm = Box<dyn Fn(f64) -> f64>;

/// How time passes in a model, with the default of `time.end`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Clock {
    Continuous {
        end: f64,
    },
    /// `end` and `step` are whole years.
    Yearly {
        end: f64,
    },
    /// Each run is one equilibrium: there are no series.
    Timeless,
}

/// Simulates a batch. A run's numbers do not depend on what else is in it.
///
/// Series go to `host` as they are made. A failed run has no summaries, and its series are NaN from
/// the failure on.
pub fn simulate(setup: &Setup, batch: &Batch, host: &mut dyn Host) -> Result<Results, Stopped> {
    let mut results = Results::new(batch.len(), setup.summaries.len());
    let parameters = &setup.parameters;
    for (&slot, column) in parameters.swept.iter().zip(&batch.swept) {
        let (parameter, _) = parameters.layout.owner(slot);
        for (status, &value) in results.status.iter_mut().zip(column) {
            if !parameter.accepts(value) {
                *status = Status::InvalidParameters;
            }
        }
    }
    setup.model.simulate(setup, batch, &mut results, host)?;
    results.blank_failures();
    Ok(results)
}
