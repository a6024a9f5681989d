//! The design: a function from `run_id` to the swept values and the noise key.
//!
//! No list of runs is ever built. Shards, resuming and replay follow from that.

mod distribution;
mod fill;
mod normal;
mod sampling;
pub mod spacefilling;
mod values;

use std::ops::Range;

pub use distribution::Distribution;
pub use sampling::{Factor, SampleMethod, Sampling};
pub use values::Values;

#[derive(Debug, Clone)]
pub struct Design {
    /// What is swept, in the order of `Batch::swept`: first across cells, then across samples.
    pub columns: Vec<SweptColumn>,
    /// The grid's keys, then the zip, then the table. The first varies slowest.
    pub axes: Vec<Axis>,
    pub sampling: Option<Sampling>,
    replicates: u64,
    pub noise: Noise,
}

/// One slot of the parameter row that differs between runs, and one column of `runs`.
#[derive(Debug, Clone)]
pub struct SweptColumn {
    /// As stored: `mortality_2`.
    pub name: String,
    /// For an axis.
    pub label: String,
    pub description: String,
    pub column_type: ColumnType,
    /// Whether the values are spread evenly, or nearly, on a log scale. They are then all positive.
    pub log_scale: bool,
    pub slot: usize,
    pub origin: Origin,
}

/// What the `f64` that holds a swept value stands for.
#[derive(Debug, Clone, PartialEq)]
pub enum ColumnType {
    /// A value that is not finite (`shape: fit`) is stored as null.
    Number,
    /// 0 or 1.
    Flag,
    /// The index of a choice's name, or of a schedule's YAML text.
    Text(Vec<String>),
}

#[derive(Debug, Clone)]
pub enum Origin {
    /// A value for each position on `Design::axes[axis]`.
    Cells { axis: usize, values: Values },
    /// Drawn, by a factor of `Design::sampling`.
    Samples(Distribution),
}

/// One dimension of the cells.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    /// The grid's key, named as a column would be, or `zip` or `table`.
    pub name: String,
    pub len: u64,
    /// The columns that move along it: several for a vector, a zip or a table.
    pub columns: Range<usize>,
}

/// What a run's noise follows from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Noise {
    pub seed: u64,
    /// Whether a replicate meets the same noise in every cell and sample.
    pub common: bool,
    /// Whose noise the first run takes. It is other than zero in a replay.
    pub stream: Position,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Position {
    pub cell: u64,
    pub sample: u64,
    pub replicate: u64,
}

impl Design {
    /// With no columns yet. The caller has checked that the number of runs is within the limit.
    pub fn new(axes: Vec<Axis>, sampling: Option<Sampling>, replicates: u64, noise: Noise) -> Self {
        Self { columns: vec![], axes, sampling, replicates, noise }
    }

    pub fn cells(&self) -> u64 {
        self.axes.iter().map(|axis| axis.len).product()
    }

    /// In each cell. For `saltelli` and `morris` this is more than `sample.size`.
    pub fn samples(&self) -> u64 {
        self.sampling.as_ref().map_or(1, Sampling::samples)
    }

    pub fn replicates(&self) -> u64 {
        self.replicates
    }

    pub fn runs_per_cell(&self) -> u64 {
        self.samples() * self.replicates
    }

    pub fn runs(&self) -> u64 {
        self.cells() * self.runs_per_cell()
    }

    pub fn runs_of(&self, cell: u64) -> Range<u64> {
        cell * self.runs_per_cell()..(cell + 1) * self.runs_per_cell()
    }

    pub fn locate(&self, run_id: u64) -> Position {
        let (point, samples) = (run_id / self.replicates, self.samples());
        Position {
            cell: point / samples,
            sample: point % samples,
            replicate: run_id % self.replicates,
        }
    }

    /// The cells between one position on an axis and the next.
    pub fn stride(&self, axis: usize) -> u64 {
        self.axes[axis + 1..].iter().map(|axis| axis.len).product()
    }

    /// Where a cell lies on an axis.
    pub fn index_on(&self, axis: usize, cell: u64) -> u64 {
        cell / self.stride(axis) % self.axes[axis].len
    }

    /// The columns that are swept across cells. They come first in `columns`.
    pub fn cell_columns(&self) -> &[SweptColumn] {
        &self.columns[..self.axes.last().map_or(0, |axis| axis.columns.end)]
    }

    /// A value for each of `cell_columns`.
    pub fn cell_values(&self, cell: u64) -> Vec<f64> {
        let value = |column: &SweptColumn| match &column.origin {
            Origin::Cells { axis, values } => Some(values.at(self.index_on(*axis, cell))),
            Origin::Samples(_) => None,
        };
        self.columns.iter().map_while(value).collect()
    }

    /// The index in `columns` of a stored name.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }
}

impl SweptColumn {
    pub fn is_across_cells(&self) -> bool {
        matches!(self.origin, Origin::Cells { .. })
    }
}
