//! Keeps what was asked for of a run's variables: their series, and running sums for their summaries.

use super::series::{Series, TILE};
use crate::{
    model::{Batch, Host, Results, Setup, Statistic, Stopped, SummarySource},
    numerics::lanes::{Lanes, MAX_WIDTH, Mask},
};

/// A variable that a series or a summary needs.
#[derive(Clone, Copy)]
pub struct Watched<L> {
    pub variable: usize,
    /// Its place among the stored series.
    pub column: Option<usize>,
    wants_mean: bool,
    wants_spread: bool,
    pub wants_total: bool,
    pub wants_onset: bool,
    /// Sums are of differences from the first value, so that a small spread keeps its digits.
    first: L,
    sum: L,
    squares: L,
    least: L,
    greatest: L,
    pub last: L,
    /// The integral, or the sum over years, from the burn-in on.
    pub total: L,
    /// The first output time at which the variable was not 0. It is infinite until then.
    onset: L,
}

impl<L: Lanes> Watched<L> {
    fn new(zero: L, variable: usize) -> Self {
        Self {
            variable,
            column: None,
            wants_mean: false,
            wants_spread: false,
            wants_total: false,
            wants_onset: false,
            first: zero,
            sum: zero,
            squares: zero,
            least: zero,
            greatest: zero,
            last: zero,
            total: zero,
            onset: zero,
        }
    }

    /// Whether the variable matters at output times before the last.
    pub fn is_summed(&self) -> bool {
        self.wants_mean || self.wants_spread || self.wants_onset
    }

    /// Starts the sums afresh in the lanes of `mask`. `value` must then be added too.
    #[inline(always)]
    pub fn restart(&mut self, mask: L::Mask, value: L) {
        self.first.set_where(mask, value);
        self.sum.clear(mask);
        if self.wants_spread {
            self.squares.clear(mask);
            self.least.set_where(mask, value);
            self.greatest.set_where(mask, value);
        }
        if self.wants_onset {
            self.onset.set_where(mask, value.splat(f64::INFINITY));
        }
    }

    #[inline(always)]
    fn add(&mut self, value: L) {
        self.sum = self.sum + (value - self.first);
        if self.wants_spread {
            self.squares = (value - self.first).fma(value - self.first, self.squares);
            self.least = self.least.min(value);
            self.greatest = self.greatest.max(value);
        }
    }

    /// Adds the values at these places, in turn.
    #[inline(always)]
    pub fn add_each(&mut self, values: &[L; TILE], places: &[usize]) {
        if self.wants_spread {
            for &place in places {
                self.add(values[place]);
            }
        } else {
            let mut sum = self.sum;
            for &place in places {
                sum = sum + (values[place % TILE] - self.first);
            }
            self.sum = sum;
        }
    }

    #[inline(always)]
    pub fn note_onset(&mut self, mask: L::Mask, value: L, time: L) {
        self.onset.set_where(mask & value.abs().exceeds(0.0), self.onset.min(time));
    }

    #[inline(always)]
    fn statistic(&self, statistic: Statistic, lane: usize, count: f64) -> f64 {
        let sum = self.sum.lane(lane);
        match statistic {
            Statistic::Final => self.last.lane(lane),
            Statistic::Total => self.total.lane(lane),
            Statistic::First => self.onset.lane(lane),
            // Comparisons pass over a missing value, but the sum keeps it.
            _ if sum.is_nan() => f64::NAN,
            Statistic::Mean => self.first.lane(lane) + sum / count,
            Statistic::Sd => {
                ((self.squares.lane(lane) - sum * sum / count).max(0.0) / (count - 1.0)).sqrt()
            }
            Statistic::Min => self.least.lane(lane),
            Statistic::Max => self.greatest.lane(lane),
        }
    }
}

pub struct Recorder<'a, L> {
    pub watched: Vec<Watched<L>>,
    pub series: Series<'a>,
    /// The index of the first output time that the summaries take.
    pub first_summarised: u64,
    /// The index of the first output time that anything needs.
    pub first_needed: u64,
    pub has_totals: bool,
    /// For each summary of a variable: its column, and its place in `watched`.
    statistics: Vec<(usize, Statistic, usize)>,
    /// Where each lane's next output goes in the series.
    places: [usize; MAX_WIDTH],
    setup: &'a Setup,
}

