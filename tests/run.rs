//! `fishsweep run`: what it writes, what it says, and what it refuses.

use std::fs;

use crate::common::{Scratch, Table, native};
use crate::folders::*;

#[test]
fn rows_come_in_run_order_with_the_right_ids() {
    let scratch = with_scenario(NOISY);
    run(&scratch, "--threads 5").expect(0, &["Finished 300 runs", "none failed"]);
    let (runs, series) = (scratch.table("runs"), scratch.table("series"));
    let each = |of: fn(u32) -> u32| (0..300).map(|run| f64::from(of(run))).collect::<Vec<_>>();
    assert_eq!(runs.numbers("run_id"), each(|run| run));
    assert_eq!(runs.numbers("cell"), each(|run| run / 100));
    assert_eq!(runs.numbers("effort"), each(|run| run / 100 * 2));
    assert_eq!(runs.numbers("sample"), each(|run| run / 5 % 20));
    assert_eq!(runs.numbers("replicate"), each(|run| run % 5));

    let kept = (0..300).filter(|run| run % 100 < 37);
    let rows = kept.flat_map(|run| (0..=30).map(move |time| (f64::from(run), f64::from(time))));
    let (ids, times): (Vec<_>, Vec<_>) = rows.unzip();
    assert_eq!((series.numbers("run_id"), series.numbers("time")), (ids.clone(), times));
    let (path, last) = (series.numbers("ssb"), runs.numbers("final_ssb"));
    for row in (30..ids.len()).step_by(31) {
        assert_eq!(path[row], last[ids[row] as usize]);
    }

    let manifest = manifest(&scratch.path("out"));
    assert_eq!([&manifest["format_version"], &manifest["seed"]], [1, 7]);
    assert_eq!(
        ["runs", "series_rows", "failed"].map(|key| &manifest["counts"][key]),
        [300, 3441, 0]
    );
}

#[test]
fn storing_fewer_series_changes_no_run() {
    let (some, all) = (with_scenario(NOISY), with_scenario(&NOISY.replace("series_runs: 37", "")));
    run(&some, "").expect(0, &[]);
    run(&all, "").expect(0, &[]);
    assert!(some.table("runs") == all.table("runs"));
}

#[test]
fn threads_shards_and_instruction_sets_change_no_bit() {
    let stiff = "
model: stage
grid: {effort: [0, 1]}
sample: {size: 75, vary: {epsilon: {log-uniform: [1e-4, 1]}, initial: {uniform: [0, 30]}}}
time: {end: 5, step: 0.5}
summaries: [final_spawners, sd_recruitment, eq_spawners, collapse_effort, stable]
figures: none
";
    for scenario in [NOISY, stiff] {
        let expected = Tables::undisturbed(scenario);
        for (simd, threads) in [("scalar", 2), ("avx2", 3), ("avx512", 64), ("neon", 1)] {
            let scratch = with_scenario(scenario);
            let words = format!("run s.yaml -o out --threads {threads}");
            finish(command(&scratch, &words).env("FISHSWEEP_SIMD", simd)).expect(0, &[]);
            expected.assert_equal_to(&scratch.path("out"));
        }
        let scratch = with_scenario(scenario);
        let shard = |index| command(&scratch, &format!("run s.yaml -o out --shard {index}/7"));
        let shards: Vec<_> = (0..7).map(|index| Running::start(&mut shard(index))).collect();
        shards
            .into_iter()
            .for_each(|shard| drop(shard.wait().expect(0, &["fishsweep report out"])));
        expected.assert_equal_to(&scratch.path("out"));
        assert_eq!(manifest(&scratch.path("out"))["counts"]["failed"], 0);
    }
}

