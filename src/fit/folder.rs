//! The output folder. A fit replaces an earlier fit's files there, and nothing else.

use std::{fs, path::Path};

use rayon::prelude::*;

use super::{frame::FIGURE, results::FitResults, scenario::DRAWS_FILE};
use crate::{
    Error, Result,
    plot::{self, Figure},
    store::{CsvWriter, Frame, remove, write_atomically},
};

const TABLE: &str = "fits.parquet";
const FIGURES: &str = "figures";
pub const SCENARIO_FILE: &str = "scenario.yaml";
const CHECK_LINE: &str =
    "# Once this file is edited, `fishsweep fit` will not replace it. Checksum: ";

fn refusal(folder: &Path, problem: impl AsRef<str>) -> Error {
    Error::Input(format!(
        "{} {}; choose another folder with -o",
        folder.display(),
        problem.as_ref()
    ))
}

/// Refuses a folder that holds something other than a fit. Gives the names of that fit's figures.
pub fn check_folder(folder: &Path) -> Result<Vec<String>> {
    if !folder.exists() {
        return match folder.ancestors().find(|ancestor| ancestor.is_file()) {
            Some(file) => Err(refusal(file, "is a file")),
            None => Ok(Vec::new()),
        };
    }
    let entries = fs::read_dir(folder)
        .map_err(|cause| refusal(folder, format!("cannot be used ({cause})")))?;
    let mut names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
    let is_draft = |name: &str| name.starts_with('.') && name.ends_with(".tmp");
    if names.all(|name| crate::store::is_litter(&name) || is_draft(&name)) {
        return Ok(Vec::new());
    }
    let earlier = Frame::read(&folder.join(TABLE)).ok();
    let earlier = earlier.filter(|frame| {
        frame.column(FIGURE.0).is_some_and(|column| column.description == FIGURE.1)
    });
    let earlier = earlier.ok_or_else(|| refusal(folder, "holds something other than a fit"))?;
    let mut figures: Vec<String> =
        earlier.texts(FIGURE.0).unwrap_or_default().iter().flatten().cloned().collect();
    figures.retain(|name| !name.contains(['/', '\\', ':']));
    figures.dedup();
    Ok(figures)
}

fn with_checksum(text: &str) -> String {
    format!("{text}{CHECK_LINE}{:08x}\n", crc32fast::hash(text.as_bytes()))
}

/// The scenario of an earlier fit, unless someone has edited it.
fn unedited_scenario(folder: &Path) -> Option<String> {
    let stored = fs::read_to_string(folder.join(SCENARIO_FILE)).ok()?;
    let (text, _) = stored.split_once(CHECK_LINE)?;
    (with_checksum(text) == stored).then_some(stored)
}

impl FitResults {
    /// The scenario that runs the draws, if there are any. It is named after its folder.
    pub fn scenario(&self, folder: &Path) -> Option<String> {
        let (_, scenario) = self.draws.as_ref()?;
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let name = String::from_iter(name.chars().take(40)) + "-sweep";
        let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
        Some(format!("name: {}\n{}", name.trim_start_matches('-'), scenario.text))
    }

    /// The names and contents of the files that `--draws` adds.
    fn files_of_draws(&self, folder: &Path) -> Result<Vec<(String, Vec<u8>)>> {
        let (Some(frame), Some(text)) = (self.draws_frame(), self.scenario(folder)) else {
            return Ok(Vec::new());
        };
        let mut csv = Vec::new();
        CsvWriter::new(&mut csv)
            .write(&frame)
            .map_err(|cause| Error::file("write", folder, cause))?;
        let mut files = vec![(SCENARIO_FILE.to_owned(), with_checksum(&text).into_bytes())];
        files.push((DRAWS_FILE.to_owned(), csv));
        files.extend(self.draws.as_ref().and_then(|(_, scenario)| scenario.data.clone()));
        Ok(files)
    }

    /// Writes the table, the figures and any draws. Gives warnings about those files.
    pub fn save(&self, folder: &Path) -> Result<Vec<String>> {
        let earlier = check_folder(folder)?;
        let figures = folder.join(FIGURES);
        let files = |name: &String| {
            ["svg", "png"].map(|extension| figures.join(format!("{name}.{extension}")))
        };
        let new = self.groups.iter().filter_map(|group| group.figure.as_ref());
        let mut unclaimed = new.filter(|name| !earlier.contains(name)).flat_map(files);
        if let Some(path) = unclaimed.find(|path| path.symlink_metadata().is_ok()) {
            return Err(refusal(&path, "is not from the earlier fit"));
        }
        let (of_draws, earlier_scenario) =
            (self.files_of_draws(folder)?, unedited_scenario(folder));
        for (name, bytes) in &of_draws {
            let is_earlier = |text: &String| name == SCENARIO_FILE || text.contains(name);
            let path = folder.join(name);
            let differs =
                path.symlink_metadata().is_ok() && fs::read(&path).ok().as_ref() != Some(bytes);
            if differs && !earlier_scenario.as_ref().is_some_and(is_earlier) {
                return Err(refusal(&path, "was edited, or is not from the earlier fit"));
            }
        }
        fs::create_dir_all(folder).map_err(|cause| Error::file("create", folder, cause))?;
        // No old figures or draws may stand beside the new table.
        let old_draws =
            [DRAWS_FILE, SCENARIO_FILE].into_iter().filter(|_| earlier_scenario.is_some());
        let old = earlier.iter().flat_map(files).chain(old_draws.map(|name| folder.join(name)));
        for path in old.filter(|path| path.symlink_metadata().is_ok()) {
            remove(&path)?;
        }
        self.frame().write(&folder.join(TABLE))?;
        for (name, bytes) in &of_draws {
            write_atomically(&folder.join(name), bytes)?;
        }
        let drawn = self.groups.par_iter().filter_map(|group| self.figure(group));
        let failures = drawn.filter_map(|figure| save_figure(figure, &figures).err());
        let mut warnings: Vec<String> = failures.map(|error| error.to_string()).collect();
        warnings.extend(self.draws.as_ref().and_then(|(_, scenario)| scenario.warning.clone()));
        Ok(warnings)
    }
}

fn save_figure(figure: Figure, folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| Error::file("create", folder, cause))?;
    let files = plot::files(&figure.settled())?;
    files.iter().try_for_each(|(name, bytes)| write_atomically(&folder.join(name), bytes))
}
