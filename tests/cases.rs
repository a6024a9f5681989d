//! Each scenario in `tests/cases` against the series beside it, which SciPy computed.

mod common;

use std::fs;

use common::{Scratch, project, run_into};

fn check(name: &str, tolerance: f64, options: &[&str]) {
    let scratch = Scratch::new();
    run_into(&scratch, &project(&format!("tests/cases/{name}.yaml")), options);
    let series = scratch.table("series");
    let text = fs::read_to_string(project(&format!("tests/cases/{name}.csv"))).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    for (index, column) in rows[0].iter().enumerate() {
        let ours = series.numbers(column);
        assert_eq!(ours.len(), rows.len() - 1);
        for (ours, row) in ours.iter().zip(&rows[1..]) {
            let expected: f64 = row[index].parse().unwrap();
            let error = (ours - expected).abs() / (expected.abs() + 1e-3);
            assert!(
                error <= tolerance,
                "{name}: `{column}` is {ours}, off by {error:e}, in {row:?}"
            );
            assert!(*ours >= 0.0);
        }
    }
}

#[test]
fn stage_cases_pass_at_default_tolerances() {
    for name in ["effort-ramp", "epsilon", "fast-phase", "one-adult-stage", "season-and-pulse"] {
        check(&format!("stage-{name}"), 2e-5, &[]);
    }
}

#[test]
fn stage_cases_converge_on_the_reference_as_tolerances_tighten() {
    for name in ["effort-ramp", "epsilon", "fast-phase", "one-adult-stage", "season-and-pulse"] {
        check(&format!("stage-{name}"), 1e-8, &["--set", "solver={rtol: 1e-11, atol: 1e-14}"]);
    }
}

#[test]
fn dopri5_passes_the_cases_of_mild_epsilon() {
    for name in ["fast-phase", "one-adult-stage", "season-and-pulse"] {
        check(&format!("stage-{name}"), 2e-5, &["--set", "solver.method=dopri5"]);
    }
}

#[test]
fn maury_cases_pass() {
    check("maury-ramp", 1e-8, &[]);
    check("maury-beverton-holt", 1e-8, &[]);
}
