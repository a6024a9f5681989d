//! The graph's nodes, and the simplifications that are made as they are added.
//!
//! Nothing is reordered or fused, so an expression is rounded as R or Python would round it. The one
//! liberty is that a constant 0 times anything is 0, which keeps a matrix with zeros sparse.

use std::ops::Index;

use super::operation::{Binary, Unary};
use crate::numerics::hashing::QuickMap;

/// A node's number. Its operands have lower ones.
pub type Id = u32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of a number.
    Constant(u64),
    Input(Input),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// The second if the first is not 0, and otherwise the third.
    Select(Id, Id, Id),
    /// The first less the product of the others, rounded once. Only the solver's own arithmetic has it.
    LessProduct(Id, Id, Id),
}

/// A value that comes from outside the graph. Names are numbered element by element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Input {
    Parameter(u32),
    State(u32),
    /// Stands for the variable's own equation, which may come later in the text.
    Variable(u32),
    Noise(u32),
    /// A variable, and the years back.
    Lag(u32, u32),
    /// Counted from 0, whatever the calendar.
    Time,
    /// When the solver last stopped.
    SegmentStart,
    /// A schedule's value now, its value at `SegmentStart`, and its slope.
    Schedule(u32),
    ScheduleAtStart(u32),
    ScheduleSlope(u32),
    /// The value that a switch of time has in this segment, where a search must find it.
    Switch(u32),
    /// The length of the solver's step.
    StepSize,
    /// For a state with a rate: 0 in a step that holds it at zero, and otherwise 1.
    IsFree(u32),
}

/// How often a value can change. It is worked out no more often than that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Constant,
    Run,
    /// Between two stops of the solver.
    Segment,
    /// With time, but not with the states.
    Time,
    State,
}

#[derive(Debug, Clone, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    stages: Vec<Stage>,
    ids: QuickMap<Node, Id>,
}

impl Node {
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Id> {
        let (operands, count) = match self {
            Self::Constant(_) | Self::Input(_) => ([0; 3], 0),
            Self::Unary(_, x) => ([x, 0, 0], 1),
            Self::Binary(_, x, y) => ([x, y, 0], 2),
            Self::Select(first, x, y) | Self::LessProduct(first, x, y) => ([first, x, y], 3),
        };
        operands.into_iter().take(count)
    }
}

