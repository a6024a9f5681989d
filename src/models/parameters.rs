//! A run's parameters as one flat row of numbers, which lanes load without any look-up.

use std::ops::Range;

use super::{Kind, Parameter, Schedule, schedule::Piece};

/// In the slots of a parameter that was left out and has no default value.
pub const UNSET: f64 = f64::NAN;
/// In the slot of a `Kind::NumberOr` parameter that was given as its word.
pub const KEYWORD: f64 = f64::INFINITY;

/// The stages or ages that every vector of a scenario covers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shape {
    /// The number of the first element: 0, or the first age of an age table.
    pub first: usize,
    pub len: usize,
}

/// Where each parameter lies in a row.
#[derive(Debug, Clone)]
pub struct Layout {
    pub shape: Shape,
    parameters: &'static [Parameter],
    starts: Vec<usize>,
}

impl Layout {
    pub fn new(parameters: &'static [Parameter], shape: Shape) -> Self {
        let mut starts = vec![0];
        for (index, parameter) in parameters.iter().enumerate() {
            let width = match parameter.kind {
                Kind::Vector | Kind::AdultVector => shape.len,
                Kind::YearPair => 2,
                Kind::AgeTable | Kind::YearTable => 0,
                _ => 1,
            };
            starts.push(starts[index] + width);
        }
        Self { shape, parameters, starts }
    }

    /// The length of a row.
    pub fn width(&self) -> usize {
        self.starts[self.parameters.len()]
    }

    /// The slots of a parameter that the model declares.
    pub fn slots(&self, name: &str) -> Range<usize> {
        self.find(name).unwrap_or_else(|| panic!("the model declares no `{name}`"))
    }

    fn find(&self, name: &str) -> Option<Range<usize>> {
        let index = self.parameters.iter().position(|parameter| parameter.name == name)?;
        Some(self.starts[index]..self.starts[index + 1])
    }

    /// The first slot of a parameter that the model declares.
    pub fn slot(&self, name: &str) -> usize {
        self.slots(name).start
    }

    /// The parameter that a slot belongs to, and the slot's offset within it.
    pub fn owner(&self, slot: usize) -> (&'static Parameter, usize) {
        let index = self.starts.partition_point(|&start| start <= slot) - 1;
        (&self.parameters[index], slot - self.starts[index])
    }
}

/// The parameters of all the runs of a sweep, apart from the swept values themselves.
#[derive(Debug, Clone)]
pub struct Parameters {
    pub layout: Layout,
    /// A whole row. What it holds in the swept slots is never used.
    pub fixed: Vec<f64>,
    /// The slots that `Batch::swept` fills, in its order.
    pub swept: Vec<usize>,
    pub schedules: Vec<Schedule>,
    pub years: Option<YearTable>,
}

impl Parameters {
    pub fn is_swept(&self, name: &str) -> bool {
        self.varies_or(name, |_| false)
    }

    /// Whether a parameter that may be unset has a value.
    pub fn is_set(&self, name: &str) -> bool {
        self.varies_or(name, |value| !value.is_nan())
    }

    pub fn may_be_nonzero(&self, name: &str) -> bool {
        self.varies_or(name, |value| value.abs() > 0.0)
    }

    /// Whether a schedule is anything but constant 1.
    pub fn is_scheduled(&self, name: &str) -> bool {
        let has_effect = |schedule: &Schedule| schedule.points.iter().any(|point| point.1 != 1.0);
        self.varies_or(name, |value| self.schedule(value).is_some_and(has_effect))
    }

    /// False for a parameter that the model does not declare.
    fn varies_or(&self, name: &str, holds: impl Fn(f64) -> bool) -> bool {
        let mut slots = self.layout.find(name).unwrap_or_default();
        slots.any(|slot| self.swept.contains(&slot) || holds(self.fixed[slot]))
    }

    /// From `time` on, the piece of the schedule that a slot holding `value` refers to.
    #[inline(always)]
    pub(super) fn piece(&self, value: f64, time: f64) -> Piece {
        self.schedule(value).map_or(Piece::ONE, |schedule| schedule.piece(time))
    }

    /// The schedule that a slot holding `value` refers to.
    pub fn schedule(&self, value: f64) -> Option<&Schedule> {
        (!value.is_nan()).then(|| &self.schedules[value as usize])
    }
}

/// A stock's history, in rising order of year. A missing value is NaN.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct YearTable {
    pub year: Vec<i64>,
    pub effort: Vec<f64>,
    pub landings: Vec<f64>,
    pub ssb: Vec<f64>,
    pub recruits: Vec<f64>,
}
