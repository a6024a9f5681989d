//! `peers SOLVER` follows the protocol of `peer_solver` in benches/solvers.py. `peers peak` prints
//! the multiply-adds that one core can do in a second.

use std::{cell::Cell, env, fs, hint::black_box, io, time::Instant};

use diffsol::{NalgebraLU, NalgebraMat, OdeBuilder, OdeSolverMethod, Vector};
use fearless_simd::{Level, dispatch, prelude::*};
use ode_solvers::{Dopri5, OutputType, System, Vector5};

const END: f64 = 20.0;

/// ε, effort and the five initial numbers.
#[derive(Clone, Copy)]
struct Case([f64; 7]);

impl Case {
    fn derivative(self, x: &[f64], out: &mut [f64]) {
        let loss = 0.5 + 0.1 * (x[2] + x[3] + x[4]) + 0.2 * x[0];
        self.ageing(x, out);
        out[0] += (5.0 * x[2] + 10.0 * x[3] + 7.5 * x[4] - x[0] * loss) / self.0[0];
    }

    fn jacobian_times(self, x: &[f64], v: &[f64], out: &mut [f64]) {
        let loss = 0.5 + 0.1 * (x[2] + x[3] + x[4]) + 0.4 * x[0];
        let gain = 5.0 * v[2] + 10.0 * v[3] + 7.5 * v[4] - 0.1 * x[0] * (v[2] + v[3] + v[4]);
        self.ageing(v, out);
        out[0] += (gain - v[0] * loss) / self.0[0];
    }

    fn ageing(self, x: &[f64], out: &mut [f64]) {
        out[0] = -0.8 * x[0];
        for (stage, catchability) in [(1, 0.5), (2, 1.0), (3, 1.0), (4, 1.0)] {
            out[stage] = 0.8 * x[stage - 1] - (1.0 + catchability * self.0[1]) * x[stage];
        }
    }
}

impl System<f64, Vector5<f64>> for Case {
    fn system(&self, _: f64, x: &Vector5<f64>, out: &mut Vector5<f64>) {
        self.derivative(x.as_slice(), out.as_mut_slice());
    }
}

fn with_diffsol(cases: &[Case], rtol: f64) -> Vec<[f64; 5]> {
    // One problem serves every case, so that building it is not timed again and again.
    let current = Cell::new(cases[0]);
    let problem = OdeBuilder::<NalgebraMat<f64>>::new()
        .rtol(rtol)
        .atol([rtol * 1e-3; 5])
        .rhs_implicit(
            |x, _, _, out| current.get().derivative(x, out),
            |x, _, _, v, out| current.get().jacobian_times(x, v, out),
        )
        .init(|_, _, x| x.copy_from_slice(&current.get().0[2..]), 5)
        .build()
        .unwrap();
    let solve = |&case: &Case| {
        current.set(case);
        let mut solver = problem.bdf::<NalgebraLU<f64>>().unwrap();
        while solver.state().t < END {
            solver.step().unwrap();
        }
        let last = solver.interpolate(END).unwrap();
        std::array::from_fn(|stage| last.get_index(stage))
    };
    cases.iter().map(solve).collect()
}

fn with_ode_solvers(cases: &[Case], rtol: f64) -> Vec<[f64; 5]> {
    let solve = |&case: &Case| {
        let (start, never) = (Vector5::from_column_slice(&case.0[2..]), u32::MAX);
        // The stiffness test is off, or most runs would stop.
        let mut stepper = Dopri5::from_param(
            case,
            0.0,
            END,
            END,
            start,
            rtol,
            rtol * 1e-3,
            0.9,
            0.04,
            0.2,
            10.0,
            END,
            0.0,
            never,
            never,
            OutputType::Sparse,
        );
        stepper.integrate().unwrap();
        (*stepper.y_out().last().unwrap()).into()
    };
    cases.iter().map(solve).collect()
}

#[inline(always)]
fn multiply_adds_per_second<S: Simd>(simd: S) -> f64 {
    const ROUNDS: usize = 20_000_000;
    let factor = S::f64s::splat(simd, black_box(0.999));
    let mut chains = black_box([factor; 12]);
    let start = Instant::now();
    for _ in 0..ROUNDS {
        for chain in &mut chains {
            *chain = chain.mul_add(factor, factor);
        }
    }
    black_box(chains);
    (ROUNDS * 12 * S::f64s::LEN) as f64 / start.elapsed().as_secs_f64()
}

fn main() {
    let arguments: Vec<String> = env::args().collect();
    let solve = match arguments[1].as_str() {
        "diffsol" => with_diffsol,
        "ode_solvers" => with_ode_solvers,
        _ => {
            return println!("{}", dispatch!(Level::new(), simd => multiply_adds_per_second(simd)));
        }
    };
    let read = |line: &str| {
        let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        Case(numbers.try_into().unwrap())
    };
    for line in io::stdin().lines().map(Result::unwrap) {
        let (rtol, file) = line.split_once(' ').unwrap();
        let cases: Vec<Case> = fs::read_to_string(file).unwrap().lines().map(read).collect();
        let start = Instant::now();
        let finals = solve(&cases, rtol.parse().unwrap());
        let seconds = start.elapsed().as_secs_f64() / cases.len() as f64;
        let numbers: Vec<String> = finals.as_flattened().iter().map(f64::to_string).collect();
        println!("{seconds} {}", numbers.join(" "));
    }
}
