//! Runs the real command in a scratch folder and reads back what it wrote.

// Some of these are used only by tests that not every system runs.
#![allow(dead_code)]

use std::{
    collections::BTreeMap,
    fs::{self, File},
    path::{Path, PathBuf},
};

use arrow_array::{
    Array,
    cast::AsArray,
    types::{Float64Type, Int64Type},
};
use arrow_schema::DataType;
use assert_cmd::Command;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use tempfile::TempDir;

/// A path within the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path as the command prints it on this system.
pub fn native(path: &str) -> String {
    path.replace('/', std::path::MAIN_SEPARATOR_STR)
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    /// `fishsweep`, to be run in this folder.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fishsweep"));
        command.current_dir(self.0.path());
        command
    }

    /// Reads `out/<name>`: `runs`, `series` or `analysis/NAME.parquet`.
    pub fn table(&self, name: &str) -> Table {
        Table::read(&self.path("out").join(name))
    }
}

/// Runs a scenario into `out`, without figures. It must succeed.
pub fn sweep(scenario: &str) -> Scratch {
    let scratch = Scratch::new();
    let file = scratch.write("scenario.yaml", scenario);
    run_into(&scratch, &file, &[]);
    scratch
}

/// Runs a scenario file into `out`, without figures. It must succeed.
pub fn run_into(scratch: &Scratch, scenario: &Path, options: &[&str]) {
    let fixed = ["-o", "out", "--quiet", "--set", "figures=none"];
    scratch.command().arg("run").arg(scenario).args(fixed).args(options).assert().success();
}

#[derive(Debug, Clone, PartialEq)]
enum Column {
    /// Bits, so that equal tables are equal bit for bit. Integers and flags are converted.
    Numbers(Vec<Option<u64>>),
    Texts(Vec<Option<String>>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Table(BTreeMap<String, Column>);

impl Table {
    /// Reads one Parquet file, or a folder of them in name order.
    pub fn read(path: &Path) -> Self {
        let mut files = match fs::read_dir(path) {
            Ok(entries) => entries.map(|entry| entry.unwrap().path()).collect(),
            Err(_) => vec![path.to_owned()],
        };
        files.sort();
        let mut table = Self(BTreeMap::new());
        for path in files {
            let file = File::open(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
            for batch in ParquetRecordBatchReaderBuilder::try_new(file).unwrap().build().unwrap() {
                let batch = batch.unwrap();
                for (field, array) in batch.schema().fields().iter().zip(batch.columns()) {
                    table.append(field.name(), array);
                }
            }
        }
        table
    }

    fn append(&mut self, name: &str, array: &dyn Array) {
        let is_text = array.data_type() == &DataType::Utf8;
        let empty = if is_text { Column::Texts(vec![]) } else { Column::Numbers(vec![]) };
        match self.0.entry(name.to_owned()).or_insert(empty) {
            Column::Texts(texts) => {
                texts.extend(array.as_string::<i32>().iter().map(|text| text.map(str::to_owned)));
            }
            Column::Numbers(numbers) => numbers.extend((0..array.len()).map(|row| {
                let value = match array.data_type() {
                    DataType::Float64 => array.as_primitive::<Float64Type>().value(row),
                    DataType::Int64 => array.as_primitive::<Int64Type>().value(row) as f64,
                    DataType::Boolean => f64::from(array.as_boolean().value(row)),
                    other => panic!("`{name}` has the unexpected type {other}"),
                };
                assert!(array.is_null(row) || value.is_finite(), "`{name}` holds {value}");
                array.is_valid(row).then_some(value.to_bits())
            })),
        }
    }

    pub fn names(&self) -> Vec<&str> {
        self.0.keys().map(String::as_str).collect()
    }

    pub fn is_text(&self, name: &str) -> bool {
        matches!(self.0.get(name), Some(Column::Texts(_)))
    }

    pub fn nullable(&self, name: &str) -> Vec<Option<f64>> {
        match self.0.get(name) {
            Some(Column::Numbers(bits)) => {
                bits.iter().map(|bits| bits.map(f64::from_bits)).collect()
            }
            _ => panic!("no numeric column `{name}` among {:?}", self.names()),
        }
    }

    /// A column that must hold no null.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        let present = |value: Option<f64>| value.unwrap_or_else(|| panic!("`{name}` holds a null"));
        self.nullable(name).into_iter().map(present).collect()
    }

    /// A column of text, with "" for null.
    pub fn texts(&self, name: &str) -> Vec<&str> {
        match self.0.get(name) {
            Some(Column::Texts(texts)) => {
                texts.iter().map(|text| text.as_deref().unwrap_or("")).collect()
            }
            _ => panic!("no text column `{name}` among {:?}", self.names()),
        }
    }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}
