//! Simulates one batch of runs, and puts together the columns of `runs` for it.

use std::ops::Range;

use super::sinks::Sink;
use crate::{
    Error, Result,
    model::{Batch, Host, Results, Stopped},
    scenario::Scenario,
    store::{ID_COLUMNS, SeriesRuns},
};

pub enum BatchOutcome {
    /// With any `Results::warning`.
    Finished(Option<&'static str>),
    GivenUp,
}

pub struct Simulator<'a> {
    scenario: &'a Scenario,
    /// The values of the design's columns.
    swept: Vec<Vec<f64>>,
    batch: Batch,
    ids: [Vec<f64>; ID_COLUMNS],
}

impl<'a> Simulator<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, swept: Vec::new(), batch: Batch::default(), ids: Default::default() }
    }

    pub fn simulate(
        &mut self,
        runs: Range<u64>,
        sink: &mut impl Sink,
        give_up: &dyn Fn() -> bool,
    ) -> Result<BatchOutcome> {
        sink.begin(runs.start)?;
        self.scenario.design.fill(runs.clone(), &mut self.swept, &mut self.batch);
        let mut host = SinkHost { sink, give_up, error: None };
        let Ok(results) = self.results(&runs, &mut host) else {
            let error = host.error.take();
            sink.take_back();
            return error.map_or(Ok(BatchOutcome::GivenUp), Err);
        };
        self.fill_ids(runs);
        let status: Vec<f64> =
            results.status.iter().map(|&status| f64::from(status as u8)).collect();
        let swept = self.scenario.stored_columns().map(|(index, _)| &self.swept[index]);
        let columns = self.ids.iter().chain(swept).chain([&status]);
        let columns: Vec<&[f64]> = columns.chain(&results.summaries).map(Vec::as_slice).collect();
        sink.finish(&columns, &results.status)?;
        Ok(BatchOutcome::Finished(results.warning))
    }

    fn results(&mut self, runs: &Range<u64>, host: &mut dyn Host) -> Result<Results, Stopped> {
        let (setup, series_runs) = (&self.scenario.setup, SeriesRuns::of(self.scenario));
        let (batch, with_series) = (&mut self.batch, series_runs.within(runs) as usize);
        if with_series == 0 || with_series == batch.len() {
            batch.with_series = with_series > 0;
            return setup.simulate(batch, host);
        }
        // One batch with series and one without. Splitting at each cell would leave lanes idle.
        let mut all = Results::new(batch.len(), setup.summaries.len());
        for with_series in [true, false] {
            let belongs = |&at: &usize| series_runs.contains(runs.start + at as u64) == with_series;
            let members: Vec<usize> = (0..batch.len()).filter(belongs).collect();
            let swept = batch.swept.iter().map(|column| gather(column, &members)).collect();
            let noise_keys = gather(&batch.noise_keys, &members);
            let some = setup.simulate(&Batch { swept, noise_keys, with_series, ..*batch }, host)?;
            all.warning = all.warning.or(some.warning);
            scatter(&some.status, &members, &mut all.status);
            for (column, whole) in some.summaries.iter().zip(&mut all.summaries) {
                scatter(column, &members, whole);
            }
        }
        Ok(all)
    }

    /// Fills the id columns by counting, because a division per run would cost more than storing the run.
    fn fill_ids(&mut self, runs: Range<u64>) {
        let design = &self.scenario.design;
        let (samples, replicates) = (design.samples(), design.replicates());
        let mut at = design.locate(runs.start);
        self.ids.iter_mut().for_each(Vec::clear);
        for run in runs {
            for (column, id) in self.ids.iter_mut().zip([run, at.cell, at.sample, at.replicate]) {
                column.push(id as i64 as f64);
            }
            at.replicate += 1;
            if at.replicate == replicates {
                (at.replicate, at.sample) = (0, at.sample + 1);
                if at.sample == samples {
                    (at.sample, at.cell) = (0, at.cell + 1);
                }
            }
        }
    }
}

fn gather<T: Copy>(whole: &[T], members: &[usize]) -> Vec<T> {
    members.iter().map(|&at| whole[at]).collect()
}

fn scatter<T: Copy>(values: &[T], members: &[usize], whole: &mut [T]) {
    members.iter().zip(values).for_each(|(&at, &value)| whole[at] = value);
}

/// Passes a model's series to the sink, and keeps the sink's error if there is one.
struct SinkHost<'a, S> {
    sink: &'a mut S,
    give_up: &'a dyn Fn() -> bool,
    error: Option<Error>,
}

impl<S: Sink> SinkHost<'_, S> {
    fn continue_after(&mut self, result: Result<()>) -> Result<(), Stopped> {
        self.error = result.err();
        if self.error.is_some() || (self.give_up)() { Err(Stopped) } else { Ok(()) }
    }
}

impl<S: Sink> Host for SinkHost<'_, S> {
    fn series(&mut self, columns: &[&[f64]]) -> Result<(), Stopped> {
        let result = self.sink.series(columns);
        self.continue_after(result)
    }

    fn poll(&mut self) -> Result<(), Stopped> {
        self.continue_after(Ok(()))
    }
}
