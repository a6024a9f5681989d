//! Random streams, one for each run and purpose, seeded by hashing.

use rand_xoshiro::{Xoshiro256PlusPlus, rand_core::SeedableRng};

/// SplitMix64's finaliser: a bijection in which every input bit reaches every output bit.
#[inline]
const fn mix(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// The key of item `index` under `parent`. No two items of one parent share a key.
#[inline]
pub const fn key(parent: u64, index: u64) -> u64 {
    mix(parent.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

/// The key of a named purpose under `parent`, which is often the scenario's seed.
pub fn named_key(parent: u64, name: &str) -> u64 {
    name.bytes().fold(key(parent, name.len() as u64), |hash, byte| key(hash, byte.into()))
}

pub fn stream(key: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(key)
}
