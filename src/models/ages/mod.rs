//! A stock by age, as `maury` and `gsrr` both describe it, and what one recruit leaves over its life.

pub mod declaration;
mod efforts;

pub use efforts::{EffortScan, Loop};

use crate::model::{Invalid, Layout, Parameters};
use crate::numerics::{
    elementary::{exp, pow},
    lanes::Lanes,
};

const GROWTH: [&str; 5] = ["l_inf", "growth_rate", "t0", "weight_scale", "weight_power"];

/// See `Model::idle_parameters`.
pub fn idle_parameters(parameters: &Parameters) -> Vec<(&'static str, &'static str)> {
    let idle = GROWTH.map(|name| (name, "`weight` takes the place of growth"));
    if parameters.is_set("weight") { idle.to_vec() } else { Vec::new() }
}

/// Warns when the recruits of an age table's first age arrive in a year that does not suit that age.
pub fn lag_warning(parameters: &Parameters, row: &[f64]) -> Option<String> {
    let (first, lag) =
        (parameters.layout.elements.first, row[parameters.layout.slot("recruitment_lag")]);
    if !parameters.has_age_table || parameters.is_swept("recruitment_lag") || lag == first as f64 {
        return None;
    }
    if lag.is_nan() {
        return (first == 0).then(|| {
            "the age table starts at age 0, but by default recruits arrive one year after spawning. If \
             age 0 holds the fish that were spawned in the same year, set `recruitment_lag: 0`"
                .to_owned()
        });
    }
    Some(format!(
        "`recruitment_lag` is {lag}, but the age table starts at age {first}. Fish usually reach that \
         age {first} years after spawning; check which lag the curve was fitted with"
    ))
}

/// Where a row holds the parameters of `declaration`. A model must declare them all.
pub struct AgeSlots {
    first_age: usize,
    ages: usize,
    natural_mortality: usize,
    fishing_mortality: usize,
    maturity: usize,
    weight: usize,
    catch_weight: usize,
    fishing_before_spawning: usize,
    natural_before_spawning: usize,
    /// Of `weight` and `catch_weight`, for when those are left out.
    multipliers: [usize; 2],
    growth: [usize; 5],
    plus_group: usize,
    recruitment_lag: usize,
}

