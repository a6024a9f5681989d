//! A sweep from start to end: claim, verify, compute what is missing, conclude.

use std::{
    ops::Range,
    path::PathBuf,
    time::{Duration, Instant},
};

use rayon::ThreadPool;

use super::{
    Conclusion, Event, Options, Sweep, check_instruction_set,
    conclude::{conclude, failure_warning, failures_in_words},
    options::{part_age, thread_count},
};
use crate::{
    Error, Result,
    engine::{self, ToDisk},
    store::{Destination, Inventory, ORPHAN, Plan, Request, ranges},
    words,
};

/// What a sweep, or a shard of one, came to.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// Where the results are.
    pub folder: PathBuf,
    /// Runs in the sweep, or in the shard.
    pub runs: u64,
    /// Those that were computed now. The rest were stored already.
    pub computed: u64,
    /// Those whose status is not `ok`.
    pub failed: u64,
    /// The time spent simulating and writing.
    pub seconds: f64,
    /// Whether the folder holds every run of the sweep. Only a shard can leave this false.
    pub complete: bool,
}

impl Sweep {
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
        let request = Request {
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
            return Err(with_way_on(error, &destination, options.overwrite));
        }

        let surveyed =
            if destination.missing_by_name(&all)?.is_empty() { all.clone() } else { runs.clone() };
        let stored = pool.install(|| destination.survey_footers(surveyed))?;
        if !stored.missing(&runs).is_empty() {
            let problem = format!("parts were removed from {} during the sweep", folder.display());
            return Err(with_way_on(Error::Failed(problem), &destination, options.overwrite));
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
                failures_in_words(&tally, &folder)
            )));
        }
        let mut finished = destination.into_folder(manifest, stored);
        let own = finished.tally_within(&runs)?;
        failure_warning(&own, &folder).inspect(|warning| listen(Event::Warning(warning)));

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
    let plan = Plan::new(destination, pool.current_num_threads())?;
    let new_sink = || ToDisk::new(&plan, part_age);
    engine::run(&destination.scenario, missing, pool, &options.stop, new_sink, &mut progress)?;
    progress(total - stored);
    Ok(())
}

/// Says what was found in the folder.
fn describe(found: &Inventory, missing: &[Range<u64>], total: u64, listen: &mut dyn FnMut(Event)) {
    const NAMED: usize = 10;
    // The cause before its consequence: a damaged file also takes its partner with it.
    let mut damaged: Vec<_> = found.damaged.iter().collect();
    damaged.sort_by_key(|part| part.problem == ORPHAN);
    for part in damaged.iter().take(NAMED) {
        listen(Event::Warning(&format!("{} {}; it was removed", part.file, part.problem)));
    }
    if damaged.len() > NAMED {
        listen(Event::Warning(&format!("{} more were removed likewise", damaged.len() - NAMED)));
    }
    found.stranger_warning().inspect(|warning| listen(Event::Warning(warning)));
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

/// Adds to an error what was kept, and how to go on.
fn with_way_on(error: Error, destination: &Destination, overwrite: bool) -> Error {
    let total = destination.runs.end - destination.runs.start;
    let missing =
        destination.missing_by_name(&destination.runs).map_or(total, |gaps| ranges::total(&gaps));
    let kept = format!(
        "{} of {} are kept in {}. Run the same command again{} to go on.",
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
