//! Each year's survival and catch rates, kept for as long as the lanes' runs share them.

use super::block::Block;
use crate::{
    models::{Parameters, ages::Fate},
    numerics::lanes::Lanes,
};

/// The years are kept up to this size, and worked out anew past it.
const MOST_BYTES: usize = 8 << 20;

pub struct Fates<'a, L> {
    parameters: &'a Parameters,
    wants_catch: bool,
    /// The ages of each year that is kept, and then of one that is not.
    table: Vec<Fate<L>>,
    efforts: Vec<L>,
    known: usize,
    most: usize,
    is_constant: bool,
}

impl<'a, L: Lanes> Fates<'a, L> {
    pub fn new(parameters: &'a Parameters, wants_catch: bool) -> Self {
        let most = MOST_BYTES / size_of::<Fate<L>>() / parameters.layout.shape.len;
        let is_constant = !parameters.is_set("effort_profile");
        Self {
            parameters,
            wants_catch,
            table: Vec::new(),
            efforts: Vec::new(),
            known: 0,
            most,
            is_constant,
        }
    }

    pub fn forget(&mut self) {
        self.known = 0;
    }

    /// The applied effort, and each age's fate. Years must be asked for in order from 0.
    #[inline(always)]
    pub fn of_year(&mut self, block: &Block<L>, year: u64) -> (L, &[Fate<L>]) {
        let row = if self.is_constant { 0 } else { self.most.min(year as usize) };
        if row >= self.known {
            self.work_out(block, row, year);
        }
        let ages = block.ages.len();
        (self.efforts[row], &self.table[row * ages..][..ages])
    }

    fn work_out(&mut self, block: &Block<L>, row: usize, year: u64) {
        block.effort.enable(
            #[inline(always)]
            || {
                let (ages, zero) = (block.ages.len(), block.effort.splat(0.0));
                if self.efforts.len() <= row {
                    self.efforts.push(zero);
                    self.table.resize(
                        (row + 1) * ages,
                        Fate { survival: zero, ssb: zero, catch_per_effort: zero },
                    );
                }
                let profile_of =
                    |lane: usize| self.parameters.piece(block.profiles[lane], year as f64).value;
                let mut profile = zero.splat(profile_of(0));
                for lane in 1..L::WIDTH {
                    if block.profiles[lane].to_bits() != block.profiles[0].to_bits() {
                        profile.set_lane(lane, profile_of(lane));
                    }
                }
                let effort = block.effort * profile;
                self.efforts[row] = effort;
                for (kept, age) in self.table[row * ages..].iter_mut().zip(&block.ages) {
                    let fate = age.fate(effort, block.spawns_late);
                    (kept.survival, kept.ssb) = (fate.survival, fate.ssb);
                    if self.wants_catch {
                        kept.catch_per_effort = fate.catch_per_effort;
                    }
                }
                self.known = self.most.min(row + 1);
            },
        );
    }
}
