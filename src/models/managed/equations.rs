//! One year of an age-structured stock that one fleet fishes under a harvest rule.
//!
//! The steps are numbered as in docs/managed.md. Every F is an Fbar, and an age's own fishing
//! mortality is F times its selectivity. A limit that was not given is NaN, which `min` and `max`
//! pass over.

use super::values::Values;
use crate::{
    model::NEGLIGIBLE,
    models::curves::{Coefficients, Curve},
    numerics::{
        elementary::{Decay, exp},
        lanes::{Lanes, Mask},
    },
};

/// One age of the stock in this year.
#[derive(Clone, Copy)]
pub struct Age<L> {
    pub numbers: L,
    /// The share of them that is alive at the end of the year.
    pub survival: L,

    // From the biology year.
    pub natural_mortality: L,
    /// The SSB of one fish, if none is caught: weight × maturity × exp(-pM M).
    pub spawning_weight: L,
    pub fishing_before_spawning: L,
    pub weight: L,
    pub catch_weight: L,
    pub landings_weight: L,
    /// False if fishing never changes this age's SSB, as when it is immature or spawns first.
    pub spawns_after_fishing: bool,

    // From the selectivity year.
    pub selectivity: L,
    pub landed_share: L,
}

impl<L: Lanes> Age<L> {
    pub fn filled(value: L) -> Self {
        Self {
            numbers: value,
            survival: value,
            natural_mortality: value,
            spawning_weight: value,
            fishing_before_spawning: value,
            weight: value,
            catch_weight: value,
            landings_weight: value,
            spawns_after_fishing: false,
            selectivity: value,
            landed_share: value,
        }
    }

    /// Z = F s + M.
    #[inline(always)]
    pub fn total_mortality(&self, f: L) -> L {
        f.fma(self.selectivity, self.natural_mortality)
    }

    /// Baranov's equation: the share of the fish that is caught, and its derivative by F.
    #[inline(always)]
    pub fn share_caught(&self, f: L, survival: L) -> (L, L) {
        let (one, selectivity) = (f.splat(1.0), self.selectivity);
        let per_mortality = one / self.total_mortality(f);
        let (dead, by_fishing) = (one - survival, f * selectivity * per_mortality);
        let by_nature = self.natural_mortality * per_mortality;
        let slope = selectivity * (by_nature * per_mortality).fma(dead, by_fishing * survival);
        (by_fishing * dead, slope)
    }
}

pub struct Stock<L> {
    pub ages: Vec<Age<L>>,
    /// exp(-x), for the fishing mortality before spawning and for the whole year's Z.
    pub until_spawning: Decay<L>,
    pub over_the_year: Decay<L>,
}

/// S(F): the spawning biomass, if the year is fished at F.
#[inline(always)]
pub fn ssb<L: Lanes>(stock: &Stock<L>, f: L) -> L {
    let (mut ssb, f) = (f.splat(0.0), stock.until_spawning.scaled(f));
    for age in &stock.ages {
        let mut spawners = age.numbers;
        if age.spawns_after_fishing {
            let exposure = age.fishing_before_spawning * age.selectivity;
            spawners = stock.until_spawning.of_scaled(f * exposure) * age.numbers;
        }
        ssb = spawners.fma(age.spawning_weight, ssb);
    }
    ssb
}

/// C(F): the weight that F would catch, and its derivative by F.
#[inline(always)]
pub fn catch_at<L: Lanes>(stock: &Stock<L>, f: L) -> (L, L) {
    let (mut catch, mut slope) = (f.splat(0.0), f.splat(0.0));
    for age in &stock.ages {
        let (share, rise) = age.share_caught(f, stock.over_the_year.of(age.total_mortality(f)));
        let weight = age.numbers * age.catch_weight;
        (catch, slope) = (weight.fma(share, catch), weight.fma(rise, slope));
    }
    (catch, slope)
}

/// Step 3: the share of its target that the rule advises. It falls in a straight line from 1 at
/// `b_trigger` to 0 at `b_close`.
#[inline(always)]
pub fn advised_share<L: Lanes>(p: &Values<L>, seen_ssb: L) -> L {
    let share = ((seen_ssb - p.b_close) / (p.b_trigger - p.b_close)).max(seen_ssb.splat(0.0));
    L::select(seen_ssb.below(p.b_trigger), share, seen_ssb.splat(1.0))
}

