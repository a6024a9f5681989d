//! The scenarios of each release must keep working, and give the numbers that they gave.
//!
//! `released/results.csv` has one row for each column that version 0.1.0 wrote. To make it again,
//! run this test with `FISHSWEEP_RELEASED` set to the path of that version's command.
//!
//! `released/current.csv` has the columns whose last digits have moved since then, as this version
//! writes them. The test makes it again when the version has been raised, and at no other time.

use std::{env, fmt::Write, fs, path::Path};

use crate::common::{Scratch, Table, project};
use assert_cmd::Command;
use sha2::{Digest, Sha256};

/// Large sweeps are cut down, to keep the test quick.
fn options(scenario: &str) -> &'static [&'static str] {
    match scenario {
        "sensitivity-by-effort" | "sensitivity" | "maury-screening" => &["--set", "sample.size=64"],
        "effort-epsilon" => &["--set", "sample.size=3"],
        "cod-risk" | "loop-concealment" | "errors-in-variables" => &["--set", "replicates=40"],
        _ => &[],
    }
}

/// One line per column: its table and name, its rows and nulls, its sum, and a hash of its bits.
fn describe(command: &Path, scenario: &str) -> String {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("data")).unwrap();
    for file in fs::read_dir(project("scenarios/data")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), scratch.path("data").join(file.file_name())).unwrap();
    }
    let text = fs::read(project(&format!("tests/released/{scenario}.yaml"))).unwrap();
    let mut run = Command::new(command);
    run.arg("run").arg(scratch.write("scenario.yaml", text)).arg("-o").arg(scratch.path("out"));
    run.args(["--quiet", "--set", "figures=none"]).args(options(scenario)).assert().success();

    let analyses = fs::read_dir(scratch.path("out/analysis")).into_iter().flatten();
    let mut tables: Vec<_> = analyses
        .map(|file| format!("analysis/{}", file.unwrap().file_name().to_str().unwrap()))
        .filter(|name| name.ends_with(".parquet"))
        .chain(["runs", "series"].map(String::from))
        .filter(|name| scratch.path("out").join(name).exists())
        .collect();
    tables.sort();
    let mut lines = String::new();
    for name in tables {
        let table = scratch.table(&name);
        for column in table.names() {
            writeln!(lines, "{scenario},{name},{column},{}", digest(&table, column)).unwrap();
        }
    }
    lines
}

fn digest(table: &Table, column: &str) -> String {
    let (text, rows, nulls, sum) = if table.is_text(column) {
        let texts = table.texts(column);
        (texts.join("\n"), texts.len(), texts.iter().filter(|text| text.is_empty()).count(), 0.0)
    } else {
        let values = table.nullable(column);
        let bits: Vec<_> = values.iter().map(|value| value.map(f64::to_bits)).collect();
        let nulls = values.iter().filter(|value| value.is_none()).count();
        (format!("{bits:x?}"), values.len(), nulls, values.iter().flatten().map(|x| x.abs()).sum())
    };
    let hash: String = Sha256::digest(text)[..6].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{rows},{nulls},{sum:e},{hash}")
}

/// What the solver gives for the `stage` model. Its draws and its equilibria have not moved.
fn has_moved(line: &[&str]) -> bool {
    let text = fs::read_to_string(project(&format!("tests/released/{}.yaml", line[0]))).unwrap();
    let is_solved = match line[1] {
        "series" => !["run_id", "time"].contains(&line[2]),
        _ => ["final_", "mean_", "sd_", "min_", "max_"].iter().any(|it| line[2].starts_with(it)),
    };
    text.contains("model: stage") && is_solved && !uses_platform(line)
}

/// Analyses and dopri5 use the platform's mathematics, so their last digits may differ.
fn uses_platform(line: &[&str]) -> bool {
    line[1].starts_with("analysis") || line[0].ends_with("dopri5")
}

/// Other runs and series must have the same bits. An interval may be corrected, but its column must stay.
fn agrees(then: &[&str], now: &[&str]) -> bool {
    let column = then[2];
    let [sum_then, sum_now] = [then, now].map(|line| line[5].parse::<f64>().unwrap());
    if !uses_platform(then) && !has_moved(then) {
        then == now
    } else if column.ends_with("low") || column.ends_with("high") {
        then[3] == now[3]
    } else {
        then[3..5] == now[3..5] && (sum_then - sum_now).abs() <= 1e-7 * sum_then
    }
}

#[test]
fn the_released_scenarios_give_what_they_gave() {
    let files = fs::read_dir(project("tests/released")).unwrap();
    let mut scenarios: Vec<String> = files
        .filter_map(|file| Some(file.ok()?.file_name().to_str()?.strip_suffix(".yaml")?.to_owned()))
        .collect();
    scenarios.sort();
    let all = |command: &Path| -> String {
        scenarios.iter().map(|scenario| describe(command, scenario)).collect()
    };
    let (path, header) =
        (project("tests/released/results.csv"), "scenario,table,column,rows,nulls,sum,hash\n");
    if let Some(released) = env::var_os("FISHSWEEP_RELEASED") {
        fs::write(&path, header.to_owned() + &all(released.as_ref())).unwrap();
    }
    let (then, now) =
        (fs::read_to_string(path).unwrap(), all(env!("CARGO_BIN_EXE_fishsweep").as_ref()));
    let now: Vec<Vec<&str>> = now.lines().map(|line| line.split(',').collect()).collect();
    let mut differences = String::new();
    for then in then.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        let now = now.iter().find(|now| now[..3] == then[..3]);
        if !now.is_some_and(|now| agrees(&then, now)) {
            writeln!(differences, "{} is now {:?}", then.join(","), now.map(|now| &now[3..]))
                .unwrap();
        }
    }
    assert!(then.lines().count() > 300 && differences.is_empty(), "{differences}");

    let (path, version) = (project("tests/released/current.csv"), env!("CARGO_PKG_VERSION"));
    let moved = now.iter().filter(|line| has_moved(line));
    let moved: Vec<String> = moved.map(|line| format!("{version},{}", line.join(","))).collect();
    if !fs::read_to_string(&path).unwrap().starts_with(&format!("{version},")) {
        fs::write(&path, moved.join("\n") + "\n").unwrap();
    }
    let recorded = fs::read_to_string(path).unwrap();
    assert_eq!(Vec::from_iter(recorded.lines()), moved, "raise the version when bits change");
}
