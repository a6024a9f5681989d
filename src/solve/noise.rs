//! Yearly noise, with one run in each lane.

use std::f64::consts::LOG2_E;

use crate::numerics::{
    elementary::exp2,
    lanes::{Lanes, Mask},
    normal::Streams,
};

/// A stationary AR(1) series of standard normal numbers: z(t) = ρ z(t - 1) + √(1 - ρ²) × a new draw.
pub struct NormalSeries<L: Lanes> {
    streams: Streams<L>,
    autocorrelation: L,
    /// The last value that was drawn, if `has_begun`.
    latest: L,
    has_begun: bool,
}

impl<L: Lanes> NormalSeries<L> {
    /// `keys` has one key per lane. Give each purpose its own keys, with `random::named_key`.
    #[inline(always)]
    pub fn new(autocorrelation: L, keys: &[u64]) -> Self {
        let streams = Streams::new(autocorrelation, keys);
        Self { streams, autocorrelation, latest: autocorrelation, has_begun: false }
    }

    /// Draws the next values. They come in pairs, so the count must be even.
    #[inline(always)]
    pub fn fill(&mut self, values: &mut [L]) {
        self.streams.fill_normal(values);
        let rho = self.autocorrelation;
        if rho.is(0.0).all() {
            return;
        }
        let innovation = rho.fma(-rho, rho.splat(1.0)).sqrt();
        let mut latest = self.latest;
        for z in values {
            // The first value has the stationary variance already.
            if std::mem::replace(&mut self.has_begun, true) {
                *z = rho.fma(latest, innovation * *z);
            }
            latest = *z;
        }
        self.latest = latest;
    }
}

/// Turns standard normal numbers into lognormal multipliers with mean 1: exp(σz - σ²/2).
#[derive(Clone, Copy)]
pub struct Lognormal<L> {
    /// Both in powers of two.
    slope: L,
    offset: L,
}

impl<L: Lanes> Lognormal<L> {
    #[inline(always)]
    pub fn new(sigma: L) -> Self {
        let slope = sigma.scale(LOG2_E);
        Self { slope, offset: slope * sigma.scale(-0.5) }
    }

    #[inline(always)]
    pub fn of(self, normal: L) -> L {
        exp2(self.slope.fma(normal, self.offset))
    }
}
