//! The stage model's parameters, variables and metrics.

use crate::models::{Bounds, Fallback, Kind, Parameter, Quantity, ValueType, fishing};

pub static PARAMETERS: &[Parameter] = &[
    Parameter::new("alpha", "Rate of ageing α", "The rate at which fish move to the next stage")
        .bounds(Bounds::POSITIVE)
        .or(Fallback::Number(0.8)),
    Parameter::new(
        "epsilon",
        "Time-scale ratio ε",
        "The pre-recruits' time scale over the adults'; 0 selects the reduced model",
    )
    .or(Fallback::Number(0.01)),
    Parameter::new("mortality", "Natural mortality m", "Natural mortality of each stage")
        .kind(Kind::Vector)
        .or(Fallback::Vector(&[0.5, 0.2, 0.2, 0.2, 0.2])),
    Parameter::new(
        "predation",
        "Predation p",
        "Stage 0: competition among pre-recruits; other stages: cannibalism on them",
    )
    .kind(Kind::Vector)
    .or(Fallback::Vector(&[0.2, 0.0, 0.1, 0.1, 0.1])),
    Parameter::new(
        "maturity",
        "Maturity f",
        "The share of a stage that spawns; stage 0 never does",
    )
    .kind(Kind::AdultVector)
    .bounds(Bounds::SHARE)
    .or(Fallback::Vector(&[0.0, 0.0, 0.5, 0.5, 0.5])),
    Parameter::new("fecundity", "Fecundity l", "Eggs a spawner in a unit of time")
        .kind(Kind::AdultVector)
        .or(Fallback::Vector(&[0.0, 0.0, 10.0, 20.0, 15.0])),
    Parameter::new("catchability", "Catchability q", "Fishing mortality at effort 1")
        .kind(Kind::Vector)
        .or(Fallback::FirstThen(0.0, 1.0)),
    fishing::EFFORT,
    fishing::EFFORT_PROFILE,
    Parameter::new("season", "Spawning season", "Multiplies spawning over time")
        .kind(Kind::Schedule)
        .or(Fallback::Unset("constant 1")),
    Parameter::new("initial", "Initial numbers", "The numbers in each stage at time 0")
        .kind(Kind::Vector)
        .or(Fallback::Number(10.0)),
];

#[derive(Debug, Clone, Copy)]
pub enum Variable {
    Stage(usize),
    Recruitment,
    Spawners,
    Catch,
    AppliedEffort,
    SlowPreRecruits,
}

impl Variable {
    const DERIVED: [Self; 5] = [
        Self::Recruitment,
        Self::Spawners,
        Self::Catch,
        Self::AppliedEffort,
        Self::SlowPreRecruits,
    ];

    #[inline(always)]
    pub fn at(index: usize, stages: usize) -> Self {
        if index < stages { Self::Stage(index) } else { Self::DERIVED[index - stages] }
    }

    pub fn all(stages: usize) -> impl Iterator<Item = Self> {
        (0..stages).map(Self::Stage).chain(Self::DERIVED)
    }

    pub fn quantity(self) -> Quantity {
        match self {
            Self::Stage(0) => Quantity::new("x0", "Pre-recruits x0", "Number of pre-recruits"),
            Self::Stage(stage) => Quantity::new(
                format!("x{stage}"),
                format!("Stage {stage}"),
                format!("Number in stage {stage}"),
            ),
            Self::Recruitment => {
                Quantity::new("recruitment", "Recruitment", "Recruits in a unit of time, α x0")
            }
            Self::Spawners => Quantity::new("spawners", "Spawners", "Number of spawners, Σ f x"),
            Self::Catch => {
                Quantity::new("catch", "Catch", "Fish caught in a unit of time, from stage 1 on")
            }
            Self::AppliedEffort => fishing::applied_effort(),
            Self::SlowPreRecruits => Quantity::new(
                "x0_slow",
                "Pre-recruits on the slow surface",
                "Number of pre-recruits at which their fast gains and losses balance",
            ),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Metric {
    Equilibrium(Variable),
    Persists,
    CollapseEffort,
    LeadingEigenvalue,
    Stable,
    CurveCase,
}

impl Metric {
    pub fn all(stages: usize) -> impl Iterator<Item = Self> {
        let others = [
            Self::Persists,
            Self::CollapseEffort,
            Self::LeadingEigenvalue,
            Self::Stable,
            Self::CurveCase,
        ];
        Variable::all(stages).map(Self::Equilibrium).chain(others)
    }

    pub fn quantity(self) -> Quantity {
        match self {
            Self::Equilibrium(variable) => variable.quantity().at_equilibrium(),
            Self::Persists => fishing::persists(),
            Self::CollapseEffort => fishing::collapse_effort(),
            Self::LeadingEigenvalue => Quantity::new(
                "leading_eigenvalue",
                "Leading eigenvalue",
                "The largest real part of the Jacobian's eigenvalues at the equilibrium",
            )
            .steady(),
            Self::Stable => Quantity::new("stable", "Stable", "Whether the leading eigenvalue is negative")
                .of_type(ValueType::Flag)
                .steady(),
            Self::CurveCase => Quantity::new(
                "curve_case",
                "Curve case",
                "Which of the four functions of spawners recruitment becomes as ε goes to 0; null if none",
            )
            .of_type(ValueType::Integer),
        }
    }
}
