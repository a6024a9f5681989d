//! The columns that can sum up a run.

use super::{Model, Parameters, Quantity};

#[derive(Debug, Clone, PartialEq)]
pub struct Summary {
    pub quantity: Quantity,
    pub source: Source,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Source {
    /// An index into `Model::metrics`.
    Metric(usize),
    /// With an index into `Model::variables`.
    Statistic(Statistic, usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Statistic {
    Final,
    Mean,
    Sd,
    Min,
    Max,
}

impl Statistic {
    const ALL: [Self; 5] = [Self::Final, Self::Mean, Self::Sd, Self::Min, Self::Max];

    fn of(self, variable: &Quantity) -> Quantity {
        let (prefix, label, meaning) = match self {
            Self::Final => ("final", "final", "at the end of the run"),
            Self::Mean => ("mean", "mean", "mean over the output times from the burn-in on"),
            Self::Sd => ("sd", "s.d.", "standard deviation (n - 1) from the burn-in on"),
            Self::Min => ("min", "least", "least over the output times from the burn-in on"),
            Self::Max => ("max", "greatest", "greatest over the output times from the burn-in on"),
        };
        Quantity::new(
            format!("{prefix}_{}", variable.name),
            format!("{}, {label}", variable.label),
            format!("{}: {meaning}", variable.description),
        )
    }
}

impl Summary {
    /// Every summary that a scenario with these parameters may ask for.
    pub fn all(model: &dyn Model, parameters: &Parameters) -> Vec<Self> {
        let variables = model.variables(parameters);
        let statistics = Statistic::ALL.into_iter().flat_map(|statistic| {
            variables.iter().enumerate().map(move |(index, variable)| Self {
                quantity: statistic.of(variable),
                source: Source::Statistic(statistic, index),
            })
        });
        let metrics = model.metrics(parameters).into_iter().enumerate();
        let metrics =
            metrics.map(|(index, quantity)| Self { quantity, source: Source::Metric(index) });
        statistics.chain(metrics).collect()
    }

    /// `final_*`, or `eq_*` for a model without variables.
    pub fn defaults(model: &dyn Model, parameters: &Parameters) -> Vec<Self> {
        let prefix = if model.variables(parameters).is_empty() { "eq_" } else { "final_" };
        let mut summaries = Self::all(model, parameters);
        summaries.retain(|summary| summary.quantity.name.starts_with(prefix));
        summaries
    }
}
