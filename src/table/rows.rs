//! Tells the rows of data from the rest: titles, comments, units, totals and ragged rows.

use std::collections::HashSet;

use super::{
    Cell, Row, Table, count, header, list_rows,
    numbers::{Marks, Spelling, spell},
    quoted,
};

const UNITS: [&str; 20] = [
    "t",
    "kt",
    "mt",
    "tonnes",
    "tons",
    "kg",
    "g",
    "lb",
    "cm",
    "mm",
    "thousands",
    "millions",
    "billions",
    "numbers",
    "year",
    "years",
    "yr",
    "1/yr",
    "per year",
    "%",
];
const SUMS: [&str; 4] = ["total", "totals", "grand total", "sum"];
const STATISTICS: [&str; 8] =
    ["mean", "average", "median", "min", "minimum", "max", "maximum", "sd"];
/// What pandas and readr call a column of row names.
const INDEX_NAMES: [&str; 4] = ["", "Unnamed: 0", "__index_level_0__", "...1"];

/// Makes a table of a file's rows, of which `rows[header]` is the header.
pub(super) fn assemble(
    mut rows: Vec<Row>,
    header: usize,
    separator: Option<char>,
    mut notes: Vec<String>,
) -> Table {
    let mut names = header::titles(&rows[header]);
    if separator == Some(' ') && rows[header].cells[0].text() == "#" {
        names.remove(0);
    }
    let mut skip = |noun: &str, what: &str, skipped: Vec<Row>| {
        let numbers: Vec<usize> = skipped.iter().map(|row| row.number).collect();
        if !numbers.is_empty() {
            notes.push(format!(
                "skipped {}{what} ({})",
                count(numbers.len(), noun),
                list_rows(&numbers)
            ));
        }
    };
    let is_empty = |row: &Row| row.filled().next().is_none();
    let above = rows.drain(..=header).take(header);
    skip("row", " above the header", above.filter(|row| !is_empty(row)).collect());
    rows.truncate(rows.iter().rposition(|row| !is_empty(row)).map_or(0, |last| last + 1));
    skip("empty row", "", rows.extract_if(.., |row| is_empty(row)).collect());
    skip("row", " of comment", rows.extract_if(.., |row| is_comment(row)).collect());
    if rows.len() > 1 && holds_units(&rows[0]) {
        skip("row", " of units", vec![rows.remove(0)]);
    }
    if let Some((column, totals)) = totals_at_the_end(&rows) {
        let first = rows.len() - totals;
        let cases = named_cases(&rows, column, first);
        skip("row", " of totals", rows.split_off(first + cases));
        let kept = Vec::from_iter(rows[first..].iter().map(|row| row.number));
        notes.extend((cases > 0).then(|| {
            let rows = list_rows(&kept);
            format!(
                "kept {rows} as data, though the label could mean a statistic of the rows above"
            )
        }));
    }

    if has_row_names(&rows, names.len(), separator) {
        notes.push("the header is one cell short, so each row's first cell was taken as its name, as R writes it".to_owned());
        names.insert(0, String::new());
    }
    names.resize(width(&rows, &names), String::new());
    let ragged = rows.extract_if(.., |row| row.cells.len() != names.len()).collect();
    tidy(names, rows, ragged, separator, notes)
}

/// Drops the columns that have no name, and finds how the others write their numbers.
pub(super) fn tidy(
    mut names: Vec<String>,
    mut rows: Vec<Row>,
    ragged: Vec<Row>,
    separator: Option<char>,
    mut notes: Vec<String>,
) -> Table {
    let width = names.len();
    let kept: Vec<bool> = names.iter().map(|name| !INDEX_NAMES.contains(&name.as_str())).collect();
    let holds_values = |index: usize| rows.iter().any(|row| row.cells[index] != Cell::Empty);
    let unnamed =
        (1..width).filter(|&index| names[index].is_empty() && holds_values(index)).count();
    if unnamed > 0 {
        notes.push(format!("skipped {} with no name in the header", count(unnamed, "column")));
    }
    fn keep<T>(items: &mut Vec<T>, kept: &[bool]) {
        let mut kept = kept.iter();
        items.retain(|_| kept.next() == Some(&true));
    }
    keep(&mut names, &kept);
    rows.iter_mut().for_each(|row| keep(&mut row.cells, &kept));

    let marks = Marks::survey(&rows, names.len(), separator);
    let inferred = (0..names.len()).find_map(|index| thousands_note(&rows, &marks, index));
    notes.extend(inferred);
    Table { source: String::new(), names, rows, ragged, width, marks, notes }
}

