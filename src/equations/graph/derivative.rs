//! Exact derivatives, as more nodes of the graph.
//!
//! A total such as the biomass would make the Jacobian full wherever it is used. So a value that
//! depends on many states becomes an unknown of its own in the linear system, with one more row to
//! define it. The system then has about as many entries as the equations have terms.

use std::collections::BTreeMap;

use super::{
    nodes::{Graph, Id, Input, Node, Stage},
    operation::{Binary, Unary},
};

/// A value with more derivatives than this becomes an unknown, unless it only goes on into a sum.
const MOST_DERIVATIVES: usize = 16;

/// The derivatives that are not 0, by the number of the unknown.
type Gradient = BTreeMap<u32, Id>;

/// The derivatives of each rate, and then of each extra unknown. The first unknowns are `states`.
/// `None` if the graph would grow past `most_nodes`.
pub fn linearise(
    graph: &mut Graph,
    rates: &[Id],
    states: &[Id],
    most_nodes: usize,
) -> Option<Vec<Vec<(u32, Id)>>> {
    let order = graph.walk(rates, |id| graph.stage(id) == Stage::State, |_| None).ok()?;
    let (mut uses, one) = (graph.uses(&order, rates), graph.constant(1.0));
    let mut gradients = vec![Gradient::new(); graph.len()];
    for (&state, unknown) in states.iter().zip(0..) {
        gradients[state as usize].insert(unknown, one);
    }
    let mut extra: Vec<Gradient> = Vec::new();
    for id in
        order.into_iter().filter(|&id| graph[id].operands().next().is_some()).collect::<Vec<_>>()
    {
        let mut parts = [Gradient::new(), Gradient::new(), Gradient::new()];
        for (position, operand) in graph[id].operands().enumerate() {
            let (gradient, uses) = (&mut gradients[operand as usize], &mut uses[operand as usize]);
            *uses -= 1;
            if is_flat_in(graph[id], position) {
                continue;
            }
            let goes_into_sum = *uses == 0
                && matches!(
                    (graph[id], position),
                    (Node::Binary(Binary::Add, ..), _) | (Node::Binary(Binary::Subtract, ..), 0)
                );
            if gradient.len() > MOST_DERIVATIVES && !goes_into_sum {
                let unknown = (states.len() + extra.len()) as u32;
                extra.push(std::mem::replace(gradient, Gradient::from([(unknown, one)])));
            }
            parts[position] = if *uses == 0 { std::mem::take(gradient) } else { gradient.clone() };
        }
        gradients[id as usize] = combine(graph, id, parts);
        if graph.len() > most_nodes {
            return None;
        }
    }
    // Many rates may be one and the same wide sum.
    for &rate in rates {
        let gradient = &mut gradients[rate as usize];
        if gradient.len() > MOST_DERIVATIVES && uses[rate as usize] > 1 {
            let unknown = (states.len() + extra.len()) as u32;
            extra.push(std::mem::replace(gradient, Gradient::from([(unknown, one)])));
        }
    }
    let rows = rates.iter().map(|&rate| &gradients[rate as usize]).chain(&extra);
    let entries = |row: &Gradient| {
        let entries = row.iter().map(|(&unknown, &id)| (unknown, id));
        entries.filter(|&(_, id)| graph.value(id) != Some(0.0)).collect()
    };
    Some(rows.map(entries).collect())
}

fn is_flat_in(node: Node, position: usize) -> bool {
    match node {
        Node::Unary(operation, _) => operation == Unary::Floor,
        Node::Binary(operation, ..) => operation.is_comparison(),
        _ => position == 0,
    }
}

fn combine(graph: &mut Graph, id: Id, mut parts: [Gradient; 3]) -> Gradient {
    // A sum keeps its wider side as it is, so that a long one takes linear time.
    let kept = match graph[id] {
        Node::Binary(Binary::Add, ..) => Some(usize::from(parts[1].len() > parts[0].len())),
        Node::Binary(Binary::Subtract, ..) => Some(0),
        _ => None,
    };
    let changed = parts.iter().enumerate().filter(|&(position, _)| Some(position) != kept);
    let unknowns: Vec<u32> = changed.flat_map(|(_, part)| part.keys().copied()).collect();
    let zero = graph.constant(0.0);
    let derivative = |unknown: u32| {
        let operands = parts.each_ref().map(|part| part.get(&unknown).copied().unwrap_or(zero));
        (unknown, chain_rule(graph, id, operands))
    };
    let derivatives: Vec<(u32, Id)> = unknowns.into_iter().map(derivative).collect();
    let mut gradient = kept.map(|kept| std::mem::take(&mut parts[kept])).unwrap_or_default();
    gradient.extend(derivatives);
    gradient
}

