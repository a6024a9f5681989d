//! Collects the series that the lanes write, and hands them to the host in order.

use std::ops::Range;

use crate::{
    model::{Clock, Host, Setup, Stopped},
    numerics::lanes::{Lanes, MAX_WIDTH},
};

/// How many years or output times are handled at once, so that each write fills whole cache lines.
pub const TILE: usize = 16;

/// The series of one group of runs. The lanes may fill it in any order of runs.
pub struct Series<'a> {
    pub host: &'a mut dyn Host,
    /// Column after column, in one allocation, which the allocator keeps from batch to batch.
    values: Vec<f64>,
    rows: usize,
    times: u64,
    runs_per_group: usize,
    /// The rows of the batch that the columns hold. A very long run moves through them.
    window: Range<u64>,
    group_end: u64,
}

impl<'a> Series<'a> {
    /// Values per group. Runs in continuous time end one by one, and lanes stand idle at the end of
    /// each group. Yearly runs end together, so their groups can be small enough for the cache.
    const CONTINUOUS: u64 = 1 << 19;
    const YEARLY: u64 = 1 << 15;
    /// A group may grow to this many values, so that long runs still fill the lanes.
    const MOST: u64 = 1 << 22;

    /// A run that is alone in its group is handed on in pieces of this many values.
    const PIECE: u64 = 1 << 17;

    pub fn new(columns: usize, setup: &Setup, runs: usize, host: &'a mut dyn Host) -> Self {
        let is_yearly = matches!(setup.model.clock(), Clock::Yearly { .. });
        let (times, usual) =
            (setup.stored_times(), if is_yearly { Self::YEARLY } else { Self::CONTINUOUS });
        let (mut runs_per_group, mut rows) = (runs.max(1), 0);
        if columns > 0 {
            let fit = |values: u64| (values / columns as u64 / times) as usize;
            runs_per_group = (fit(usual) / MAX_WIDTH * MAX_WIDTH)
                .max(fit(Self::MOST).min(MAX_WIDTH))
                .clamp(1, runs_per_group);
            rows = match runs_per_group {
                1 => times.min((Self::PIECE / columns as u64).next_multiple_of(TILE as u64)),
                _ => runs_per_group as u64 * times,
            } as usize;
        }
        let values = vec![0.0; columns * rows];
        Self { host, values, rows, times, runs_per_group, window: 0..0, group_end: 0 }
    }

    pub fn is_stored(&self) -> bool {
        self.rows > 0
    }

    pub fn columns(&self) -> usize {
        self.values.len() / self.rows.max(1)
    }

    /// Splits a batch into groups. Each is simulated between `begin` and `end`.
    pub fn groups(&self, runs: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let size = self.runs_per_group;
        (0..runs).step_by(size).map(move |start| start..runs.min(start + size))
    }

    pub fn begin(&mut self, group: &Range<usize>) {
        self.group_end = group.end as u64 * self.times;
        self.open_window(group.start as u64 * self.times);
    }

    pub fn end(&mut self) -> Result<(), Stopped> {
        if self.window.is_empty() {
            return Ok(());
        }
        let rows = (self.window.end - self.window.start) as usize;
        let columns: Vec<&[f64]> =
            self.values.chunks(self.rows).map(|column| &column[..rows]).collect();
        self.host.series(&columns)
    }

    fn open_window(&mut self, start: u64) {
        self.window = start..self.group_end.min(start + self.rows as u64);
    }

    /// The place in a column of a run's output time. A run's times must be asked for in order.
    #[inline(always)]
    pub fn place(&mut self, run: usize, time: u64) -> Result<usize, Stopped> {
        let row = run as u64 * self.times + time;
        if row >= self.window.end {
            self.end()?;
            self.open_window(self.window.end);
        }
        Ok((row - self.window.start) as usize)
    }

    #[inline(always)]
    pub fn column(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.rows..][..self.rows]
    }

    /// Writes a tile for each column: the output times up to `last` of the run in each lane.
    pub fn put_tiles<L: Lanes>(
        &mut self,
        runs: &[usize],
        tiles: &[[L; TILE]],
        last: u64,
    ) -> Result<(), Stopped> {
        let earlier = last as usize % TILE;
        for (lane, &run) in runs.iter().enumerate() {
            let place = self.place(run, last - earlier as u64)?;
            for (column, tile) in tiles.iter().enumerate() {
                let values = &mut self.column(column)[place..=place + earlier];
                // A whole tile has a known length, so its loop is unrolled.
                if let Ok(values) = <&mut [f64; TILE]>::try_from(&mut *values) {
                    *values = std::array::from_fn(|time| tile[time].lane(lane));
                } else {
                    values
                        .iter_mut()
                        .zip(tile)
                        .for_each(|(value, lanes)| *value = lanes.lane(lane));
                }
            }
        }
        Ok(())
    }

    /// Nulls a failed run's series from an output time on.
    pub fn blank(&mut self, run: usize, from: u64) -> Result<(), Stopped> {
        if !self.is_stored() {
            return Ok(());
        }
        for time in from..self.times {
            let place = self.place(run, time)?;
            self.values.chunks_mut(self.rows).for_each(|column| column[place] = f64::NAN);
        }
        Ok(())
    }
}
