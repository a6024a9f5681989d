//! Maury's model in the lanes of the yearly driver. `equations` says the same in plain arithmetic.

use std::ops::Range;

use super::{
    attractor::{AtEquilibrium, LongRun},
    block::{Block, Cohorts, PAPERS_AGES, grow_older, unless_negligible},
    declaration::{Metric, Variable},
    noise::{Noise, NoiseLevels, Observer},
    rates::YearRates,
    steady::SteadyMetrics,
    stock::{Slots, Stock, last_year},
    survival::Survival,
};
use crate::{
    model::{Results, Setup, Status},
    models::curves::PAST_ZERO,
    numerics::lanes::{Lanes, MAX_WIDTH, Mask},
    solve::yearly::{Needs, Record, TILE, YearlyUpdate},
};

pub struct MauryUpdate<'a, L: Lanes> {
    slots: Slots,
    metrics: Vec<(usize, Metric)>,
    last_year: Option<f64>,
    /// That of the row that was read last.
    stock: Option<Stock>,
    block: Block<L>,
    survival: Survival<'a, L>,
    cohorts: Cohorts<L>,
    levels: NoiseLevels<L>,
    noise: Noise<L>,
    observer: Option<Observer<L>>,
    /// The lanes whose density has passed the point where the curve reaches zero.
    past_zero: L::Mask,
    equilibria: [AtEquilibrium; MAX_WIDTH],
    long_run: Option<LongRun<L>>,
    wants: Wants,
}

/// The costly things that some result needs.
#[derive(Clone, Copy)]
struct Wants {
    attractor: bool,
    observations: bool,
    numbers: bool,
    fishing: bool,
}

impl<'a, L: Lanes> MauryUpdate<'a, L> {
    pub fn new(zero: L, setup: &'a Setup, wanted: &[usize]) -> Self {
        let parameters = &setup.parameters;
        let all: Vec<Variable> = Variable::all(parameters).collect();
        let has = |is: fn(Variable) -> bool| wanted.iter().any(|&index| is(all[index]));
        let metrics = setup.wanted_metrics(Metric::all(parameters));
        let wants = Wants {
            attractor: metrics.iter().any(|(_, metric)| matches!(metric, Metric::Attractor(_))),
            observations: has(|each| {
                matches!(each, Variable::ObservedSsb | Variable::ObservedRecruitment)
            }),
            numbers: has(|each| matches!(each, Variable::Age(_))),
            fishing: has(|each| matches!(each, Variable::Catch | Variable::AppliedEffort)),
        };
        let (block, levels) =
            (Block::new(zero, parameters.layout.elements.len), NoiseLevels::new(zero));
        Self {
            slots: Slots::new(parameters),
            last_year: last_year(setup),
            stock: None,
            survival: Survival::new(zero, parameters, has(|each| each == Variable::Catch)),
            cohorts: block.initial(),
            noise: Noise::new(levels),
            observer: None,
            past_zero: zero.below(zero),
            equilibria: [AtEquilibrium::default(); MAX_WIDTH],
            long_run: None,
            metrics,
            block,
            levels,
            wants,
        }
    }

    /// The same arithmetic as `step` with no choice left to make, so that the cohorts stay in
    /// registers.
    #[inline(always)]
    fn advance_papers_stock<const IS_KEPT: bool>(
        &mut self,
        years: Range<u64>,
        record: &mut Record<L>,
    ) {
        let (block, stored) = (&self.block, &mut self.cohorts.numbers[..PAPERS_AGES]);
        let mut numbers = [stored[0], stored[1], stored[2], stored[3]];
        let [biomass, ssb, recruitment] = [Variable::Biomass, Variable::Ssb, Variable::Recruitment]
            .map(|variable| record.place(variable.index(PAPERS_AGES)));
        for (place, year) in (0..TILE).zip(years) {
            let rates = match IS_KEPT {
                true => self.survival.kept(block, year, PAPERS_AGES),
                false => self.survival.own(block, year, PAPERS_AGES),
            };
            let census = block.census(&numbers, rates);
            record.at(biomass)[place] = census.biomass;
            record.at(ssb)[place] = census.ssb;
            record_details(self.wants, record, year, &numbers, rates);
            // The older ages move first, which frees their registers for the exponential.
            grow_older(&mut numbers, rates, census.ssb);
            let recruits = block.ricker(census.ssb, census.density * self.noise.on_density[place]);
            record.at(recruitment)[place] = recruits;
            record.size[place] = census.biomass + recruits;
            numbers[0] = unless_negligible(recruits);
        }
        stored.copy_from_slice(&numbers);
    }
}

#[inline(always)]
fn record_details<L: Lanes>(
    wants: Wants,
    record: &mut Record<L>,
    year: u64,
    numbers: &[L],
    rates: YearRates<L>,
) {
    if wants.numbers {
        for (age, &number) in numbers.iter().enumerate() {
            record.set(age, year, number);
        }
    }
    if wants.fishing {
        let mut catch = rates.effort.splat(0.0);
        for (age, &number) in numbers.iter().enumerate() {
            catch = number.fma(rates.of_age(age).catch_per_effort, catch);
        }
        record.set(Variable::Catch.index(numbers.len()), year, rates.effort * catch);
        record.set(Variable::AppliedEffort.index(numbers.len()), year, rates.effort);
    }
}

