//! Kills, signals, damage and rival processes: none may cost finished work or change a number.

use std::{
    fs,
    io::{Seek, Write},
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use crate::common::{Scratch, Table};
use crate::folders::*;
use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{Rng, SeedableRng},
};

/// Makes each batch a part, so that a short sweep has many moments of publishing.
const EVERY_BATCH: (&str, &str) = ("FISHSWEEP_PART_SECONDS", "0");

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// Every visible file reads, no run is there twice, and each has its series. Returns their number.
fn check_visible(out: &Path, times: usize) -> usize {
    let ids = |table: &str| {
        let parts = files(&out.join(table));
        parts.iter().flat_map(|part| Table::read(part).numbers("run_id")).collect::<Vec<_>>()
    };
    let (runs, series) = (ids("runs"), ids("series"));
    assert!(runs.is_sorted_by(|a, b| a < b) && series.is_sorted());
    for &run in &runs {
        let rows = series.partition_point(|&id| id <= run) - series.partition_point(|&id| id < run);
        assert_eq!(rows, times, "the series of run {run}");
    }
    if out.join("manifest.json").exists() {
        assert_eq!(manifest(out)["format_version"], 1);
    }
    for analysis in files(&out.join("analysis")) {
        assert!(!Table::read(&analysis).numbers("cell").is_empty());
    }
    runs.len()
}

#[test]
fn fifty_kills_at_random_moments_change_nothing() {
    const RUNS: usize = 1200;
    let scenario = "
model: maury
parameters: {noise: 0.3}
grid: {effort: [0, 2, 4]}
replicates: 400
time: {end: 1500, step: 300}
series: [ssb]
summaries: [final_ssb]
analyses: {quantiles: {}}
figures: none
";
    let (expected, scratch) = (Tables::undisturbed(scenario), with_scenario(scenario));
    let (out, mut random) = (scratch.path("out"), Xoshiro256PlusPlus::seed_from_u64(2));
    let (mut span, mut stored, mut partial) = (Duration::from_millis(30), 0, 0);
    for kill in 0..50 {
        let mut draw = |below: u64| random.next_u64() % below;
        let (threads, shards) = (1 + draw(4), 2 + draw(3));
        let shard =
            if draw(3) == 0 { format!("--shard {}/{shards}", draw(shards)) } else { "".into() };
        let mut run = command(&scratch, &format!("run s.yaml -o out --threads {threads} {shard}"));
        let process = Running::start(run.envs([EVERY_BATCH]));
        thread::sleep(span.mul_f64(draw(1000) as f64 / 1000.0));
        drop(process);

        let now = check_visible(&out, 6);
        assert!(now >= stored, "kill {kill} lost runs that had been stored");
        partial += usize::from(0 < now && now < RUNS);
        // Keeps the kills within the sweep's life, whatever the speed of the machine.
        span = span.mul_f64(if now == RUNS {
            0.7
        } else if now == stored {
            1.5
        } else {
            1.0
        });
        stored = now;
        if kill % 2 == 1 {
            crate::folders::run(&scratch, "").expect(0, &[]);
            expected.assert_equal_to(&out);
            assert_eq!(files(&out.join(".fishsweep")), [out.join(".fishsweep/gate")]);
            fs::remove_dir_all(&out).unwrap();
            stored = 0;
        }
    }
    assert!(partial >= 5, "only {partial} kills fell in the middle of a sweep");
}

/// A finished sweep in three parts, with the files of the middle one.
fn in_three_parts() -> (Scratch, [PathBuf; 2]) {
    let scratch = with_scenario(NOISY);
    for index in 0..3 {
        run(&scratch, &format!("--threads 1 --shard {index}/3")).expect(0, &[]);
    }
    let middle = ["out/runs", "out/series"].map(|table| files(&scratch.path(table))[1].clone());
    (scratch, middle)
}

