//! Reads Python arguments, with errors that name them.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use voidfill::Transform;

use crate::errors::invalid;

/// Reads the argument `name`. A number that does not fit its type is a `ValueError`.
pub fn extract<'py, T: FromPyObjectOwned<'py>>(name: &str, value: &Bound<'py, PyAny>) -> PyResult<T> {
    value.extract().map_err(|error: T::Error| {
        let (py, error): (_, PyErr) = (value.py(), error.into());
        if error.is_instance_of::<PyOverflowError>(py) {
            invalid(format_args!("{name} is out of range: {}", error.value(py)))
        } else if error.is_instance_of::<PyValueError>(py) {
            invalid(format_args!("{name}: {}", error.value(py)))
        } else if error.is_instance_of::<PyTypeError>(py) {
            PyTypeError::new_err(format!("{name}: {}", error.value(py)))
        } else {
            error
        }
    })
}

/// The choice that the argument names.
pub fn one_of<T: Copy>(name: &str, value: &Bound<'_, PyAny>, choices: &[(&str, T)]) -> PyResult<T> {
    let given: String = extract(name, value)?;
    choices.iter().find(|(word, _)| *word == given).map(|&(_, choice)| choice).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|(word, _)| format!("'{word}'")).collect();
        invalid(format_args!("{name} must be one of {}, not '{given}'", words.join(", ")))
    })
}

/// Three finite numbers.
pub fn vector(name: &str, value: &Bound<'_, PyAny>) -> PyResult<[f64; 3]> {
    let vector: [f64; 3] = extract(name, value)?;
    if vector.iter().all(|x| x.is_finite()) { Ok(vector) } else { Err(invalid(format_args!("{name} must be finite"))) }
}

/// An affine 4×4 matrix, given row by row.
pub fn transform(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Transform> {
    /// Allows for the rounding in a matrix that was inverted or composed.
    const ROUNDING: f64 = 1e-9;

    let rows: [[f64; 4]; 4] = extract(name, value)?;
    if !rows[3].iter().zip([0.0, 0.0, 0.0, 1.0]).all(|(given, exact)| (given - exact).abs() <= ROUNDING) {
        return Err(invalid(format_args!("the last row of {name} must be (0, 0, 0, 1)")));
    }
    Ok(crate::arrays::transposed(rows))
}

/// What finds a product or an element.
pub enum Id {
    Step(u64),
    Global(String),
}

pub fn id(value: &Bound<'_, PyAny>) -> PyResult<Id> {
    if value.is_instance_of::<pyo3::types::PyString>() {
        extract("the id", value).map(Id::Global)
    } else {
        extract("the id", value).map(Id::Step)
    }
}
