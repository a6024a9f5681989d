//! Maury's model against reference values, closed forms and published reference points.

use crate::common::{Scratch, Table, assert_close, sweep};

const CURVES: &str =
    "[ricker, beverton-holt, parabola, schnute, shepherd, hockey-stick, depensatory]";
const RAMP: &str = "effort_profile: {linear: [[0, 0], [250, 25]]}";

fn runs(keys: &str) -> Table {
    sweep(&format!("{{model: maury, series: [], {keys}}}")).table("runs")
}

fn series(keys: &str) -> Table {
    sweep(&format!("{{model: maury, {keys}}}")).table("series")
}

#[test]
fn the_equilibrium_and_its_loop_match_the_reference() {
    let table = runs(
        "grid: {effort: [0, 7.445790]},
         summaries: [eq_recruitment, eq_biomass, eq_ssb, loop_peak_effort, loop_return_effort]",
    );
    assert_close(table.numbers("eq_recruitment")[0], 9275.549965, 1e-6);
    assert_close(table.numbers("eq_biomass")[0], 25134.07481, 1e-5);
    assert_close(table.numbers("eq_ssb")[0], 17814.46420, 1e-5);
    assert_close(table.numbers("loop_peak_effort")[0], 2.310487, 1e-6);
    assert_close(table.numbers("loop_return_effort")[0], 7.445790, 1e-6);
    assert_close(table.numbers("eq_recruitment")[1], 17906.194, 1e-3);
}

#[test]
fn the_loop_closes_where_the_reference_says_for_other_ages_at_length_zero() {
    for (t0, effort) in [(-1.0, 7.5), (-0.5, 6.1), (0.0, 5.0)] {
        let ssb = series(&format!("parameters: {{{RAMP}, t0: {t0}}}")).numbers("ssb");
        let last = ssb.iter().rposition(|&each| each >= ssb[0]).unwrap();
        let year = last as f64 + (ssb[last] - ssb[0]) / (ssb[last] - ssb[last + 1]);
        // On the ramp, effort is a tenth of the year.
        assert_close(year / 10.0, effort, 0.05);
    }
}

#[test]
fn stability_is_lost_at_the_reference_slopes() {
    let table = runs(
        "zip: {a: [7.611849, 7.677623], density: [biomass, ssb]}, summaries: [spectral_radius]",
    );
    for radius in table.numbers("spectral_radius") {
        assert_close(radius, 1.0, 1e-7);
    }
}

#[test]
fn exponents_and_regimes_match_the_reference() {
    let summaries =
        "grid: {a: [0.3, 5, 7.6, 7.62, 8, 40]}, summaries: [lyapunov, regime, spectral_radius]";
    let table = runs(&format!("parameters: {{initial: 1000}}, {summaries}"));
    let regimes = ["extinct", "equilibrium", "equilibrium", "cycle", "cycle", "chaos"];
    assert_eq!(table.texts("regime"), regimes);
    let (exponent, radius) = (table.numbers("lyapunov"), table.numbers("spectral_radius"));
    assert_close(exponent[1], -0.057, 5e-4);
    assert_close(exponent[4], 0.0, 5e-4);
    assert_close(exponent[5], 0.12, 0.01);
    assert_close(exponent[0], radius[0].ln(), 1e-4);
    assert_eq!(runs(summaries).texts("regime"), regimes);
}

#[test]
fn every_curve_settles_on_its_equilibrium_at_the_rate_of_its_spectral_radius() {
    let table = runs(&format!(
        "parameters: {{a: 1.5, gamma: 1.2, effort: 0.5, initial: 900, fishing_before_spawning: 0.3, natural_before_spawning: 0.5}},
         grid: {{curve: {CURVES}, density: [biomass, ssb], plus_group: [false, true], recruitment_lag: [1, 3]}},
         time: {{end: 6000}}, summaries: [final_ssb, eq_ssb, final_catch, eq_catch, final_n3, eq_n3, lyapunov, spectral_radius]"
    ));
    let (radius, exponent) = (table.numbers("spectral_radius"), table.nullable("lyapunov"));
    let stable: Vec<usize> = (0..56).filter(|&run| radius[run] < 0.99).collect();
    assert!(stable.len() > 45);
    for run in stable {
        for name in ["ssb", "catch", "n3"] {
            let expected = table.numbers(&format!("eq_{name}"))[run];
            assert!(expected > 0.0);
            assert_close(table.numbers(&format!("final_{name}"))[run], expected, 1e-9 * expected);
        }
        // On the hockey stick's plateau a disturbance can be gone for good within a lifetime.
        assert_close(
            exponent[run].map_or(0.0, f64::exp),
            radius[run],
            if radius[run] < 0.01 { 0.05 } else { 1e-3 },
        );
    }
}

