//! Whole models, from their YAML to their numbers.

mod amounts;
mod behaviour;
mod mistakes;
mod properties;

use crate::{
    model::{Batch, Host, Status, Stopped},
    scenario::Scenario,
};

struct Outcome {
    scenario: Scenario,
    status: Vec<Status>,
    summaries: Vec<Vec<f64>>,
    series: Vec<Vec<f64>>,
}

impl Host for Vec<Vec<f64>> {
    fn series(&mut self, columns: &[&[f64]]) -> Result<(), Stopped> {
        self.resize(columns.len(), Vec::new());
        self.iter_mut().zip(columns).for_each(|(all, more)| all.extend(*more));
        Ok(())
    }

    fn poll(&mut self) -> Result<(), Stopped> {
        Ok(())
    }
}

fn load(yaml: &str) -> crate::Result<Scenario> {
    Scenario::from_text(yaml, "test.yaml", "".as_ref(), &[])
}

/// A scenario whose model has these keys and equations. `;` parts the lines of `model` and `rest`.
fn scenario(model: &str, equations: &str, rest: &str) -> String {
    let indented = |lines: &str, by: &str| {
        lines.lines().map(|line| format!("{by}{}\n", line.trim())).collect::<String>()
    };
    let [model, rest] = [model, rest].map(|keys| keys.replace("; ", "\n"));
    format!(
        "model:\n{}  equations: |\n{}{}",
        indented(&model, "  "),
        indented(equations, "    "),
        indented(&rest, "")
    )
}

fn run(model: &str, equations: &str, rest: &str) -> Outcome {
    let scenario =
        load(&scenario(model, equations, rest)).unwrap_or_else(|error| panic!("{error}"));
    let (mut batch, mut series) = (Batch::default(), Vec::new());
    scenario.design.fill(0..scenario.design.runs(), &mut Vec::new(), &mut batch);
    batch.with_series = true;
    let results = scenario.setup.simulate(&batch, &mut series).unwrap();
    Outcome { scenario, status: results.status, summaries: results.summaries, series }
}

impl Outcome {
    /// A summary for each run, or a variable for each run and time.
    fn get(&self, name: &str) -> &[f64] {
        let setup = &self.scenario.setup;
        if let Some(column) = setup.summaries.iter().position(|each| each.quantity.name == name) {
            return &self.summaries[column];
        }
        let variables = setup.model.variables(&setup.parameters);
        &self.series[setup.series.iter().position(|&each| variables[each].name == name).unwrap()]
    }

    #[track_caller]
    fn assert_near(&self, name: &str, expected: &[f64], tolerance: f64) {
        let found = self.get(name);
        let is_near = |(found, expected): (&f64, &f64)| {
            (found - expected).abs() <= tolerance * (expected.abs() + 1e-3)
        };
        assert!(
            found.len() == expected.len() && found.iter().zip(expected).all(is_near),
            "`{name}` is {found:?}, and not {expected:?}; {:?}",
            self.status
        );
    }

    fn explanation(&self) -> String {
        self.scenario.explain_failure(0, self.status[0]).unwrap_or_default()
    }
}
