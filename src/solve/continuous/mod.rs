//! Continuous time. A model gives a [`System`], and [`integrate`] does the rest.

pub mod chained;
mod control;
mod dense;
mod dopri5;
mod dormand_prince;
mod driver;
mod either;
mod quadrature;
pub mod rodas5p;
pub mod rosenbrock;
mod runs;
mod system;

pub use dormand_prince::DormandPrince;
#[cfg(test)]
pub use driver::integrate_in_lanes;
pub use driver::{ContinuousModel, integrate};
pub use either::EitherStepper;
pub use system::{Interpolant, Probe, Segment, Stepper, System, Time};
