//! Follows a block of runs year by year, and records what was asked for.

use super::{
    block::Block,
    branches::{Regression, Window},
    declaration::Variable,
    fates::Fates,
    noise::{Noise, NoiseLevels, Observer},
};
use crate::{
    models::{BOUNDLESS, OutputTimes, Results, Status, Stopped, recording::Recorder},
    numerics::lanes::{Lanes, MAX_WIDTH, Mask},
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
        let mut regression =
            if let Some(window) = window { Some(Regression::new(window)) } else { None };
        let fitted_years = window.map_or(0, |window| window.years());
        let (end, step) = (times.end as u64, times.step as u64);
        let years = if variables.is_empty() { fitted_years } else { end + 1 };

        let zero = block.effort.splat(0.0);
        // A lane must not fail in years that only its neighbours need.
        let own_years = window
            .filter(|_| variables.is_empty())
            .map_or(zero.splat(years as f64), |window| window.closed);
        let (everyone, mut failed) = (zero.is(0.0), !zero.is(0.0));
        let (mut output, mut output_year) =
            (recorder.first_needed, times.at(recorder.first_needed) as u64);
        for year in 0..years {
            if year % POLL_EVERY == POLL_EVERY - 1 {
                recorder.series.host.poll()?;
            }
            let (on_density, on_recruits) = noise.of_year(year);
            let errors = observer.as_mut().map_or([zero; 2], Observer::errors);
            let (effort, fates) = fates.of_year(block, year);
            let census = block.census(&cohorts, fates);
            let recruits = block.recruits(census.ssb, census.density * on_density) * on_recruits;

            let bounded = (census.biomass + recruits).at_most(zero.splat(BOUNDLESS));
            failed = failed | (!bounded & zero.splat(year as f64).below(own_years));
            if year < fitted_years
                && let Some(regression) = &mut regression
            {
                regression.add(year, census.ssb, recruits);
            }
            if year == output_year {
                let mut places = [0; MAX_WIDTH];
                if recorder.series.is_stored() {
                    for (place, &run) in places.iter_mut().zip(runs) {
                        *place = recorder.series.place(run, output)?;
                    }
                }
                for (watched, variable) in recorder.watched.iter_mut().zip(variables) {
                    let value = match *variable {
                        Variable::Age(index) => cohorts.numbers[index],
                        Variable::Biomass => census.biomass,
                        Variable::Ssb => census.ssb,
                        Variable::Recruitment => recruits,
                        Variable::Catch => {
                            let mut catch = zero;
                            for (number, fate) in cohorts.numbers.iter().zip(fates) {
                                catch = number.fma(fate.catch_per_effort, catch);
                            }
                            effort * catch
                        }
                        Variable::AppliedEffort => effort,
                        Variable::ObservedSsb => census.ssb * errors[0],
                        Variable::ObservedRecruitment => recruits * errors[1],
                    };
                    if year == end {
                        watched.end_with(value);
                    }
                    if watched.is_tallied() && output >= recorder.first_summarised {
                        if output == recorder.first_summarised {
                            watched.restart(everyone, value);
                        }
                        watched.add(value);
                    }
                    if let Some(column) = watched.column {
                        let (column, value) = (
                            recorder.series.column(column),
                            L::select(failed, zero.splat(f64::NAN), value),
                        );
                        for (lane, &place) in places[..runs.len()].iter().enumerate() {
                            column[place] = value.lane(lane);
                        }
                    }
                }
                (output, output_year) = (output + 1, end.min(year + step));
            }
            block.advance(&mut cohorts, fates, recruits);
        }
        for (lane, &run) in runs.iter().enumerate() {
            recorder.summarise(lane, run, results);
            if failed.packed() & (1 << lane) != 0 {
                results.status[run] = Status::Diverged;
            }
        }
        Ok(regression)
    }
}
