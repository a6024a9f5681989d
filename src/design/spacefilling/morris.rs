//! Morris's (1991) paths, on the usual grid of four levels with a step of two.

use super::Permutation;
use crate::numerics::random::key;

pub const LEVELS: usize = 4;
/// A step, as a share of the grid's span.
const STEP: f64 = 2.0 / 3.0;
/// A distribution with tails has no ends to put a level on, so its grid spans the middle 90%. For
/// a normal one that is 3.3 standard deviations, close to the 3.5 of a uniform one's whole range.
const TAIL: f64 = 0.05;

/// The one move of one factor along one path.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Move {
    /// The factor moves between this point of the path and the next.
    pub after: usize,
    from_level: u8,
}

impl Move {
    pub(super) fn new(path_key: u64, factor: usize, factors: usize) -> Self {
        let order = Permutation::new(key(path_key, 0), factors as u64);
        let from_level = (key(path_key, factor as u64 + 1) >> 62) as u8;
        Self { after: order.at(factor as u64) as usize, from_level }
    }

    /// The signed length of the move, as a share of the grid's span.
    pub fn step(self) -> f64 {
        if self.from_level < 2 { STEP } else { -STEP }
    }

    pub(super) fn at(self, place: u64, has_tails: bool) -> f64 {
        let level = if place > self.after as u64 { self.from_level ^ 2 } else { self.from_level };
        let share = f64::from(level) / (LEVELS - 1) as f64;
        if has_tails { TAIL + (1.0 - 2.0 * TAIL) * share } else { share }
    }
}
