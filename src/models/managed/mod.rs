//! An assessed stock under a harvest rule, in yearly steps. Start with `equations.rs`.

mod cautions;
mod common_noise;
mod conditions;
mod declaration;
mod draws;
mod equations;
mod equilibrium;
mod errors;
mod history;
mod reader;
mod resampling;
mod update;
mod values;

use common_noise::CommonNoise;
use conditions::{Choices, Conditions, assessment};
use declaration::{Metric, Variable};
use update::Update;
use values::Values;

use crate::{
    model::{
        Clock, ClosedForm, Declaration, History, Invalid, Job, Model, Observation, Parameters,
        Quantity, Setup, Stopped,
    },
    numerics::lanes::Lanes,
    solve::yearly::{YearlyModel, YearlyUpdate, iterate},
};

pub struct ManagedModel {
    declaration: Declaration,
    common_noise: CommonNoise,
}

impl ManagedModel {
    pub fn new() -> Self {
        let description = "An assessed stock under a harvest rule, in yearly steps";
        let clock = Clock::Yearly { end: 200.0 };
        let declaration =
            Declaration::new("managed", description, clock, declaration::parameters());
        Self { declaration, common_noise: CommonNoise::default() }
    }
}

impl Model for ManagedModel {
    fn declaration(&self) -> &Declaration {
        &self.declaration
    }

    fn variables(&self, parameters: &Parameters) -> Vec<Quantity> {
        let first_age = parameters.layout.elements.first;
        Variable::all(parameters).map(|variable| variable.quantity(first_age)).collect()
    }

    fn simulate(&self, job: Job) -> Result<(), Stopped> {
        iterate(&Projection(job.batch.shares_noise.then_some(&self.common_noise)), job)
    }

    fn metrics(&self, _: &Parameters) -> Vec<Quantity> {
        Metric::all().map(Metric::quantity).collect()
    }

    fn default_series(&self, _: &Parameters) -> Vec<usize> {
        use Variable::*;
        [Ssb, Recruitment, Fbar, Catch, Landings].map(Variable::index).to_vec()
    }

    fn check(&self, setup: &Setup, row: &[f64]) -> Result<(), Invalid> {
        let parameters = &setup.parameters;
        cautions::check_target(parameters)?;
        cautions::check_start(assessment(parameters), &setup.times)?;
        Values::of(parameters, row).check()?;
        Conditions::new(assessment(parameters), &Choices::of(parameters, row)).map(drop)
    }

    fn warnings(&self, setup: &Setup, row: &[f64]) -> Vec<String> {
        let parameters = &setup.parameters;
        let (stock, values) = (assessment(parameters), Values::of(parameters, row));
        let choices = Choices::of(parameters, row);
        let mut warnings = cautions::of_the_weights(stock, &choices);
        warnings.extend(cautions::unused_settings(parameters));
        warnings.extend(cautions::of_the_rule(&values));
        warnings.extend(cautions::of_the_curve(stock, &values, choices.lag));
        warnings.extend(cautions::of_the_end(stock, &setup.times));
        warnings
    }

    fn idle_parameters(&self, parameters: &Parameters) -> Vec<(&str, &str)> {
        cautions::idle_parameters(parameters)
    }

    fn is_noisy(&self, parameters: &Parameters) -> bool {
        ["noise", "advice_noise", "ssb_noise", "resample_biology", "resample_selectivity"]
            .iter()
            .any(|name| parameters.may_be_nonzero(name))
    }

    fn recruitment_curve(&self, parameters: &Parameters, row: &[f64]) -> Option<ClosedForm> {
        let values = Values::of(parameters, row);
        Some(Box::new(move |ssb| values.curve().recruits(&values.coefficients(), ssb, ssb)))
    }

    fn observations(&self, parameters: &Parameters, row: &[f64]) -> Vec<Observation> {
        assessment(parameters).observations(Choices::of(parameters, row).lag)
    }

    fn history(&self, parameters: &Parameters, row: &[f64]) -> Option<History> {
        let (stock, choices) = (assessment(parameters), Choices::of(parameters, row));
        choices.check_fbar_ages(stock).ok()?;
        Some(history::of(stock, &choices, Variable::all(parameters)))
    }
}

/// The model in one batch, with the place for its errors if they will be needed again.
struct Projection<'a>(Option<&'a CommonNoise>);

impl YearlyModel for Projection<'_> {
    fn update<'a, L: Lanes>(
        &'a self,
        zero: L,
        setup: &'a Setup,
        wanted: Vec<usize>,
    ) -> impl YearlyUpdate<L> {
        Update::new(zero, setup, &wanted, self.0)
    }
}
