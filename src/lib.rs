//! A batch engine for stock-recruitment experiments in fisheries science.

#![deny(unsafe_code)]

mod analysis;
#[doc(hidden)]
pub mod cli;
mod design;
mod engine;
mod error;
mod figures;
mod fit;
mod models;
mod numerics;
mod report;
mod scenario;
mod stop;
mod store;
mod sweep;
mod table;
mod words;

pub use error::{Error, Result};
pub use stop::Stop;
