//! A checked model, and its graph with one sweep's fixed parameters folded in.

use std::collections::BTreeMap;

use super::amounts::Amounts;
use crate::{
    equations::{
        definition::{Definition, Nested},
        graph::{Binary, Graph, Id, Input, Node, Stage, Unary},
        unroll::{SymbolKind, Unrolled},
    },
    model::{Interpolation, Kind, Parameters},
};

/// A base that is negative by less than this many times `atol` is the solver's error.
const TOLERANCES_BELOW_ZERO: f64 = 100.0;

pub struct Source {
    pub model: Unrolled,
    pub definition: Definition,
    /// For each state.
    pub is_nonnegative: Vec<bool>,
    pub amounts: Amounts,
}

impl Source {
    pub fn new(model: Unrolled, definition: Definition) -> Self {
        let states = model.scope.of_kind(SymbolKind::State).zip(&definition.states);
        let each = states
            .flat_map(|(symbol, state)| symbol.elements.clone().map(|_| state.is_nonnegative));
        let is_nonnegative: Vec<bool> = each.collect();
        Self { amounts: Amounts::new(&model, &is_nonnegative), is_nonnegative, model, definition }
    }

    /// Whether any noise is left once the fixed parameters are known: `sigma * z` has none at sigma 0.
    pub fn feels_noise(&self, parameters: &Parameters) -> bool {
        let model = &self.model;
        let all = model.values.iter().chain(model.rates.iter().chain(&model.nexts).flatten());
        let mut folded = Folded::new(self, parameters, 0.0, 0.0);
        let roots = folded.translate(&all.map(|defined| defined.node).collect::<Vec<_>>());
        let needed = folded.graph.needed_by(&roots);
        needed.into_iter().any(|id| matches!(folded.graph[id], Node::Input(Input::Noise(_))))
    }

    /// The first state whose rate can jump when some state crosses a value.
    pub fn switch(&self) -> Option<usize> {
        let rates = &self.model.rates;
        let jumps = self.jumps(&Vec::from_iter(rates.iter().flatten().map(|rate| rate.node)));
        rates.iter().position(|rate| rate.is_some_and(|rate| jumps[rate.node as usize]))
    }

    /// Those of the variables that can jump when some state crosses a value.
    pub fn switched(&self, variables: &[usize]) -> Vec<usize> {
        let defined = variables.iter().copied().filter(|&each| each >= self.model.states());
        let node = |variable: usize| self.model.values[variable].node;
        let jumps = self.jumps(&Vec::from_iter(defined.clone().map(node)));
        defined.filter(|&each| jumps[node(each) as usize]).collect()
    }

    fn jumps(&self, roots: &[Id]) -> Vec<bool> {
        let rates = &self.model.rates;
        let moves = |input| matches!(input, Input::State(state) if rates[state as usize].is_some());
        self.passes_through(roots, moves, |node| match node {
            Node::Binary(operation, ..) => operation.is_comparison() || operation == Binary::Modulo,
            _ => matches!(node, Node::Unary(Unary::Floor, _)),
        })
    }

    /// The first of these variables that has a sine, a cosine or a remainder of continuous time.
    pub fn first_with_seasons(&self, variables: &[usize]) -> Option<usize> {
        let model = &self.model;
        let mut defined = variables
            .iter()
            .copied()
            .filter(|&each| each >= model.states() && model.is_continuous());
        let repeats = |node| {
            matches!(
                node,
                Node::Unary(Unary::Sin | Unary::Cos, _) | Node::Binary(Binary::Modulo, ..)
            )
        };
        let roots: Vec<Id> = defined.clone().map(|each| model.values[each].node).collect();
        let has_seasons = self.passes_through(&roots, |input| input == Input::Time, repeats);
        defined.find(|&each| has_seasons[model.values[each].node as usize])
    }

