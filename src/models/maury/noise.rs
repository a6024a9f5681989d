//! The yearly noise in recruitment, and the errors of observing it.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_6};

use super::{declaration::NoiseForm, stock::Stock};
use crate::numerics::{
    elementary::{erf, exp},
    lanes::{Lanes, MAX_WIDTH, Mask},
    normal::Streams,
    random::named_key,
};

/// Years drawn at once. They do not wait on the stock or much on each other, so they overlap well.
const AHEAD: usize = 12;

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

/// A lognormal multiplier of mean 1.
#[inline(always)]
fn lognormal<L: Lanes>(size: L, normal: L) -> L {
    exp(size.fma(normal, size * size.scale(-0.5)))
}

pub struct Noise<L: Lanes> {
    levels: NoiseLevels<L>,
    streams: Streams<L>,
    /// Last year's z.
    latest: L,
    multipliers: [L; AHEAD],
    is_silent: bool,
    reaches_recruits: bool,
}

impl<L: Lanes> Noise<L> {
    #[inline(always)]
    pub fn new(levels: NoiseLevels<L>, keys: &[u64]) -> Self {
        let (one, is_silent) = (levels.size.splat(1.0), levels.size.is(0.0).all());
        let reaches_recruits = levels.has_form(NoiseForm::Recruitment).any();
        Self {
            reaches_recruits,
            levels,
            streams: Streams::new(one, keys),
            latest: one,
            multipliers: [one; AHEAD],
            is_silent,
        }
    }

    /// What multiplies the density, and what multiplies the recruits. Years must come in order from 0.
    #[inline(always)]
    pub fn of_year(&mut self, year: u64) -> (L, Option<L>) {
        let place = year as usize % AHEAD;
        if place == 0 && !self.is_silent {
            self.latest.enable(
                #[inline(always)]
                || self.draw(year == 0),
            );
        }
        let (multiplier, one) = (self.multipliers[place], self.latest.splat(1.0));
        if !self.reaches_recruits {
            return (multiplier, None);
        }
        let on_recruits = self.levels.has_form(NoiseForm::Recruitment);
        (L::select(on_recruits, one, multiplier), Some(L::select(on_recruits, multiplier, one)))
    }

    #[inline(always)]
    fn draw(&mut self, from_the_start: bool) {
        let NoiseLevels { size, memory, .. } = self.levels;
        let draws = &mut self.multipliers;
        self.streams.fill_normal(draws);
        if !memory.is(0.0).all() {
            let novelty = memory.fma(-memory, memory.splat(1.0)).sqrt();
            for (place, z) in draws.iter_mut().enumerate() {
                // The first year has the stationary variance already.
                if place > 0 || !from_the_start {
                    *z = memory.fma(self.latest, novelty * *z);
                }
                self.latest = *z;
            }
        }
        let uniform = self.levels.has_form(NoiseForm::DensityUniform);
        if uniform.any() {
            for z in draws {
                *z = L::select(
                    uniform,
                    size.fma(erf(z.scale(FRAC_1_SQRT_2)), size.splat(1.0)),
                    lognormal(size, *z),
                );
            }
        } else {
            for z in draws {
                *z = lognormal(size, *z);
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

    /// What multiplies the next year's SSB, and its recruitment.
    pub fn errors(&mut self) -> [L; 2] {
        self.size.enable(
            #[inline(always)]
            || {
                let mut normals = [self.size; 2];
                self.streams.fill_normal(&mut normals);
                [lognormal(self.size, normals[0]), lognormal(self.size, normals[1])]
            },
        )
    }
}
