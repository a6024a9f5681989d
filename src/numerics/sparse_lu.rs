//! LU factors of sparse matrices that share one pattern, with a matrix in each lane.
//!
//! Pivots are on the diagonal, in an order that Markowitz's rule chooses once from the pattern.

use std::{cmp::Reverse, collections::BTreeSet, ops::Range};

use super::{hashing::QuickSet, lanes::Lanes};

/// The operations of an elimination. They can be done on numbers, or written down for later.
pub trait Arithmetic<T> {
    fn product(&mut self, x: T, y: T) -> T;
    /// `rest` - `x` × `y`.
    fn less_product(&mut self, rest: T, x: T, y: T) -> T;
    fn inverse(&mut self, row: usize, pivot: T) -> T;
}

pub struct InLanes;

impl<L: Lanes> Arithmetic<L> for InLanes {
    #[inline(always)]
    fn product(&mut self, x: L, y: L) -> L {
        x * y
    }

    #[inline(always)]
    fn less_product(&mut self, rest: L, x: L, y: L) -> L {
        (-x).fma(y, rest)
    }

    #[inline(always)]
    fn inverse(&mut self, _: usize, pivot: L) -> L {
        pivot.splat(1.0) / pivot
    }
}

/// Where the entries of the factors lie. Rows and columns keep their own numbers.
#[derive(Debug, Clone, Default)]
pub struct Pattern {
    /// In the order of elimination.
    rows: Vec<Row>,
    rows_with_lower: Vec<Row>,
    /// The column of each entry. A row's entries are in the order of elimination too.
    columns: Vec<u32>,
    /// The place of each row in `rows`.
    ranks: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
struct Row {
    number: u32,
    start: u32,
    diagonal: u32,
    end: u32,
}

impl Row {
    #[inline(always)]
    fn lower(self) -> Range<usize> {
        self.start as usize..self.diagonal as usize
    }

    #[inline(always)]
    fn upper(self) -> Range<usize> {
        self.diagonal as usize + 1..self.end as usize
    }
}

impl Pattern {
    /// From the columns of each row's entries. `None` if a factorisation would take more than
    /// `most_work` multiplications.
    pub fn new(entries: &[Vec<u32>], most_work: usize) -> Option<Self> {
        let size = entries.len();
        let (mut rows, mut columns) =
            (vec![QuickSet::default(); size], vec![QuickSet::default(); size]);
        for (row, entries) in entries.iter().enumerate() {
            for &column in entries.iter().filter(|&&column| column as usize != row) {
                rows[row].insert(column);
                columns[column as usize].insert(row as u32);
            }
        }
        let mut costs: Vec<usize> =
            (0..size).map(|at| rows[at].len() * columns[at].len()).collect();
        // On a tie the last row goes first. Oldest first is the cheapest order for a life cycle.
        let mut queue: BTreeSet<_> = costs.iter().copied().zip((0usize..).map(Reverse)).collect();
        let (mut order, mut filled, mut work) = (Vec::new(), vec![Vec::new(); size], 0);
        while let Some((cost, Reverse(pivot))) = queue.pop_first() {
            work += cost;
            // Costs seldom fall until a dense block is reached, which takes a third of its side times more.
            if work + cost * cost.isqrt() / 4 > most_work {
                return None;
            }
            let right: Vec<u32> = std::mem::take(&mut rows[pivot]).into_iter().collect();
            let below: Vec<u32> = std::mem::take(&mut columns[pivot]).into_iter().collect();
            for &row in &below {
                rows[row as usize].remove(&(pivot as u32));
                filled[row as usize].push(pivot as u32);
                for &column in &right {
                    if column != row && rows[row as usize].insert(column) {
                        columns[column as usize].insert(row);
                    }
                }
            }
            for &column in &right {
                columns[column as usize].remove(&(pivot as u32));
            }
            for at in below.iter().chain(&right).map(|&at| at as usize) {
                queue.remove(&(costs[at], Reverse(at)));
                costs[at] = rows[at].len() * columns[at].len();
                queue.insert((costs[at], Reverse(at)));
            }
            filled[pivot].extend(right.into_iter().chain([pivot as u32]));
            order.push(pivot);
        }
        Some(Self::in_order(&order, filled))
    }

