//! Step 1 of a year: each lane takes the values of the biology year and the selectivity year that it
//! has drawn.

use std::rc::Rc;

use super::{
    conditions::{Conditions, Drawn},
    equations::Age,
};
use crate::numerics::lanes::Lanes;

/// What a year needs beside the SSB and the survivors.
#[derive(Clone, Copy)]
pub struct Extras {
    pub catch: bool,
    pub biomass: bool,
}

pub struct Resampler<L> {
    /// For the biology and for the selectivity: each lane draws from `count` of the years that any
    /// lane has, starting at `first`.
    first: [L; 2],
    count: [L; 2],
    /// By quantity: whether it differs between those years.
    varies: [bool; Drawn::COUNT],
    /// For each of `PAIRS`, year after year and age after age.
    tables: [Vec<[f64; 2]>; PAIRS.len()],
}

/// Quantities that come from the same year, and are fetched together.
const PAIRS: [[Drawn; 2]; 4] = [
    [Drawn::NaturalMortality, Drawn::SpawningWeight],
    [Drawn::CatchWeight, Drawn::LandingsWeight],
    [Drawn::FishingBeforeSpawning, Drawn::Weight],
    [Drawn::Selectivity, Drawn::LandedShare],
];

impl<L: Lanes> Resampler<L> {
    /// `conditions` has one item per lane. What never varies is put in `ages` now.
    pub fn new(conditions: &[Rc<Conditions>], ages: &mut [Age<L>]) -> Self {
        let (mut first, mut count) = ([ages[0].numbers; 2], [ages[0].numbers; 2]);
        let mut distinct: Vec<&Rc<Conditions>> = Vec::new();
        for (lane, own) in conditions.iter().enumerate() {
            let before = distinct.iter().take_while(|other| !Rc::ptr_eq(other, own)).count();
            for (kind, quantity) in [Drawn::BIOLOGY[0], Drawn::FISHERY[0]].into_iter().enumerate() {
                let earlier = distinct[..before].iter().map(|other| other.years(quantity).len());
                first[kind].set_lane(lane, earlier.sum::<usize>() as f64);
                count[kind].set_lane(lane, own.years(quantity).len() as f64);
            }
            if before == distinct.len() {
                distinct.push(own);
            }
        }
        let years = |quantity| distinct.iter().flat_map(move |each| each.years(quantity));
        let mut varies = [false; Drawn::COUNT];
        for &quantity in PAIRS.as_flattened() {
            let first_year = &distinct[0].years(quantity)[0];
            varies[quantity as usize] = years(quantity).any(|year| year != first_year);
            for (age, &value) in ages.iter_mut().zip(first_year) {
                *quantity.of(age) = age.numbers.splat(value);
            }
        }
        let tables = PAIRS.map(|[one, other]| {
            years(one).flatten().zip(years(other).flatten()).map(|(&a, &b)| [a, b]).collect()
        });
        Self { first, count, varies, tables }
    }

    /// `uniforms` are from 0 up to 1, and choose the two years.
    #[inline(always)]
    pub fn draw(&self, uniforms: [L; 2], extras: Extras, ages: &mut [Age<L>]) {
        let biology = self.starts(0, uniforms[0], ages.len());
        let fishery = self.starts(1, uniforms[1], ages.len());
        macro_rules! fetch {
            ($pair:literal, $starts:ident, $one:ident if $needs_one:expr, $other:ident if $needs_other:expr) => {
                let ([one, other], table) = (PAIRS[$pair], &self.tables[$pair][..]);
                if $needs_one && self.varies[one as usize]
                    || $needs_other && self.varies[other as usize]
                {
                    L::gather_pairs(
                        ages,
                        #[inline(always)]
                        |age| [&mut age.$one, &mut age.$other],
                        #[inline(always)]
                        |lane| &table[$starts.lane(lane).to_bits() as u32 as usize..],
                    );
                }
            };
        }
        fetch!(0, biology, natural_mortality if true, spawning_weight if true);
        fetch!(1, biology, catch_weight if extras.catch, landings_weight if extras.catch);
        fetch!(2, biology, fishing_before_spawning if true, weight if extras.biomass);
        fetch!(3, fishery, selectivity if true, landed_share if extras.catch);
    }

    /// Where each lane's year starts in a table. The whole number is in the low bits.
    #[inline(always)]
    fn starts(&self, kind: usize, uniform: L, ages: usize) -> L {
        // Adding this rounds a number, and leaves it in the low bits.
        const ROUNDER: f64 = 6_755_399_441_055_744.0;
        let year = uniform.fma(self.count[kind], uniform.splat(-0.5)).plus(ROUNDER).plus(-ROUNDER);
        (year + self.first[kind]).scale_add(ages as f64, uniform.splat(ROUNDER))
    }
}
