//! A sweep from start to end: claim the folder, check it, compute the missing runs, and report.

use std::{
    ops::Range,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use rayon::ThreadPool;

use super::{
    conclude::{Conclusion, conclude, failure_warning, failures_in_words},
    options::{Event, Options, check_instruction_set, part_age, thread_count},
};
use crate::{
    Error, Result, analyses,
    engine::{self, ToDisk, Update},
    scenario::Scenario,
    store::{Destination, DestinationRequest, Inventory, ORPHAN, WritePlan, ranges},
    words,
};

/// The result of running a sweep, or a shard of one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// Where the results are.
    pub folder: PathBuf,
    /// Runs in the sweep, or in the shard.
    pub runs: u64,
    /// Runs that this call computed. The others were already stored.
    pub computed: u64,
    /// Runs whose status is not `ok`.
    pub failed: u64,
    /// The time spent simulating and writing.
    pub seconds: f64,
    /// Whether the folder holds every run of the sweep. Only a shard can leave this false.
    pub complete: bool,
}

/// A scenario that has been checked and is ready to run.
#[derive(Clone)]
pub struct Sweep {
    pub(crate) scenario: Scenario,
}

impl Sweep {
    /// Reads a scenario file. Each override is `KEY=VALUE`, as for `--set`.
    pub fn from_path(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        Self::prepared(Scenario::load(path.as_ref(), overrides)?)
    }

    /// Reads a scenario from YAML or JSON, with paths of data files relative to `folder`.
    pub fn from_text(text: &str, folder: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        Self::prepared(Scenario::from_text(text, "scenario", folder.as_ref(), overrides)?)
    }

    fn prepared(mut scenario: Scenario) -> Result<Self> {
        analyses::prepare(&mut scenario)?;
        Ok(Self { scenario })
    }

    /// The number of runs.
    pub fn runs(&self) -> u64 {
        self.scenario.design.runs()
    }

    /// Computes the runs that the output folder lacks, then the analyses, figures and report.
    ///
    /// `listen` is called on this thread. Runs that fail are counted in the outcome; it is an error
    /// only if all of them do.
    pub fn run(&self, options: &Options, mut listen: impl FnMut(Event)) -> Result<Outcome> {
        let (outcome, conclusion) = self.run_and_conclude(options, &mut listen)?;
        conclusion.trouble.map_or(Ok(outcome), Err)
    }

    pub(crate) fn folder(&self, output: Option<&Path>) -> PathBuf {
        output.map_or_else(|| Path::new("output").join(self.scenario.folder_name()), Path::to_owned)
    }

    pub(crate) fn run_and_conclude(
        &self,
        options: &Options,
        listen: &mut dyn FnMut(Event),
    ) -> Result<(Outcome, Conclusion)> {
        check_instruction_set()?;
        let part_age = part_age()?;
        let pool = engine::thread_pool(thread_count(options.threads)?)?;
        self.scenario.warnings.iter().for_each(|warning| listen(Event::Warning(warning)));
        let (folder, all) = (self.folder(options.output.as_deref()), 0..self.runs());
        let request = DestinationRequest {
            folder: &folder,
            runs: options.shard.map_or(all.clone(), |shard| shard.runs(all.end)),
            shards: options.shard.map(|shard| shard.count),
            overwrite: options.overwrite,
            for_others: false,
            stop: &options.stop,
        };
        let destination = Destination::open(self.scenario.clone(), &request)?;
        let (runs, total) = (request.runs.clone(), request.runs.end - request.runs.start);
        let found = pool.install(|| destination.verify())?;
        let missing = found.missing(&runs);
        destination.prepare(&found)?;
        describe(&found, &missing, total, listen);

        let (computed, started) = (ranges::total(&missing), Instant::now());
        let ending = compute(&destination, missing, &pool, part_age, options, listen);
        let seconds = if computed > 0 { started.elapsed().as_secs_f64() } else { 0.0 };
        if let Err(error) = ending {
            let _ = destination.amend(|manifest| manifest.timing.seconds += seconds);
            return Err(with_how_to_resume(error, &destination, options.overwrite));
        }

        let surveyed =
            if destination.missing_by_name(&all)?.is_empty() { all.clone() } else { runs.clone() };
        let stored = pool.install(|| destination.survey_footers(surveyed))?;
        if !stored.missing(&runs).is_empty() {
            let problem = format!("parts were removed from {} during the sweep", folder.display());
            return Err(with_how_to_resume(
                Error::Failed(problem),
                &destination,
                options.overwrite,
            ));
        }
        let (complete, tally) = (stored.missing(&all).is_empty(), stored.tally());
        let manifest = destination.amend(|manifest| {
            manifest.timing.seconds += seconds;
            if complete {
                manifest.finish(tally.failed());
            }
        })?;
        if tally.failed() == all.end {
            return Err(Error::Failed(format!(
                "every run failed:\n{}",
                failures_in_words(&destination.scenario, &tally, &folder)
            )));
        }
        let mut finished = destination.into_folder(manifest, stored);
        let own = finished.tally_within(&runs)?;
        let failures = failure_warning(finished.scenario(), &own, &folder);
        for warning in finished.manifest().warnings.iter().chain(&failures) {
            listen(Event::Warning(warning));
        }

        let conclusion = if options.shard.is_some() || finished.is_reported() {
            Conclusion::of(&finished)
        } else {
            conclude(&mut finished, &pool, listen)
        };
        let failed = own.failed();
        Ok((Outcome { folder, runs: total, computed, failed, seconds, complete }, conclusion))
    }
}