    fn in_order(order: &[usize], mut filled: Vec<Vec<u32>>) -> Self {
        let mut pattern = Self { ranks: vec![0; order.len()], ..Self::default() };
        order.iter().zip(0..).for_each(|(&row, rank)| pattern.ranks[row] = rank);
        for &number in order {
            let (row, ranks) = (&mut filled[number], &pattern.ranks);
            row.sort_by_key(|&column| ranks[column as usize]);
            let before = row.partition_point(|&column| ranks[column as usize] < ranks[number]);
            let start = pattern.columns.len() as u32;
            let (diagonal, end) = (start + before as u32, start + row.len() as u32);
            pattern.rows.push(Row { number: number as u32, start, diagonal, end });
            pattern.columns.append(row);
        }
        pattern.rows_with_lower = pattern.rows.clone();
        pattern.rows_with_lower.retain(|row| !row.lower().is_empty());
        pattern
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// The number of entries in the factors.
    pub fn entries(&self) -> usize {
        self.columns.len()
    }

    /// The multiplications in a factorisation.
    pub fn work(&self) -> usize {
        let lower = self.rows.iter().flat_map(|row| &self.columns[row.lower()]);
        lower.map(|&column| self.rows[self.ranks[column as usize] as usize].upper().len() + 1).sum()
    }

    /// The places of a row's entries.
    #[inline(always)]
    pub fn row(&self, row: usize) -> Range<usize> {
        let row = self.rows[self.ranks[row] as usize];
        row.start as usize..row.end as usize
    }

    /// The place of an entry that the pattern has.
    pub fn place(&self, row: usize, column: usize) -> usize {
        let places = self.row(row);
        let is_earlier = |&other: &u32| self.ranks[other as usize] < self.ranks[column];
        places.start + self.columns[places].partition_point(is_earlier)
    }

    #[inline(always)]
    pub fn diagonal(&self, row: usize) -> usize {
        self.rows[self.ranks[row] as usize].diagonal as usize
    }

    /// Replaces a matrix by its factors, with the reciprocal of each pivot on the diagonal. The
    /// entries that the matrix itself lacks must be 0. `work` has a place for each row.
    #[inline(always)]
    pub fn factor<T: Copy>(&self, with: &mut impl Arithmetic<T>, values: &mut [T], work: &mut [T]) {
        for row in &self.rows {
            if !row.lower().is_empty() {
                let places = row.start as usize..row.end as usize;
                let columns = &self.columns[places.clone()];
                for (&column, value) in columns.iter().zip(&values[places.clone()]) {
                    work[column as usize] = *value;
                }
                for &column in &self.columns[row.lower()] {
                    let pivot = self.rows[self.ranks[column as usize] as usize];
                    let multiple =
                        with.product(work[column as usize], values[pivot.diagonal as usize]);
                    work[column as usize] = multiple;
                    for (&other, value) in
                        self.columns[pivot.upper()].iter().zip(&values[pivot.upper()])
                    {
                        let entry = &mut work[other as usize];
                        *entry = with.less_product(*entry, multiple, *value);
                    }
                }
                for (&column, value) in columns.iter().zip(&mut values[places]) {
                    *value = work[column as usize];
                }
            }
            let pivot = &mut values[row.diagonal as usize];
            *pivot = with.inverse(row.number as usize, *pivot);
        }
    }

    /// Replaces one column of right-hand sides by the solution.
    #[inline(always)]
    pub fn solve<T: Copy, const N: usize>(
        &self,
        with: &mut impl Arithmetic<T>,
        factors: &[T],
        right: &mut [[T; N]],
        at: usize,
    ) {
        // Equal lengths, and a column that is known to be there, leave fewer bounds to check.
        let (columns, at) = (&self.columns[..], at.min(N - 1));
        let factors = &factors[..columns.len()];
        for row in &self.rows_with_lower {
            let (columns, factors) = (&columns[row.lower()], &factors[row.lower()]);
            right[row.number as usize][at] = reduced(with, row.number, columns, factors, right, at);
        }
        for row in self.rows.iter().rev() {
            let (inverse, places) = (&factors[row.diagonal as usize], row.upper());
            let rest =
                reduced(with, row.number, &columns[places.clone()], &factors[places], right, at);
            right[row.number as usize][at] = with.product(rest, *inverse);
        }
    }
}

#[inline(always)]
fn reduced<T: Copy, const N: usize>(
    with: &mut impl Arithmetic<T>,
    row: u32,
    columns: &[u32],
    factors: &[T],
    right: &[[T; N]],
    at: usize,
) -> T {
    let mut rest = right[row as usize][at];
    for (&column, &factor) in columns.iter().zip(factors) {
        rest = with.less_product(rest, factor, right[column as usize][at]);
    }
    rest
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::numerics::seeded(200))]

        #[test]
        fn the_solution_is_that_of_a_dense_lu(
            size in 1..16usize,
            entries in prop::collection::vec((0..16usize, 0..16usize, -1.0..1.0f64), 0..60),
        ) {
            let (mut dense, mut columns) = (DMatrix::identity(size, size) * 4.0, vec![vec![]; size]);
            for &(row, column, value) in entries.iter().filter(|entry| entry.0.max(entry.1) < size) {
                dense[(row, column)] += value;
                columns[row].push(column as u32);
            }
            let pattern = Pattern::new(&columns, usize::MAX).unwrap();
            let mut values = vec![0.0; pattern.entries()];
            for (row, columns) in columns.iter().enumerate() {
                for column in columns.iter().map(|&column| column as usize).chain([row]) {
                    values[pattern.place(row, column)] = dense[(row, column)];
                }
            }
            let mut ours: Vec<f64> = (0..size).map(|row| (row as f64).cos()).collect();
            let theirs = dense.lu().solve(&DVector::from_column_slice(&ours)).unwrap();
            pattern.factor(&mut InLanes, &mut values, &mut vec![f64::NAN; size]);
            pattern.solve(&mut InLanes, &values, ours.as_chunks_mut::<1>().0, 0);
            prop_assert!((DVector::from_vec(ours) - theirs).amax() < 1e-12);
        }
    }

    #[test]
    fn an_arrow_gets_no_new_entries_and_a_full_matrix_is_refused() {
        let mut arrow = vec![vec![0]; 1000];
        arrow[0] = (0..1000).collect();
        assert_eq!(Pattern::new(&arrow, 10_000).unwrap().entries(), 3 * 1000 - 2);
        assert!(Pattern::new(&vec![(0..100).collect(); 100], 10_000).is_none());
    }
}
