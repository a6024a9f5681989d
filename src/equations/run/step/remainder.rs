//! What is left of each rate at a stage, once its value and its linear part are taken away.
//! In a polynomial, this remainder comes from the products of two changing values alone.

use crate::{
    equations::graph::{Binary, Graph, Id, Input, Node, Unary, chain_rule, slope_in_time},
    solve::continuous::{
        chained::OFFSET,
        rodas5p::{NODES, STAGES, Weights},
    },
};

/// How a node depends on the states and the time. Each kind includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Fixed,
    /// A straight line in one state.
    Line,
    /// Linear in several states.
    Sum,
    Polynomial,
}

pub struct Remainders<'a> {
    /// The nodes of the rates that change within a step, each after its operands.
    order: Vec<Id>,
    forms: Vec<Form>,
    states: &'a [Id],
    rates: &'a [Id],
    size: Id,
    /// For each node of a linear form, its change along the increments of each stage so far.
    along: Vec<[Id; STAGES]>,
}

pub fn weighted_sum(graph: &mut Graph, weights: &Weights, values: &[Id; STAGES]) -> Id {
    let zero = graph.constant(0.0);
    // The newest value goes first, since the tape has just worked it out.
    weights.iter().zip(values).rev().fold(zero, |sum, (&weight, &value)| {
        let weight = graph.constant(-weight);
        graph.less_product(sum, value, weight)
    })
}

/// The values that a table has for the operands of a node.
fn of_operands(node: Node, value: impl Fn(usize) -> Id) -> [Id; 3] {
    let mut values = [0; 3];
    node.operands().zip(&mut values).for_each(|(id, place)| *place = value(id as usize));
    values
}

impl<'a> Remainders<'a> {
    /// `None` unless the rates are polynomials in the states, the time and the schedules.
    pub fn new(
        graph: &mut Graph,
        order: Vec<Id>,
        states: &'a [Id],
        rates: &'a [Id],
        size: Id,
    ) -> Option<Self> {
        let mut forms = vec![Form::Fixed; graph.len()];
        for &id in &order {
            let form = |id: Id| forms[id as usize];
            forms[id as usize] = match graph[id] {
                Node::Input(Input::State(_)) => Form::Line,
                Node::Input(_) => Form::Polynomial,
                Node::Unary(Unary::Negative, x) => form(x),
                Node::Binary(Binary::Divide, x, y) if form(y) == Form::Fixed => form(x),
                Node::Binary(
                    operation @ (Binary::Add | Binary::Subtract | Binary::Multiply),
                    x,
                    y,
                ) => {
                    let least = match operation {
                        _ if form(x) == Form::Fixed || form(y) == Form::Fixed => Form::Fixed,
                        Binary::Multiply => Form::Polynomial,
                        _ => Form::Sum,
                    };
                    least.max(form(x)).max(form(y))
                }
                _ => return None,
            };
        }
        let along = vec![[graph.constant(0.0); STAGES]; forms.len()];
        Some(Self { order, forms, states, rates, size, along })
    }

    /// ρ for each rate. Stages come in order, from the second. Nodes that nothing needs stay off the tape.
    pub fn at(&mut self, graph: &mut Graph, stage: usize, increments: &[[Id; STAGES]]) -> Vec<Id> {
        let later = graph.with_number(Binary::Multiply, self.size, NODES[stage]);
        // Each node's change up to the stage, and the part of it that is not linear.
        let mut changes = vec![graph.constant(0.0); self.forms.len()];
        let mut remainders = changes.clone();
        for (&state, w) in self.states.iter().zip(increments) {
            changes[state as usize] = weighted_sum(graph, &OFFSET[stage], w);
            self.along[state as usize] = *w;
        }
        for &id in &self.order {
            let (node, at) = (graph[id], id as usize);
            if let Node::Input(input) = node {
                if self.forms[at] != Form::Line {
                    let slope = slope_in_time(graph, input);
                    changes[at] = graph.multiply(slope, later);
                }
                continue;
            }
            if self.forms[at] <= Form::Sum {
                let operands = of_operands(node, |at| self.along[at][stage - 1]);
                self.along[at][stage - 1] = chain_rule(graph, id, operands);
            }
            // One weighted sum for a total is cheaper than one for each state in it.
            changes[at] = match self.forms[at] {
                Form::Sum => weighted_sum(graph, &OFFSET[stage], &self.along[at]),
                _ => chain_rule(graph, id, of_operands(node, |at| changes[at])),
            };
            remainders[at] = chain_rule(graph, id, of_operands(node, |at| remainders[at]));
            if let Node::Binary(Binary::Multiply, x, y) = node {
                let both = graph.multiply(changes[x as usize], changes[y as usize]);
                changes[at] = graph.add(changes[at], both);
                remainders[at] = graph.add(remainders[at], both);
            }
        }
        self.rates.iter().map(|&rate| remainders[rate as usize]).collect()
    }
}
