//! Turns parts of the graph into tapes that share one set of registers.
//!
//! What changes only between runs or between segments goes on tapes of its own, and keeps a register
//! if a later stage reads it. Every other register is used again as soon as its value is dead.

use super::machine::{ARGUMENT, Instruction, Operand, Register, Registers, Tape};
use crate::{
    equations::graph::{Binary, Graph, Id, Node, Stage, Unary},
    numerics::lanes::Lanes,
};

const NOWHERE: Register = Register::MAX;

/// What all the tapes of a model rest on.
#[derive(Debug, Clone, Default)]
pub struct Code {
    pub each_run: Tape,
    pub each_segment: Tape,
    pub registers: usize,
    constants: Vec<(Register, f64)>,
}

impl Code {
    pub fn new_registers<L: Lanes>(&self, zero: L) -> Registers<L> {
        Registers::new(zero, self.registers, &self.constants)
    }
}

pub struct Compiler<'a> {
    graph: &'a Graph,
    code: Code,
    /// The register that holds each node.
    places: Vec<Register>,
    /// Whether a node's register is its own for good.
    is_kept: Vec<bool>,
    /// The nodes that earlier stages must leave for the tapes so far.
    hoisted: Vec<Id>,
    free: Vec<Register>,
}

/// A tape while it is being written.
struct Writing {
    instructions: Vec<Instruction>,
    /// The readings of each node that are still to come.
    uses: Vec<u32>,
    /// The node that is the latest value, and whether its register lacks it.
    latest: Option<Id>,
    is_unsaved: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let code = Code { registers: ARGUMENT + 1, ..Code::default() };
        let (places, is_kept) = (vec![NOWHERE; graph.len()], vec![false; graph.len()]);
        Self { graph, code, places, is_kept, hoisted: Vec::new(), free: Vec::new() }
    }

    /// Whether a tape so far reads this input.
    pub fn reads(&self, input: Id) -> bool {
        self.is_kept[input as usize]
    }

    /// The register of an input, or of another node that keeps one.
    pub fn keep(&mut self, id: Id) -> Register {
        if !std::mem::replace(&mut self.is_kept[id as usize], true) {
            self.places[id as usize] = self.fresh();
            match self.graph[id] {
                Node::Input(_) => {}
                Node::Constant(bits) => {
                    self.code.constants.push((self.places[id as usize], f64::from_bits(bits)));
                }
                _ => self.hoisted.push(id),
            }
        }
        self.places[id as usize]
    }

    pub fn fresh(&mut self) -> Register {
        self.code.registers += 1;
        self.code.registers as Register - 1
    }

    /// A tape for what changes within a segment.
    pub fn tape(&mut self, outputs: &[Id]) -> Tape {
        self.write(outputs, Stage::Time)
    }

    /// Writes the tapes of the earlier stages. To be called after the last `tape`.
    pub fn write_earlier_stages(&mut self) {
        for stage in [Stage::Segment, Stage::Run] {
            let mut outputs = self.hoisted.clone();
            outputs.retain(|&id| self.graph.stage(id) == stage);
            let tape = Tape { outputs: Vec::new(), ..self.write(&outputs, stage) };
            *(if stage == Stage::Run {
                &mut self.code.each_run
            } else {
                &mut self.code.each_segment
            }) = tape;
        }
    }

    pub fn into_code(self) -> Code {
        self.code
    }

    /// Computes the nodes from stage `first` on that `outputs` need.
    fn write(&mut self, outputs: &[Id], first: Stage) -> Tape {
        let graph = self.graph;
        let is_ours = |id: Id| graph.stage(id) >= first && !matches!(graph[id], Node::Input(_));
        let order = graph.walk(outputs, is_ours, |_| None).unwrap_or_default();
        for id in order.iter().flat_map(|&id| graph[id].operands()).chain(outputs.iter().copied()) {
            if !is_ours(id) && graph.value(id).is_none() {
                self.keep(id);
            }
        }
        let uses = graph.uses(&order, outputs);
        let mut writing =
            Writing { instructions: Vec::new(), uses, latest: None, is_unsaved: false };
        let mut rest = &order[..];
        while let [id, later @ ..] = rest {
            let is_fused = later.first().is_some_and(|&next| self.fuse(&mut writing, *id, next));
            if !is_fused {
                self.compute(&mut writing, *id);
            }
            (writing.latest, writing.is_unsaved) = (Some(rest[usize::from(is_fused)]), true);
            rest = &later[usize::from(is_fused)..];
        }
        self.save(&mut writing, None);
        let operand = |&id: &Id| {
            graph.value(id).map_or(Operand::Register(self.places[id as usize]), Operand::Constant)
        };
        let tape = Tape {
            instructions: writing.instructions,
            outputs: outputs.iter().map(operand).collect(),
        };
        outputs.iter().for_each(|&id| self.release(id));
        tape
    }

    /// Stores the latest value, unless all that is left to read it is `consumed` as the latest value.
    fn save(&mut self, writing: &mut Writing, consumed: Option<Id>) {
        let Some(id) = writing.latest.filter(|_| writing.is_unsaved) else { return };
        writing.is_unsaved = false;
        if consumed == Some(id) && writing.uses[id as usize] == 1 {
            return;
        }
        if !self.is_kept[id as usize] {
            self.places[id as usize] = self.free.pop().unwrap_or_else(|| self.fresh());
        }
        writing.instructions.push(Instruction::Store(self.places[id as usize]));
    }

    fn register(&mut self, id: Id) -> Register {
        if self.graph.value(id).is_some() { self.keep(id) } else { self.places[id as usize] }
    }

    fn release(&mut self, id: Id) {
        if !self.is_kept[id as usize] && self.places[id as usize] != NOWHERE {
            self.free.push(std::mem::replace(&mut self.places[id as usize], NOWHERE));
        }
    }

    fn finish_reading(&mut self, writing: &mut Writing, id: Id) {
        for operand in self.graph[id].operands() {
            writing.uses[operand as usize] -= 1;
            if writing.uses[operand as usize] == 0 {
                self.release(operand);
            }
        }
    }

    /// Makes a node the latest value.
    fn bring(&mut self, writing: &mut Writing, id: Id) {
        self.save(writing, Some(id));
        if writing.latest != Some(id) {
            writing.instructions.push(Instruction::Load(self.register(id)));
        }
    }

    /// The factors of a product, with a constant last.
    fn factors(&self, x: Id, y: Id) -> (Id, Id) {
        if self.graph.value(x).is_some() { (y, x) } else { (x, y) }
    }

    /// Writes one instruction for a product that only goes into the sum after it, if it can.
    fn fuse(&mut self, writing: &mut Writing, product: Id, sum: Id) -> bool {
        let Node::Binary(Binary::Multiply, x, y) = self.graph[product] else { return false };
        let (start, sign) = match self.graph[sum] {
            Node::Binary(Binary::Add, start, term) if term == product => (start, 1.0),
            Node::Binary(Binary::Add, term, start) if term == product => (start, 1.0),
            Node::Binary(Binary::Subtract, start, term) if term == product => (start, -1.0),
            _ => return false,
        };
        let has_latest_factor = [Some(x), Some(y)].contains(&writing.latest);
        if writing.uses[product as usize] > 1 || has_latest_factor && writing.latest != Some(start)
        {
            return false;
        }
        self.bring(writing, start);
        let (x, y) = self.factors(x, y);
        let instruction = match self.graph.value(y) {
            Some(factor) => Instruction::AddScaled(self.register(x), sign * factor),
            None if sign > 0.0 => Instruction::AddProduct(self.register(x), self.register(y)),
            None => Instruction::SubtractProduct(self.register(x), self.register(y)),
        };
        writing.instructions.push(instruction);
        self.finish_reading(writing, product);
        self.finish_reading(writing, sum);
        true
    }

    fn compute(&mut self, writing: &mut Writing, id: Id) {
        let instruction = match self.graph[id] {
            Node::Unary(operation, x) => {
                self.bring(writing, x);
                match operation {
                    Unary::Negative => Instruction::Scale(-1.0),
                    _ => Instruction::Unary(operation),
                }
            }
            Node::Select(condition, x, y) => {
                self.bring(writing, condition);
                Instruction::Select(self.register(x), self.register(y))
            }
            Node::Binary(Binary::Multiply, x, y)
                if ![Some(x), Some(y)].contains(&writing.latest) =>
            {
                self.save(writing, None);
                let (x, y) = self.factors(x, y);
                match self.graph.value(y) {
                    Some(factor) => Instruction::Scaled(self.register(x), factor),
                    None => Instruction::Product(self.register(x), self.register(y)),
                }
            }
            Node::Binary(operation, x, y) => self.binary(writing, operation, x, y),
            Node::LessProduct(rest, x, y) => self.less_product(writing, rest, x, y),
            Node::Constant(_) | Node::Input(_) => unreachable!("only operations are computed"),
        };
        writing.instructions.push(instruction);
        if let [.., Instruction::ProductFrom(a, b), Instruction::Multiply(c)] =
            writing.instructions[..]
        {
            writing.instructions.truncate(writing.instructions.len() - 2);
            writing.instructions.push(Instruction::Substitute(a, b, c));
        }
        self.finish_reading(writing, id);
    }

    fn less_product(&mut self, writing: &mut Writing, rest: Id, x: Id, y: Id) -> Instruction {
        let (x, y) = if writing.latest == Some(y) { (y, x) } else { self.factors(x, y) };
        if writing.latest == Some(x) {
            self.bring(writing, x);
            return Instruction::ProductFrom(self.register(y), self.register(rest));
        }
        self.bring(writing, rest);
        match self.graph.value(y) {
            Some(factor) => Instruction::PlusScaled(self.register(x), -factor),
            None => Instruction::LessProduct(self.register(x), self.register(y)),
        }
    }

    fn binary(&mut self, writing: &mut Writing, operation: Binary, x: Id, y: Id) -> Instruction {
        use Binary::{Add, Divide, Multiply, Subtract};
        let is_swapped = matches!(operation, Add | Subtract | Multiply | Divide)
            && writing.latest != Some(x)
            && (writing.latest == Some(y) || self.graph.value(x).is_some());
        let (first, other) = if is_swapped { (y, x) } else { (x, y) };
        self.bring(writing, first);
        match (operation, is_swapped, self.graph.value(other)) {
            (Add, _, Some(term)) => Instruction::Plus(term),
            (Subtract, false, Some(term)) => Instruction::Plus(-term),
            (Multiply, _, Some(factor)) => Instruction::Scale(factor),
            (Add, ..) => Instruction::Add(self.register(other)),
            (Multiply, ..) => Instruction::Multiply(self.register(other)),
            (Subtract, false, _) => Instruction::Subtract(self.register(other)),
            (Subtract, true, _) => Instruction::SubtractFrom(self.register(other)),
            (Divide, false, _) => Instruction::Divide(self.register(other)),
            (Divide, true, _) => Instruction::DivideInto(self.register(other)),
            _ => Instruction::Binary(operation, self.register(other)),
        }
    }
}
