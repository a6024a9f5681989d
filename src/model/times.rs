//! The output times: 0, step, 2·step, … and the end.

use crate::numerics::lanes::Lanes;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OutputTimes {
    /// What users call time 0, such as a calendar year. Models count from 0, and so does the rest of
    /// this type.
    pub start: f64,
    pub end: f64,
    pub step: f64,
    pub burn_in: f64,
    /// The step as a decimal fraction, so that 3 × 0.1 comes out as 0.3.
    fraction: (f64, f64),
    len: u64,
    /// `len` - 2, ready for the lanes.
    before_last: f64,
}

impl OutputTimes {
    /// Needs `end >= 0` and `step > 0`. The count saturates, so the caller can check it afterwards.
    pub fn new(end: f64, step: f64, burn_in: f64) -> Self {
        let steps = end / step;
        // An end within rounding of a multiple of the step is that multiple, not one more time.
        let before_end = (steps * (1.0 - 8.0 * f64::EPSILON)).ceil();
        let len = (before_end as u64).saturating_add(1);
        let fraction = decimal_fraction(step, before_end);
        Self { start: 0.0, end, step, burn_in, fraction, len, before_last: len as f64 - 2.0 }
    }

    /// `start` is a whole number.
    pub fn starting(self, start: f64) -> Self {
        Self { start, ..self }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn at(&self, index: u64) -> f64 {
        self.at_each(index as f64)
    }

    #[inline(always)]
    pub fn at_each<L: Lanes>(&self, index: L) -> L {
        let (numerator, denominator) = self.fraction;
        let is_last = index.exceeds(self.before_last);
        L::select(is_last, index.splat(self.end), index.scale(numerator) / index.splat(denominator))
    }

    /// An output time as it is stored and shown.
    pub fn calendar_at(&self, index: u64) -> f64 {
        self.calendar(self.at(index))
    }

    /// A model's time as it is stored and shown.
    pub fn calendar(&self, time: f64) -> f64 {
        decimal_sum(time, self.start)
    }

    /// A time that a user gave, as a model counts it.
    pub fn elapsed(&self, calendar: f64) -> f64 {
        decimal_sum(calendar, -self.start)
    }

    /// The index of the first output time that is not before the burn-in.
    pub fn first_summarised(&self) -> u64 {
        let near = ((self.burn_in / self.step) as u64).saturating_sub(1);
        let threshold = self.burn_in * (1.0 - 8.0 * f64::EPSILON);
        (near..self.len).find(|&index| self.at(index) >= threshold).unwrap_or(self.len - 1)
    }
}

/// Adds a whole number as decimals are added, so that 2045.3 - 2025 is exactly the number 20.3.
fn decimal_sum(value: f64, whole: f64) -> f64 {
    let scales = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9].into_iter();
    let mut exact = scales
        .take_while(|scale| whole != 0.0 && (value.abs() + whole.abs()) * scale < 9e15)
        .filter(|scale| (value * scale).round() / scale == value);
    exact.next().map_or(value + whole, |scale| ((value * scale).round() + whole * scale) / scale)
}

/// `value` as digits over a power of ten, if `multiples` of the digits are exact; else over 1.
fn decimal_fraction(value: f64, multiples: f64) -> (f64, f64) {
    let mut denominator = 1.0;
    for _ in 0..=22 {
        let digits = (value * denominator).round();
        if digits * multiples.max(1.0) > 9e15 {
            break;
        }
        if (digits / denominator - value).abs() <= value * f64::EPSILON {
            return (digits, denominator);
        }
        denominator *= 10.0;
    }
    (value, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(end: f64, step: f64) -> Vec<f64> {
        let times = OutputTimes::new(end, step, 0.0);
        (0..times.len()).map(|index| times.at(index)).collect()
    }

    #[test]
    fn times_are_the_decimals_a_person_would_write() {
        assert_eq!(list(0.4, 0.1), [0.0, 0.1, 0.2, 0.3, 0.4]);
        assert_eq!(list(0.7, 0.7 / 100.0)[3], 0.021);
    }

    #[test]
    fn the_end_comes_once_whether_or_not_the_step_divides_it() {
        assert_eq!(list(1.0, 0.3), [0.0, 0.3, 0.6, 0.9, 1.0]);
        assert_eq!(list(2.1, 0.7), [0.0, 0.7, 1.4, 2.1]);
        assert_eq!(list(1.0, 5.0), [0.0, 1.0]);
        assert_eq!(list(0.0, 1.0), [0.0]);
        assert_eq!(list(1.0, 1.0 / 3.0).len(), 4);
    }

    #[test]
    fn calendar_times_are_decimals_too() {
        let times = OutputTimes::new(20.0, 0.01, 0.0).starting(2025.0);
        for index in 0..times.len() {
            let typed = format!("{}.{:02}", 2025 + index / 100, index % 100).parse().unwrap();
            assert_eq!((times.calendar_at(index), times.elapsed(typed)), (typed, times.at(index)));
        }
    }

    #[test]
    fn the_burn_in_keeps_a_time_that_equals_it() {
        assert_eq!(OutputTimes::new(1.0, 0.1, 0.3).first_summarised(), 3);
        assert_eq!(OutputTimes::new(1.0, 0.1, 0.31).first_summarised(), 4);
        assert_eq!(OutputTimes::new(1.0, 0.3, 1.0).first_summarised(), 4);
    }
}