fn thousands_note(rows: &[Row], marks: &Marks, column: usize) -> Option<String> {
    let mark =
        [',', '.'].into_iter().find(|&mark| marks.parts_thousands(column, mark) == Some(true))?;
    rows.iter().find_map(|row| {
        let text = row.cells[column].text();
        match spell(Some(&text).filter(|text| text.contains(mark))?)? {
            Spelling::Doubtful { thousands, .. } => Some(format!(
                "read {} in row {} as {thousands}, and others like it, since the file's other \
                 numbers show that `{mark}` is not its decimal mark",
                quoted(&text),
                row.number
            )),
            Spelling::Certain { .. } => None,
        }
    })
}

fn is_comment(row: &Row) -> bool {
    let first = row.cells[0].text();
    // Excel's errors, such as #N/A and #DIV/0!, are values.
    let is_error =
        first.eq_ignore_ascii_case("#N/A") || (first.ends_with(['!', '?']) && !first.contains(' '));
    !row.starts_quoted && ((first.starts_with('#') && !is_error) || first.starts_with("```"))
}

fn holds_units(row: &Row) -> bool {
    let is_unit = |cell: &Cell| {
        let text = cell.text().to_lowercase();
        let bracketed = text.starts_with(['(', '[']) && text.ends_with([')', ']']);
        text == "-"
            || UNITS.contains(&text.as_str())
            || (bracketed && text.contains(char::is_alphabetic))
    };
    row.filled().any(is_unit)
        && !row.cells.iter().any(Cell::is_numeric)
        && row.filled().all(|cell| is_unit(cell) || cell.is_missing())
}

fn label(cell: &Cell) -> String {
    cell.text().to_lowercase().trim_end_matches(':').to_owned()
}

/// The column in which the last rows are labelled as totals, and how many are. None are, if other
/// rows have such a label there too.
fn totals_at_the_end(rows: &[Row]) -> Option<(usize, usize)> {
    let is_label = |cell: &Cell| SUMS.iter().chain(&STATISTICS).any(|word| *word == label(cell));
    let column = rows.last()?.cells.iter().position(is_label)?;
    let is_total = |row: &&Row| row.cells.get(column).is_some_and(is_label);
    let totals = rows.iter().rev().take_while(is_total).count();
    let are_alone = rows.iter().filter(is_total).count() == totals;
    (totals < rows.len() && are_alone).then_some((column, totals))
}

/// How many rows from `first` on are cases after all, because every row has a name of its own, as
/// in `low`, `mid`, `max`.
fn named_cases(rows: &[Row], column: usize, first: usize) -> usize {
    let name = |row: &Row| row.cells.get(column).map(label).unwrap_or_default();
    let above = HashSet::<String>::from_iter(rows[..first].iter().map(name));
    let words = above.iter().filter(|name| name.contains(char::is_alphabetic)).count();
    if above.len() < first || 2 * words < first {
        return 0;
    }
    rows[first..].iter().take_while(|row| STATISTICS.contains(&name(row).as_str())).count()
}

/// R's `write.table` gives each row a name, and the names no header.
///
/// A stray separator in every row looks the same, so this asks for more: the names all differ, and
/// between commas they are in quotes.
fn has_row_names(rows: &[Row], named: usize, separator: Option<char>) -> bool {
    let longer: Vec<&Row> = rows.iter().filter(|row| row.cells.len() == named + 1).collect();
    let mut seen = HashSet::new();
    let is_name = |row: &Row| {
        let small = matches!(row.cells[0].text().parse::<u32>(), Ok(..1000) | Err(_));
        row.starts_quoted || (separator != Some(',') && (small || separator != Some(' ')))
    };
    separator.is_some()
        && longer.len() * 2 > rows.len()
        && longer.iter().any(|row| row.cells[named] != Cell::Empty)
        && longer.iter().all(|row| seen.insert(row.cells[0].text()))
        && longer.first().is_some_and(|row| is_name(row))
}

/// The header's width, unless every row differs from it by the same empty cells at its end.
fn width(rows: &[Row], names: &[String]) -> usize {
    let named = header::named_width(names);
    let first = rows.first().map_or(0, |row| row.cells.len());
    let alike = |row: &Row| {
        row.cells.len() == first && row.cells[named..].iter().all(|cell| *cell == Cell::Empty)
    };
    if first >= named && !rows.is_empty() && rows.iter().all(alike) { first } else { names.len() }
}
