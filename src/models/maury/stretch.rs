//! Lives through a few years at a time, so that the yearly loop has nothing else to do.

use std::ops::Range;

use super::{
    block::{Block, Cohorts, PAPERS_AGES, grow_older, unless_negligible},
    declaration::Variable,
    fates::{Fates, Year},
    noise::Noise,
};
use crate::{models::recording::TILE, numerics::lanes::Lanes};

/// Each variable in up to `TILE` consecutive years. Those that nothing watches are left unfilled.
pub struct Stretch<L> {
    pub biomass: [L; TILE],
    pub ssb: [L; TILE],
    pub recruits: [L; TILE],
    pub observed: [[L; TILE]; 2],
    effort: [L; TILE],
    catch: [L; TILE],
    numbers: Vec<[L; TILE]>,
    wants_details: bool,
}

impl<L: Lanes> Stretch<L> {
    pub fn new(zero: L, ages: usize, watched: &[Variable]) -> Box<Self> {
        let wants_ages = watched.iter().any(|each| matches!(each, Variable::Age(_)));
        let wants_fishing =
            watched.iter().any(|each| matches!(each, Variable::Catch | Variable::AppliedEffort));
        let blank = [zero; TILE];
        Box::new(Self {
            biomass: blank,
            ssb: blank,
            recruits: blank,
            observed: [blank; 2],
            effort: blank,
            catch: blank,
            numbers: vec![blank; if wants_ages { ages } else { 0 }],
            wants_details: wants_ages || wants_fishing,
        })
    }

    #[inline(always)]
    pub fn of(&self, variable: Variable) -> &[L; TILE] {
        match variable {
            Variable::Age(index) => &self.numbers[index],
            Variable::Biomass => &self.biomass,
            Variable::Ssb => &self.ssb,
            Variable::Recruitment => &self.recruits,
            Variable::Catch => &self.catch,
            Variable::AppliedEffort => &self.effort,
            Variable::ObservedSsb => &self.observed[0],
            Variable::ObservedRecruitment => &self.observed[1],
        }
    }

    /// Moves the cohorts through `years`, whose noise has been drawn.
    #[inline(always)]
    pub fn live(
        &mut self,
        years: Range<u64>,
        block: &Block<L>,
        cohorts: &mut Cohorts<L>,
        fates: &mut Fates<L>,
        noise: &Noise<L>,
    ) {
        if block.is_the_papers() && !noise.reaches_recruits && fates.has_kept(years.end - 1) {
            return block.effort.enable(
                #[inline(always)]
                || self.live_as_in_the_paper(years, block, cohorts, fates, noise),
            );
        }
        for (place, year) in (0..TILE).zip(years) {
            let year = fates.of_year(block, year);
            let census = block.census(cohorts, year);
            let mut recruits = block.recruits(census.ssb, census.density * noise.on_density[place]);
            if noise.reaches_recruits {
                recruits = recruits * noise.on_recruits[place];
            }
            (self.biomass[place], self.ssb[place]) = (census.biomass, census.ssb);
            self.recruits[place] = recruits;
            self.note_details(place, &cohorts.numbers, year);
            block.advance(cohorts, year, recruits);
        }
    }

    /// The same arithmetic with no choice left to make, so that the cohorts stay in registers.
    #[inline(always)]
    fn live_as_in_the_paper(
        &mut self,
        years: Range<u64>,
        block: &Block<L>,
        cohorts: &mut Cohorts<L>,
        fates: &Fates<L>,
        noise: &Noise<L>,
    ) {
        let stored = &mut cohorts.numbers[..PAPERS_AGES];
        let mut numbers = [stored[0], stored[1], stored[2], stored[3]];
        for (place, year) in (0..TILE).zip(years) {
            let year = fates.kept(block, year, PAPERS_AGES);
            let census = block.count(&numbers, year);
            (self.biomass[place], self.ssb[place]) = (census.biomass, census.ssb);
            self.note_details(place, &numbers, year);
            // The older ages move first, which frees their registers for the exponential.
            grow_older(&mut numbers, year, census.ssb);
            let recruits = block.ricker(census.ssb, census.density * noise.on_density[place]);
            self.recruits[place] = recruits;
            numbers[0] = unless_negligible(recruits);
        }
        stored.copy_from_slice(&numbers);
    }

    #[inline(always)]
    fn note_details(&mut self, place: usize, numbers: &[L], year: Year<L>) {
        if !self.wants_details {
            return;
        }
        let mut catch = year.effort.splat(0.0);
        for (age, &number) in numbers.iter().enumerate() {
            catch = number.fma(year.fate(age).catch_per_effort, catch);
            if let Some(row) = self.numbers.get_mut(age) {
                row[place] = number;
            }
        }
        (self.effort[place], self.catch[place]) = (year.effort, year.effort * catch);
    }
}
