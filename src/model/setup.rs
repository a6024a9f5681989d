//! The trait that every model implements, and what all the runs of a sweep share.

use std::sync::Arc;

use super::{
    Batch, Clock, Declaration, History, Host, Invalid, Observation, OutputTimes, Parameter,
    Parameters, Quantity, Results, Role, Statistic, Status, Stopped, Summary, SummarySource,
};

/// The first three methods make a whole model. `simulate` hands its equations to a driver of `solve`.
pub trait Model: Send + Sync {
    fn declaration(&self) -> &Declaration;
    /// What changes over time. `Setup::series` and `SummarySource::Statistic` index this list.
    fn variables(&self, parameters: &Parameters) -> Vec<Quantity>;
    /// Fills in the results of the runs whose status is still `Ok`.
    fn simulate(&self, job: Job) -> Result<(), Stopped>;

    /// What has one value per run. `SummarySource::Metric` indexes this list.
    fn metrics(&self, _: &Parameters) -> Vec<Quantity> {
        Vec::new()
    }

    /// The variables that are stored when the scenario names none.
    fn default_series(&self, parameters: &Parameters) -> Vec<usize> {
        (0..self.variables(parameters).len()).collect()
    }

    /// Whether one run's values, each within its own bounds, go together.
    fn check(&self, _: &Setup, _row: &[f64]) -> Result<(), Invalid> {
        Ok(())
    }

    /// Fills in the parameters of a row that follow from others, such as `a` and `b` from `steepness`.
    fn complete(&self, _: &Parameters, _row: &mut [f64]) {}

    fn default_solver(&self, _: &OutputTimes) -> Solver {
        Solver::default()
    }

    /// Whether `Method::RungeKutta` can step it.
    fn has_explicit_method(&self) -> bool {
        false
    }

    /// Why the one run in a batch failed, if the model can say more than its status does.
    fn explain(&self, _: &Setup, _run: &Batch, _: Status) -> Option<String> {
        None
    }

    /// Its equations as HTML that is safe to put in a page.
    fn mathml(&self) -> Option<String> {
        None
    }

    /// Valid values that are probably a mistake. `row` is the first run's.
    fn warnings(&self, _: &Setup, _row: &[f64]) -> Vec<String> {
        Vec::new()
    }

    /// The parameters that the others leave without effect in every run, each with the reason.
    fn idle_parameters(&self, _: &Parameters) -> Vec<(&str, &str)> {
        Vec::new()
    }

    /// Whether replicates can differ.
    fn is_noisy(&self, parameters: &Parameters) -> bool {
        self.declaration().parameters.iter().any(|parameter| {
            matches!(parameter.role, Some(Role::Noise | Role::ObservationNoise))
                && parameters.may_be_nonzero(&parameter.name)
        })
    }

    /// Recruitment as a function of spawners, where this run has one in closed form.
    fn recruitment_curve(&self, _: &Parameters, _row: &[f64]) -> Option<ClosedForm> {
        None
    }

    /// Recruitment as a function of spawners and total biomass, where the model has one.
    fn recruitment_surface(
        &self,
        _: &Parameters,
        _row: &[f64],
    ) -> Option<Box<dyn Fn(f64, f64) -> f64>> {
        None
    }

    /// The stock and recruitment that the model's data files hold.
    fn observations(&self, _: &Parameters, _row: &[f64]) -> Vec<Observation> {
        Vec::new()
    }

    /// The variables in the years before time 0, if the model's data files hold them.
    fn history(&self, _: &Parameters, _row: &[f64]) -> Option<History> {
        None
    }
}

impl dyn Model + '_ {
    pub fn name(&self) -> &str {
        &self.declaration().name
    }

    pub fn description(&self) -> &str {
        &self.declaration().description
    }

    pub fn parameters(&self) -> &[Arc<Parameter>] {
        &self.declaration().parameters
    }

    pub fn element(&self) -> &str {
        &self.declaration().element
    }

    pub fn clock(&self) -> Clock {
        self.declaration().clock
    }

    /// Every summary that a scenario with these parameters may ask for.
    pub fn summaries(&self, parameters: &Parameters) -> Vec<Summary> {
        Summary::all(&self.variables(parameters), self.metrics(parameters))
    }

    /// `final_*` of the default series, or `eq_*` for a model without variables.
    pub fn default_summaries(&self, parameters: &Parameters) -> Vec<Summary> {
        let (mut summaries, series) = (self.summaries(parameters), self.default_series(parameters));
        summaries.retain(|summary| match summary.source {
            SummarySource::Statistic(statistic, variable) => {
                statistic == Statistic::Final && series.contains(&variable)
            }
            SummarySource::Metric(_) => {
                series.is_empty() && summary.quantity.name.starts_with("eq_")
            }
        });
        summaries
    }
}

