//! Touzeau and Gouzé's (1998) stock: fast pre-recruits under slow adult stages, in continuous time.

mod declaration;
mod equations;
mod equilibrium;
mod interpolation;
mod kernel;
mod slots;
mod step;

use declaration::{Metric, Variable};
use equilibrium::{Equilibrium, SlowCurve};
use kernel::{FusedStepper, StageSystem};
use slots::Slots;

use crate::{
    model::{
        Clock, ClosedForm, Declaration, Invalid, Job, Model, Parameters, Quantity, Setup, Status,
        Stopped,
    },
    numerics::lanes::Lanes,
    solve::{
        self,
        continuous::{ContinuousModel, Stepper},
    },
};

pub struct StageModel(Declaration);

impl StageModel {
    pub fn new() -> Self {
        let description = "Touzeau and Gouzé's stage-structured model, in continuous time";
        let declaration = Declaration::new(
            "stage",
            description,
            Clock::Continuous { end: 20.0 },
            declaration::parameters(),
        );
        Self(Declaration { element: "stage".to_owned(), ..declaration })
    }
}

impl Model for StageModel {
    fn declaration(&self) -> &Declaration {
        &self.0
    }

    fn variables(&self, parameters: &Parameters) -> Vec<Quantity> {
        Variable::all(parameters.layout.elements.len).map(Variable::quantity).collect()
    }

    fn metrics(&self, parameters: &Parameters) -> Vec<Quantity> {
        Metric::all(parameters.layout.elements.len).map(Metric::quantity).collect()
    }

    fn check(&self, setup: &Setup, _: &[f64]) -> Result<(), Invalid> {
        if setup.parameters.layout.elements.len < 2 {
            let hint = "give each vector at least two values: one for the pre-recruits, and one for each adult stage";
            return Err(Invalid::new("mortality", "the stock has no adult stage", hint));
        }
        Ok(())
    }

    fn recruitment_curve(&self, parameters: &Parameters, row: &[f64]) -> Option<ClosedForm> {
        let slots = Slots::new(&parameters.layout);
        let curve = SlowCurve::of(&slots.stock(row), slots.forcing(row))?;
        Some(Box::new(move |spawners| curve.recruitment(spawners)))
    }

    fn simulate(&self, mut job: Job) -> Result<(), Stopped> {
        let slots = Slots::new(&job.setup.parameters.layout);
        let wanted = job.setup.wanted_metrics(Metric::all(slots.stages));
        if !wanted.is_empty() {
            let mut stock = slots.stock(&job.setup.parameters.fixed);
            solve::measure(&mut job, |row, summaries| {
                slots.load(&mut stock, 0, row);
                let equilibrium = Equilibrium::new(&stock, slots.forcing(row));
                for &(column, metric) in &wanted {
                    summaries[column] = equilibrium.metric(metric).unwrap_or(f64::NAN);
                }
                Status::Ok
            })?;
        }
        solve::continuous::integrate(self, job)
    }
}

impl ContinuousModel for StageModel {
    type System<'a, L: Lanes> = StageSystem<'a, L>;

    fn system<'a, L: Lanes>(&self, zero: L, setup: &'a Setup, _: &[usize]) -> StageSystem<'a, L> {
        StageSystem::new(zero, setup)
    }

    fn stepper<'a, L: Lanes>(
        &'a self,
        zero: L,
        _: &'a Setup,
        stages: usize,
        wanted: &[usize],
    ) -> impl Stepper<L, StageSystem<'a, L>> {
        FusedStepper::new(zero, stages, wanted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::{Batch, Kept, Results},
        scenario::Scenario,
        solve::continuous::integrate_in_lanes,
    };

    fn steps(keys: &str) -> u64 {
        let text = format!("{{model: stage, series: [], {keys}}}");
        let scenario = Scenario::from_text(&text, "test.yaml", "".as_ref(), &[]).unwrap();
        let (setup, mut batch) = (&scenario.setup, Batch::default());
        scenario.design.fill(0..scenario.design.runs(), &mut vec![], &mut batch);
        let results = &mut Results::new(batch.len(), setup.summaries.len());
        let job = Job { setup, batch: &batch, results, host: &mut Kept::default() };
        integrate_in_lanes(&StageModel::new(), job).unwrap()
    }

    /// A solver that has become slower shows here, without a clock.
    #[test]
    fn step_counts_are_as_recorded() {
        let stiff = "sample: {size: 100, vary: {epsilon: {log-uniform: [1e-4, 1]}, effort: {uniform: [0, 2]}, initial: {uniform: [0.1, 30]}}}";
        let counts = [
            ("100 mixed runs", steps(stiff)),
            ("100 mixed runs, rtol 3e-5", steps(&format!("{stiff}, solver: {{rtol: 3e-5}}"))),
            ("epsilon 1", steps("parameters: {epsilon: 1}")),
            ("epsilon 1e-12", steps("parameters: {epsilon: 1e-12}")),
            ("reduced", steps("parameters: {epsilon: 0}")),
            ("20 seasons", steps("parameters: {season: {steps: [[0, 4], [0.25, 0]], period: 1}}")),
            ("effort ramp", steps("parameters: {effort_profile: {linear: [[0, 0], [20, 2]]}}")),
            ("dying to zero", steps("parameters: {effort: 10}, time: {end: 1e6}")),
            ("at rest", steps("time: {end: 1e6}")),
        ];
        let recorded = [8324, 3671, 47, 61, 25, 2309, 104, 779, 63];
        assert_eq!(counts.map(|(_, steps)| steps), recorded, "{counts:?}");
    }
}
