//! The parameters and metrics that the age-structured models share.

use crate::models::{Bounds, Fallback, Kind, Parameter, Quantity};

pub const AGE_TABLE: Parameter = Parameter::new(
    "age_table",
    "Age table",
    "A file with a column `age` and any per-age parameters",
)
.kind(Kind::AgeTable)
.or(Fallback::Unset("ages count from 0"));

pub const NATURAL_MORTALITY: Parameter =
    Parameter::new("natural_mortality", "Natural mortality M", "Natural mortality, a year")
        .kind(Kind::Vector)
        .or(Fallback::Number(0.2));

pub const FISHING_MORTALITY: Parameter = Parameter::new(
    "fishing_mortality",
    "Fishing mortality F",
    "Fishing mortality at effort 1, a year",
)
.kind(Kind::Vector)
.or(Fallback::Vector(&[0.08, 0.08, 0.8, 0.8]));

pub const MATURITY: Parameter =
    Parameter::new("maturity", "Maturity φ", "The share of an age that spawns")
        .kind(Kind::Vector)
        .bounds(Bounds::SHARE)
        .or(Fallback::Vector(&[1.0, 1.0, 1.0, 0.0]));

pub const WEIGHT: Parameter =
    Parameter::new("weight", "Weight", "The weight of a fish in the stock")
        .kind(Kind::Vector)
        .or(Fallback::Unset("from growth"));

pub const CATCH_WEIGHT: Parameter =
    Parameter::new("catch_weight", "Catch weight", "The weight of a fish in the catch")
        .kind(Kind::Vector)
        .or(Fallback::Unset("`weight`"));

pub const FISHING_BEFORE_SPAWNING: Parameter = Parameter::new(
    "fishing_before_spawning",
    "Share of F before spawning",
    "The share of the year's fishing mortality that comes before spawning",
)
.kind(Kind::Vector)
.bounds(Bounds::SHARE)
.or(Fallback::Number(0.0));

pub const NATURAL_BEFORE_SPAWNING: Parameter = Parameter::new(
    "natural_before_spawning",
    "Share of M before spawning",
    "The share of the year's natural mortality that comes before spawning",
)
.kind(Kind::Vector)
.bounds(Bounds::SHARE)
.or(Fallback::Number(0.0));

pub const L_INF: Parameter =
    Parameter::new("l_inf", "Greatest length L∞", "The length that growth tends to")
        .bounds(Bounds::POSITIVE)
        .or(Fallback::Number(25.0));

pub const GROWTH_RATE: Parameter =
    Parameter::new("growth_rate", "Growth rate", "Von Bertalanffy's k, a year")
        .bounds(Bounds::POSITIVE)
        .or(Fallback::Number(0.9));

pub const T0: Parameter =
    Parameter::new("t0", "Age at length zero t0", "The age at which length would be zero")
        .bounds(Bounds::ANY)
        .or(Fallback::Number(-1.0));

pub const WEIGHT_SCALE: Parameter =
    Parameter::new("weight_scale", "Weight scale", "The weight of a fish of length 1")
        .bounds(Bounds::POSITIVE)
        .or(Fallback::Number(1e-4));

pub const WEIGHT_POWER: Parameter =
    Parameter::new("weight_power", "Weight power", "The power of length that gives weight")
        .bounds(Bounds::POSITIVE)
        .or(Fallback::Number(3.0));

pub const PLUS_GROUP: Parameter =
    Parameter::new("plus_group", "Plus group", "Whether the last age keeps its survivors")
        .kind(Kind::Flag)
        .or(Fallback::Number(0.0));

pub const RECRUITMENT_LAG: Parameter =
    Parameter::new("recruitment_lag", "Recruitment lag", "Years from spawning to the first age")
        .kind(Kind::Integer)
        .bounds(Bounds::between(1.0, 100.0))
        .or(Fallback::Unset("the first age, and at least 1"));

pub fn loop_peak_effort() -> Quantity {
    let description =
        "The effort at which equilibrium SSB is highest; null if it has no peak above effort 0";
    Quantity::new("loop_peak_effort", "Effort at the SSB peak", description)
}

pub fn loop_return_effort() -> Quantity {
    let description =
        "The effort past the peak at which equilibrium SSB is back at its unfished level";
    Quantity::new("loop_return_effort", "Effort at which the loop closes", description)
}
