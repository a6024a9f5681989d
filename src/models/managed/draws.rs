//! The random numbers of a block of runs.

use super::{
    common_noise::{CommonNoise, KeptErrors},
    equations::recruitment_error,
    errors::{ErrorSeries, Errors, keys_for},
    values::Values,
};
use crate::{
    numerics::{
        lanes::{Lanes, MAX_WIDTH},
        normal::Streams,
    },
    solve::yearly::TILE,
};

/// Each array holds `TILE` years, and year y is at place y % `TILE`.
pub struct Draws<L: Lanes> {
    pub errors: Errors<L>,
    /// Uniform from 0 to 1. They choose the biology year and the selectivity year.
    pub years: [[L; TILE]; 2],
    /// The standard normal z of recruitment in year 0, until the second `advance`.
    first_z: L,
    keys: [u64; MAX_WIDTH],
    source: ErrorSource<L>,
    uniforms: [Streams<L>; 2],
}

enum ErrorSource<L: Lanes> {
    Drawn(ErrorSeries<L>),
    Kept(KeptErrors),
}

impl<L: Lanes> Draws<L> {
    /// `common` comes with the number of years in a run.
    pub fn new(
        p: &Values<L>,
        keys: &[u64; MAX_WIDTH],
        common: Option<(&CommonNoise, u64)>,
    ) -> Self {
        let (zero, one) = (p.noise.splat(0.0), p.noise.splat(1.0));
        Self {
            errors: [[one; TILE]; 3],
            years: [[zero; TILE]; 2],
            first_z: zero,
            keys: *keys,
            source: match common.and_then(|(common, years)| common.of(p, keys, years)) {
                Some(kept) => ErrorSource::Kept(kept),
                None => ErrorSource::Drawn(ErrorSeries::new(p, keys)),
            },
            uniforms: ["biology", "selectivity"]
                .map(|purpose| Streams::new(zero, &keys_for(keys, purpose))),
        }
    }

    /// Moves on to the next `TILE` years.
    #[inline(always)]
    pub fn advance(&mut self, p: &Values<L>) {
        self.first_z = match &mut self.source {
            ErrorSource::Drawn(series) => series.fill(p, &mut self.errors),
            ErrorSource::Kept(kept) => kept.fill(&mut self.errors),
        };
        for (streams, values) in self.uniforms.iter_mut().zip(&mut self.years) {
            streams.fill_uniform(values);
        }
    }

    /// The recruitment errors of the years -1, -2, …, after the first `advance`.
    ///
    /// A stationary AR(1) series is the same process backwards in time. Going back from year 0 keeps
    /// the later years' z the same for every recruitment lag.
    pub fn earlier_errors(&self, p: &Values<L>, years: usize) -> Vec<L> {
        let (rho, mut later) = (p.noise_autocorrelation, self.first_z);
        let mut series = vec![later; years.next_multiple_of(2)];
        let mut streams = Streams::new(rho, &keys_for(&self.keys, "earlier recruitment"));
        rho.enable(
            #[inline(always)]
            || {
                streams.fill_normal(&mut series);
                let innovation = rho.fma(-rho, rho.splat(1.0)).sqrt();
                for z in &mut series {
                    later = rho.fma(later, innovation * *z);
                    *z = recruitment_error(p, later);
                }
            },
        );
        series
    }
}
