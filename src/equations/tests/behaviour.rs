//! What each part of the language means, against closed forms.

use std::f64::consts::PI;

use super::{Status, load, run, scenario};

const X: &str = "states: {x: 0}";

#[test]
fn expressions_have_the_usual_precedence_and_values() {
    for (expression, expected) in [
        ("-x^2", -9.0),
        ("2^x^2", 512.0),
        ("2 ** -1 * x", 1.5),
        ("1/2 - x - 1", -3.5),
        ("12 / x / 2", 2.0),
        ("not x < 2 and x != 4", 1.0),
        ("x > 5 or x and 7", 1.0),
        ("if(x > 5, sqrt(-x), 2) + ifelse(x, 1, log(-x))", 3.0),
        ("min(x, 5, 2) + max(-1, x)", 5.0),
        ("mod(-x, 2) + 10 * mod(x, -2)", -9.0),
        ("floor(log10(1000 * x / 3)) + floor(-x / 2)", 1.0),
        ("(-2)^x + abs(-x)", -5.0),
        ("1 +\n x\n * (2\n)", 7.0),
    ] {
        let outcome = run("states: {x: 3}", &format!("next(x) = {expression}"), "time: {end: 1}");
        assert_eq!(outcome.get("final_x"), [expected], "{expression}");
    }
}

/// A search for each jump would take some thirty pieces, and each counts as a step.
#[test]
fn a_total_needs_no_search_for_a_jump_at_a_stop() {
    let share_of_wave = 0.5f64.acos() / PI;
    for (is_open, years) in [
        ("mod(t, 1) >= 0.25", 37.5),
        ("mod(t, 1) > 0.25", 37.5),
        ("mod(floor(t), 2)", 25.0),
        ("cos(2 * pi * t) > 0.5", 50.0 * share_of_wave),
        ("cos(2 * pi * t)^3 > 0.125", 50.0 * share_of_wave),
    ] {
        for method in ["rosenbrock", "runge-kutta"] {
            let rest = format!(
                "time: {{start: 2000, end: 2050}}; solver: {{method: {method}, max_steps: 400}}; \
                 series: [catch]; summaries: [total_catch]; grid: {{initial_x: [1, 2, 3]}}"
            );
            let equations = format!("catch = x * ({is_open})\nd(x)/dt = 0");
            let expected = [1.0, 2.0, 3.0].map(|x| x * years);
            run("states: {x: 1}", &equations, &rest).assert_near("total_catch", &expected, 1e-10);
        }
    }
}

#[test]
fn a_mean_of_output_times_is_warned_of_if_it_can_miss_the_seasons() {
    let warns = |formula: &str, change: &str, rest: &str| {
        let equations = format!("share = {formula}\ncatch = x * share\n{change} = -catch");
        let scenario = load(&scenario("states: {x: 1}; end: 20", &equations, rest)).unwrap();
        scenario.warnings.iter().any(|warning| warning.contains("Use `total_catch`"))
    };
    let means = "summaries: [mean_x, mean_catch]";
    assert!(warns("mod(t, 1) > 0.5", "d(x)/dt", means));
    assert!(warns("1 + sin(2 * pi * t)", "d(x)/dt", means));
    assert!(!warns("t > 5", "d(x)/dt", means) && !warns("sin(x) * t", "d(x)/dt", means));
    assert!(!warns("mod(t, 2)", "next(x)", means));
    assert!(!warns("mod(t, 1)", "d(x)/dt", "summaries: [mean_x, total_catch]"));
    assert!(!warns("mod(t, 1)", "d(x)/dt", &format!("{means}; time: {{step: 0.01}}")));
}

/// The state falls in a straight line, so the error control alone would allow steps of any length.
#[test]
fn a_band_that_a_state_passes_through_is_not_stepped_over() {
    let model = "parameters: {a: 0}; states: {x: 10, y: 0}";
    for method in ["rosenbrock", "runge-kutta"] {
        let rest = format!(
            "grid: {{a: [0.5, 2, 3, 7]}}; time: {{end: 100}}; solver: {{method: {method}}}; \
             summaries: [total_band, final_y]"
        );
        let with = |rate: &str| {
            let equations =
                format!("band = x > a and x < a + 0.5\nd(x)/dt = -0.1\nd(y)/dt = {rate}");
            run(model, &equations, &rest)
        };
        with("0").assert_near("total_band", &[5.0; 4], 1e-6);
        with("band").assert_near("final_y", &[5.0; 4], 1e-4);
    }
}

