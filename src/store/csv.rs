//! Frames as CSV that reads back exactly and is safe to open in a spreadsheet.

use std::{
    borrow::Cow,
    fmt::Write as _,
    io::{self, Write},
};

use super::{Frame, Values};

pub struct CsvWriter<W> {
    sink: W,
    has_header: bool,
}

impl<W: Write> CsvWriter<W> {
    pub fn new(sink: W) -> Self {
        Self { sink, has_header: false }
    }

    /// Writes the next rows, after the header if these are the first.
    pub fn write(&mut self, frame: &Frame) -> io::Result<()> {
        let (mut csv, mut number) = (csv::Writer::from_writer(vec![]), String::new());
        if !std::mem::replace(&mut self.has_header, true) {
            csv.write_record(frame.columns.iter().map(|column| inert(&column.name).into_owned()))?;
        }
        for row in 0..frame.rows() {
            for column in &frame.columns {
                number.clear();
                let _ = match &column.values {
                    // The shortest digits that read back exactly, with `.0` on a whole number.
                    Values::Numbers(values) if values[row].is_finite() => {
                        write!(number, "{:?}", values[row])
                    }
                    Values::Numbers(_) => Ok(()),
                    Values::Integers(values) => {
                        values[row].map_or(Ok(()), |n| write!(number, "{n}"))
                    }
                    Values::Flags(values) => {
                        values[row].map_or(Ok(()), |flag| write!(number, "{flag}"))
                    }
                    Values::Texts(values) => {
                        number.write_str(&inert(values[row].as_deref().unwrap_or("")))
                    }
                };
                csv.write_field(&number)?;
            }
            csv.write_record(None::<&[u8]>)?;
        }
        self.sink.write_all(&csv.into_inner().map_err(|error| error.into_error())?)?;
        self.sink.flush()
    }
}

/// Puts an apostrophe wherever a spreadsheet could see the start of a formula.
///
/// That is also after a semicolon, a tab or a line end, at which some spreadsheets split a field.
fn inert(text: &str) -> Cow<'_, str> {
    const STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_formula = |piece: &str| {
        piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(STARTS)
    };
    let pieces = text.split_inclusive([';', '\t', '\r', '\n']);
    if !pieces.clone().any(is_formula) {
        return text.into();
    }
    pieces.flat_map(|piece| [if is_formula(piece) { "'" } else { "" }, piece]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Column;

    #[test]
    fn text_cannot_become_a_formula_and_numbers_stay_numbers() {
        let texts = ["=1+1", " @SUM(A1)", "cod;-2", "a-b, \"c\""].map(String::from);
        let frame = Frame::new().with(Column::texts("+stock", "", texts)).with(Column::numbers(
            "x",
            "",
            [-1.0, 0.1 + 0.2, f64::NAN, 5e-324],
        ));
        let mut bytes = vec![];
        CsvWriter::new(&mut bytes).write(&frame).unwrap();
        let expected = "'+stock,x\n'=1+1,-1.0\n' @SUM(A1),0.30000000000000004\ncod;'-2,\n\
                        \"a-b, \"\"c\"\"\",5e-324\n";
        assert_eq!(String::from_utf8(bytes).unwrap(), expected);
    }
}
