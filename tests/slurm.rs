//! `fishsweep submit`. The ignored tests need the cluster that `.ci/slurm start` makes.
#![cfg(unix)]

mod common;
mod folders;

use std::{env, fs, process::Command};

use common::Scratch;
use folders::*;

const AWKWARD: &str = "l'été \"100%j\" $HOME `x`";

fn without_slurm(scratch: &Scratch, words: &str) -> Command {
    let mut command = command(scratch, words);
    command.env("PATH", scratch.path("nowhere"));
    command
}

#[test]
fn without_slurm_it_says_so_and_writes_nothing() {
    let scratch = with_scenario(NOISY);
    let submit =
        |options| finish(&mut without_slurm(&scratch, &format!("submit s.yaml {options}")));
    submit("--shards 4").expect(1, &["no `sbatch`", "--dry-run"]);
    submit("--shards 4 --dry-run -- --time=5").expect(0, &["--array=0-3", "--time=5", "afterany"]);
    submit("--shards 5000 --dry-run --set replicates=1000").expect(0, &["--array=0-1000\n"]);
    submit("--shards 0").expect(2, &["--shards"]);
    submit("--shards 4 -- --array=1-2").expect(2, &["--array=1-2"]);
    assert_eq!(files(&scratch.path("")), [scratch.path("s.yaml")]);
}

#[test]
fn the_script_of_a_dry_run_does_the_missing_shards() {
    let scratch = with_scenario(NOISY);
    finish(command(&scratch, "run s.yaml --shard 1/3 -o").arg(AWKWARD)).expect(0, &[]);
    let mut submit = without_slurm(&scratch, "submit s.yaml --shards 3 --dry-run -o");
    let script = finish(submit.arg(AWKWARD)).expect(0, &["shards=(0 2)"]).out;
    let script = scratch.write("job.sh", script);
    let task = |number: &str, cores: &str| {
        let variables = [("SLURM_ARRAY_TASK_ID", number), ("SLURM_CPUS_PER_TASK", cores)];
        finish(Command::new("bash").arg(&script).envs(variables))
    };
    task("0", "9999").expect(2, &["9999 threads"]);
    task("0", "2").expect(0, &["Shard 0/3"]);
    task("1", "2").expect(0, &["Shard 2/3"]);
    Tables::undisturbed(NOISY).assert_equal_to(&scratch.path(AWKWARD));
}

/// Refuses to go near any cluster but the tests' own.
fn require_test_cluster() {
    let configuration = env::var("SLURM_CONF").map(fs::read_to_string);
    let is_ours =
        matches!(configuration, Ok(Ok(text)) if text.starts_with("ClusterName=fishsweep\n"));
    assert!(is_ours, "first: export SLURM_CONF=$(.ci/slurm start)");
}

fn slurm(words: &str) -> String {
    let mut words = words.split(' ');
    finish(Command::new(words.next().unwrap()).args(words)).expect(0, &[]).out
}

/// The ids of the jobs that a submission names.
fn jobs(submitted: &Ended) -> Vec<&str> {
    submitted
        .out
        .lines()
        .filter_map(|line| line.split_once(" as job ")?.1.strip_suffix('.'))
        .collect()
}

fn wait_for(jobs: &[&str]) {
    wait_until("the jobs end", || {
        std::thread::sleep(std::time::Duration::from_millis(200));
        !slurm("squeue --noheader --format=%F").lines().any(|id| jobs.contains(&id))
    });
}

#[test]
#[ignore = "needs Slurm"]
fn four_shards_with_one_cancelled_and_submitted_again_equal_the_local_result() {
    require_test_cluster();
    let scenario = &NOISY.replace("series_runs: 37", "analyses: {quantiles: {}}");
    let (scratch, local) = (with_scenario(scenario), with_scenario(scenario));
    let out = scratch.path(AWKWARD);
    let submit = |options: &[&str]| {
        finish(
            command(&scratch, "submit s.yaml --shards 4 -o").arg(AWKWARD).arg("--").args(options),
        )
    };
    let first = submit(&["--hold", "--cpus-per-task=2"]).expect(0, &["4 shards of 4 (0-3)"]);
    let [array, report] = jobs(&first)[..] else { panic!("{}", first.out) };
    assert!(jobs(&submit(&[]).expect(0, &["Still in the queue: 4 shards"])).is_empty());
    finish(command(&scratch, "submit s.yaml --shards 5 -o").arg(AWKWARD)).expect(2, &["scancel"]);

    slurm(&format!("scancel {array}_2"));
    slurm(&format!("scontrol release {array}_[0,1,3],{report}"));
    wait_for(&[array, report]);
    let log = fs::read_to_string(out.join(format!("logs/{report}-report.log"))).unwrap();
    assert!(log.contains("Missing shards: 2 (of 4"), "{log}");

    wait_for(&jobs(&submit(&[]).expect(0, &["1 shard of 4 (2)"])));
    assert!(jobs(&submit(&[]).expect(0, &["No shard needs submitting"])).is_empty());
    run(&local, "").expect(0, &[]);
    Tables::read(&local.path("out")).assert_equal_to(&out);
    let analysis = "analysis/quantiles.parquet";
    assert!(common::Table::read(&out.join(analysis)) == local.table(analysis));
}

#[test]
#[ignore = "needs Slurm"]
fn more_shards_than_an_array_may_have_are_all_done() {
    require_test_cluster();
    let scratch = with_scenario(NOISY);
    let submitted = finish(command(&scratch, "submit s.yaml --shards 11 -o").arg("back\\slash"));
    wait_for(&jobs(&submitted.expect(0, &["11 shards"])));
    Tables::undisturbed(NOISY).assert_equal_to(&scratch.path("back\\slash"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_requeued_task_goes_on_from_what_it_had_stored() {
    require_test_cluster();
    let scratch = with_scenario(ENDLESS);
    let mut submit = command(&scratch, "submit s.yaml --shards 1 -o out");
    let submitted = finish(submit.env("FISHSWEEP_PART_SECONDS", "0.2")).expect(0, &[]);
    let [array, report] = jobs(&submitted)[..] else { panic!("{}", submitted.out) };
    let log = || fs::read_to_string(scratch.path(&format!("out/logs/{array}_0.log"))).unwrap();
    wait_until("a part is stored", || !files(&scratch.path("out/runs")).is_empty());

    slurm(&format!("scontrol requeue {array}_0"));
    wait_until("it waits", || slurm(&format!("squeue -h -j {array} --format=%T")) == "PENDING\n");
    // Slurm would wait two minutes. It kills a job that starts within the second of its requeueing.
    slurm(&format!("scontrol update jobid={array}_0 StartTime=now+3"));
    wait_until("it resumes", || log().contains("Resuming"));
    slurm(&format!("scancel {report} {array}"));
    wait_for(&[array, report]);
    let ids = scratch.table("runs").numbers("run_id");
    assert!(ids.iter().zip(0..).all(|(&id, row)| id == f64::from(row)));
}
