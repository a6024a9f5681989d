//! Random expressions: the tape against the tree, and derivatives against finite differences.

use proptest::prelude::*;

use super::run;
use crate::{
    equations::{
        definition::{Definition, Nested, StateDefinition, Text},
        graph::{Graph, Id, Input, Node, Stage, linearise, time_derivatives},
        tape::{Compiler, Tape},
        unroll::Unrolled,
    },
    numerics::lanes::{InstructionSet, Kernel, Lanes},
};

/// An expression of the states a, b and c and the time, which is finite wherever they are.
#[derive(Debug, Clone)]
enum Tree {
    Leaf(usize),
    Number(f64),
    Apply(usize, Vec<Tree>),
}

type Meaning = fn(f64, f64, f64) -> f64;

/// X, Y and Z stand for the operands. The forms that jump come last.
const FORMS: [(&str, Meaning); 23] = [
    ("X + Y", |x, y, _| x + y),
    ("X - Y", |x, y, _| x - y),
    ("X * Y", |x, y, _| x * y),
    ("X - Y * Z", |x, y, z| x - y * z),
    ("X * Y + X * X", |x, y, _| x * y + x * x),
    ("-X / (2 + Y^2)", |x, y, _| -x / (2.0 + y * y)),
    ("(1 + X^2)^tanh(Y)", |x, y, _| (1.0 + x * x).powf(y.tanh())),
    ("(2 + sin(X))^-3", |x, _, _| (2.0 + x.sin()).powi(-3)),
    ("exp(cos(X))", |x, _, _| x.cos().exp()),
    ("log(1 + X^2)", |x, _, _| (1.0 + x * x).ln()),
    ("log10(2 + X^2)", |x, _, _| (2.0 + x * x).log10()),
    ("sqrt(1 + X^2)", |x, _, _| (1.0 + x * x).sqrt()),
    ("sin(X)", |x, _, _| x.sin()),
    ("tanh(X)", |x, _, _| x.tanh()),
    ("abs(X)", |x, _, _| x.abs()),
    ("min(X, Y)", |x, y, _| x.min(y)),
    ("max(X, Y, Z)", |x, y, z| x.max(y).max(z)),
    ("if(X < 0.123, Y, Z)", |x, y, z| if x < 0.123 { y } else { z }),
    ("if(X > -1e9, Y, sqrt(-1 - Z^2))", |_, y, _| y),
    ("floor(X + 0.321)", |x, _, _| (x + 0.321).floor()),
    ("mod(X + 0.321, 1.1 + Y^2)", |x, y, _| (x + 0.321).rem_euclid(1.1 + y * y)),
    ("(X >= 0.123 and Y <= 0.456) * Z", |x, y, z| f64::from(x >= 0.123 && y <= 0.456) * z),
    ("(X > 0.123 or not Y > 0.456) + Z", |x, y, z| f64::from(x > 0.123 || y <= 0.456) + z),
];
const POLYNOMIAL_FORMS: usize = 5;
const SMOOTH_FORMS: usize = 14;

impl Tree {
    fn text(&self) -> String {
        match self {
            Self::Leaf(leaf) => ["a", "b", "c", "t"][*leaf].to_owned(),
            Self::Number(number) => number.to_string(),
            Self::Apply(form, operands) => ["X", "Y", "Z"]
                .iter()
                .zip(operands)
                .fold(FORMS[*form].0.to_owned(), |text, (name, operand)| {
                    text.replace(name, &format!("({})", operand.text()))
                }),
        }
    }

    fn value(&self, at: [f64; 4]) -> f64 {
        match self {
            Self::Leaf(leaf) => at[*leaf],
            Self::Number(number) => *number,
            Self::Apply(form, all) => {
                FORMS[*form].1(all[0].value(at), all[1].value(at), all[2].value(at))
            }
        }
    }
}

