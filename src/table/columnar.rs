//! Parquet files from other programs.

use arrow_array::{Array, ArrowPrimitiveType, cast::AsArray, types::*};
use arrow_schema::DataType;
use bytes::Bytes;
use parquet::{
    arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder},
    basic::Compression,
};

use super::{Cell, check_size, quoted};

pub(super) fn read(bytes: &[u8]) -> Result<Vec<(String, Vec<Cell>)>, String> {
    // Without the writer's Arrow schema, factors and large strings arrive as plain strings.
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let builder = ParquetRecordBatchReaderBuilder::try_new_with_options(
        Bytes::copy_from_slice(bytes),
        options,
    )
    .map_err(damaged)?;
    let mut chunks = builder.metadata().row_groups().iter().flat_map(|group| group.columns());
    let readable = [Compression::UNCOMPRESSED, Compression::SNAPPY];
    if let Some(chunk) = chunks.find(|chunk| !readable.contains(&chunk.compression())) {
        let codec = chunk.compression().to_string().to_lowercase();
        return Err(format!(
            "this Parquet file is compressed with {}, and only Snappy can be read; write it again \
             with compression=\"snappy\" (pandas, polars and R's arrow all take that), or as CSV",
            codec.split('(').next().unwrap_or_default()
        ));
    }
    let fields = builder.schema().fields().iter();
    let mut columns: Vec<_> = fields.map(|field| (field.name().clone(), Vec::new())).collect();
    let mut rows = 0;
    for batch in builder.build().map_err(damaged)? {
        let batch = batch.map_err(damaged)?;
        rows += batch.num_rows();
        check_size(rows, columns.len(), rows * columns.len())?;
        for ((_, cells), array) in columns.iter_mut().zip(batch.columns()) {
            cells.extend((0..array.len()).map(|row| cell(array, row)));
        }
    }
    Ok(columns)
}

fn damaged(cause: impl ToString) -> String {
    format!(
        "this Parquet file is damaged or cut short ({}); write it again",
        quoted(&cause.to_string())
    )
}

fn cell(array: &dyn Array, row: usize) -> Cell {
    // By way of its shortest decimal, a float32 0.1 becomes 0.1 and not 0.10000000149.
    fn number<T: ArrowPrimitiveType<Native: ToString>>(array: &dyn Array, row: usize) -> Cell {
        parsed(&array.as_primitive::<T>().value(row).to_string())
    }
    fn parsed(text: &str) -> Cell {
        text.parse().map_or_else(|_| Cell::from_text(text), Cell::from_number)
    }
    match array.data_type() {
        _ if array.is_null(row) => Cell::Empty,
        DataType::Null => Cell::Empty,
        DataType::Float64 => Cell::from_number(array.as_primitive::<Float64Type>().value(row)),
        DataType::Float32 => number::<Float32Type>(array, row),
        DataType::Int8 => number::<Int8Type>(array, row),
        DataType::Int16 => number::<Int16Type>(array, row),
        DataType::Int32 => number::<Int32Type>(array, row),
        DataType::Int64 => number::<Int64Type>(array, row),
        DataType::UInt8 => number::<UInt8Type>(array, row),
        DataType::UInt16 => number::<UInt16Type>(array, row),
        DataType::UInt32 => number::<UInt32Type>(array, row),
        DataType::UInt64 => number::<UInt64Type>(array, row),
        DataType::Decimal128(..) => {
            parsed(&array.as_primitive::<Decimal128Type>().value_as_string(row))
        }
        DataType::Boolean => Cell::from_text(&array.as_boolean().value(row).to_string()),
        DataType::Utf8 => Cell::from_text(array.as_string::<i32>().value(row)),
        DataType::Binary => {
            Cell::from_text(&String::from_utf8_lossy(array.as_binary::<i32>().value(row)))
        }
        DataType::List(_) => {
            let list = array.as_list::<i32>().value(row);
            let items: Vec<_> =
                (0..list.len()).map(|item| cell(&list, item).text().into_owned()).collect();
            Cell::from_text(&format!("[{}]", items.join(", ")))
        }
        other => Cell::from_text(&format!("a value of type {other}")),
    }
}
