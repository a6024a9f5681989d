//! Tables computed from stored tables.
