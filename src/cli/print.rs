//! Text for a terminal. Results go to standard output, everything else to standard error.

use std::io::{self, ErrorKind, Write};

use crate::{
    Error, Result,
    store::{Frame, Values},
};

/// Prints a result and a line end. A reader that has gone away is not an error.
pub fn out(text: impl AsRef<str>) -> Result<()> {
    unless_closed(writeln!(io::stdout(), "{}", plain(text.as_ref())))
}

/// Prints a line of progress.
pub fn note(text: impl AsRef<str>) {
    // There is nowhere left to report a failure to write to standard error.
    let _ = writeln!(io::stderr(), "{}", plain(text.as_ref()));
}

pub fn warn(text: impl AsRef<str>) {
    note(format!("warning: {}", text.as_ref()));
}

pub fn unless_closed(written: io::Result<()>) -> Result<()> {
    match written {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Replaces the characters with which a user's text could command the terminal.
pub fn plain(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// A frame in aligned columns, with `-` for null and no final line end.
pub fn table(frame: &Frame) -> String {
    let mut lines = vec![String::new(); frame.rows() + 1];
    for column in &frame.columns {
        let cells = (0..frame.rows()).map(|row| column.values.display(row).unwrap_or("-".into()));
        let cells = std::iter::once(column.name.clone()).chain(cells);
        let cells: Vec<_> = cells.map(|cell| cell.replace(['\n', '\t'], " ")).collect();
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &match column.values {
                Values::Texts(_) => format!("  {cell:<width$}"),
                _ => format!("  {cell:>width$}"),
            };
        }
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Column;

    #[test]
    fn text_is_aligned_left_and_numbers_right() {
        let frame = Frame::new()
            .with(Column::texts("curve", "", ["ε".to_owned(), "ricker".to_owned()]))
            .with(Column::numbers("a", "", [1.23456, f64::NAN]));
        assert_eq!(table(&frame), "  curve       a\n  ε       1.235\n  ricker      -");
    }

    #[test]
    fn escape_sequences_lose_their_power() {
        assert_eq!(plain("a\x1b[2J\rb\n"), "a\u{fffd}[2J\u{fffd}b\n");
    }
}