#[test]
fn a_lag_delays_the_recruits_and_leaves_an_equilibrium_alone() {
    let still = series("parameters: {recruitment_lag: 3, a: 2, plus_group: true}, time: {end: 60}")
        .numbers("ssb");
    assert!(still.iter().all(|ssb| (ssb / still[0] - 1.0).abs() < 1e-12));
    let moving = series("parameters: {recruitment_lag: 3, initial: 1000}, time: {end: 20}");
    assert_eq!(moving.numbers("n0")[..3], [1000.0; 3]);
    assert_eq!(moving.numbers("n0")[3..], moving.numbers("recruitment")[..18]);
}

#[test]
fn a_stock_dies_out_past_its_collapse_effort() {
    let keys = format!(
        "parameters: {{maturity: [0, 1, 1, 1], gamma: 1.3, a: 2, initial: 9000}}, zip: {{curve: {CURVES}"
    );
    let collapse =
        runs(&format!("{keys}}}, summaries: [collapse_effort]")).numbers("collapse_effort");
    for (factor, persists) in [(0.9, true), (1.1, false)] {
        let efforts: Vec<f64> = collapse.iter().map(|effort| effort * factor).collect();
        let table = runs(&format!(
            "{keys}, effort: {efforts:?}}}, time: {{end: 3000}}, summaries: [final_ssb, persists]"
        ));
        assert_eq!(table.numbers("persists"), [f64::from(persists); 7]);
        assert!(table.numbers("final_ssb").iter().all(|&ssb| (ssb > 1e-6) == persists));
    }
}

#[test]
fn reference_points_match_a_stock_with_a_closed_form() {
    // One plus group: yield per recruit is F / (M + F), which has no peak and has a tenth of its first
    // slope at F = M (√10 - 1). SSB per recruit is 1 / (1 - exp(-Z)).
    let table = runs(
        "parameters: {fishing_mortality: [1], maturity: 1, weight: 1, plus_group: true, a: 0.5},
         summaries: [effort_max, effort_01, effort_spr30, collapse_effort, effort_msy, msy]",
    );
    assert_eq!(table.nullable("effort_max"), [None]);
    assert_close(table.numbers("effort_01")[0], 0.2 * (10f64.sqrt() - 1.0), 1e-8);
    assert_close(
        table.numbers("effort_spr30")[0],
        -(1.0 - (1.0 - (-0.2f64).exp()) / 0.3).ln() - 0.2,
        1e-12,
    );
    assert_close(table.numbers("collapse_effort")[0], 2f64.ln() - 0.2, 1e-12);
    let catch = |f: f64| {
        let spr = 1.0 / (1.0 - (-0.2 - f).exp());
        (0.5 * spr).ln() / 9e-5 / spr * f / (0.2 + f)
    };
    let best = (1..50_000)
        .map(|step| f64::from(step) * 1e-5)
        .max_by(|a, b| catch(*a).total_cmp(&catch(*b)))
        .unwrap();
    assert_close(table.numbers("effort_msy")[0], best, 1e-5);
    assert_close(table.numbers("msy")[0], catch(best), 1e-5);
}

#[test]
#[ignore = "needs FISHSWEEP_PUBLIC_DATA"]
fn public_data_reference_points_match_the_published_ones() {
    let folder = std::env::var("FISHSWEEP_PUBLIC_DATA").unwrap();
    let plaice = runs(&format!(
        "parameters: {{age_table: '{folder}/plaice-ages.csv', plus_group: true, density: ssb, a: 5.1971126, b: 1.654661e-6}},
         summaries: [effort_01, effort_max, effort_spr30, effort_msy, msy, collapse_effort]"
    ));
    let published = [
        ("effort_01", 0.155315),
        ("effort_max", 0.208043),
        ("effort_spr30", 0.193814),
        ("effort_msy", 0.275362),
        ("collapse_effort", 0.525167),
    ];
    for (name, effort) in published {
        assert_close(plaice.numbers(name)[0], effort, 1e-6);
    }
    assert_close(plaice.numbers("msy")[0], 82011.12, 0.01);
    let cod = runs(&format!(
        "parameters: {{age_table: '{folder}/north-sea-cod-ages.csv', plus_group: true}}, summaries: [effort_max]"
    ));
    assert_close(cod.numbers("effort_max")[0], 0.466, 5e-4);
}

#[test]
fn the_noise_free_ramp_has_the_reference_window_and_separation() {
    let table = runs(&format!(
        "parameters: {{{RAMP}}}, time: {{end: 250}}, summaries: [separation, separation_df, loop_peak_year, loop_return_year]"
    ));
    assert_close(table.numbers("separation")[0], 3.391, 5e-4);
    assert_eq!(
        ["loop_peak_year", "loop_return_year", "separation_df"].map(|name| table.numbers(name)[0]),
        [24.0, 75.0, 72.0]
    );
}

