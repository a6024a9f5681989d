//! Touzeau and Gouzé's (1998) model. Stage 0 holds the pre-recruits, and the sums are over the adults.
//!
//! ```text
//! dx0/dt = -α x0 + (1/ε) [ s(t) Σ f_i l_i x_i - (M0 + Σ p_i x_i) x0 - p0 x0² ]
//! dxi/dt = α x(i-1) - (α + Mi) xi                    Mi = m_i + q_i E(t)
//! ```
//!
//! Sweeps run `step`, which has these equations worked into the solver's step. A test there holds
//! the two together.

use super::declaration::Variable;
use crate::numerics::lanes::Lanes;

#[derive(Debug, Clone, Copy)]
pub struct Stage<L> {
    /// m.
    pub mortality: L,
    /// p.
    pub predation: L,
    /// f.
    pub maturity: L,
    /// f l: maturity times fecundity.
    pub eggs: L,
    /// q.
    pub catchability: L,
}

#[derive(Debug, Clone)]
pub struct Stock<L> {
    pub alpha: L,
    pub epsilon: L,
    /// Pre-recruits first.
    pub stages: Vec<Stage<L>>,
}

/// The applied effort E and the season s, or their slopes.
#[derive(Debug, Clone, Copy)]
pub struct Conditions<L> {
    pub effort: L,
    pub season: L,
}

/// The weighted sums of the stages that the equations and the variables use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sum {
    /// x_i alone.
    Stage(usize),
    /// Over the adults: Σ f x, Σ f l x, Σ p x and Σ q x.
    Spawners,
    Eggs,
    Eaten,
    Exposed,
}

/// The state of a stock, as far as its sums go.
pub trait Numbers<L> {
    fn sum(&self, stock: &Stock<L>, sum: Sum) -> L;
}

impl<L: Lanes> Numbers<L> for [L] {
    #[inline(always)]
    fn sum(&self, stock: &Stock<L>, sum: Sum) -> L {
        if let Sum::Stage(stage) = sum {
            return self[stage];
        }
        let mut total = stock.alpha.splat(0.0);
        for (stage, &number) in stock.stages[1..].iter().zip(&self[1..]) {
            total = stage.weight_in(sum).fma(number, total);
        }
        total
    }
}

impl<L> Stage<L> {
    /// In one of the sums over the adults.
    #[inline(always)]
    pub fn weight_in(&self, sum: Sum) -> &L {
        match sum {
            Sum::Spawners | Sum::Stage(_) => &self.maturity,
            Sum::Eggs => &self.eggs,
            Sum::Eaten => &self.predation,
            Sum::Exposed => &self.catchability,
        }
    }
}

impl<L: Lanes> Stock<L> {
    /// The right-hand side. The reduced model (ε = 0) has no equation for x0, which gets 0.
    pub fn derivative(&self, x: &[L], now: Conditions<L>, slope: &mut [L]) {
        let (alpha, epsilon, p0) = (self.alpha, self.epsilon, self.stages[0].predation);
        let (eggs, death_rate) = self.gain_and_loss(x, now);
        let bracket = eggs - death_rate * x[0] - p0 * x[0] * x[0];
        slope[0] = (-alpha * x[0] + bracket / epsilon).or_zero(!epsilon.is(0.0));
        for (i, stage) in self.stages.iter().enumerate().skip(1) {
            let leaving = alpha + stage.mortality + stage.catchability * now.effort;
            slope[i] = alpha * x[i - 1] - leaving * x[i];
        }
    }

    /// The eggs laid, s Σ f l x, and the pre-recruits' death rate without competition, M0 + Σ p x.
    #[inline(always)]
    pub fn gain_and_loss(
        &self,
        numbers: &(impl Numbers<L> + ?Sized),
        now: Conditions<L>,
    ) -> (L, L) {
        let young = &self.stages[0];
        let eaten = numbers.sum(self, Sum::Eaten);
        (
            now.season * numbers.sum(self, Sum::Eggs),
            young.catchability.fma(now.effort, young.mortality) + eaten,
        )
    }

    /// The x0 that makes the bracket zero.
    #[inline(always)]
    pub fn slow_surface(&self, numbers: &(impl Numbers<L> + ?Sized), now: Conditions<L>) -> L {
        let (gain, loss) = self.gain_and_loss(numbers, now);
        let rate = loss.fma(loss, self.stages[0].predation * gain.scale(4.0)).sqrt();
        ((gain + gain) / (loss + rate)).or_zero(gain.exceeds(0.0))
    }

    /// NaN where it does not exist.
    #[inline(always)]
    pub fn variable(
        &self,
        variable: Variable,
        numbers: &(impl Numbers<L> + ?Sized),
        now: Conditions<L>,
    ) -> L {
        match variable {
            Variable::Stage(stage) => numbers.sum(self, Sum::Stage(stage)),
            Variable::Recruitment => self.alpha * numbers.sum(self, Sum::Stage(0)),
            Variable::Spawners => numbers.sum(self, Sum::Spawners),
            Variable::Catch => now.effort * numbers.sum(self, Sum::Exposed),
            Variable::AppliedEffort => now.effort,
            Variable::SlowPreRecruits => {
                let slow = self.slow_surface(numbers, now);
                L::select(slow.is(f64::INFINITY), slow.splat(f64::NAN), slow)
            }
        }
    }

    pub fn new(zero: L, stages: usize) -> Self {
        let [mortality, predation, maturity, eggs, catchability] = [zero; 5];
        let stage = Stage { mortality, predation, maturity, eggs, catchability };
        Self { alpha: zero, epsilon: zero, stages: vec![stage; stages] }
    }
}