/// Step 4, for the rule `f`.
#[inline(always)]
pub fn advised_f<L: Lanes>(p: &Values<L>, share: L, advice_error: L) -> L {
    (share * p.f_target * advice_error).min(p.f_ceiling)
}

/// Step 5: holds the quota near last year's.
#[inline(always)]
pub fn capped_quota<L: Lanes>(p: &Values<L>, quota: L, last_quota: L, seen_ssb: L) -> L {
    let one = quota.splat(1.0);
    let capped = quota.max((one - p.max_cut) * last_quota).min((one + p.max_rise) * last_quota);
    let is_exempt = seen_ssb.below(p.b_trigger) & p.cap_below_trigger.is(0.0);
    L::select(is_exempt | last_quota.is(0.0), quota, capped)
}

/// Step 6: the F that takes the quota, or `ceiling` if even that takes less, in the lanes of `wanted`.
///
/// This is Newton's method from 0. C is concave, so the steps only rise. Each lane stops at its own
/// first small step, so that its result does not depend on its neighbours.
#[inline(always)]
pub fn f_for_quota<L: Lanes>(stock: &Stock<L>, quota: L, ceiling: L, wanted: L::Mask) -> L {
    const MOST_STEPS: usize = 200;
    let (mut f, mut is_moving) = (quota.splat(0.0), wanted & quota.exceeds(0.0));
    for _ in 0..MOST_STEPS {
        if !is_moving.any() {
            break;
        }
        let (catch, slope) = catch_at(stock, f);
        let step = (quota - catch) / slope;
        f = L::select(is_moving, (f + step).min(ceiling), f);
        is_moving = is_moving & f.scale(1e-12).below(step) & f.below(ceiling);
    }
    f
}

/// Step 7: what multiplies the curve's recruits, for a standard normal `z`.
#[inline(always)]
pub fn recruitment_error<L: Lanes>(p: &Values<L>, z: L) -> L {
    let z = z.max(-p.noise_limit).min(p.noise_limit);
    exp(p.noise * (z - p.bias_correction * p.noise.scale(0.5)))
}

/// Step 7: the recruits of the lanes' curves, all of which are among `curves`.
#[inline(always)]
pub fn recruits<L: Lanes>(p: &Values<L>, curves: &[Curve], ssb: L, error: L) -> L {
    let mut recruits = ssb.splat(0.0);
    for &curve in curves {
        // Otherwise the compiler works out parts of all seven curves ahead of the loop.
        let (p, &ssb) = std::hint::black_box((p, &ssb));
        let coefficients = Coefficients { a: p.a, b: p.b, gamma: p.gamma };
        let has_curve = p.curve.is(f64::from(curve as u8));
        recruits = L::select(has_curve, curve.recruits(&coefficients, ssb, ssb), recruits);
    }
    unless_negligible(recruits * error)
}

/// Step 8: fishes the year at F.
#[inline(always)]
pub fn fish<L: Lanes>(stock: &mut Stock<L>, f: L) {
    for age in &mut stock.ages {
        age.survival = stock.over_the_year.of(age.total_mortality(f));
    }
}

/// Step 8: the catch, the landings and the biomass of a year that was fished at F.
#[inline(always)]
pub fn weights<L: Lanes>(ages: &[Age<L>], f: L) -> [L; 3] {
    let [mut catch, mut landings, mut biomass] = [f.splat(0.0); 3];
    for age in ages {
        let caught = age.numbers * age.share_caught(f, age.survival).0;
        catch = caught.fma(age.catch_weight, catch);
        landings = (caught * age.landed_share).fma(age.landings_weight, landings);
        biomass = age.numbers.fma(age.weight, biomass);
    }
    [catch, landings, biomass]
}

/// Step 9: the survivors move up one age, and a plus group also keeps its own.
#[inline(always)]
pub fn grow_older<L: Lanes>(ages: &mut [Age<L>], recruits: L, plus_group: L) {
    let mut arriving = recruits;
    for age in ages.iter_mut() {
        (age.numbers, arriving) = (arriving, age.numbers * age.survival);
    }
    if let Some(oldest) = ages.last_mut() {
        oldest.numbers = unless_negligible(plus_group.fma(arriving, oldest.numbers));
    }
}

/// With this on the recruits and the oldest age, a stock that dies out reaches exactly 0.
#[inline(always)]
fn unless_negligible<L: Lanes>(fish: L) -> L {
    fish.or_zero(!fish.below(fish.splat(NEGLIGIBLE)))
}
