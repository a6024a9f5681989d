//! Runs batches on every core.