impl Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn stage(&self, id: Id) -> Stage {
        self.stages[id as usize]
    }

    pub fn value(&self, id: Id) -> Option<f64> {
        match self[id] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// Whether a node at most adds, multiplies or scales what depends on the states.
    pub fn is_polynomial_step(&self, id: Id) -> bool {
        match self[id] {
            Node::Input(_) | Node::Unary(Unary::Negative, _) => true,
            Node::Binary(Binary::Add | Binary::Subtract | Binary::Multiply, ..) => true,
            Node::Binary(Binary::Divide, _, divisor) => self.stage(divisor) < Stage::State,
            _ => self.stage(id) < Stage::State,
        }
    }

    /// Frees the memory that finds equal nodes, once the graph is whole.
    pub fn finish(&mut self) {
        self.ids = QuickMap::default();
    }

    fn intern(&mut self, node: Node, least: Stage) -> Id {
        let stage = node.operands().map(|operand| self.stage(operand)).fold(least, Stage::max);
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.stages.push(stage);
            self.nodes.len() as Id - 1
        })
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant(value.to_bits()), Stage::Constant)
    }

    pub fn input(&mut self, input: Input, stage: Stage) -> Id {
        self.intern(Node::Input(input), stage)
    }

    pub fn unary(&mut self, operation: Unary, x: Id) -> Id {
        match (operation, self[x]) {
            (_, Node::Constant(bits)) => self.constant(operation.apply(f64::from_bits(bits))),
            (Unary::Negative, Node::Unary(Unary::Negative, inner)) => inner,
            _ => self.intern(Node::Unary(operation, x), Stage::Constant),
        }
    }

    pub fn binary(&mut self, operation: Binary, x: Id, y: Id) -> Id {
        use Binary::{Add, Divide, Multiply, Subtract};
        match (operation, self.value(x), self.value(y)) {
            (_, Some(x), Some(y)) => return self.constant(operation.apply(x, y)),
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide, _, Some(1.0)) => return x,
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) | (Multiply, _, Some(0.0)) => return y,
            (Multiply, Some(0.0), _) => return x,
            (Subtract, Some(0.0), _) | (Multiply, Some(-1.0), _) => return self.negative(y),
            (Multiply, _, Some(-1.0)) => return self.negative(x),
            _ => {}
        }
        // A sign goes to the factor that changes less often, which alters no bit.
        for (signed, other) in [(x, y), (y, x)] {
            if let (Multiply, Node::Unary(Unary::Negative, inner)) = (operation, self[signed])
                && self.stage(other) < self.stage(inner)
            {
                let other = self.negative(other);
                return self.binary(Multiply, inner, other);
            }
        }
        match (operation, self[y]) {
            (Add, Node::Unary(Unary::Negative, inner)) => self.binary(Subtract, x, inner),
            (Subtract, Node::Unary(Unary::Negative, inner)) => self.binary(Add, x, inner),
            (Add | Multiply, _) if self.ids.contains_key(&Node::Binary(operation, y, x)) => {
                self.ids[&Node::Binary(operation, y, x)]
            }
            _ => self.intern(Node::Binary(operation, x, y), Stage::Constant),
        }
    }

    pub fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        match self.value(condition) {
            Some(0.0) => otherwise,
            Some(_) => then,
            None if then == otherwise => then,
            None => self.intern(Node::Select(condition, then, otherwise), Stage::Constant),
        }
    }

    pub fn less_product(&mut self, rest: Id, x: Id, y: Id) -> Id {
        match [rest, x, y].map(|id| self.value(id)) {
            [_, Some(0.0), _] | [_, _, Some(0.0)] => rest,
            [Some(0.0), ..] => {
                let negative = self.negative(y);
                self.multiply(x, negative)
            }
            _ => self.intern(Node::LessProduct(rest, x, y), Stage::Constant),
        }
    }

    pub fn negative(&mut self, x: Id) -> Id {
        self.unary(Unary::Negative, x)
    }

    pub fn add(&mut self, x: Id, y: Id) -> Id {
        self.binary(Binary::Add, x, y)
    }

    pub fn subtract(&mut self, x: Id, y: Id) -> Id {
        self.binary(Binary::Subtract, x, y)
    }

    pub fn multiply(&mut self, x: Id, y: Id) -> Id {
        self.binary(Binary::Multiply, x, y)
    }

    /// For slopes and derivatives, in which 0 over anything is 0.
    pub fn divide(&mut self, x: Id, y: Id) -> Id {
        if self.value(x) == Some(0.0) { x } else { self.binary(Binary::Divide, x, y) }
    }

    pub fn with_number(&mut self, operation: Binary, x: Id, number: f64) -> Id {
        let y = self.constant(number);
        self.binary(operation, x, y)
    }

    /// A node of this or another graph, on other operands. `new` gives them by the old ones' ids.
    pub fn rebuild(&mut self, node: Node, new: &[Id]) -> Id {
        let new = |id: Id| new[id as usize];
        match node {
            Node::Constant(_) => self.intern(node, Stage::Constant),
            Node::Input(_) => self.intern(node, Stage::State),
            Node::Unary(operation, x) => self.unary(operation, new(x)),
            Node::Binary(operation, x, y) => self.binary(operation, new(x), new(y)),
            Node::Select(condition, x, y) => self.select(new(condition), new(x), new(y)),
            Node::LessProduct(rest, x, y) => self.less_product(new(rest), new(x), new(y)),
        }
    }

    /// The nodes that `roots` need, each after its operands.
    pub fn needed_by(&self, roots: &[Id]) -> Vec<Id> {
        self.walk(roots, |_| true, |_| None).unwrap_or_default()
    }

    /// Like `needed_by`, through the nodes that `enters` accepts. `meaning` may give an input a node
    /// that it needs. The error holds the inputs on a circle.
    pub fn walk(
        &self,
        roots: &[Id],
        enters: impl Fn(Id) -> bool,
        meaning: impl Fn(Input) -> Option<Id>,
    ) -> Result<Vec<Id>, Vec<Input>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Not,
            Begun,
            Done,
        }
        let (mut visits, mut order) = (vec![Visit::Not; self.len()], Vec::new());
        // A chain of definitions can be far deeper than the call stack.
        let mut stack: Vec<(Id, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((id, is_leaving)) = stack.pop() {
            match visits[id as usize] {
                Visit::Not if enters(id) => {
                    visits[id as usize] = Visit::Begun;
                    stack.push((id, true));
                    stack.extend(self[id].operands().rev().map(|operand| (operand, false)));
                    if let Node::Input(input) = self[id] {
                        stack.extend(meaning(input).map(|meant| (meant, false)));
                    }
                }
                Visit::Begun if is_leaving => {
                    visits[id as usize] = Visit::Done;
                    order.push(id);
                }
                Visit::Begun => {
                    let path = stack.iter().skip_while(|&&entry| entry != (id, true));
                    let input = |&(id, is_open): &(Id, bool)| match self[id] {
                        Node::Input(input) if is_open => Some(input),
                        _ => None,
                    };
                    return Err(path.filter_map(input).collect());
                }
                Visit::Not | Visit::Done => {}
            }
        }
        Ok(order)
    }

    /// How often each node is an operand of one in `order`, or is among `roots`.
    pub fn uses(&self, order: &[Id], roots: &[Id]) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        let operands = order.iter().flat_map(|&id| self[id].operands());
        operands.chain(roots.iter().copied()).for_each(|id| uses[id as usize] += 1);
        uses
    }
}
