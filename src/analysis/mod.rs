//! Tables computed from stored tables, cell by cell.
//!
//! No result depends on the number of threads, or on how the runs were split into parts.

mod cell;
mod concealment;
mod overview;
mod projection;
mod quantiles;
mod refit;
mod risk;
mod rows;
mod sensitivity;
mod statistics;
mod tabulate;
mod wording;

use crate::{
    Result,
    scenario::analyses::Analysis,
    store::{Folder, Frame},
};

/// What an analysis found, short enough for a terminal.
#[derive(Debug, Clone)]
pub struct Finding {
    /// The analysis, or `overview`, which has no file.
    pub name: &'static str,
    pub headline: String,
    pub table: Frame,
    /// To go under the table: what it leaves out, and the runs used and dropped.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// Writes `analysis/NAME.parquet` for each analysis of a complete sweep. If the scenario asks for
/// none, the one finding is an overview of its summaries.
pub fn run(folder: &Folder) -> Result<Vec<Finding>> {
    let analyses = &folder.scenario().analyses;
    if analyses.is_empty() {
        return Ok(overview::run(folder)?.into_iter().collect());
    }
    let run_one = |analysis: &Analysis| match analysis {
        Analysis::Projection => projection::run(folder),
        Analysis::Concealment => concealment::run(folder),
        Analysis::Sensitivity { outputs } => sensitivity::run(folder, outputs),
        Analysis::Quantiles { variables, levels } => quantiles::run(folder, variables, levels),
        Analysis::Risk { variable, limit } => risk::run(folder, variable, *limit),
        Analysis::Refit { curve } => refit::run(folder, *curve),
    };
    analyses.iter().map(run_one).collect()
}
