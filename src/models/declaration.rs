//! What a model says of itself. Validation, the schema, metadata and labels all come from here.

use std::fmt;

use super::KEYWORD;
use crate::numerics::sorted;

#[derive(Debug)]
pub struct Parameter {
    pub name: &'static str,
    /// For an axis.
    pub label: &'static str,
    pub description: &'static str,
    pub kind: Kind,
    /// Of the number, of each element of a vector, or of each value of a schedule.
    pub bounds: Bounds,
    pub default: Fallback,
}

/// The form of a parameter's value, and how it is held in a row of slots.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Number,
    Integer,
    /// Held as 0 or 1.
    Flag,
    /// Held as the index of the name.
    Choice(&'static [&'static str]),
    /// A number, or this word, which is held as [`KEYWORD`].
    NumberOr(&'static str),
    /// A slot for each stage or age.
    Vector,
    /// Like `Vector`, but the model does not use element 0, so a list must have 0 there.
    AdultVector,
    /// Two slots: a first year and a later one.
    YearPair,
    /// Held as an index into `Parameters::schedules`.
    Schedule,
    /// A file with a column `age` and any vector parameters. It has no slot.
    AgeTable,
    /// A file that fills `Parameters::years`. It has no slot.
    YearTable,
}

/// What a parameter is when the scenario leaves it out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fallback {
    /// A number as it is held. For a vector it stands for every element.
    Number(f64),
    /// Fits only vectors of its own length.
    Vector(&'static [f64]),
    /// Element 0, and every later one.
    FirstThen(f64, f64),
    /// 0, or 1 when the named parameter is given.
    OneWith(&'static str),
    /// Held as `UNSET`. The text says what the model does then.
    Unset(&'static str),
    Required,
}

/// The finite numbers that a parameter may take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
    pub excludes_low: bool,
}

impl Bounds {
    pub const ANY: Self = Self::between(f64::MIN, f64::MAX);
    pub const NON_NEGATIVE: Self = Self::between(0.0, f64::MAX);
    pub const POSITIVE: Self = Self { excludes_low: true, ..Self::NON_NEGATIVE };
    pub const SHARE: Self = Self::between(0.0, 1.0);

    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, high, excludes_low: false }
    }

    pub fn contains(self, value: f64) -> bool {
        value >= self.low && value <= self.high && !(self.excludes_low && value == self.low)
    }
}

/// Completes "must be …".
impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.low == f64::MIN, self.high == f64::MAX, self.excludes_low) {
            (true, true, _) => write!(f, "any finite number"),
            (true, false, _) => write!(f, "at most {}", self.high),
            (false, true, true) => write!(f, "above {}", self.low),
            (false, true, false) => write!(f, "at least {}", self.low),
            (false, false, true) => write!(f, "above {} and at most {}", self.low, self.high),
            (false, false, false) => write!(f, "from {} to {}", self.low, self.high),
        }
    }
}

impl Parameter {
    pub const fn new(name: &'static str, label: &'static str, description: &'static str) -> Self {
        let (kind, bounds, default) = (Kind::Number, Bounds::NON_NEGATIVE, Fallback::Required);
        Self { name, label, description, kind, bounds, default }
    }

    pub const fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub const fn bounds(self, bounds: Bounds) -> Self {
        Self { bounds, ..self }
    }

    pub const fn or(self, default: Fallback) -> Self {
        Self { default, ..self }
    }

    /// Whether a slot of this parameter may hold `value`.
    pub fn accepts(&self, value: f64) -> bool {
        match self.kind {
            Kind::Flag | Kind::Choice(_) | Kind::Schedule => true,
            Kind::NumberOr(_) if value == KEYWORD => true,
            Kind::Integer | Kind::YearPair => self.bounds.contains(value) && value.fract() == 0.0,
            _ => self.bounds.contains(value),
        }
    }
}

/// A column of results.
#[derive(Debug, Clone, PartialEq)]
pub struct Quantity {
    pub name: String,
    /// For an axis.
    pub label: String,
    pub description: String,
    pub value_type: ValueType,
    /// The schedules that it takes as constant 1.
    pub ignores: &'static [&'static str],
}

/// What the `f64` that holds a result stands for. NaN is always null.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ValueType {
    Number,
    Integer,
    /// 0 or 1.
    Flag,
    /// The index of a name.
    Category(&'static [&'static str]),
}

impl Quantity {
    pub fn new(
        name: impl Into<String>,
        label: impl Into<String>,
        description: impl Into<String>,
    ) -> Self {
        let (name, label, description) = (name.into(), label.into(), description.into());
        Self { name, label, description, value_type: ValueType::Number, ignores: &[] }
    }

    pub fn of_type(self, value_type: ValueType) -> Self {
        Self { value_type, ..self }
    }

    pub fn ignoring(self, ignores: &'static [&'static str]) -> Self {
        Self { ignores, ..self }
    }

    /// For a metric of the stock under constant conditions.
    pub fn steady(self) -> Self {
        self.ignoring(&["effort_profile", "season"])
    }

    /// Of values in rising order: the median of numbers, the share of flags that are true, or the
    /// commonest name.
    pub fn typical(&self, values: &[f64]) -> f64 {
        match self.value_type {
            ValueType::Number | ValueType::Integer => sorted::quantile(values, 0.5),
            ValueType::Flag => values.iter().sum::<f64>() / values.len() as f64,
            ValueType::Category(_) => sorted::commonest(values),
        }
    }

    /// The metric `eq_<name>` of a variable.
    pub fn at_equilibrium(&self) -> Self {
        Self::new(
            format!("eq_{}", self.name),
            format!("{} at equilibrium", self.label),
            format!("{}, at the equilibrium under constant effort", self.description),
        )
        .steady()
    }
}

/// Why some values do not go together.
#[derive(Debug, Clone, PartialEq)]
pub struct Objection {
    /// The parameter to point at.
    pub parameter: &'static str,
    pub problem: String,
    pub cure: String,
}

impl Objection {
    pub fn new(
        parameter: &'static str,
        problem: impl Into<String>,
        cure: impl Into<String>,
    ) -> Self {
        Self { parameter, problem: problem.into(), cure: cure.into() }
    }
}
