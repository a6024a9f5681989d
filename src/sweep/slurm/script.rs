//! The scripts and options that go to `sbatch`.

use std::{
    collections::BTreeSet,
    path::{self, Path},
};

use super::{LOGS, Submission};
use crate::{Error, Result, store::loading::shell_word};

/// `SLURM_CPUS_PER_TASK` is set only when `--cpus-per-task` was asked for.
const THREADS: &str = r#"--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}""#;

pub struct Job {
    /// Paths go here and not in `#SBATCH` lines, which have no dependable quoting.
    pub options: Vec<String>,
    pub script: String,
    pub id: Option<u64>,
}

/// What the jobs of one folder share.
pub struct Site<'a> {
    /// Of the array. It is the same for each submission to this folder.
    pub name: String,
    folder: String,
    run_command: String,
    report_command: String,
    submission: &'a Submission<'a>,
}

impl<'a> Site<'a> {
    pub fn new(folder: &Path, submission: &'a Submission) -> Result<Self> {
        let (scenario, overrides) = submission.scenario(folder);
        let (program, scenario) = (absolute(submission.program)?, absolute(&scenario)?);
        let folder = absolute(folder)?;
        let [program, scenario, quoted] = [&program, &scenario, &folder].map(shell_word);
        let sets = overrides.iter().map(|set| format!(" --set {}", shell_word(set)));
        let short = Path::new(&folder).file_name().unwrap_or_default().to_string_lossy();
        let short = short.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        Ok(Self {
            name: format!("fishsweep-{short:.40}"),
            run_command: format!(
                "{program} run {scenario}{} -o {quoted}",
                sets.collect::<String>()
            ),
            report_command: format!("{program} report {quoted}"),
            folder,
            submission,
        })
    }

    /// Folders of the same name must not be mistaken for one another here: no ledger lists reports.
    pub fn report_name(&self) -> String {
        format!("{}-report-{:08x}", self.name, crc32fast::hash(self.folder.as_bytes()))
    }

    pub fn array(&self, shards: &[u64], tasks: usize, has_arrays: bool) -> Job {
        let list = shards.iter().map(u64::to_string).collect::<Vec<_>>().join(" ");
        let (command, count) = (&self.run_command, self.submission.shards);
        let body = format!(
            "shards=({list})
# Each task takes its turn of the shards. A requeued task resumes from what it had stored.
for ((i = ${{SLURM_ARRAY_TASK_ID:-0}}; i < ${{#shards[@]}}; i += {tasks})); do
  {command} --shard \"${{shards[i]}}/{count}\" {THREADS} || exit
done"
        );
        let array = has_arrays.then(|| format!("--array=0-{}", tasks - 1));
        self.job(&self.name, if has_arrays { "%A_%a" } else { "%j" }, array, &body)
    }

    /// It runs however the arrays end, so that its log names any shard that is missing.
    pub fn report(&self, arrays: &BTreeSet<u64>, awaits_unsubmitted: bool) -> Job {
        let ids = arrays.iter().map(u64::to_string);
        let ids: Vec<_> = ids.chain(awaits_unsubmitted.then(|| "ARRAY_JOB_ID".into())).collect();
        let body = format!("{} {THREADS}", self.report_command);
        let mut job = self.job(&self.report_name(), "%j-report", None, &body);
        if !ids.is_empty() {
            job.options.push(format!("--dependency=afterany:{}", ids.join(":")));
        }
        job
    }

    fn job(&self, name: &str, log: &str, array: Option<String>, body: &str) -> Job {
        let directives = ["--nodes=1", "--ntasks=1", "--requeue", "--open-mode=append"];
        let directives = directives.map(String::from).into_iter().chain(array);
        let header: String = directives.map(|directive| format!("#SBATCH {directive}\n")).collect();
        let mut options = vec!["--parsable".into(), format!("--job-name={name}")];
        // Slurm expands % in a log's path, unless the path has a backslash, which it then drops.
        if self.folder.contains('\\') {
            options.push(format!("--output={}/{LOGS}/slurm.log", self.folder.replace('\\', r"\\")));
        } else {
            options.push(format!("--output={}/{LOGS}/{log}.log", self.folder.replace('%', "%%")));
        }
        options.extend_from_slice(self.submission.sbatch_options);
        Job { options, script: format!("#!/bin/bash\n{header}\n{body}\n"), id: None }
    }
}

fn absolute(path: &Path) -> Result<String> {
    let whole = path::absolute(path).map_err(|cause| Error::file("find", path, cause))?;
    let whole: path::PathBuf = whole.components().collect();
    whole.into_os_string().into_string().map_err(|_| {
        Error::Input(format!(
            "{} is not valid UTF-8, so no script can name it; rename it",
            path.display()
        ))
    })
}

/// Refuses the options that `submit` depends on setting itself.
pub fn check_options(options: &[String]) -> Result<()> {
    let is_ours = |option: &&String| {
        let long = option.split('=').next().unwrap_or_default();
        ["--array", "--wrap", "--job-name", "--test-only"].contains(&long)
            || option.starts_with("-a")
            || option.starts_with("-J")
    };
    options.iter().find(is_ours).map_or(Ok(()), |option| {
        Err(Error::Input(format!(
            "cannot pass `{option}` to sbatch: fishsweep makes the array, its script and its name\n\
             Remove it. Use --shards for the number of tasks, and --dry-run for a script to edit."
        )))
    })
}
