//! The library's public face: run a scenario into a folder, or a table of parameters in memory.

pub mod binding;
mod conclude;
mod evaluate;
mod options;
mod run;
pub(crate) mod slurm;

use std::path::{Path, PathBuf};

pub(crate) use conclude::{Conclusion, failure_warning, report};
pub use evaluate::Evaluation;
pub(crate) use options::check_instruction_set;
pub use options::{Event, Options, Shard};
pub use run::Outcome;

use crate::{Result, scenario::Scenario};

/// A scenario that has been checked and is ready to run.
#[derive(Clone)]
pub struct Sweep {
    pub(crate) scenario: Scenario,
}

impl Sweep {
    /// Reads a scenario file. Each override is `KEY=VALUE`, as for `--set`.
    pub fn from_path(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        Ok(Self { scenario: Scenario::load(path.as_ref(), overrides)? })
    }

    /// Reads a scenario from YAML or JSON, whose data files are found from `folder`.
    pub fn from_text(text: &str, folder: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        Ok(Self { scenario: Scenario::from_text(text, "scenario", folder.as_ref(), overrides)? })
    }

    /// The number of runs.
    pub fn runs(&self) -> u64 {
        self.scenario.design.runs()
    }

    /// Computes the runs that the output folder lacks, then the analyses, figures and report.
    ///
    /// `listen` is called on this thread. Runs that fail are counted in the outcome; it is an error
    /// only if all of them do.
    pub fn run(&self, options: &Options, mut listen: impl FnMut(Event)) -> Result<Outcome> {
        let (outcome, conclusion) = self.run_and_conclude(options, &mut listen)?;
        conclusion.trouble.map_or(Ok(outcome), Err)
    }

    pub(crate) fn folder(&self, output: Option<&Path>) -> PathBuf {
        output.map_or_else(|| Path::new("output").join(self.scenario.folder_name()), Path::to_owned)
    }
}
