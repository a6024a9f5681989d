//! Columns as bytes: NumPy's on the way in, and Arrow's buffers on the way out.

use fishsweep::{Input, Values};
use pyo3::{exceptions::PyTypeError, prelude::*, pybacked::PyBackedBytes, types::PyBytes};

#[derive(FromPyObject)]
pub enum Given {
    /// Of float64, in this machine's byte order.
    Numbers(PyBackedBytes),
    Texts(Vec<String>),
}

impl Given {
    pub fn into_input(self) -> Input {
        match self {
            Self::Numbers(bytes) => {
                Input::Numbers(bytes.as_chunks().0.iter().map(|&x| f64::from_ne_bytes(x)).collect())
            }
            Self::Texts(texts) => Input::Texts(texts),
        }
    }
}

/// The name of an Arrow type, the length, and the buffers, of which the first marks the nulls.
pub type Buffers<'py> = (&'static str, usize, Vec<Bound<'py, PyBytes>>);

pub fn buffers<'py>(py: Python<'py>, values: &Values) -> PyResult<Buffers<'py>> {
    Ok(match values {
        Values::Numbers(numbers) => {
            let data = fixed(py, numbers, |number| number.to_ne_bytes())?;
            ("float64", numbers.len(), vec![bits(py, numbers, |number| number.is_finite())?, data])
        }
        Values::Integers(integers) => {
            let data = fixed(py, integers, |integer| integer.unwrap_or(0).to_ne_bytes())?;
            ("int64", integers.len(), vec![bits(py, integers, Option::is_some)?, data])
        }
        Values::Flags(flags) => {
            let data = bits(py, flags, |&flag| flag == Some(true))?;
            ("bool", flags.len(), vec![bits(py, flags, Option::is_some)?, data])
        }
        Values::Texts(texts) => {
            let (mut offsets, mut data) = (vec![0], String::new());
            for text in texts {
                data.push_str(text.as_deref().unwrap_or_default());
                offsets.push(i32::try_from(data.len())?);
            }
            let offsets = fixed(py, &offsets, |offset| offset.to_ne_bytes())?;
            let data = PyBytes::new(py, data.as_bytes());
            ("string", texts.len(), vec![bits(py, texts, Option::is_some)?, offsets, data])
        }
        _ => return Err(PyTypeError::new_err("a column has a type that this package lacks")),
    })
}

fn fixed<'py, T, const WIDTH: usize>(
    py: Python<'py>,
    values: &[T],
    encode: impl Fn(&T) -> [u8; WIDTH],
) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, values.len() * WIDTH, |bytes| {
        let slots = bytes.as_chunks_mut().0.iter_mut();
        slots.zip(values).for_each(|(slot, value)| *slot = encode(value));
        Ok(())
    })
}

fn bits<'py, T>(
    py: Python<'py>,
    values: &[T],
    is_set: impl Fn(&T) -> bool,
) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, values.len().div_ceil(8), |bytes| {
        for (row, value) in values.iter().enumerate() {
            bytes[row / 8] |= u8::from(is_set(value)) << (row % 8);
        }
        Ok(())
    })
}
