//! Numbers as they are written in different countries.
//!
//! Most spellings can mean one thing only. `1,234` and `1.234` take their meaning from the rest of
//! their column, or else of their table.

use super::{Cell, Row, names::half_width};

/// What one cell's text can mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Certain {
        value: f64,
        decimal_mark: Option<char>,
        grouped: bool,
    },
    /// Three digits follow the only `mark`.
    Doubtful {
        mark: char,
        fraction: f64,
        thousands: f64,
    },
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

pub(super) fn spell(text: &str) -> Option<Spelling> {
    // Nearly every number is written as Rust would write it.
    let decimals = text.split_once('.').map(|(_, decimals)| decimals.len());
    if let Some(value) =
        text.parse().ok().filter(|value: &f64| value.is_finite() && decimals != Some(3))
    {
        return Some(Spelling::Certain {
            value,
            decimal_mark: decimals.map(|_| '.'),
            grouped: false,
        });
    }
    if !text.contains(|letter: char| half_width(letter).is_ascii_digit()) {
        return None;
    }
    let plain = |letter| match half_width(letter) {
        '−' | '–' => '-',
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => ' ',
        letter => letter,
    };
    let text: String = text.chars().map(plain).collect();
    let grouped = |mark| text.contains([other(mark), ' ']);
    let certain = |value, decimal_mark, grouped| Spelling::Certain { value, decimal_mark, grouped };
    Some(match (value_with(&text, '.'), value_with(&text, ',')) {
        (None, None) => return None,
        (Some(value), None) => certain(value, Some('.'), grouped('.')),
        (None, Some(value)) => certain(value, Some(','), grouped(',')),
        (Some(point), Some(comma)) if point == comma => certain(point, None, text.contains(' ')),
        (Some(fraction), Some(thousands)) if text.contains('.') => {
            Spelling::Doubtful { mark: '.', fraction, thousands }
        }
        (Some(thousands), Some(fraction)) => Spelling::Doubtful { mark: ',', fraction, thousands },
    })
}

/// The value if `mark` is the decimal mark, and the other mark or a space may part the thousands.
fn value_with(text: &str, mark: char) -> Option<f64> {
    let (whole, rest) = text.split_at(text.find([mark, 'e', 'E']).unwrap_or(text.len()));
    if rest.contains(other(mark)) {
        return None;
    }
    let parting = if whole.contains(' ') { ' ' } else { other(mark) };
    if let Some((first, later)) = whole.trim_start_matches(['-', '+']).split_once(parting) {
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let in_threes = later.split(parting).all(|group| group.len() == 3);
        let mixed = parting == ' ' && whole.contains(other(mark));
        if !leads || !in_threes || mixed || rest.contains(['e', 'E']) {
            return None;
        }
    }
    let digits = whole.replace(parting, "") + &rest.replace(mark, ".");
    digits.parse().ok().filter(|value: &f64| value.is_finite())
}

/// What the cells of a column, or of a table, show of how they write numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Evidence {
    point: bool,
    comma: bool,
    /// As in `1,234.5`.
    grouped: bool,
    /// As in `1234`.
    ungrouped_thousands: bool,
    /// As in `987`.
    whole_hundreds: bool,
}

impl Evidence {
    fn decimal_mark(self) -> Option<char> {
        (self.point != self.comma).then_some(if self.point { '.' } else { ',' })
    }
}

/// How each column of a table writes its numbers.
#[derive(Debug, Clone, Default)]
pub(super) struct Marks {
    columns: Vec<Evidence>,
    table: Evidence,
    separator: Option<char>,
}

impl Marks {
    pub fn survey(rows: &[Row], width: usize, separator: Option<char>) -> Self {
        let mut columns = vec![Evidence::default(); width];
        for (cell, seen) in rows.iter().flat_map(|row| row.cells.iter().zip(0..width)) {
            if let Cell::Text(text) = cell
                && let Some(Spelling::Certain { value, decimal_mark, grouped }) = spell(text)
            {
                let seen = &mut columns[seen];
                seen.point |= decimal_mark == Some('.');
                seen.comma |= decimal_mark == Some(',');
                seen.grouped |= grouped && decimal_mark.is_some();
                seen.ungrouped_thousands |= !grouped && value.abs() >= 1000.0;
                seen.whole_hundreds |= (100.0..1000.0).contains(&value.abs());
            }
        }
        let point = columns.iter().any(|column| column.point);
        let comma = columns.iter().any(|column| column.comma);
        Self { columns, table: Evidence { point, comma, ..Evidence::default() }, separator }
    }

    /// The number that `text` stands for in a column. The error completes a sentence about `text`.
    pub fn value(&self, column: usize, text: &str) -> Result<f64, String> {
        let seen = self.columns[column];
        match spell(text) {
            None => Err("is not a number; write digits alone, or NA if it is missing".to_owned()),
            Some(Spelling::Certain { decimal_mark: Some(','), .. }) if seen.point => {
                Err("has a decimal comma, but others in its column have a decimal point; use one \
                     of the two"
                    .to_owned())
            }
            Some(Spelling::Certain { value, .. }) => Ok(value),
            Some(Spelling::Doubtful { mark, fraction, thousands }) => {
                match self.parts_thousands(column, mark) {
                    Some(parts) => Ok(if parts { thousands } else { fraction }),
                    None => Err(format!(
                        "is ambiguous: is it {thousands}, with a thousands separator, or the \
                         decimal {fraction}? Save the numbers without thousands separators, or \
                         give this one a fourth decimal"
                    )),
                }
            }
        }
    }

    /// Whether `mark` parts thousands in a column, if that can be told.
    pub fn parts_thousands(&self, column: usize, mark: char) -> Option<bool> {
        let seen = self.columns[column];
        match (seen.decimal_mark(), self.table.decimal_mark()) {
            (Some(decimal), _) if decimal == mark => Some(false),
            // One `1,830` among `0.836` and `3.71` is as likely a slip of the finger.
            (Some(_), _) => seen.grouped.then_some(true),
            (None, _) if seen.point => None,
            (None, Some(decimal)) if decimal == mark => Some(false),
            (None, Some(_)) => (!seen.ungrouped_thousands).then_some(true),
            (None, None) => {
                // Only a file split by commas is sure to come from a country of decimal points.
                let is_doubtful = match self.separator {
                    Some(';') => true,
                    Some(',') => false,
                    _ => seen.whole_hundreds && !seen.ungrouped_thousands,
                };
                (mark == '.' && !is_doubtful).then_some(false)
            }
        }
    }
}
