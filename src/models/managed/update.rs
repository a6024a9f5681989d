//! Puts the equations in order for the yearly driver. A step that no lane and no result needs is
//! left out.

use std::rc::Rc;

use super::{
    common_noise::CommonNoise,
    conditions::Conditions,
    declaration::{Metric, Variable},
    draws::Draws,
    equations::{self, Age, Stock},
    errors::{ADVICE, RECRUITMENT, SEEN_SSB},
    reader::RowReader,
    resampling::{Extras, Resampler},
    values::{RULE_CATCH, Values},
};
use crate::{
    model::{Results, Setup, Status},
    models::curves::{Coefficients, Curve, PAST_ZERO},
    numerics::{
        elementary::Decay,
        lanes::{Lanes, MAX_WIDTH, Mask},
    },
    solve::yearly::{Needs, Record, TILE, YearlyUpdate},
};

pub struct Update<'a, L: Lanes> {
    reader: RowReader<'a>,
    wanted: Vec<Variable>,
    /// The column of `catch_variation`, and the year after which it counts.
    variation: Option<(usize, u64)>,
    /// With the number of years in a run.
    common_noise: Option<(&'a CommonNoise, u64)>,

    // The lanes' parameters.
    p: Values<L>,
    conditions: Vec<Rc<Conditions>>,
    /// `None` after a lane has taken other conditions.
    resampler: Option<Resampler<L>>,
    lag: L,
    curves: Vec<Curve>,
    has_trigger: bool,
    has_cap: bool,
    has_catch_rule: bool,

    // The state.
    draws: Draws<L>,
    stock: Stock<L>,
    /// The recruits that reach the first age in 1, 2, … years.
    coming: Vec<L>,
    last_f: L,
    last_quota: L,
    last_catch: L,
    greatest_ssb: L,
    summed_changes: L,
    summed_catch: L,
}

impl<'a, L: Lanes> Update<'a, L> {
    pub fn new(
        zero: L,
        setup: &'a Setup,
        wanted: &[usize],
        common_noise: Option<&'a CommonNoise>,
    ) -> Self {
        let variables: Vec<Variable> = Variable::all(&setup.parameters).collect();
        let metrics = setup.wanted_metrics(Metric::all());
        let variation = metrics.iter().find(|(_, metric)| *metric == Metric::CatchVariation);
        let p = Values::filled(zero);
        Self {
            reader: RowReader::new(setup),
            wanted: wanted.iter().map(|&index| variables[index]).collect(),
            variation: variation.map(|&(column, _)| (column, setup.times.burn_in as u64)),
            common_noise: common_noise.map(|kept| (kept, setup.times.end as u64 + 1)),
            conditions: Vec::new(),
            resampler: None,
            lag: zero,
            curves: Vec::new(),
            has_trigger: false,
            has_cap: false,
            has_catch_rule: false,
            draws: Draws::new(&p, &[0; MAX_WIDTH], None),
            p,
            stock: Stock {
                ages: vec![Age::filled(zero); setup.parameters.layout.elements.len],
                until_spawning: Decay::up_to(zero),
                over_the_year: Decay::up_to(zero),
            },
            coming: Vec::new(),
            last_f: zero,
            last_quota: zero,
            last_catch: zero,
            greatest_ssb: zero,
            summed_changes: zero,
            summed_catch: zero,
        }
    }

    fn take_conditions(&mut self) {
        for (index, age) in self.stock.ages.iter_mut().enumerate() {
            let mut lanes = self.conditions.iter();
            age.spawns_after_fishing = lanes.any(|lane| lane.mean[index].spawns_after_fishing);
        }
        self.resampler = Some(Resampler::new(&self.conditions, &mut self.stock.ages));
    }

    /// S(F), compiled once for its two uses.
    #[inline(never)]
    fn ssb(&self, f: L) -> L {
        f.enable(
            #[inline(always)]
            || equations::ssb(&self.stock, f),
        )
    }

