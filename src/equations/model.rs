//! A user's equations as a `Model`.

use std::sync::{Arc, Mutex, PoisonError};

use super::{
    declaration::{Context, Declared, declare},
    definition::{Checked, Definition, Mistake},
    language::typeset,
    run::{self, Program, Recipe, Source},
    unroll::Unrolled,
};
use crate::{
    model::{
        Batch, Declaration, Invalid, Job, Method, Model, OutputTimes, Parameters, Quantity, Role,
        Setup, Solver, Statistic, Status, Stopped, SummarySource, separation,
    },
    solve::measure,
};

/// With output times this close, their mean is near the average over a year with seasons.
const FINE_STEP: f64 = 0.01;

type Compiled = Result<Arc<Program>, Invalid>;

pub struct Equations {
    source: Source,
    declared: Declared,
    /// The latest sweep's program, which all its batches and threads share.
    compiled: Mutex<Option<(Recipe, Compiled)>>,
}

impl Equations {
    /// The model, and the warnings about it.
    pub fn new(definition: Definition, context: &Context) -> Checked<(Self, Vec<Mistake>)> {
        let mut model = Unrolled::new(&definition)?;
        let mut declared = declare(&definition, &model, context)?;
        let warnings = std::mem::take(&mut model.warnings);
        if has_separation(&declared) && model.scope.find("loop_years").is_none() {
            declared.declaration.parameters.push(Arc::new(separation::loop_years()));
        }
        let source = Source::new(model, definition);
        Ok((Self { source, declared, compiled: Mutex::default() }, warnings))
    }

    fn program(&self, setup: &Setup) -> Result<Arc<Program>, Invalid> {
        let recipe = Recipe::of(setup, &self.declared.variables);
        let mut compiled = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        match &*compiled {
            Some((known, program)) if *known == recipe => program.clone(),
            _ => {
                let program = Program::new(&self.source, setup, &recipe.variables).map(Arc::new);
                compiled.insert((recipe, program)).1.clone()
            }
        }
    }
}

fn check_row(program: &Program, setup: &Setup, row: &[f64]) -> Result<(), Invalid> {
    if let Some(years) = setup.parameter(Role::LoopYears) {
        let slot = setup.parameters.layout.slot(&years.name);
        separation::check([row[slot], row[slot + 1]], Some(setup.times.end))?;
    }
    program.check(row)
}

fn has_separation(declared: &Declared) -> bool {
    let has = |role| declared.variables.iter().any(|variable| variable.has_role(role));
    has(Role::Spawners) && has(Role::Recruitment)
}

impl Model for Equations {
    fn declaration(&self) -> &Declaration {
        &self.declared.declaration
    }

    fn variables(&self, _: &Parameters) -> Vec<Quantity> {
        self.declared.variables.clone()
    }

    fn default_series(&self, _: &Parameters) -> Vec<usize> {
        self.declared.default_series.clone()
    }

    fn metrics(&self, _: &Parameters) -> Vec<Quantity> {
        let mut metrics = if has_separation(&self.declared) {
            separation::metrics().to_vec()
        } else {
            Vec::new()
        };
        metrics.retain(|metric| {
            self.declared.declaration.parameters.iter().all(|it| it.name != metric.name)
        });
        metrics
    }

    fn simulate(&self, mut job: Job) -> Result<(), Stopped> {
        let setup = job.setup;
        let Ok(program) = self.program(setup) else {
            // Only the stiff solver's matrix can be too large, and `check` has said so.
            let solver = Solver { method: Method::RungeKutta, ..setup.solver };
            let Job { batch, results, host, .. } = job;
            return self.simulate(Job {
                setup: &Setup { solver, ..setup.clone() },
                batch,
                results,
                host,
            });
        };
        if program.has_swept_correlation() || setup.parameters.is_swept("loop_years") {
            let status = |row: &[f64]| {
                check_row(&program, setup, row).map_or(Status::InvalidParameters, |()| Status::Ok)
            };
            measure(&mut job, |row, _| status(row))?;
        }
        run::simulate(&program, job)
    }

    fn check(&self, setup: &Setup, row: &[f64]) -> Result<(), Invalid> {
        check_row(&*self.program(setup)?, setup, row)
    }

    fn warnings(&self, setup: &Setup, _: &[f64]) -> Vec<String> {
        let means = setup.summaries.iter().filter_map(|summary| match summary.source {
            SummarySource::Statistic(Statistic::Mean, variable) => Some(variable),
            _ => None,
        });
        let means: Vec<usize> = means.filter(|_| setup.times.step > FINE_STEP).collect();
        let warning = |variable: usize| {
            let name = &self.declared.variables[variable].name;
            format!(
                "`{name}` changes with the seasons, but `mean_{name}` looks only at the output times. \
                 It can be far from the average over time. Use `total_{name}` and divide by the \
                 number of years, or set `time.step` to {FINE_STEP}"
            )
        };
        Vec::from_iter(self.source.first_with_seasons(&means).map(warning))
    }

    fn is_noisy(&self, parameters: &Parameters) -> bool {
        !self.source.definition.noise.is_empty() && self.source.feels_noise(parameters)
    }

    fn default_solver(&self, times: &OutputTimes) -> Solver {
        let usual = Solver::default();
        // A switch on a state can chatter, and such a run should end within a second or so.
        let most =
            self.source.switch().map_or(u64::MAX, |_| ((1e3 * times.end) as u64).max(200_000));
        Solver { max_steps: usual.max_steps.min(most), ..usual }
    }

    fn has_explicit_method(&self) -> bool {
        true
    }

    fn explain(&self, setup: &Setup, run: &Batch, status: Status) -> Option<String> {
        run::explain(&self.source, setup, run, status)
    }

    fn mathml(&self) -> Option<String> {
        Some(typeset(&self.source.model.equations))
    }
}
