//! Each year's survival and catch rates. They are worked out once for runs that share them.

use super::{block::Block, rates::YearRates};
use crate::{
    model::Parameters,
    models::ages::PerFish,
    numerics::lanes::{Lanes, Mask},
};

/// Shared years are kept up to this size, and worked out anew past it.
const MOST_BYTES: usize = 8 << 20;

pub struct Survival<'a, L> {
    parameters: &'a Parameters,
    wants_catch: bool,
    is_constant: bool,
    /// Whether `effort` and `own` hold a year of this block. An `Option` of lanes is slow to copy.
    has_year: bool,
    effort: L,
    own: Vec<PerFish<L>>,
    /// For each age: whether it has the mortality of the age before, in every lane.
    repeats: Vec<bool>,
    /// The slot value of the last profile that all lanes shared, and that profile year by year.
    profile: (f64, Vec<f64>),
    /// The years that may be kept: none, unless the lanes are alike.
    room: usize,
    kept_efforts: Vec<f64>,
    kept: Vec<PerFish>,
}

impl<'a, L: Lanes> Survival<'a, L> {
    pub fn new(zero: L, parameters: &'a Parameters, wants_catch: bool) -> Self {
        let own = vec![
            PerFish { survival: zero, ssb: zero, catch_per_effort: zero };
            parameters.layout.elements.len
        ];
        let is_constant = !parameters.is_set("effort_profile");
        Self {
            parameters,
            wants_catch,
            is_constant,
            has_year: false,
            effort: zero,
            repeats: vec![false; own.len()],
            profile: (f64::NAN, Vec::new()),
            own,
            room: 0,
            kept_efforts: Vec::new(),
            kept: Vec::new(),
        }
    }

    /// To be called when the block's mortality has changed.
    #[inline(always)]
    pub fn forget(&mut self, block: &Block<L>) {
        self.room = if block.shares_mortality() {
            MOST_BYTES / size_of::<PerFish>() / self.own.len()
        } else {
            0
        };
        for (age, repeats) in self.repeats.iter_mut().enumerate().skip(1) {
            let (before, age) = (&block.ages[age - 1], &block.ages[age]);
            let same_natural = age.natural_mortality.equals(before.natural_mortality);
            *repeats =
                (same_natural & age.fishing_mortality.equals(before.fishing_mortality)).all();
        }
        for (own, age) in self.own.iter_mut().zip(&block.ages) {
            own.ssb = age.mature_weight;
        }
        if self.profile.0.to_bits() != block.profiles[0].to_bits() {
            self.profile = (block.profiles[0], Vec::new());
        }
        self.has_year = false;
        self.kept_efforts.clear();
        self.kept.clear();
    }

    #[inline(always)]
    fn row(&self, year: u64) -> usize {
        if self.is_constant { 0 } else { year as usize }
    }

    /// Whether every lane has the same rates, and they are known up to this year.
    #[inline(always)]
    pub fn has_kept(&self, year: u64) -> bool {
        self.row(year) < self.kept_efforts.len()
    }

    /// Whether the lanes differ, so that no year will be kept.
    #[inline(always)]
    pub fn keeps_none(&self) -> bool {
        self.room == 0
    }

    /// A year that `has_kept`. A caller that knows the count of ages gets its loops unrolled.
    #[inline(always)]
    pub fn kept(&self, block: &Block<L>, year: u64, ages: usize) -> YearRates<'_, L> {
        let row = self.row(year);
        let effort = block.effort.splat(self.kept_efforts[row]);
        YearRates { effort, shared: &self.kept[row * ages..][..ages], own: &[] }
    }

    /// Years must be asked for in order from 0.
    #[inline(always)]
    pub fn of_year(&mut self, block: &Block<L>, year: u64) -> YearRates<'_, L> {
        if self.has_kept(year) {
            return self.kept(block, year, self.own.len());
        }
        self.own(block, year, self.own.len())
    }

    /// Like `of_year`, for a year that has not been kept.
    #[inline(always)]
    pub fn own(&mut self, block: &Block<L>, year: u64, ages: usize) -> YearRates<'_, L> {
        if !(self.has_year && self.is_constant) {
            self.work_out(block, year);
        }
        YearRates::new(self.effort, &self.own[..ages])
    }

    #[inline(always)]
    fn profile_in(&mut self, block: &Block<L>, year: u64) -> L {
        let of = |lane: usize| self.parameters.piece(block.profiles[lane], year as f64).value;
        let known = &mut self.profile.1;
        if known.len() as u64 == year && known.len() < MOST_BYTES / size_of::<f64>() {
            known.push(of(0));
        }
        let mut profile =
            block.effort.splat(known.get(year as usize).copied().unwrap_or_else(|| of(0)));
        if !block.shares_profile {
            (1..L::WIDTH).for_each(|lane| profile.set_lane(lane, of(lane)));
        }
        profile
    }

    /// All that changes with effort, unless the catch is wanted or the fish spawn late.
    #[inline(always)]
    fn find_survival(&mut self, block: &Block<L>, effort: L) {
        let surviving = self.own.len() - usize::from(!block.has_plus_group);
        for age in 0..surviving {
            self.own[age].survival = match self.repeats[age] {
                true => self.own[age - 1].survival,
                false => block.ages[age].survival(effort),
            };
        }
    }

    fn work_out(&mut self, block: &Block<L>, year: u64) {
        block.effort.enable(
            #[inline(always)]
            || {
                let effort = block.effort * self.profile_in(block, year);
                if self.wants_catch || block.spawns_late {
                    for (own, age) in self.own.iter_mut().zip(&block.ages) {
                        *own = age.per_fish(effort, block.spawns_late);
                    }
                } else {
                    self.find_survival(block, effort);
                }
                (self.effort, self.has_year) = (effort, true);
            },
        );
        if self.kept_efforts.len() < self.room {
            self.kept_efforts.push(self.effort.lane(0));
            self.kept.extend(self.own.iter().map(|per_fish| PerFish {
                survival: per_fish.survival.lane(0),
                ssb: per_fish.ssb.lane(0),
                catch_per_effort: per_fish.catch_per_effort.lane(0),
            }));
        }
    }
}
