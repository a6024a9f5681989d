//! The output folder: Parquet parts, the manifest, and who may write them.

mod files;
mod frame;
mod frame_file;
pub mod loading;

pub use files::write_atomically;
pub use frame::{Column, Frame, Values};
