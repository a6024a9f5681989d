//! Reads from the form of the rates which states can run out, and which can recover from almost nothing.
//!
//! It uses the model's own graph and no values, so that a replay is solved as its sweep was.

use crate::equations::{
    graph::{Binary, Id, Input, Node, Unary},
    unroll::Unrolled,
};

/// A rate with more terms of unknown sign than this is taken to be able to run out.
const MOST_TERMS: usize = 2000;
const NO_STATE: u32 = u32::MAX;

/// The states are numbered among those that have a rate.
#[derive(Clone, Default)]
pub struct Amounts {
    /// Whether a nonnegative state could fall to 0 in a run with no negative parameter.
    pub can_run_out: Vec<bool>,
    /// See `System::stocks`.
    pub stocks: Vec<Vec<usize>>,
}

/// What is known of a node.
#[derive(Clone, Copy)]
struct Facts {
    /// As long as no parameter is negative.
    is_nonnegative: bool,
    /// Some of the states to which it is in proportion.
    factors: [u32; 4],
    /// The number 0 is in proportion to every state.
    is_zero: bool,
    /// Whether it is 0 when all the states are, and whether it divides by such a node.
    vanishes: bool,
    is_singular: bool,
}

impl Amounts {
    /// `is_nonnegative` has an entry for every state.
    pub fn new(model: &Unrolled, is_nonnegative: &[bool]) -> Self {
        let rates = model.rates.iter().enumerate();
        let rates: Vec<(usize, Id)> =
            rates.filter_map(|(state, rate)| Some((state, rate.as_ref()?.node))).collect();
        let roots: Vec<Id> = rates.iter().map(|&(_, rate)| rate).collect();
        let order = model.graph.walk(&roots, |_| true, |input| model.meaning(input));
        let mut facts = vec![Facts::UNKNOWN; if rates.is_empty() { 0 } else { model.graph.len() }];
        let mut is_read = vec![false; model.states()];
        for id in order.unwrap_or_default() {
            facts[id as usize] = Facts::of(model, is_nonnegative, model.graph[id], &facts);
            if let Node::Input(Input::State(state)) = model.graph[id] {
                is_read[state as usize] = true;
            }
        }

        let (mut amounts, mut others) = (Self::default(), Vec::new());
        for (index, &(state, rate)) in rates.iter().enumerate() {
            let own = facts[rate as usize];
            let falls = own.is_singular || may_fall_at_zero(model, &facts, rate, state as u32);
            amounts.can_run_out.push(is_nonnegative[state] && falls);
            if own.factors.contains(&(state as u32)) && !own.is_singular {
                amounts.stocks.push(vec![index]);
            } else if is_nonnegative[state] && is_read[state] {
                others.push(index);
            }
        }
        // The solver takes all the states as one stock anyway.
        if !others.is_empty() && others.len() < rates.len() {
            amounts.stocks.push(others);
        }
        amounts
    }
}

/// Looks for a term that can be negative, and is not in proportion to the state.
fn may_fall_at_zero(model: &Unrolled, facts: &[Facts], rate: Id, state: u32) -> bool {
    let is_nonnegative = |id: Id| facts[id as usize].is_nonnegative;
    // Each with whether it is a gain.
    let mut terms = vec![(rate, true)];
    for _ in 0..MOST_TERMS {
        let Some((id, is_gain)) = terms.pop() else { return false };
        if facts[id as usize].factors.contains(&state) || is_gain && is_nonnegative(id) {
            continue;
        }
        match model.graph[id] {
            Node::Constant(_) if facts[id as usize].is_zero => {}
            Node::Input(input) => match model.meaning(input) {
                Some(meant) => terms.push((meant, is_gain)),
                None => return true,
            },
            Node::Unary(Unary::Negative, x) => terms.push((x, !is_gain)),
            Node::Binary(Binary::Add, x, y) | Node::Select(_, x, y) => {
                terms.extend([(x, is_gain), (y, is_gain)]);
            }
            Node::Binary(Binary::Subtract, x, y) => terms.extend([(x, is_gain), (y, !is_gain)]),
            Node::Binary(Binary::Multiply | Binary::Divide, x, y) if is_nonnegative(y) => {
                terms.push((x, is_gain));
            }
            Node::Binary(Binary::Multiply, x, y) if is_nonnegative(x) => terms.push((y, is_gain)),
            _ => return true,
        }
    }
    true
}

