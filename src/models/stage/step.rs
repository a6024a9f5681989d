//! One Rodas5P step of the stage model, in the form of `solve::continuous::chained`.
//!
//! The first equation is multiplied by ε, which makes the mass matrix D = diag(ε, 1, …, 1). Nothing is
//! then divided by ε, and at ε = 0 the same step solves the reduced model as a constrained system.
//! The matrix D/γ - hJ is a full first row above a bidiagonal, and is solved in O(n).

use super::equations::{Conditions, Stage, Stock};
use crate::{
    numerics::lanes::Lanes,
    solve::continuous::{
        chained::{CHANGE, DRIFT, ERROR, FIRST_SLOPE, FROM_SLOPE, OFFSET, RAMP, REMAINDER},
        rodas5p::{GAMMA, STAGES, combine, weighted},
    },
};

/// Keeps the first row solvable in a reduced model that has no pre-recruits and nothing to kill them.
const LEAST_PIVOT: f64 = 1e-305;

/// What a step keeps for one stage of the model.
#[derive(Clone, Copy)]
pub struct Work<L> {
    /// h f.
    slope: L,
    /// What changing effort or season adds to the right-hand side at this stage of the method.
    drive: L,
    /// The weight of this row's right-hand side in the first unknown.
    weight: L,
    inverse: L,
    carry: L,
    /// h p.
    predation_step: L,
    pub increments: [L; STAGES],
    pub change: L,
    pub error: L,
}

impl<L: Lanes> Work<L> {
    pub fn new(zero: L) -> Self {
        let [slope, drive, weight, inverse, carry, predation_step] = [zero; 6];
        Self {
            slope,
            drive,
            weight,
            inverse,
            carry,
            predation_step,
            increments: [zero; STAGES],
            change: zero,
            error: zero,
        }
    }
}

pub struct Step<'a, L> {
    pub stock: &'a Stock<L>,
    pub numbers: &'a [L],
    pub size: L,
    pub now: Conditions<L>,
    /// `None` if they are zero in every lane.
    pub slopes: Option<Conditions<L>>,
}

/// What a step tells of the pre-recruits.
pub struct FastPhase<L> {
    /// Not positive where the step is too long to follow a growing stock.
    pub pivot: L,
    /// h ε times the rate at which a disturbance of x0 dies out.
    pub damping: L,
    /// How far the interpolant's slope at the start is from the equation's, times h ε.
    pub defect: L,
}

/// The one term that is not linear, at each stage of the method.
struct Crowding<L> {
    /// h Σ p w, competition included: all that the term needs of the adults.
    sums: [L; STAGES],
    /// h ρ.
    remainders: [L; STAGES],
}

