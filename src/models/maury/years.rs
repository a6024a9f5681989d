//! Follows a block of runs year by year, and records what was asked for.

use super::{
    block::Block,
    branches::{Regression, Window},
    declaration::Variable,
    fates::Fates,
    noise::{Noise, NoiseLevels, Observer},
};
use crate::{
    models::{
        BOUNDLESS, OutputTimes, Results, Status, Stopped,
        recording::{Recorder, TILE},
    },
    numerics::lanes::{Lanes, MAX_WIDTH},
};

/// Years between two questions to the host.
pub const POLL_EVERY: u64 = 4096;

pub struct Years<'a, 'b, L: Lanes> {
    pub block: &'a Block<L>,
    pub levels: NoiseLevels<L>,
    pub keys: [u64; MAX_WIDTH],
    /// The run in each lane. Lanes past these are spare.
    pub runs: &'a [usize],
    pub times: &'a OutputTimes,
    /// The variable of each of `recorder.watched`.
    pub variables: &'a [Variable],
    pub window: Option<Window<L>>,
    pub fates: &'a mut Fates<'b, L>,
    pub recorder: &'a mut Recorder<'b, L>,
    pub results: &'a mut Results,
}

impl<L: Lanes> Years<'_, '_, L> {
    #[inline(always)]
    pub fn follow(self) -> Result<Option<Regression<L>>, Stopped> {
        let Self { block, levels, keys, runs, times, variables, window, fates, recorder, results } =
            self;
        let (mut cohorts, mut noise) = (block.initial(), Noise::new(levels, &keys));
        let observes = variables
            .iter()
            .any(|each| matches!(each, Variable::ObservedSsb | Variable::ObservedRecruitment));
        let mut observer = if observes { Some(Observer::new(levels, &keys)) } else { None };
        let mut regression = window.map(Regression::new);
        let fitted_years = window.map_or(0, |window| window.years());
        let (end, step) = (times.end as u64, times.step as u64);
        let years = if variables.is_empty() { fitted_years } else { end + 1 };

        let zero = block.effort.splat(0.0);
        // The sum of biomass and recruits so far. It keeps a NaN, so one test of it covers every year.
        let mut total = zero;
        let mut tiles = vec![[zero; TILE]; recorder.series.columns()];
        let (mut output, mut output_year) =
            (recorder.first_needed, times.at(recorder.first_needed) as u64);
        for year in 0..years {
            if year % POLL_EVERY == POLL_EVERY - 1 {
                recorder.series.host.poll()?;
            }
            let (on_density, on_recruits) = noise.of_year(year);
            let errors = observer.as_mut().map(Observer::errors);
            let fates = fates.of_year(block, year);
            let census = block.census(&cohorts, fates);
            let mut recruits = block.recruits(census.ssb, census.density * on_density);
            if let Some(multiplier) = on_recruits {
                recruits = recruits * multiplier;
            }
            total = match &window {
                // A lane must not fail in years that only its neighbours need.
                Some(window) if variables.is_empty() => {
                    total
                        + (census.biomass + recruits)
                            .or_zero(zero.splat(year as f64).below(window.closed))
                }
                _ => total + (census.biomass + recruits),
            };
            if year < fitted_years
                && let Some(regression) = &mut regression
            {
                regression.add(year, census.ssb, recruits);
            }
            if year == output_year {
                for (watched, variable) in recorder.watched.iter_mut().zip(variables) {
                    let value = match *variable {
                        Variable::Age(index) => cohorts.numbers[index],
                        Variable::Biomass => census.biomass,
                        Variable::Ssb => census.ssb,
                        Variable::Recruitment => recruits,
                        Variable::Catch => {
                            let mut catch = zero;
                            for (age, number) in cohorts.numbers.iter().enumerate() {
                                catch = number.fma(fates.fate(age).catch_per_effort, catch);
                            }
                            fates.effort * catch
                        }
                        Variable::AppliedEffort => fates.effort,
                        Variable::ObservedSsb => census.ssb * errors.unwrap_or([zero; 2])[0],
                        Variable::ObservedRecruitment => recruits * errors.unwrap_or([zero; 2])[1],
                    };
                    if year == end {
                        watched.end_with(value);
                    }
                    if watched.is_tallied() && output >= recorder.first_summarised {
                        if output == recorder.first_summarised {
                            watched.restart(zero.is(0.0), value);
                        }
                        watched.add(value);
                    }
                    if let Some(column) = watched.column {
                        tiles[column][output as usize % TILE] =
                            L::select(is_bounded(total), value, zero.splat(f64::NAN));
                    }
                }
                if !tiles.is_empty() && (output as usize % TILE == TILE - 1 || year == end) {
                    recorder.series.put_tiles(runs, &tiles, output)?;
                }
                (output, output_year) = (output + 1, end.min(year + step));
            }
            block.advance(&mut cohorts, fates, recruits);
        }
        for (lane, &run) in runs.iter().enumerate() {
            recorder.summarise(lane, run, results);
            if !is_bounded(total.lane(lane)) {
                results.status[run] = Status::Diverged;
            }
        }
        Ok(regression)
    }
}

#[inline(always)]
fn is_bounded<L: Lanes>(total: L) -> L::Mask {
    total.at_most(total.splat(BOUNDLESS))
}
