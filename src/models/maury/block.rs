//! The runs that share the lanes, and the yearly map that moves them all.

use super::{rates::YearRates, stock::Stock};
use crate::{
    model::NEGLIGIBLE,
    models::{
        ages::Age,
        curves::{Coefficients, Curve, Response},
    },
    numerics::lanes::{Lanes, MAX_WIDTH, Mask},
};

/// With this count known at compile time, the loops over ages unroll.
pub const PAPERS_AGES: usize = 4;

/// A stock in each lane. Flags are 0 or 1, and choices are their index.
pub struct Block<L> {
    pub ages: Vec<Age<L>>,
    pub effort: L,
    pub profiles: [f64; MAX_WIDTH],
    /// Set when a lane's ages or fishing change.
    pub has_new_mortality: bool,
    initial: Vec<L>,
    plus_group: L,
    lag: L,
    curve: L,
    coefficients: Coefficients<L>,
    crowded_by_ssb: L,
    /// What any lane needs. `find_needs` finds these.
    curves: Vec<Curve>,
    longest_lag: usize,
    pub has_plus_group: bool,
    is_any_crowded_by_ssb: bool,
    pub has_lag_zero: bool,
    pub spawns_late: bool,
    pub shares_profile: bool,
}

/// The fish at the start of a year, or a small change to them.
pub struct Cohorts<L> {
    pub numbers: Vec<L>,
    /// Those spawned but not yet of the first age, the oldest first.
    pub coming: Vec<L>,
}

#[derive(Clone, Copy)]
pub struct Census<L> {
    pub biomass: L,
    pub ssb: L,
    pub density: L,
}

impl<L: Lanes> Block<L> {
    pub fn new(zero: L, ages: usize) -> Self {
        let [
            natural_mortality,
            fishing_mortality,
            weight,
            mature_weight,
            catch_weight,
            fishing_before_spawning,
            natural_before_spawning,
        ] = [zero; 7];
        let age = Age {
            natural_mortality,
            fishing_mortality,
            weight,
            mature_weight,
            catch_weight,
            fishing_before_spawning,
            natural_before_spawning,
        };
        Self {
            ages: vec![age; ages],
            effort: zero,
            profiles: [f64::NAN; MAX_WIDTH],
            has_new_mortality: true,
            initial: vec![zero; ages],
            plus_group: zero,
            lag: zero,
            curve: zero,
            coefficients: Coefficients { a: zero, b: zero, gamma: zero },
            crowded_by_ssb: zero,
            curves: Vec::new(),
            longest_lag: 1,
            has_plus_group: false,
            is_any_crowded_by_ssb: false,
            has_lag_zero: false,
            spawns_late: false,
            shares_profile: true,
        }
    }

    pub fn load(&mut self, lane: usize, stock: &Stock) {
        let mut changed = std::mem::replace(&mut self.profiles[lane], stock.profile).to_bits()
            != stock.profile.to_bits();
        let mut set = |lanes: &mut L, value: f64| {
            changed |= lanes.lane(lane) != value;
            lanes.set_lane(lane, value);
        };
        set(&mut self.effort, stock.effort);
        set(&mut self.plus_group, stock.ages.plus_group.into());
        for (lanes, age) in self.ages.iter_mut().zip(&stock.ages.classes) {
            set(&mut lanes.natural_mortality, age.natural_mortality);
            set(&mut lanes.fishing_mortality, age.fishing_mortality);
            set(&mut lanes.weight, age.weight);
            set(&mut lanes.mature_weight, age.mature_weight);
            set(&mut lanes.catch_weight, age.catch_weight);
            set(&mut lanes.fishing_before_spawning, age.fishing_before_spawning);
            set(&mut lanes.natural_before_spawning, age.natural_before_spawning);
        }
        self.has_new_mortality |= changed;
        for (lanes, &number) in self.initial.iter_mut().zip(&stock.initial) {
            lanes.set_lane(lane, number);
        }
        self.lag.set_lane(lane, stock.ages.lag as f64);
        self.curve.set_lane(lane, f64::from(stock.curve as u8));
        self.coefficients.a.set_lane(lane, stock.coefficients.a);
        self.coefficients.b.set_lane(lane, stock.coefficients.b);
        self.coefficients.gamma.set_lane(lane, stock.coefficients.gamma);
        self.crowded_by_ssb.set_lane(lane, stock.crowded_by_ssb.into());
    }

