//! The explicit Runge-Kutta pair of Dormand and Prince (1980), of order 5, with Shampine's
//! interpolant of order 4. It needs no matrix, and so is quicker where a system is not stiff.

use super::{
    control::Scales,
    rodas5p::weighted,
    system::{Interpolant, Probe, Stepper, System, Time},
};
use crate::{model::Setup, numerics::lanes::Lanes};

const STAGES: usize = 7;
const NODES: [f64; STAGES] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
/// The last row gives the step itself.
#[rustfmt::skip]
const A: [&[f64]; STAGES] = [
    &[],
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
#[rustfmt::skip]
const ERROR: [f64; STAGES] =
    [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];
const DENSE: [f64; STAGES] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

pub struct DormandPrince<L> {
    size: L,
    /// For each state, f at each stage.
    slopes: Vec<[L; STAGES]>,
    scratch: Vec<L>,
    change: Vec<L>,
    error: Vec<L>,
    /// For each state, the coefficients of its interpolant.
    dense: Vec<[L; 3]>,
    scales: Scales,
}

impl<L: Lanes> DormandPrince<L> {
    pub fn new(zero: L, setup: &Setup, states: usize) -> Self {
        Self::with(zero, Scales::of(setup), states)
    }

    fn with(zero: L, scales: Scales, states: usize) -> Self {
        let [scratch, change, error] = [2, 1, 1].map(|each| vec![zero; each * states]);
        let (slopes, dense) = (vec![[zero; STAGES]; states], vec![[zero; 3]; states]);
        Self { size: zero, slopes, scratch, change, error, dense, scales }
    }
}

struct Stage<'a, L> {
    number: usize,
    size: &'a L,
    state: &'a [L],
    slopes: &'a mut [[L; STAGES]],
    change: &'a mut [L],
}

impl<L: Lanes> Probe<L> for Stage<'_, L> {
    #[inline(always)]
    fn state(&mut self, index: usize, _: L) -> L {
        if self.number == 0 {
            return self.state[index];
        }
        let change = weighted(A[self.number], &self.slopes[index]) * *self.size;
        if self.number == STAGES - 1 {
            self.change[index] = change;
        }
        self.state[index] + change
    }

    #[inline(always)]
    fn take(&mut self, index: usize, slope: L) {
        self.slopes[index][self.number] = slope;
    }
}

impl<L: Lanes, S: System<L>> Stepper<L, S> for DormandPrince<L> {
    #[inline(always)]
    fn fastest_rate(&mut self, system: &mut S, time: Time<L>, state: &[L]) -> L {
        system.derivative(time, state, &mut self.error);
        self.scales.fastest_rate(&self.error, state)
    }

    #[inline(always)]
    fn step(&mut self, system: &mut S, time: Time<L>, size: L, state: &[L]) -> L::Mask {
        self.size = size;
        for (number, &node) in NODES.iter().enumerate() {
            let (slopes, change) = (&mut self.slopes[..], &mut self.change[..]);
            let mut stage = Stage { number, size: &self.size, state, slopes, change };
            let elapsed = size.scale_add(node, time.elapsed);
            system.probe(Time { elapsed, ..time }, &mut stage, &mut self.scratch);
        }
        let mut total = size;
        for (error, slopes) in self.error.iter_mut().zip(&self.slopes) {
            *error = (weighted(&ERROR, slopes) * size).abs();
            total = total + *error;
        }
        total.at_most(size.splat(f64::MAX))
    }

    #[inline(always)]
    fn change(&self, state: usize) -> L {
        self.change[state]
    }

    #[inline(always)]
    fn error(&self, state: usize) -> L {
        self.error[state]
    }

    #[inline(always)]
    fn prepare_interpolation(&mut self, _: &S, size: L, _: &[L]) {
        for ((dense, slopes), &change) in self.dense.iter_mut().zip(&self.slopes).zip(&self.change)
        {
            let first = slopes[0].fma(size, -change);
            let second = slopes[STAGES - 1].fma(-size, change - first);
            *dense = [first, second, weighted(&DENSE, slopes) * size];
        }
    }

    #[inline(always)]
    fn interpolate(&mut self, system: &mut S, _: Time<L>, share: L, state: &[L], out: &mut [L]) {
        let rest = share.splat(1.0) - share;
        for (index, (value, &[first, second, third])) in out.iter_mut().zip(&self.dense).enumerate()
        {
            let bend = rest.fma(third, second).fma(share, first);
            *value = rest.fma(bend, self.change[index]).fma(share, state[index]);
            if system.is_nonnegative(index) {
                *value = value.max(share.splat(0.0));
            }
        }
    }
}

impl<L: Lanes> Interpolant<L> for DormandPrince<L> {
    #[inline(always)]
    fn interpolant(&self, state: usize) -> (L, [L; 3]) {
        let [first, second, third] = self.dense[state];
        (self.change[state], [first, second + third, -third])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x' = x cos t, whose solution is exp(sin t).
    struct Swing;

    impl System<f64> for Swing {
        fn states(&self) -> usize {
            1
        }
        fn load(&mut self, _: usize, _: &[f64], _: u64, _: &mut [f64]) {}
        fn derivative(&mut self, time: Time<f64>, state: &[f64], slope: &mut [f64]) {
            slope[0] = state[0] * time.elapsed.cos();
        }
        fn variable(&self, _: usize, _: Time<f64>, state: &[f64]) -> f64 {
            state[0]
        }
    }

    #[test]
    fn the_step_has_order_five_and_the_interpolant_four() {
        let error = |size: f64, share: f64| {
            let mut method = DormandPrince::with(0.0, Scales::default(), 1);
            let (time, start, mut out) = (Time { segment_start: 0.0, elapsed: 0.0 }, [1.0], [0.0]);
            method.step(&mut Swing, time, size, &start);
            method.prepare_interpolation(&Swing, size, &start);
            method.interpolate(&mut Swing, time, share, &start, &mut out);
            (out[0] - (share * size).sin().exp()).abs()
        };
        for (share, local_order) in [(1.0, 6.0), (0.3, 5.0)] {
            let found = (error(0.16, share) / error(0.08, share)).log2();
            assert!((found - local_order).abs() < 0.3, "{found} at {share}");
        }
    }
}
