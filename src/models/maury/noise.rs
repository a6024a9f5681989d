//! The yearly noise in recruitment, and the errors of observing it.

use std::{
    f64::consts::{FRAC_1_SQRT_2, FRAC_PI_6, LOG2_E},
    ops::Range,
};

use super::{declaration::NoiseForm, stock::Stock, stretch::Stretch};
use crate::{
    models::recording::TILE,
    numerics::{
        elementary::{erf, exp2},
        lanes::{Lanes, MAX_WIDTH, Mask},
        normal::Streams,
        random::named_key,
    },
};

/// The noise parameters of each lane.
#[derive(Clone, Copy)]
pub struct NoiseLevels<L> {
    size: L,
    form: L,
    /// The autocorrelation of z.
    memory: L,
    observation: L,
}

impl<L: Lanes> NoiseLevels<L> {
    pub fn new(zero: L) -> Self {
        Self { size: zero, form: zero, memory: zero, observation: zero }
    }

    pub fn load(&mut self, lane: usize, stock: &Stock) {
        // Making normal numbers uniform weakens their correlation; this is Pearson's inverse of that.
        let memory = match stock.noise_form {
            NoiseForm::DensityUniform if stock.autocorrelation.abs() < 1.0 => {
                2.0 * libm::sin(FRAC_PI_6 * stock.autocorrelation)
            }
            _ => stock.autocorrelation,
        };
        self.size.set_lane(lane, stock.noise);
        self.form.set_lane(lane, f64::from(stock.noise_form as u8));
        self.memory.set_lane(lane, memory);
        self.observation.set_lane(lane, stock.observation_noise);
    }

    #[inline(always)]
    fn has_form(&self, form: NoiseForm) -> L::Mask {
        self.form.is(f64::from(form as u8))
    }
}

/// Turns standard normal numbers into lognormal multipliers of mean 1.
#[derive(Clone, Copy)]
struct Lognormal<L> {
    /// Both in powers of two.
    slope: L,
    offset: L,
}

impl<L: Lanes> Lognormal<L> {
    #[inline(always)]
    fn new(size: L) -> Self {
        let slope = size.scale(LOG2_E);
        Self { slope, offset: slope * size.scale(-0.5) }
    }

    #[inline(always)]
    fn of(self, normal: L) -> L {
        exp2(self.slope.fma(normal, self.offset))
    }
}

pub struct Noise<L: Lanes> {
    /// What multiplies the density in each year of a stretch.
    pub on_density: [L; TILE],
    /// What multiplies the recruits, if `reaches_recruits`.
    pub on_recruits: [L; TILE],
    pub reaches_recruits: bool,
    levels: NoiseLevels<L>,
    streams: Streams<L>,
    /// Last year's z.
    latest: L,
    is_silent: bool,
}

impl<L: Lanes> Noise<L> {
    #[inline(always)]
    pub fn new(levels: NoiseLevels<L>, keys: &[u64]) -> Self {
        let one = levels.size.splat(1.0);
        Self {
            on_density: [one; TILE],
            on_recruits: [one; TILE],
            reaches_recruits: levels.has_form(NoiseForm::Recruitment).any(),
            levels,
            streams: Streams::new(one, keys),
            latest: one,
            is_silent: levels.size.is(0.0).all(),
        }
    }

    /// Stretches must come in order from year 0. Their years do not wait on the stock or much on each
    /// other, so they overlap well.
    #[inline(always)]
    pub fn draw(&mut self, years: &Range<u64>) {
        if self.is_silent {
            return;
        }
        let count = ((years.end - years.start) as usize).next_multiple_of(2);
        self.latest.enable(
            #[inline(always)]
            || {
                self.streams.fill_normal(&mut self.on_density[..count]);
                self.correlate(count, years.start == 0);
                self.make_multipliers(count);
            },
        );
    }

    #[inline(always)]
    fn correlate(&mut self, count: usize, from_the_start: bool) {
        let memory = self.levels.memory;
        if memory.is(0.0).all() {
            return;
        }
        let novelty = memory.fma(-memory, memory.splat(1.0)).sqrt();
        for (place, z) in self.on_density[..count].iter_mut().enumerate() {
            // The first year has the stationary variance already.
            if place > 0 || !from_the_start {
                *z = memory.fma(self.latest, novelty * *z);
            }
            self.latest = *z;
        }
    }

    #[inline(always)]
    fn make_multipliers(&mut self, count: usize) {
        let (size, draws) = (self.levels.size, &mut self.on_density[..count]);
        let (one, lognormal) = (size.splat(1.0), Lognormal::new(size));
        let uniform = self.levels.has_form(NoiseForm::DensityUniform);
        if uniform.any() {
            for z in draws.iter_mut() {
                let even = size.fma(erf(z.scale(FRAC_1_SQRT_2)), one);
                *z = L::select(uniform, even, lognormal.of(*z));
            }
        } else {
            for z in draws.iter_mut() {
                *z = lognormal.of(*z);
            }
        }
        if self.reaches_recruits {
            let lanes = self.levels.has_form(NoiseForm::Recruitment);
            for (on_density, on_recruits) in draws.iter_mut().zip(&mut self.on_recruits) {
                *on_recruits = L::select(lanes, *on_density, one);
                *on_density = L::select(lanes, one, *on_density);
            }
        }
    }
}

/// Observation errors. They have their own streams, so observing a stock does not change it.
pub struct Observer<L: Lanes> {
    size: L,
    streams: Streams<L>,
}

impl<L: Lanes> Observer<L> {
    #[inline(always)]
    pub fn new(levels: NoiseLevels<L>, keys: &[u64; MAX_WIDTH]) -> Self {
        let keys = keys.map(|key| named_key(key, "observation"));
        Self { size: levels.observation, streams: Streams::new(levels.size, &keys) }
    }

    /// Fills in the stretch's observed SSB and recruitment.
    pub fn observe(&mut self, stretch: &mut Stretch<L>) {
        self.size.enable(
            #[inline(always)]
            || {
                let (mut normals, error) = ([[self.size; 2]; TILE], Lognormal::new(self.size));
                self.streams.fill_normal(normals.as_flattened_mut());
                for (place, &[of_ssb, of_recruits]) in normals.iter().enumerate() {
                    stretch.observed[0][place] = stretch.ssb[place] * error.of(of_ssb);
                    stretch.observed[1][place] = stretch.recruits[place] * error.of(of_recruits);
                }
            },
        );
    }
}