#[test]
fn no_pulse_of_time_is_stepped_over() {
    let above_half = 1.0 / 3.0;
    for (rate, area) in [
        ("t >= a and t < a + 1e-3", 1e-3),
        ("abs(t - a) < 1e-3", 2e-3),
        ("max(0, 1 - abs(t - a) * 1000)", 1e-3),
        ("mod(t, 1) < 1e-3", 0.02),
        ("mod(-t, 0.7) < 1e-3", 0.028),
        ("t - floor(t) > 0.999", 0.02),
        ("floor(t * 1000) == 7300", 1e-3),
        ("floor(20 - t)", 190.0),
        ("mod(t, 0.5)^3.5", 40.0 * 0.5f64.powf(4.5) / 4.5),
        ("t == a", 0.0),
        ("t * t > t^2", 0.0),
        ("floor(t^2 / 100)", 60.0 - 10.0 * (1.0 + 2f64.sqrt() + 3f64.sqrt())),
        ("1 + sin(2 * pi * t) > 1.99999", 20.0 * 0.99999f64.acos() / PI),
        ("ramp > 0.5 and ramp <= 0.5001", 2e-3),
        ("sin(2 * pi * t) > 0.5", 20.0 * above_half),
        ("cos(2 * pi * t) <= -0.99999", 20.0 * 0.99999f64.acos() / PI),
        ("(t - a)^2 < 1e-6", 2e-3),
        ("exp(-0.1 * t) < 0.5 and exp(-0.1 * t) > 0.4999", 10.0 * (0.5f64 / 0.4999).ln()),
    ] {
        let rest = "parameters: {ramp: {linear: [[0, 0], [20, 1]]}}; grid: {a: [7.3, 19.1, 2]}; time: {end: 20}; series: []";
        let outcome =
            run("parameters: {a: 0, ramp: 0}; states: {x: 0}", &format!("d(x)/dt = {rate}"), rest);
        outcome.assert_near("final_x", &[area; 3], 1e-5);
    }
}

#[test]
fn t_is_the_calendar_and_exact_at_output_times() {
    let equations = "d(x)/dt = t > 2025.25\n late = t >= 2025.7\n now = t";
    let outcome = run(
        X,
        equations,
        "time: {start: 2025, end: 2026, step: 0.1}; summaries: [final_x, final_now, first_late]",
    );
    outcome.assert_near("final_x", &[0.75], 1e-9);
    assert_eq!(
        (outcome.get("final_now"), outcome.get("first_late")),
        (&[2026.0][..], &[2025.7][..])
    );
}

#[test]
fn next_reads_the_end_of_the_year_and_the_schedule_of_its_start() {
    let equations = "d(x)/dt = 1\n next(seen) = 100 * t + 10 * p + x\n next(a) = b\n next(b) = a";
    let rest = "parameters: {p: {linear: [[0, 0], [4, 4]]}}; time: {end: 2, step: 0.5}";
    let outcome = run("parameters: {p: 0}; states: {x: 0, seen: -1, a: 1, b: 2}", equations, rest);
    outcome.assert_near("seen", &[-1.0, -1.0, 1.0, 1.0, 112.0], 1e-12);
    assert_eq!(outcome.get("a"), [1.0, 1.0, 2.0, 2.0, 1.0]);
}

#[test]
fn a_lag_is_the_start_of_an_earlier_year_in_both_kinds_of_time() {
    for growth in ["next(x) = x + 1", "d(x)/dt = 1"] {
        let equations = format!("{growth}\n y = 10 * x\n one = lag(y, 1)\n three = lag(one, 2)");
        let outcome = run("states: {x: 5}", &equations, "time: {end: 5, step: 1}; series: [three]");
        outcome.assert_near("three", &[50.0, 50.0, 50.0, 50.0, 60.0, 70.0], 1e-12);
    }
}

#[test]
fn an_initial_value_follows_its_parameters_unless_it_is_given() {
    let model =
        "indices: {age: {from: 1, to: 3}}; parameters: {K: 6}; states: {\"n[age]\": K / age}";
    let rest = "grid: {K: [6, 12]}; parameters: {\"initial_n[2]\": 7}; time: {end: 1}";
    let outcome = run(model, "next(n[a]) = n[a] for a in age", rest);
    assert_eq!([outcome.get("final_n_2"), outcome.get("final_n_3")], [[7.0, 7.0], [2.0, 4.0]]);
}

