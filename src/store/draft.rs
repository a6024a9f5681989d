//! One Parquet file of a part while it is being written.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::PathBuf,
};

use parquet::{errors::ParquetError, file::metadata::KeyValue};

use super::{
    Destination, Table,
    encode::{FileWriter, Format},
    files,
    frame_file::unwrapped,
    inventory::within_folder,
    part::{PartName, STAMP, Stamp},
};
use crate::{Error, Result};

pub(super) struct Draft<'a> {
    destination: &'a Destination,
    table: Table,
    path: PathBuf,
    pub writer: FileWriter<'a, Checksummed>,
}

/// A whole file that has yet to reach the disk and get its name.
pub(super) struct Sealed {
    file: File,
    draft: PathBuf,
    path: PathBuf,
}

impl<'a> Draft<'a> {
    pub fn start(destination: &'a Destination, table: Table, format: &'a Format) -> Result<Self> {
        let path = destination.claim.draft();
        let sink = File::create(&path).map(|file| Checksummed(file, crc32fast::Hasher::new()));
        let writer =
            sink.map_err(ParquetError::from).and_then(|sink| FileWriter::start(format, sink));
        let writer = writer.map_err(|cause| unwritable(destination, table, cause))?;
        Ok(Self { destination, table, path, writer })
    }

    /// Writes a row group.
    pub fn write(&mut self, columns: &[Vec<f64>]) -> Result<()> {
        let written = self.writer.write_group(columns);
        written.map_err(|cause| unwritable(self.destination, self.table, cause))
    }

    pub fn seal(self, stamp: &Stamp) -> Result<Sealed> {
        let json = serde_json::to_string(stamp).expect("a stamp is plain data");
        let sink = self.writer.finish(KeyValue::new(STAMP.into(), json));
        let sink = sink.map_err(|cause| unwritable(self.destination, self.table, cause))?;
        let name = PartName { runs: stamp.range(), checksum: sink.1.finalize() };
        let path = self.destination.path.join(within_folder(self.table, &name));
        Ok(Sealed { file: sink.0, draft: self.path, path })
    }
}

impl Sealed {
    pub fn sync(&self) -> Result<()> {
        self.file.sync_data().map_err(|cause| Error::file("write", &self.path, cause))
    }

    pub fn publish(self) -> Result<()> {
        drop(self.file);
        let renamed = fs::rename(&self.draft, &self.path);
        renamed.map_err(|cause| Error::file("write", &self.path, cause))?;
        self.path.parent().into_iter().for_each(files::sync_folder);
        Ok(())
    }
}

pub(super) fn unwritable(destination: &Destination, table: Table, cause: ParquetError) -> Error {
    Error::file("write a part of", &destination.path.join(table.name()), unwrapped(cause))
}

/// Sums the bytes on their way out, while they are still in the cache.
pub(super) struct Checksummed(File, crc32fast::Hasher);

impl Write for Checksummed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
