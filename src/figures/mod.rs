//! Figures drawn from stored tables.
//!
//! A [`Figure`] is plain data. `render` draws it as SVG and PNG, and the report plots the same data.

mod colour;
mod description;
mod files;
mod mark;
pub mod numbers;
mod render;
mod settle;

pub use colour::{Colour, ColourBar};
pub use description::{Axis, Figure, Panel, Row};
pub use mark::{Mark, Shape, Symbol};
