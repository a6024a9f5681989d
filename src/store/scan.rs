//! Streams chosen columns of a range of runs, as plain numbers.

use std::{collections::HashMap, fs::File, ops::Range, path::Path};

use arrow_array::{
    Array,
    cast::AsArray,
    types::{Float64Type, Int64Type},
};
use arrow_schema::DataType;
use parquet::{
    arrow::{
        ProjectionMask,
        arrow_reader::{
            ArrowReaderOptions, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder,
        },
    },
    errors::ParquetError,
};

use super::{Field, Folder, SeriesRuns, Storage, Table};
use crate::{Error, Result};

/// The most values in one block.
const BLOCK_VALUES: usize = 1 << 17;

/// Consecutive rows, in order of run and then of time. A run may go on in the next block.
pub struct RowBlock<'a> {
    pub run_id: &'a [u64],
    /// In the order asked for. Null is NaN, and text is the index of its name: `status` 0 is `ok`.
    pub columns: &'a [&'a [f64]],
}

impl Folder {
    /// Hands `visit` the stored rows of these runs. Any number of threads may scan at once.
    pub fn scan(
        &self,
        table: Table,
        runs: Range<u64>,
        names: &[impl AsRef<str>],
        visit: impl FnMut(&RowBlock) -> Result<()>,
    ) -> Result<()> {
        self.scan_blocks(table, runs, names, true, visit)
    }

    /// Without `with_ids`, each block's `run_id` is empty.
    fn scan_blocks(
        &self,
        table: Table,
        runs: Range<u64>,
        names: &[impl AsRef<str>],
        with_ids: bool,
        mut visit: impl FnMut(&RowBlock) -> Result<()>,
    ) -> Result<()> {
        let fields = self.columns(table);
        let mut indices: Vec<usize> =
            names.iter().map(|name| self.index_of(table, name.as_ref())).collect::<Result<_>>()?;
        let mut decoders: Vec<_> = indices.iter().map(|&at| Decoder::new(&fields[at])).collect();
        indices.extend(with_ids.then_some(0));
        let (mut run_id, parts) = (vec![], &self.inventory.parts);
        let first = parts.partition_point(|part| part.summary.range().end <= runs.start);
        for part in parts[first..].iter().take_while(|part| part.summary.first_run < runs.end) {
            let held = part.summary.range();
            let row = |run: u64| self.rows_before(table, run) - self.rows_before(table, held.start);
            let rows = row(runs.start.max(held.start))..row(runs.end.min(held.end));
            let Some(file) = part.file(table).filter(|_| !rows.is_empty()) else { continue };
            let path = self.path().join(file);
            let unreadable = |cause: ParquetError| Error::file("read", &path, cause);
            for batch in open(&path, rows, &indices).map_err(unreadable)? {
                self.poll()?;
                let batch = batch.map_err(|cause| unreadable(cause.into()))?;
                if with_ids {
                    let ids = batch.column(0).as_primitive_opt::<Int64Type>();
                    let ids = ids.ok_or_else(|| unreadable(mismatch("run_id")))?.values();
                    run_id.clear();
                    run_id.extend(ids.iter().map(|&id| id as u64));
                }
                let columns = decoders.iter_mut().map(|decoder| {
                    let name = &decoder.field.name;
                    let array = batch.column_by_name(name);
                    array.and_then(|array| decoder.decode(array)).ok_or_else(|| mismatch(name))
                });
                let columns: Vec<_> = columns.collect::<Result<_, _>>().map_err(unreadable)?;
                visit(&RowBlock { run_id: &run_id, columns: &columns })?;
            }
        }
        Ok(())
    }

    /// Whole columns, for a range that is known to be small.
    pub fn read(
        &self,
        table: Table,
        runs: Range<u64>,
        names: &[impl AsRef<str>],
    ) -> Result<Vec<Vec<f64>>> {
        let rows = self.rows_before(table, runs.end) - self.rows_before(table, runs.start);
        let mut columns = Vec::from_iter(names.iter().map(|_| Vec::with_capacity(rows as usize)));
        self.scan_blocks(table, runs, names, names.is_empty(), |block| {
            for (column, values) in columns.iter_mut().zip(block.columns) {
                column.extend_from_slice(values);
            }
            Ok(())
        })?;
        Ok(columns)
    }

