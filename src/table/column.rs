//! One column's cells, read as text, numbers or whole numbers.

use std::{borrow::Cow, fmt::Display};

use super::{Cell, Table, names, numbers, quoted};
use crate::{Error, Result};

/// How R, Python, Excel, SQL, SAS and people write that there is no value.
const MISSING: [&str; 12] =
    ["na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", ".", "..", "-", "–", "—"];

impl Cell {
    pub fn from_text(text: &str) -> Self {
        match text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}') {
            "" => Self::Empty,
            text => Self::Text(text.into()),
        }
    }

    /// NaN is a missing value.
    pub fn from_number(value: f64) -> Self {
        if value.is_nan() { Self::Empty } else { Self::Number(value) }
    }

    pub(super) fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Number(value) => value.to_string().into(),
            Self::Text(text) => (**text).into(),
        }
    }

    pub(super) fn is_missing(&self) -> bool {
        match self {
            Self::Empty => true,
            Self::Number(_) => false,
            Self::Text(text) => MISSING.iter().any(|word| text.eq_ignore_ascii_case(word)),
        }
    }

    pub(super) fn is_numeric(&self) -> bool {
        match self {
            Self::Empty => false,
            Self::Number(_) => true,
            Self::Text(text) => numbers::spell(text).is_some(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Column<'a> {
    table: &'a Table,
    index: usize,
}

impl<'a> Column<'a> {
    pub(super) fn new(table: &'a Table, index: usize) -> Self {
        Self { table, index }
    }

    /// As the file spells it.
    pub fn name(self) -> &'a str {
        &self.table.names[self.index]
    }

    /// Whether this column goes by `name`, as [`Table::find`] would have it.
    pub fn is_named(self, name: &str) -> bool {
        !names::matches(&self.table.names[self.index..=self.index], name).is_empty()
    }

    fn cell(self, row: usize) -> &'a Cell {
        &self.table.rows[row].cells[self.index]
    }

    /// The cell as it is written, trimmed. Here `NA` is text like any other.
    pub fn text(self, row: usize) -> Cow<'a, str> {
        self.cell(row).text()
    }

    pub fn is_missing(self, row: usize) -> bool {
        self.cell(row).is_missing()
    }

    /// A finite number, or `None` for a missing value.
    pub fn number(self, row: usize) -> Result<Option<f64>> {
        let value = match self.cell(row) {
            Cell::Number(value) if value.is_finite() => Ok(*value),
            Cell::Number(_) => Err("is not a finite number".to_owned()),
            cell if cell.is_missing() => return Ok(None),
            cell => self.table.marks.value(self.index, &cell.text()),
        };
        value.map(Some).map_err(|problem| self.objection(row, problem))
    }

    /// Like [`Column::number`], for an amount that cannot be negative.
    pub fn amount(self, row: usize) -> Result<Option<f64>> {
        match self.number(row)? {
            Some(value) if value < 0.0 => {
                Err(self.objection(row, "is negative; if it stands for a missing value, write NA"))
            }
            value => Ok(value),
        }
    }

    /// A year or an age.
    pub fn whole_number(self, row: usize) -> Result<Option<i64>> {
        match self.number(row)? {
            Some(value) if value.fract() != 0.0 => {
                Err(self.objection(row, "is not a whole number"))
            }
            Some(value) if value.abs() > 1e15 => Err(self.objection(row, "is too large")),
            value => Ok(value.map(|value| value as i64)),
        }
    }

    /// Bad input, in one cell of this column.
    pub fn error(self, row: usize, problem: impl Display) -> Error {
        let (number, name) = (self.table.row_number(row), quoted(self.name()));
        self.table.error(format!("row {number}, column {name}: {problem}"))
    }

    fn objection(self, row: usize, predicate: impl Display) -> Error {
        self.error(row, format!("{} {predicate}", quoted(&self.text(row))))
    }
}
