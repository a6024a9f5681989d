//! The coefficients of Rodas5P: an L-stable, stiffly accurate Rosenbrock method of order 5.
//!
//! From G. Steinebach (2023), "Construction of Rosenbrock–Wanner method Rodas5P and numerical
//! benchmarks within the Julia Differential Equations package", BIT 63, 27.
//!
//! For D y' = f(t, y) with Jacobian J, the published form solves for increments kᵢ:
//!
//! ```text
//! (D/γ - hJ) kᵢ = h f(t + cᵢh, y + uᵢ) + dᵢ h² ∂f/∂t + D Σ Cᵢⱼ kⱼ,      uᵢ = Σ Aᵢⱼ kⱼ
//! ```
//!
//! `chained` has a cheaper form for a step that knows the structure of f.

use crate::numerics::lanes::Lanes;

pub const STAGES: usize = 8;
pub const GAMMA: f64 = 0.21193756319429014;

pub type Weights = [f64; STAGES];

/// cᵢ.
pub const NODES: Weights = [
    0.0,
    0.6358126895828704,
    0.4095798393397535,
    0.9769306725060716,
    0.4288403609558664,
    1.0,
    1.0,
    1.0,
];
/// dᵢ.
pub const DRIFTS: Weights = [
    GAMMA,
    -0.42387512638858027,
    -0.3384627126235924,
    1.8046452872882734,
    2.325825639765069,
    0.0,
    0.0,
    0.0,
];

#[rustfmt::skip]
pub const A: [Weights; STAGES] = [
    [0.0; STAGES],
    [3.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [2.849394379747939, 0.45842242204463923, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [-6.954028509809101, 2.489845061869568, -10.358996098473584, 0.0, 0.0, 0.0, 0.0, 0.0],
    [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641, 0.0, 0.0, 0.0, 0.0],
    [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946, 0.0, 0.0, 0.0],
    [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946, 1.0, 0.0, 0.0],
    [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946, 1.0, 1.0, 0.0],
];

#[rustfmt::skip]
pub const C: [Weights; STAGES] = [
    [0.0; STAGES],
    [-14.155112264123755, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [-17.97296035885952, -2.859693295451294, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [147.12150275711716, -1.41221402718213, 71.68940251302358, 0.0, 0.0, 0.0, 0.0, 0.0],
    [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306, 0.0, 0.0, 0.0, 0.0],
    [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471, 0.0, 0.0, 0.0],
    [30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623, -28.087943162872662, 0.0, 0.0],
    [37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002, -54.66780262877968, -9.48861652309627, 0.0],
];

#[rustfmt::skip]
pub const H: [Weights; 3] = [
    [25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204, 0.524948541321073, 1.1241088310450404, 0.4272876194431874, -0.17202221070155493],
    [-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796, 20.176138334709044, 15.98066361424651, -6.789040303419874, -6.710236069923372],
    [11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643, -52.072871366152654, -59.78993625266729, -0.15582684282751913, 4.883087185713722],
];

/// `start` + Σ weights × values. With constant weights, those that are 0 cost nothing.
#[inline(always)]
pub fn combine<L: Lanes>(weights: &[f64], values: &[L], start: L) -> L {
    let (mut sum, mut at) = (start, 0);
    // Iterators are not inlined in the tests' build.
    while at < weights.len() {
        if weights[at] != 0.0 {
            sum = values[at].scale_add(weights[at], sum);
        }
        at += 1;
    }
    sum
}

/// Σ weights × values, for constant weights of which some are not 0.
#[inline(always)]
pub fn weighted<L: Lanes>(weights: &[f64], values: &[L]) -> L {
    let mut first = 0;
    while weights[first] == 0.0 {
        first += 1;
    }
    combine(&weights[first + 1..], &values[first + 1..], values[first].scale(weights[first]))
}

/// The change in a state after the share θ of a step: θ (change + (1 - θ)(K₁ + θ (K₂ + θ K₃))), of
/// order 4. `dense` holds the Kₘ = Σ Hₘⱼ kⱼ.
#[inline(always)]
pub fn interpolant<L: Lanes>(change: L, dense: &[L; 3], share: L) -> L {
    let bend = dense[2].fma(share, dense[1]).fma(share, dense[0]);
    share * (share.splat(1.0) - share).fma(bend, change)
}

/// The slope of `interpolant`, times h.
#[inline(always)]
pub fn interpolant_slope<L: Lanes>(change: L, &[first, second, third]: &[L; 3], share: L) -> L {
    let (bend, rest) = (third.fma(share, second).fma(share, first), share.splat(1.0) - share);
    (share * rest).fma((third + third).fma(share, second), (rest - share).fma(bend, change))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The kᵢ of a step of y' = z·y + drive from y = 1 - drive, with h = 1.
    fn increments(z: f64, drive: f64) -> Weights {
        let mut k = [0.0; STAGES];
        for i in 0..STAGES {
            let slope = z * combine(&A[i], &k, 1.0 - drive) + drive;
            k[i] = combine(&C[i], &k, slope) / (1.0 / GAMMA - z);
        }
        k
    }

    #[test]
    fn the_nodes_and_drifts_follow_from_the_matrices() {
        let k = increments(0.0, 1.0);
        for i in 0..STAGES {
            assert!((combine(&A[i], &k, 0.0) - NODES[i]).abs() < 1e-13);
            assert!((k[i] - DRIFTS[i]).abs() < 1e-13);
        }
    }

    #[test]
    fn infinitely_fast_decay_is_damped_in_one_step() {
        let k = increments(-1e12, 0.0);
        assert!(combine(&A[STAGES - 1], &k, 1.0 + k[STAGES - 1]).abs() < 1e-10);
    }
}
