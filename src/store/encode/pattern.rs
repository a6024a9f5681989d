//! A column that is known from the row numbers alone, as the run and the time of a series are.

use std::ops::Range;

use super::values::{bytes_for, packed, packed_header, repeated};

/// Each entry stands in `repeats` rows, and after the last comes the first again.
pub struct Pattern {
    /// All are finite.
    pub entries: Vec<f64>,
    pub repeats: u64,
    /// How many of the first entry's repeats came before these rows.
    pub skipped: u64,
    pub rows: usize,
}

impl Pattern {
    pub fn listed(&self) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.rows);
        for (entry, count) in self.stretches(0..self.rows) {
            values.resize(values.len() + count, self.entries[entry]);
        }
        values
    }

    /// `RLE_DICTIONARY` for these rows, with `entries` as the dictionary.
    pub(super) fn write_indices(&self, page: &mut Vec<u8>, rows: Range<usize>) {
        let width = bytes_for(self.entries.len() as u64);
        page.push(8 * width as u8);
        if self.repeats > 1 {
            let write = |(entry, count)| repeated(page, entry as u32, width, count);
            return self.stretches(rows).for_each(write);
        }
        packed_header(page, rows.len());
        let (start, bytes) = (page.len(), rows.len().next_multiple_of(8) * width);
        let cycle = rows.take(self.entries.len()).map(|row| (row % self.entries.len()) as u64);
        packed(page, cycle, width);
        while page.len() < start + bytes {
            page.extend_from_within(start..);
        }
        page.truncate(start + bytes);
    }

    /// The index of each entry in these rows, with the number of rows that it fills there.
    fn stretches(&self, mut rows: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let first = self.skipped + rows.start as u64;
        let mut entry = (first / self.repeats) as usize % self.entries.len();
        let mut left = self.repeats - first % self.repeats;
        std::iter::from_fn(move || {
            let stretch = (entry, left.min(rows.len() as u64) as usize);
            rows.start += stretch.1;
            entry = if entry + 1 == self.entries.len() { 0 } else { entry + 1 };
            left = self.repeats;
            (stretch.1 > 0).then_some(stretch)
        })
    }
}
