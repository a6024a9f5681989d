//! Turns columns of numbers into Parquet, with an encoding chosen for each.

use std::{io::Write, sync::Arc};

use arrow_schema::DataType;
use parquet::{
    arrow::{ArrowSchemaConverter, add_encoded_arrow_schema_to_metadata},
    basic::{Compression, Encoding},
    column::writer::{ColumnWriter, ColumnWriterImpl},
    data_type::ByteArray,
    errors::Result,
    file::{
        properties::{EnabledStatistics, WriterProperties, WriterPropertiesPtr},
        writer::{SerializedFileWriter, SerializedRowGroupWriter},
    },
    schema::types::{ColumnPath, TypePtr},
};

use super::{
    Field, Storage,
    frame_file::{described_field, described_schema},
};

/// What every part of one table shares.
pub(super) struct Format {
    pub fields: Vec<Field>,
    schema: TypePtr,
    properties: WriterPropertiesPtr,
}

impl Format {
    pub fn new(fields: Vec<Field>, scenario: &str) -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true)
            .set_write_batch_size(16_384)
            .set_data_page_row_count_limit(16_384);
        let mut described = vec![];
        for field in &fields {
            let path = ColumnPath::from(field.name.as_str());
            let data_type = match field.storage {
                Storage::Id | Storage::Integer => DataType::Int64,
                Storage::Number | Storage::Level => DataType::Float64,
                Storage::Flag => DataType::Boolean,
                Storage::Text(_) => DataType::Utf8,
            };
            properties = match field.storage {
                Storage::Id => properties
                    .set_column_statistics_enabled(path.clone(), EnabledStatistics::Chunk)
                    .set_column_encoding(path, Encoding::DELTA_BINARY_PACKED),
                Storage::Level | Storage::Text(_) => {
                    properties.set_column_dictionary_enabled(path, true)
                }
                _ => properties,
            };
            let field_of_arrow = described_field(&field.name, &field.description, data_type);
            described.push(field_of_arrow.with_nullable(field.storage != Storage::Id));
        }
        let (schema, metadata) = described_schema(described, Some(scenario));
        let mut properties = properties.set_key_value_metadata(Some(metadata)).build();
        add_encoded_arrow_schema_to_metadata(&schema, &mut properties);
        let schema = ArrowSchemaConverter::new().convert(&schema)?.root_schema_ptr();
        Ok(Self { fields, schema, properties: Arc::new(properties) })
    }

    pub fn start<W: Write + Send>(&self, sink: W) -> Result<SerializedFileWriter<W>> {
        SerializedFileWriter::new(sink, self.schema.clone(), self.properties.clone())
    }
}

/// Writes the next column of a row group. What is not finite becomes null.
pub(super) fn write_column<W: Write + Send>(
    group: &mut SerializedRowGroupWriter<W>,
    storage: &Storage,
    values: &[f64],
) -> Result<()> {
    let mut column = group.next_column()?.expect("a column for each field");
    match (column.untyped(), storage) {
        (ColumnWriter::DoubleColumnWriter(writer), _) => write(writer, values, |x| x)?,
        (ColumnWriter::Int64ColumnWriter(writer), _) => write(writer, values, |x| x as i64)?,
        (ColumnWriter::BoolColumnWriter(writer), _) => write(writer, values, |x| x != 0.0)?,
        (ColumnWriter::ByteArrayColumnWriter(writer), Storage::Text(names)) => {
            let names: Vec<ByteArray> = names.iter().map(|name| name.as_str().into()).collect();
            write(writer, values, |x| names[x as usize].clone())?;
        }
        _ => unreachable!("the schema follows from the fields"),
    }
    column.close()
}

fn write<T: parquet::data_type::DataType>(
    writer: &mut ColumnWriterImpl<T>,
    values: &[f64],
    convert: impl Fn(f64) -> T::T,
) -> Result<()> {
    let (mut levels, mut present) = (vec![], vec![]);
    for values in values.chunks(16_384) {
        levels.clear();
        levels.extend(values.iter().map(|value| i16::from(value.is_finite())));
        present.clear();
        if levels.iter().fold(1, |all, level| all & level) == 1 {
            present.extend(values.iter().map(|&value| convert(value)));
        } else {
            present.extend(values.iter().filter(|x| x.is_finite()).map(|&value| convert(value)));
        }
        writer.write_batch(&present, Some(&levels), None)?;
    }
    Ok(())
}
