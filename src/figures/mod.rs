//! Figures drawn from stored tables.
//!
//! `auto` chooses requests, `data` reads the sweep, and `kinds` turns each request into a
//! [`Figure`], which is plain data. `render` draws that as SVG and PNG, and the report plots it too.

mod auto;
mod colour;
mod data;
mod description;
mod draw;
mod kinds;
mod mark;
pub mod numbers;
mod render;
mod settle;
mod wording;

pub use colour::{Colour, ColourBar};
pub use description::{Axis, Figure, Panel, Row};
pub use draw::draw;
pub use mark::{Mark, Shape, Symbol};