#[test]
fn separation_is_the_least_squares_fit_to_the_series() {
    use nalgebra::{DMatrix, DVector};
    let scratch = sweep(&format!(
        "{{model: maury, parameters: {{{RAMP}, noise: 0.2}}, time: {{end: 250}}, summaries: [separation, separation_t]}}"
    ));
    let (ssb, recruits) =
        (scratch.table("series").numbers("ssb"), scratch.table("series").numbers("recruitment"));
    let x = DMatrix::from_fn(75, 3, |year, column| {
        [1.0, ssb[year] / 1e4, f64::from(year > 24)][column]
    });
    let y = DVector::from_fn(75, |year, _| (recruits[year] / ssb[year]).ln());
    let inverse = (x.transpose() * &x).try_inverse().unwrap();
    let fit = &inverse * x.transpose() * &y;
    let scatter = ((y - x * &fit).norm_squared() / 72.0).sqrt();
    assert_close(scratch.table("runs").numbers("separation")[0], fit[2].abs() / scatter, 1e-9);
    assert_close(
        scratch.table("runs").numbers("separation_t")[0],
        fit[2] / (scatter * inverse[(2, 2)].sqrt()),
        1e-9,
    );
}

#[test]
fn edges_give_a_null_or_a_plain_value() {
    let summaries =
        "summaries: [separation, loop_peak_effort, loop_return_effort, eq_ssb, collapse_effort]";
    let no_loop = runs(&format!(
        "parameters: {{{RAMP}}}, zip: {{density: [ssb, biomass], a: [5, 0.1]}}, {summaries}"
    ));
    for name in ["separation", "loop_peak_effort", "loop_return_effort"] {
        assert_eq!(no_loop.nullable(name), [None, None], "`{name}`");
    }
    assert_eq!(no_loop.numbers("eq_ssb")[1], 0.0);
    assert_eq!(no_loop.nullable("collapse_effort"), [None, Some(0.0)]);
    let unfished = runs(&format!("grid: {{noise: [0, 0.2]}}, {summaries}"));
    assert_eq!(unfished.nullable("separation"), [None, None]);
    let exact_fit =
        runs(&format!("parameters: {{{RAMP}, density: ssb, loop_years: [24, 75]}}, {summaries}"));
    assert_eq!(exact_fit.nullable("separation"), [None]);
    let hardy = "curve: depensatory, gamma: 0.5, maturity: [0, 1, 1, 1]";
    let hardy = runs(&format!("parameters: {{{hardy}}}, {summaries}"));
    assert_eq!(hardy.nullable("collapse_effort"), [None]);
    // Fishing only infertile fish raises SSB for ever, so it has no peak.
    let rising = runs(&format!("parameters: {{fishing_mortality: [0, 0, 1, 1]}}, {summaries}"));
    assert_eq!(rising.nullable("loop_peak_effort"), [None]);
}

#[test]
fn a_failed_run_keeps_its_row_and_changes_no_other() {
    let with = |b: &str| {
        sweep(&format!(
            "{{model: maury, parameters: {{initial: 1000, noise: 0.2}}, time: {{end: 400}}, grid: {{b: {b}}}}}"
        ))
    };
    let (mixed, sound) = (with("[1e-4, 0, 2e-4]"), with("[1e-4, 3e-4, 2e-4]"));
    assert_eq!(mixed.table("runs").texts("status"), ["ok", "diverged", "ok"]);
    assert_eq!(mixed.table("runs").nullable("final_ssb")[1], None);
    let (mixed, sound) =
        (mixed.table("series").nullable("n0"), sound.table("series").nullable("n0"));
    assert_eq!((&mixed[..401], &mixed[802..]), (&sound[..401], &sound[802..]));
    assert_eq!((mixed[401], mixed[801]), (Some(1000.0), None));
}

const AGES_FROM_0: &str = "age,natural_mortality,fishing_mortality,maturity,weight
0,0.8,0.3,0,0.01
1,0.8,1,1,0.03
2,0.8,1,1,0.05
";