    /// Steps 4 to 6 where there is a quota to work out. Returns F and the quota.
    #[inline(never)]
    fn settle_quota(&self, share: L, advised_f: L, seen_ssb: L) -> (L, L) {
        share.enable(
            #[inline(always)]
            || {
                let (p, aims_at_catch) = (&self.p, self.p.rule.is(RULE_CATCH));
                let mut advised = share * p.catch_target;
                if !aims_at_catch.all() {
                    let (catch, _) = equations::catch_at(&self.stock, advised_f);
                    advised = L::select(aims_at_catch, advised, catch);
                }
                let quota = equations::capped_quota(p, advised, self.last_quota, seen_ssb);
                let is_unknown = aims_at_catch | !quota.equals(advised);
                let solved = equations::f_for_quota(&self.stock, quota, p.f_ceiling, is_unknown);
                (L::select(is_unknown, solved, advised_f), quota)
            },
        )
    }

    /// Step 7 for the spawners of `back` years ago. It is a function of its own, since it holds
    /// every curve.
    #[inline(never)]
    fn spawn(&mut self, ssb: L, error: L, back: usize) -> L {
        ssb.enable(
            #[inline(always)]
            || {
                let recruits = equations::recruits(&self.p, &self.curves, ssb, error);
                // Each place takes one year class, so it holds 0 until then. A `select` here would
                // become a masked store, which is very slow on AMD's processors.
                for (years, coming) in self.coming.iter_mut().enumerate() {
                    *coming = *coming + recruits.or_zero(self.lag.is((back + years + 1) as f64));
                }
                recruits
            },
        )
    }

    /// The year classes that were spawned before year 0 and have yet to reach the first age.
    fn spawn_earlier_years(&mut self) {
        let years = self.coming.len() - 1;
        for (index, error) in
            self.draws.earlier_errors(&self.p, years).into_iter().enumerate().take(years)
        {
            let mut ssb = error;
            for (lane, conditions) in self.conditions.iter().enumerate() {
                ssb.set_lane(lane, conditions.earlier_ssb.get(index).copied().unwrap_or(0.0));
            }
            self.spawn(ssb, error, index + 1);
        }
    }
}

