//! Finds the header among titles, notes and data.

use std::collections::HashSet;

use super::{Cell, Row, names};

pub(super) const ROWS_SEARCHED: usize = 200;
const ROWS_COMPARED: usize = 20;

/// How much a row looks like the header. Earlier fields outweigh later ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub names_any: bool,
    /// Most of the rows below have as many cells, or one more for their names.
    lines_up: bool,
    pub names: usize,
    holds_no_number: bool,
    has_several_cells: bool,
    is_above_numbers: bool,
}

/// The index of the likeliest header: the first, of rows that are equally likely.
pub(super) fn find(rows: &[Row], expected: &[&str]) -> Option<(usize, Score)> {
    let expected: HashSet<String> = expected.iter().map(|name| names::key(name)).collect();
    (0..rows.len().min(ROWS_SEARCHED))
        .rev()
        .filter(|&index| rows[index].filled().next().is_some())
        .map(|index| (index, score(&rows[index], &rows[index + 1..], &expected)))
        .max_by_key(|&(_, score)| score)
}

fn score(row: &Row, below: &[Row], expected: &HashSet<String>) -> Score {
    let headers = titles(row);
    let spellings = headers.iter().flat_map(|header| [header, names::without_unit(header)]);
    let found: HashSet<_> = spellings.filter_map(|name| expected.get(&names::key(name))).collect();
    let names = found.len();
    let below = below.iter().take(ROWS_SEARCHED).filter(|row| row.filled().next().is_some());
    let below: Vec<&Row> = below.take(ROWS_COMPARED).collect();
    let widths = named_width(&headers)..=headers.len() + 1;
    let aligned = below.iter().filter(|row| widths.contains(&row.cells.len())).count();
    Score {
        names_any: names > 0,
        lines_up: aligned * 2 > below.len(),
        names,
        holds_no_number: !row.cells.iter().any(Cell::is_numeric),
        has_several_cells: row.filled().nth(1).is_some(),
        is_above_numbers: below.first().is_some_and(|row| row.cells.iter().any(Cell::is_numeric)),
    }
}

/// A row's cells as names. NumPy writes its header as a comment.
pub(super) fn titles(row: &Row) -> Vec<String> {
    let mut titles: Vec<String> = row.cells.iter().map(|cell| cell.text().into_owned()).collect();
    if let Some(name) = titles.first().and_then(|first| first.strip_prefix('#')) {
        titles[0] = name.trim().to_owned();
    }
    titles
}

/// The columns up to the last that has a name.
pub(super) fn named_width(titles: &[String]) -> usize {
    titles.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1)
}
