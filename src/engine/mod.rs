//! Spreads runs over threads, in batches sized by measured time.

mod queue;
mod simulator;
mod sinks;
mod sizer;

use std::{
    ops::Range,
    sync::{
        OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    time::{Duration, Instant},
};

use rayon::ThreadPool;

use queue::Queue;
use simulator::{BatchOutcome, Simulator};
pub use sinks::{Sink, ToDisk, ToMemory};
use sizer::BatchSizer;

use crate::{Error, Result, Stop, scenario::Scenario};

const TICK: Duration = Duration::from_millis(100);
/// A short batch is finished even after a stop: giving it up can lose the rest of its part.
const GRACE: Duration = Duration::from_millis(500);

pub fn thread_pool(threads: usize) -> Result<ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|cause| {
        Error::Failed(format!(
            "cannot start {threads} threads: {cause}\nAsk for fewer with --threads."
        ))
    })
}

pub enum Update {
    /// The runs that are done so far.
    Finished(u64),
    /// The model's warning. It is given once, as soon as some run has caused it.
    Warning(&'static str),
}

/// Computes `runs`, with one sink per thread. `listen` is called on this thread.
///
/// Whatever ends the work, each sink is closed, so finished runs are kept.
pub fn run<S: Sink>(
    scenario: &Scenario,
    runs: Vec<Range<u64>>,
    pool: &ThreadPool,
    stop: &Stop,
    new_sink: impl Fn() -> S + Sync,
    mut listen: impl FnMut(Update),
) -> Result<()> {
    let workers = pool.current_num_threads();
    let shared = Workers::new(scenario, runs, workers, stop);
    let (sender, endings) = mpsc::channel();
    pool.in_place_scope(|scope| {
        for worker in 0..workers {
            let (sender, shared, new_sink) = (sender.clone(), &shared, &new_sink);
            scope.spawn(move |_| _ = sender.send(shared.work(worker, new_sink())));
        }
        drop(sender);
        let (mut outcome, mut has_warned) = (Ok(()), false);
        loop {
            let ending = endings.recv_timeout(TICK);
            if let Some(warning) = shared.warning.get().filter(|_| !has_warned) {
                has_warned = true;
                listen(Update::Warning(warning));
            }
            match ending {
                // A failure matters more than the interruption that it causes in other workers.
                Ok(Err(error)) if !matches!(outcome, Err(Error::Failed(_))) => outcome = Err(error),
                Ok(_) => {}
                Err(RecvTimeoutError::Timeout) => {
                    listen(Update::Finished(shared.finished.load(Relaxed)))
                }
                Err(RecvTimeoutError::Disconnected) => return outcome,
            }
        }
    })
}

/// Computes a few runs on this thread, which is quicker than starting another. Returns the model's
/// warning, if it gave one.
pub fn run_here(
    scenario: &Scenario,
    runs: Range<u64>,
    stop: &Stop,
    sink: impl Sink,
) -> Result<Option<&'static str>> {
    let shared = Workers::new(scenario, vec![runs], 1, stop);
    shared.work(0, sink)?;
    Ok(shared.warning.get().copied())
}

/// The state that all worker threads share.
struct Workers<'a> {
    scenario: &'a Scenario,
    queue: Queue,
    stop: &'a Stop,
    finished: AtomicU64,
    warning: OnceLock<&'static str>,
}

impl<'a> Workers<'a> {
    fn new(scenario: &'a Scenario, runs: Vec<Range<u64>>, workers: usize, stop: &'a Stop) -> Self {
        let queue = Queue::new(runs, workers, sizer::least_batch(scenario, workers));
        Self { scenario, queue, stop, finished: AtomicU64::new(0), warning: OnceLock::new() }
    }

    fn work(&self, worker: usize, mut sink: impl Sink) -> Result<()> {
        let guard = self.queue.join();
        let worked = self.take_batches(worker, &mut sink);
        drop(guard);
        match (worked, sink.close()) {
            (Ok(()) | Err(Error::Interrupted(_)), Err(error)) => Err(error),
            (worked, _) => worked,
        }
    }

    fn take_batches(&self, worker: usize, sink: &mut impl Sink) -> Result<()> {
        let mut simulator = Simulator::new(self.scenario);
        let mut sizer = BatchSizer::new(self.scenario, self.queue.least, sink.batch_rows());
        loop {
            self.stop.check()?;
            let Some(runs) = self.queue.take(worker, &sizer) else {
                sink.close()?;
                if self.queue.wait_for_work() {
                    continue;
                }
                return Ok(());
            };
            let (started, time_limit) = (Instant::now(), sizer.time_limit(&runs));
            let give_up = || {
                let must_end = self.stop.is_requested() || self.queue.is_abandoned();
                let limit = if must_end { Some(GRACE) } else { time_limit };
                limit.is_some_and(|limit| started.elapsed() > limit)
            };
            match simulator.simulate(runs.clone(), sink, &give_up)? {
                BatchOutcome::Finished(warning) => {
                    if let Some(warning) = warning {
                        self.warning.get_or_init(|| warning);
                    }
                    sizer.record_time(&runs, started.elapsed());
                    self.finished.fetch_add(runs.end - runs.start, Relaxed);
                }
                BatchOutcome::GivenUp => {
                    sizer.start_again();
                    self.queue.put_back(worker, runs);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{path::Path, sync::Mutex};

    use super::*;

    /// Workers in a seeded order take batches, and now and then put one back.
    #[test]
    fn every_missing_run_is_finished_exactly_once() {
        let scenario = "{model: maury, replicates: 50000, series_runs: 700}";
        let scenario = Scenario::from_text(scenario, "t.yaml", Path::new(""), &[]).unwrap();
        let missing = vec![3..20, 21..22, 500..50_000];
        for (workers, seconds_per_run) in [(1, 1e-6), (3, 1e-7), (7, 1e-4), (64, 1.0)] {
            let queue = Queue::new(missing.clone(), workers, 16);
            let mut sizers: Vec<_> =
                (0..workers).map(|_| BatchSizer::new(&scenario, 16, [4000, 20_000])).collect();
            let (mut finished, mut idle) = (vec![], 0);
            for turn in 0_u64.. {
                let luck = crc32fast::hash(&turn.to_le_bytes()) as usize;
                let worker = luck % workers;
                let Some(runs) = queue.take(worker, &sizers[worker]) else {
                    idle += 1;
                    if idle > 50_000 {
                        break;
                    }
                    continue;
                };
                if luck.is_multiple_of(11) {
                    sizers[worker].start_again();
                    queue.put_back(worker, runs);
                } else {
                    let seconds = seconds_per_run * (runs.end - runs.start) as f64;
                    sizers[worker].record_time(&runs, Duration::from_secs_f64(seconds));
                    finished.extend(runs);
                }
            }
            assert!(!queue.wait_for_work());
            finished.sort_unstable();
            assert!(finished.into_iter().eq(missing.iter().cloned().flatten()));
        }
    }

    #[test]
    fn a_stop_before_the_start_computes_nothing() {
        let scenario = Scenario::from_text("{model: maury}", "t.yaml", Path::new(""), &[]).unwrap();
        let (stop, results) = (Stop::default(), Mutex::new(vec![vec![-1.0]]));
        stop.request();
        let ending = run_here(&scenario, 0..1, &stop, ToMemory(&results));
        assert!(matches!(ending, Err(Error::Interrupted(_))));
        assert_eq!(*results.lock().unwrap(), [[-1.0]]);
    }
}
