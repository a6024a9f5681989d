//! Writes a step of Rodas5P into the graph, in the form of `solve::continuous::chained`.

use super::remainder::{Remainders, weighted_sum};
use crate::{
    equations::{
        graph::{Binary, Graph, Id, Input, Stage},
        tape::{Compiler, Tape},
    },
    numerics::sparse_lu::{Arithmetic, Pattern},
    solve::continuous::{
        chained::{CHANGE, DRIFT, ERROR, FIRST_SLOPE, FROM_SLOPE, REMAINDER},
        rodas5p::{GAMMA, STAGES},
    },
};

/// The most operations in the rates and the LU together. The step's graph is about 50 times larger.
const MOST_OPERATIONS: usize = 5_000;

/// What a step needs and gives, as nodes or as their registers. Each vector but `factors` has one
/// entry per state.
pub struct Step {
    pub size: Id,
    pub is_free: Vec<Id>,
    pub factors: Vec<Id>,
    pub increments: Vec<[Id; STAGES]>,
    pub change: Vec<Id>,
    /// The usual estimate, and the gap in the interpolant's first slope: see `Rosenbrock::step`.
    pub errors: Vec<[Id; 2]>,
}

pub struct StepTape {
    pub tape: Tape,
    /// No other tape writes over these registers.
    pub places: Step,
}

/// A state that is held gets 0 for the inverse of its pivot, which takes it out of the system.
struct InGraph<'a> {
    graph: &'a mut Graph,
    is_free: &'a [Id],
}

impl Arithmetic<Id> for InGraph<'_> {
    fn product(&mut self, x: Id, y: Id) -> Id {
        self.graph.multiply(x, y)
    }

    fn less_product(&mut self, rest: Id, x: Id, y: Id) -> Id {
        self.graph.less_product(rest, x, y)
    }

    fn inverse(&mut self, row: usize, pivot: Id) -> Id {
        self.graph.divide(self.is_free[row], pivot)
    }
}

impl Step {
    /// `jacobian` is from `linearise`, and `drift` is ∂f/∂t. `None` if the model is too large, or is
    /// no polynomial.
    pub fn new(
        graph: &mut Graph,
        states: &[Id],
        rates: &[Id],
        jacobian: &[Vec<(u32, Id)>],
        drift: &[Id],
        pattern: &Pattern,
    ) -> Option<Self> {
        let order = graph.walk(rates, |id| graph.stage(id) >= Stage::Time, |_| None).ok()?;
        let has_extra_unknowns = jacobian.len() > states.len();
        if has_extra_unknowns || order.len() + pattern.entries() + pattern.work() > MOST_OPERATIONS
        {
            return None;
        }
        let size = graph.input(Input::StepSize, Stage::State);
        let is_free: Vec<Id> = (0..states.len() as u32)
            .map(|at| graph.input(Input::IsFree(at), Stage::State))
            .collect();
        let mut remainders = Remainders::new(graph, order, states, rates, size)?;

        let minus_size = graph.negative(size);
        let mut factors = matrix(graph, jacobian, pattern, minus_size);
        let mut work = states.to_vec();
        pattern.factor(&mut InGraph { graph, is_free: &is_free }, &mut factors, &mut work);
        let solve = |graph: &mut Graph, rows: &mut [[Id; STAGES]], column| {
            pattern.solve(&mut InGraph { graph, is_free: &is_free }, &factors, rows, column);
        };

        let slopes: Vec<Id> = rates.iter().map(|&rate| graph.multiply(rate, size)).collect();
        let mut increments = vec![[graph.constant(0.0); STAGES]; states.len()];
        let mut rho = increments.clone();
        for stage in 0..STAGES {
            if stage > 0 {
                let all = remainders.at(graph, stage, &increments);
                rho.iter_mut().zip(all).for_each(|(rho, remainder)| rho[stage] = remainder);
            }
            for (row, w) in increments.iter_mut().enumerate() {
                let mut rest = weighted_sum(graph, &REMAINDER[stage], &rho[row]);
                let rise = graph.multiply(drift[row], size);
                let rise = graph.with_number(Binary::Multiply, rise, DRIFT[stage]);
                rest = graph.add(rest, rise);
                let start = if stage < FROM_SLOPE { slopes[row] } else { w[stage - 1] };
                w[stage] = graph.less_product(start, rest, minus_size);
            }
            solve(graph, &mut increments, stage);
        }

        let change = increments.iter().map(|w| weighted_sum(graph, &CHANGE, w)).collect();
        let mut gaps = increments.clone();
        for (gap, &slope) in gaps.iter_mut().zip(&slopes) {
            let own = weighted_sum(graph, &FIRST_SLOPE, gap);
            gap[0] = graph.subtract(own, slope);
        }
        solve(graph, &mut gaps, 0);
        let errors = increments.iter().zip(gaps);
        let errors = errors.map(|(w, gap)| [weighted_sum(graph, &ERROR, w), gap[0]]).collect();
        Some(Self { size, is_free, factors, increments, change, errors })
    }

    /// To be called after every other tape of a segment has been written.
    pub fn compile(&self, compiler: &mut Compiler) -> StepTape {
        let by_stage = (0..STAGES).flat_map(|stage| self.increments.iter().map(move |w| &w[stage]));
        let all = self.factors.iter().chain(by_stage).chain(&self.change);
        let all: Vec<Id> = all.chain(self.errors.as_flattened()).copied().collect();
        let mut keep = |&id: &Id| compiler.keep(id);
        let [factors, change] =
            [&self.factors, &self.change].map(|ids| ids.iter().map(&mut keep).collect());
        let increments = self.increments.iter().map(|w| w.each_ref().map(&mut keep)).collect();
        let errors = self.errors.iter().map(|both| both.each_ref().map(&mut keep)).collect();
        let size = compiler.keep(self.size);
        let is_free = self.is_free.iter().map(|&id| compiler.keep(id)).collect();
        let places = Step { size, is_free, factors, increments, change, errors };
        StepTape { tape: compiler.tape(&all), places }
    }
}

/// I/γ - hJ, in the places of the pattern.
fn matrix(
    graph: &mut Graph,
    jacobian: &[Vec<(u32, Id)>],
    pattern: &Pattern,
    minus_size: Id,
) -> Vec<Id> {
    let mut entries = vec![graph.constant(0.0); pattern.entries()];
    for (row, slopes) in jacobian.iter().enumerate() {
        for &(column, slope) in slopes {
            entries[pattern.place(row, column as usize)] = graph.multiply(slope, minus_size);
        }
        let diagonal = &mut entries[pattern.diagonal(row)];
        *diagonal = graph.with_number(Binary::Add, *diagonal, 1.0 / GAMMA);
    }
    entries
}
