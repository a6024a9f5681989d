//! Stocks that run out, or nearly do, and then recover.

use std::f64::consts::TAU;

use super::{Status, run};

const METHODS: [&str; 3] = ["rosenbrock", "runge-kutta", "dopri5"];

#[test]
fn a_nonnegative_stock_under_a_quota_stops_at_zero_and_recovers() {
    let model = "states: {x: {initial: 10, nonnegative: true}}";
    for method in ["rosenbrock", "runge-kutta"] {
        let rest = format!("time: {{end: 6, step: 1.5}}; solver: {{method: {method}}}");
        run(model, "d(x)/dt = if(t < 5, -4, 2)", &rest).assert_near(
            "x",
            &[10.0, 4.0, 0.0, 0.0, 2.0],
            1e-9,
        );
    }
    // Here the rate passes smoothly through 0 while the stock is empty, late in the run.
    let rest = "time: {end: 9}; solver: {max_steps: 2000}";
    run(model, "d(x)/dt = if(t < 7, -4, t - 7.5)", rest).assert_near("final_x", &[1.125], 2e-5);
    assert_eq!(run(model, "next(x) = x - 6", "time: {end: 2}").get("x"), [10.0, 4.0, 0.0]);
}

/// A polynomial has its step on a tape. `abs` changes no number here, but calls for the general step.
const GROWTH_FORMS: [(&str, &str); 3] =
    [("rosenbrock", "x"), ("rosenbrock", "abs(x)"), ("runge-kutta", "x")];

#[test]
fn a_stock_that_is_emptied_again_and_again_never_fails_its_run() {
    let model = "states: {x: {initial: 0.5, nonnegative: true}}; noise: {z: normal}";
    let all = GROWTH_FORMS.map(|(method, x)| {
        let rate = format!("d(x)/dt = 0.8 * {x} * (1 - x) - 0.1 * exp(0.5 * z) + 0.3 * z");
        let rest =
            format!("replicates: 200; time: {{end: 50, step: 1}}; solver: {{method: {method}}}");
        let outcome = run(model, &format!("{rate}\ngain = 0.3 * z - 0.1 * exp(0.5 * z)"), &rest);
        assert!(outcome.status.iter().all(|&status| status == Status::Ok), "{method}, {x}");
        (outcome.get("x").to_vec(), outcome.get("gain").to_vec())
    });
    for (x, gain) in all {
        assert!(x.iter().filter(|&&x| x == 0.0).count() > 500);
        for year in (0..x.len()).filter(|year| year % 51 < 50) {
            // With u = x - 1/2, the year is du/dt = 0.8 (w² - u²), which has a closed form.
            let (square, u) = (0.25 + gain[year] / 0.8, x[year] - 0.5);
            let w = square.abs().sqrt();
            let turn = if square > 0.0 { (0.8 * w).tanh() } else { (0.8 * w).tan() } / w;
            let exact = (0.5 + (u + square * turn) / (1.0 + u * turn)).max(0.0);
            assert!((x[year + 1] - exact).abs() < 1e-5, "{}, not {exact}", x[year + 1]);
        }
    }
}

#[test]
fn a_stock_of_any_size_runs_out_on_time_and_an_empty_one_starts_on_time() {
    for (method, x) in GROWTH_FORMS {
        for size in [1e-6, 1.0, 1e12] {
            // It runs out at ln 2, and its rate turns positive when `food` passes 2, at time 3.
            let model = format!("states: {{x: {{initial: {size}, nonnegative: true}}, food: -1}}");
            let rates = format!(
                "d(food)/dt = 1\nd(x)/dt = if(t < 2, 1, 0) * ({x} - 2 * {size}) + if(t < 2, 0, {size}) * (food - 2)"
            );
            let rest = format!(
                "time: {{end: 5, step: 0.5}}; solver: {{method: {method}, atol: {}, max_steps: 1000}}",
                size * 1e-9
            );
            let outcome = run(&model, &format!("{rates}\nshare = x / {size}"), &rest);
            let exact = |t: f64| (2.0 - t.exp()).max(0.0) + (t - 3.0).max(0.0).powi(2) / 2.0;
            let exact: Vec<f64> = (0..=10).map(|half| exact(f64::from(half) / 2.0)).collect();
            outcome.assert_near("share", &exact, 2e-5);
        }
    }
}