impl<L: Lanes> YearlyUpdate<L> for MauryUpdate<'_, L> {
    fn read(&mut self, _: &Setup, row: &[f64], summaries: &mut [f64]) -> Status {
        let stock = Stock::reusing(self.stock.take(), &self.slots, row);
        let stock = self.stock.insert(stock);
        if stock.check(self.last_year).is_err() {
            return Status::InvalidParameters;
        }
        let mut steady = None;
        for &(column, metric) in &self.metrics {
            if let Metric::Steady(metric) = metric {
                let steady = steady.get_or_insert_with(|| SteadyMetrics::new(stock));
                summaries[column] = steady.get(metric).unwrap_or(f64::NAN);
            }
        }
        Status::Ok
    }

    fn load(&mut self, lane: usize, _: &[f64]) {
        let stock = self.stock.as_ref().expect("the driver reads a row before it loads it");
        self.block.load(lane, stock);
        self.levels.load(lane, stock);
        if self.wants.attractor {
            self.equilibria[lane] = AtEquilibrium::of(stock);
        }
    }

    fn reads_back(&self) -> Vec<usize> {
        let truths =
            [Variable::Ssb, Variable::Recruitment].into_iter().filter(|_| self.wants.observations);
        truths.map(|variable| variable.index(self.block.ages.len())).collect()
    }

    fn needs(&self) -> Needs {
        if self.wants.attractor { Needs::Lanes } else { Needs::Row }
    }

    #[inline(always)]
    fn prepare(&mut self) {
        self.block.find_needs();
        if std::mem::take(&mut self.block.has_new_mortality) {
            self.survival.forget(&self.block);
        }
        if self.wants.attractor {
            self.long_run = Some(LongRun::of(&self.block));
        }
    }

    #[inline(always)]
    fn start(&mut self, keys: Option<&[u64; MAX_WIDTH]>) {
        self.block.restart(&mut self.cohorts);
        self.noise.restart(self.levels, keys);
        self.observer = match keys {
            Some(keys) if self.wants.observations => Some(Observer::new(self.levels, keys)),
            _ => None,
        };
        self.past_zero = self.past_zero & !self.past_zero;
    }

    /// The noise of this year has been drawn by `advance`.
    #[inline(always)]
    fn step(&mut self, year: u64, record: &mut Record<L>) -> L {
        let (block, noise, place) = (&self.block, &self.noise, year as usize % TILE);
        let (rates, numbers) = (self.survival.of_year(block, year), &mut self.cohorts.numbers);
        let mut census = block.census(numbers, rates);
        let density = census.density * noise.on_density[place];
        let mut recruits = block.recruits(census.ssb, density);
        if noise.reaches_recruits {
            recruits = recruits * noise.on_recruits[place];
        }
        self.past_zero = self.past_zero | block.is_past_zero(density);
        if block.has_lag_zero {
            block.recruit_at_once(numbers, recruits);
            census = block.census(numbers, rates);
        }
        record.set(Variable::Biomass.index(numbers.len()), year, census.biomass);
        record.set(Variable::Ssb.index(numbers.len()), year, census.ssb);
        record.set(Variable::Recruitment.index(numbers.len()), year, recruits);
        record_details(self.wants, record, year, numbers, rates);
        block.advance(&mut self.cohorts, rates, recruits);
        census.biomass + recruits
    }

    #[inline(always)]
    fn advance(&mut self, years: Range<u64>, record: &mut Record<L>) {
        self.noise.draw(&years);
        let is_the_papers = self.block.is_the_papers() && !self.noise.reaches_recruits;
        if is_the_papers && self.survival.has_kept(years.end - 1) {
            self.block.effort.enable(
                #[inline(always)]
                || self.advance_papers_stock::<true>(years, record),
            );
        } else if is_the_papers && self.survival.keeps_none() {
            self.block.effort.enable(
                #[inline(always)]
                || self.advance_papers_stock::<false>(years, record),
            );
        } else {
            for year in years {
                record.size[year as usize % TILE] = self.step(year, record);
            }
        }
        if let Some(observer) = &mut self.observer {
            observer.observe(record, self.block.ages.len());
        }
    }

    fn finish(&mut self, runs: &[usize], results: &mut Results) {
        if self.past_zero.lanes().any(|lane| lane < runs.len()) {
            results.warning = Some(PAST_ZERO);
        }
        for &(column, metric) in &self.metrics {
            if let (Metric::Attractor(metric), Some(long_run)) = (metric, &self.long_run) {
                for (lane, &run) in runs.iter().enumerate() {
                    let value = long_run.metric(metric, lane, self.equilibria[lane]);
                    results.summaries[column][run] = value.unwrap_or(f64::NAN);
                }
            }
        }
    }
}
