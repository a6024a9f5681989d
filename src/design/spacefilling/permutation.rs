//! A shuffle of `0..len` that needs no memory: a Feistel network with cycle walking.

use crate::numerics::random::key;

#[derive(Debug, Clone, Copy)]
pub struct Permutation {
    key: u64,
    len: u64,
    bits: u32,
}

impl Permutation {
    pub fn new(key: u64, len: u64) -> Self {
        // A network on fewer than four bits favours some shuffles.
        let bits = (u64::BITS - len.saturating_sub(1).leading_zeros()).max(4);
        Self { key, len, bits }
    }

    /// Where `index`, which must be below `len`, goes.
    #[inline]
    pub fn at(self, index: u64) -> u64 {
        debug_assert!(index < self.len);
        let mut value = self.shuffle_bits(index);
        while value >= self.len {
            value = self.shuffle_bits(value);
        }
        value
    }

    #[inline]
    fn shuffle_bits(self, value: u64) -> u64 {
        let low_bits = self.bits / 2;
        let (low_mask, high_mask) = ((1 << low_bits) - 1, (1 << (self.bits - low_bits)) - 1);
        let (mut high, mut low) = (value >> low_bits, value & low_mask);
        for round in 0..3 {
            // Adding, unlike exclusive or, also reaches the odd permutations.
            high = high.wrapping_add(key(self.key, low << 3 | (2 * round))) & high_mask;
            low = low.wrapping_add(key(self.key, high << 3 | (2 * round + 1))) & low_mask;
        }
        high << low_bits | low
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn every_order_of_four_is_about_equally_likely() {
        let mut counts = BTreeMap::new();
        for seed in 0..24_000 {
            let permutation = Permutation::new(key(1, seed), 4);
            *counts.entry([0, 1, 2, 3].map(|index| permutation.at(index))).or_insert(0.0) += 1.0;
        }
        assert_eq!(counts.len(), 24);
        let chi_squared: f64 = counts.values().map(|n: &f64| (n - 1000.0).powi(2) / 1000.0).sum();
        assert!(chi_squared < 49.7, "{chi_squared} is past the 99.9% point for 23 degrees");
    }
}