impl<L: Lanes> Step<'_, L> {
    #[inline(always)]
    pub fn take(&self, work: &mut [Work<L>]) -> FastPhase<L> {
        // With the count known at compile time, the loops over the paper's five stages unroll.
        match (work.len(), self.slopes) {
            (5, None) if L::WIDTH > 1 => self.take_with(&mut work[..5], None),
            (5, slopes @ Some(_)) if L::WIDTH > 1 => self.take_with(&mut work[..5], slopes),
            (_, slopes) => self.size.enable(
                #[inline(always)]
                || self.take_with(work, slopes),
            ),
        }
    }

    #[inline(always)]
    fn take_with(&self, work: &mut [Work<L>], slopes: Option<Conditions<L>>) -> FastPhase<L> {
        let (stages, numbers) = (&self.stock.stages[..work.len()], &self.numbers[..work.len()]);
        let (pivot, damping) = self.factorise(stages, numbers, work);
        let mut crowding = Crowding { sums: [self.size; STAGES], remainders: [self.size; STAGES] };
        self.solve::<0>(stages, numbers, work, slopes, &mut crowding);
        self.solve::<1>(stages, numbers, work, slopes, &mut crowding);
        self.solve::<2>(stages, numbers, work, slopes, &mut crowding);
        self.solve::<3>(stages, numbers, work, slopes, &mut crowding);
        self.solve::<4>(stages, numbers, work, slopes, &mut crowding);
        self.solve::<5>(stages, numbers, work, slopes, &mut crowding);
        self.solve::<6>(stages, numbers, work, slopes, &mut crowding);
        self.solve::<7>(stages, numbers, work, slopes, &mut crowding);
        for row in work.iter_mut() {
            row.change = weighted(&CHANGE, &row.increments);
            row.error = weighted(&ERROR, &row.increments).abs();
        }
        let first_slope = weighted(&FIRST_SLOPE, &work[0].increments);
        FastPhase { pivot, damping, defect: self.stock.epsilon.fma(first_slope, -work[0].slope) }
    }

    /// Evaluates h f, and eliminates the adults from the first row, oldest first.
    #[inline(always)]
    fn factorise(&self, stages: &[Stage<L>], numbers: &[L], work: &mut [Work<L>]) -> (L, L) {
        let (Stock { alpha, epsilon, .. }, h, now) = (self.stock, self.size, self.now);
        let (zero, one, x0) = (h.splat(0.0), h.splat(1.0), numbers[0]);
        let (ageing, spawning) = (h * *alpha, h * now.season);
        let (mut laid, mut eaten, mut older_weight) = (zero, zero, zero);
        for index in (1..work.len()).rev() {
            let (stage, row) = (&stages[index], &mut work[index]);
            let leaving = h.fma(stage.catchability.fma(now.effort, stage.mortality), ageing);
            let eggs = spawning * stage.eggs;
            row.predation_step = h * stage.predation;
            row.slope = ageing.fma(numbers[index - 1], -(leaving * numbers[index]));
            row.inverse = one / leaving.plus(1.0 / GAMMA);
            row.carry = ageing * row.inverse;
            row.weight = ageing.fma(older_weight, row.predation_step.fma(-x0, eggs)) * row.inverse;
            older_weight = row.weight;
            laid = eggs.fma(numbers[index], laid);
            eaten = row.predation_step.fma(numbers[index], eaten);
        }
        let (stage, row) = (&stages[0], &mut work[0]);
        row.predation_step = h * stage.predation;
        let dying =
            h.fma(stage.catchability.fma(now.effort, stage.mortality), epsilon.fma(ageing, eaten));
        let leaving = row.predation_step.fma(x0, dying);
        let damping = row.predation_step.fma(x0, leaving);
        let pivot =
            ageing.fma(-older_weight, epsilon.scale_add(1.0 / GAMMA, damping)).plus(LEAST_PIVOT);
        row.slope = leaving.fma(-x0, laid);
        row.inverse = one / pivot;
        (pivot, damping)
    }

    /// Finds w for stage `I` of the method.
    #[inline(always)]
    fn solve<const I: usize>(
        &self,
        stages: &[Stage<L>],
        numbers: &[L],
        work: &mut [Work<L>],
        slopes: Option<Conditions<L>>,
        crowding: &mut Crowding<L>,
    ) {
        if let Some(slopes) = slopes {
            self.drive::<I>(slopes, stages, numbers, work);
        }
        let (young, adults) = work.split_first_mut().expect("a stock has pre-recruits");
        let start = |row: &Work<L>| if I < FROM_SLOPE { row.slope } else { row.increments[I - 1] };

        let mut first =
            if I < FROM_SLOPE { young.slope } else { self.stock.epsilon * start(young) };
        if slopes.is_some() {
            first = first + young.drive;
        }
        for row in adults.iter_mut() {
            let right = if slopes.is_some() { start(row) + row.drive } else { start(row) };
            first = row.weight.fma(right, first);
            row.increments[I] = right * row.inverse;
        }
        if I > 0 {
            crowding.remainders[I] =
                weighted(&OFFSET[I], &young.increments) * -weighted(&OFFSET[I], &crowding.sums);
            first = combine(&REMAINDER[I][1..=I], &crowding.remainders[1..], first);
        }

        let mut younger = first * young.inverse;
        young.increments[I] = younger;
        crowding.sums[I] = young.predation_step * younger;
        for row in adults {
            younger = row.carry.fma(younger, row.increments[I]);
            row.increments[I] = younger;
            crowding.sums[I] = row.predation_step.fma(younger, crowding.sums[I]);
        }
    }

    /// The terms in ∂f/∂t. Effort and season are straight lines within a step, so these are exact.
    #[inline(always)]
    fn drive<const I: usize>(
        &self,
        slopes: Conditions<L>,
        stages: &[Stage<L>],
        numbers: &[L],
        work: &mut [Work<L>],
    ) {
        let (fishing, spawning) =
            (-(slopes.effort * self.size) * self.size, slopes.season * self.size * self.size);
        let mut laid = self.size.splat(0.0);
        for ((row, stage), number) in work.iter_mut().zip(stages).zip(numbers) {
            let exposed = combine(&RAMP[I][..I], &row.increments, number.scale(DRIFT[I]));
            row.drive = fishing * stage.catchability * exposed;
            laid = stage.eggs.fma(exposed, laid);
        }
        work[0].drive = spawning.fma(laid, work[0].drive);
    }
}

