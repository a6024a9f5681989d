//! Fits recruitment curves to observations.