    /// To be called once the lanes are loaded.
    #[inline(always)]
    pub fn find_needs(&mut self) {
        self.curves.clear();
        for curve in Curve::ALL {
            if self.curve.is(f64::from(curve as u8)).any() {
                self.curves.push(curve);
            }
        }
        self.longest_lag =
            (0..L::WIDTH).map(|lane| self.lag.lane(lane) as usize).max().unwrap_or(1);
        self.has_lag_zero = self.lag.is(0.0).any();
        self.is_any_crowded_by_ssb = self.crowded_by_ssb.exceeds(0.0).any();
        self.has_plus_group = self.plus_group.exceeds(0.0).any();
        self.shares_profile = self.profiles[..L::WIDTH]
            .iter()
            .all(|each| each.to_bits() == self.profiles[0].to_bits());
        self.spawns_late = false;
        for age in &self.ages {
            self.spawns_late |=
                (age.fishing_before_spawning + age.natural_before_spawning).exceeds(0.0).any();
        }
    }

    /// Whether every lane has the same rates in every year.
    pub fn shares_mortality(&self) -> bool {
        let of_ages = self.ages.iter().flat_map(|age| {
            [
                &age.natural_mortality,
                &age.fishing_mortality,
                &age.mature_weight,
                &age.catch_weight,
                &age.fishing_before_spawning,
                &age.natural_before_spawning,
            ]
        });
        let is_uniform = |lanes: &L| (1..L::WIDTH).all(|lane| lanes.lane(lane) == lanes.lane(0));
        self.shares_profile && is_uniform(&self.effort) && of_ages.into_iter().all(is_uniform)
    }

    pub fn initial(&self) -> Cohorts<L> {
        let mut cohorts = Cohorts { numbers: Vec::new(), coming: Vec::new() };
        self.restart(&mut cohorts);
        cohorts
    }

    /// Year 0. The year classes that are still to come are taken to be as large as the first age.
    pub fn restart(&self, cohorts: &mut Cohorts<L>) {
        cohorts.numbers.clone_from(&self.initial);
        cohorts.coming.clear();
        cohorts
            .coming
            .resize(if self.longest_lag > 1 { self.longest_lag } else { 0 }, self.initial[0]);
    }

    /// Multiplies the youngest age that is not made anew in the year.
    #[inline(always)]
    pub fn nudge(&self, cohorts: &mut Cohorts<L>, factor: f64) {
        let at_once = self.lag.is(0.0);
        for (number, lanes) in cohorts.numbers.iter_mut().zip([!at_once, at_once]) {
            *number = L::select(lanes, number.scale(factor), *number);
        }
    }

    /// Whether every lane has Maury's own stock: four ages that die out, no lag, and Ricker's curve.
    pub fn is_the_papers(&self) -> bool {
        self.ages.len() == PAPERS_AGES
            && !self.has_plus_group
            && self.longest_lag == 1
            && !self.has_lag_zero
            && self.curves == [Curve::Ricker]
    }

    #[inline(always)]
    pub fn census(&self, numbers: &[L], year: YearRates<L>) -> Census<L> {
        let ages = &self.ages[..numbers.len()];
        let [mut biomass, mut ssb] = [self.effort.splat(0.0); 2];
        // The youngest are added last, so that the sum need not wait for the recruits.
        for age in (0..numbers.len()).rev() {
            biomass = numbers[age].fma(ages[age].weight, biomass);
            ssb = numbers[age].fma(year.of_age(age).ssb, ssb);
        }
        let density = if self.is_any_crowded_by_ssb {
            L::select(self.crowded_by_ssb.exceeds(0.0), ssb, biomass)
        } else {
            biomass
        };
        Census { biomass, ssb, density }
    }

