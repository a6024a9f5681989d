//! The encodings of the Parquet format that we write.
//!
//! Packed widths are whole bytes, which are quick to write and which Snappy then shrinks.

use std::{borrow::Cow, collections::HashMap, ops::Range};

use crate::store::Storage;

const DELTA_BLOCK: usize = 128;
const DELTA_MINIBLOCK: usize = 32;

/// Says which rows are null, and returns the values of the others.
pub fn definition_levels<'a>(page: &mut Vec<u8>, rows: &'a [f64]) -> Cow<'a, [f64]> {
    // Adding 1 to the exponent carries into the sign's bit only for NaN and infinity. With no
    // comparison and no early exit, the compiler can use SIMD well.
    let carried = |value: &f64| value.abs().to_bits() + f64::MIN_POSITIVE.to_bits();
    if rows.iter().fold(0, |any, value| any | carried(value)) >> 63 == 0 {
        none_null(page, rows.len());
        return Cow::Borrowed(rows);
    }
    with_length(page, |levels| {
        packed_header(levels, rows.len());
        bits(levels, rows, f64::is_finite);
    });
    rows.iter().copied().filter(|value| value.is_finite()).collect()
}

/// The definition levels of rows that all have a value.
pub fn none_null(page: &mut Vec<u8>, rows: usize) {
    with_length(page, |levels| repeated(levels, 1, 1, rows));
}

fn with_length(page: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    let mut levels = vec![];
    write(&mut levels);
    page.extend((levels.len() as u32).to_le_bytes());
    page.extend(levels);
}

pub fn plain(page: &mut Vec<u8>, storage: &Storage, values: &[f64]) {
    match storage {
        Storage::Number | Storage::Level => {
            page.extend(values.iter().flat_map(|x| x.to_le_bytes()))
        }
        Storage::Id | Storage::Integer => {
            page.extend(values.iter().flat_map(|&x| (x as i64).to_le_bytes()));
        }
        Storage::Flag => bits(page, values, |value| value != 0.0),
        Storage::Text(names) => {
            for name in values.iter().map(|&index| &names[index as usize]) {
                page.extend((name.len() as u32).to_le_bytes());
                page.extend(name.as_bytes());
            }
        }
    }
}

/// `DELTA_BINARY_PACKED`, of at least one whole number.
pub fn deltas(page: &mut Vec<u8>, values: &[f64]) {
    for number in [DELTA_BLOCK, DELTA_BLOCK / DELTA_MINIBLOCK, values.len()] {
        varint(page, number as u64);
    }
    zigzag(page, values[0] as i64);
    let mut steps = [0.0; DELTA_BLOCK];
    for (before, after) in values.chunks(DELTA_BLOCK).zip(values[1..].chunks(DELTA_BLOCK)) {
        steps.iter_mut().zip(before.iter().zip(after)).for_each(|(step, (a, b))| *step = b - a);
        let (least, most) = extremes(&steps[..after.len()]);
        steps[after.len()..].fill(least);
        zigzag(page, least as i64);
        let widths = page.len();
        page.extend([0; DELTA_BLOCK / DELTA_MINIBLOCK]);
        for (index, miniblock) in steps.chunks(DELTA_MINIBLOCK).enumerate().filter(|_| most > least)
        {
            let width = bytes_for((extremes(miniblock).1 - least) as u64);
            page[widths + index] = 8 * width as u8;
            packed(page, miniblock.iter().map(|step| (step - least) as i64 as u64), width);
        }
    }
}

/// The distinct values of a column, and where each of its values is among them.
#[derive(Default)]
pub struct Dictionary {
    pub entries: Vec<f64>,
    indices: Vec<u32>,
}

impl Dictionary {
    /// False if the column has more than `limit` distinct values, or none.
    pub fn index(&mut self, column: &[f64], limit: usize) -> bool {
        let Self { entries, indices } = self;
        let (mut known, mut at) = (HashMap::new(), 0);
        entries.clear();
        indices.clear();
        for &value in column.iter().filter(|value| value.is_finite()) {
            // Most values are the same entry as the last value, or the next one. Try those first.
            let is_at =
                |at: usize| entries.get(at).is_some_and(|entry| entry.to_bits() == value.to_bits());
            if is_at(at + 1) {
                at += 1;
            } else if !is_at(at) {
                at = *known.entry(value.to_bits()).or_insert(entries.len());
                if at == limit {
                    return false;
                } else if at == entries.len() {
                    entries.push(value);
                }
            }
            indices.push(at as u32);
        }
        !entries.is_empty()
    }

    /// `RLE_DICTIONARY`, for these of the values that are not null.
    pub fn write_indices(&self, page: &mut Vec<u8>, range: Range<usize>) {
        let (indices, width) = (&self.indices[range], bytes_for(self.entries.len() as u64));
        page.push(8 * width as u8);
        let stretches = || indices.chunk_by(|a, b| a == b);
        if stretches().nth(indices.len() / 16).is_none() {
            stretches().for_each(|same| repeated(page, same[0], width, same.len()));
        } else {
            packed_header(page, indices.len());
            packed(page, indices.iter().map(|&index| index.into()), width);
            page.resize(
                page.len() + (indices.len().next_multiple_of(8) - indices.len()) * width,
                0,
            );
        }
    }
}

/// The least and the greatest. There must be no NaN.
pub fn extremes(values: &[f64]) -> (f64, f64) {
    let widen = |(least, most): (f64, f64), value: f64| {
        (if value < least { value } else { least }, if value > most { value } else { most })
    };
    // Eight separate pairs, so that a comparison does not wait for the one before it.
    let (mut least, mut most) = ([values[0]; 8], [values[0]; 8]);
    let (eights, rest) = values.as_chunks::<8>();
    for eight in eights {
        for lane in 0..8 {
            (least[lane], most[lane]) = widen((least[lane], most[lane]), eight[lane]);
        }
    }
    least.iter().chain(&most).chain(rest).copied().fold((values[0], values[0]), widen)
}

pub fn bytes_for(number: u64) -> usize {
    (u64::BITS - number.leading_zeros()).div_ceil(8) as usize
}

pub fn packed(page: &mut Vec<u8>, numbers: impl Iterator<Item = u64>, width: usize) {
    match width {
        0 => {}
        1 => page.extend(numbers.map(|number| number as u8)),
        2 => page.extend(numbers.flat_map(|number| (number as u16).to_le_bytes())),
        _ => numbers.for_each(|number| page.extend(&number.to_le_bytes()[..width])),
    }
}

fn bits(page: &mut Vec<u8>, values: &[f64], is_set: impl Fn(f64) -> bool) {
    let byte =
        |eight: &[f64]| eight.iter().rev().fold(0, |byte, &x| (byte << 1) | u8::from(is_set(x)));
    page.extend(values.chunks(8).map(byte));
}

/// The two kinds of run in the format's hybrid of run lengths and bit packing.
pub fn repeated(page: &mut Vec<u8>, number: u32, width: usize, count: usize) {
    varint(page, (count as u64) << 1);
    page.extend(&number.to_le_bytes()[..width]);
}

pub fn packed_header(page: &mut Vec<u8>, count: usize) {
    varint(page, ((count.div_ceil(8) as u64) << 1) | 1);
}

fn zigzag(page: &mut Vec<u8>, number: i64) {
    varint(page, ((number << 1) ^ (number >> 63)) as u64);
}

pub fn varint(page: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        page.push(number as u8 | 0x80);
        number >>= 7;
    }
    page.push(number as u8);
}
