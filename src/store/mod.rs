//! The output folder: Parquet parts, the manifest, and who may write them.

mod claim;
mod csv;
mod derived;
mod destination;
mod draft;
mod encode;
mod files;
mod folder;
mod frame;
mod frame_file;
mod inventory;
pub mod loading;
mod manifest;
mod part;
pub mod ranges;
mod scan;
mod space;
mod tables;
mod writer;

pub use claim::at_work;
pub use csv::CsvWriter;
pub use destination::{Destination, Request, examine};
pub use files::{draft_beside, is_litter, list, write_atomically};
pub use folder::{Folder, stored_scenario};
pub use frame::{Column, Frame, Values};
pub use frame_file::FrameWriter;
pub use inventory::{Inventory, ORPHAN};
pub use manifest::Manifest;
pub use part::Tally;
pub use space::{check_space, expected_bytes};
pub use tables::{Field, ID_COLUMNS, SeriesRuns, Storage, Table, columns};
pub use writer::{PartWriter, Plan};

pub const SCENARIO: &str = "scenario.yaml";
/// Holds claims and drafts. Nothing in it matters once no process is at work.
pub const PRIVATE: &str = ".fishsweep";
pub const MAX_SHARDS: u64 = 100_000;