#[test]
fn a_damaged_part_is_found_named_and_recomputed() {
    let expected = Tables::undisturbed(NOISY);
    let harms: [fn(&mut Vec<u8>); 4] = [
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes[100] ^= 1,
        Vec::clear,
        |bytes| bytes.push(0),
    ];
    for (harm, table) in harms.into_iter().flat_map(|harm| [(harm, 0), (harm, 1)]) {
        let (scratch, middle) = in_three_parts();
        let mut bytes = fs::read(&middle[table]).unwrap();
        harm(&mut bytes);
        fs::write(&middle[table], bytes).unwrap();
        let named = format!("{} does not match its checksum", name(&middle[table]));
        fishsweep(&scratch, "status out").expect(0, &["incomplete", &named, "run_id 100-199"]);
        fishsweep(&scratch, "report out").expect(1, &[&named, "Missing shards: 1 (of 3"]);
        assert_eq!(fishsweep(&scratch, "export out runs").expect(1, &[&named]).out, "");
        run(&scratch, "").expect(0, &[&named, "200 of 300 runs are stored", "the last 100 of"]);
        expected.assert_equal_to(&scratch.path("out"));
    }
}

#[test]
fn a_missing_part_is_named_and_recomputed() {
    let expected = Tables::undisturbed(NOISY);
    for lost in [0..1, 1..2, 0..2] {
        let (scratch, middle) = in_three_parts();
        middle[lost].iter().for_each(|path| fs::remove_file(path).unwrap());
        run(&scratch, "--threads 3").expect(0, &["run_id 100-199"]);
        expected.assert_equal_to(&scratch.path("out"));
    }
}

#[test]
fn parts_that_were_copied_in_do_not_count() {
    let expected = Tables::undisturbed(NOISY);
    for (options, problem) in [
        ("--set seed=8", "belongs to another sweep"),
        ("--set analyses.concealment={}", "has other columns"),
        ("", "repeats runs"),
    ] {
        let (scratch, _) = in_three_parts();
        let other = format!("run s.yaml -o other --threads 1 --shard 1/4 {options}");
        fishsweep(&scratch, &other).expect(0, &[]);
        for table in ["runs", "series"] {
            let part = &files(&scratch.path("other").join(table))[0];
            fs::copy(part, scratch.path("out").join(table).join(name(part))).unwrap();
        }
        run(&scratch, "").expect(0, &[problem]);
        expected.assert_equal_to(&scratch.path("out"));
    }
}

#[test]
#[cfg(unix)]
fn a_failed_write_keeps_the_finished_parts() {
    let scenario = &NOISY.replace("series_runs: 37", "");
    let scratch = with_scenario(scenario);
    run(&scratch, "--shard 1/3").expect(0, &[]);
    let mut limited = after_shell(&scratch, "ulimit -f 24", "run s.yaml -o out --threads 1");
    finish(&mut limited).expect(1, &["cannot write", "100 of 300 runs are kept", "to continue"]);
    assert_eq!(check_visible(&scratch.path("out"), 31), 100);
    run(&scratch, "").expect(0, &["Resuming"]);
    Tables::undisturbed(scenario).assert_equal_to(&scratch.path("out"));
}

#[test]
fn shards_of_any_count_fill_one_folder() {
    let scratch = with_scenario(NOISY);
    run(&scratch, "--shard 1/4").expect(0, &["Finished 75 runs"]);
    fishsweep(&scratch, "report out").expect(1, &["Missing shards: 0, 2-3 (of 4"]);
    run(&scratch, "--shard 0/3").expect(0, &["Finished the last 75 of 100 runs"]);
    run(&scratch, "--shard 0/1000").expect(0, &["Nothing to compute"]);
    run(&scratch, "--shard 0/2").expect(0, &["Nothing to compute"]);
    run(&scratch, "--shard 1/2 --overwrite").expect(0, &["Every shard is done"]);
    fishsweep(&scratch, "report out").expect(0, &[]);
    Tables::undisturbed(NOISY).assert_equal_to(&scratch.path("out"));
}

#[test]
fn a_shard_counts_only_its_own_failures() {
    let scratch = with_scenario(
        "{model: stage, grid: {epsilon: [1, 0.9, 0.8, 1e-9]}, time: {end: 5}, figures: none, \
          solver: {method: dopri5}}",
    );
    run(&scratch, "--threads 1").expect(0, &["1 of 4 runs failed"]);
    assert_eq!(files(&scratch.path("out/runs")).len(), 1);
    assert!(!run(&scratch, "--shard 0/2").expect(0, &[]).err.contains("runs failed"));
    run(&scratch, "--shard 1/2").expect(0, &["1 of 2 runs failed", "run_id 3"]);
}

