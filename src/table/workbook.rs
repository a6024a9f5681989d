//! Excel workbooks.

use std::{collections::BTreeMap, io::Cursor};

use calamine::{DataRef, Reader, SheetType, Xlsx, XlsxError};

use super::{Cell, Row, Table, check_size, header, quoted, rows};

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of .xls files, and of workbooks that have a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// Reads the first of the sheets that hold most of the `expected` names.
pub(super) fn read(bytes: &[u8], expected: &[&str]) -> Result<Table, String> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(
            "this is an old .xls workbook, or one with a password; save it as plain .xlsx \
                    or as CSV"
                .to_owned(),
        );
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut best: Option<(Vec<Row>, usize, header::Score)> = None;
    let mut scores = Vec::new();
    for sheet in &sheets {
        let rows = sheet_rows(&mut workbook, &sheet.name)?;
        let Some((index, score)) = header::find(&rows, expected) else { continue };
        scores.push((quoted(&sheet.name), score.names));
        if best.as_ref().is_none_or(|(_, _, best)| score.names > best.names) {
            best = Some((rows, index, score));
        }
    }
    let (rows, index, score) = best.ok_or("the workbook is empty")?;
    scores.retain(|&(_, names)| names == score.names);
    let note = match &scores[..] {
        [(chosen, _), (rival, _), ..] => Some(format!(
            "read the sheet {chosen}, though {rival} has such columns too; to read another sheet, \
             move it to the front"
        )),
        _ => None,
    };
    Ok(rows::assemble(rows, index, None, Vec::from_iter(note)))
}

fn unreadable(cause: XlsxError) -> String {
    let cause = quoted(&cause.to_string());
    format!("cannot read this as an .xlsx workbook ({cause}); save it again as .xlsx or as CSV")
}

/// Goes cell by cell, since one stray value in a far corner would make the whole range enormous.
fn sheet_rows(workbook: &mut Workbook, name: &str) -> Result<Vec<Row>, String> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let mut cells = Vec::new();
    let mut columns = BTreeMap::new();
    let (mut top, mut bottom) = (u32::MAX, 0);
    while let Some(found) = reader.next_cell().map_err(unreadable)? {
        let (cell, (row, column)) = (convert(found.get_value()), found.get_position());
        if cell != Cell::Empty {
            columns.insert(column, 0);
            (top, bottom) = (top.min(row), bottom.max(row));
            cells.push((row, column, cell));
            let area = (bottom - top) as usize * columns.len();
            check_size(bottom as usize, columns.len(), area.max(cells.len()))?;
        }
    }
    columns.values_mut().enumerate().for_each(|(index, place)| *place = index);
    let blank = |row: u32| Row::new(row as usize + 1, vec![Cell::Empty; columns.len()]);
    let mut rows: Vec<Row> = (top..=bottom).map(blank).collect();
    for (row, column, cell) in cells {
        rows[(row - top) as usize].cells[columns[&column]] = cell;
    }
    Ok(rows)
}

fn convert(value: &DataRef) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(value) => Cell::Number(*value as f64),
        DataRef::Float(value) => Cell::from_number(*value),
        DataRef::Bool(value) => Cell::from_text(&value.to_string()),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::from_text(text)
        }
        // Excel turns 1.5 into the 1st of May in some countries. Its serial number is not the value.
        DataRef::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Cell::from_text(&format!("{year}-{month:02}-{day:02}"))
        }
        DataRef::Error(error) => Cell::from_text(&error.to_string()),
    }
}