#[cfg(test)]
mod tests {
    use super::{super::interpolation::Quartic, *};

    const SLOPES: Conditions<f64> = Conditions { effort: 0.7, season: -0.4 };

    fn at(time: f64) -> Conditions<f64> {
        Conditions { effort: 0.2 + SLOPES.effort * time, season: 1.0 + SLOPES.season * time }
    }

    fn stock() -> Stock<f64> {
        let stage = |predation, eggs| Stage {
            mortality: 0.3,
            predation,
            maturity: 0.5,
            eggs,
            catchability: 0.8,
        };
        Stock {
            alpha: 0.8,
            epsilon: 1.0,
            stages: vec![stage(0.3, 0.0), stage(0.2, 1.0), stage(0.1, 3.0)],
        }
    }

    const START: [f64; 3] = [1.0, 2.0, 3.0];

    /// Classical Runge-Kutta on the paper's equations, with steps so small that it is exact.
    fn exact(end: f64) -> [f64; 3] {
        let (stock, h, mut y) = (stock(), end / 4000.0, START);
        for step in 0..4000 {
            let (mut slope, mut sum) = ([0.0; 3], [0.0; 3]);
            for (node, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                let probe: [f64; 3] = std::array::from_fn(|i| y[i] + node * h * slope[i]);
                stock.derivative(&probe, at((f64::from(step) + node) * h), &mut slope);
                sum = std::array::from_fn(|i| sum[i] + weight * slope[i]);
            }
            y = std::array::from_fn(|i| y[i] + h / 6.0 * sum[i]);
        }
        y
    }

    /// The error after `steps` steps of `size`, of which the last is followed for `share` only.
    fn error(steps: u32, size: f64, share: f64) -> f64 {
        let (stock, mut numbers, mut work) = (stock(), START, [Work::new(0.0); 3]);
        for step in 0..steps {
            let now = at(f64::from(step) * size);
            Step { stock: &stock, numbers: &numbers, size, now, slopes: Some(SLOPES) }
                .take(&mut work);
            for (number, row) in numbers.iter_mut().zip(&mut work) {
                let share = if step + 1 == steps { share } else { 1.0 };
                *number = Quartic::new(*number, &row.increments).at(share);
            }
        }
        let exact = exact((f64::from(steps - 1) + share) * size);
        numbers.iter().zip(exact).map(|(ours, exact)| (ours - exact).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn the_method_has_order_five_on_a_nonlinear_time_dependent_problem() {
        let order = (error(32, 1.0 / 32.0, 1.0) / error(64, 1.0 / 64.0, 1.0)).log2();
        assert!((order - 5.0).abs() < 0.2, "order {order}");
    }

    #[test]
    fn the_interpolant_has_order_four() {
        let local_order = (error(1, 1.0 / 64.0, 0.3) / error(1, 1.0 / 128.0, 0.3)).log2();
        assert!((local_order - 5.0).abs() < 0.2, "local order {local_order}");
    }
}
