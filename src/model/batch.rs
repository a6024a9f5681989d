//! What goes into a model for a batch of runs, and what comes out.

use super::Parameters;

/// A number of fish under this is zero. Subnormal numbers would slow every lane beside them.
pub const NEGLIGIBLE: f64 = 1e-120;
/// A stock above this has diverged.
pub const BOUNDLESS: f64 = 1e100;

/// Runs that are simulated together.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    /// A column for each slot of `Parameters::swept`, with one value per run.
    pub swept: Vec<Vec<f64>>,
    /// One key per run, from which its noise follows: see `numerics::random::key`.
    pub noise_keys: Vec<u64>,
    /// Whether other runs of the sweep have the same keys, so that their noise is worth keeping.
    pub shares_noise: bool,
    /// Whether these runs store `Setup::series`.
    pub with_series: bool,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.noise_keys.len()
    }

    /// Whether two runs have the same parameters, and so differ in their noise alone.
    #[inline]
    pub fn are_alike(&self, run: usize, other: usize) -> bool {
        self.swept.iter().all(|column| column[run].to_bits() == column[other].to_bits())
    }

    /// Turns a copy of `parameters.fixed` into the row of one run.
    #[inline]
    pub fn fill_row(&self, parameters: &Parameters, run: usize, row: &mut [f64]) {
        for (&slot, column) in parameters.swept.iter().zip(&self.swept) {
            row[slot] = column[run];
        }
    }
}

/// The caller's side of a simulation.
pub trait Host {
    /// Takes the next rows of the batch's series: a column for each of `Setup::series`, NaN for null.
    ///
    /// Rows come in order of run and then of time, every output time of every run. A long run comes
    /// in several pieces.
    fn series(&mut self, columns: &[&[f64]]) -> Result<(), Stopped>;

    /// Called every few milliseconds of work, so that even one long run can be stopped.
    fn poll(&mut self) -> Result<(), Stopped>;
}

/// A host that keeps the series in memory.
#[cfg(test)]
#[derive(Default)]
pub struct Kept(pub Vec<Vec<f64>>);

#[cfg(test)]
impl Host for Kept {
    fn series(&mut self, columns: &[&[f64]]) -> Result<(), Stopped> {
        self.0.resize(columns.len(), Vec::new());
        self.0.iter_mut().zip(columns).for_each(|(kept, column)| kept.extend_from_slice(column));
        Ok(())
    }

    fn poll(&mut self) -> Result<(), Stopped> {
        Ok(())
    }
}

/// The host has asked the work to stop, and keeps the reason itself.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stopped;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Ok,
    InvalidParameters,
    Diverged,
    StepLimit,
    StepTooSmall,
    TooStiff,
}

impl Status {
    pub const ALL: [Self; 6] = [
        Self::Ok,
        Self::InvalidParameters,
        Self::Diverged,
        Self::StepLimit,
        Self::StepTooSmall,
        Self::TooStiff,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::InvalidParameters => "invalid_parameters",
            Self::Diverged => "diverged",
            Self::StepLimit => "step_limit",
            Self::StepTooSmall => "step_too_small",
            Self::TooStiff => "too_stiff",
        }
    }

    /// What happened, and what the user can do.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Ok => "the run finished",
            Self::InvalidParameters => {
                "a value was out of range, or the values do not go together; bound the draws with \
                 `min` and `max`, or `replay` the run to see which"
            }
            Self::Diverged => "the stock grew without bound; give it some density dependence",
            Self::StepLimit => {
                "the solver ran out of steps; raise `solver.max_steps` or `solver.rtol`"
            }
            Self::StepTooSmall => {
                "the solver found no step that met its tolerances; raise `solver.rtol` or `solver.atol`"
            }
            Self::TooStiff => {
                "the equations are too stiff for `dopri5`, as they are when ε is small; use `method: rosenbrock`"
            }
        }
    }
}

#[derive(Debug, Clone)]
pub struct Results {
    pub status: Vec<Status>,
    /// A column for each of `Setup::summaries`, NaN for null.
    pub summaries: Vec<Vec<f64>>,
    /// Something that happened in a run, and makes its numbers doubtful.
    pub warning: Option<&'static str>,
}

impl Results {
    pub fn new(runs: usize, summaries: usize) -> Self {
        let summaries = vec![vec![f64::NAN; runs]; summaries];
        Self { status: vec![Status::Ok; runs], summaries, warning: None }
    }

    /// Nulls every summary of a failed run, and any that overflowed.
    pub fn blank_failures(&mut self) {
        for column in &mut self.summaries {
            for (value, &status) in column.iter_mut().zip(&self.status) {
                let exists = status == Status::Ok && value.is_finite();
                *value = if exists { *value } else { f64::NAN };
            }
        }
    }
}