pub type ClosedForm = Box<dyn Fn(f64) -> f64>;

/// One batch to simulate, and where its results go.
pub struct Job<'a> {
    pub setup: &'a Setup,
    pub batch: &'a Batch,
    pub results: &'a mut Results,
    pub host: &'a mut dyn Host,
}

#[derive(Clone)]
pub struct Setup {
    pub model: Arc<dyn Model>,
    pub parameters: Parameters,
    pub times: OutputTimes,
    pub solver: Solver,
    /// The variables to store, as indices into `Model::variables`.
    pub series: Vec<usize>,
    /// The index of the first output time in the series. Only a yearly model may have it above 0.
    pub first_stored: u64,
    pub summaries: Vec<Summary>,
}

impl Setup {
    /// Simulates a batch. A run's numbers do not depend on what else is in it.
    ///
    /// Series go to `host` as they are made. A failed run has no summaries, and its series are NaN
    /// from the failure on.
    pub fn simulate(&self, batch: &Batch, host: &mut dyn Host) -> Result<Results, Stopped> {
        let mut results = Results::new(batch.len(), self.summaries.len());
        for (&slot, column) in self.parameters.swept.iter().zip(&batch.swept) {
            let (parameter, _) = self.parameters.layout.owner(slot);
            for (status, &value) in results.status.iter_mut().zip(column) {
                if !parameter.accepts(value) {
                    *status = Status::InvalidParameters;
                }
            }
        }
        self.model.simulate(Job { setup: self, batch, results: &mut results, host })?;
        results.blank_failures();
        for (summary, column) in self.summaries.iter().zip(&mut results.summaries) {
            if summary.quantity.is_time {
                column.iter_mut().for_each(|time| *time = self.times.calendar(*time));
            }
        }
        Ok(results)
    }

    /// The rows that one run has in the series.
    pub fn stored_times(&self) -> u64 {
        self.times.len() - self.first_stored
    }

    /// The first variable that has a role, whether it is stored or not.
    pub fn variable(&self, role: Role) -> Option<Quantity> {
        self.model.variables(&self.parameters).into_iter().find(|each| each.has_role(role))
    }

    /// The metric that has a role, whether it is stored or not.
    pub fn metric(&self, role: Role) -> Option<Quantity> {
        self.model.metrics(&self.parameters).into_iter().find(|each| each.has_role(role))
    }

    pub fn parameter(&self, role: Role) -> Option<&Parameter> {
        self.model.parameters().iter().map(Arc::as_ref).find(|each| each.role == Some(role))
    }

    /// Whether these runs must be followed through time for their series or summaries.
    pub fn follows_variables(&self, batch: &Batch) -> bool {
        let of_variable =
            |summary: &Summary| matches!(summary.source, SummarySource::Statistic(..));
        (batch.with_series && !self.series.is_empty()) || self.summaries.iter().any(of_variable)
    }

    pub fn has_totals(&self) -> bool {
        let is_total = |summary: &Summary| {
            matches!(summary.source, SummarySource::Statistic(Statistic::Total, _))
        };
        self.summaries.iter().any(is_total)
    }

    /// The column of each summary that is a metric, with that one of `all`.
    pub fn wanted_metrics<M: Copy>(&self, all: impl Iterator<Item = M>) -> Vec<(usize, M)> {
        let all: Vec<M> = all.collect();
        let wanted = |(column, summary): (usize, &Summary)| match summary.source {
            SummarySource::Metric(index) => Some((column, all[index])),
            SummarySource::Statistic(..) => None,
        };
        self.summaries.iter().enumerate().filter_map(wanted).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Solver {
    pub method: Method,
    pub rtol: f64,
    pub atol: f64,
    /// Steps per run, after which its status is `step_limit`.
    pub max_steps: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Rosenbrock,
    Dopri5,
    /// The same explicit method in lanes.
    RungeKutta,
}

impl Default for Solver {
    fn default() -> Self {
        Self { method: Method::Rosenbrock, rtol: 1e-6, atol: 1e-9, max_steps: 10_000_000 }
    }
}