/// dx/dt = gain(t) - decay x with a floor at 0, at 41 times. Skorokhod's formula lifts the path
/// without a floor by the lowest that it has been.
fn with_floor(start: f64, decay: f64, end: f64, gain: impl Fn(f64) -> f64) -> Vec<f64> {
    let (slices, slope) = (2000, |t: f64| gain(t) * (decay * t).exp());
    let (h, mut free, mut lowest, mut path) =
        (end / f64::from(40 * slices), start, 0.0f64, vec![start]);
    for slice in 1..=40 * slices {
        let t = f64::from(slice) * h;
        free += h / 6.0 * (slope(t - h) + 4.0 * slope(t - h / 2.0) + slope(t));
        lowest = lowest.min(free);
        if slice % slices == 0 {
            path.push((free - lowest) * (-decay * t).exp());
        }
    }
    path
}

#[test]
fn a_dip_to_zero_and_a_short_rise_from_it_are_both_found() {
    let model = "states: {x: {initial: 10, nonnegative: true}}";
    for method in METHODS {
        let rest = |end| format!("time: {{end: {end}, step: 5}}; solver: {{method: {method}}}");
        run(model, "d(x)/dt = t - 5", &rest(10)).assert_near("x", &[10.0, 0.0, 12.5], 2e-5);
        let rest = format!("{}; summaries: [max_x, total_x]", rest(100));
        let outcome = run(&model.replace("10", "0"), "d(x)/dt = 25 - (t - 30)^2", &rest);
        outcome.assert_near("max_x", &[500.0 / 3.0], 2e-5);
        outcome.assert_near("total_x", &[1406.25], 2e-5);
    }
}

#[test]
fn random_gains_and_losses_follow_skorokhods_formula() {
    type Gain = fn([f64; 3], f64) -> f64;
    let gains: [(&str, Gain); 4] = [
        ("100 * (1 + sin(2 * pi * t)) - 100 - 5 * a", |[a, ..], t| {
            100.0 * (TAU * t).sin() - 5.0 * a
        }),
        ("(t - a) * (t - b)", |[a, b, _], t| (t - a) * (t - b)),
        ("0.1 * (t - a) * (b - t) * (t - c)", |[a, b, c], t| 0.1 * (t - a) * (b - t) * (t - c)),
        // Only the value of `sign` makes this a loss.
        ("sign * a + abs(t)", |[a, ..], t| t - a),
    ];
    for (formula, gain) in gains {
        let sign = if formula.contains("sign") { -1 } else { 1 };
        let model = format!(
            "parameters: {{a: 0, b: 0, c: 0, decay: 0, sign: {sign}}}; states: {{x: {{initial: 3, nonnegative: true}}}}"
        );
        let equations = format!("d(x)/dt = {formula} - decay * x\nA = a; B = b; C = c; D = decay");
        for method in METHODS {
            let rest = format!(
                "grid: {{decay: [0, 0.2]}}; time: {{end: 20, step: 0.5}}; solver: {{method: {method}}}; \
                 sample: {{size: 12, vary: {{a: {{uniform: [0, 19]}}, b: {{uniform: [0, 19]}}, c: {{uniform: [0, 19]}}}}}}"
            );
            let outcome = run(&model, &equations, &rest);
            for (run, found) in outcome.get("x").chunks(41).enumerate() {
                let [a, b, c, decay] =
                    ["final_A", "final_B", "final_C", "final_D"].map(|name| outcome.get(name)[run]);
                let exact = with_floor(3.0, decay, 20.0, |t| gain([a, b, c], t));
                let largest = exact.iter().copied().fold(0.0, f64::max);
                let is_near = |(found, exact): (&f64, &f64)| (found - exact).abs() < 3e-5 * largest;
                assert!(
                    found.iter().zip(&exact).all(is_near),
                    "{formula}, {method}, {a}, {b}, {c}, {decay}:\n{found:?}\n{exact:?}"
                );
            }
        }
    }
}