    fn index_of(&self, table: Table, name: &str) -> Result<usize> {
        self.columns(table).iter().position(|field| field.name == name).ok_or_else(|| {
            let (table, folder) = (table.name(), self.path().display());
            Error::Input(format!("`{name}` is not stored in the {table} of {folder}"))
        })
    }

    fn rows_before(&self, table: Table, run: u64) -> u64 {
        let scenario = self.scenario();
        match table {
            Table::Runs => run,
            Table::Series => SeriesRuns::of(scenario).before(run) * scenario.setup.stored_times(),
        }
    }
}

/// Reads some rows of some columns, touching only the row groups that hold them.
fn open(
    path: &Path,
    rows: Range<u64>,
    columns: &[usize],
) -> Result<ParquetRecordBatchReader, ParquetError> {
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let builder =
        ParquetRecordBatchReaderBuilder::try_new_with_options(File::open(path)?, options)?;
    let (mut groups, mut skipped, mut start) = (vec![], 0, 0);
    for (index, group) in builder.metadata().row_groups().iter().enumerate() {
        let end = start + group.num_rows() as u64;
        if end <= rows.start {
            skipped = end;
        } else if start < rows.end {
            groups.push(index);
        }
        start = end;
    }
    let schema = builder.parquet_schema();
    if start < rows.end || columns.iter().any(|&column| column >= schema.num_columns()) {
        return Err(ParquetError::General("it lacks rows or columns of its scenario".into()));
    }
    let projection = ProjectionMask::leaves(schema, columns.iter().copied());
    builder
        .with_projection(projection)
        .with_row_groups(groups)
        .with_offset((rows.start - skipped) as usize)
        .with_limit((rows.end - rows.start) as usize)
        .with_batch_size((BLOCK_VALUES / columns.len()).clamp(256, 16_384))
        .build()
}

fn mismatch(column: &str) -> ParquetError {
    ParquetError::General(format!("its column `{column}` is not what its scenario says"))
}

struct Decoder<'a> {
    field: &'a Field,
    index_of_name: HashMap<&'a str, f64>,
    buffer: Vec<f64>,
}

impl<'a> Decoder<'a> {
    fn new(field: &'a Field) -> Self {
        let names = if let Storage::Text(names) = &field.storage { &names[..] } else { &[] };
        let indexed = names.iter().enumerate().map(|(index, name)| (&**name, index as f64));
        Self { field, index_of_name: indexed.rev().collect(), buffer: vec![] }
    }

    fn decode<'b>(&'b mut self, array: &'b dyn Array) -> Option<&'b [f64]> {
        let buffer = &mut self.buffer;
        buffer.clear();
        match array.data_type() {
            DataType::Float64 => {
                let numbers = array.as_primitive::<Float64Type>();
                if numbers.null_count() == 0 {
                    return Some(numbers.values());
                }
                buffer.extend(numbers.iter().map(|number| number.unwrap_or(f64::NAN)));
            }
            DataType::Int64 => {
                let integers = array.as_primitive::<Int64Type>().iter();
                buffer.extend(integers.map(|integer| integer.map_or(f64::NAN, |n| n as f64)));
            }
            DataType::Boolean => {
                buffer
                    .extend(array.as_boolean().iter().map(|flag| flag.map_or(f64::NAN, f64::from)));
            }
            DataType::Utf8 => {
                let mut last = (None, f64::NAN);
                for text in array.as_string::<i32>() {
                    if text != last.0 {
                        let index =
                            text.map_or(Some(&f64::NAN), |text| self.index_of_name.get(text));
                        last = (text, *index?);
                    }
                    buffer.push(last.1);
                }
            }
            _ => return None,
        }
        Some(buffer)
    }
}
