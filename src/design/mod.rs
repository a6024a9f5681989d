//! The function from a run's id to its values.
