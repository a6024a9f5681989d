//! Takes a batch through continuous time, with the method that the scenario asks for.

use super::{
    dense::FiniteDifferences,
    dopri5,
    rosenbrock::Rosenbrock,
    runs::ActiveRuns,
    system::{Stepper, System},
};
use crate::{
    model::{Job, Method, Setup, Stopped},
    numerics::lanes::{InstructionSet, Kernel, Lanes},
    solve::recorder::Recorder,
};

/// Makes a model's equations for lanes of any width.
pub trait ContinuousModel {
    /// See `Kernel::DOUBLINGS`.
    const DOUBLINGS: u32 = 0;

    type System<'a, L: Lanes>: System<L>
    where
        Self: 'a;

    /// False to take this many runs one at a time, as when lanes would need too much memory.
    fn uses_lanes(&self, _runs: usize) -> bool {
        true
    }

    /// Only the variables in `wanted` will be asked for.
    fn system<'a, L: Lanes>(
        &'a self,
        zero: L,
        setup: &'a Setup,
        wanted: &[usize],
    ) -> Self::System<'a, L>;

    /// The default is Rodas5P with a Jacobian from finite differences. A model with structure can give
    /// its own linear solve, or its own step.
    fn stepper<'a, L: Lanes>(
        &'a self,
        zero: L,
        setup: &'a Setup,
        states: usize,
        _wanted: &[usize],
    ) -> impl Stepper<L, Self::System<'a, L>> {
        Rosenbrock::new(zero, setup, states, FiniteDifferences::new(zero, states))
    }
}

/// Fills in the series and the summaries of variables, for the runs whose status is still `Ok`.
pub fn integrate(model: &impl ContinuousModel, job: Job) -> Result<(), Stopped> {
    if !job.setup.follows_variables(job.batch) {
        return Ok(());
    }
    if job.setup.solver.method != Method::Dopri5 {
        return integrate_in_lanes(model, job).map(drop);
    }
    let Job { setup, batch, results, host } = job;
    let recorder = Recorder::new(0.0, setup, batch, host);
    let mut system = model.system(0.0, setup, &recorder.variables());
    dopri5::integrate(&mut system, recorder, setup, batch, results)
}

/// Returns the number of steps that were tried, over all runs.
pub fn integrate_in_lanes(model: &impl ContinuousModel, job: Job) -> Result<u64, Stopped> {
    InstructionSet::widest_if(model.uses_lanes(job.batch.len())).run(Integration { model, job })
}

struct Integration<'a, 'b, M> {
    model: &'a M,
    job: Job<'b>,
}

impl<M: ContinuousModel> Kernel for Integration<'_, '_, M> {
    type Output = Result<u64, Stopped>;
    const DOUBLINGS: u32 = M::DOUBLINGS;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let Job { setup, batch, results, host } = self.job;
        let recorder = Recorder::new(zero, setup, batch, host);
        let wanted = recorder.variables();
        let system = self.model.system(zero, setup, &wanted);
        let stepper = self.model.stepper(zero, setup, system.states(), &wanted);
        ActiveRuns::new(zero, system, stepper, recorder, (setup, batch, results)).run()
    }
}
