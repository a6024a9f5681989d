//! What a folder really holds: the parts that are sound, and the files that are not.

use std::{
    fs::File,
    io::{self, ErrorKind, Read},
    ops::Range,
    path::Path,
};

use parquet::file::metadata::{FileMetaData, ParquetMetaDataReader};
use rayon::prelude::*;

use super::{
    Field, SeriesRuns, Table, Tally, columns, files,
    part::{PartName, STAMP, Stamp, creator},
    ranges,
};
use crate::{Error, Result, Stop, scenario::Scenario};

#[derive(Debug, Default)]
pub struct Inventory {
    /// In run order. No two overlap.
    pub(super) parts: Vec<Part>,
    /// Those of `runs` come first, the order in which to remove them.
    pub damaged: Vec<Damaged>,
    /// Files among the parts that are not ours, and that other programs would read with them.
    pub strangers: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Part {
    pub stamp: Stamp,
    runs_file: PartName,
    series_file: Option<PartName>,
}

#[derive(Debug, Clone)]
pub struct Damaged {
    /// Within the folder.
    pub file: String,
    pub runs: Range<u64>,
    pub problem: &'static str,
}

/// The problem of a `series` part whose writer stopped between its two renames.
pub const ORPHAN: &str = "has no sound part in runs/ to go with it";

/// What to look for.
pub(super) struct Survey<'a> {
    pub folder: &'a Path,
    pub sweep: &'a str,
    /// Of the fishsweep that began the sweep.
    pub version: &'a str,
    pub scenario: &'a Scenario,
    /// Only parts that have one of these runs are looked at.
    pub runs: Range<u64>,
    /// Whether to read every byte, or only the footers.
    pub checksums: bool,
    pub stop: &'a Stop,
}

impl Survey<'_> {
    pub fn take(&self) -> Result<Inventory> {
        let mut found = Inventory::default();
        // A writer renames `series` first, so listing it last never misses a partner.
        let runs = self.sound_files(Table::Runs, &mut found)?;
        let series = self.sound_files(Table::Series, &mut found)?;
        let mut series: Vec<_> = series.into_iter().map(|(name, _)| (name, false)).collect();
        for (runs_file, stamp) in runs {
            let range = &runs_file.runs;
            let key = |range: &Range<u64>| (range.start, range.end);
            let partner = series.binary_search_by_key(&key(range), |(name, _)| key(&name.runs));
            if found.parts.last().is_some_and(|last| last.runs_file.runs.end > range.start) {
                found.condemn(Table::Runs, &runs_file, "repeats runs of another part");
            } else if partner.is_err() && SeriesRuns::of(self.scenario).within(range) > 0 {
                found.condemn(
                    Table::Runs,
                    &runs_file,
                    "has no sound part in series/ to go with it",
                );
            } else {
                let series_file = partner.ok().map(|index| {
                    series[index].1 = true;
                    series[index].0.clone()
                });
                found.parts.push(Part { stamp, runs_file, series_file });
            }
        }
        for (name, _) in series.iter().filter(|(_, paired)| !paired) {
            found.condemn(Table::Series, name, ORPHAN);
        }
        found.damaged.sort_by(|a, b| a.file.cmp(&b.file));
        Ok(found)
    }

    fn sound_files(&self, table: Table, found: &mut Inventory) -> Result<Vec<(PartName, Stamp)>> {
        let (mut names, strangers) = list(self.folder, table)?;
        found.strangers.extend(strangers);
        names.retain(|name| ranges::overlap(&name.runs, &self.runs));
        let fields = columns(self.scenario, table);
        let examine = |name: &PartName| {
            let path = self.folder.join(within_folder(table, name));
            let verdict = self.examine(&path, name, &fields);
            self.stop.check()?;
            match verdict {
                Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Err("has gone")),
                // A file that cannot be read just now may be sound, and must not be deleted.
                verdict => verdict.map_err(|cause| Error::file("read", &path, cause)),
            }
        };
        let verdicts: Vec<_> = names.par_iter().map(examine).collect::<Result<_>>()?;
        let mut sound = vec![];
        for (name, verdict) in names.into_iter().zip(verdicts) {
            match verdict {
                Ok(stamp) => sound.push((name, stamp)),
                Err(problem) => found.condemn(table, &name, problem),
            }
        }
        Ok(sound)
    }

    fn examine(
        &self,
        path: &Path,
        name: &PartName,
        fields: &[Field],
    ) -> io::Result<Result<Stamp, &'static str>> {
        let mut file = File::open(path)?;
        if self.checksums && self.checksum(&mut file)? != name.checksum {
            return Ok(Err("does not match its checksum"));
        }
        let Some((footer, stamp)) = read_footer(&file) else {
            return Ok(Err("has no readable footer"));
        };
        // Analyses add columns, and leave the sweep's hash as it is.
        let names = footer.schema_descr().columns().iter().map(|column| column.name());
        Ok(if stamp.sweep != self.sweep {
            Err("belongs to another sweep")
        } else if !names.eq(fields.iter().map(|field| &field.name)) {
            Err("has other columns than this sweep")
        } else if footer.created_by() != Some(&creator(self.version)) {
            Err("was made by another version of fishsweep")
        } else if stamp.range() != name.runs {
            Err("holds other runs than its name says")
        } else {
            Ok(stamp)
        })
    }

    fn checksum(&self, file: &mut File) -> io::Result<u32> {
        let (mut hasher, mut buffer) = (crc32fast::Hasher::new(), vec![0; 1 << 18]);
        while !self.stop.is_requested() {
            match file.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => hasher.update(&buffer[..length]),
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(hasher.finalize())
    }
}

