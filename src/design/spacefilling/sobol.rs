//! The Sobol' sequence on Joe and Kuo's direction numbers, whose licence is in `joe-kuo.txt`.

use std::{array, iter};

use crate::numerics::random::key;

pub const DIMENSIONS: usize = 1024;
/// Of a point's index.
pub const BITS: usize = 32;

/// A binary fraction for each bit of the index.
type Directions = [u64; BITS];

/// One coordinate of the sequence, as the combined directions for each value of each index byte.
#[derive(Debug, Clone)]
pub struct Dimension(Box<[[u64; 256]; BITS / 8]>);

impl Dimension {
    fn new(directions: &Directions, shift: u64) -> Self {
        let mut tables = Box::new([[0; 256]; BITS / 8]);
        tables[0][0] = shift;
        for (table, directions) in tables.iter_mut().zip(directions.chunks(8)) {
            for byte in 1..256usize {
                table[byte] = table[byte & (byte - 1)] ^ directions[byte.trailing_zeros() as usize];
            }
        }
        Self(tables)
    }

    /// Point `index` as a binary fraction, in the Gray code order that SciPy also uses.
    #[inline]
    pub fn at(&self, index: u64) -> u64 {
        let bytes = (index ^ (index >> 1)).to_le_bytes();
        self.0.iter().zip(bytes).fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)])
    }
}

/// The first `count` dimensions under Matoušek's (1998) random linear scramble and a digital shift.
/// Being linear, the scramble is applied once to the directions and costs nothing a point.
pub fn scrambled(count: usize, design_key: u64) -> Vec<Dimension> {
    assert!(count <= DIMENSIONS, "the scenario's check lets too many factors through");
    let scramble = |(dimension, directions): (usize, Directions)| {
        let dimension_key = key(design_key, dimension as u64);
        // A column of a lower triangular matrix: each digit flips a random set of the later ones.
        let column = |digit: usize| (key(dimension_key, digit as u64) | 1 << 63) >> digit;
        let mixed = directions.map(|direction| {
            let digits = (0..BITS).filter(|digit| direction << digit >> 63 == 1);
            digits.fold(0, |sum, digit| sum ^ column(digit))
        });
        Dimension::new(&mixed, key(dimension_key, BITS as u64))
    };
    all_directions().take(count).enumerate().map(scramble).collect()
}

fn all_directions() -> impl Iterator<Item = Directions> {
    let van_der_corput = array::from_fn(|bit| 1 << (63 - bit));
    let lines = include_str!("joe-kuo.txt").lines().filter(|line| !line.starts_with('#'));
    iter::once(van_der_corput).chain(lines.map(directions))
}

/// Extends a line's initial numbers by the recurrence of Bratley and Fox (1988).
fn directions(line: &str) -> Directions {
    let number = |text| u64::from_str_radix(text, 36).expect("the bundled table is in base 36");
    let numbers: Vec<u64> = line.split(' ').map(number).collect();
    let (polynomial, initial) = (numbers[0], &numbers[1..]);
    let degree = initial.len();
    let mut directions = [0; BITS];
    for bit in 0..BITS {
        directions[bit] = match initial.get(bit) {
            Some(m) => m << (63 - bit),
            None => (1..=degree)
                .filter(|back| polynomial >> (degree - back) & 1 == 1)
                .fold(directions[bit - degree] >> degree, |sum, back| sum ^ directions[bit - back]),
        };
    }
    directions
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `tests/python/test_sensitivity.py` checks the same file against SciPy itself.
    #[test]
    fn unscrambled_points_equal_scipys() {
        let plain: Vec<_> = all_directions().map(|each| Dimension::new(&each, 0)).collect();
        assert_eq!(plain.len(), DIMENSIONS);
        let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/sobol-points.txt");
        let mut compared = 0;
        for line in std::fs::read_to_string(file).unwrap().lines().skip(1) {
            let numbers: Vec<u64> = line.split(' ').map(|text| text.parse().unwrap()).collect();
            for (dimension, expected) in plain.iter().zip(&numbers[1..]) {
                assert_eq!(dimension.at(numbers[0]), expected << 48, "point {}", numbers[0]);
                compared += 1;
            }
        }
        assert_eq!(compared, 32 * 12 + DIMENSIONS);
    }
}
