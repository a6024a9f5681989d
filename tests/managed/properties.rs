//! What must hold whatever the numbers are.

use super::{CURVE, STOCK, scenario, sweep, with_stock};
use crate::common::{Table, assert_close, project};

const NOISE: &str = "noise: 0.6, noise_autocorrelation: 0.5";
const VARIABLES: [&str; 7] = ["ssb", "recruitment", "fbar", "landings", "quota", "seen_ssb", "n0"];

#[test]
fn a_run_has_the_same_bits_whatever_shares_its_lanes() {
    let cases = [
        "f_target: 0.3",
        "f_target: 0.5, b_trigger: 200000, ssb_noise: 0.2, advice_noise: 0.3, recruitment_lag: 4",
        "f_target: 0.5, max_rise: 0.1, max_cut: 0.1, recruitment_lag: 1, biology_years: [1995, 1997]",
        "rule: catch, catch_target: 70000, plus_group: false, resample_selectivity: false",
    ];
    let keys = format!(
        "replicates: 3, common_noise: cells, time: {{end: 20}}, series: [{}]",
        VARIABLES.join(", ")
    );
    let listed: Vec<String> =
        cases.iter().enumerate().map(|(index, case)| format!("c{index}: {{{case}}}")).collect();
    let all = format!("{keys}, cases: {{{}}}", listed.join(", "));
    let together = sweep(&format!("{CURVE}, {NOISE}"), &all).table("series");
    for (index, case) in cases.iter().enumerate() {
        let scratch = with_stock(&project(STOCK));
        scratch.write("alone.yaml", scenario(&format!("{CURVE}, {NOISE}, {case}"), &keys));
        let run = ["run", "alone.yaml", "-o", "out", "--set", "figures=none"];
        scratch.command().args(run).env("FISHSWEEP_SIMD", "scalar").assert().success();
        let alone = scratch.table("series");
        for name in VARIABLES {
            assert_eq!(alone.numbers(name), together.numbers(name)[index * 63..][..63], "{case}");
        }
    }
}

/// Cells that share their noise take it from memory, and a sweep of one cell draws it.
#[test]
fn kept_noise_is_the_noise_that_would_be_drawn() {
    let cases = [
        "f_target: 0.3",
        "f_target: 0.4, recruitment_lag: 3",
        "noise: 0.5",
        "noise: 0",
        "noise_autocorrelation: 0.1",
        "noise_limit: 1",
        "bias_correction: false",
        "advice_noise: 0.3",
        "advice_autocorrelation: 0.7",
        "ssb_noise: 0",
    ];
    let usual =
        format!("{NOISE}, f_target: 0.2, b_trigger: 300000, advice_noise: 0.2, ssb_noise: 0.1");
    let run = |cases: &[&str]| {
        let listed = cases.iter().enumerate().map(|(index, case)| format!("c{index}: {{{case}}}"));
        let keys = format!(
            "replicates: 75, common_noise: cells, time: {{end: 35}}, series: [ssb], cases: {{{}}}",
            Vec::from_iter(listed).join(", ")
        );
        sweep(&format!("{CURVE}, {usual}"), &keys).table("series").numbers("ssb")
    };
    for (case, together) in cases.iter().zip(run(&cases).chunks(75 * 36)) {
        assert_eq!(run(&[case]), together, "{case}");
    }
}

#[test]
fn summaries_do_not_depend_on_which_series_are_stored() {
    let runs = |series: &str| {
        let summaries = "summaries: [mean_landings, final_quota, min_seen_ssb, catch_variation]";
        let keys = format!("replicates: 5, time: {{end: 40, burn_in: 21}}, {summaries}, {series}");
        sweep(&format!("{CURVE}, {NOISE}, f_target: 0.4"), &keys)
    };
    let stored = runs("series: [catch]");
    assert_eq!(stored.table("runs"), runs("series: []").table("runs"));
    let catch = &stored.table("series").numbers("catch")[21..=40];
    let changes: f64 = catch.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
    let variation = stored.table("runs").numbers("catch_variation")[0];
    assert_close(variation, changes / catch[1..].iter().sum::<f64>(), 1e-14);
}

#[test]
fn reference_points_do_not_depend_on_whether_the_burn_in_is_stored() {
    let run = |series: &str| {
        let keys = format!(
            "grid: {{f_target: [0.05, 0.2, 0.4, 0.8]}}, replicates: 20, time: {{end: 50, burn_in: 19}}, \
             series: {series}, analyses: {{reference_points: {{limit: 80000}}}}"
        );
        sweep(&format!("{CURVE}, {NOISE}"), &keys)
    };
    let (brief, whole) = (run("[]"), run("[ssb]"));
    for name in ["analysis/yield_curve.parquet", "analysis/reference_points.parquet", "runs"] {
        assert_eq!(brief.table(name), whole.table(name));
    }
    for name in ["time", "ssb"] {
        let whole = whole.table("series").numbers(name);
        let late: Vec<f64> = whole.chunks(51).flat_map(|run| &run[19..]).copied().collect();
        assert_eq!(brief.table("series").numbers(name), late);
    }
}

