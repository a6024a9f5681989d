//! The stock within a step. A sum of stages has an interpolant of its own, so a variable such as the
//! spawners costs no more at each output time than one stage does.

use super::{
    declaration::Variable,
    equations::{Conditions, Numbers, Stock, Sum},
    step::Work,
};
use crate::{
    numerics::lanes::{Lanes, Mask},
    solve::continuous::{
        chained::POWERS,
        rodas5p::{STAGES, weighted},
    },
};

/// A value within a step, by rising powers of the share of that step.
#[derive(Clone, Copy)]
pub struct Quartic<L>([L; 5]);

impl<L: Lanes> Quartic<L> {
    #[inline(always)]
    pub fn new(start: L, w: &[L; STAGES]) -> Self {
        let [first, second, third, fourth] = &POWERS;
        Self([
            start,
            weighted(first, w),
            weighted(second, w),
            weighted(third, w),
            weighted(fourth, w),
        ])
    }

    #[inline(always)]
    pub fn at(&self, share: L) -> L {
        let [start, first, second, third, fourth] = self.0;
        fourth.fma(share, third).fma(share, second).fma(share, first).fma(share, start)
    }

    /// Times h.
    #[inline(always)]
    fn slope_at(&self, share: L) -> L {
        let [_, first, second, third, fourth] = self.0;
        fourth.scale(4.0).fma(share, third.scale(3.0)).fma(share, second + second).fma(share, first)
    }
}

pub struct Interpolation<L> {
    /// The sums that the wanted variables need.
    sums: Vec<Sum>,
    pub has_pre_recruits: bool,
    /// By `place`.
    quartics: Vec<Quartic<L>>,
    share: L,
    /// 1/h.
    pace: L,
    pre_recruits: L,
}

#[inline(always)]
fn place(sum: Sum) -> usize {
    match sum {
        Sum::Spawners => 0,
        Sum::Eggs => 1,
        Sum::Eaten => 2,
        Sum::Exposed => 3,
        Sum::Stage(stage) => 4 + stage,
    }
}

impl<L: Lanes> Interpolation<L> {
    pub fn new(zero: L, stages: usize, wanted: &[usize]) -> Self {
        let needs = |&variable: &usize| match Variable::at(variable, stages) {
            Variable::Stage(0) | Variable::Recruitment => {
                vec![Sum::Stage(0), Sum::Eggs, Sum::Eaten]
            }
            Variable::Stage(stage) => vec![Sum::Stage(stage)],
            Variable::Spawners => vec![Sum::Spawners],
            Variable::Catch => vec![Sum::Exposed],
            Variable::AppliedEffort => vec![],
            Variable::SlowPreRecruits => vec![Sum::Eggs, Sum::Eaten],
        };
        let mut sums: Vec<Sum> = wanted.iter().flat_map(needs).collect();
        sums.sort_by_key(|&sum| place(sum));
        sums.dedup();
        Self {
            has_pre_recruits: sums.contains(&Sum::Stage(0)),
            quartics: vec![Quartic([zero; 5]); place(Sum::Stage(stages))],
            share: zero,
            pace: zero,
            pre_recruits: zero,
            sums,
        }
    }

    /// For a step that began at `numbers`.
    #[inline(always)]
    pub fn prepare(&mut self, stock: &Stock<L>, size: L, numbers: &[L], work: &[Work<L>]) {
        self.pace = size.splat(1.0) / size;
        for &sum in &self.sums {
            let (mut start, mut w) = (size.splat(0.0), [size.splat(0.0); STAGES]);
            if let Sum::Stage(stage) = sum {
                (start, w) = (numbers[stage], work[stage].increments);
            } else {
                for ((stage, row), &number) in stock.stages.iter().zip(work).zip(numbers).skip(1) {
                    let weight = *stage.weight_in(sum);
                    start = weight.fma(number, start);
                    for (w, &own) in w.iter_mut().zip(&row.increments) {
                        *w = weight.fma(own, *w);
                    }
                }
            }
            self.quartics[place(sum)] = Quartic::new(start, &w);
        }
    }

    #[inline(always)]
    pub fn go_to(&mut self, share: L) {
        self.share = share;
    }

    #[inline(always)]
    fn uncorrected(&self, sum: Sum) -> L {
        self.quartics[place(sum)].at(self.share).max(self.share.splat(0.0))
    }

    /// When x0 is fast, the interpolant loses an order for it but not for the adults, which fix x0.
    /// So x0 gets one damped Newton step on its own equation.
    #[inline(always)]
    pub fn correct_pre_recruits(&mut self, stock: &Stock<L>, now: Conditions<L>) {
        let x0 = self.uncorrected(Sum::Stage(0));
        let slope = self.quartics[place(Sum::Stage(0))].slope_at(self.share) * self.pace;
        let (gain, loss) = stock.gain_and_loss(self, now);
        let (epsilon, competition) = (stock.epsilon, stock.stages[0].predation);
        let leaving = competition.fma(x0, epsilon.fma(stock.alpha, loss));
        let defect = leaving.fma(-x0, epsilon.fma(-slope, gain));
        let corrected =
            x0 + defect / epsilon.fma(self.pace.scale(12.0), competition.fma(x0, leaving));
        let mut x0 = L::select(self.share.is(0.0), x0, corrected.max(x0.splat(0.0)));
        if epsilon.is(0.0).any() {
            x0 = L::select(epsilon.is(0.0), stock.slow_surface(self, now), x0);
        }
        self.pre_recruits = x0;
    }
}

impl<L: Lanes> Numbers<L> for Interpolation<L> {
    #[inline(always)]
    fn sum(&self, _: &Stock<L>, sum: Sum) -> L {
        if sum == Sum::Stage(0) { self.pre_recruits } else { self.uncorrected(sum) }
    }
}
