//! A small table held in memory, for analyses and fits.

use crate::words;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Frame {
    /// All of one length.
    pub columns: Vec<Column>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    pub name: String,
    pub description: String,
    pub values: Values,
}

/// The values of one column.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// NaN stands for null.
    Numbers(Vec<f64>),
    /// Ids and counts.
    Integers(Vec<Option<i64>>),
    /// True or false.
    Flags(Vec<Option<bool>>),
    /// Choices and `status`.
    Texts(Vec<Option<String>>),
}

impl Frame {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with(mut self, column: Column) -> Self {
        self.push(column);
        self
    }

    pub fn push(&mut self, column: Column) {
        let fits = self.columns.is_empty() || column.values.len() == self.rows();
        assert!(fits, "`{}` differs in length from the other columns", column.name);
        self.columns.push(column);
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// A column of numbers, integers or flags, with NaN for null.
    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        let values = &self.column(name)?.values;
        let is_text = matches!(values, Values::Texts(_));
        (!is_text).then(|| (0..values.len()).map(|row| values.number(row)).collect())
    }

    pub fn texts(&self, name: &str) -> Option<&[Option<String>]> {
        match &self.column(name)?.values {
            Values::Texts(texts) => Some(texts),
            _ => None,
        }
    }

    /// Those of the named columns that exist, in the order given.
    pub fn select(&self, names: &[&str]) -> Self {
        Self { columns: names.iter().filter_map(|name| self.column(name)).cloned().collect() }
    }

    /// The given rows, in the order given.
    pub fn take(&self, rows: &[usize]) -> Self {
        let take = |column: &Column| {
            Column::new(&column.name, &column.description, column.values.take(rows))
        };
        Self { columns: self.columns.iter().map(take).collect() }
    }

    /// Adds the rows of a frame with the same columns. A frame without columns takes any.
    pub fn append(&mut self, other: Self) {
        if self.columns.is_empty() {
            *self = other;
            return;
        }
        assert_eq!(self.columns.len(), other.columns.len(), "the frames differ in their columns");
        for (column, more) in self.columns.iter_mut().zip(other.columns) {
            match (&mut column.values, more.values) {
                (Values::Numbers(values), Values::Numbers(more)) => values.extend(more),
                (Values::Integers(values), Values::Integers(more)) => values.extend(more),
                (Values::Flags(values), Values::Flags(more)) => values.extend(more),
                (Values::Texts(values), Values::Texts(more)) => values.extend(more),
                _ => panic!("the frames differ in the type of `{}`", column.name),
            }
        }
    }
}

impl Column {
    pub fn new(name: impl Into<String>, description: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), description: description.into(), values }
    }

    /// Whatever is not finite is stored as null.
    pub fn numbers(
        name: impl Into<String>,
        description: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        Self::new(name, description, Values::Numbers(values.into_iter().collect()))
    }

    pub fn integers(
        name: impl Into<String>,
        description: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Option<i64>>>,
    ) -> Self {
        Self::new(name, description, Values::Integers(values.into_iter().map(Into::into).collect()))
    }

    pub fn flags(
        name: impl Into<String>,
        description: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Option<bool>>>,
    ) -> Self {
        Self::new(name, description, Values::Flags(values.into_iter().map(Into::into).collect()))
    }

    pub fn texts(
        name: impl Into<String>,
        description: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Option<String>>>,
    ) -> Self {
        Self::new(name, description, Values::Texts(values.into_iter().map(Into::into).collect()))
    }
}

impl Values {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Integers(values) => values.len(),
            Self::Flags(values) => values.len(),
            Self::Texts(values) => values.len(),
        }
    }

    /// NaN for null and for text.
    pub(crate) fn number(&self, row: usize) -> f64 {
        match self {
            Self::Numbers(values) => values[row],
            Self::Integers(values) => values[row].map_or(f64::NAN, |value| value as f64),
            Self::Flags(values) => values[row].map_or(f64::NAN, f64::from),
            Self::Texts(_) => f64::NAN,
        }
    }

    /// The value as a person would read it, with numbers to four figures. `None` for null.
    pub(crate) fn display(&self, row: usize) -> Option<String> {
        match self {
            Self::Numbers(values) => values[row].is_finite().then(|| four_figures(values[row])),
            Self::Integers(values) => values[row].map(|value| value.to_string()),
            Self::Flags(values) => values[row].map(|value| value.to_string()),
            Self::Texts(values) => values[row].clone(),
        }
    }

    pub(crate) fn take(&self, rows: &[usize]) -> Self {
        fn pick<T: Clone>(values: &[T], rows: &[usize]) -> Vec<T> {
            rows.iter().map(|&row| values[row].clone()).collect()
        }
        match self {
            Self::Numbers(values) => Self::Numbers(pick(values, rows)),
            Self::Integers(values) => Self::Integers(pick(values, rows)),
            Self::Flags(values) => Self::Flags(pick(values, rows)),
            Self::Texts(values) => Self::Texts(pick(values, rows)),
        }
    }
}

fn four_figures(value: f64) -> String {
    match words::round(value, 4).abs() {
        1e3..1e9 => format!("{value:.0}"),
        _ => words::digits(value, 4),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_shown_to_four_figures() {
        let shown = [0.30000000000000004, -0.0, 12.3456, 999.96, 123456.7, 1.23456e-7, 2e12];
        let expected = ["0.3", "0", "12.35", "1000", "123457", "1.235e-7", "2e12"];
        assert_eq!(shown.map(four_figures), expected);
    }
}
