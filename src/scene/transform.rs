//! Transforms as plain arrays.

use glam::{DAffine3, DMat4};

/// An affine transform as the four columns of its matrix, the translation last, as glTF, wgpu and three.js order it.
pub type Transform = [[f64; 4]; 4];

pub(crate) fn to_array(transform: &DAffine3) -> Transform {
    DMat4::from(*transform).to_cols_array_2d()
}

pub(crate) fn from_array(transform: &Transform) -> DAffine3 {
    DAffine3::from_cols_array_2d(&transform.map(|[x, y, z, _]| [x, y, z]))
}
