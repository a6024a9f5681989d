//! The commands that read a folder, on a kept folder of format version 1 and on fresh ones.

use std::{fs, io::Read};

use crate::common::{Scratch, Table, assert_close, native, project};
use crate::folders::*;

/// A copy of the kept folder, as `out`. Never remake the original: it stands for users' old sweeps.
fn format_1() -> Scratch {
    let (scratch, kept) = (Scratch::new(), project("tests/data/format-1"));
    for (path, bytes) in contents(&kept) {
        let copy = scratch.path("out").join(path.strip_prefix(&kept).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::write(copy, bytes).unwrap();
    }
    scratch
}

/// Every field of the CSV must be the stored value, to the bit.
#[track_caller]
fn assert_same(csv: &str, table: &Table) {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let header = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(header.len(), table.names().len());
    for (index, name) in header.iter().enumerate() {
        let fields = rows.iter().map(|row| &row[index]);
        if ["status", "variable", "density", "regime"].contains(&name) {
            assert_eq!(fields.collect::<Vec<_>>(), table.texts(name));
        } else {
            let numbers = fields.map(|field| (!field.is_empty()).then(|| field.parse().unwrap()));
            assert_eq!(numbers.collect::<Vec<Option<f64>>>(), table.nullable(name), "{name}");
        }
    }
}

#[test]
fn status_export_and_replay_read_format_1_and_write_nothing() {
    let scratch = format_1();
    let before = contents(&scratch.path("out"));
    fishsweep(&scratch, "status out")
        .expect(0, &["format-1: complete", "12 of 12 runs", "version 1"]);
    for (name, path) in [("runs", "runs"), ("series", "series"), ("quantiles", "analysis")] {
        let csv = fishsweep(&scratch, &format!("export out {name}")).expect(0, &[]).out;
        assert_same(&csv, &scratch.table(path));
    }
    scratch.write("one.yaml", fishsweep(&scratch, "replay out 7").expect(0, &[]).out);
    fishsweep(&scratch, "run one.yaml -o one --set figures=none").expect(0, &[]);
    let stored = scratch.table("runs").numbers("final_ssb")[7];
    let replayed = Table::read(&scratch.path("one/runs")).numbers("final_ssb")[0];
    assert_close(replayed, stored, 1e-10 * stored);
    assert!(contents(&scratch.path("out")) == before);
}

#[test]
fn report_run_and_submit_take_up_format_1() {
    let scratch = format_1();
    let (quantiles, parts) = (scratch.table("analysis"), contents(&scratch.path("out/series")));
    fs::remove_dir_all(scratch.path("out/analysis")).unwrap();
    fishsweep(&scratch, "report out --set figures=auto").expect(0, &[&native("out/report.html")]);
    assert_eq!(scratch.table("analysis").numbers("value"), quantiles.numbers("value"));
    fishsweep(&scratch, "report out --set seed=1").expect(2, &["`seed`", "fishsweep run"]);

    fishsweep(&scratch, "run out/scenario.yaml -o out").expect(0, &["Nothing to compute: 12 runs"]);
    let mut submit = command(&scratch, "submit out/scenario.yaml -o out --shards 2 --dry-run");
    finish(submit.env("PATH", scratch.path("nowhere"))).expect(0, &["Nothing to submit"]);
    assert!(contents(&scratch.path("out/series")) == parts);
}

#[test]
fn a_newer_format_is_refused_by_name() {
    let scratch = format_1();
    edit_manifest(&scratch.path("out"), "format_version", 2);
    let before = contents(&scratch.path("out"));
    for words in [
        "status out",
        "report out",
        "replay out 0",
        "export out runs",
        "run out/scenario.yaml -o out --overwrite",
        "submit out/scenario.yaml -o out --shards 2 --dry-run",
    ] {
        let mut command = command(&scratch, words);
        finish(command.env("PATH", scratch.path("nowhere")))
            .expect(2, &["format version 2", "Upgrade"]);
    }
    assert!(contents(&scratch.path("out")) == before);
}

#[test]
fn mistakes_in_reading_a_folder_are_named() {
    let scratch = format_1();
    for (words, phrase) in [
        ("status nowhere", "does not exist"),
        ("report .", "holds no sweep"),
        ("replay out 12", "11"),
        ("export out serie", "did you mean `series`?"),
        ("export out runs -o out/runs/all.csv", "part of the sweep"),
        ("export out runs -o out/manifest.json", "part of the sweep"),
        ("export out runs -o runs.parquet", "CSV"),
        ("export out runs -o out/analysis/quantiles.PARQUET", "CSV"),
        ("export out runs -o nowhere/runs.csv", "does not exist"),
    ] {
        fishsweep(&scratch, words).expect(2, &[phrase]);
    }
    scratch.write("out/manifest.json", "{\"format\": \"fishsweep\", \"format_version\": 1}");
    fishsweep(&scratch, "status out").expect(2, &["manifest.json is damaged"]);
}

#[test]
fn a_replayed_run_equals_the_original_to_the_bit() {
    let stiff = "{model: stage, grid: {effort: [0.1, 0.7]}, time: {end: 3}, figures: none, \
        series: [catch], sample: {size: 150, vary: {epsilon: {log-uniform: [1e-4, 1]}}}}";
    for (scenario, summary) in [(NOISY, "mean_catch"), (stiff, "final_spawners")] {
        let scratch = with_scenario(scenario);
        run(&scratch, "").expect(0, &[]);
        scratch.write("one.yaml", fishsweep(&scratch, "replay out 223").expect(0, &[]).out);
        fishsweep(&scratch, "run one.yaml -o one --set figures=none").expect(0, &["1 run "]);
        let [runs, series] =
            ["one/runs", "one/series"].map(|name| Table::read(&scratch.path(name)));
        assert_eq!(runs.numbers(summary), [scratch.table("runs").numbers(summary)[223]]);

        let original = scratch.table("series");
        let rows = original.numbers("run_id").into_iter().zip(original.numbers("catch"));
        let path: Vec<_> = rows.filter(|row| row.0 == 223.0).map(|row| row.1).collect();
        assert_eq!(series.numbers("catch"), path);
        assert!(series.names().contains(&"recruitment"));
    }
}

#[test]
fn export_writes_a_file_warns_of_missing_runs_and_is_quiet_when_the_pipe_closes() {
    let scratch = with_scenario(NOISY);
    run(&scratch, "--shard 1/2").expect(0, &[]);
    fishsweep(&scratch, "export out series -o series.csv").expect(0, &["incomplete", "0-149"]);
    assert_same(&fs::read_to_string(scratch.path("series.csv")).unwrap(), &scratch.table("series"));

    run(&scratch, "").expect(0, &[]);
    let mut export = command(&scratch, "export out series").spawn().unwrap();
    export.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(Ended::of(export.wait_with_output().unwrap()).expect(0, &[]).err, "");
}
