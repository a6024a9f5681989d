//! One run for each row of a table, with no files.

use std::{path::PathBuf, sync::Mutex};

use super::options::{Event, check_instruction_set, thread_count};
use crate::{
    Result, Stop, Values,
    design::{ColumnKind, Origin},
    engine::{self, ToMemory, Update},
    scenario::{Input, Scenario},
    store::{self, ID_COLUMNS, Table},
};

/// No more than one thread is started for this many rows.
const ROWS_PER_THREAD: u64 = 16;

/// Simulates a table of parameters in memory, for an optimiser or a sensitivity library to drive.
///
/// The numbers are those of a scenario whose `table` has these rows.
///
/// ```
/// use fishsweep::{Evaluation, Input, Values};
///
/// let mut evaluation = Evaluation::new("maury", ["final_ssb"]);
/// evaluation.settings = "time: {end: 50}".into();
/// let columns = evaluation.run(vec![("effort".into(), Input::Numbers(vec![0.0, 20.0]))])?;
///
/// let (name, Values::Numbers(ssb)) = &columns[1] else { panic!() };
/// assert_eq!(name, "final_ssb");
/// assert!(ssb[1] < ssb[0]);
/// # Ok::<(), fishsweep::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Evaluation {
    /// The name of a built-in model.
    ///
    /// It may also be the path of a model's file, or empty if `settings` has a `model`.
    pub model: String,
    /// Named as in a scenario.
    pub summaries: Vec<String>,
    /// YAML or JSON with any of `seed`, `parameters`, `common_noise`, `time` and `solver`.
    pub settings: String,
    /// The folder that paths in `settings` are relative to. The default is the current folder.
    pub folder: PathBuf,
    /// The default is one for each core.
    pub threads: Option<usize>,
    /// Keep a clone of this to stop the work from another thread.
    pub stop: Stop,
}

impl Evaluation {
    /// Parameters that the table leaves out take the model's defaults.
    pub fn new(model: &str, summaries: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            model: model.to_owned(),
            summaries: summaries.into_iter().map(Into::into).collect(),
            settings: "{}".into(),
            folder: PathBuf::new(),
            threads: None,
            stop: Stop::default(),
        }
    }

    /// Takes a named column for each parameter. Returns `status`, the summaries, and then any labels:
    /// the columns of text that are not parameters, and one named `id`.
    pub fn run(&self, table: Vec<(String, Input)>) -> Result<Vec<(String, Values)>> {
        self.run_with_events(table, &mut |_| {})
    }

    pub(super) fn run_with_events(
        &self,
        table: Vec<(String, Input)>,
        listen: &mut dyn FnMut(Event),
    ) -> Result<Vec<(String, Values)>> {
        check_instruction_set()?;
        let Self { model, summaries, settings, folder, stop, .. } = self;
        let scenario = Scenario::from_columns(model, table, summaries, settings, folder)?;
        scenario.warnings.iter().for_each(|warning| listen(Event::Warning(warning)));
        let (rows, width) = (scenario.design.runs(), 1 + scenario.setup.summaries.len());
        let results = Mutex::new(vec![vec![f64::NAN; rows as usize]; width]);
        // Finding the number of cores takes longer than one run.
        let asked = self.threads.or((rows <= ROWS_PER_THREAD).then_some(1));
        match thread_count(asked)?.min(rows.div_ceil(ROWS_PER_THREAD) as usize) {
            ..=1 if rows <= ROWS_PER_THREAD => {
                engine::run_here(&scenario, 0..rows, stop, ToMemory(&results))?
                    .inspect(|warning| listen(Event::Warning(warning)));
            }
            threads => {
                // A pool of its own, because a global one would not survive Python's fork.
                let (pool, all) = (engine::thread_pool(threads)?, 0..rows);
                let pass_on = |update| match update {
                    Update::Finished(done) => listen(Event::Progress { done, total: rows }),
                    Update::Warning(warning) => listen(Event::Warning(warning)),
                };
                engine::run(&scenario, vec![all], &pool, stop, || ToMemory(&results), pass_on)?;
            }
        }
        let fields = store::columns(&scenario, Table::Runs);
        let results = results.into_inner().expect("no worker panics");
        let columns = fields[fields.len() - width..].iter().zip(results);
        let design = &scenario.design;
        let labels =
            design.columns.iter().zip(&fields[ID_COLUMNS..]).filter_map(|(column, field)| {
                match &column.origin {
                    Origin::Cells { values, .. } if column.kind == ColumnKind::Label => {
                        Some((field, values.iter().collect()))
                    }
                    _ => None,
                }
            });
        let columns = columns.chain(labels);
        Ok(columns.map(|(field, held)| (field.name.clone(), field.column(held).values)).collect())
    }
}
