//! All of a model's arithmetic as one graph, in which equal subexpressions are one node.

mod derivative;
mod nodes;
mod operation;
mod search;
mod switches;

pub use derivative::{chain_rule, linearise, slope_in_time, time_derivatives};
pub use nodes::{Graph, Id, Input, Node, Stage};
pub use operation::{Binary, Unary};
pub use search::Search;
pub use switches::{Searched, hold_switches};
