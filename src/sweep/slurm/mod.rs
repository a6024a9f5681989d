//! Hands a sweep's missing shards to Slurm as a job array, with a dependent job for the report.

mod commands;
mod script;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::Sweep;
use crate::{
    Error, Result, Stop,
    store::{self, Destination, Folder, Request, SCENARIO, ranges},
};
pub use script::Job;
use script::Site;

pub const LOGS: &str = "logs";

pub struct Submission<'a> {
    /// The scenario file and its `--set` arguments.
    pub source: (&'a Path, &'a [String]),
    /// The command that the nodes run.
    pub program: &'a Path,
    pub output: Option<&'a Path>,
    pub shards: u64,
    pub overwrite: bool,
    pub dry_run: bool,
    pub sbatch_options: &'a [String],
    pub stop: &'a Stop,
}

/// What was submitted or, in a dry run, would be.
pub struct Receipt {
    pub folder: PathBuf,
    pub has_slurm: bool,
    pub submitted: Vec<u64>,
    /// Shards that an earlier call left in the queue.
    pub queued: Vec<u64>,
    pub array: Option<Job>,
    pub report: Option<Job>,
}

/// What each task of an array does, by job id, since Slurm knows only the task's number.
#[derive(Default, Serialize, Deserialize)]
struct Ledger(BTreeMap<u64, Array>);

#[derive(Serialize, Deserialize)]
struct Array {
    of: u64,
    shards: Vec<u64>,
    tasks: usize,
}

/// What the queue holds for one folder.
#[derive(Default)]
struct Queued {
    arrays: BTreeSet<u64>,
    shards: BTreeSet<u64>,
    has_report: bool,
}

impl Sweep {
    pub(crate) fn submit(&self, submission: &Submission) -> Result<Receipt> {
        let Submission { shards, overwrite, dry_run, stop, .. } = *submission;
        script::check_options(submission.sbatch_options)?;
        let folder = self.folder(submission.output);
        let mut scenario = self.scenario.clone();
        let is_stored = store::examine(&mut scenario, &folder, overwrite)?.is_some();
        let has_slurm = commands::is_installed();
        if !has_slurm && !dry_run {
            return Err(Error::Failed(
                "Slurm is not on this machine: there is no `sbatch` on the PATH\nSubmit from the \
                 cluster's login node. Here, use `fishsweep run`, or --dry-run to see the script."
                    .into(),
            ));
        }
        let site = Site::new(&folder, submission)?;
        let mut ledger = Ledger::read(&folder);
        let queued = if has_slurm { ledger.queued(&site, submission)? } else { Queued::default() };

        let all = 0..self.runs();
        let (mut missing, mut is_reported) = (vec![all.clone()], false);
        if !dry_run {
            // No runs are claimed, so that tasks of an earlier call can go on.
            let runs = if overwrite { all.clone() } else { 0..0 };
            let request = Request {
                folder: &folder,
                runs,
                shards: Some(shards),
                overwrite,
                for_others: true,
                stop,
            };
            drop(Destination::open(scenario.clone(), &request)?);
        }
        if !dry_run || is_stored && !overwrite {
            let stored = Folder::open_with(&folder, &[], stop)?;
            (missing, is_reported) = (stored.missing(), stored.is_reported());
        }
        if !dry_run {
            store::check_space(&folder, &scenario, ranges::total(&missing))?;
        }

        let (waiting, submitted): (Vec<_>, Vec<_>) =
            ranges::shards_touching(&missing, all.end, shards)
                .into_iter()
                .partition(|shard| queued.shards.contains(shard));
        let limit = if has_slurm { commands::array_limit() } else { commands::DEFAULT_ARRAY_LIMIT };
        let tasks = submitted.len().min(limit.max(1));
        let mut array = (tasks > 0).then(|| site.array(&submitted, tasks, limit > 0));
        let mut earlier = queued.arrays;
        if !dry_run {
            let logs = folder.join(LOGS);
            fs::create_dir_all(&logs).map_err(|cause| Error::file("create", &logs, cause))?;
            if let Some(job) = &mut array {
                let id = commands::sbatch(job)?;
                earlier.insert(id);
                ledger.0.insert(id, Array { of: shards, shards: submitted.clone(), tasks });
                ledger.write(&folder)?;
            }
        }
        let needs_report =
            array.is_some() || !(queued.has_report || is_reported && missing.is_empty());
        let mut report = needs_report.then(|| site.report(&earlier, dry_run && array.is_some()));
        if let Some(job) = report.as_mut().filter(|_| !dry_run) {
            commands::sbatch(job).map_err(|error| {
                Error::Failed(format!(
                    "{error}\nThat was the report's job; any shards are in the queue."
                ))
            })?;
        }
        Ok(Receipt { folder, has_slurm, submitted, queued: waiting, array, report })
    }
}

impl Submission<'_> {
    /// Tasks run the folder's copy, which later edits cannot change. A dry run makes no copy.
    fn scenario(&self, folder: &Path) -> (PathBuf, &[String]) {
        if self.dry_run {
            (self.source.0.to_owned(), self.source.1)
        } else {
            (folder.join(SCENARIO), &[])
        }
    }
}

impl Ledger {
    fn path(folder: &Path) -> PathBuf {
        folder.join(store::PRIVATE).join("slurm.json")
    }

    /// Without it a shard may be queued twice, and the second task is refused or finds nothing to do.
    fn read(folder: &Path) -> Self {
        serde_json::from_slice(&fs::read(Self::path(folder)).unwrap_or_default())
            .unwrap_or_default()
    }

    fn write(&self, folder: &Path) -> Result<()> {
        store::write_atomically(&Self::path(folder), &serde_json::to_vec(self).expect("plain data"))
    }

    fn queued(&self, site: &Site, submission: &Submission) -> Result<Queued> {
        let mut queued = Queued::default();
        if self.0.is_empty() {
            return Ok(queued);
        }
        queued.has_report = !commands::queued(&site.report_name())?.is_empty();
        for (id, task) in commands::queued(&site.name)? {
            let Some(array) = self.0.get(&id) else { continue };
            if array.of != submission.shards || submission.overwrite {
                return Err(Error::Input(format!(
                    "job {id} is still at work on this folder, in {} shards\nWait for it, or stop \
                     it with `scancel {id}`.",
                    array.of
                )));
            }
            queued.arrays.insert(id);
            queued.shards.extend(array.shards.iter().skip(task).step_by(array.tasks.max(1)));
        }
        Ok(queued)
    }
}
