//! The values of a range of runs. This is on the hot path, so it works on one column at a time.

use std::ops::Range;

use super::{
    column::{ColumnKind, Operand, Origin},
    structure::Design,
    values::fill_cycle,
};
use crate::model::{Batch, Parameters};

impl Design {
    /// Replaces `columns` with the values of [`Design::columns`] in these runs, and `batch` with what
    /// the model is given for them. Both keep their memory.
    pub fn fill(&self, runs: Range<u64>, columns: &mut Vec<Vec<f64>>, batch: &mut Batch) {
        let count = (runs.end - runs.start) as usize;
        self.fill_columns(runs.clone(), columns);
        batch.swept.resize_with(self.inputs.len(), Vec::new);
        for (input, out) in self.inputs.iter().zip(&mut batch.swept) {
            out.clear();
            match input.value {
                Operand::Column(column) => out.extend_from_slice(&columns[column]),
                Operand::Fixed(value) => out.resize(count, value),
            }
            match input.multiplier {
                Operand::Column(column) => {
                    out.iter_mut().zip(&columns[column]).for_each(|(value, by)| *value *= by);
                }
                Operand::Fixed(1.0) => {}
                Operand::Fixed(by) => out.iter_mut().for_each(|value| *value *= by),
            }
            if input.offset != 0.0 {
                out.iter_mut().for_each(|value| *value -= input.offset);
            }
        }
        batch.shares_noise = self.noise.same_in_cells() && self.cells() > 1
            || self.noise.same_in_samples() && self.samples() > 1;
        batch.noise_keys.resize(count, 0);
        let first = self.locate(runs.start);
        self.noise.fill_keys(first, self.samples(), self.replicates(), &mut batch.noise_keys);
    }

    /// The whole parameter row that the model is given for one run.
    pub fn row(&self, parameters: &Parameters, run_id: u64) -> Vec<f64> {
        let (mut batch, mut row) = (Batch::default(), parameters.fixed.clone());
        self.fill(run_id..run_id + 1, &mut Vec::new(), &mut batch);
        batch.fill_row(parameters, 0, &mut row);
        row
    }

    /// The value of each of [`Design::columns`] in one run.
    pub fn values(&self, run_id: u64) -> Vec<f64> {
        let mut columns = Vec::new();
        self.fill_columns(run_id..run_id + 1, &mut columns);
        columns.concat()
    }

    /// The value of one of [`Design::columns`] in one run.
    pub fn value(&self, column: usize, run_id: u64) -> f64 {
        self.values(run_id)[column]
    }

    fn fill_columns(&self, runs: Range<u64>, columns: &mut Vec<Vec<f64>>) {
        columns.resize_with(self.columns.len(), Vec::new);
        for (column, out) in self.columns.iter().zip(columns.iter_mut()) {
            out.resize((runs.end - runs.start) as usize, 0.0);
            if let Origin::Cells { axis, values } = &column.origin {
                let repeats = self.stride(*axis) * self.runs_per_cell();
                fill_cycle(out, runs.start, repeats, self.axes[*axis].len, |at| values.at(at));
            }
        }
        let Some(sampling) = &self.sampling else { return };
        if let Some(table) = &sampling.table {
            for (values, out) in table.columns.iter().zip(&mut columns[table.first_column..]) {
                fill_cycle(out, runs.start, self.replicates(), sampling.size, |at| values.at(at));
            }
        }
        for (index, factor) in sampling.drawn_factors().iter().enumerate() {
            for at in factor.columns.clone() {
                let (earlier, later) = columns.split_at_mut(at);
                let (column, out) = (&self.columns[at], &mut later[0]);
                if column.kind == ColumnKind::Repeated {
                    out.copy_from_slice(&earlier[factor.columns.start]);
                } else if let Origin::Samples(distribution) = &column.origin {
                    sampling.fill_probabilities(index, runs.start, self.replicates(), out);
                    distribution.to_quantiles(out);
                }
            }
        }
    }
}
