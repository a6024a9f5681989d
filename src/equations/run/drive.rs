//! Hands a program to the driver for its kind of time.

use super::{
    continuous::Flow, machine::Machine, nonnegative::Nonnegative, program::Program,
    step::StiffStepper, trace::Trace, yearly::Years,
};
use crate::{
    model::{Job, Method, Setup, Stopped},
    numerics::lanes::{Lanes, MAX_WIDTH},
    solve::{
        continuous::{ContinuousModel, DormandPrince, EitherStepper, Stepper, integrate},
        separate_by_years,
        yearly::{TILE, YearlyModel, YearlyUpdate, iterate},
    },
};

/// A model that would need more than this for a block of lanes goes one run at a time.
const MOST_BYTES_IN_LANES: usize = 96 << 20;
/// Values that the solver keeps for each state.
const VALUES_PER_STATE: usize = 28;

pub struct Driven<'a> {
    pub program: &'a Program,
    pub trace: Option<&'a Trace>,
    /// False for the runs' twins without noise, in continuous time. The yearly driver asks for those itself.
    pub has_noise: bool,
}

pub fn simulate(program: &Program, mut job: Job) -> Result<(), Stopped> {
    let simulate = |job: Job, has_noise| drive(&Driven { program, trace: None, has_noise }, job);
    if !program.moving.is_empty() {
        separate_by_years(&mut job, simulate)?;
    }
    simulate(job, true)
}

pub fn drive(driven: &Driven, job: Job) -> Result<(), Stopped> {
    if driven.program.moving.is_empty() { iterate(driven, job) } else { integrate(driven, job) }
}

impl Driven<'_> {
    fn is_for_lanes(&self, runs: usize) -> bool {
        let program = self.program;
        let values = program.code.registers
            + program.matrix.pattern.entries()
            + VALUES_PER_STATE * program.moving.len()
            + 2 * TILE * (program.variables.len() + program.noise.len());
        let bytes = values * MAX_WIDTH * size_of::<f64>();
        // Empty lanes cost little while all of them fit in the processor's cache.
        self.trace.is_none() && bytes <= MOST_BYTES_IN_LANES && (runs > 2 || bytes < 1 << 18)
    }
}

impl ContinuousModel for Driven<'_> {
    /// Dozens of runs share each instruction's dispatch.
    const DOUBLINGS: u32 = 2;

    type System<'a, L: Lanes>
        = Flow<'a, L>
    where
        Self: 'a;

    fn uses_lanes(&self, runs: usize) -> bool {
        self.is_for_lanes(runs)
    }

    fn system<'a, L: Lanes>(&'a self, zero: L, setup: &'a Setup, _: &[usize]) -> Flow<'a, L> {
        Flow::new(
            zero,
            Machine::new(zero, self.program, &setup.parameters, self.trace),
            setup,
            self.has_noise,
        )
    }

    fn stepper<'a, L: Lanes>(
        &'a self,
        zero: L,
        setup: &'a Setup,
        states: usize,
        _: &[usize],
    ) -> impl Stepper<L, Self::System<'a, L>> {
        let method = if setup.solver.method == Method::RungeKutta {
            EitherStepper::Second(DormandPrince::new(zero, setup, states))
        } else {
            EitherStepper::First(StiffStepper::new(zero, self.program, setup, self.trace.is_some()))
        };
        Nonnegative::new(zero, setup, states, method)
    }
}

impl YearlyModel for Driven<'_> {
    const DOUBLINGS: u32 = 2;

    fn uses_lanes(&self, runs: usize) -> bool {
        self.is_for_lanes(runs)
    }

    fn update<'a, L: Lanes>(
        &'a self,
        zero: L,
        setup: &'a Setup,
        _: Vec<usize>,
    ) -> impl YearlyUpdate<L> {
        Years::new(zero, Machine::new(zero, self.program, &setup.parameters, self.trace))
    }
}
