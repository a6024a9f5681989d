//! YAML as a tree that remembers where each value was written, so that any mistake can be shown.

mod node;
mod overrides;
mod parse;
mod place;
mod suggest;
mod write;

pub use node::Node;
pub use overrides::{apply_override, with_entry};
pub use parse::parse;
pub use place::printable;
pub use suggest::{nearest, suggestion};
pub use write::{list_text, number_text, string_text};