impl Inventory {
    fn condemn(&mut self, table: Table, name: &PartName, problem: &'static str) {
        let file = within_folder(table, name);
        self.damaged.push(Damaged { file, runs: name.runs.clone(), problem });
    }

    pub fn tally(&self) -> Tally {
        Tally::of(self.parts.iter().map(|part| &part.stamp))
    }

    pub fn missing(&self, runs: &Range<u64>) -> Vec<Range<u64>> {
        ranges::gaps(runs, self.parts.iter().map(|part| part.stamp.range()))
    }

    pub fn stranger_warning(&self) -> Option<String> {
        let more = match self.strangers.len() {
            0 => return None,
            1 => String::new(),
            count => format!(" (and {} more)", count - 1),
        };
        Some(format!(
            "{}{more} is not fishsweep's; move it, or other programs will read it as part of the table",
            self.strangers[0]
        ))
    }
}

impl Part {
    /// Within the folder.
    pub fn file(&self, table: Table) -> Option<String> {
        let name = match table {
            Table::Runs => &self.runs_file,
            Table::Series => self.series_file.as_ref()?,
        };
        Some(within_folder(table, name))
    }
}

/// A table's parts in run order, and the other files that a reader would not skip.
pub(super) fn list(folder: &Path, table: Table) -> Result<(Vec<PartName>, Vec<String>)> {
    let (mut parts, mut strangers) = (vec![], vec![]);
    for name in files::list(&folder.join(table.name()))? {
        match PartName::parse(&name) {
            Some(part) => parts.push(part),
            None if name.starts_with('.') => {}
            None => strangers.push(format!("{}/{name}", table.name())),
        }
    }
    Ok((parts, strangers))
}

pub(super) fn within_folder(table: Table, name: &PartName) -> String {
    format!("{}/{name}", table.name())
}

fn read_footer(file: &File) -> Option<(FileMetaData, Stamp)> {
    let footer = ParquetMetaDataReader::new().parse_and_finish(file).ok()?.file_metadata().clone();
    let pair = footer.key_value_metadata()?.iter().find(|pair| pair.key == STAMP)?;
    let stamp = serde_json::from_str(pair.value.as_ref()?).ok()?;
    Some((footer, stamp))
}
