//! One column of one row group, in the encoding that suits it.

use std::{io::Write, ops::Range};

use bytes::Bytes;
use parquet::{
    basic::{Compression, Encoding},
    column::page::{CompressedPage, Page, PageWriter},
    data_type::SliceAsBytes,
    errors::{ParquetError, Result},
    file::{
        metadata::ColumnChunkMetaData,
        statistics::Statistics,
        writer::{SerializedPageWriter, TrackedWrite},
    },
    schema::types::ColumnDescPtr,
};

use super::{
    pattern::Pattern,
    values::{self, Dictionary},
};
use crate::store::Storage;

/// A page stays in the processor's cache from encoding to the checksum.
const PAGE_ROWS: usize = 1 << 14;
/// R's nanoparquet misreads delta-encoded numbers from here on, so larger ids are written plainly.
pub const DELTA_LIMIT: u64 = 1 << 30;

/// A pattern is written as a dictionary if it has at least so many rows per entry.
const LEAST_ROWS_PER_ENTRY: usize = 16;

/// One column's rows. What is not finite becomes null.
#[derive(Clone, Copy)]
pub enum ChunkValues<'a> {
    Listed(&'a [f64]),
    Pattern(&'a Pattern),
}

impl ChunkValues<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::Listed(all) => all.len(),
            Self::Pattern(pattern) => pattern.rows,
        }
    }
}

/// Reuses its buffers from one column to the next.
pub struct ChunkWriter {
    page: Vec<u8>,
    compressed: Vec<u8>,
    snappy: snap::raw::Encoder,
    dictionary: Dictionary,
    /// The size of the current chunk, with its page headers.
    uncompressed_bytes: usize,
}

impl ChunkWriter {
    pub fn new() -> Self {
        let (snappy, dictionary) = (snap::raw::Encoder::new(), Dictionary::default());
        Self { page: vec![], compressed: vec![], snappy, dictionary, uncompressed_bytes: 0 }
    }

    pub fn write<W: Write + Send>(
        &mut self,
        sink: &mut TrackedWrite<W>,
        column: ColumnDescPtr,
        storage: &Storage,
        all: ChunkValues,
    ) -> Result<ColumnChunkMetaData> {
        let has_dictionary = match (all, storage) {
            (ChunkValues::Pattern(pattern), _) => {
                if pattern.entries.len() > PAGE_ROWS.min(pattern.rows / LEAST_ROWS_PER_ENTRY) {
                    return self.write(
                        sink,
                        column,
                        storage,
                        ChunkValues::Listed(&pattern.listed()),
                    );
                }
                self.dictionary.entries.clone_from(&pattern.entries);
                true
            }
            (ChunkValues::Listed(all), Storage::Level) => self.dictionary.index(all, PAGE_ROWS),
            (ChunkValues::Listed(all), Storage::Text(_)) => self.dictionary.index(all, usize::MAX),
            _ => false,
        };
        let start = sink.bytes_written() as i64;
        self.uncompressed_bytes = 0;
        let mut encodings = vec![Encoding::RLE];
        if has_dictionary {
            self.page.clear();
            values::plain(&mut self.page, storage, &self.dictionary.entries);
            self.emit(sink, &[], self.dictionary.entries.len(), None)?;
            encodings.push(Encoding::PLAIN);
        }
        let id_range = (*storage == Storage::Id).then(|| match all {
            ChunkValues::Listed(all) => values::extremes(all),
            ChunkValues::Pattern(pattern) => values::extremes(&pattern.entries),
        });
        let encoding = match id_range {
            _ if has_dictionary => Encoding::RLE_DICTIONARY,
            Some((_, most)) if most < DELTA_LIMIT as f64 => Encoding::DELTA_BINARY_PACKED,
            _ => Encoding::PLAIN,
        };
        encodings.push(encoding);

        let (data_start, mut written) = (sink.bytes_written() as i64, 0);
        // Before version 0.5.0, nanoparquet misreads a chunk of booleans that has several pages.
        let page_rows = if *storage == Storage::Flag { all.count() } else { PAGE_ROWS };
        for first in (0..all.count()).step_by(page_rows) {
            let rows = first..all.count().min(first + page_rows);
            self.page.clear();
            written += match all {
                ChunkValues::Listed(all) => {
                    self.write_page(sink, storage, encoding, &all[rows], written)?
                }
                ChunkValues::Pattern(pattern) => {
                    values::none_null(&mut self.page, rows.len());
                    pattern.write_indices(&mut self.page, rows.clone());
                    self.emit(sink, &[], rows.len(), Some(encoding))?;
                    rows.len()
                }
            };
        }

        let mut chunk = ColumnChunkMetaData::builder(column)
            .set_compression(Compression::SNAPPY)
            .set_encodings(encodings)
            .set_num_values(all.count() as i64)
            .set_dictionary_page_offset(has_dictionary.then_some(start))
            .set_data_page_offset(data_start)
            .set_total_compressed_size(sink.bytes_written() as i64 - start)
            .set_total_uncompressed_size(self.uncompressed_bytes as i64);
        // Readers skip row groups by their ranges of ids and swept values. Results get no range,
        // because they vary too much within each row group for it to help.
        let nulls = Some((all.count() - written) as u64);
        if let Some((least, most)) = id_range {
            let (least, most) = (Some(least as i64), Some(most as i64));
            chunk = chunk.set_statistics(Statistics::int64(least, most, None, nulls, false));
        } else if *storage == Storage::Level && has_dictionary {
            let (least, most) = values::extremes(&self.dictionary.entries);
            // The format asks for -0 as a least and +0 as a greatest value.
            let (least, most) = (Some(-(0.0 - least)), Some(most + 0.0));
            chunk = chunk.set_statistics(Statistics::double(least, most, None, nulls, false));
        }
        chunk.build()
    }

