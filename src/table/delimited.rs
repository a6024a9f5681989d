//! Splits text into cells, trying each separator that people use.
//!
//! The csv crate cannot split on runs of spaces, does not say which cells were quoted, and lets a
//! quote that is never closed swallow the rest of the file.

use super::{Cell, MAX_COLUMNS, Row, Table, check_size, decode, header, list_rows, rows};

/// In order of preference. A space stands for any run of spaces and tabs.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];

pub(super) fn read(bytes: &[u8], expected: &[&str]) -> Result<Table, String> {
    let decoded = decode(bytes)?;
    let text = decoded.text.as_str();
    let openings = SEPARATORS.into_iter().rev().filter_map(|separator| {
        let opening: Vec<Row> =
            Splitter::new(text, separator).take(header::ROWS_SEARCHED).collect();
        header::find(&opening, expected).map(|(index, score)| (separator, index, score))
    });
    let (separator, index, _) =
        openings.max_by_key(|&(_, _, score)| score).ok_or("the file is empty")?;

    let mut splitter = Splitter::new(text, separator);
    let (mut all, mut cells) = (Vec::new(), 0);
    for row in &mut splitter {
        cells += row.cells.len();
        check_size(all.len(), row.cells.len(), cells)?;
        all.push(row);
    }
    let mut notes = Vec::from_iter(decoded.note);
    if !splitter.continued.is_empty() {
        let lines = list_rows(&splitter.continued);
        notes.push(format!("read {lines} as part of a value in quotes that starts further up"));
    }
    Ok(rows::assemble(all, index, Some(separator), notes))
}

struct Splitter<'a> {
    rest: &'a str,
    separator: char,
    line: usize,
    /// Lines that began within quotes.
    continued: Vec<usize>,
}

impl<'a> Splitter<'a> {
    fn new(text: &'a str, separator: char) -> Self {
        Self { rest: text, separator, line: 0, continued: Vec::new() }
    }

    fn ends_cell(&self, letter: char) -> bool {
        letter == self.separator || letter == '\n' || (self.separator == ' ' && letter == '\t')
    }

    fn unpadded(&self, text: &'a str) -> &'a str {
        text.trim_start_matches(|letter| {
            letter == ' ' || (letter == '\t' && self.separator != '\t')
        })
    }

    /// Takes a cell in quotes. A quote that does not close at a cell's end is an ordinary letter.
    fn quoted_cell(&mut self) -> Option<Cell> {
        let inside = self.rest.strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let after = &inside[end + 1..];
        let after = if self.separator == ' ' { after } else { self.unpadded(after) };
        if after.starts_with(|letter| !self.ends_cell(letter)) {
            return None;
        }
        for _ in inside[..end].matches('\n') {
            self.line += 1;
            self.continued.push(self.line);
        }
        self.rest = after;
        Some(Cell::from_text(&inside[..end].replace("\"\"", "\"")))
    }

    fn bare_cell(&mut self) -> Cell {
        let end = self.rest.find(|letter| self.ends_cell(letter)).unwrap_or(self.rest.len());
        let (cell, rest) = self.rest.split_at(end);
        self.rest = rest;
        Cell::from_text(cell)
    }
}

impl Iterator for Splitter<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        if self.rest.is_empty() {
            return None;
        }
        self.line += 1;
        let mut row = Row::new(self.line, Vec::new());
        while row.cells.len() <= MAX_COLUMNS {
            self.rest = self.unpadded(self.rest);
            let at_end = self.rest.is_empty() || self.rest.starts_with('\n');
            if !(at_end && self.separator == ' ') {
                let quoted = self.quoted_cell();
                row.starts_quoted |= quoted.is_some() && row.cells.is_empty();
                row.cells.push(quoted.unwrap_or_else(|| self.bare_cell()));
            }
            let mut letters = self.rest.chars();
            let ending = letters.next();
            self.rest = letters.as_str();
            if matches!(ending, None | Some('\n')) {
                break;
            }
        }
        Some(row)
    }
}
