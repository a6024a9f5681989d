//! The nodes that the tapes compute.

use super::source::{Folded, Source};
use crate::equations::{graph::Id, unroll::Defined};

pub struct Roots {
    pub states: Vec<Id>,
    pub rates: Vec<Id>,
    /// Every variable that is not a state, whether it is wanted or not.
    pub defined: Vec<Id>,
    pub next: Vec<Id>,
    pub observed: Vec<Id>,
    /// In the order of `Folded::lags`.
    pub lagged: Vec<Id>,
    pub start: Vec<Id>,
    pub correlations: Vec<Id>,
}

impl Roots {
    pub fn new(source: &Source, folded: &mut Folded, variables: &[usize]) -> Self {
        let model = &source.model;
        let nodes = |all: &[Option<Defined>]| {
            all.iter().flatten().map(|each| each.node).collect::<Vec<_>>()
        };
        let (rates, next) =
            (folded.translate(&nodes(&model.rates)), folded.translate(&nodes(&model.nexts)));
        let observed = folded.variables(variables);
        // This finds every lag, also those of variables that are themselves only lagged.
        let defined = folded.variables(&Vec::from_iter(model.states()..model.values.len()));
        let elements: Vec<usize> = folded.lags.keys().map(|&each| each as usize).collect();
        let lagged = folded.variables(&elements);

        let at_start: Vec<usize> = (0..model.states()).chain(elements).collect();
        let own = folded.translate_at_start(&Vec::from_iter(
            at_start.iter().map(|&each| model.values[each].node),
        ));
        let start = at_start.iter().zip(own);
        let start = start.map(
            |(&each, own)| if each < model.states() { folded.initial(each, own) } else { own },
        );
        let start = start.collect();
        let correlations =
            folded.translate(&Vec::from_iter(model.autocorrelations.iter().map(|each| each.node)));
        let states = (0..model.states()).map(|state| folded.state(state)).collect();
        Self { states, rates, defined, next, observed, lagged, start, correlations }
    }
}
