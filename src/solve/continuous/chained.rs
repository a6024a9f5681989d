//! Rodas5P in the form with the fewest operations, for a step that knows which terms of f are linear.
//!
//! With uᵢ = Σ Aᵢⱼ kⱼ, solving for vᵢ = kᵢ + uᵢ cancels the linear part of f. Only its remainder
//! ρᵢ = f(t + cᵢh, y + uᵢ) - f - J uᵢ - cᵢh ∂f/∂t is left at each stage:
//!
//! ```text
//! (D/γ - hJ) vᵢ = h f + h ρᵢ + (cᵢ + dᵢ) h² ∂f/∂t + D Σ Kᵢⱼ vⱼ
//! ```
//!
//! K is strictly lower triangular, so a change of basis v = S w turns it into a shift. Each stage
//! then takes the one before as its right-hand side, and a linear row needs no sums at all:
//!
//! ```text
//! (D/γ - hJ) wᵢ = (h f, or D wᵢ₋₁ after the first two) + Σ REMAINDERᵢⱼ h ρⱼ + DRIFTᵢ h² ∂f/∂t
//! ```
//!
//! It is the same method as in `rodas5p`. All the weights below are on the wⱼ.

use super::rodas5p::{A, C, DRIFTS, GAMMA, H, NODES, STAGES, Weights};

type Square = [Weights; STAGES];

/// The stages whose right-hand side starts from h f.
pub const FROM_SLOPE: usize = 2;
pub const REMAINDER: Square = inverse(BASIS);
pub const DRIFT: Weights = applied(REMAINDER, plus(NODES, 1.0, DRIFTS));
/// uᵢ.
pub const OFFSET: Square = on_w(A);
/// What a term a t y in f adds through the remainders, in units of a h².
pub const RAMP: Square = {
    let (mut rows, mut row) = ([[0.0; STAGES]; STAGES], 0);
    while row < STAGES {
        rows[row] = plus(rows[row], NODES[row], OFFSET[row]);
        row += 1;
    }
    product(REMAINDER, rows)
};
/// The step, and the error of the embedded solution of order 4.
pub const CHANGE: Weights = tidied([BASIS[STAGES - 1]])[0];
pub const ERROR: Weights = tidied([plus(CHANGE, -1.0, BASIS[STAGES - 2])])[0];
/// The coefficients of `rodas5p::interpolant`. The first stage has no weight in them.
pub const DENSE: [Weights; 3] = on_w(H);
/// The same interpolant by powers of θ, from the first to the fourth.
pub const POWERS: [Weights; 4] = [
    plus(CHANGE, 1.0, DENSE[0]),
    plus(DENSE[1], -1.0, DENSE[0]),
    plus(DENSE[2], -1.0, DENSE[1]),
    plus([0.0; STAGES], -1.0, DENSE[2]),
];
/// Its slope at the start of the step, times h.
pub const FIRST_SLOPE: Weights = POWERS[0];

/// k = (I + A)⁻¹ v.
const K_FROM_V: Square = {
    let (mut sum, mut row) = (A, 0);
    while row < STAGES {
        sum[row][row] = 1.0;
        row += 1;
    }
    inverse(sum)
};

const COUPLING: Square = {
    let (mut sum, mut row) = (C, 0);
    while row < STAGES {
        sum[row] = plus(C[row], 1.0 / GAMMA, A[row]);
        row += 1;
    }
    // The method is designed so that this is 0. Only rounding is left of it.
    sum[1][0] = 0.0;
    product(sum, K_FROM_V)
};

/// S. K takes its first column to 0, and each other column to the next. The first two add up to 1.
const BASIS: Square = {
    let (mut first, mut row) = ([0.0; STAGES], 2);
    first[0] = 1.0;
    while row < STAGES {
        first[row - 1] = -applied(COUPLING, first)[row] / COUPLING[row][row - 1];
        row += 1;
    }
    let (mut basis, mut values, mut column) = ([[0.0; STAGES]; STAGES], first, 0);
    while column < STAGES {
        let mut row = column;
        while row < STAGES {
            basis[row][column] = values[row];
            row += 1;
        }
        values =
            if column == 0 { plus([1.0; STAGES], -1.0, first) } else { applied(COUPLING, values) };
        column += 1;
    }
    basis
};