#[test]
fn runs_of_two_versions_are_never_mixed() {
    let scratch = with_scenario(NOISY);
    run(&scratch, "--shard 0/2").expect(0, &[]);
    edit_manifest(&scratch.path("out"), "fishsweep_version", "0.0.1");
    run(&scratch, "").expect(2, &["started by fishsweep 0.0.1"]);
    fishsweep(&scratch, "status out").expect(0, &["was made by another version"]);
    run(&scratch, "--overwrite").expect(0, &["Finished 300 runs"]);
}

#[test]
fn an_edited_copy_of_the_scenario_is_not_trusted() {
    let (scratch, _) = in_three_parts();
    let copy = fs::read_to_string(scratch.path("out/scenario.yaml")).unwrap();
    scratch.write("out/scenario.yaml", copy.replace("seed: 7", "seed: 8"));
    for words in ["report out", "replay out 0", "run out/scenario.yaml -o out"] {
        fishsweep(&scratch, words).expect(2, &["`seed` was 7"]);
    }
    run(&scratch, "").expect(0, &["Nothing to compute"]);
    fishsweep(&scratch, "report out").expect(0, &[]);
}

fn at_work(scratch: &Scratch, options: &str, processes: usize) -> Running {
    let words = format!("run s.yaml -o out --threads 1 {options}");
    let process = Running::start(&mut command(scratch, &words));
    wait_until("it is at work", || {
        fishsweep(scratch, "status out").out.matches("At work").count() == processes
    });
    process
}

#[test]
#[cfg(unix)]
fn a_signal_keeps_the_finished_runs_and_says_how_to_go_on() {
    for signal in ["INT", "TERM"] {
        let scratch = with_scenario(ENDLESS);
        let mut kept = 0;
        // The first part is open for most of a minute, so only a clean stop can store these runs.
        for patience in (0..8).map(|doublings| Duration::from_millis(100 << doublings)) {
            let process = at_work(&scratch, "", 1);
            thread::sleep(patience);
            process.signal(signal);
            let ended = process.wait().expect(130, &["interrupted"]);
            if !files(&scratch.path("out/runs")).is_empty() {
                kept = scratch.table("runs").numbers("final_ssb").len();
                ended.expect(130, &["of 10,000,000 runs are kept", "Run the same command again"]);
                break;
            }
        }
        assert!(kept > 0);
    }
}

#[test]
#[cfg(unix)]
fn a_signal_stops_even_one_long_run() {
    let scratch = with_scenario(
        "{model: stage, parameters: {season: {steps: [[0, 4], [0.25, 0]], period: 1}}, \
          time: {end: 4e7}, solver: {max_steps: 1e12}, series: [], figures: none}",
    );
    let process = at_work(&scratch, "", 1);
    thread::sleep(Duration::from_millis(200));
    process.signal("INT");
    process.wait().expect(130, &["interrupted"]);
}

/// This is how R passes on an interrupt on Windows.
#[test]
fn a_stop_file_ends_a_sweep_as_a_signal_does() {
    let scratch = with_scenario(ENDLESS);
    let mut endless = command(&scratch, "run s.yaml -o out --threads 1");
    let process = Running::start(endless.env("FISHSWEEP_STOP_FILE", "stop").envs([EVERY_BATCH]));
    wait_until("a part is stored", || !files(&scratch.path("out/runs")).is_empty());
    scratch.write("stop", "");
    process.wait().expect(130, &["interrupted", "of 10,000,000 runs are kept"]);
    assert_eq!(files(&scratch.path("out/.fishsweep")), [scratch.path("out/.fishsweep/gate")]);
}

/// They ask for different runs, so only the folder's lock keeps one of them out.
#[test]
fn of_two_scenarios_that_race_for_a_folder_only_one_gets_in() {
    let scratch = with_scenario(NOISY);
    for round in 0..40 {
        let start = |seed| {
            let words = format!("run s.yaml -o {round} --set seed={seed} --shard {seed}/2");
            Running::start(&mut command(&scratch, &words))
        };
        let [first, second] = [0, 1].map(start).map(Running::wait);
        let (seed, winner, loser) =
            if first.status == 0 { (0, first, second) } else { (1, second, first) };
        winner.expect(0, &["Finished 150 runs"]);
        loser.expect(2, &["holds the runs of a different scenario"]);
        let out = scratch.path(&round.to_string());
        assert_eq!(manifest(&out)["seed"], seed);
        assert_eq!(Table::read(&out.join("runs")).numbers("run_id").len(), 150);
    }
}