/// ∂/∂t of each rate, with the states held.
pub fn time_derivatives(graph: &mut Graph, rates: &[Id]) -> Vec<Id> {
    let zero = graph.constant(0.0);
    let mut slopes = vec![zero; graph.len()];
    for id in graph.needed_by(rates) {
        let mut operands = [zero; 3];
        graph[id]
            .operands()
            .zip(&mut operands)
            .for_each(|(id, slope)| *slope = slopes[id as usize]);
        slopes[id as usize] = match graph[id] {
            Node::Input(input) => slope_in_time(graph, input),
            _ if operands == [zero; 3] => zero,
            _ => chain_rule(graph, id, operands),
        };
    }
    rates.iter().map(|&rate| slopes[rate as usize]).collect()
}

pub fn slope_in_time(graph: &mut Graph, input: Input) -> Id {
    match input {
        Input::Time => graph.constant(1.0),
        Input::Schedule(each) => graph.input(Input::ScheduleSlope(each), Stage::Segment),
        _ => graph.constant(0.0),
    }
}

/// The derivative of a node, from those of its operands.
pub fn chain_rule(graph: &mut Graph, id: Id, [dx, dy, dz]: [Id; 3]) -> Id {
    match graph[id] {
        Node::Constant(_) | Node::Input(_) => graph.constant(0.0),
        Node::Unary(operation, x) => {
            let slope = slope_of(graph, operation, x, id);
            graph.multiply(slope, dx)
        }
        Node::Select(condition, ..) => graph.select(condition, dy, dz),
        Node::LessProduct(..) => unreachable!("the solver's own arithmetic is not differentiated"),
        Node::Binary(operation, x, y) => match operation {
            Binary::Add | Binary::Subtract => graph.binary(operation, dx, dy),
            Binary::Multiply => {
                let (first, second) = (graph.multiply(dx, y), graph.multiply(x, dy));
                graph.add(first, second)
            }
            Binary::Divide => {
                let loss = graph.multiply(id, dy);
                let (change, one) = (graph.subtract(dx, loss), graph.constant(1.0));
                let reciprocal = graph.divide(one, y);
                graph.multiply(change, reciprocal)
            }
            Binary::Power => {
                let lower = graph.with_number(Binary::Subtract, y, 1.0);
                let power = graph.binary(Binary::Power, x, lower);
                let (by_base, log) = (graph.multiply(y, power), graph.unary(Unary::Ln, x));
                let by_exponent = graph.multiply(id, log);
                let (by_base, by_exponent) = (finite(graph, by_base), finite(graph, by_exponent));
                let (first, second) =
                    (graph.multiply(by_base, dx), graph.multiply(by_exponent, dy));
                graph.add(first, second)
            }
            Binary::Modulo => {
                let ratio = graph.divide(x, y);
                let quotient = graph.unary(Unary::Floor, ratio);
                let loss = graph.multiply(quotient, dy);
                graph.subtract(dx, loss)
            }
            Binary::Min | Binary::Max => {
                let (low, high) = if operation == Binary::Min { (y, x) } else { (x, y) };
                let takes_second = graph.binary(Binary::Less, low, high);
                graph.select(takes_second, dy, dx)
            }
            Binary::Less | Binary::AtMost | Binary::Equal => graph.constant(0.0),
        },
    }
}

/// The slope of a function whose value at `x` is the node `value`.
fn slope_of(graph: &mut Graph, operation: Unary, x: Id, value: Id) -> Id {
    let mut number_over = |number: f64, divisor: Id| {
        let number = graph.constant(number);
        graph.divide(number, divisor)
    };
    match operation {
        Unary::Ln => number_over(1.0, x),
        Unary::Log10 => number_over(std::f64::consts::LOG10_E, x),
        Unary::Sqrt => {
            let slope = number_over(0.5, value);
            finite(graph, slope)
        }
        Unary::Negative => graph.constant(-1.0),
        Unary::Abs => {
            let (is_negative, one) = (graph.with_number(Binary::Less, x, 0.0), graph.constant(1.0));
            let minus_one = graph.negative(one);
            graph.select(is_negative, minus_one, one)
        }
        Unary::Exp => value,
        Unary::Sin => graph.unary(Unary::Cos, x),
        Unary::Cos => {
            let sine = graph.unary(Unary::Sin, x);
            graph.negative(sine)
        }
        Unary::Tanh => {
            let (square, one) = (graph.multiply(value, value), graph.constant(1.0));
            graph.subtract(one, square)
        }
        // An arcsine is only ever taken of what holds through a segment.
        Unary::Floor | Unary::Asin => graph.constant(0.0),
    }
}

/// A root or power has no finite slope at 0. Taking 0 there keeps the other terms of the row.
fn finite(graph: &mut Graph, slope: Id) -> Id {
    let (size, zero) = (graph.unary(Unary::Abs, slope), graph.constant(0.0));
    let is_finite = graph.with_number(Binary::Less, size, f64::INFINITY);
    graph.select(is_finite, slope, zero)
}