impl<L: Lanes> YearlyUpdate<L> for Update<'_, L> {
    fn read(&mut self, _: &Setup, row: &[f64], summaries: &mut [f64]) -> Status {
        self.reader.read(row, summaries)
    }

    fn load(&mut self, lane: usize, _: &[f64]) {
        let (values, conditions) = self.reader.latest();
        self.p.set_lane(lane, values);
        self.lag.set_lane(lane, conditions.lag as f64);
        self.conditions.resize(L::WIDTH, conditions.clone());
        if !Rc::ptr_eq(&self.conditions[lane], conditions) {
            (self.conditions[lane], self.resampler) = (conditions.clone(), None);
        }
    }

    #[inline(always)]
    fn prepare(&mut self) {
        if self.resampler.is_none() {
            self.take_conditions();
        }
        let p = &self.p;
        let [mut before_spawning, mut total] = [self.lag; 2];
        for (lane, conditions) in self.conditions.iter().enumerate() {
            let bounds = conditions.greatest_mortality(p.f_ceiling.lane(lane));
            before_spawning.set_lane(lane, bounds[0]);
            total.set_lane(lane, bounds[1]);
        }
        self.stock.until_spawning = Decay::up_to(before_spawning);
        self.stock.over_the_year = Decay::up_to(total);
        self.curves.clear();
        for curve in Curve::ALL {
            if p.curve.is(f64::from(curve as u8)).any() {
                self.curves.push(curve);
            }
        }
        self.has_trigger = p.b_trigger.exceeds(0.0).any();
        self.has_cap = (p.max_rise.exceeds(-1.0) | p.max_cut.exceeds(-1.0)).any();
        self.has_catch_rule = p.rule.is(RULE_CATCH).any();
    }

    #[inline(always)]
    fn start(&mut self, noise_keys: Option<&[u64; MAX_WIDTH]>) {
        let keys = noise_keys.expect("only the metrics of a loop ask for a run without noise");
        let zero = self.lag.splat(0.0);
        self.draws = Draws::new(&self.p, keys, self.common_noise);
        for (lane, conditions) in self.conditions.iter().enumerate() {
            for (age, &numbers) in self.stock.ages.iter_mut().zip(&conditions.numbers) {
                age.numbers.set_lane(lane, numbers);
            }
            self.last_f.set_lane(lane, conditions.last_f);
            self.last_quota.set_lane(lane, conditions.last_catch);
        }
        let longest_lag = self.conditions.iter().map(|conditions| conditions.lag).max();
        self.coming.clear();
        self.coming.resize(longest_lag.unwrap_or(0).max(1), zero);
        (self.greatest_ssb, self.summed_changes, self.summed_catch) = (zero, zero, zero);
    }

    #[inline(always)]
    fn step(&mut self, year: u64, record: &mut Record<L>) -> L {
        let (place, zero) = (year as usize % TILE, self.lag.splat(0.0));
        if place == 0 {
            self.draws.advance(&self.p);
        }
        if year == 0 && self.coming.len() > 1 {
            self.spawn_earlier_years();
        }
        let wanted = if year >= record.first_year { &self.wanted[..] } else { &[] };
        let needs_seen_ssb = self.has_trigger || wanted.contains(&Variable::SeenSsb);
        let needs_quota = self.has_cap || self.has_catch_rule || wanted.contains(&Variable::Quota);
        let needs_weights = wanted.iter().any(|variable| variable.needs_weights())
            || self.variation.is_some_and(|(_, burn_in)| year >= burn_in);
        let is_recorded = !wanted.is_empty();

        if let Some(resampler) = &self.resampler {
            let biomass = wanted.contains(&Variable::Biomass);
            let extras = Extras { catch: needs_quota || needs_weights, biomass };
            let [biology, fishery] = &self.draws.years;
            resampler.draw([biology[place], fishery[place]], extras, &mut self.stock.ages);
        }
        let seen_ssb = match needs_seen_ssb {
            true => self.ssb(self.last_f) * self.draws.errors[SEEN_SSB][place],
            false => zero,
        };
        let share = equations::advised_share(&self.p, seen_ssb);
        let mut f = equations::advised_f(&self.p, share, self.draws.errors[ADVICE][place]);
        if needs_quota {
            (f, self.last_quota) = self.settle_quota(share, f, seen_ssb);
        }
        let ssb = self.ssb(f);
        let recruits = self.spawn(ssb, self.draws.errors[RECRUITMENT][place], 0);
        // Without a lag, the first age is empty until now.
        self.stock.ages[0].numbers =
            self.stock.ages[0].numbers + recruits.or_zero(self.lag.is(0.0));
        equations::fish(&mut self.stock, f);
        let [catch, landings, biomass] =
            if needs_weights { equations::weights(&self.stock.ages, f) } else { [zero; 3] };

        if self.variation.is_some_and(|(_, burn_in)| year > burn_in) {
            self.summed_changes = self.summed_changes + (catch - self.last_catch).abs();
            self.summed_catch = self.summed_catch + catch;
        }
        if is_recorded {
            for &variable in &self.wanted {
                let value = match variable {
                    Variable::Ssb => ssb,
                    Variable::Recruitment => recruits,
                    Variable::Fbar => f,
                    Variable::Catch => catch,
                    Variable::Landings => landings,
                    Variable::Discards => (catch - landings).max(zero),
                    Variable::Biomass => biomass,
                    Variable::Quota => self.last_quota,
                    Variable::SeenSsb => seen_ssb,
                    Variable::Numbers(index) => self.stock.ages[index].numbers,
                };
                record.set(variable.index(), year, value);
            }
        }

        (self.last_f, self.last_catch, self.greatest_ssb) = (f, catch, self.greatest_ssb.max(ssb));
        equations::grow_older(&mut self.stock.ages, self.coming[0], self.p.plus_group);
        let last = self.coming.len() - 1;
        for years in 0..last {
            self.coming[years] = self.coming[years + 1];
        }
        self.coming[last] = zero;
        ssb + recruits
    }

    fn needs(&self) -> Needs {
        if self.variation.is_some() { Needs::Years } else { Needs::Row }
    }

    fn finish(&mut self, runs: &[usize], results: &mut Results) {
        let p = &self.p;
        for (lane, &run) in runs.iter().enumerate() {
            let curve = Curve::ALL[p.curve.lane(lane) as usize];
            let [a, b, gamma, ssb] =
                [&p.a, &p.b, &p.gamma, &self.greatest_ssb].map(|x| x.lane(lane));
            if curve.can_reach_zero() && curve.is_past_zero(&Coefficients { a, b, gamma }, ssb) {
                results.warning = Some(PAST_ZERO);
            }
            if let Some((column, _)) = self.variation {
                results.summaries[column][run] =
                    self.summed_changes.lane(lane) / self.summed_catch.lane(lane);
            }
        }
    }
}
