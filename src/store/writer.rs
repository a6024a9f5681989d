//! Gathers one worker's consecutive runs into row groups and parts.

use super::{
    Destination, SeriesRuns, Table, columns,
    draft::{ClosedFile, PartDraft, unwritable},
    encode::{ChunkValues, FileWriter, PartFormat, Pattern},
    expected_bytes,
    part::PartSummary,
};
use crate::{Result, model::Status, scenario::Scenario};

/// The most values that one worker, and all workers together, hold for their next row groups.
const GROUP_VALUES: u64 = 1 << 19;
const ALL_GROUP_VALUES: u64 = 1 << 22;
/// The most column chunks whose metadata all workers together hold for their footers.
const ALL_COLUMN_CHUNKS: usize = 50_000;

/// What the workers of one process share.
pub struct WritePlan<'a> {
    destination: &'a Destination,
    runs: PartFormat,
    series: PartFormat,
    group_values: u64,
    part_bytes: u64,
    part_chunks: usize,
}

impl<'a> WritePlan<'a> {
    pub fn new(destination: &'a Destination, workers: usize) -> Result<Self> {
        let scenario = &destination.scenario;
        let yaml = scenario.resolved_yaml();
        let format = |table| {
            let format = PartFormat::new(columns(scenario, table), &yaml);
            format.map_err(|cause| unwritable(destination, table, cause))
        };
        Ok(Self {
            destination,
            runs: format(Table::Runs)?,
            series: format(Table::Series)?,
            group_values: GROUP_VALUES.min(ALL_GROUP_VALUES / workers as u64),
            // Small parts reach the disk while the next is computed; huge sweeps need fewer files.
            part_bytes: (expected_bytes(scenario) / 200).clamp(24 << 20, 512 << 20),
            part_chunks: ALL_COLUMN_CHUNKS / workers,
        })
    }

    /// The most rows that one batch can add without writing any of them.
    pub fn batch_rows(&self, table: Table) -> u64 {
        let format = if table == Table::Runs { &self.runs } else { &self.series };
        (self.group_values / format.fields.len().max(1) as u64).max(64)
    }
}

/// Rows that wait to become a row group, and the file that they go to.
struct PendingRows<'a> {
    table: Table,
    format: &'a PartFormat,
    /// For the series, only the variables: the run and the time follow from `next_row`.
    columns: Vec<Vec<f64>>,
    /// The first of these rows, as a series run and a row of that run.
    next_row: (u64, u64),
    draft: Option<PartDraft<'a>>,
}

impl<'a> PendingRows<'a> {
    fn new(table: Table, format: &'a PartFormat) -> Self {
        let listed = format.fields.len().saturating_sub(if table == Table::Series { 2 } else { 0 });
        Self { table, format, columns: vec![vec![]; listed], next_row: (0, 0), draft: None }
    }

    fn rows(&self) -> u64 {
        self.columns.first().map_or(0, Vec::len) as u64
    }

    fn flush(&mut self, destination: &'a Destination) -> Result<()> {
        if self.rows() > 0 {
            let known = (self.table == Table::Series)
                .then(|| self.take_run_and_time(&destination.scenario));
            let draft = match &mut self.draft {
                Some(draft) => draft,
                none => none.insert(PartDraft::start(destination, self.table, self.format)?),
            };
            let listed = self.columns.iter().map(|column| ChunkValues::Listed(column));
            draft.write(&Vec::from_iter(
                known.iter().flatten().map(ChunkValues::Pattern).chain(listed),
            ))?;
            self.columns.iter_mut().for_each(Vec::clear);
        }
        Ok(())
    }

    /// The first two columns of the series. It moves `next_row` past them.
    fn take_run_and_time(&mut self, scenario: &Scenario) -> [Pattern; 2] {
        let (setup, series_runs) = (&scenario.setup, SeriesRuns::of(scenario));
        let ((run, skipped), rows, stored) = (self.next_row, self.rows(), setup.stored_times());
        self.next_row = (run + (skipped + rows) / stored, (skipped + rows) % stored);
        let runs = run..run + (skipped + rows).div_ceil(stored);
        let ids = runs.map(|run| series_runs.nth(run) as f64).collect();
        let time = |row| setup.times.calendar_at(setup.first_stored + row);
        let times = (skipped..stored).chain(0..skipped).take(rows as usize).map(time).collect();
        let rows = rows as usize;
        [
            Pattern { entries: ids, repeats: stored, skipped, rows },
            Pattern { entries: times, repeats: 1, skipped: 0, rows },
        ]
    }
}

pub struct PartWriter<'a> {
    plan: &'a WritePlan<'a>,
    runs: PendingRows<'a>,
    series: PendingRows<'a>,
    /// Covers only the finished runs.
    summary: PartSummary,
    /// Rows of series since the last finished run.
    unfinished_rows: u64,
}

