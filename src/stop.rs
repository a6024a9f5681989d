//! A request to stop, shared between threads.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use crate::{Error, Result};

/// Stops a sweep from another thread or from its progress callback. Clones share one flag.
#[derive(Debug, Clone, Default)]
pub struct Stop(pub(crate) Arc<AtomicBool>);

impl Stop {
    /// Asks the work to end with [`Error::Interrupted`]. Finished runs are kept.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether a stop has been asked for.
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_requested() { Err(Error::Interrupted("interrupted".into())) } else { Ok(()) }
    }
}
