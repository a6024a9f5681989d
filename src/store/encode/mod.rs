//! Writes columns of numbers as a Parquet file.
//!
//! The `parquet` crate supplies page headers and the footer. We encode the pages ourselves, because
//! the crate's column writers double the time to write.

mod chunk;
mod pattern;
mod values;

use std::{io::Write, sync::Arc};

use arrow_schema::DataType;
use parquet::{
    arrow::{ARROW_SCHEMA_META_KEY, ArrowSchemaConverter, encode_arrow_schema},
    errors::Result,
    file::{
        metadata::{
            FileMetaData, KeyValue, ParquetMetaData, ParquetMetaDataWriter, RowGroupMetaData,
        },
        writer::TrackedWrite,
    },
    schema::types::SchemaDescPtr,
};

use super::{
    Field, Storage, footer,
    manifest::VERSION,
    metadata::{described_field, described_schema},
};
use chunk::ChunkWriter;
pub(super) use chunk::{ChunkValues, DELTA_LIMIT};
pub(super) use pattern::Pattern;

/// What every part of one table shares.
pub(super) struct PartFormat {
    pub fields: Vec<Field>,
    schema: SchemaDescPtr,
    metadata: Vec<KeyValue>,
}

impl PartFormat {
    pub fn new(fields: Vec<Field>, scenario: &str) -> Result<Self> {
        let described = fields.iter().map(|field| {
            let data_type = match field.storage {
                Storage::Id | Storage::Integer => DataType::Int64,
                Storage::Number | Storage::Level => DataType::Float64,
                Storage::Flag => DataType::Boolean,
                Storage::Text(_) => DataType::Utf8,
            };
            described_field(&field.name, &field.description, data_type)
        });
        let (schema, mut metadata) = described_schema(described.collect(), Some(scenario));
        metadata.push(KeyValue::new(ARROW_SCHEMA_META_KEY.into(), encode_arrow_schema(&schema)));
        Ok(Self {
            fields,
            schema: Arc::new(ArrowSchemaConverter::new().convert(&schema)?),
            metadata,
        })
    }
}

pub(super) struct FileWriter<'a, W: Write> {
    format: &'a PartFormat,
    sink: TrackedWrite<W>,
    groups: Vec<RowGroupMetaData>,
    chunks: ChunkWriter,
}

impl<'a, W: Write + Send> FileWriter<'a, W> {
    pub fn start(format: &'a PartFormat, sink: W) -> Result<Self> {
        let mut sink = TrackedWrite::new(sink);
        sink.write_all(b"PAR1")?;
        Ok(Self { format, sink, groups: vec![], chunks: ChunkWriter::new() })
    }

    pub fn bytes(&self) -> u64 {
        self.sink.bytes_written() as u64
    }

    /// The metadata of each column chunk stays in memory until the footer is written.
    pub fn column_chunks(&self) -> usize {
        self.groups.len() * self.format.fields.len()
    }

    /// Takes at least one row of every column.
    pub fn write_group(&mut self, columns: &[ChunkValues]) -> Result<()> {
        let (PartFormat { fields, schema, .. }, start) = (self.format, self.bytes());
        let chunks =
            schema.columns().iter().zip(fields).zip(columns).map(|((column, field), &values)| {
                self.chunks.write(&mut self.sink, column.clone(), &field.storage, values)
            });
        let chunks = chunks.collect::<Result<Vec<_>>>()?;
        let group = RowGroupMetaData::builder(schema.clone())
            .set_num_rows(columns[0].count() as i64)
            .set_file_offset(start as i64)
            .set_total_byte_size(chunks.iter().map(|chunk| chunk.uncompressed_size()).sum())
            .set_column_metadata(chunks);
        self.groups.push(group.build()?);
        Ok(())
    }

    pub fn finish(mut self, last_pair: KeyValue) -> Result<W> {
        let PartFormat { schema, metadata, .. } = self.format;
        let rows = self.groups.iter().map(RowGroupMetaData::num_rows).sum();
        let pairs = metadata.iter().cloned().chain([last_pair]).collect();
        let creator = super::part::creator(VERSION);
        let file = FileMetaData::new(2, rows, Some(creator), Some(pairs), schema.clone(), None);
        let mut bytes = vec![];
        ParquetMetaDataWriter::new(&mut bytes, &ParquetMetaData::new(file, self.groups))
            .finish()?;
        let tail = bytes.len() - footer::tail_length(schema.num_columns());
        footer::use_classic_order(&mut bytes[tail..])?;
        self.sink.write_all(&bytes)?;
        self.sink.into_inner()
    }
}

#[cfg(test)]
mod tests {
    use parquet::{basic::ColumnOrder, file::metadata::ParquetMetaDataReader};
    use proptest::prelude::*;
    use rand_xoshiro::rand_core::SeedableRng as _;

    use super::*;
    use crate::store::Frame;