impl<'a> PartWriter<'a> {
    pub fn new(plan: &'a WritePlan<'a>) -> Self {
        Self {
            plan,
            runs: PendingRows::new(Table::Runs, &plan.runs),
            series: PendingRows::new(Table::Series, &plan.series),
            summary: PartSummary::new(&plan.destination.sweep, 0),
            unfinished_rows: 0,
        }
    }

    /// The next run that the open part can take.
    pub fn next_run(&self) -> Option<u64> {
        (self.summary.runs > 0).then(|| self.summary.range().end)
    }

    /// Starts a part. The last one must have been closed.
    pub fn start_at(&mut self, run: u64) {
        self.summary = PartSummary::new(&self.plan.destination.sweep, run);
        self.series.next_row = (SeriesRuns::of(&self.plan.destination.scenario).before(run), 0);
    }

    /// Takes the next rows of series. A call of `add_runs` for the same runs must follow.
    pub fn add_series(&mut self, variables: &[&[f64]]) -> Result<()> {
        let (mut taken, rows) = (0, variables[0].len());
        while taken < rows {
            // Only a batch of very long runs gets this far: see `WritePlan::batch_rows`.
            let most = self.plan.batch_rows(Table::Series) * 3 / 2;
            if self.series.rows() >= most {
                self.flush(Table::Series)?;
            }
            let count = ((rows - taken) as u64).min(most - self.series.rows());
            let piece = taken..taken + count as usize;
            for (column, values) in self.series.columns.iter_mut().zip(variables) {
                column.extend_from_slice(&values[piece.clone()]);
            }
            taken = piece.end;
            self.unfinished_rows += count;
        }
        Ok(())
    }

    /// Finishes the next runs, given every column of `runs`.
    pub fn add_runs(&mut self, columns: &[&[f64]], statuses: &[Status]) -> Result<()> {
        let scenario = &self.plan.destination.scenario;
        let first = self.summary.range().end;
        self.summary.record(statuses);
        let with_series = SeriesRuns::of(scenario).within(&(first..self.summary.range().end));
        let rows = std::mem::take(&mut self.unfinished_rows);
        assert_eq!(
            rows,
            with_series * scenario.setup.stored_times(),
            "a model gives every row once"
        );
        for (pending, column) in self.runs.columns.iter_mut().zip(columns) {
            pending.extend_from_slice(column);
        }
        for (table, rows) in [(Table::Runs, self.runs.rows()), (Table::Series, self.series.rows())]
        {
            if rows >= self.plan.batch_rows(table) / 2 {
                self.flush(table)?;
            }
        }
        Ok(())
    }

    /// Forgets the series of the unfinished runs. If some are in the file, the part is lost.
    pub fn take_back(&mut self) {
        match self.series.rows().checked_sub(std::mem::take(&mut self.unfinished_rows)) {
            Some(kept) => self.series.columns.iter_mut().for_each(|c| c.truncate(kept as usize)),
            None => *self = Self::new(self.plan),
        }
    }

    /// After a failed write the file cannot be trusted, so its whole part is discarded.
    fn flush(&mut self, table: Table) -> Result<()> {
        let pending = if table == Table::Runs { &mut self.runs } else { &mut self.series };
        pending.flush(self.plan.destination).inspect_err(|_| *self = Self::new(self.plan))
    }

    pub fn is_full(&self) -> bool {
        let drafts = self.runs.draft.iter().chain(&self.series.draft);
        let files = drafts.map(|draft| &draft.writer);
        files.clone().map(FileWriter::bytes).sum::<u64>() >= self.plan.part_bytes
            || files.map(FileWriter::column_chunks).sum::<usize>() >= self.plan.part_chunks
    }

    /// Ends the open part, if there is one.
    pub fn close(&mut self) -> Result<Option<ClosedPart>> {
        self.flush(Table::Series)?;
        self.flush(Table::Runs)?;
        let drafts = [self.series.draft.take(), self.runs.draft.take()];
        let summary = self.summary.clone();
        self.start_at(summary.range().end);
        let files = drafts.into_iter().flatten().map(|draft| draft.close(&summary));
        let files: Vec<_> = files.collect::<Result<_>>()?;
        Ok((!files.is_empty()).then_some(ClosedPart(files)))
    }
}

/// The `series` file is published first, so that a `runs` file never exists without it.
pub struct ClosedPart(Vec<ClosedFile>);

impl ClosedPart {
    /// Waits for the disk.
    pub fn publish(self) -> Result<()> {
        self.0.iter().try_for_each(ClosedFile::sync)?;
        self.0.into_iter().try_for_each(ClosedFile::publish)
    }
}
