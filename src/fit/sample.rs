//! A series as the solver wants it: in order of stock, and free of units.

use super::{
    Errors, direct, parameter_count,
    solver::{Search, Solution, Solver},
};
use crate::models::curves::Curve;

/// A pair whose stock is zero is left out: every curve passes through the origin.
pub struct Sample {
    pub errors: Errors,
    pub stock: Vec<f64>,
    pub recruits: Vec<f64>,
    /// The mean of the recruits.
    pub unit: f64,
    /// The recruits in that unit, or under lognormal errors their logarithms.
    pub responses: Vec<f64>,
}

impl Sample {
    pub fn new(pairs: impl Iterator<Item = (f64, f64)>, errors: Errors) -> Self {
        let mut pairs: Vec<(f64, f64)> = pairs.filter(|&(stock, _)| stock > 0.0).collect();
        pairs.sort_by(|one, other| one.0.total_cmp(&other.0).then(one.1.total_cmp(&other.1)));
        let (stock, recruits): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        let unit = recruits.iter().sum::<f64>() / recruits.len() as f64;
        let mut sample = Self { errors, stock, recruits, unit, responses: Vec::new() };
        sample.responses =
            sample.recruits.iter().map(|&recruits| sample.response(recruits)).collect();
        sample
    }

    pub fn response(&self, recruits: f64) -> f64 {
        match self.errors {
            Errors::Lognormal => (recruits / self.unit).ln(),
            Errors::Normal => recruits / self.unit,
        }
    }

    /// Whether there are more pairs than the curve has parameters, and as many different stocks.
    pub fn suffices_for(&self, curve: Curve) -> bool {
        let different = self.stock.chunk_by(|one, next| next - one <= 1e-9 * next).count();
        self.stock.len() > parameter_count(curve) && different >= parameter_count(curve)
    }

    pub fn solver(&self, curve: Curve, search: Search) -> Solver {
        Solver::new(curve, self.errors, &self.stock, search)
    }

    /// The best fit, in the data's units but for its `rss`. The direct method gives one more start.
    pub fn solve(&self, solver: &Solver, curve: Curve) -> Solution {
        let guess =
            direct::regress(curve, &self.stock, &self.recruits).map(|(estimate, _)| estimate.b);
        solver.solve(&self.responses, guess).scaled(self.unit)
    }
}