#[test]
fn labels_choices_and_recursions_are_written_out() {
    let model = "indices: {age: {from: 0, to: 3}, area: [north, south]}; states: {x: 0}; \
                 parameters: {curve: {choices: [ricker, hockey-stick], default: ricker}}";
    let equations = "alive[0] = 1
        alive[a] = alive[a - 1] / 2 for a in age if a > 0
        older[a] = if(a < last(age), alive[a + 1], 0) for a in age
        size[north] = 10; size[south] = 100
        pairs = sum(size[r] for r in area, s in area if r != s and r == south)
        next(x) = pairs + product(1 + older[a] for a in age) * if(curve == hockey_stick, 2, 1)";
    let outcome = run(model, equations, "grid: {curve: [ricker, hockey-stick]}; time: {end: 1}");
    assert_eq!(outcome.get("final_x"), [102.109375, 104.21875]);
}

#[test]
fn noise_has_its_stated_moments_and_one_stream_for_each_name() {
    let model = "parameters: {rho: 0.7}; states: {x: 0}; noise: {u: uniform, e: {normal: {autocorrelation: rho}}}";
    let equations = "next(x) = 0\n even = u\n red = e\n pair = e * lag(red, 1)\n square = e^2";
    let rest = "replicates: 4000; time: {end: 1}; series: [even, red, pair, square]";
    let outcome = run(model, equations, rest);
    let mean = |name, year| outcome.get(name).iter().skip(year).step_by(2).sum::<f64>() / 4000.0;
    assert!((mean("even", 0) - 0.5).abs() < 0.015 && (mean("pair", 1) - 0.7).abs() < 0.06);
    assert!((mean("square", 0) - 1.0).abs() < 0.07 && (mean("square", 1) - 1.0).abs() < 0.07);

    // Neither more noise nor continuous time changes the draws, and a draw holds through its year.
    let more = model.replace("noise: {", "noise: {first: normal, ");
    let other =
        run(&more, "d(x)/dt = e + 0 * first\n red = e", "replicates: 40; time: {end: 1, step: 1}");
    assert_eq!(other.get("red"), &outcome.get("red")[..80]);
    other.assert_near(
        "final_x",
        &Vec::from_iter(other.get("red").iter().copied().step_by(2)),
        1e-9,
    );

    let swept =
        run(model, equations, "sample: {size: 20, vary: {rho: {uniform: [0, 2]}}}; time: {end: 1}");
    assert!(
        swept.status.contains(&Status::Ok) && swept.status.contains(&Status::InvalidParameters)
    );
}

#[test]
fn a_root_or_power_at_zero_does_not_fail_a_run() {
    let equations = "d(x)/dt = sqrt(x) - x^0.75\n d(y)/dt = 1 + 0 * x\n d(z)/dt = sqrt(y) + y^p + if(x > 0, log(x), 0)";
    let outcome =
        run("parameters: {p: 0.75}; states: {x: 0, y: 0, z: 0}", equations, "time: {end: 1}");
    outcome.assert_near("final_z", &[1.0 / 1.5 + 1.0 / 1.75], 2e-5);
    // Torricelli's tank is empty at time 2, and stays so.
    for state in ["1", "{initial: 1, nonnegative: true}"] {
        let outcome = run(
            &format!("states: {{x: {state}}}"),
            "d(x)/dt = -sqrt(x)",
            "time: {end: 3, step: 1}",
        );
        outcome.assert_near("x", &[1.0, 0.25, 0.0, 0.0], 2e-5);
    }
}

#[test]
fn a_polynomial_in_a_ramp_and_the_time_keeps_the_methods_order() {
    let model = "parameters: {effort: 0}; states: {x: 1, y: 1}";
    let rates = "d(x)/dt = -effort * t * x * x\nd(y)/dt = 1e6 * (x - y) - effort * t * x * x";
    // A method of lower order would need several times these steps.
    let rest = "parameters: {effort: {linear: [[0, 0], [3, 3]]}}; time: {end: 3, step: 0.5}; solver: {rtol: 1e-9, atol: 1e-12, max_steps: 400}";
    let exact = [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0].map(|t: f64| 1.0 / (1.0 + t.powi(3) / 3.0));
    let outcome = run(model, rates, rest);
    outcome.assert_near("x", &exact, 1e-8);
    outcome.assert_near("y", &exact, 1e-8);
}

