//! What follows the runs: analyses, figures and the report.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
};

use rayon::ThreadPool;

use super::{Event, options::thread_count};
use crate::{
    Error, Result, Stop,
    analyses::{self, Finding},
    engine,
    scenario::Scenario,
    store::{Folder, StatusCounts, loading::shell_word, ranges},
    words,
};

pub(crate) struct Conclusion {
    pub findings: Vec<Finding>,
    pub report: Option<PathBuf>,
    /// Why the analyses or figures are unfinished. The runs are safe all the same.
    pub trouble: Option<Error>,
}

impl Conclusion {
    /// Describes what the folder already holds, without making anything.
    pub(super) fn of(folder: &Folder) -> Self {
        let manifest = folder.manifest();
        let report = manifest.derived_files.get("report.html").map(|name| folder.path().join(name));
        let report = report.filter(|path| manifest.derived_from.is_some() && path.exists());
        Self { findings: vec![], report, trouble: None }
    }
}

/// Makes the analyses, figures and report again from what is stored.
pub(crate) fn report(
    path: &Path,
    overrides: &[String],
    threads: Option<usize>,
    stop: &Stop,
    listen: &mut dyn FnMut(Event),
) -> Result<Conclusion> {
    let pool = engine::thread_pool(thread_count(threads)?)?;
    let prepare = |scenario: &mut _| analyses::prepare(scenario).map(drop);
    let mut folder = pool.install(|| Folder::open_changed(path, overrides, &prepare, stop))?;
    if !folder.missing().is_empty() {
        return Err(Error::Failed(format!(
            "{} is incomplete, and the analyses need every run\n{}",
            path.display(),
            folder.what_is_missing().join("\n")
        )));
    }
    folder.claim()?;
    let warnings = [
        folder.inventory().foreign_file_warning(),
        failure_warning(folder.scenario(), folder.tally(), path),
    ];
    let stored = folder.scenario().warnings.iter().chain(&folder.manifest().warnings);
    for warning in stored.chain(warnings.iter().flatten()) {
        listen(Event::Warning(warning));
    }
    Ok(conclude(&mut folder, &pool, listen))
}

pub(super) fn conclude(
    folder: &mut Folder,
    pool: &ThreadPool,
    listen: &mut dyn FnMut(Event),
) -> Conclusion {
    let mut findings = vec![];
    let mut make = || {
        let plan = analyses::plan(folder.scenario())?;
        findings = catching_panics(pool, || plan.run(folder))?;
        for warning in findings.iter().flat_map(|finding| &finding.warnings) {
            listen(Event::Warning(warning));
        }
        for warning in catching_panics(pool, || crate::report::make(folder, &plan, &findings))? {
            listen(Event::Warning(&warning));
        }
        folder.finish_report()
    };
    let trouble = make().err().map(|error| {
        let path = folder.path();
        let text = format!(
            "{error}\nEvery run is safe in {}. `fishsweep report {}` makes the analyses and figures again.",
            path.display(),
            shell_word(path)
        );
        if matches!(error, Error::Interrupted(_)) { Error::Interrupted(text) } else { Error::Failed(text) }
    });
    let report = Conclusion::of(folder).report.filter(|_| trouble.is_none());
    Conclusion { findings, report, trouble }
}

/// Turns a panic into an error, so that the user still learns that the runs are safe.
fn catching_panics<T: Send>(
    pool: &ThreadPool,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    catch_unwind(AssertUnwindSafe(|| pool.install(work)))
        .unwrap_or_else(|_| Err(Error::Failed("a bug in fishsweep stopped the report".into())))
}

pub(crate) fn failure_warning(
    scenario: &Scenario,
    tally: &StatusCounts,
    folder: &Path,
) -> Option<String> {
    (tally.failed() > 0).then(|| {
        let (failed, done) = (words::number(tally.failed()), words::count(tally.done, "run"));
        format!("{failed} of {done} failed:\n{}", failures_in_words(scenario, tally, folder))
    })
}

pub(super) fn failures_in_words(
    scenario: &Scenario,
    tally: &StatusCounts,
    folder: &Path,
) -> String {
    let mut text = String::new();
    for failure in &tally.failures {
        let more = if failure.count > failure.first.len() as u64 { ", …" } else { "" };
        text += &format!(
            "  {} {} (run_id {}{more}): {}\n",
            words::number(failure.count),
            failure.status.name(),
            ranges::in_words(&ranges::gather(&failure.first)),
            failure.explanation(scenario)
        );
    }
    let example = tally.failures.iter().flat_map(|failure| &failure.first).next().unwrap_or(&0);
    let replay = format!("fishsweep replay {} {example}", shell_word(folder));
    text + &format!(
        "  These runs keep their rows, with null results. `{replay}` prints the scenario of one of them."
    )
}