#[test]
fn a_run_longer_than_a_row_group_keeps_every_row() {
    let scratch = with_scenario(
        "{model: maury, parameters: {noise: 0.2}, replicates: 2, time: {end: 300000}, \
          series: [ssb], summaries: [final_ssb], figures: none}",
    );
    run(&scratch, "--threads 1").expect(0, &[]);
    let series = scratch.table("series");
    assert!(series.numbers("time").into_iter().eq((0..=300_000).chain(0..=300_000).map(f64::from)));
    let ssb = series.numbers("ssb");
    assert_eq!(scratch.table("runs").numbers("final_ssb"), [ssb[300_000], ssb[600_001]]);
}

#[test]
fn the_closing_message_quotes_the_folder_and_quiet_prints_nothing() {
    let scratch = with_scenario(NOISY);
    // Windows allows no double quote in a name.
    let (folder, quoted) = if cfg!(windows) {
        ("l'été 2", r"l'été 2\\")
    } else {
        ("l'été \"2\"", r#"l'été \"2\"/"#)
    };
    let python = format!("pandas.read_parquet(\"{quoted}runs\")");
    let r = format!("open_dataset(\"{quoted}series\")");
    finish(command(&scratch, "run s.yaml -o").arg(folder)).expect(0, &[&python, &r]);
    let quiet = fishsweep(&scratch, "run s.yaml --quiet").expect(0, &[]);
    assert_eq!(quiet.out + &quiet.err, "");
    assert!(scratch.path("output/s/runs").is_dir());
}

#[test]
fn failed_runs_are_a_warning_unless_all_fail() {
    let scenario =
        "{model: stage, grid: {epsilon: [1, 1e-6]}, solver: {method: dopri5}, figures: none}";
    let scratch = with_scenario(scenario);
    let phrases = ["1 of 2 runs failed", "too_stiff (run_id 1)", "fishsweep replay out 1"];
    run(&scratch, "--quiet").expect(0, &phrases);
    fishsweep(&scratch, "status out").expect(0, &phrases);
    assert_eq!(scratch.table("runs").texts("status"), ["ok", "too_stiff"]);

    let scratch = with_scenario(&scenario.replace("[1, ", "["));
    run(&scratch, "").expect(1, &["every run failed", "too_stiff"]);
    assert_eq!(scratch.table("runs").nullable("final_spawners"), [None]);
}

#[test]
fn bad_options_exit_2_and_write_nothing() {
    let scratch = with_scenario(NOISY);
    for (options, phrase) in [
        ("--threads 0", "1 to 1024"),
        ("--shard 4/4", "the last of 4 is 3/4"),
        ("--shard 1", "I/N"),
        ("--shard 0/0", "I/N"),
        ("--set parameters.noise=-1", "noise"),
        (
            "--set replicates=1000000000 --set series_runs=1000000000000 --set time.end=10000",
            "free",
        ),
    ] {
        run(&scratch, options).expect(2, &[phrase]);
    }
    for variable in ["FISHSWEEP_SIMD", "FISHSWEEP_PART_SECONDS"] {
        finish(command(&scratch, "run s.yaml").env(variable, "fast")).expect(2, &[variable]);
    }
    fishsweep(&scratch, "run s.yaml -o s.yaml/out").expect(2, &["a file is in the way"]);
    assert_eq!(files(&scratch.path("")), [scratch.path("s.yaml")]);
}

#[test]
fn a_path_spoilt_by_backslashes_gets_a_hint() {
    let scratch = with_scenario(r#"{model: maury, table: "C:\temp\new.csv"}"#);
    run(&scratch, "").expect(2, &["with / instead of \\", "as a tab"]);
    for path in ["C:\temp\new", "C:tempnew"] {
        for words in ["run", "status", "fit --stock s --recruits r"] {
            finish(command(&scratch, words).arg(path)).expect(2, &["with / instead of \\"]);
        }
    }
    assert!(!fishsweep(&scratch, "run absent.yaml").expect(2, &[]).err.contains("instead of"));
}

#[test]
fn a_folder_that_holds_something_else_is_left_alone() {
    for name in ["thesis.tex", "manifest.json", "scenario.yaml", ".hidden"] {
        let scratch = with_scenario(NOISY);
        fs::create_dir(scratch.path("out")).unwrap();
        let theirs = scratch.write(&format!("out/{name}"), r#"{"format_version": 1}"#);
        for options in ["", "--overwrite", "--shard 0/2"] {
            run(&scratch, options).expect(2, &["something other than a sweep", name]);
        }
        assert_eq!(files(&scratch.path("out")), [theirs]);
    }
}

fn with_data() -> Scratch {
    let scratch = with_scenario(
        "model: maury\ntable: cases.csv\nparameters: {noise: 0.1}\nreplicates: 20\n\
         time: {end: 10}\nseries: [ssb]\nfigures: none\nanalyses: {quantiles: {}}\n",
    );
    scratch.write("cases.csv", "effort\n1\n2\n");
    run(&scratch, "").expect(0, &[]);
    scratch
}

#[test]
fn a_finished_sweep_does_nothing_and_a_changed_one_is_refused() {
    let scratch = with_data();
    let before = contents(&scratch.path("out"));
    run(&scratch, "").expect(0, &["Nothing to compute"]);
    run(&scratch, "--set seed=1").expect(2, &["`seed` was 0, and is now 1", "--overwrite", "-o"]);
    run(&scratch, "--overwrite --set replicates=100000000000 --set time.end=1000")
        .expect(2, &["free"]);
    scratch.write("cases.csv", "effort\n1\n3\n");
    run(&scratch, "").expect(2, &["`table`", "--overwrite"]);
    assert!(contents(&scratch.path("out")) == before);
}

/// Each run's result by its cell, sample and replicate.
fn results_by_position(scratch: &Scratch) -> Vec<[f64; 4]> {
    let runs = scratch.table("runs");
    let columns = ["cell", "sample", "replicate", "final_ssb"].map(|name| runs.numbers(name));
    (0..columns[0].len()).map(|row| columns.each_ref().map(|column| column[row])).collect()
}

#[test]
fn asking_for_more_runs_says_truly_whether_overwrite_repeats_the_earlier_ones() {
    let scenario = |method: &str, common: bool| {
        format!(
            "{{model: maury, parameters: {{noise: 0.3}}, grid: {{effort: [0, 1]}}, time: {{end: 5}}, \
             sample: {{method: {method}, size: 4, vary: {{a: {{uniform: [3, 6]}}, t0: {{uniform: [-2, -1]}}}}}}, \
             common_noise: {common}, summaries: [final_ssb], figures: none}}"
        )
    };
    for (index, method) in ["random", "lhs", "sobol", "saltelli", "morris"].iter().enumerate() {
        let scratch = with_scenario(&scenario(method, index % 2 == 1));
        run(&scratch, "").expect(0, &[]);
        for more in ["--set replicates=2", "--set replicates=2 --set sample.size=8"] {
            let (before, refusal) = (results_by_position(&scratch), run(&scratch, more));
            run(&scratch, &format!("{more} --overwrite")).expect(0, &[]);
            let after = results_by_position(&scratch);
            let is_repeated = before.iter().all(|run| after.contains(run));
            assert_eq!(is_repeated, *method != "lhs" || !more.contains("size"));
            refusal.expect(2, &[if is_repeated { "same numbers again" } else { "not repeat" }]);
        }
        for other in ["--set replicates=3", "--set replicates=3 --set sample.size=8 --set seed=1"] {
            assert!(!run(&scratch, other).expect(2, &[]).err.contains("earlier runs"));
        }
    }
}

#[test]
fn new_words_or_analyses_reuse_the_runs() {
    let scratch = with_data();
    let parts = contents(&scratch.path("out/runs"));
    let scenario = fs::read_to_string(scratch.path("s.yaml")).unwrap();
    let analyses = scenario.replace("quantiles: {}", "risk: {variable: ssb, limit: 1}");
    scratch.write("s.yaml", format!("# A comment\ndescription: new words\n{analyses}"));
    run(&scratch, "").expect(0, &["Nothing to compute"]);
    assert!(contents(&scratch.path("out/runs")) == parts);
    assert_eq!(files(&scratch.path("out/analysis")), [scratch.path("out/analysis/risk.parquet")]);
    assert!(fs::read_to_string(scratch.path("out/scenario.yaml")).unwrap().contains("new words"));
}

#[test]
fn the_stored_scenario_runs_again_without_the_originals() {
    let scratch = with_data();
    fs::remove_file(scratch.path("cases.csv")).unwrap();
    fs::rename(scratch.path("out"), scratch.path("moved")).unwrap();
    fishsweep(&scratch, "run moved/scenario.yaml -o out").expect(0, &["Finished 40 runs"]);
    let expected = Tables::read(&scratch.path("out"));
    expected.assert_equal_to(&scratch.path("moved"));
    fishsweep(&scratch, "run moved/scenario.yaml -o moved").expect(0, &["Nothing to compute"]);
    fishsweep(&scratch, "run moved/scenario.yaml -o moved --overwrite").expect(0, &["Finished"]);
    fishsweep(&scratch, "status moved").expect(0, &[": complete"]);
    expected.assert_equal_to(&scratch.path("moved"));
}

#[test]
fn overwrite_deletes_only_what_fishsweep_wrote() {
    let scratch = with_data();
    let theirs = ["notes.txt", "analysis/mine.parquet", "data/mine.csv", "series/part-0.parquet"];
    let theirs = theirs.map(|name| scratch.write(&format!("out/{name}"), "mine"));
    scratch.write("s.yaml", "{model: stage, series: [], figures: none}");
    run(&scratch, "--overwrite").expect(0, &["series/part-0.parquet was not written by fishsweep"]);
    for path in &theirs {
        assert_eq!(fs::read(path).unwrap(), b"mine");
    }
    for path in &theirs[1..] {
        assert_eq!(files(path.parent().unwrap()), std::slice::from_ref(path));
    }
    assert_eq!(Table::read(&scratch.path("out/runs")).numbers("run_id"), [0.0]);
}

#[test]
fn a_manifest_cannot_send_overwrite_outside_the_folder() {
    let scratch = with_data();
    edit_manifest(&scratch.path("out"), "derived_files", vec!["../cases.csv"]);
    run(&scratch, "--overwrite").expect(2, &["damaged", "../cases.csv"]);
    assert!(scratch.path("cases.csv").exists());
}

#[test]
fn a_failure_to_draw_keeps_the_results() {
    let scratch = with_data();
    let parts = contents(&scratch.path("out/runs"));
    scratch.write("out/figures", "in the way");
    run(&scratch, "--set figures=auto").expect(0, &["was not drawn"]);
    fs::remove_file(scratch.path("out/figures")).unwrap();
    fs::remove_file(scratch.path("out/report.html")).unwrap();

    // Windows has no limit on the size of a file.
    if cfg!(unix) {
        let mut limited = after_shell(&scratch, "ulimit -f 200", "report out");
        finish(&mut limited).expect(1, &["Every run is safe", "fishsweep report out"]);
    }
    assert!(contents(&scratch.path("out/runs")) == parts);
    assert!(scratch.path("out/analysis/quantiles.parquet").exists());
    assert!(!scratch.path("out/report.html").exists());
    fishsweep(&scratch, "report out").expect(0, &[&native("out/report.html")]);

    scratch.write("out/figures/mine.png", "mine");
    fishsweep(&scratch, "report out --set figures=none").expect(0, &[]);
    assert_eq!(files(&scratch.path("out/figures")), [scratch.path("out/figures/mine.png")]);
}

#[test]
fn every_command_has_examples_and_completions() {
    let scratch = Scratch::new();
    let script = fishsweep(&scratch, "completions bash").expect(0, &["--overwrite"]).out;
    for name in
        "run check init schema status report replay export fit submit completions".split(' ')
    {
        fishsweep(&scratch, &format!("{name} --help")).expect(0, &["Example"]);
        assert!(script.contains(name));
    }
    fishsweep(&scratch, "").expect(2, &["Usage"]);
}
