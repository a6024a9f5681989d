//! The stiff solver's whole step as one tape, for rates that are polynomials. Their linear terms drop
//! out of the stages, and the LU has no loops. For other rates, the general step was measured to be quicker.

mod nodes;
mod remainder;
mod stepper;

pub use nodes::{Step, StepTape};
pub use stepper::StiffStepper;
