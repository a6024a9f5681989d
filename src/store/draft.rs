//! One Parquet file of a part while it is being written.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::PathBuf,
};

use parquet::{
    errors::ParquetError,
    file::{metadata::KeyValue, writer::SerializedFileWriter},
};

use super::{
    Destination, Table,
    encode::{self, Format},
    files,
    frame_file::unwrapped,
    inventory::within_folder,
    part::{PartName, STAMP, Stamp},
};
use crate::{Error, Result};

pub(super) struct Draft<'a> {
    destination: &'a Destination,
    table: Table,
    format: &'a Format,
    path: PathBuf,
    writer: SerializedFileWriter<Checksummed>,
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
        let writer = sink.map_err(ParquetError::from).and_then(|sink| format.start(sink));
        let writer = writer.map_err(|cause| unwritable(destination, table, cause))?;
        Ok(Self { destination, table, format, path, writer })
    }

    pub fn bytes(&self) -> u64 {
        self.writer.bytes_written() as u64
    }

    /// Each takes memory until the footer is written.
    pub fn column_chunks(&self) -> usize {
        self.writer.flushed_row_groups().len() * self.format.fields.len()
    }

    /// Writes a row group.
    pub fn write(&mut self, columns: &[Vec<f64>]) -> Result<()> {
        let mut write = || {
            let mut group = self.writer.next_row_group()?;
            for (field, values) in self.format.fields.iter().zip(columns) {
                encode::write_column(&mut group, &field.storage, values)?;
            }
            group.close().map(drop)
        };
        write().map_err(|cause| unwritable(self.destination, self.table, cause))
    }

    pub fn seal(mut self, stamp: &Stamp) -> Result<Sealed> {
        let json = serde_json::to_string(stamp).expect("a stamp is plain data");
        self.writer.append_key_value_metadata(KeyValue::new(STAMP.into(), json));
        let sink = self.writer.into_inner();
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
struct Checksummed(File, crc32fast::Hasher);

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
