//! A stored sweep, opened to be read and to have analyses and figures added.

use std::{
    collections::BTreeSet,
    fs,
    ops::Range,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use sha2::{Digest, Sha256};

use super::{
    Field, Frame, Inventory, Manifest, SCENARIO, SeriesRuns, Table, Tally,
    claim::{Claim, Gate},
    columns,
    destination::amend,
    files,
    inventory::Survey,
    loading::shell_word,
    manifest::is_ours_to_write,
    ranges,
};
use crate::{Error, Result, Stop, scenario::Scenario, words};

pub struct Folder {
    path: PathBuf,
    scenario: Arc<Scenario>,
    manifest: Manifest,
    pub(super) inventory: Inventory,
    pub(super) stop: Stop,
    fields: [Vec<Field>; 2],
    tally: Tally,
    /// On every run. Only a folder that has it can be written to.
    claim: Option<Claim>,
    /// The derived files written since it was opened.
    written: Mutex<BTreeSet<String>>,
}

impl Folder {
    /// Checks every part against its checksum, and leaves out those that fail. Writes nothing.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, &[], &Stop::default())
    }

    /// `overrides` are arguments of `--set`, and must leave the runs as they are.
    pub fn open_with(path: &Path, overrides: &[String], stop: &Stop) -> Result<Self> {
        let manifest = Manifest::read(path)?;
        let mut scenario = stored_scenario(path, &manifest)?;
        if !overrides.is_empty() {
            scenario = Scenario::load(&path.join(SCENARIO), overrides)?;
            scenario.continue_from(&manifest.fingerprint).map_err(|differences| {
                Error::Input(format!(
                    "--set asks for runs or columns that {} does not hold:\n  {}\nOnly `analyses`, \
                     `figures` and `description` can change here. Use `fishsweep run` for the rest.",
                    path.display(),
                    differences.join("\n  ")
                ))
            })?;
        }
        let survey = Survey {
            folder: path,
            sweep: &manifest.scenario_sha256,
            series_runs: SeriesRuns::of(&scenario),
            runs: 0..scenario.design.runs(),
            checksums: true,
            stop,
        };
        let inventory = survey.take()?;
        Ok(Self::new(path.to_owned(), Arc::new(scenario), manifest, inventory, stop.clone(), None))
    }

    pub(super) fn new(
        path: PathBuf,
        scenario: Arc<Scenario>,
        manifest: Manifest,
        inventory: Inventory,
        stop: Stop,
        claim: Option<Claim>,
    ) -> Self {
        let fields = [Table::Runs, Table::Series].map(|table| columns(&scenario, table));
        let (tally, written) = (inventory.tally(), Mutex::default());
        Self { path, scenario, manifest, inventory, stop, fields, tally, claim, written }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    pub fn inventory(&self) -> &Inventory {
        &self.inventory
    }

    pub fn columns(&self, table: Table) -> &[Field] {
        &self.fields[table as usize]
    }

    /// Fails with `Error::Interrupted` once the user has asked to stop.
    pub fn poll(&self) -> Result<()> {
        self.stop.check()
    }

    pub fn missing(&self) -> Vec<Range<u64>> {
        self.inventory.missing(&(0..self.scenario.design.runs()))
    }

    /// Lines that name the damaged files, the missing runs and shards, and the cure.
    pub fn what_is_missing(&self) -> Vec<String> {
        let damaged = self.inventory.damaged.iter();
        let mut lines: Vec<_> =
            damaged.map(|part| format!("Damaged: {} {}.", part.file, part.problem)).collect();
        let missing = self.missing();
        if !missing.is_empty() {
            let count = words::count(ranges::total(&missing), "run");
            lines.push(format!("Missing: {count}, with run_id {}.", ranges::in_words(&missing)));
        }
        if let Some(count) = self.manifest.shards.filter(|_| !missing.is_empty()) {
            let shards = ranges::shards_touching(&missing, self.scenario.design.runs(), count);
            let shards = ranges::in_words(&ranges::gather(&shards));
            lines.push(format!("Missing shards: {shards} (of {count}, counting from 0)."));
        }
        if !lines.is_empty() {
            let (scenario, folder) = (shell_word(self.path.join(SCENARIO)), shell_word(&self.path));
            let how = if self.manifest.shards.is_some() { "those shards, `submit` again, or " } else { "" };
            lines.push(format!("To finish, run {how}`fishsweep run {scenario} -o {folder}`."));
        }
        lines
    }

    /// The sound files of a table, in run order.
    pub fn files(&self, table: Table) -> Vec<PathBuf> {
        let names = self.inventory.parts.iter().filter_map(|part| part.file(table));
        names.map(|name| self.path.join(name)).collect()
    }

    /// Takes the sole right to write to a complete sweep.
    pub fn claim(&mut self) -> Result<()> {
        let gate = Gate::pass(&self.path)?;
        let claim = Claim::take(&self.path, &(0..self.scenario.design.runs()), &gate, &self.stop)?;
        drop(gate);
        if Manifest::read(&self.path)?.fingerprint != self.manifest.fingerprint {
            return Err(Error::file("use", &self.path, "another process has just overwritten it"));
        }
        self.manifest = amend(&self.path, &claim, |manifest| manifest.finish(self.tally.failed()))?;
        self.claim = Some(claim);
        Ok(())
    }

    /// Writes `report.html`, or a file in `analysis/` or `figures/`, whole or not at all.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        let (path, claim) = (self.path.join(name), self.claimed());
        self.poll()?;
        if !is_ours_to_write(name) {
            return Err(Error::file("write", &path, "the name is not that of one plain file"));
        }
        // The name is recorded before the file exists, so no kill leaves one of ours unrecorded.
        let mut written = self.written.lock().expect("no writer panics");
        let manifest = amend(&self.path, claim, |manifest| {
            manifest.derived_from = None;
            if !path.exists() {
                manifest.derived_files.insert(name.to_owned());
            }
        })?;
        if !manifest.derived_files.contains(name) {
            return Err(Error::file("write", &path, "a file of yours has that name; move it"));
        }
        written.insert(name.to_owned());
        drop(written);
        files::make_folder(path.parent().unwrap_or(&self.path))?;
        files::write_through(&claim.draft(), &path, bytes.as_ref())
    }

    pub fn write_frame(&self, name: &str, frame: &Frame) -> Result<()> {
        let bytes = frame.encode(Some(&self.scenario.resolved_yaml()));
        self.write(name, bytes.map_err(|cause| Error::file("write", &self.path.join(name), cause))?)
    }

    /// Whether the analyses, figures and report are all there, and are those of this scenario.
    pub fn is_reported(&self) -> bool {
        self.manifest.derived_from == Some(self.scenario_hash())
            && self.manifest.derived_files.iter().all(|name| self.path.join(name).exists())
    }

    /// Removes the derived files that were not made again, and notes that the rest are current.
    pub fn finish_report(&mut self) -> Result<()> {
        let written = std::mem::take(self.written.get_mut().expect("no writer panics"));
        for stale in self.manifest.derived_files.difference(&written) {
            files::remove(&self.path.join(stale))?;
        }
        for emptied in ["analysis", "figures"] {
            let _ = fs::remove_dir(self.path.join(emptied));
        }
        self.manifest = amend(&self.path, self.claimed(), |manifest| {
            manifest.derived_files = written;
            manifest.derived_from = Some(self.scenario_hash());
        })?;
        Ok(())
    }

    fn claimed(&self) -> &Claim {
        self.claim.as_ref().expect("a folder is claimed before it is written to")
    }

    fn scenario_hash(&self) -> String {
        format!("{:x}", Sha256::digest(self.scenario.resolved_yaml()))
    }
}

/// The folder's own copy of its scenario, provided that it is still the one that made the runs.
pub fn stored_scenario(folder: &Path, manifest: &Manifest) -> Result<Scenario> {
    let path = folder.join(SCENARIO);
    let cure =
        "To restore it, run the original scenario into this folder again: the runs are kept.";
    let mut scenario =
        Scenario::load(&path, &[]).map_err(|error| Error::Input(format!("{error}\n{cure}")))?;
    scenario.continue_from(&manifest.fingerprint).map_err(|differences| {
        Error::Input(format!(
            "{} or its data changed after the runs were made:\n  {}\n{cure}",
            path.display(),
            differences.join("\n  ")
        ))
    })?;
    Ok(scenario)
}
