//! What all the runs of a sweep share.

use super::{Batch, Model, OutputTimes, Parameters, Source, Summary};

#[derive(Clone)]
pub struct Setup {
    pub model: &'static dyn Model,
    pub parameters: Parameters,
    pub times: OutputTimes,
    pub solver: Solver,
    /// The variables to store, as indices into `Model::variables`.
    pub series: Vec<usize>,
    pub summaries: Vec<Summary>,
}

impl Setup {
    /// Whether these runs must be followed through time for their series or summaries.
    pub(super) fn follows_variables(&self, batch: &Batch) -> bool {
        let of_variable = |summary: &Summary| matches!(summary.source, Source::Statistic(..));
        (batch.with_series && !self.series.is_empty()) || self.summaries.iter().any(of_variable)
    }

    /// The column of each summary that is a metric, with that one of `all`.
    pub(super) fn wanted_metrics<M: Copy>(&self, all: impl Iterator<Item = M>) -> Vec<(usize, M)> {
        let all: Vec<M> = all.collect();
        let wanted = |(column, summary): (usize, &Summary)| match summary.source {
            Source::Metric(index) => Some((column, all[index])),
            Source::Statistic(..) => None,
        };
        self.summaries.iter().enumerate().filter_map(wanted).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Solver {
    pub method: Method,
    pub rtol: f64,
    pub atol: f64,
    /// Steps a run, after which its status is `step_limit`.
    pub max_steps: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Rosenbrock,
    Dopri5,
}

impl Default for Solver {
    fn default() -> Self {
        Self { method: Method::Rosenbrock, rtol: 1e-6, atol: 1e-9, max_steps: 10_000_000 }
    }
}
