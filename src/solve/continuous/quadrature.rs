//! Integrates a variable over one step, in pieces that are halved until they are accurate.
//!
//! The steps follow the states, and a variable can change faster than they do, or jump. The rule is
//! the seven-point Kronrod extension of the four-point Lobatto rule (Gander and Gautschi 2000).

use crate::{
    model::Solver,
    numerics::lanes::{Lanes, Mask},
};

/// On 0 to 1: each node, with its weights in the Kronrod rule and in the Lobatto rule.
const RULE: [(f64, f64, f64); 7] = [
    (0.0, 11.0 / 420.0, 1.0 / 12.0),
    (0.091_751_709_536_136_98, 36.0 / 245.0, 0.0),
    (0.276_393_202_250_021, 125.0 / 588.0, 5.0 / 12.0),
    (0.5, 8.0 / 35.0, 0.0),
    (0.723_606_797_749_979, 125.0 / 588.0, 5.0 / 12.0),
    (0.908_248_290_463_863, 36.0 / 245.0, 0.0),
    (1.0, 11.0 / 420.0, 1.0 / 12.0),
];

/// A piece that holds a jump is accepted at this share of the step.
const SHORTEST: f64 = 1e-10;

pub struct Quadrature<L> {
    pub total: L,
    size: L,
    /// The start and the width of the next piece, as shares of the step.
    from: L,
    width: L,
    widest: L,
}

impl<L: Lanes> Quadrature<L> {
    /// Adds to `total`, in these lanes, the integral from the share `from` of a step to its end.
    /// No piece takes more time than `longest`.
    #[inline(always)]
    pub fn new(lanes: L::Mask, from: L, size: L, longest: Option<f64>, total: L) -> Self {
        let one = size.splat(1.0);
        let widest = match longest {
            Some(longest) => one.min(size.splat(longest) / size),
            None => one,
        };
        Self { total, size, from: L::select(lanes, from.min(one), one), width: widest, widest }
    }

    #[inline(always)]
    pub fn is_unfinished(&self) -> bool {
        self.from.below(self.from.splat(1.0)).any()
    }

    #[inline(always)]
    pub fn give_up(&mut self, lanes: L::Mask) {
        self.from = L::select(lanes, self.from.splat(1.0), self.from);
    }

    /// Tries the next piece in every lane, and returns the lanes that must try a shorter one.
    #[inline(always)]
    pub fn try_piece(&mut self, solver: &Solver, mut value_at: impl FnMut(L) -> L) -> L::Mask {
        let one = self.from.splat(1.0);
        let (is_active, to) = (self.from.below(one), (self.from + self.width).min(one));
        let width = to - self.from;
        let [mut fine, mut coarse, mut magnitude] = [one.splat(0.0); 3];
        // Hiding the length keeps the compiler from making seven copies of the model.
        for &(node, kronrod, lobatto) in std::hint::black_box(&RULE[..]) {
            let value = value_at(width.scale_add(node, self.from));
            fine = value.scale_add(kronrod, fine);
            coarse = value.scale_add(lobatto, coarse);
            magnitude = value.abs().scale_add(kronrod, magnitude);
        }
        let tolerance = magnitude.scale(solver.rtol).plus(solver.atol);
        // A NaN is accepted, and makes the total null.
        let retries = is_active & tolerance.below((fine - coarse).abs()) & width.exceeds(SHORTEST);
        let accepted = is_active & !retries;
        self.total = L::select(accepted, fine.fma(width * self.size, self.total), self.total);
        self.from = L::select(accepted, to, self.from);
        self.width = L::select(accepted, width.scale(2.0).min(self.widest), width.scale(0.5));
        retries
    }
}