#[test]
fn year_classes_from_before_the_start_share_the_noise_series() {
    // Every SSB is past this hockey stick's break, so recruits are 1e5 exp(z).
    let curve = "curve: hockey-stick, a: 100, b: 1e-3, bias_correction: false, recruitment_lag: 3";
    let parameters = format!("{curve}, noise: 1, noise_autocorrelation: 0.6");
    let series =
        sweep(&parameters, "replicates: 4000, time: {end: 4}, series: [n0]").table("series");
    let z: Vec<f64> = series.numbers("n0").iter().map(|fish| (fish / 1e5).ln()).collect();
    for (one, other) in [(1, 1), (2, 2), (3, 3), (1, 2), (2, 3), (3, 4), (1, 3), (2, 4)] {
        let covariance = z.chunks(5).map(|run| run[one] * run[other]).sum::<f64>() / 4000.0;
        assert_close(covariance, 0.6f64.powi((other - one) as i32), 0.09);
    }
}

const MEANS: &str = "resample_biology: false, resample_selectivity: false";
const CURVES: &str = "zip: {
    curve: [ricker, beverton-holt, parabola, schnute, shepherd, hockey-stick, depensatory],
    a: [7, 9, 5, 6, 7, 6, 0.002], b: [6e-6, 1.5e-5, 2e-6, 4e-6, 1e-5, 1.25e-5, 4e-9],
    gamma: [1, 1, 1, -0.5, 1.5, 1, 1.8]}";

#[test]
fn every_curve_settles_at_its_equilibrium() {
    let names = ["ssb", "recruitment", "catch", "landings"];
    let summaries = names.map(|name| format!("final_{name}, eq_{name}")).join(", ");
    let keys = format!("{CURVES}, time: {{end: 300}}, series: [], summaries: [{summaries}]");
    let runs = sweep(&format!("{MEANS}, f_target: 0.3"), &keys).table("runs");
    for name in names {
        let settled = runs.numbers(&format!("final_{name}"));
        for (settled, expected) in settled.into_iter().zip(runs.numbers(&format!("eq_{name}"))) {
            assert!(expected > 1e4);
            assert_close(settled, expected, 1e-8 * expected);
        }
    }
}

#[test]
fn fmsy_and_fcrash_are_where_a_fine_grid_finds_them() {
    let grid = "grid: {f_target: {from: 0, to: 1.5, count: 301}}, series: []";
    let keys = format!("{CURVES}, {grid}, summaries: [eq_landings, eq_f_msy, eq_msy, f_crash]");
    let runs = sweep(MEANS, &keys).table("runs");
    let of_curve = |runs: &Table, name: &str, curve: &str| -> Vec<f64> {
        let values = runs.numbers(name).into_iter().zip(runs.texts("curve"));
        values.filter(|pair| pair.1 == curve).map(|pair| pair.0).collect()
    };
    for curve in ["ricker", "beverton-holt", "parabola", "schnute", "shepherd", "depensatory"] {
        let landings = of_curve(&runs, "eq_landings", curve);
        let best =
            (0..301).max_by(|&one, &other| landings[one].total_cmp(&landings[other])).unwrap();
        assert_close(of_curve(&runs, "eq_f_msy", curve)[0], 0.005 * best as f64, 0.005);
        let excess = of_curve(&runs, "eq_msy", curve)[0] / landings[best] - 1.0;
        assert!((0.0..1e-3).contains(&excess), "{curve}: {excess}");
        let last_alive = landings.iter().rposition(|&weight| weight > 0.0).unwrap();
        assert_close(
            of_curve(&runs, "f_crash", curve)[0],
            0.005 * (last_alive as f64 + 0.5),
            0.0025,
        );
    }
}

#[test]
fn the_fleet_takes_its_quota_or_stops_at_its_ceiling() {
    let parameters = format!("{CURVE}, {NOISE}, rule: catch, recruitment_lag: 1, f_ceiling: 1.5");
    let keys = "sample: {size: 100, vary: {catch_target: {uniform: [1, 150000]}}}, time: {end: 25}, \
                series: [catch, quota, fbar]";
    let series = sweep(&parameters, keys).table("series");
    let [catch, quota, fbar] = ["catch", "quota", "fbar"].map(|name| series.numbers(name));
    let at_ceiling = fbar.iter().filter(|&&f| f == 1.5).count();
    assert!(at_ceiling > 100 && at_ceiling < 2500);
    for ((catch, quota), f) in catch.into_iter().zip(quota).zip(fbar) {
        assert!(if f == 1.5 { catch <= quota } else { (catch / quota - 1.0).abs() < 1e-11 });
    }
}

#[test]
fn an_extinct_stock_is_zeros_and_an_unbounded_one_fails() {
    let cases = "cases: {gone: {a: 0.01, b: 1e-5, rule: catch, catch_target: 1e5}, \
                 endless: {a: 1000, b: 0}, unfished: {a: 9, b: 1e-5}}";
    let summaries = "summaries: [final_ssb, final_catch, catch_variation, eq_f_msy]";
    let keys = format!("{cases}, {summaries}, time: {{end: 600}}, series: []");
    let runs = sweep("curve: ricker", &keys).table("runs");
    assert_eq!(runs.texts("status"), ["ok", "diverged", "ok"]);
    assert_eq!(runs.nullable("final_ssb")[..2], [Some(0.0), None]);
    assert_eq!(runs.nullable("final_catch"), [Some(0.0), None, Some(0.0)]);
    assert_eq!([runs.nullable("eq_f_msy")[0], runs.nullable("catch_variation")[2]], [None, None]);
}
