//! Finds when a comparison of any formula in time next changes. Interval arithmetic shows that it
//! cannot change over a stretch of time, so even a short pulse is found.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{
    nodes::Node,
    operation::{Binary, Unary},
};

/// A change is placed to within this share of the time.
const PRECISION: f64 = 1e-13;
const ANYTHING: Interval = [f64::NEG_INFINITY, f64::INFINITY];

type Interval = [f64; 2];

/// A formula in straight lines of time. Its nodes are numbered after the lines, and the last is a
/// comparison or a floor.
#[derive(Debug, Clone)]
pub struct Search {
    pub nodes: Vec<Node>,
}

impl Search {
    /// The value just after `start`, and the time until which it holds. `lines` has the intercept and
    /// the slope of each line.
    pub fn run(&self, lines: &[f64], start: f64, end: f64) -> (f64, f64) {
        let mut values = Vec::with_capacity(lines.len() / 2 + self.nodes.len());
        let mut over = |from, to| self.over(lines, [from, to], &mut values);
        let finest = |time: f64| PRECISION * time.max(1e-3 * end);
        let mut time = start + finest(start);
        let [value, _] = over(time, time);
        let (mut width, mut least) = (end - time, 0.0);
        while time < end && value.is_finite() {
            let later = end.min(time + width);
            if over(time, later) == [value; 2] {
                (time, width) = (later, 2.0 * width);
            } else if width > finest(time).max(least) {
                width /= 2.0;
            } else if over(later, later)[0] == value {
                // Intervals cannot settle `t - t < 0`, so the search grows coarser while they fail.
                (time, least) = (later, (1.1 * finest(time).max(least)).min(1e-3 * end));
                width = least;
            } else if width > finest(time) {
                (width, least) = (width / 2.0, least / 2.0);
            } else {
                return (value, later);
            }
        }
        (value, f64::INFINITY)
    }

    fn over(&self, lines: &[f64], times: Interval, values: &mut Vec<Interval>) -> Interval {
        values.clear();
        values.extend(lines.chunks(2).map(|line| span(times.map(|time| line[0] + line[1] * time))));
        for &node in &self.nodes {
            let of = |id: u32| values[id as usize];
            values.push(match node {
                Node::Unary(operation, x) => unary(operation, of(x)),
                Node::Binary(Binary::Multiply, x, y) if x == y => {
                    unary(Unary::Abs, of(x)).map(|size| size * size)
                }
                Node::Binary(operation, x, y) => binary(operation, of(x), of(y)),
                Node::LessProduct(..) => {
                    unreachable!("a switch holds none of the solver's own arithmetic")
                }
                Node::Select(condition, x, y) => match of(condition) {
                    [0.0, 0.0] => of(y),
                    condition if !has_zero(condition) => of(x),
                    _ => span([of(x)[0], of(x)[1], of(y)[0], of(y)[1]]),
                },
                Node::Constant(_) | Node::Input(_) => ANYTHING,
            });
        }
        values[values.len() - 1]
    }
}

fn has_zero([low, high]: Interval) -> bool {
    low <= 0.0 && high >= 0.0
}

/// The least interval that holds these. It is NaN only if they all are.
fn span<const N: usize>(values: [f64; N]) -> Interval {
    match values.iter().filter(|value| value.is_nan()).count() {
        0 => [f64::min, f64::max].map(|pick| values.into_iter().fold(values[0], pick)),
        count if count == N => [f64::NAN; 2],
        _ => ANYTHING,
    }
}

fn unary(operation: Unary, x: Interval) -> Interval {
    let [low, high] = span(x.map(|end| operation.apply(end)));
    match operation {
        Unary::Abs if has_zero(x) => [0.0, high],
        Unary::Sin | Unary::Cos if x[0] < x[1] => {
            let peak = if operation == Unary::Sin { FRAC_PI_2 } else { 0.0 };
            let passes = |angle: f64| ((x[0] - angle) / TAU).ceil() <= (x[1] - angle) / TAU;
            [
                if passes(peak + TAU / 2.0) { -1.0 } else { low },
                if passes(peak) { 1.0 } else { high },
            ]
        }
        _ => [low, high],
    }
}

fn binary(operation: Binary, x: Interval, y: Interval) -> Interval {
    let corners = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| operation.apply(x[i], y[j]));
    let [low, high] = span(corners);
    match operation {
        _ if x[0] == x[1] && y[0] == y[1] => [low, high],
        Binary::Divide if has_zero(y) => ANYTHING,
        Binary::Power if x[0] < 0.0 && (y[0] < y[1] || y[0] < 0.0 && has_zero(x)) => ANYTHING,
        Binary::Power if has_zero(x) => [low.min(0.0), high],
        Binary::Modulo => match unary(Unary::Floor, binary(Binary::Divide, x, y)) {
            [first, last] if first == last => [low, high],
            _ => span([0.0, y[0], y[1]]),
        },
        Binary::Equal if x[0] <= y[1] && y[0] <= x[1] => [0.0, 1.0],
        _ => [low, high],
    }
}
