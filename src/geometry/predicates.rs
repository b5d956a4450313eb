//! Orientation tests, and the range of coordinates in which they are used.
//!
//! The exact tests are Shewchuk's, *Adaptive precision floating-point arithmetic and fast robust geometric
//! predicates* (1997), from the `robust` crate.

use glam::{DVec2, DVec3};
use robust::{Coord, Coord3D};

use super::tolerance::MAX_COORDINATE;

/// Twice the signed area of a triangle: positive if it runs anticlockwise. The sign is exact.
#[inline]
pub fn orient2d(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let [a, b, c] = [a, b, c].map(|DVec2 { x, y }| Coord { x, y });
    robust::orient2d(a, b, c)
}

/// As [`orient2d`], in plain floating point: the sign may be wrong for nearly collinear points.
#[inline]
pub fn orient2d_inexact(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).perp_dot(c - a)
}

/// Positive if `d` lies behind the anticlockwise triangle `abc`, and zero if the four are coplanar. The sign is exact.
#[inline]
pub fn orient3d(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> f64 {
    let [a, b, c, d] = [a, b, c, d].map(|DVec3 { x, y, z }| Coord3D { x, y, z });
    robust::orient3d(a, b, c, d)
}

/// Whether every coordinate is less than `limit` in magnitude. False for NaN.
#[inline]
pub fn is_within(point: DVec3, limit: f64) -> bool {
    point.abs().cmplt(DVec3::splat(limit)).all()
}

/// Whether every coordinate is within [`MAX_COORDINATE`]. False for NaN.
#[inline]
pub fn is_in_range(point: DVec3) -> bool {
    is_within(point, MAX_COORDINATE)
}
