//! Runs a tape. The latest value stays in the processor's registers, so a chain of operations
//! touches memory only for its other operands.

use std::ops::Index;

use crate::{
    equations::graph::{Binary, Unary},
    numerics::{
        elementary::exp,
        lanes::{Lanes, Mask},
    },
};

pub type Register = u32;

/// The register through which the latest value goes to a function that is not inlined.
pub const ARGUMENT: usize = 0;

/// Each acts on the latest value, x. A user's product and sum are rounded apart, as they were written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Instruction {
    Load(Register),
    /// Leaves x as it is.
    Store(Register),
    Product(Register, Register),
    Scaled(Register, f64),
    Add(Register),
    Subtract(Register),
    SubtractFrom(Register),
    Multiply(Register),
    Divide(Register),
    DivideInto(Register),
    Plus(f64),
    Scale(f64),
    AddProduct(Register, Register),
    SubtractProduct(Register, Register),
    AddScaled(Register, f64),
    /// These are rounded once: x - a b, x + a × factor, b - x a, and (b - x a) × c.
    LessProduct(Register, Register),
    PlusScaled(Register, f64),
    ProductFrom(Register, Register),
    Substitute(Register, Register, Register),
    /// x is the condition.
    Select(Register, Register),
    Unary(Unary),
    /// x is the first operand.
    Binary(Binary, Register),
}

/// Where a value is once its tape has run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Operand {
    Constant(f64),
    Register(Register),
}

#[derive(Debug, Clone, Default)]
pub struct Tape {
    pub instructions: Vec<Instruction>,
    /// Good until another tape runs.
    pub outputs: Vec<Operand>,
}

pub struct Registers<L>(Vec<L>);

impl<L: Lanes> Registers<L> {
    pub fn new(zero: L, count: usize, constants: &[(Register, f64)]) -> Self {
        let mut registers = vec![zero; count];
        for &(register, value) in constants {
            registers[register as usize] = zero.splat(value);
        }
        Self(registers)
    }

    #[inline(always)]
    pub fn get(&self, operand: Operand) -> L {
        match operand {
            Operand::Constant(value) => self.0[ARGUMENT].splat(value),
            Operand::Register(register) => self.0[register as usize],
        }
    }

    #[inline(always)]
    pub fn at(&mut self, register: Register) -> &mut L {
        &mut self.0[register as usize]
    }

    #[inline(always)]
    pub fn run(&mut self, tape: &Tape) {
        if !tape.instructions.is_empty() {
            run(&tape.instructions, &mut self.0);
        }
    }
}

impl<L> Index<Register> for Registers<L> {
    type Output = L;

    #[inline(always)]
    fn index(&self, register: Register) -> &L {
        &self.0[register as usize]
    }
}

/// Not inlined, so that there is one copy for each instruction set.
#[inline(never)]
fn run<L: Lanes>(instructions: &[Instruction], registers: &mut [L]) {
    registers[ARGUMENT].enable(
        #[inline(always)]
        move || {
            let (mut x, mut rest) = (registers[ARGUMENT].splat(0.0), instructions);
            while let [instruction, later @ ..] = rest {
                rest = later;
                x = match *instruction {
                    Instruction::Load(a) => registers[a as usize],
                    Instruction::Store(a) => {
                        registers[a as usize] = x;
                        x
                    }
                    Instruction::Product(a, b) => registers[a as usize] * registers[b as usize],
                    Instruction::Scaled(a, factor) => registers[a as usize].scale(factor),
                    Instruction::Add(a) => x + registers[a as usize],
                    Instruction::Subtract(a) => x - registers[a as usize],
                    Instruction::SubtractFrom(a) => registers[a as usize] - x,
                    Instruction::Multiply(a) => x * registers[a as usize],
                    Instruction::Divide(a) => x / registers[a as usize],
                    Instruction::DivideInto(a) => registers[a as usize] / x,
                    Instruction::Plus(term) => x.plus(term),
                    Instruction::Scale(factor) => x.scale(factor),
                    Instruction::AddProduct(a, b) => {
                        x + registers[a as usize] * registers[b as usize]
                    }
                    Instruction::SubtractProduct(a, b) => {
                        x - registers[a as usize] * registers[b as usize]
                    }
                    Instruction::AddScaled(a, factor) => x + registers[a as usize].scale(factor),
                    Instruction::LessProduct(a, b) => {
                        (-registers[a as usize]).fma(registers[b as usize], x)
                    }
                    Instruction::PlusScaled(a, factor) => {
                        registers[a as usize].scale_add(factor, x)
                    }
                    // A minus sign on x would be worked out apart, for both of these.
                    Instruction::ProductFrom(a, b) => {
                        x.fma(-registers[a as usize], registers[b as usize])
                    }
                    Instruction::Substitute(a, b, c) => {
                        x.fma(-registers[a as usize], registers[b as usize]) * registers[c as usize]
                    }
                    Instruction::Select(a, b) => {
                        L::select(x.is(0.0), registers[b as usize], registers[a as usize])
                    }
                    Instruction::Unary(operation) => {
                        registers[ARGUMENT] = x;
                        unary(operation, &mut registers[ARGUMENT]);
                        registers[ARGUMENT]
                    }
                    Instruction::Binary(operation, a) => {
                        registers[ARGUMENT] = x;
                        binary(operation, registers, a as usize);
                        registers[ARGUMENT]
                    }
                };
                // The processor predicts a test for the usual next instructions better than the jump above.
                while let [Instruction::PlusScaled(a, factor), later @ ..] = rest {
                    (x, rest) = (registers[*a as usize].scale_add(*factor, x), later);
                }
                if let [Instruction::Store(a), later @ ..] = rest {
                    (registers[*a as usize], rest) = (x, later);
                }
            }
        },
    );
}

/// Apart from the loop, whose latest value these would crowd out of the processor's registers.
#[inline(never)]
fn unary<L: Lanes>(operation: Unary, x: &mut L) {
    x.enable(
        #[inline(always)]
        move || {
            // Survival under a schedule is often the same in every run.
            let first = x.lane(0);
            if operation == Unary::Exp && L::WIDTH > 1 && first == x.lane(1) && x.is(first).all() {
                *x = x.splat(exp(first));
            } else {
                L::in_parts(&operation, x, &mut x.splat(0.0));
            }
        },
    );
}

#[inline(never)]
fn binary<L: Lanes>(operation: Binary, registers: &mut [L], second: usize) {
    registers[ARGUMENT].enable(
        #[inline(always)]
        move || {
            let mut second = registers[second];
            L::in_parts(&operation, &mut registers[ARGUMENT], &mut second);
        },
    );
}