#[test]
fn a_failed_run_names_the_first_equation_at_fault() {
    for (model, equations, said) in [
        (
            "{x: 3}",
            "next(x) = x - 1 + floor(b / 100)\n b = 2 * a\n a = log(x)",
            "`a` is infinite at time 3, in `a = log(x)`",
        ),
        (
            "{x: 2, y: 0}",
            "d(x)/dt = -1\n d(y)/dt = root\n root = sqrt(x)",
            "`root` is not a number at time 2",
        ),
        ("{x: 0}", "d(x)/dt = 1 / x", "`d(x)/dt` is infinite at time 0"),
        (
            "{y: 1, x: 1}",
            "d(y)/dt = -y\n d(x)/dt = x^2",
            "`d(x)/dt` grows without bound near time 1",
        ),
        ("{x: 1}", "next(x) = 1e30 * x", "`next(x)` grows without bound near time 3"),
        ("{x: 1, y: 1}", "d(x)/dt = -x\n next(y) = 1 / (t - 2)", "`next(y)` is infinite at time 2"),
        ("{x: 1 / p}", "d(x)/dt = -x", "the initial value of `x` is infinite"),
    ] {
        let outcome =
            run(&format!("parameters: {{p: 0}}; states: {model}"), equations, "time: {end: 5}");
        assert_eq!(outcome.status, [Status::Diverged], "{equations}");
        assert!(outcome.explanation().contains(said), "{equations}: {}", outcome.explanation());
    }
}

#[test]
fn chatter_ends_at_the_step_limit_with_advice() {
    let (model, equations) = ("states: {x: 1}", "d(x)/dt = if(x > 0, -1, 1)");
    let solver = load(&scenario(model, equations, "time: {end: 10}")).unwrap().setup.solver;
    assert_eq!(solver.max_steps, 200_000);
    let outcome = run(model, equations, "time: {end: 10}; solver: {max_steps: 1000}");
    assert_eq!(outcome.status, [Status::StepLimit]);
    assert!(outcome.explanation().contains("`d(x)/dt` jumps"));
}

#[test]
fn a_total_over_two_thousand_states_keeps_the_matrix_sparse() {
    let model = "indices: {patch: {from: 1, to: 2000}}; states: {\"n[patch]\": patch / 2001000}";
    let equations =
        "total = sum(n[i] for i in patch)\n d(n[i])/dt = 1000 * n[i] * (2 - total) for i in patch";
    let outcome = run(
        model,
        equations,
        "time: {end: 5}; series: []; summaries: [final_total, final_n_1000]; solver: {rtol: 1e-4, max_steps: 40}",
    );
    outcome.assert_near("final_total", &[2.0], 1e-6);
    outcome.assert_near("final_n_1000", &[2000.0 / 2001000.0], 1e-4);
}

#[test]
fn a_long_chain_of_definitions_needs_no_deep_stack() {
    let equations = "v[1] = x\n v[i] = v[i - 1] + 1 for i in k if i > 1\n next(x) = v[last(k)]";
    let outcome =
        run("indices: {k: {from: 1, to: 20000}}; states: {x: 1}", equations, "time: {end: 1}");
    assert_eq!(outcome.get("final_x"), [20000.0]);
}

#[test]
fn the_equations_are_typeset_with_the_brackets_that_they_need() {
    let text = scenario(
        "parameters: {alpha: 1}; states: {x: 1}",
        "d(x)/dt = alpha * (x - 1)^2 / (x < 2)",
        "time: {end: 1}",
    );
    let html = load(&text).unwrap().setup.model.mathml().unwrap();
    let shown: String =
        html.split('<').filter_map(|part| Some(part.split_once('>')?.1.trim())).collect();
    assert_eq!(shown, "dxdt=α⋅(x−1)2x&lt;2");
    assert_eq!(html.matches("<mfrac>").count(), 2);
}

#[test]
fn the_separation_is_the_same_in_both_kinds_of_time() {
    let model = "states: {S: 1, clock: 0}; noise: {z: normal}; roles: {spawners: S}";
    let equations =
        "next(S) = 1 + (t + 1) * (19 - t) / 50\n recruitment = S * exp(t / 20 - S + z / 10)";
    let rest =
        "replicates: 3; time: {end: 24}; series: []; summaries: [separation, loop_peak_year]";
    let [yearly, continuous] = ["next(clock) = 0", "d(clock)/dt = 1"]
        .map(|clock| run(model, &format!("{equations}\n {clock}"), rest));
    assert_eq!(yearly.get("loop_peak_year"), [10.0; 3]);
    assert!(yearly.get("separation")[0] > 1.0);
    assert_eq!(yearly.summaries, continuous.summaries);
}

#[test]
fn asking_for_a_variable_changes_no_number_and_its_total_misses_no_pulse() {
    let model = "states: {x: 1}; noise: {z: normal}";
    let equations = "d(x)/dt = -x\n seen = x + z\n pulse = t > 1.23 and t < 1.231";
    let [few, many] = ["", ", mean_seen, total_pulse"].map(|more| {
        run(model, equations, &format!("time: {{end: 3}}; series: []; summaries: [final_x{more}]"))
    });
    assert_eq!(few.get("final_x"), many.get("final_x"));
    many.assert_near("total_pulse", &[1e-3], 1e-6);
}