/// Runs a scenario beside `ages.csv`. Returns its folder, whether it succeeded, and its messages.
fn beside_ages(keys: &str) -> (Scratch, bool, String) {
    let scratch = Scratch::new();
    scratch.write("ages.csv", AGES_FROM_0);
    scratch.write("s.yaml", format!("{{model: maury, figures: none, {keys}}}"));
    let output = scratch.command().args(["run", "s.yaml", "-o", "out"]).output().unwrap();
    (scratch, output.status.success(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn recruits_of_age_0_can_arrive_in_the_year_of_spawning() {
    let with = |more: &str| {
        beside_ages(&format!(
            "parameters: {{age_table: ages.csv, curve: beverton-holt, a: 200, b: 0.001, \
             initial: [9523.81, 1000, 400], {more}}}, time: {{end: 15}}"
        ))
    };
    let (at_once, _, messages) = with("density: ssb, recruitment_lag: 0");
    assert_close(at_once.table("series").numbers("ssb")[5], 2866.632896, 1e-6);
    assert!(!messages.contains("warning"), "{messages}");

    let (late, _, messages) = with("density: ssb");
    assert_close(late.table("series").numbers("ssb")[5], 1206.2, 0.05);
    assert!(messages.contains("set `recruitment_lag: 0`"), "{messages}");
    assert!(with("density: ssb, recruitment_lag: 2").2.contains("starts at age 0"));

    let (_, succeeded, messages) = with("recruitment_lag: 0");
    assert!(!succeeded && messages.contains("cannot count in the density"), "{messages}");
    let (_, succeeded, messages) = with("density: ssb, recruitment_lag: 0, \"maturity[0]\": 0.1");
    assert!(!succeeded && messages.contains("cannot spawn"), "{messages}");
}

#[test]
fn with_a_lag_of_0_the_exponent_at_rest_is_the_log_of_the_spectral_radius() {
    let table = runs(
        "parameters: {density: ssb, maturity: [0, 1, 1, 0.5], a: 2}, \
         grid: {recruitment_lag: [0, 1, 2], plus_group: [false, true]}, summaries: [lyapunov, spectral_radius]",
    );
    for (exponent, radius) in table.numbers("lyapunov").iter().zip(table.numbers("spectral_radius"))
    {
        assert_close(*exponent, radius.ln(), 1e-3);
    }
}

#[test]
fn steepness_and_r0_mean_what_they_say() {
    let curves = "grid: {curve: [ricker, beverton-holt], density: [ssb, biomass]}";
    let stock = "steepness: 0.7, r0: 5000";
    let unfished = runs(&format!("parameters: {{{stock}}}, {curves}, summaries: [eq_recruitment]"));
    // A fifth of the unfished stock: with M = 0.2, each age has exp(-0.2) of the one before.
    let fifth = [0.0, 1.0, 2.0, 3.0].map(|age: f64| 1000.0 * (-0.2 * age).exp());
    let depleted =
        series(&format!("parameters: {{{stock}, initial: {fifth:?}}}, {curves}, time: {{end: 0}}"));
    for run in 0..4 {
        assert_close(unfished.numbers("eq_recruitment")[run], 5000.0, 1e-8);
        assert_close(depleted.numbers("recruitment")[run], 3500.0, 1e-8);
    }
    for (mistake, message) in [
        ("steepness: 0.7", "go together"),
        ("r0: 7", "go together"),
        ("steepness: 0.7, r0: 9, a: 3", "take the place of"),
        ("steepness: 1, r0: 9, curve: beverton-holt", "less than 1"),
        ("steepness: 0.7, r0: 9, curve: shepherd", "only `ricker`"),
    ] {
        let (_, succeeded, messages) = beside_ages(&format!("parameters: {{{mistake}}}"));
        assert!(!succeeded && messages.contains(message), "{mistake}: {messages}");
    }
}

#[test]
fn a_stock_that_passes_the_zero_of_its_curve_is_warned_of() {
    let warns = |parameters: &str| {
        let (_, succeeded, messages) = beside_ages(&format!("parameters: {{a: 1, {parameters}}}"));
        assert!(succeeded, "{messages}");
        messages.contains("reaches zero")
    };
    assert!(
        warns("curve: parabola, initial: 1e5") && warns("curve: schnute, gamma: 0.5, initial: 1e5")
    );
    assert!(!warns("curve: parabola") && !warns("curve: schnute, gamma: -0.5, initial: 1e5"));
}

#[test]
fn the_warning_of_one_shard_stays_with_the_folder_and_is_in_the_report() {
    let scratch = Scratch::new();
    let scenario = "{model: maury, parameters: {a: 1, initial: 1e5}, grid: {curve: [parabola, ricker]}, \
        time: {end: 5}}";
    scratch.write("s.yaml", scenario);
    let warns = |words: &str| {
        let output = scratch.command().args(words.split(' ')).output().unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{messages}");
        messages.matches("reaches zero").count()
    };
    assert_eq!(warns("run s.yaml -o calm --shard 1/2"), 0);
    assert_eq!(warns("run s.yaml -o out --shard 0/2"), 1);
    assert_eq!([warns("run s.yaml -o out"), warns("report out")], [1, 1]);
    let report = std::fs::read_to_string(scratch.path("out/report.html")).unwrap();
    assert!(report.contains("reaches zero"));
}
