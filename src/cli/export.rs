//! `fishsweep export`

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use super::{print, signals};
use crate::{
    Error, Result, Stop,
    scenario::{printable, suggestion},
    store::{self, CsvWriter, Folder, Frame, Manifest, Table},
};

/// Write a table as CSV
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fishsweep export output/effort runs -o runs.csv
  fishsweep export output/effort series | head
  fishsweep export output/loop-concealment concealment

Numbers are written with full precision, and a missing value is an empty field. If a spreadsheet \
would read some text as a formula, an apostrophe is put in front of it.")]
pub struct ExportArgs {
    /// The output folder of a sweep or of a fit
    dir: PathBuf,
    /// `runs`, `series`, the name of an analysis, or a table that `fit` wrote
    table: String,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// A table's files. `header` gives the columns of a table that may have no files yet.
struct ExportedTable {
    header: Option<Frame>,
    files: Vec<PathBuf>,
}

pub fn run(args: ExportArgs) -> Result<()> {
    // Catch signals only if there is a draft to remove. Otherwise Ctrl-C must end the process at
    // once, even while it waits on a full pipe.
    let is_drafted = |path: &PathBuf| path.symlink_metadata().map_or(true, |found| found.is_file());
    let has_draft = args.output.as_ref().is_some_and(is_drafted);
    let stop = if has_draft { signals::stop_on_signals() } else { Stop::default() };
    let source = find(&args.dir, &args.table, &stop)?;
    let Some(path) = args.output else {
        return print::unless_closed(source.write(io::stdout().lock(), &stop)?);
    };
    check_target(&path, &args.dir)?;
    let write = |file: File| match source.write(&file, &stop)? {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::file("write", &path, cause))
        }
        _ => Ok(()),
    };
    let create = |to: &Path| File::create(to).map_err(|cause| Error::file("write", &path, cause));
    // A device, a pipe or a link is written through, not replaced.
    if !has_draft {
        return write(create(&path)?);
    }
    let draft = store::draft_beside(&path);
    let rename =
        |()| store::rename(&draft, &path).map_err(|cause| Error::file("write", &path, cause));
    create(&draft).and_then(write).and_then(rename).inspect_err(|_| _ = fs::remove_file(&draft))
}

impl ExportedTable {
    /// The inner error comes from writing, and the outer one from reading.
    fn write(&self, sink: impl io::Write, stop: &Stop) -> Result<io::Result<()>> {
        let (mut csv, mut written) = (CsvWriter::new(sink), Ok(()));
        let mut take = |frame: Frame| {
            stop.check()?;
            written = csv.write(&frame);
            written.as_ref().map_err(|cause| Error::Failed(cause.to_string())).copied()
        };
        let read = self.header.clone().map_or(Ok(()), &mut take).and_then(|()| {
            self.files.iter().try_for_each(|file| Frame::read_in_pieces(file, &mut take))
        });
        if written.is_err() { Ok(written) } else { read.map(Ok) }
    }
}

fn find(dir: &Path, name: &str, stop: &Stop) -> Result<ExportedTable> {
    let is_fit = dir.join("fits.parquet").is_file();
    let manifest = Manifest::read(dir);
    let mut tables = vec![];
    let others = match manifest {
        Ok(manifest) => {
            tables.push(Table::Runs);
            tables.extend((manifest.counts.series_rows > 0).then_some(Table::Series));
            dir.join("analysis")
        }
        Err(_) if is_fit => dir.to_owned(),
        Err(error) => return Err(error),
    };
    if let Some(&table) = tables.iter().find(|table| table.name() == name) {
        return parts(&Folder::open_with(dir, stop)?, table);
    }
    let files = store::list(&others)?;
    let stems = files.iter().filter_map(|file| file.strip_suffix(".parquet"));
    let stem = name.trim_start_matches("analysis/").trim_end_matches(".parquet");
    if stems.clone().any(|known| known == stem) {
        return Ok(ExportedTable {
            header: None,
            files: vec![others.join(format!("{stem}.parquet"))],
        });
    }
    let known: Vec<_> = tables.iter().map(|table| table.name()).chain(stems).collect();
    let (dir, advice) = (dir.display(), suggestion(name, &known));
    Err(Error::Input(format!("{dir} has no table `{}`: {advice}", printable(name))))
}

fn parts(folder: &Folder, table: Table) -> Result<ExportedTable> {
    let (shown, missing) = (folder.path().display(), folder.what_is_missing().join("\n"));
    if folder.inventory().damaged.iter().any(|part| part.problem != store::ORPHAN) {
        return Err(Error::Failed(format!("{shown} is damaged\n{missing}")));
    }
    if !folder.missing().is_empty() {
        print::warn(format!("{shown} is incomplete, so this table lacks some runs\n{missing}"));
    }
    let columns = folder.columns(table).iter().map(|field| field.column(vec![])).collect();
    Ok(ExportedTable { header: Some(Frame { columns }), files: folder.files(table) })
}

const OTHER_FORMATS: [&str; 9] = ["yaml", "yml", "json", "html", "xlsx", "xls", "ods", "rds", "r"];

/// Refuses a target that looks like a typing mistake, and that could destroy results.
fn check_target(path: &Path, dir: &Path) -> Result<()> {
    let parent = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
    let is_in = |name: &str| parent.canonicalize().ok() == dir.join(name).canonicalize().ok();
    let is_named = |name: &str| path.file_name().is_some_and(|own| own == name);
    let problem = if path.is_dir() {
        "it is a folder"
    } else if !parent.is_dir() {
        "its folder does not exist"
    } else if path.extension().is_some_and(|own| own.eq_ignore_ascii_case("parquet")) {
        "export writes CSV, not Parquet"
    } else if ["runs", "series", "data"].into_iter().any(is_in)
        || is_in("") && [store::MANIFEST, store::SCENARIO].into_iter().any(is_named)
    {
        "that is part of the sweep itself"
    } else if path
        .extension()
        .is_some_and(|own| OTHER_FORMATS.iter().any(|other| own.eq_ignore_ascii_case(other)))
    {
        "export writes CSV, but that extension belongs to another kind of file"
    } else {
        return Ok(());
    };
    Err(Error::Input(format!(
        "cannot export to {}: {problem}\nName another file with -o.",
        path.display()
    )))
}