impl<'a, L: Lanes> Recorder<'a, L> {
    pub fn new(zero: L, setup: &'a Setup, batch: &Batch, host: &'a mut dyn Host) -> Self {
        let mut watched: Vec<Watched<L>> = Vec::new();
        let stored = if batch.with_series { &setup.series[..] } else { &[] };
        for (column, &variable) in stored.iter().enumerate() {
            watched.push(Watched { column: Some(column), ..Watched::new(zero, variable) });
        }
        let mut statistics = Vec::new();
        for (column, summary) in setup.summaries.iter().enumerate() {
            let SummarySource::Statistic(statistic, variable) = summary.source else { continue };
            let known = watched.iter().position(|each| each.variable == variable);
            let place = known.unwrap_or_else(|| {
                watched.push(Watched::new(zero, variable));
                watched.len() - 1
            });
            match statistic {
                Statistic::Final => {}
                Statistic::Mean => watched[place].wants_mean = true,
                Statistic::Sd | Statistic::Min | Statistic::Max => {
                    watched[place].wants_spread = true
                }
                Statistic::Total => watched[place].wants_total = true,
                Statistic::First => watched[place].wants_onset = true,
            }
            statistics.push((column, statistic, place));
        }
        let (times, first_summarised) = (setup.times.len(), setup.times.first_summarised());
        let first_needed = match (stored.is_empty(), watched.iter().any(Watched::is_summed)) {
            (false, _) => setup.first_stored,
            (true, true) => first_summarised,
            (true, false) => times - 1,
        };
        let series = Series::new(stored.len(), setup, batch.len(), host);
        Self {
            watched,
            series,
            first_summarised,
            first_needed,
            has_totals: setup.has_totals(),
            statistics,
            places: [0; MAX_WIDTH],
            setup,
        }
    }

    /// The variable of each of `watched`.
    pub fn variables(&self) -> Vec<usize> {
        self.watched.iter().map(|each| each.variable).collect()
    }

    /// Sets the totals to 0 in lanes that start a run.
    #[inline(always)]
    pub fn clear_totals(&mut self, lanes: L::Mask) {
        if self.has_totals {
            for watched in &mut self.watched {
                watched.total.clear(lanes);
            }
        }
    }

    /// Records one output time in each of the lanes that are due. `output` is its index.
    #[inline(always)]
    pub fn record(
        &mut self,
        due: L::Mask,
        runs: &[usize],
        (output, time): (L, L),
        value_of: impl Fn(usize) -> L,
    ) -> Result<(), Stopped> {
        if self.series.is_stored() {
            for lane in due.lanes() {
                self.places[lane] = self.series.place(runs[lane], output.lane(lane) as u64)?;
            }
        }
        // Once every lane is past the burn-in, there is nothing to start or to leave out.
        let first = output.splat(self.first_summarised as i64 as f64);
        let is_early = (due & output.at_most(first)).any();
        for watched in &mut self.watched {
            let value = value_of(watched.variable);
            watched.last = value;
            if watched.is_summed() {
                let mut counts = due;
                if is_early {
                    watched.restart(due & output.equals(first), value);
                    counts = due & first.at_most(output);
                }
                // Adding the first value again changes nothing.
                watched.add(L::select(counts, value, watched.first));
                if watched.wants_onset {
                    watched.note_onset(counts, value, time);
                }
            }
            if let Some(column) = watched.column {
                let column = self.series.column(column);
                for lane in due.lanes() {
                    column[self.places[lane]] = value.lane(lane);
                }
            }
        }
        Ok(())
    }

    /// Writes the summaries of the run that has ended in `lane`.
    #[inline(always)]
    pub fn summarise(&self, lane: usize, run: usize, results: &mut Results) {
        let times = &self.setup.times;
        let count = (times.len() - self.first_summarised) as f64;
        for &(column, statistic, place) in &self.statistics {
            results.summaries[column][run] = self.watched[place].statistic(statistic, lane, count);
        }
    }
}
