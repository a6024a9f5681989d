//! Keeps the errors of runs that share their noise, so that they are drawn once and not for every
//! cell. A kept error has the same bits as one that is drawn again.

use std::{
    collections::HashMap,
    sync::{Arc, PoisonError, RwLock},
};

use super::{
    errors::{self, ErrorSeries, Errors},
    values::Values,
};
use crate::{
    numerics::lanes::{Lanes, MAX_WIDTH},
    solve::yearly::TILE,
};

/// Enough for 10,000 runs of 200 years with all three errors. The errors of further runs are drawn
/// each time.
const MOST_BYTES: usize = 56 << 20;
/// What a run takes beside its errors, with its place in the map.
const BYTES_PER_RUN: usize = 384;

/// All that a run's errors follow from.
#[derive(PartialEq, Eq, Hash)]
struct Origin {
    noise_key: u64,
    tiles: usize,
    parameters: [u64; 7],
}

struct RunErrors {
    /// An error of size 0 has no tiles.
    tiles: [Vec<[f64; TILE]>; 3],
    /// The standard normal z of recruitment in year 0.
    first_z: f64,
}

/// All threads share it.
#[derive(Default)]
pub struct CommonNoise(RwLock<Kept>);

#[derive(Default)]
struct Kept {
    runs: HashMap<Origin, Arc<RunErrors>>,
    bytes: usize,
}

impl CommonNoise {
    /// The errors of the lanes' runs through so many years, or `None` if there is no room for them.
    pub fn of<L: Lanes>(
        &self,
        p: &Values<L>,
        keys: &[u64; MAX_WIDTH],
        years: u64,
    ) -> Option<KeptErrors> {
        let tiles = usize::try_from(years.div_ceil(TILE as u64)).ok()?;
        let origins = (0..L::WIDTH).map(|lane| Origin {
            noise_key: keys[lane],
            tiles,
            parameters: errors::parameters(p).map(|values| values.lane(lane).to_bits()),
        });
        let bytes = |errors: usize| {
            tiles.saturating_mul(errors * size_of::<[f64; TILE]>()).saturating_add(BYTES_PER_RUN)
        };
        {
            let kept = self.0.read().unwrap_or_else(PoisonError::into_inner);
            let found = origins.clone().map(|origin| kept.runs.get(&origin).cloned());
            if let Some(runs) = found.collect() {
                return Some(KeptErrors { runs, next_tile: 0 });
            } else if bytes(3) > MOST_BYTES.saturating_sub(kept.bytes) / L::WIDTH {
                return None;
            }
        }
        let drawn = draw(p, keys, tiles);
        let Kept { runs, bytes: used } =
            &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        let keep = |(origin, run): (Origin, RunErrors)| {
            let kept = runs.entry(origin).or_insert_with(|| {
                *used += bytes(run.tiles.iter().filter(|tiles| !tiles.is_empty()).count());
                Arc::new(run)
            });
            kept.clone()
        };
        Some(KeptErrors { runs: origins.zip(drawn).map(keep).collect(), next_tile: 0 })
    }
}

/// One item per lane.
fn draw<L: Lanes>(p: &Values<L>, keys: &[u64; MAX_WIDTH], tiles: usize) -> Vec<RunErrors> {
    let empty = |lane| RunErrors {
        tiles: errors::sizes(p)
            .map(|size| vec![[1.0; TILE]; if size.lane(lane) == 0.0 { 0 } else { tiles }]),
        first_z: 0.0,
    };
    let mut runs: Vec<RunErrors> = (0..L::WIDTH).map(empty).collect();
    let (mut series, mut errors) = (ErrorSeries::new(p, keys), [[p.noise; TILE]; 3]);
    for tile in 0..tiles {
        let z = series.fill(p, &mut errors);
        for (lane, run) in runs.iter_mut().enumerate() {
            if tile == 0 {
                run.first_z = z.lane(lane);
            }
            for (kept, drawn) in run.tiles.iter_mut().zip(&errors) {
                for (kept, drawn) in kept.get_mut(tile).into_iter().flatten().zip(drawn) {
                    *kept = drawn.lane(lane);
                }
            }
        }
    }
    runs
}

/// Stands in for the `ErrorSeries` of a block of runs.
pub struct KeptErrors {
    runs: Vec<Arc<RunErrors>>,
    next_tile: usize,
}

impl KeptErrors {
    /// As `ErrorSeries::fill`, but the z is always that of year 0.
    #[inline(always)]
    pub fn fill<L: Lanes>(&mut self, errors: &mut Errors<L>) -> L {
        let (runs, mut first_z) = (&self.runs[..L::WIDTH], errors[0][0]);
        for (lane, run) in runs.iter().enumerate() {
            first_z.set_lane(lane, run.first_z);
        }
        for (error, values) in errors.iter_mut().enumerate() {
            if runs.iter().any(|run| !run.tiles[error].is_empty()) {
                L::gather_pairs(
                    values.as_chunks_mut().0,
                    #[inline(always)]
                    |[even, odd]| [even, odd],
                    #[inline(always)]
                    |lane| {
                        runs[lane].tiles[error]
                            .get(self.next_tile)
                            .unwrap_or(&[1.0; TILE])
                            .as_chunks()
                            .0
                    },
                );
            }
        }
        self.next_tile += 1;
        first_z
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn once_the_room_is_used_only_the_kept_runs_are_served() {
        let (common, p) = (CommonNoise::default(), Values::filled(0.5));
        // Three errors of eight bytes a year: each run takes two fifths of the room.
        let years = MOST_BYTES as u64 / 60;
        let is_served = |key| common.of(&p, &[key; MAX_WIDTH], years).is_some();
        assert_eq!([1, 2, 3, 2, 1].map(is_served), [true, true, false, true, true]);
    }
}