    /// Returns the number of rows that are not null. Earlier pages had `written` of those.
    fn write_page<W: Write + Send>(
        &mut self,
        sink: &mut TrackedWrite<W>,
        storage: &Storage,
        encoding: Encoding,
        rows: &[f64],
        written: usize,
    ) -> Result<usize> {
        let present = values::definition_levels(&mut self.page, rows);
        let mut rest: &[u8] = &[];
        match encoding {
            Encoding::RLE_DICTIONARY => {
                self.dictionary.write_indices(&mut self.page, written..written + present.len());
            }
            Encoding::DELTA_BINARY_PACKED => values::deltas(&mut self.page, &present),
            // These are already in memory as the format wants them.
            _ if *storage == Storage::Number && cfg!(target_endian = "little") => {
                rest = f64::slice_as_bytes(&present);
            }
            _ => values::plain(&mut self.page, storage, &present),
        }
        self.emit(sink, rest, rows.len(), Some(encoding))?;
        Ok(present.len())
    }

    /// Compresses and writes `self.page` followed by `rest`: a data page, or with no encoding the
    /// dictionary.
    fn emit<W: Write + Send>(
        &mut self,
        sink: &mut TrackedWrite<W>,
        rest: &[u8],
        values: usize,
        encoding: Option<Encoding>,
    ) -> Result<()> {
        let mut room = std::mem::take(&mut self.compressed);
        let filled = compress_joined(&mut self.snappy, [&self.page, rest], &mut room);
        let filled = filled.map_err(|cause| ParquetError::External(cause.into()))?;
        let (room, num_values) = (Bytes::from(room), values as u32);
        let buf = room.slice(filled);
        let page = match encoding {
            None => Page::DictionaryPage {
                buf,
                num_values,
                encoding: Encoding::PLAIN,
                is_sorted: false,
            },
            Some(encoding) => Page::DataPage {
                buf,
                num_values,
                encoding,
                def_level_encoding: Encoding::RLE,
                rep_level_encoding: Encoding::RLE,
                statistics: None,
            },
        };
        let page = CompressedPage::new(page, self.page.len() + rest.len());
        self.uncompressed_bytes +=
            SerializedPageWriter::new(sink).write_page(page)?.uncompressed_size;
        self.compressed = room.into();
        Ok(())
    }
}

/// Compresses two pieces as if they were one, without first joining them. Returns the part of `room`
/// that holds the result.
///
/// Snappy's stream is a length, and then commands that look only backwards. So the commands of two
/// streams can follow one length.
fn compress_joined(
    snappy: &mut snap::raw::Encoder,
    [head, tail]: [&[u8]; 2],
    room: &mut Vec<u8>,
) -> snap::Result<Range<usize>> {
    let prefix = |length: usize| {
        let mut bytes = vec![];
        values::varint(&mut bytes, length as u64);
        bytes
    };
    let joined = prefix(head.len() + tail.len());
    let middle = joined.len() + snap::raw::max_compress_len(head.len());
    room.resize(room.len().max(middle + snap::raw::max_compress_len(tail.len())), 0);
    let head_end = joined.len() + snappy.compress(head, &mut room[joined.len()..middle])?;
    let end = middle + snappy.compress(tail, &mut room[middle..])?;
    let commands = joined.len() + prefix(head.len()).len()..head_end;
    let moved_to = middle + prefix(tail.len()).len() - commands.len();
    room.copy_within(commands, moved_to);
    room[moved_to - joined.len()..moved_to].copy_from_slice(&joined);
    Ok(moved_to - joined.len()..end)
}
