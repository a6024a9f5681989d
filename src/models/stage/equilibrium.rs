//! What is known of a run in closed form: its equilibrium, and its recruitment curve if it has one.

use super::{
    declaration::Metric,
    equations::{Conditions, Stock},
    slots::Forcing,
};
use crate::numerics::{
    roots::where_falls_to_zero,
    spectrum::{Link, eigenvalues},
};

pub struct Equilibrium<'a> {
    stock: &'a Stock<f64>,
    forcing: Forcing,
    persists: bool,
    /// `None` if the stock grows without bound.
    numbers: Option<Vec<f64>>,
}

/// π: the number in each stage for one pre-recruit.
fn shares(stock: &Stock<f64>, effort: f64) -> impl Iterator<Item = f64> {
    let adults = stock.stages[1..].iter().scan(1.0, move |share, stage| {
        *share *= stock.alpha / (stock.alpha + stage.mortality + stage.catchability * effort);
        Some(*share)
    });
    std::iter::once(1.0).chain(adults)
}

/// The eggs that one pre-recruit leads to, less its own losses, in a vanishingly small stock.
fn surplus(stock: &Stock<f64>, effort: f64) -> f64 {
    let eggs: f64 =
        shares(stock, effort).zip(&stock.stages).map(|(share, stage)| share * stage.eggs).sum();
    let young = &stock.stages[0];
    eggs - (young.mortality + young.catchability * effort) - stock.alpha * stock.epsilon
}

impl<'a> Equilibrium<'a> {
    pub fn new(stock: &'a Stock<f64>, forcing: Forcing) -> Self {
        let effort = forcing.constant().effort;
        let mut numbers: Vec<f64> = shares(stock, effort).collect();
        let crowding: f64 =
            numbers.iter().zip(&stock.stages).map(|(share, stage)| share * stage.predation).sum();
        let surplus = surplus(stock, effort);
        let pre_recruits = if surplus > 0.0 { surplus / crowding } else { 0.0 };
        numbers.iter_mut().for_each(|number| *number *= pre_recruits);
        Self {
            stock,
            forcing,
            persists: surplus > 0.0,
            numbers: pre_recruits.is_finite().then_some(numbers),
        }
    }

    pub fn metric(&self, metric: Metric) -> Option<f64> {
        let stock = self.stock;
        match metric {
            Metric::Equilibrium(variable) => {
                Some(stock.variable(variable, self.numbers.as_deref()?, self.forcing.constant()))
            }
            Metric::Persists => Some(f64::from(self.persists)),
            Metric::CollapseEffort => where_falls_to_zero(|effort| surplus(stock, effort)),
            Metric::LeadingEigenvalue => self.leading_eigenvalue(),
            Metric::Stable => Some(f64::from(self.leading_eigenvalue()? < 0.0)),
            Metric::CurveCase => {
                SlowCurve::of(stock, self.forcing).map(|curve| curve.case().into())
            }
        }
    }

    fn leading_eigenvalue(&self) -> Option<f64> {
        let (Stock { alpha, epsilon, stages }, numbers) = (self.stock, self.numbers.as_ref()?);
        let (Conditions { effort, .. }, x0) = (self.forcing.constant(), numbers[0]);
        let eaten: f64 =
            stages.iter().zip(numbers).map(|(stage, number)| stage.predation * number).sum();
        let young = &stages[0];
        let corner = -(epsilon * alpha
            + young.mortality
            + young.catchability * effort
            + eaten
            + young.predation * x0);
        let links: Vec<Link> = (stages[1..].iter())
            .map(|stage| Link {
                top: stage.eggs - stage.predation * x0,
                inflow: *alpha,
                diagonal: -(alpha + stage.mortality + stage.catchability * effort),
            })
            .collect();
        eigenvalues(*epsilon, corner, &links)?.iter().map(|root| root.re).reduce(f64::max)
    }
}

/// Recruitment as a function of spawners in the limit ε → 0. There is one only if every adult stage
/// that spawns or preys has the same maturity, fecundity and predation.
#[derive(Debug, Clone, Copy)]
pub struct SlowCurve {
    alpha: f64,
    mortality: f64,
    competition: f64,
    predation_a_spawner: f64,
    fecundity: f64,
}

impl SlowCurve {
    pub fn of(stock: &Stock<f64>, forcing: Forcing) -> Option<Self> {
        let young = &stock.stages[0];
        let traits =
            stock.stages[1..].iter().map(|stage| [stage.maturity, stage.eggs, stage.predation]);
        let mut active = traits.filter(|&traits| traits != [0.0; 3]);
        let common @ [maturity, eggs, predation] = active.next()?;
        let alike = maturity > 0.0 && active.all(|traits| traits == common);
        (alike && !forcing.reaches_pre_recruits(young.catchability)).then(|| Self {
            alpha: stock.alpha,
            mortality: young.mortality + young.catchability * forcing.constant().effort,
            competition: young.predation,
            predation_a_spawner: predation / maturity,
            fecundity: eggs / maturity,
        })
    }

    /// As the paper numbers them.
    fn case(&self) -> u8 {
        match (self.predation_a_spawner > 0.0, self.competition > 0.0) {
            (true, false) => 1,
            (false, true) => 2,
            (true, true) => 3,
            (false, false) => 4,
        }
    }

    pub fn recruitment(&self, spawners: f64) -> f64 {
        let (gain, loss) =
            (self.fecundity * spawners, self.mortality + self.predation_a_spawner * spawners);
        if gain == 0.0 {
            return 0.0;
        }
        self.alpha * 2.0 * gain / (loss + (loss * loss + 4.0 * self.competition * gain).sqrt())
    }
}