    /// For each node that `roots` need: whether such an input reaches it through such an operation.
    fn passes_through(
        &self,
        roots: &[Id],
        is_source: impl Fn(Input) -> bool,
        is_operation: impl Fn(Node) -> bool,
    ) -> Vec<bool> {
        let (model, graph) = (&self.model, &self.model.graph);
        let (mut reaches, mut passes) = (vec![false; graph.len()], vec![false; graph.len()]);
        for id in graph.walk(roots, |_| true, |input| model.meaning(input)).unwrap_or_default() {
            let (node, at) = (graph[id], id as usize);
            let input = if let Node::Input(input) = node { Some(input) } else { None };
            let meant = input.and_then(|input| model.meaning(input));
            let any = |flags: &[bool]| node.operands().chain(meant).any(|id| flags[id as usize]);
            reaches[at] = any(&reaches) || input.is_some_and(&is_source);
            passes[at] = any(&passes) || reaches[at] && is_operation(node);
        }
        passes
    }
}

/// A parameter that follows a schedule in some run.
#[derive(Debug, Clone, Copy)]
pub struct Scheduled {
    pub slot: usize,
    /// For a run that has no schedule.
    pub default: f64,
    pub is_linear: bool,
}

/// The graph of one sweep. Its parameters are numbered by their slots, and it has no `Variable`.
pub struct Folded<'a> {
    pub graph: Graph,
    pub schedules: Vec<Scheduled>,
    /// The longest lag of each variable that has one so far.
    pub lags: BTreeMap<u32, u32>,
    source: &'a Source,
    /// The node of each element of the parameters, and of each state's `initial_x`.
    parameters: Vec<Id>,
    initial: Vec<Id>,
    calendar_start: f64,
    atol: f64,
}

impl<'a> Folded<'a> {
    pub fn new(
        source: &'a Source,
        parameters: &Parameters,
        calendar_start: f64,
        atol: f64,
    ) -> Self {
        let (graph, schedules, lags) = Default::default();
        let (own, initial) = (Vec::new(), Vec::new());
        let mut folded =
            Self { graph, schedules, lags, source, parameters: own, initial, calendar_start, atol };
        let (layout, scope) = (&parameters.layout, &source.model.scope);
        let mut is_swept = vec![false; layout.width()];
        parameters.swept.iter().for_each(|&slot| is_swept[slot] = true);
        let number = |graph: &mut Graph, slot: usize| match is_swept[slot] {
            true => graph.input(Input::Parameter(slot as u32), Stage::Run),
            false => graph.constant(parameters.fixed[slot]),
        };
        for (symbol, given) in
            scope.of_kind(SymbolKind::Parameter).zip(&source.definition.parameters)
        {
            for slot in layout.slots(&symbol.name.text) {
                let id = if layout.owner(slot).0.kind == Kind::Schedule {
                    let default = if let Some(Nested::One(number)) = given.default {
                        number
                    } else {
                        f64::NAN
                    };
                    folded.schedule(parameters, slot, is_swept[slot], default)
                } else {
                    number(&mut folded.graph, slot)
                };
                folded.parameters.push(id);
            }
        }
        for state in scope.of_kind(SymbolKind::State) {
            let slots = layout.slots(&format!("initial_{}", state.name.text));
            folded.initial.extend(slots.map(|slot| number(&mut folded.graph, slot)));
        }
        folded
    }

    fn schedule(
        &mut self,
        parameters: &Parameters,
        slot: usize,
        is_swept: bool,
        default: f64,
    ) -> Id {
        // A replay has only its own schedule, and must be compiled as its sweep was.
        let may_slope = is_swept
            || (parameters.schedule(parameters.fixed[slot]))
                .is_some_and(|schedule| schedule.interpolation == Interpolation::Linear);
        let is_linear = self.source.model.is_continuous() && may_slope;
        let number = self.schedules.len() as u32;
        self.schedules.push(Scheduled { slot, default, is_linear });
        match is_linear {
            true => self.graph.input(Input::Schedule(number), Stage::Time),
            false => self.held(Input::ScheduleAtStart(number)),
        }
    }

    /// An input that holds through a segment. A yearly model has no segments: all of it changes each year.
    pub fn held(&mut self, input: Input) -> Id {
        let is_continuous = self.source.model.is_continuous();
        self.graph.input(input, if is_continuous { Stage::Segment } else { Stage::State })
    }

