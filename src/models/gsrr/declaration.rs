//! The parameters and metrics of `gsrr`.

use crate::models::{Bounds, Fallback, Kind, Parameter, Quantity, ages::declaration as ages};

pub static PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "effort",
        "Fishing effort",
        "Fishing effort, as a multiple of the fishing pattern",
    )
    .or(Fallback::Number(0.0)),
    Parameter::new(
        "shape",
        "Shape m",
        "Pella and Tomlinson's m: 2 is Schaefer's model, 1 is Fox's, and `fit` estimates it",
    )
    .kind(Kind::NumberOr("fit"))
    .bounds(Bounds { excludes_low: true, ..Bounds::between(0.0, 100.0) })
    .or(Fallback::Number(2.0)),
    Parameter::new(
        "cpue0",
        "Unfished catch per effort",
        "Equilibrium catch per unit of effort, as effort falls to 0",
    )
    .bounds(Bounds::POSITIVE)
    .or(Fallback::Unset("fitted to `year_table`")),
    Parameter::new(
        "effort_msy",
        "Effort at MSY",
        "The effort that gives the greatest equilibrium catch",
    )
    .bounds(Bounds::POSITIVE)
    .or(Fallback::Unset("fitted to `year_table`")),
    Parameter::new(
        "year_table",
        "Year table",
        "A file with the columns `year`, `effort`, `landings`, and optionally `ssb` and `recruits`",
    )
    .kind(Kind::YearTable)
    .or(Fallback::Unset("`cpue0` and `effort_msy` must be given")),
    Parameter::new(
        "averaging_years",
        "Years averaged",
        "The years of effort in Fox's weighted average, this one included",
    )
    .kind(Kind::Integer)
    .bounds(Bounds::between(1.0, 100.0))
    .or(Fallback::Number(1.0)),
    ages::AGE_TABLE,
    ages::NATURAL_MORTALITY,
    ages::FISHING_MORTALITY,
    ages::MATURITY,
    ages::WEIGHT,
    ages::CATCH_WEIGHT,
    ages::PLUS_GROUP,
    ages::FISHING_BEFORE_SPAWNING,
    ages::NATURAL_BEFORE_SPAWNING,
    ages::RECRUITMENT_LAG,
    ages::L_INF,
    ages::GROWTH_RATE,
    ages::T0,
    ages::WEIGHT_SCALE,
    ages::WEIGHT_POWER,
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Metric {
    Catch,
    Recruitment,
    Ssb,
    Cpue0,
    EffortMsy,
    Msy,
    CollapseEffort,
    FittedShape,
    RSquared,
    LoopPeakEffort,
    LoopReturnEffort,
}

impl Metric {
    pub const ALL: [Self; 11] = [
        Self::Catch,
        Self::Recruitment,
        Self::Ssb,
        Self::Cpue0,
        Self::EffortMsy,
        Self::Msy,
        Self::CollapseEffort,
        Self::FittedShape,
        Self::RSquared,
        Self::LoopPeakEffort,
        Self::LoopReturnEffort,
    ];

    pub fn quantity(self) -> Quantity {
        let new = Quantity::new;
        match self {
            Self::Catch => {
                new("catch", "Catch", "The production model's yearly catch").at_equilibrium()
            }
            Self::Recruitment => {
                new("recruitment", "Recruitment", "Catch over yield per recruit").at_equilibrium()
            }
            Self::Ssb => {
                new("ssb", "SSB", "Recruitment times spawning biomass per recruit").at_equilibrium()
            }
            Self::Cpue0 => new(
                "cpue0",
                "Unfished catch per effort",
                "Catch per unit of effort at effort 0, given or fitted",
            ),
            Self::EffortMsy => new(
                "effort_msy",
                "Effort at MSY",
                "The effort of the greatest equilibrium catch, given or fitted",
            ),
            Self::Msy => new("msy", "Maximum sustainable yield", "The greatest equilibrium catch"),
            Self::CollapseEffort => new(
                "collapse_effort",
                "Collapse effort",
                "The effort at which the catch reaches zero; null for a shape of 1 or less",
            ),
            Self::FittedShape => new(
                "fitted_shape",
                "Fitted shape m",
                "The estimate of m under `shape: fit`; otherwise null",
            ),
            Self::RSquared => new(
                "r_squared",
                "R²",
                "R² of the regression on averaged effort; null if nothing was fitted",
            ),
            Self::LoopPeakEffort => ages::loop_peak_effort(),
            Self::LoopReturnEffort => ages::loop_return_effort(),
        }
    }
}