impl Facts {
    const UNKNOWN: Self = Self {
        is_nonnegative: false,
        factors: [NO_STATE; 4],
        is_zero: false,
        vanishes: false,
        is_singular: false,
    };

    fn of(model: &Unrolled, is_nonnegative: &[bool], node: Node, all: &[Self]) -> Self {
        let of = |id: Id| all[id as usize];
        let with_sign = |is_nonnegative| Self { is_nonnegative, ..Self::UNKNOWN };
        let facts = match node {
            Node::Constant(bits) => Self {
                is_zero: f64::from_bits(bits) == 0.0,
                ..with_sign(f64::from_bits(bits) >= 0.0)
            },
            Node::Input(Input::Parameter(_)) => with_sign(true),
            Node::Input(Input::State(state)) => Self {
                factors: [state, NO_STATE, NO_STATE, NO_STATE],
                vanishes: model.rates[state as usize].is_some(),
                ..with_sign(is_nonnegative[state as usize])
            },
            Node::Input(input) => return model.meaning(input).map_or(Self::UNKNOWN, of),
            Node::Unary(Unary::Negative, x) => Self { is_nonnegative: false, ..of(x) },
            Node::Unary(Unary::Abs, x) => Self { is_nonnegative: true, ..of(x) },
            Node::Unary(Unary::Sqrt, x) => Self { vanishes: of(x).vanishes, ..with_sign(true) },
            Node::Unary(operation, _) => with_sign(operation == Unary::Exp),
            Node::Binary(Binary::Add, x, y) | Node::Select(_, x, y) => of(x).plus(of(y)),
            Node::Binary(Binary::Subtract, x, y) => {
                Self { is_nonnegative: false, ..of(x).plus(of(y)) }
            }
            Node::Binary(Binary::Multiply, x, y) => of(x).times(of(y)),
            Node::Binary(Binary::Divide, x, y) => {
                Self { is_singular: of(y).vanishes, ..of(x).times(with_sign(of(y).is_nonnegative)) }
            }
            Node::Binary(Binary::Power, x, y) => match model.graph.value(y) {
                Some(exponent) if exponent >= 1.0 => of(x),
                _ => Self { vanishes: of(x).vanishes, ..with_sign(of(x).is_nonnegative) },
            },
            Node::Binary(Binary::Min, x, y) => {
                with_sign(of(x).is_nonnegative && of(y).is_nonnegative)
            }
            Node::Binary(Binary::Max, x, y) => {
                with_sign(of(x).is_nonnegative || of(y).is_nonnegative)
            }
            Node::Binary(operation, ..) => with_sign(operation.is_comparison()),
            Node::LessProduct(..) => Self::UNKNOWN,
        };
        let is_singular = facts.is_singular || node.operands().any(|id| of(id).is_singular);
        Self { is_singular, ..facts }
    }

    fn plus(self, other: Self) -> Self {
        if self.is_zero || other.is_zero {
            return if self.is_zero { other } else { self };
        }
        let if_shared = |state| if other.factors.contains(&state) { state } else { NO_STATE };
        Self {
            is_nonnegative: self.is_nonnegative && other.is_nonnegative,
            factors: self.factors.map(if_shared),
            vanishes: self.vanishes && other.vanishes,
            ..Self::UNKNOWN
        }
    }

    fn times(self, other: Self) -> Self {
        let new = other.factors.into_iter().filter(|state| !self.factors.contains(state));
        let mut factors = self.factors.into_iter().chain(new).filter(|&state| state != NO_STATE);
        Self {
            is_nonnegative: self.is_nonnegative && other.is_nonnegative,
            factors: std::array::from_fn(|_| factors.next().unwrap_or(NO_STATE)),
            vanishes: self.vanishes || other.vanishes,
            ..Self::UNKNOWN
        }
    }
}
