//! Makes NumPy arrays, each with one row for a point, a triangle or a row of a matrix.

use std::{array, ptr};

use numpy::ndarray::Array2;
use numpy::npyffi::{self, NpyTypes, PY_ARRAY_API, npy_intp};
use numpy::{IntoPyArray, PyArray2, PyArrayDescrMethods, PyArrayMethods};
use pyo3::PyClass;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use voidfill::Transform;

use crate::Object;

/// A read-only array of rows that `owner` holds. Nothing is copied, and the array keeps `owner` alive.
#[expect(unsafe_code)]
pub fn view<'py, Owner, T, const WIDTH: usize>(
    owner: &Bound<'py, Owner>,
    rows: impl FnOnce(&Owner) -> &[[T; WIDTH]],
) -> Object<'py>
where
    Owner: PyClass<Frozen = True> + Sync,
    T: numpy::Element + Copy,
{
    let (py, rows) = (owner.py(), rows(owner.get()));
    let mut shape = [rows.len() as npy_intp, WIDTH as npy_intp];
    // SAFETY: the rows are contiguous, and have this shape and type. They are borrowed from a frozen object, so they
    // neither move nor change while that lives, and it lives as long as the array whose base it is. The flags lack
    // `WRITEABLE`, which NumPy refuses to set later since the base has no writable buffer. The two calls take over the
    // references to the type descriptor and to the base, even if they fail.
    unsafe {
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            npyffi::get_type_object(py, NpyTypes::PyArray_Type),
            T::get_dtype(py).into_dtype_ptr(),
            2,
            shape.as_mut_ptr(),
            ptr::null_mut(),
            rows.as_ptr().cast_mut().cast(),
            0,
            ptr::null_mut(),
        );
        let array = Bound::from_owned_ptr_or_err(py, array)?;
        match PY_ARRAY_API.PyArray_SetBaseObject(py, array.as_ptr().cast(), owner.clone().into_ptr()) {
            0 => Ok(array),
            _ => Err(PyErr::fetch(py)),
        }
    }
}

/// A writable copy of some rows.
pub fn copy<'py, T: numpy::Element + Copy, const WIDTH: usize>(
    py: Python<'py>,
    rows: &[[T; WIDTH]],
) -> Bound<'py, PyArray2<T>> {
    Array2::from(rows.to_vec()).into_pyarray(py)
}

/// A transform as a read-only matrix.
pub fn matrix(py: Python<'_>, transform: Transform) -> Bound<'_, PyArray2<f64>> {
    let matrix = copy(py, &transposed(transform));
    matrix.readwrite().make_nonwriteable();
    matrix
}

/// The library lists a matrix by columns, and NumPy by rows.
pub fn transposed(matrix: [[f64; 4]; 4]) -> [[f64; 4]; 4] {
    array::from_fn(|row| matrix.map(|column| column[row]))
}

/// Unpickling makes an array writable, whatever it was before.
pub fn make_read_only(array: &Bound<'_, PyAny>) -> PyResult<()> {
    array.getattr("flags")?.setattr("writeable", false)
}