    /// Whole numbers below `limit` that repeat, cycle, count up or jump at random, as `pattern` says.
    fn column(rows: usize, limit: u64, pattern: u64, seed: u64) -> Vec<f64> {
        let mut random = rand_xoshiro::SplitMix64::seed_from_u64(seed);
        let period = 1 + random.next_u64() % 700;
        let value = |row: u64| match pattern {
            0 => row / period,
            1 => row % period,
            2 => seed + row,
            _ => random.next_u64(),
        };
        (0..rows as u64).map(value).map(|value| (value % limit) as f64).collect()
    }

    proptest! {
        #![proptest_config(crate::numerics::seeded(96))]

        #[test]
        fn a_pattern_is_read_back_as_its_rows(
            rows in prop_oneof![1..600usize, 32_760..70_000usize],
            entries in prop_oneof![1..4usize, 250..260usize],
            repeats in prop_oneof![Just(1), 1..400u64],
            skipped in 0..400u64,
        ) {
            let (skipped, entries) = (skipped % repeats, Vec::from_iter((0..entries).map(|at| 3.0 * at as f64)));
            let value = |row: u64| entries[((skipped + row) / repeats) as usize % entries.len()];
            let expected: Vec<f64> = (0..rows as u64).map(value).collect();
            let field = |name: &str, storage| {
                Field { name: name.into(), label: name.into(), description: name.into(), storage }
            };
            let fields = vec![field("id", Storage::Id), field("level", Storage::Level)];
            let expected = Frame { columns: fields.iter().map(|field| field.column(expected.clone())).collect() };

            let (format, file) = (PartFormat::new(fields, "")?, tempfile::NamedTempFile::new()?);
            let mut writer = FileWriter::start(&format, file.as_file())?;
            writer.write_group(&[ChunkValues::Pattern(&Pattern { entries, repeats, skipped, rows }); 2])?;
            writer.finish(KeyValue::new("key".into(), None))?;
            let [read, written] = [&Frame::read(file.path())?, &expected].map(|frame| format!("{frame:?}"));
            prop_assert!(read == written);
        }

        #[test]
        fn the_parquet_crate_reads_back_every_value(
            rows in prop_oneof![8 => 1..600usize, 2 => 126..132usize, 1 => 32_760..70_000usize],
            pattern in 0..4u64,
            null_every in prop::sample::select(vec![usize::MAX, 1, 2, 97]),
            seed in 0..1_000_000u64,
        ) {
            let names = (0..300).map(|index| format!("ε {index}")).collect();
            let kinds = [
                (Storage::Id, 1 << 40),
                (Storage::Id, DELTA_LIMIT),
                (Storage::Integer, 1 << 50),
                (Storage::Number, u64::MAX),
                (Storage::Level, 1 << 20),
                (Storage::Flag, 2),
                (Storage::Text(names), 300),
            ];
            let (mut fields, mut columns) = (vec![], vec![]);
            for (index, (storage, limit)) in kinds.into_iter().enumerate() {
                let mut values = column(rows, limit, pattern, seed);
                if matches!(storage, Storage::Integer | Storage::Number | Storage::Level) {
                    values.iter_mut().for_each(|value| *value = -(*value - 3.0));
                }
                if storage != Storage::Id {
                    let nulls = values.iter_mut().skip(null_every - 1).step_by(null_every);
                    nulls.zip([f64::NAN, f64::INFINITY].iter().cycle()).for_each(|(a, b)| *a = *b);
                }
                let name = format!("c{index}");
                fields.push(Field { label: name.clone(), description: name.clone(), name, storage });
                columns.push(values);
            }
            let twice = fields.iter().zip(&columns).map(|(field, values)| field.column(values.repeat(2)));
            let expected = Frame { columns: twice.collect() };

            let (format, file) = (PartFormat::new(fields, "")?, tempfile::NamedTempFile::new()?);
            let mut writer = FileWriter::start(&format, file.as_file())?;
            let listed: Vec<ChunkValues> = columns.iter().map(|values| ChunkValues::Listed(values)).collect();
            writer.write_group(&listed)?;
            writer.write_group(&listed)?;
            writer.finish(KeyValue::new("key".into(), None))?;
            // As text, so that nulls are equal and the two zeros are not.
            let [read, written] = [&Frame::read(file.path())?, &expected].map(|frame| format!("{frame:?}"));
            prop_assert!(read == written);

            let frame_file = tempfile::tempdir()?;
            expected.take(&[0]).write(&frame_file.path().join("f"))?;
            for path in [file.path(), &frame_file.path().join("f")] {
                let footer = ParquetMetaDataReader::new().parse_and_finish(&std::fs::File::open(path)?)?;
                let mut orders = footer.file_metadata().column_orders().unwrap().iter();
                prop_assert!(orders.all(|order| matches!(order, ColumnOrder::TYPE_DEFINED_ORDER(_))));
            }
        }
    }
}
