//! Writes a step of Rodas5P into the graph, in the form of `solve::continuous::chained`.

use super::remainder::{Remainders, weighted_sum};
use crate::{
    equations::{
        graph::{Binary, Graph, Id, Input, Stage},
        tape::{Compiler, Operand, Tape},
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
    /// From the second stage on. The interpolant has no use for the first.
    pub increments: Vec<[Id; STAGES - 1]>,
    pub change: Vec<Id>,
    /// The usual estimate, and the gap in the interpolant's first slope: see `Rosenbrock::step`.
    pub errors: Vec<[Id; 2]>,
}

pub struct StepTape {
    pub tape: Tape,
    /// `change` and `errors` are good until another tape runs, and the rest until the next step.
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
        let increments = increments.iter().map(|&[_, later @ ..]| later).collect();
        Some(Self { size, is_free, factors, increments, change, errors })
    }

    /// To be called after every other tape of a segment has been written.
    pub fn compile(&self, compiler: &mut Compiler) -> StepTape {
        let by_stage =
            (0..STAGES - 1).flat_map(|stage| self.increments.iter().map(move |w| w[stage]));
        let mut outputs: Vec<Id> = self.factors.iter().copied().chain(by_stage).collect();
        let mut keep = |&id: &Id| compiler.keep(id);
        let [is_free, factors] =
            [&self.is_free, &self.factors].map(|ids| ids.iter().map(&mut keep).collect());
        let increments = self.increments.iter().map(|w| w.each_ref().map(&mut keep)).collect();
        let (size, kept) = (keep(&self.size), outputs.len());

        outputs.extend(self.change.iter().chain(self.errors.as_flattened()));
        let tape = compiler.tape(&outputs);
        let register = |(&output, &id)| match output {
            Operand::Register(register) => register,
            Operand::Constant(_) => compiler.keep(id),
        };
        let mut change: Vec<Id> =
            tape.outputs.iter().zip(&outputs).skip(kept).map(register).collect();
        let errors = change.split_off(self.change.len()).as_chunks().0.to_vec();
        StepTape { tape, places: Step { size, is_free, factors, increments, change, errors } }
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