/// As a virus scanner does, this holds a file open and lets no one replace or remove it.
#[test]
#[cfg(windows)]
fn a_file_that_another_program_holds_for_a_moment_is_waited_for() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;

    let scratch = with_scenario(NOISY);
    run(&scratch, "").expect(0, &[]);
    let out = scratch.path("out");
    for replaced in [false, true] {
        let path =
            if replaced { out.join("manifest.json") } else { files(&out.join("runs")).remove(0) };
        let held = fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(&path).unwrap();
        assert!(fs::remove_file(&path).is_err(), "the file is not held");
        let process = Running::start(&mut command(&scratch, "run s.yaml -o out --overwrite"));
        wait_until("it has claimed the runs", || files(&out.join(".fishsweep")).len() > 1);
        thread::sleep(Duration::from_secs(1));
        drop(held);
        process.wait().expect(0, &["Finished 300 runs"]);
    }
}

fn hold_gate(scratch: &Scratch) -> fs::File {
    let gate = fs::File::options().write(true).open(scratch.path("out/.fishsweep/gate")).unwrap();
    gate.lock().unwrap();
    gate
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_stops_a_process_that_waits_for_another() {
    let scratch = with_scenario(NOISY);
    run(&scratch, "--shard 0/2").expect(0, &[]);
    let _gate = hold_gate(&scratch);
    let process = Running::start(&mut command(&scratch, "run s.yaml -o out"));
    wait_until("it is at the gate", || process.has_open(".fishsweep/gate"));
    process.signal("INT");
    process.wait().expect(130, &["interrupted"]);
}

#[test]
fn a_second_process_is_refused_only_on_the_same_runs_and_only_while_the_first_lives() {
    let scratch = with_scenario(ENDLESS);
    let first = at_work(&scratch, "--shard 0/2", 1);
    if cfg!(unix) {
        // Suspended within the gate, it would hold up the others.
        let _gate = hold_gate(&scratch);
        first.signal("STOP");
    }
    for options in ["", "--shard 0/2", "--shard 1/3", "--shard 1/2 --overwrite --set seed=1"] {
        run(&scratch, options).expect(2, &["is in use", "process"]);
    }
    run(&scratch, "--shard 50000/100000").expect(0, &["Finished 100 runs"]);
    drop(first);
    run(&scratch, "--shard 49999/100000").expect(0, &["Finished 100 runs"]);
    assert!(!fishsweep(&scratch, "status out").out.contains("At work"));
}

/// As on a cluster whose file system keeps each machine's locks to itself.
#[test]
fn another_machines_claim_holds_while_its_heart_beats() {
    let scratch = with_scenario(NOISY);
    run(&scratch, "--shard 0/2").expect(0, &[]);
    let claim = scratch.path("out/.fishsweep/150-300-00000000-0");
    fs::create_dir(&claim).unwrap();
    // In place, as a real owner writes it. Not every system can replace a file that is being read.
    let mut owner = fs::File::create(claim.join("owner")).unwrap();
    let mut beat = |count: u128| {
        owner.rewind().unwrap();
        owner.write_all(format!("process 1 on node7\n{count:020}\n").as_bytes()).unwrap();
    };
    beat(0);
    let started = Instant::now();
    thread::scope(|scope| {
        let rival = scope.spawn(|| run(&scratch, ""));
        wait_until("the rival gives up", || {
            beat(started.elapsed().as_nanos());
            rival.is_finished()
        });
        rival.join().unwrap().expect(2, &["process 1 on node7"]);
    });
    drop(owner);
    // The wait for a dead claim must not need the folder's lock, or all such waits would queue.
    let gate = hold_gate(&scratch);
    let successor = Running::start(&mut command(&scratch, "run s.yaml -o out"));
    wait_until("the dead claim is removed", || !claim.exists());
    drop(gate);
    successor.wait().expect(0, &["the last 150 of"]);
}
