//! The files of figures.

use std::{fs, path::Path};

use super::{Figure, render};
use crate::{Error, Result};

impl Figure {
    /// Writes `NAME.svg` and `NAME.png` into a folder, which is made if need be.
    pub fn save(self, folder: &Path) -> Result<()> {
        let figure = self.settled();
        let pictures = render::pictures(&figure)?;
        fs::create_dir_all(folder).map_err(|cause| Error::file("create", folder, cause))?;
        for (extension, bytes) in [("svg", pictures.svg.as_bytes()), ("png", &pictures.png)] {
            let path = folder.join(format!("{}.{extension}", figure.name));
            fs::write(&path, bytes).map_err(|cause| Error::file("write", &path, cause))?;
        }
        Ok(())
    }
}
