//! What decides whether a compiled program can be used again.

use crate::model::{Method, Quantity, Role, Schedule, Setup, SummarySource};

/// All of a `Setup` that a program depends on.
#[derive(PartialEq)]
pub struct Recipe {
    /// The variables that anything asks for.
    pub variables: Vec<usize>,
    numbers: Vec<u64>,
    swept: Vec<usize>,
    schedules: Vec<Schedule>,
    method: Method,
    has_totals: bool,
}

impl Recipe {
    pub fn of(setup: &Setup, all: &[Quantity]) -> Self {
        let mut variables = setup.series.clone();
        for summary in &setup.summaries {
            match summary.source {
                SummarySource::Statistic(_, variable) => variables.push(variable),
                SummarySource::Metric(_) => variables.extend((0..all.len()).filter(|&each| {
                    all[each].has_role(Role::Spawners) || all[each].has_role(Role::Recruitment)
                })),
            }
        }
        variables.sort_unstable();
        variables.dedup();
        let (parameters, settings) = (&setup.parameters, [setup.times.start, setup.solver.atol]);
        Self {
            variables,
            numbers: parameters
                .fixed
                .iter()
                .chain(&settings)
                .map(|number| number.to_bits())
                .collect(),
            swept: parameters.swept.clone(),
            schedules: parameters.schedules.clone(),
            method: setup.solver.method,
            has_totals: setup.has_totals(),
        }
    }
}
