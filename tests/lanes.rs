//! A run's numbers do not depend on the vector width, and so not on its neighbours either.
//!
//! A set that the processor lacks falls back to a narrower one, so only its own sets are compared.

use crate::common::Scratch;

fn assert_same_at_every_width(scenario: &str) {
    let tables = ["scalar", "neon", "avx2", "avx512"].map(|set| {
        let scratch = Scratch::new();
        scratch.write("s.yaml", format!("{scenario}\nfigures: none"));
        scratch
            .command()
            .args(["run", "s.yaml", "-o", "out", "--quiet"])
            .env("FISHSWEEP_SIMD", set)
            .assert()
            .success();
        (scratch.table("runs"), scratch.table("series"))
    });
    assert!(tables[0].0.texts("status").contains(&"invalid_parameters"));
    assert!(tables.iter().all(|table| *table == tables[0]));
}

#[test]
fn stage_runs_of_every_kind_share_lanes() {
    assert_same_at_every_width(
        "
model: stage
grid:
  season: [1, {steps: [[0, 4], [0.25, 0]], period: 1}, {linear: [[0, 0], [4, 2]]}]
  effort_profile: [1, {linear: [[1, 0], [3, 40]]}]
sample:
  size: 21
  vary:
    epsilon: {choice: [0, 1e-9, 1e-3, 1]}
    effort: {normal: {mean: 1, sd: 1}}
    initial: {uniform: [0, 30]}
time: {end: 5, step: 0.3, burn_in: 1}
summaries: [final_x0, mean_catch, sd_spawners, min_x1, max_x0_slow, leading_eigenvalue]",
    );
}

/// Lanes that all hold the paper's stock take a shorter loop. At width 1 every such run does.
#[test]
fn the_papers_stock_is_the_same_among_its_own_kind_and_among_others() {
    assert_same_at_every_width(
        "
model: maury
parameters: {effort_profile: {linear: [[0, 0], [90, 25]]}, noise: 0.3, observation_noise: 0.1}
grid: {plus_group: [false, true], density: [biomass, ssb]}
sample: {size: 45, vary: {a: {normal: {mean: 5, sd: 4}}}}
time: {end: 90, burn_in: 9}
summaries: [final_ssb, mean_catch, sd_recruitment, separation]",
    );
}

#[test]
fn maury_runs_of_every_kind_share_lanes() {
    assert_same_at_every_width(
        "
model: maury
parameters: {observation_noise: 0.1, gamma: 1.2}
sample:
  size: 70
  vary:
    curve: {choice: [ricker, ricker, ricker, beverton-holt, parabola, schnute, shepherd, hockey-stick, depensatory]}
    density: {choice: [biomass, ssb]}
    effort_profile: {choice: [0, {linear: [[0, 0], [90, 25]]}]}
    noise: {choice: [0, 0.3]}
    noise_form: {choice: [density, density-uniform, recruitment]}
    noise_autocorrelation: {choice: [0, 0.5]}
    recruitment_lag: {choice: [1, 1, 2, 4]}
    plus_group: {choice: [false, true]}
    fishing_before_spawning[1]: {choice: [0, 0, 0.5]}
    a: {normal: {mean: 5, sd: 4}}
replicates: 3
time: {end: 90, step: 4, burn_in: 9}
summaries: [final_ssb, mean_catch, sd_observed_ssb, separation, separation_t, lyapunov, regime, msy]",
    );
}

#[test]
fn runs_of_a_users_model_share_lanes_in_every_kind_of_time() {
    for motion in ["d(x)/dt = change", "next(x) = x + change / 4"] {
        assert_same_at_every_width(&format!(
            "
model:
  parameters: {{r: {{default: 1, min: 0}}, p: 1, quota: 0, rho: 0}}
  states: {{x: {{initial: 0.5 + r, nonnegative: true}}, stored: 0}}
  noise: {{z: {{normal: {{autocorrelation: rho}}}}, u: uniform}}
  equations: |
    season = sin(2 * pi * t * r) > 0.2 or t^2 < p
    change = r * x^p * tanh(2 - x) * cos(u) - quota * season + 0.1 * z * mod(t, 0.7)
    {motion}
    next(stored) = log10(1 + lag(x, 2)) + floor(stored / 2)
grid:
  quota: [0, {{linear: [[0, 0], [3, 5]]}}]
sample:
  size: 20
  vary:
    r: {{normal: {{mean: 1, sd: 1}}}}
    p: {{choice: [0.5, 0.75, 2]}}
    rho: {{choice: [0, 0.5]}}
time: {{end: 4, step: 1}}
solver: {{rtol: 1e-3, max_steps: 3000}}
summaries: [final_stored, mean_change, total_x]"
        ));
    }
}

#[test]
fn runs_of_a_polynomial_share_lanes_whether_they_are_empty_or_not() {
    assert_same_at_every_width(
        "
model:
  parameters: {r: {default: 1, min: 0}, quota: 0}
  states: {x: {initial: 0.5, nonnegative: true}, y: {initial: 0, nonnegative: true}}
  noise: {z: normal}
  equations: |
    d(x)/dt = r * x * (1 - x - y) - quota + 0.2 * z + 0.05 * t
    d(y)/dt = 100 * (x - y)
grid:
  quota: [0, {steps: [[0, 0.6], [2.5, 0]]}, {linear: [[0, 1], [3, 0]]}]
sample: {size: 30, vary: {r: {normal: {mean: 1, sd: 1}}}}
time: {end: 5, step: 0.5}
summaries: [final_y, mean_x, total_x]",
    );
}