fn trees(forms: usize, depth: u32) -> impl Strategy<Value = Vec<Tree>> {
    let numbers = prop::sample::select(vec![0.0, 1.0, -1.0, 0.7, 2.5]).prop_map(Tree::Number);
    let leaf = prop_oneof![3 => (0..4usize).prop_map(Tree::Leaf), 1 => numbers];
    let tree = leaf.prop_recursive(depth, 60, 3, move |inner| {
        (0..forms, prop::collection::vec(inner, 3))
            .prop_map(|(form, operands)| Tree::Apply(form, operands))
    });
    prop::collection::vec(tree, 3)
}

fn equations(trees: &[Tree], form: &str) -> String {
    let equation =
        |(name, tree): (&&str, &Tree)| form.replace("NAME", name).replace("TREE", &tree.text());
    ["a", "b", "c"].iter().zip(trees).map(equation).collect::<Vec<_>>().join("\n")
}

/// The graph, its three rates, and its four inputs.
fn graph_of(trees: &[Tree]) -> (Graph, Vec<Id>, Vec<Id>) {
    let text = |id, content: &str| Text { id, content: content.to_owned() };
    let state = |name| StateDefinition {
        key: text(0, name),
        initial: Nested::One(text(1, "0")),
        is_nonnegative: false,
        notes: Default::default(),
    };
    let equations = vec![text(2, &equations(trees, "d(NAME)/dt = TREE"))];
    let definition =
        Definition { states: ["a", "b", "c"].map(state).into(), equations, ..Default::default() };
    let Unrolled { graph: old, rates, .. } = Unrolled::new(&definition).unwrap();
    // With c and t in earlier stages, the compiler has something to hoist.
    let mut graph = Graph::default();
    let stages = [Stage::State, Stage::State, Stage::Run, Stage::Segment];
    let inputs =
        [Input::State(0), Input::State(1), Input::State(2), Input::Time].into_iter().zip(stages);
    let inputs = inputs.map(|(input, stage)| graph.input(input, stage)).collect();
    let mut new = Vec::new();
    (0..old.len() as Id).for_each(|id| {
        let rebuilt = graph.rebuild(old[id], &new);
        new.push(rebuilt);
    });
    (graph, rates.iter().flatten().map(|rate| new[rate.node as usize]).collect(), inputs)
}

fn plain_values(graph: &Graph, at: [f64; 4]) -> Vec<f64> {
    let mut values: Vec<f64> = Vec::new();
    for id in 0..graph.len() as Id {
        let of = |id: Id| values[id as usize];
        values.push(match graph[id] {
            Node::Constant(bits) => f64::from_bits(bits),
            Node::Input(Input::State(state)) => at[state as usize],
            Node::Input(_) => at[3],
            Node::Unary(operation, x) => operation.apply(of(x)),
            Node::Binary(operation, x, y) => operation.apply(of(x), of(y)),
            Node::LessProduct(rest, x, y) => of(x).mul_add(-of(y), of(rest)),
            Node::Select(condition, x, y) => of(if of(condition) == 0.0 { y } else { x }),
        });
    }
    values
}

struct OnTape<'a> {
    graph: &'a Graph,
    inputs: &'a [Id],
    outputs: &'a [Id],
    at: [f64; 4],
}

impl Kernel for OnTape<'_> {
    type Output = Vec<f64>;
    const DOUBLINGS: u32 = 2;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Vec<f64> {
        let mut compiler = Compiler::new(self.graph);
        let inputs: Vec<_> = self.inputs.iter().map(|&id| compiler.keep(id)).collect();
        let [other, tape]: [Tape; 2] =
            [&self.outputs[1..], self.outputs].map(|outputs| compiler.tape(outputs));
        compiler.write_earlier_stages();
        let code = compiler.into_code();
        let mut registers = code.new_registers(zero);
        // The other lanes hold 0, and so take other paths through the functions.
        inputs
            .iter()
            .zip(self.at)
            .for_each(|(&input, value)| registers.at(input).set_lane(L::WIDTH - 1, value));
        [&code.each_run, &code.each_segment, &other, &tape]
            .into_iter()
            .for_each(|tape| registers.run(tape));
        tape.outputs.iter().map(|&output| registers.get(output).lane(L::WIDTH - 1)).collect()
    }
}

fn is_near(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * (1.0 + expected.abs())
}

