//! `manifest.json`: what marks a folder as ours, and says which sweep it holds.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Component, Path},
    time::SystemTime,
};

use serde::{Deserialize, Serialize};

use super::{
    files,
    layout::{MANIFEST, MAX_SHARDS, PRIVATE},
};
use crate::{
    Error, Result,
    scenario::{Fingerprint, Scenario},
};

const FORMAT: &str = "fishsweep";
const FORMAT_VERSION: u64 = 1;
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    format: String,
    pub format_version: u64,
    /// The version that computed the runs.
    pub fishsweep_version: String,
    pub name: String,
    pub model: String,
    pub seed: u64,
    /// The hash of the fingerprint.
    pub scenario_sha256: String,
    /// The hash of each data file, by the name of its copy.
    pub data_sha256: BTreeMap<String, String>,
    pub counts: SweepSize,
    pub timing: Timing,
    /// What the model said of its runs.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub warnings: BTreeSet<String>,
    /// How many shards the sweep was last split into.
    pub shards: Option<u64>,
    /// The analyses, figures and report that we wrote, and so may delete.
    pub derived_files: BTreeSet<String>,
    /// The hash of the scenario that they were made from. `None` until they are all written.
    pub derived_from: Option<String>,
    pub fingerprint: Fingerprint,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SweepSize {
    pub runs: u64,
    pub cells: u64,
    pub samples: u64,
    pub replicates: u64,
    pub series_rows: u64,
    /// Known once every run is stored.
    pub failed: Option<u64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    pub started: String,
    pub finished: Option<String>,
    /// Spent simulating and writing, summed over shards and resumptions.
    pub seconds: f64,
}

impl Manifest {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let (design, fingerprint) = (&scenario.design, scenario.fingerprint());
        let data = scenario.data_files.iter();
        Self {
            format: FORMAT.into(),
            format_version: FORMAT_VERSION,
            fishsweep_version: VERSION.into(),
            name: scenario.name.clone(),
            model: scenario.setup.model.name().into(),
            seed: scenario.seed,
            scenario_sha256: fingerprint.sha256(),
            data_sha256: data.map(|file| (file.copy_name.clone(), file.sha256.clone())).collect(),
            counts: SweepSize {
                runs: design.runs(),
                cells: design.cells(),
                samples: design.samples(),
                replicates: design.replicates(),
                series_rows: scenario.series_rows(),
                failed: None,
            },
            timing: Timing { started: now(), finished: None, seconds: 0.0 },
            warnings: BTreeSet::new(),
            shards: None,
            derived_files: BTreeSet::new(),
            derived_from: None,
            fingerprint,
        }
    }

    /// `None` when the folder has no manifest, or has another program's.
    pub(super) fn find(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(MANIFEST);
        if !path.is_file() {
            return Ok(None);
        }
        let bytes =
            files::retry(|| fs::read(&path)).map_err(|cause| Error::file("read", &path, cause))?;
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::Input(format!(
                "{} is damaged: {cause}\nRestore it from a copy, or run the scenario into another folder.",
                path.display()
            ))
        };
        let json: serde_json::Value = match serde_json::from_slice(&bytes) {
            Err(cause) if folder.join(PRIVATE).exists() => return Err(damaged(&cause)),
            json => json.unwrap_or_default(),
        };
        if json["format"] != FORMAT {
            return Ok(None);
        }
        if let Some(version) = json["format_version"].as_u64().filter(|&v| v > FORMAT_VERSION) {
            return Err(Error::Input(format!(
                "{} has format version {version}, written by fishsweep {}; fishsweep {VERSION} reads \
                 format version {FORMAT_VERSION}\nUpgrade fishsweep to use this folder.",
                folder.display(),
                json["fishsweep_version"].as_str().unwrap_or("(unknown)"),
            )));
        }
        let manifest: Self = serde_json::from_value(json).map_err(|cause| damaged(&cause))?;
        // `--overwrite` deletes the listed files, and the folder may come from anyone.
        let mut names = manifest.derived_files.iter().chain(manifest.data_sha256.keys());
        if let Some(name) = names.find(|name| !is_ours_to_write(name)) {
            return Err(damaged(&format!("it lists `{name}`, which fishsweep never writes")));
        }
        if manifest.shards.is_some_and(|count| !(1..=MAX_SHARDS).contains(&count)) {
            return Err(damaged(&"`shards` is out of range"));
        }
        Ok(Some(manifest))
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Self::find(folder)?.ok_or_else(|| {
            let problem = if folder.is_dir() {
                "holds no sweep: it has no manifest.json that fishsweep wrote"
            } else if folder.exists() {
                "is a file, not the folder of a sweep"
            } else {
                "does not exist"
            };
            Error::Input(format!(
                "{} {problem}\nName the folder that `fishsweep run` wrote, such as output/NAME.",
                folder.display()
            ))
            .about(folder)
        })
    }

    pub(super) fn write(&self, folder: &Path, draft: &Path) -> Result<()> {
        let text = serde_json::to_string_pretty(self).expect("a manifest is plain data") + "\n";
        files::write_through(draft, &folder.join(MANIFEST), text.as_bytes())
    }

    /// Notes that every run is stored.
    pub fn finish(&mut self, failed: u64) {
        self.counts.failed = Some(failed);
        self.timing.finished.get_or_insert_with(now);
    }
}

pub(super) fn is_ours_to_write(name: &str) -> bool {
    match Path::new(name).components().collect::<Vec<_>>()[..] {
        [Component::Normal(file)] => file == "report.html",
        [Component::Normal(folder), Component::Normal(_)] => {
            ["analysis", "figures", "data"].iter().any(|ours| folder == *ours)
        }
        _ => false,
    }
}

fn now() -> String {
    humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string()
}
