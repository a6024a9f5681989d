//! The lognormal errors of a block of runs: what multiplies the recruits, the advised F, and the SSB
//! that the rule sees.

use std::f64::consts::LOG2_E;

use super::{equations::recruitment_error, values::Values};
use crate::{
    numerics::{
        elementary::exp2,
        lanes::{Lanes, MAX_WIDTH, Mask},
        random::{key, named_key},
    },
    solve::{noise::NormalSeries, yearly::TILE},
};

/// The places of the three errors in every array of them.
pub const RECRUITMENT: usize = 0;
pub const ADVICE: usize = 1;
pub const SEEN_SSB: usize = 2;

/// Year y is at place y % `TILE`.
pub type Errors<L> = [[L; TILE]; 3];

/// Each purpose has its own stream, so that a change in one leaves the others as they were.
pub fn keys_for(keys: &[u64; MAX_WIDTH], purpose: &str) -> [u64; MAX_WIDTH] {
    let purpose = named_key(0, purpose);
    keys.map(|run| key(run, purpose))
}

/// The standard deviation of each error's logarithm.
pub fn sizes<L: Lanes>(p: &Values<L>) -> [L; 3] {
    [p.noise, p.advice_noise, p.ssb_noise]
}

/// Every parameter that the errors depend on.
pub fn parameters<L: Lanes>(p: &Values<L>) -> [&L; 7] {
    [
        &p.noise,
        &p.noise_autocorrelation,
        &p.noise_limit,
        &p.bias_correction,
        &p.advice_noise,
        &p.advice_autocorrelation,
        &p.ssb_noise,
    ]
}

pub struct ErrorSeries<L: Lanes> {
    /// A series that no lane needs is `None`.
    normals: [Option<NormalSeries<L>>; 3],
}

impl<L: Lanes> ErrorSeries<L> {
    pub fn new(p: &Values<L>, keys: &[u64; MAX_WIDTH]) -> Self {
        let series = |error: usize, purpose, autocorrelation| {
            (!sizes(p)[error].is(0.0).all())
                .then(|| NormalSeries::new(autocorrelation, &keys_for(keys, purpose)))
        };
        Self {
            normals: [
                series(RECRUITMENT, "recruitment", p.noise_autocorrelation),
                series(ADVICE, "advice", p.advice_autocorrelation),
                series(SEEN_SSB, "ssb", p.noise.splat(0.0)),
            ],
        }
    }

    /// Draws the next `TILE` years of the errors that any lane has. Returns the standard normal z of
    /// recruitment in the first of them.
    #[inline(never)]
    pub fn fill(&mut self, p: &Values<L>, errors: &mut Errors<L>) -> L {
        p.noise.enable(
            #[inline(always)]
            || {
                let mut first_z = p.noise.splat(0.0);
                for (error, values) in errors.iter_mut().enumerate() {
                    let Some(series) = &mut self.normals[error] else { continue };
                    series.fill(values);
                    if error == RECRUITMENT {
                        first_z = values[0];
                        for value in values {
                            *value = recruitment_error(p, *value);
                        }
                    } else {
                        let size = sizes(p)[error].scale(LOG2_E);
                        for value in values {
                            *value = exp2(size * *value);
                        }
                    }
                }
                first_z
            },
        )
    }
}
