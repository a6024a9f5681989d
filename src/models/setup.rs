//! What all the runs of a sweep share.

use super::{Model, OutputTimes, Parameters, Summary};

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
