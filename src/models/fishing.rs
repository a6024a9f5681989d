//! How the models that run over time declare effort and its outcomes.

use super::{Fallback, Kind, Parameter, Quantity, ValueType};

pub const EFFORT: Parameter =
    Parameter::new("effort", "Fishing effort", "Fishing effort; a profile multiplies it")
        .or(Fallback::OneWith("effort_profile"));

pub const EFFORT_PROFILE: Parameter =
    Parameter::new("effort_profile", "Effort profile", "Multiplies effort over time")
        .kind(Kind::Schedule)
        .or(Fallback::Unset("constant 1"));

pub fn applied_effort() -> Quantity {
    Quantity::new("applied_effort", "Applied effort", "Effort times its profile")
}

pub fn persists() -> Quantity {
    Quantity::new(
        "persists",
        "Persists",
        "Whether the stock can replace itself under constant effort",
    )
    .of_type(ValueType::Flag)
    .steady()
}

pub fn collapse_effort() -> Quantity {
    let description = "The constant effort past which the stock dies out; 0 if it dies unfished, null if no effort is enough";
    Quantity::new("collapse_effort", "Collapse effort", description).ignoring(&["season"])
}
