//! One Parquet file of a part while it is being written.

use std::{
    fs::File,
    io::{self, Write},
    path::PathBuf,
};

use parquet::{errors::ParquetError, file::metadata::KeyValue};

use super::{
    Destination, Table,
    encode::{ChunkValues, FileWriter, PartFormat},
    files,
    frame_file::unwrapped,
    inventory::within_folder,
    part::{PartName, PartSummary, SUMMARY_KEY},
};
use crate::{Error, Result};

pub(super) struct PartDraft<'a> {
    destination: &'a Destination,
    table: Table,
    path: PathBuf,
    pub writer: FileWriter<'a, ChecksumWriter>,
}

/// A complete file that still has to be synced and renamed.
pub(super) struct ClosedFile {
    file: File,
    draft: PathBuf,
    path: PathBuf,
}

impl<'a> PartDraft<'a> {
    pub fn start(
        destination: &'a Destination,
        table: Table,
        format: &'a PartFormat,
    ) -> Result<Self> {
        let path = destination.claim.draft();
        let sink = File::create(&path).map(|file| ChecksumWriter(file, crc32fast::Hasher::new()));
        let writer =
            sink.map_err(ParquetError::from).and_then(|sink| FileWriter::start(format, sink));
        let writer = writer.map_err(|cause| unwritable(destination, table, cause))?;
        Ok(Self { destination, table, path, writer })
    }

    /// Writes a row group.
    pub fn write(&mut self, columns: &[ChunkValues]) -> Result<()> {
        let written = self.writer.write_group(columns);
        written.map_err(|cause| unwritable(self.destination, self.table, cause))
    }

    pub fn close(self, summary: &PartSummary) -> Result<ClosedFile> {
        let json = serde_json::to_string(summary).expect("it is plain data");
        let sink = self.writer.finish(KeyValue::new(SUMMARY_KEY.into(), json));
        let sink = sink.map_err(|cause| unwritable(self.destination, self.table, cause))?;
        let name = PartName { runs: summary.range(), checksum: sink.1.finalize() };
        let path = self.destination.path.join(within_folder(self.table, &name));
        Ok(ClosedFile { file: sink.0, draft: self.path, path })
    }
}

impl ClosedFile {
    pub fn sync(&self) -> Result<()> {
        files::sync(&self.file).map_err(|cause| Error::file("write", &self.path, cause))
    }

    pub fn publish(self) -> Result<()> {
        drop(self.file);
        let renamed = files::rename(&self.draft, &self.path);
        renamed.map_err(|cause| Error::file("write", &self.path, cause))?;
        self.path.parent().into_iter().for_each(files::sync_folder);
        Ok(())
    }
}

pub(super) fn unwritable(destination: &Destination, table: Table, cause: ParquetError) -> Error {
    Error::file("write a part of", &destination.path.join(table.name()), unwrapped(cause))
}

/// Computes the checksum during writing, while the bytes are still in the processor's cache.
pub(super) struct ChecksumWriter(File, crc32fast::Hasher);

impl Write for ChecksumWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
