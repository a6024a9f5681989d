//! Ranges of runs: shards, gaps, and how to name them.

use std::ops::Range;

/// The runs of shard `index` of `count`. Together the shards hold every run once, in order.
pub fn shard(runs: u64, index: u64, count: u64) -> Range<u64> {
    let edge = |index: u64| (u128::from(runs) * u128::from(index) / u128::from(count)) as u64;
    edge(index)..edge(index + 1)
}

/// The shards that have a run in one of the sorted `gaps`.
pub fn shards_touching(gaps: &[Range<u64>], runs: u64, count: u64) -> Vec<u64> {
    let touches = |index: &u64| {
        let shard = shard(runs, *index, count);
        let next = gaps.get(gaps.partition_point(|gap| gap.end <= shard.start));
        next.is_some_and(|gap| overlap(gap, &shard))
    };
    (0..count).filter(touches).collect()
}

pub fn overlap(a: &Range<u64>, b: &Range<u64>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}

/// What of `whole` the sorted ranges leave out.
pub fn gaps(whole: &Range<u64>, covered: impl IntoIterator<Item = Range<u64>>) -> Vec<Range<u64>> {
    let (mut gaps, mut next) = (vec![], whole.start);
    for range in covered {
        gaps.push(next..range.start.min(whole.end));
        next = next.max(range.end);
    }
    gaps.push(next..whole.end);
    gaps.retain(|gap| !gap.is_empty());
    gaps
}

pub fn total(ranges: &[Range<u64>]) -> u64 {
    ranges.iter().map(|range| range.end - range.start).sum()
}

/// Sorted numbers as ranges.
pub fn gather(numbers: &[u64]) -> Vec<Range<u64>> {
    let stretches = numbers.chunk_by(|a, b| a + 1 == *b);
    stretches.map(|stretch| stretch[0]..stretch[stretch.len() - 1] + 1).collect()
}

/// `3` or `5-9`, with both ends included.
pub fn name(range: &Range<u64>) -> String {
    match range.end - range.start {
        1 => range.start.to_string(),
        _ => format!("{}-{}", range.start, range.end - 1),
    }
}

/// The first few, for a message.
pub fn in_words(ranges: &[Range<u64>]) -> String {
    const SHOWN: usize = 12;
    let names: Vec<_> = ranges.iter().take(SHOWN).map(name).collect();
    names.join(", ") + if ranges.len() > SHOWN { ", …" } else { "" }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::numerics::seeded(256))]

        #[test]
        fn gaps_and_shards_agree_with_a_list_of_runs(
            stored in prop::collection::vec(any::<bool>(), 1..40),
            count in 1..50u64,
        ) {
            let runs = stored.len() as u64;
            let having = |wanted| (0..runs).filter(|&run| stored[run as usize] == wanted).collect();
            let (done, missing): (Vec<_>, Vec<_>) = (having(true), having(false));
            let found = gaps(&(0..runs), gather(&done));
            prop_assert_eq!(&found, &gather(&missing));

            prop_assert!((0..count).flat_map(|index| shard(runs, index, count)).eq(0..runs));
            let lacks = |&index: &u64| shard(runs, index, count).any(|run| missing.contains(&run));
            let lacking: Vec<_> = (0..count).filter(lacks).collect();
            prop_assert_eq!(shards_touching(&found, runs, count), lacking);
        }
    }
}