impl AgeSlots {
    pub fn new(layout: &Layout) -> Self {
        Self {
            first_age: layout.elements.first,
            ages: layout.elements.len,
            natural_mortality: layout.slot("natural_mortality"),
            fishing_mortality: layout.slot("fishing_mortality"),
            maturity: layout.slot("maturity"),
            weight: layout.slot("weight"),
            catch_weight: layout.slot("catch_weight"),
            fishing_before_spawning: layout.slot("fishing_before_spawning"),
            natural_before_spawning: layout.slot("natural_before_spawning"),
            multipliers: ["weight_multiplier", "catch_weight_multiplier"]
                .map(|name| layout.slot(name)),
            growth: GROWTH.map(|name| layout.slot(name)),
            plus_group: layout.slot("plus_group"),
            recruitment_lag: layout.slot("recruitment_lag"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Age<L = f64> {
    pub natural_mortality: L,
    /// At effort 1.
    pub fishing_mortality: L,
    pub weight: L,
    /// Weight times maturity.
    pub mature_weight: L,
    pub catch_weight: L,
    pub fishing_before_spawning: L,
    pub natural_before_spawning: L,
}

/// One run's ages, youngest first.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Ages {
    pub classes: Vec<Age>,
    pub plus_group: bool,
    /// Years from spawning to the first age.
    pub lag: usize,
}

/// What becomes of one fish that starts a year at some age.
#[derive(Debug, Clone, Copy)]
pub struct PerFish<L = f64> {
    pub survival: L,
    /// The weight that it adds to the spawning stock.
    pub ssb: L,
    /// The weight that it adds to the catch, divided by the effort.
    pub catch_per_effort: L,
}

/// Sums over the life of one recruit.
#[derive(Debug, Clone, Copy, Default)]
pub struct PerRecruit {
    pub biomass: f64,
    pub ssb: f64,
    /// Yield divided by effort, which has a limit at effort 0.
    pub catch_per_effort: f64,
}

impl<L: Lanes> Age<L> {
    #[inline(always)]
    pub fn survival(&self, effort: L) -> L {
        exp(-(self.natural_mortality + self.fishing_mortality * effort))
    }

    /// `spawns_late` may be false only if no mortality comes before spawning; that saves an `exp`.
    #[inline(always)]
    pub fn per_fish(&self, effort: L, spawns_late: bool) -> PerFish<L> {
        let fishing = self.fishing_mortality * effort;
        let total = self.natural_mortality + fishing;
        let survival = self.survival(effort);
        let mut ssb = self.mature_weight;
        if spawns_late {
            let natural = self.natural_before_spawning * self.natural_mortality;
            ssb = ssb * exp(-self.fishing_before_spawning.fma(fishing, natural));
        }
        // The mean share alive over the year. Its direct form cancels when few die.
        let series =
            total.scale_add(-1.0 / 24.0, total.splat(1.0 / 6.0)).fma(total, total.splat(-0.5));
        let direct = (total.splat(1.0) - survival) / total;
        let alive = L::select(total.exceeds(1e-3), direct, series.fma(total, total.splat(1.0)));
        PerFish {
            survival,
            ssb,
            catch_per_effort: self.catch_weight * self.fishing_mortality * alive,
        }
    }
}

impl Ages {
    pub fn of(slots: &AgeSlots, row: &[f64]) -> Self {
        let mut ages = Self::default();
        ages.read(slots, row);
        ages
    }

    /// Like `of`, without allocating.
    #[inline(always)]
    pub fn read(&mut self, slots: &AgeSlots, row: &[f64]) {
        let [l_inf, rate, t0, scale, power] = slots.growth.map(|slot| row[slot]);
        let [weight_multiplier, catch_multiplier] = slots.multipliers.map(|slot| row[slot]);
        let given_or =
            |slot: usize, otherwise: f64| if row[slot].is_nan() { otherwise } else { row[slot] };
        self.classes.clear();
        for index in 0..slots.ages {
            let mut weight = row[slots.weight + index];
            if weight.is_nan() {
                let length = l_inf * (1.0 - exp(-rate * ((slots.first_age + index) as f64 - t0)));
                weight = scale * pow(length, power) * weight_multiplier;
            }
            self.classes.push(Age {
                natural_mortality: row[slots.natural_mortality + index],
                fishing_mortality: row[slots.fishing_mortality + index],
                weight,
                mature_weight: weight * row[slots.maturity + index],
                catch_weight: given_or(slots.catch_weight + index, weight * catch_multiplier),
                fishing_before_spawning: row[slots.fishing_before_spawning + index],
                natural_before_spawning: row[slots.natural_before_spawning + index],
            });
        }
        self.plus_group = row[slots.plus_group] != 0.0;
        self.lag = given_or(slots.recruitment_lag, slots.first_age.max(1) as f64) as usize;
    }

    pub fn check(&self) -> Result<(), Invalid> {
        if self.classes.iter().any(|age| !age.weight.is_finite()) {
            let problem = "the growth curve gives a negative length or an infinite weight";
            let hint = "keep `t0` at or below the first age, or give `weight`";
            return Err(Invalid::new("t0", problem, hint));
        }
        if self.plus_group && self.classes.last().is_some_and(|age| age.natural_mortality == 0.0) {
            let hint = "give the last age a `natural_mortality` above 0";
            return Err(Invalid::new(
                "plus_group",
                "without fishing, the plus group would never die",
                hint,
            ));
        }
        if self.lag == 0 && self.classes.first().is_some_and(|age| age.mature_weight > 0.0) {
            let problem =
                "with a lag of 0 the first age cannot spawn, because it is this year's offspring";
            let hint = "give the first age a `maturity` of 0, or use a lag of at least 1";
            return Err(Invalid::new("recruitment_lag", problem, hint));
        }
        Ok(())
    }

    pub fn spawns_late(&self) -> bool {
        self.classes
            .iter()
            .any(|age| age.fishing_before_spawning + age.natural_before_spawning > 0.0)
    }

    /// For each age at constant effort: the number there if one recruit arrives each year, and what
    /// becomes of each.
    #[inline(always)]
    pub fn life(&self, effort: f64) -> impl Iterator<Item = (f64, &Age, PerFish)> {
        let (spawns_late, mut survivors) = (self.spawns_late(), 1.0);
        self.classes.iter().enumerate().map(move |(index, age)| {
            let per_fish = age.per_fish(effort, spawns_late);
            let mut fish = survivors;
            if self.plus_group && index + 1 == self.classes.len() {
                fish /= -libm::expm1(-(age.natural_mortality + age.fishing_mortality * effort));
            }
            survivors *= per_fish.survival;
            (fish, age, per_fish)
        })
    }

    pub fn per_recruit(&self, effort: f64) -> PerRecruit {
        self.life(effort).fold(PerRecruit::default(), |sums, (fish, age, per_fish)| PerRecruit {
            biomass: sums.biomass + fish * age.weight,
            ssb: sums.ssb + fish * per_fish.ssb,
            catch_per_effort: sums.catch_per_effort + fish * per_fish.catch_per_effort,
        })
    }
}