/// Each state feeds the next, and all run out again and again.
#[test]
fn the_methods_agree_on_a_food_chain_under_quotas() {
    let model = "parameters: {a: 0, w: 0, q: 0}; states: {x: {initial: 3, nonnegative: true}, \
        y: {initial: 0, nonnegative: true}, z: {initial: 1, nonnegative: true}}";
    let rates = "d(x)/dt = a * (1 + sin(w * t)) - 4 - 0.3 * x\n\
        d(y)/dt = 2 * x - q - 0.5 * y - 0.1 * y * z\nd(z)/dt = 0.05 * y * z + 0.2 * y - 0.2 - 0.3 * z";
    let [first, others @ ..] = METHODS.map(|method| {
        let rest = format!(
            "time: {{end: 10, step: 0.5}}; solver: {{method: {method}}}; sample: {{size: 100, \
             vary: {{a: {{uniform: [2, 6]}}, w: {{uniform: [1, 15]}}, q: {{uniform: [0, 3]}}}}}}"
        );
        run(model, rates, &rest).series.concat()
    });
    assert!(first.iter().filter(|&&value| value == 0.0).count() > 1000);
    for other in others {
        assert!(first.iter().zip(other).all(|(one, other)| (one - other).abs() < 1e-4));
    }
}

/// It falls to 3e-15, far below `atol`. Its reciprocal follows a linear equation.
#[test]
fn a_depleted_stock_recovers_on_time_beside_large_states() {
    let lowest = 1.0 / (0.0015 * 40f64.exp() - 0.0005);
    let exact = |t: f64| 1.0 / (0.001 + (1.0 / lowest - 0.001) * (20.0 - t).exp());
    let rates =
        "catch = if(t < 20, 3 * x, 0)\nd(x)/dt = x * (1 - x / 1000) - catch\nd(landed)/dt = catch";
    for method in METHODS {
        for state in ["1000", "{initial: 1000, nonnegative: true}"] {
            let rest = format!("time: {{end: 60}}; solver: {{method: {method}}}");
            let outcome = run(&format!("states: {{x: {state}, landed: 0}}"), rates, &rest);
            outcome.assert_near("final_x", &[exact(60.0)], 1e-4);
        }
        let rest = format!("time: {{end: 28}}; solver: {{method: {method}}}");
        let invader = run("states: {x: 1e-12}", "d(x)/dt = x * (1 - x)", &rest);
        invader.assert_near("final_x", &[1.0 / (1.0 + (1e12 - 1.0) * (-28f64).exp())], 1e-4);
    }
}

#[test]
fn so_does_a_stock_with_stages() {
    // Fishing takes both stages alike, so their sum falls and then grows at a constant rate.
    let model = "states: {young: {initial: 1, nonnegative: true}, old: {initial: 1, nonnegative: true}, \
        seals: {initial: 50, nonnegative: true}, landed: {initial: 0, nonnegative: true}, warmth: 12}";
    let rates = "F = if(t < 20, 3, 0)\nd(young)/dt = 2 * old - (1 + F) * young\n\
        d(old)/dt = 2 * young - (1 + F) * old\nd(seals)/dt = 0.01 * seals * (warmth - 12)\n\
        d(landed)/dt = F * old\nd(warmth)/dt = 0";
    for method in METHODS {
        let rest = format!("time: {{end: 60}}; solver: {{method: {method}}}");
        run(model, rates, &rest).assert_near("final_old", &[1.0], 1e-4);
    }
}
