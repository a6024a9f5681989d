//! Hands out runs so that each worker's are mostly consecutive, and so make few files.
//!
//! A worker eats its own range from the front. When it has none, it takes the back half of another's.

use std::{
    collections::VecDeque,
    ops::Range,
    sync::{
        Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use super::Pace;

/// Less work than this is not worth another file.
const WORTH_SHARING_SECONDS: f64 = 0.005;
/// A worker that has had none yet is content with less, so that small sweeps are spread too.
const WORTH_STARTING_SECONDS: f64 = 0.0002;

pub struct Queue {
    state: Mutex<State>,
    changed: Condvar,
    pub least: u64,
    abandoned: AtomicBool,
}

struct State {
    unowned: VecDeque<Range<u64>>,
    shares: Vec<Share>,
    waiting: usize,
}

#[derive(Clone, Default)]
struct Share {
    /// Beyond the batch in hand.
    runs: Range<u64>,
    seconds_a_run: Option<f64>,
    is_busy: bool,
}

impl Share {
    fn left(&self) -> u64 {
        self.runs.end - self.runs.start
    }

    /// Endless while the cost of its runs is not known.
    fn seconds_left(&self) -> f64 {
        self.left() as f64 * self.seconds_a_run.unwrap_or(1e9)
    }
}

impl State {
    fn worth_sharing(&self, least_seconds: f64) -> Option<usize> {
        let seconds = self.shares.iter().map(Share::seconds_left).enumerate();
        let (index, seconds) = seconds.max_by(|a, b| a.1.total_cmp(&b.1))?;
        (seconds > least_seconds).then_some(index)
    }

    fn is_done(&self) -> bool {
        self.unowned.is_empty()
            && self.shares.iter().all(|share| !share.is_busy && share.left() == 0)
    }
}

/// A worker at work. If it leaves early, by an error or a panic, the others leave too.
pub struct Presence<'a>(&'a Queue);

impl Drop for Presence<'_> {
    fn drop(&mut self) {
        let state = self.0.lock();
        self.0.abandoned.fetch_or(!state.is_done(), Relaxed);
        self.0.changed.notify_all();
    }
}

impl Queue {
    /// Work is shared in multiples of `least` runs.
    pub fn new(runs: Vec<Range<u64>>, workers: usize, least: u64) -> Self {
        let state =
            State { unowned: runs.into(), shares: vec![Share::default(); workers], waiting: 0 };
        Self { state: Mutex::new(state), changed: Condvar::new(), least, abandoned: false.into() }
    }

    pub fn join(&self) -> Presence<'_> {
        Presence(self)
    }

    pub fn is_abandoned(&self) -> bool {
        self.abandoned.load(Relaxed)
    }

    /// The worker's next batch. Its last one is finished, or was put back.
    pub fn take(&self, worker: usize, pace: &Pace) -> Option<Range<u64>> {
        if self.is_abandoned() {
            return None;
        }
        let mut state = self.lock();
        let mut runs = state.shares[worker].runs.clone();
        if runs.is_empty() {
            runs =
                state.unowned.pop_front().or_else(|| self.steal(&mut state, pace)).unwrap_or(runs);
        }
        let batch = runs.start..runs.end.min(runs.start + pace.size_at(runs.start));
        let is_busy = !batch.is_empty();
        let share = Share { runs: batch.end..runs.end, seconds_a_run: pace.seconds_a_run, is_busy };
        if state.waiting > 0 && share.seconds_left() > WORTH_SHARING_SECONDS {
            self.changed.notify_one();
        }
        state.shares[worker] = share;
        is_busy.then_some(batch)
    }

    fn steal(&self, state: &mut State, pace: &Pace) -> Option<Range<u64>> {
        let worth = pace.seconds_a_run.map_or(WORTH_STARTING_SECONDS, |_| WORTH_SHARING_SECONDS);
        let richest = state.worth_sharing(worth)?;
        let share = &mut state.shares[richest];
        let half = share.left() / 2;
        let middle = share.runs.start + half - half % self.least;
        Some(middle..std::mem::replace(&mut share.runs.end, middle))
    }

    pub fn put_back(&self, worker: usize, batch: Range<u64>) {
        self.lock().shares[worker].runs.start = batch.start;
    }

    /// False once there will be no more. Until then a batch may yet be put back.
    pub fn wait_for_work(&self) -> bool {
        let mut state = self.lock();
        while !self.is_abandoned() && !state.is_done() {
            if state.worth_sharing(WORTH_SHARING_SECONDS).is_some() {
                return true;
            }
            state.waiting += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
        false
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
