//! Compiles a model for one sweep, and gives it to the drivers of `solve`.

mod amounts;
mod blame;
mod continuous;
mod drive;
mod jacobian;
mod machine;
mod nonnegative;
mod program;
mod recipe;
mod roots;
mod source;
mod step;
mod trace;
mod yearly;

pub use blame::explain;
pub use drive::simulate;
pub use program::Program;
pub use recipe::Recipe;
pub use source::Source;