    #[inline(always)]
    pub fn recruits(&self, ssb: L, density: L) -> L {
        if self.curves == [Curve::Ricker] {
            return self.ricker(ssb, density);
        }
        self.response(ssb, density).recruits
    }

    #[inline(always)]
    pub fn ricker(&self, ssb: L, density: L) -> L {
        Curve::Ricker.recruits(&self.coefficients, ssb, density)
    }

    /// Each curve that some lane has is worked out in every lane, and each lane keeps its own.
    pub fn response(&self, ssb: L, density: L) -> Response<L> {
        ssb.enable(
            #[inline(always)]
            || {
                let mut all = Response { recruits: ssb, by_spawners: ssb, by_density: ssb };
                for &curve in &self.curves {
                    let (its, lanes) = (
                        curve.response(&self.coefficients, ssb, density),
                        self.curve.is(f64::from(curve as u8)),
                    );
                    all.recruits = L::select(lanes, its.recruits, all.recruits);
                    all.by_spawners = L::select(lanes, its.by_spawners, all.by_spawners);
                    all.by_density = L::select(lanes, its.by_density, all.by_density);
                }
                all
            },
        )
    }

    #[inline(always)]
    pub fn is_past_zero(&self, density: L) -> L::Mask {
        let mut is_past = density.below(density);
        for &curve in &self.curves {
            if curve.can_reach_zero() {
                let lanes = self.curve.is(f64::from(curve as u8));
                is_past = is_past | (lanes & curve.is_past_zero(&self.coefficients, density));
            }
        }
        is_past
    }

    /// With a lag of 0, this year's recruits are this year's first age.
    #[inline(always)]
    pub fn recruit_at_once(&self, numbers: &mut [L], recruits: L) {
        numbers[0] = L::select(self.lag.is(0.0), unless_negligible(recruits), numbers[0]);
    }

    /// Moves on a year. It is linear, so it moves a small change in the cohorts too.
    #[inline(always)]
    pub fn advance(&self, cohorts: &mut Cohorts<L>, year: YearRates<L>, recruits: L) {
        let mut arriving = unless_negligible(recruits);
        if !cohorts.coming.is_empty() {
            for (years, coming) in cohorts.coming.iter_mut().enumerate() {
                *coming = L::select(self.lag.is(years as f64 + 1.0), arriving, *coming);
            }
            arriving = cohorts.coming[0];
            cohorts.coming.copy_within(1.., 0);
        }
        if self.has_lag_zero {
            self.recruit_at_once(&mut cohorts.numbers, recruits);
            arriving = arriving.or_zero(!self.lag.is(0.0));
        }
        let survivors = grow_older(&mut cohorts.numbers, year, arriving);
        if self.has_plus_group
            && let Some(oldest) = cohorts.numbers.last_mut()
        {
            *oldest = unless_negligible(survivors).fma(self.plus_group, *oldest);
        }
    }

    /// Scales a small change to a size of 1, and returns the size that it had.
    #[inline(always)]
    pub fn rescale(&self, change: &mut Cohorts<L>) -> L {
        let mut size = self.effort.splat(0.0);
        for number in &change.numbers {
            size = size + number.abs();
        }
        for (years, coming) in change.coming.iter_mut().enumerate() {
            // Ignore the queue beyond this lane's lag: other lanes may have a longer one.
            *coming = coming.or_zero(self.lag.exceeds(years as f64 + 1.0));
            size = size + coming.abs();
        }
        for number in change.numbers.iter_mut().chain(&mut change.coming) {
            *number = *number / size;
        }
        size
    }
}

/// Returns the survivors of the oldest age.
#[inline(always)]
pub fn grow_older<L: Lanes>(numbers: &mut [L], year: YearRates<L>, mut arriving: L) -> L {
    for (age, number) in numbers.iter_mut().enumerate() {
        (*number, arriving) = (arriving, *number * year.of_age(age).survival);
    }
    arriving
}

#[inline(always)]
pub fn unless_negligible<L: Lanes>(number: L) -> L {
    L::select(number.abs().below(number.splat(NEGLIGIBLE)), number.splat(0.0), number)
}