    pub fn state(&mut self, state: usize) -> Id {
        match self.source.model.rates[state] {
            Some(_) => self.graph.input(Input::State(state as u32), Stage::State),
            None => self.held(Input::State(state as u32)),
        }
    }

    /// The nodes here for some nodes of the model's own graph.
    pub fn translate(&mut self, roots: &[Id]) -> Vec<Id> {
        self.translate_when(roots, false)
    }

    /// The same at time 0, from the parameters alone.
    pub fn translate_at_start(&mut self, roots: &[Id]) -> Vec<Id> {
        self.translate_when(roots, true)
    }

    /// The node that holds a state or a variable.
    pub fn variables(&mut self, elements: &[usize]) -> Vec<Id> {
        let model = &self.source.model;
        let defined = elements.iter().filter(|&&element| element >= model.states());
        let roots: Vec<Id> = defined.map(|&element| model.values[element].node).collect();
        let mut defined = self.translate(&roots).into_iter();
        let node = |&element: &usize| {
            if element < model.states() { Some(self.state(element)) } else { defined.next() }
        };
        elements.iter().filter_map(node).collect()
    }

    /// A state's value at time 0: `initial_x` if that is set, and otherwise the model's own.
    pub fn initial(&mut self, state: usize, own: Id) -> Id {
        let given = self.initial[state];
        let is_set = self.graph.binary(Binary::Equal, given, given);
        self.graph.select(is_set, given, own)
    }

    fn translate_when(&mut self, roots: &[Id], is_at_start: bool) -> Vec<Id> {
        let model = &self.source.model;
        let meaning =
            |input| if is_at_start { model.meaning_at_start(input) } else { model.meaning(input) };
        let mut new = vec![0; model.graph.len()];
        for id in model.graph.walk(roots, |_| true, meaning).unwrap_or_default() {
            new[id as usize] = match model.graph[id] {
                Node::Input(input) => match (input, meaning(input)) {
                    (Input::State(element) | Input::Lag(element, _), Some(own))
                        if (element as usize) < model.states() =>
                    {
                        self.initial(element as usize, new[own as usize])
                    }
                    (_, Some(meant)) => new[meant as usize],
                    (_, None) => self.input(input),
                },
                Node::Unary(Unary::Sqrt, base) => {
                    let base = self.base(new[base as usize]);
                    self.graph.unary(Unary::Sqrt, base)
                }
                Node::Binary(Binary::Power, base, exponent) => {
                    let base = self.base(new[base as usize]);
                    self.graph.binary(Binary::Power, base, new[exponent as usize])
                }
                node => self.graph.rebuild(node, &new),
            };
        }
        roots.iter().map(|&root| new[root as usize]).collect()
    }

    fn input(&mut self, input: Input) -> Id {
        match input {
            Input::Parameter(element) => self.parameters[element as usize],
            Input::State(state) => self.state(state as usize),
            Input::Time => {
                let time = self.graph.input(Input::Time, Stage::Time);
                self.graph.with_number(Binary::Add, time, self.calendar_start)
            }
            Input::Lag(element, years) => {
                self.lags
                    .entry(element)
                    .and_modify(|most| *most = years.max(*most))
                    .or_insert(years);
                self.held(input)
            }
            _ => self.held(input),
        }
    }

    /// The base of a root or power. Within a step, the solver may try a value just below a true 0.
    fn base(&mut self, base: Id) -> Id {
        if !self.source.model.is_continuous() || self.graph.stage(base) != Stage::State {
            return base;
        }
        let raised = self.graph.with_number(Binary::Max, base, 0.0);
        match self.graph[base] {
            Node::Input(Input::State(state)) if self.source.is_nonnegative[state as usize] => {
                raised
            }
            _ => {
                let is_negative =
                    self.graph.with_number(Binary::Less, base, -TOLERANCES_BELOW_ZERO * self.atol);
                self.graph.select(is_negative, base, raised)
            }
        }
    }
}