proptest! {
    #![proptest_config(crate::numerics::seeded(400))]

    #[test]
    fn the_tape_gives_the_value_of_the_tree_and_the_same_bits_at_any_width(
        trees in trees(FORMS.len(), 4),
        at in prop::array::uniform4(-2.0..2.0f64),
    ) {
        let (graph, rates, inputs) = graph_of(&trees);
        let plain = plain_values(&graph, at);
        for set in InstructionSet::available() {
            let found = set.run(OnTape { graph: &graph, inputs: &inputs, outputs: &rates, at });
            for ((found, &rate), tree) in found.into_iter().zip(&rates).zip(&trees) {
                prop_assert_eq!(found.to_bits(), plain[rate as usize].to_bits());
                prop_assert!(is_near(found, tree.value(at), 1e-10), "{}: {found}", tree.text());
            }
        }
    }

    #[test]
    fn derivatives_agree_with_finite_differences(
        trees in trees(FORMS.len(), 3),
        at in prop::array::uniform4(-2.0..2.0f64),
    ) {
        let (mut graph, rates, inputs) = graph_of(&trees);
        let rows = linearise(&mut graph, &rates, &inputs[..2], usize::MAX).unwrap();
        let drifts = time_derivatives(&mut graph, &rates);
        let values = plain_values(&graph, at);
        for ((tree, row), drift) in trees.iter().zip(&rows).zip(drifts) {
            for leaf in [0, 1, 3] {
                let entry = row.iter().find(|entry| entry.0 == leaf as u32).map(|entry| entry.1);
                let exact = if leaf == 3 { Some(drift) } else { entry }.map_or(0.0, |id| values[id as usize]);
                let moved = |by: f64| tree.value(std::array::from_fn(|each| at[each] + by * f64::from(each == leaf)));
                let estimate = (moved(1e-6) - moved(-1e-6)) / 2e-6;
                prop_assert!(is_near(exact, estimate, 1e-5), "{} by {leaf}: {exact}, {estimate}", tree.text());
            }
        }
    }
}

/// Both methods must follow dx/dt = `bound`(tree) - x to time 1, where `form` writes that bound.
fn assert_followed(trees: &[Tree], form: &str, bound: fn(f64) -> f64) {
    // Classical Runge-Kutta on the trees, with steps so short that it is exact.
    let (steps, mut state) = (2000, [0.3, -0.6, 1.1, 0.0]);
    for _ in 0..steps {
        let (mut slope, start) = ([0.0; 4], state);
        for (node, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            let at =
                std::array::from_fn(|each| start[each] + node * slope[each] / f64::from(steps));
            slope = std::array::from_fn(|each| {
                trees.get(each).map_or(1.0, |tree| bound(tree.value(at)) - at[each])
            });
            state = std::array::from_fn(|each| {
                state[each] + weight / 6.0 * slope[each] / f64::from(steps)
            });
        }
    }
    for method in ["rosenbrock", "runge-kutta"] {
        let rest =
            format!("time: {{end: 1}}; series: []; solver: {{method: {method}, rtol: 1e-8}}");
        let equations = equations(trees, &format!("d(NAME)/dt = {form} - NAME"));
        let outcome = run("states: {a: 0.3, b: -0.6, c: 1.1}", &equations, &rest);
        for (name, expected) in ["final_a", "final_b", "final_c"].into_iter().zip(state) {
            let found = outcome.get(name)[0];
            assert!(is_near(found, expected, 2e-6), "{method}: {found}, not {expected}");
        }
    }
}

proptest! {
    #![proptest_config(crate::numerics::seeded(24))]

    #[test]
    fn both_methods_follow_a_generated_system(trees in trees(SMOOTH_FORMS + 3, 2)) {
        assert_followed(&trees, "tanh(TREE)", f64::tanh);
    }

    /// These have their whole step on a tape.
    #[test]
    fn both_methods_follow_a_generated_polynomial(trees in trees(POLYNOMIAL_FORMS, 2)) {
        assert_followed(&trees, "(TREE) / 20", |value| value / 20.0);
    }
}