fn compute(
    destination: &Destination,
    missing: Vec<Range<u64>>,
    pool: &ThreadPool,
    part_age: Duration,
    options: &Options,
    listen: &mut dyn FnMut(Event),
) -> Result<()> {
    if missing.is_empty() {
        return Ok(());
    }
    let total = destination.runs.end - destination.runs.start;
    let stored = total - ranges::total(&missing);
    let mut progress = |finished| listen(Event::Progress { done: stored + finished, total });
    progress(0);
    let plan = WritePlan::new(destination, pool.current_num_threads())?;
    let new_sink = || ToDisk::new(&plan, part_age);
    let mut noted = Ok(());
    engine::run(
        &destination.scenario,
        missing,
        pool,
        &options.stop,
        new_sink,
        |update| match update {
            Update::Finished(runs) => progress(runs),
            // At once, because the runs that caused it are not computed again after an interruption.
            Update::Warning(text) => {
                noted = destination
                    .amend(|manifest| _ = manifest.warnings.insert(text.into()))
                    .map(drop);
            }
        },
    )?;
    progress(total - stored);
    noted
}

/// Says what was found in the folder.
fn describe(found: &Inventory, missing: &[Range<u64>], total: u64, listen: &mut dyn FnMut(Event)) {
    const NAMED: usize = 10;
    // Name the damaged files first, and then the matching files that were removed with them.
    let mut damaged: Vec<_> = found.damaged.iter().collect();
    damaged.sort_by_key(|part| part.problem == ORPHAN);
    for part in damaged.iter().take(NAMED) {
        listen(Event::Warning(&format!("{} {}; it was removed", part.file, part.problem)));
    }
    if damaged.len() > NAMED {
        listen(Event::Warning(&format!(
            "{} more damaged files were removed",
            damaged.len() - NAMED
        )));
    }
    found.foreign_file_warning().inspect(|warning| listen(Event::Warning(warning)));
    let left = ranges::total(missing);
    if left > 0 && left < total {
        listen(Event::Note(&format!(
            "Resuming: {} of {} are stored. Computing the missing {} (run_id {}).",
            words::number(total - left),
            words::count(total, "run"),
            words::number(left),
            ranges::in_words(missing),
        )));
    }
}

/// Adds to an error how many runs were kept, and how to continue.
fn with_how_to_resume(error: Error, destination: &Destination, overwrite: bool) -> Error {
    let total = destination.runs.end - destination.runs.start;
    let missing =
        destination.missing_by_name(&destination.runs).map_or(total, |gaps| ranges::total(&gaps));
    let kept = format!(
        "{} of {} are kept in {}. Run the same command again{} to continue.",
        words::number(total - missing),
        words::count(total, "run"),
        destination.path.display(),
        if overwrite { ", without --overwrite," } else { "" },
    );
    match error {
        Error::Interrupted(why) => Error::Interrupted(format!("{why}\n{kept}")),
        error => Error::Failed(format!("{error}\n{kept}")),
    }
}
