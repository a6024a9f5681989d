//! Numerical tools that know nothing of fish.

pub mod random;
