//! Standard normal numbers in lanes, each lane from its own stream.

use super::{
    elementary::{ln_of_normal, sin_cos_of_right_angle},
    lanes::{Bits, Calculation, Lanes},
    random,
};

/// In each lane, the very xoshiro256+ stream that rand_xoshiro gives for the lane's key. Its authors
/// made it for floating point: only the lowest three bits are weak, and we use the top 54.
pub struct Streams<L: Lanes> {
    state: [L; 4],
}

impl<L: Lanes> Streams<L> {
    #[inline(always)]
    pub fn new(zero: L, keys: &[u64]) -> Self {
        let mut state = [zero; 4];
        for (word, lanes) in state.iter_mut().enumerate() {
            for (lane, &key) in keys[..L::WIDTH].iter().enumerate() {
                lanes.set_lane(lane, f64::from_bits(random::key(key, word as u64)));
            }
        }
        Self { state }
    }

    #[inline(always)]
    fn word(&mut self) -> L::Bits {
        let [a, b, c, d] = self.state;
        let (a, b, c, d) = (a.bits(), b.bits(), c.bits(), d.bits());
        let (c, mixed) = (c ^ a, d ^ b);
        self.state = [
            L::of_bits(a ^ mixed),
            L::of_bits(b ^ c),
            L::of_bits(c ^ b.left(17)),
            L::of_bits(mixed.rotated(45)),
        ];
        a.plus(d)
    }

    /// From 0 up to 1, which is left out.
    #[inline(always)]
    pub fn fill_uniform(&mut self, uniforms: &mut [L]) {
        let (one, mut streams) = (self.state[0].splat(1.0), Self { state: self.state });
        for uniform in uniforms {
            *uniform = L::of_bits(streams.word().right(12) | one.bits()) - one;
        }
        *self = streams;
    }

    /// Fills pairs of places by Box and Muller's method, which unlike a ziggurat never branches.
    #[inline(always)]
    pub fn fill_normal(&mut self, normals: &mut [L]) {
        // In a loop of their own, the streams' states stay in registers.
        let mut streams = Self { state: self.state };
        for word in normals.iter_mut() {
            *word = L::of_bits(streams.word());
        }
        *self = streams;
        for [first, second] in normals.as_chunks_mut().0 {
            L::in_parts(&BoxMuller, first, second);
        }
    }
}

/// Turns two random words into two normal numbers.
struct BoxMuller;

impl Calculation for BoxMuller {
    #[inline(always)]
    fn in_place<L: Lanes>(&self, first: &mut L, second: &mut L) {
        let one = first.splat(1.0);
        let uniform = one.splat(2.0) - L::of_bits(first.bits().right(12) | one.bits());
        let radius = ln_of_normal(uniform).scale(-2.0).sqrt();
        // The angle covers a quarter of the circle. Two spare bits mirror it into the other three.
        let word = second.bits();
        let (sine, cosine) =
            sin_cos_of_right_angle(L::of_bits(word.right(12) | one.bits()).plus(-1.5));
        let cosine = L::of_bits(cosine.bits() ^ (word.left(52) & one.splat(-0.0).bits()));
        let swap = L::of_bits(word.left(53) | one.splat(f64::MIN_POSITIVE).bits()).exceeds(0.0);
        *first = radius * L::select(swap, sine, cosine);
        *second = radius * L::select(swap, cosine, sine);
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::{
        Xoshiro256Plus,
        rand_core::{Rng, SeedableRng},
    };
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;

    #[test]
    fn a_lane_is_the_librarys_stream() {
        for key in [0, 1, u64::MAX] {
            let (mut ours, mut theirs) =
                (Streams::new(0.0, &[key]), Xoshiro256Plus::seed_from_u64(key));
            assert!((0..100).all(|_| ours.word() == theirs.next_u64()));
        }
    }

    #[test]
    fn both_numbers_of_a_pair_are_normal_and_independent() {
        let mut streams = Streams::new(0.0, &[7]);
        let mut normals = vec![0.0; 400_000];
        streams.fill_normal(&mut normals);
        // Any projection of two independent standard normals is standard normal.
        for (x, y) in [(1.0, 0.0), (0.0, 1.0), (0.6, 0.8), (0.8, -0.6)] {
            let mut values: Vec<f64> =
                normals.chunks(2).map(|pair| x * pair[0] + y * pair[1]).collect();
            values.sort_by(f64::total_cmp);
            let count = values.len() as f64;
            let gap = |(rank, &value): (usize, &f64)| {
                (Normal::standard().cdf(value) - rank as f64 / count).abs()
            };
            let kolmogorov = values.iter().enumerate().map(gap).fold(0.0, f64::max) * count.sqrt();
            assert!(kolmogorov < 1.95, "{kolmogorov} is beyond the 0.1% point");
        }
    }
}