/// Turns weights on the kⱼ into weights on the wⱼ.
const fn on_w<const ROWS: usize>(rows: [Weights; ROWS]) -> [Weights; ROWS] {
    tidied(product(product(rows, K_FROM_V), BASIS))
}

/// Several weights are 0 but for rounding. As exact zeros they cost nothing.
const fn tidied<const ROWS: usize>(mut rows: [Weights; ROWS]) -> [Weights; ROWS] {
    let mut entry = 0;
    while entry < ROWS * STAGES {
        if rows[entry / STAGES][entry % STAGES].abs() < 1e-11 {
            rows[entry / STAGES][entry % STAGES] = 0.0;
        }
        entry += 1;
    }
    rows
}

/// `sum` + `factor` × `terms`.
const fn plus(mut sum: Weights, factor: f64, terms: Weights) -> Weights {
    let mut at = 0;
    while at < STAGES {
        sum[at] += factor * terms[at];
        at += 1;
    }
    sum
}

const fn product<const ROWS: usize>(left: [Weights; ROWS], right: Square) -> [Weights; ROWS] {
    let (mut rows, mut entry) = ([[0.0; STAGES]; ROWS], 0);
    while entry < ROWS * STAGES {
        let (row, column) = (entry / STAGES, entry % STAGES);
        rows[row] = plus(rows[row], left[row][column], right[column]);
        entry += 1;
    }
    rows
}

const fn applied(matrix: Square, values: Weights) -> Weights {
    let (mut sums, mut entry) = ([0.0; STAGES], 0);
    while entry < STAGES * STAGES {
        sums[entry / STAGES] += matrix[entry / STAGES][entry % STAGES] * values[entry % STAGES];
        entry += 1;
    }
    sums
}

/// Of a lower triangular matrix.
const fn inverse(lower: Square) -> Square {
    let (mut rows, mut row) = ([[0.0; STAGES]; STAGES], 0);
    while row < STAGES {
        let earlier = product([lower[row]], rows)[0];
        rows[row] = plus(rows[row], -1.0 / lower[row][row], earlier);
        rows[row][row] = 1.0 / lower[row][row];
        row += 1;
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dot(weights: &Weights, values: &Weights) -> f64 {
        weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
    }

    /// One step of y' = z y - y² + t y from y = 1 at t = 0, with h = 0.1, in both forms.
    #[test]
    fn both_forms_take_the_same_step() {
        assert!(DENSE.iter().all(|weights| weights[0] == 0.0));
        for z in [2.0, 0.0, -30.0, -1e9] {
            let f = |t: f64, y: f64| z * y - y * y + t * y;
            let (h, [mut k, mut w, mut remainders]) = (0.1, [[0.0; STAGES]; 3]);
            let pivot = 1.0 / GAMMA - h * (z - 2.0);
            for i in 0..STAGES {
                let slope = f(NODES[i] * h, 1.0 + dot(&A[i], &k));
                k[i] = (h * slope + DRIFTS[i] * h * h + dot(&C[i], &k)) / pivot;

                let offset = dot(&OFFSET[i], &w);
                remainders[i] = h * offset * (NODES[i] * h - offset);
                let start = if i < FROM_SLOPE { h * f(0.0, 1.0) } else { w[i - 1] };
                w[i] = (start + dot(&REMAINDER[i], &remainders) + DRIFT[i] * h * h) / pivot;
            }
            let published = [dot(&A[STAGES - 1], &k) + k[STAGES - 1], k[STAGES - 1]];
            let published = published.into_iter().chain(H.iter().map(|row| dot(row, &k)));
            for (weights, expected) in [CHANGE, ERROR].iter().chain(&DENSE).zip(published) {
                assert!((dot(weights, &w) - expected).abs() < 1e-12, "{z}: {weights:?}");
            }
        }
    }
}
