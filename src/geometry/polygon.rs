//! Area, containment and projection of polygons. A *ring* is a closed polyline that does not repeat its first point.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::predicates::orient2d_inexact;

/// Each corner of a ring with the one that follows it.
#[inline]
pub fn ring_edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + Clone {
    (0..ring.len()).map(|i| (ring[i], ring[if i + 1 == ring.len() { 0 } else { i + 1 }]))
}

/// The area of a ring in the plane: positive if it runs anticlockwise, and zero for fewer than three points.
#[inline]
pub fn signed_area(ring: impl IntoIterator<Item = DVec2>) -> f64 {
    area_vector([ring.into_iter().map(|point| point.extend(0.0))]).z
}

/// The normal of the polygon that some rings bound, with its area as the length. Zero for collinear points.
#[inline]
pub fn area_vector(rings: impl IntoIterator<Item = impl IntoIterator<Item = DVec3>>) -> DVec3 {
    let mut sum = DVec3::ZERO;
    for mut ring in rings.into_iter().map(IntoIterator::into_iter) {
        let (Some(apex), Some(second)) = (ring.next(), ring.next()) else { continue };
        let mut previous = second - apex;
        for point in ring {
            sum += std::mem::replace(&mut previous, point - apex).cross(point - apex);
        }
    }
    sum / 2.0
}

/// What the edge from `a` to `b` adds to the winding number of `point`, given whether the point is left of it.
///
/// The count is along a ray towards +x. An edge includes its lower end and excludes its upper end.
#[inline]
pub fn winding_step(a: DVec2, b: DVec2, point: DVec2, is_left: bool) -> i32 {
    let (starts_below, ends_below) = (a.y <= point.y, b.y <= point.y);
    i32::from(starts_below & !ends_below & is_left) - i32::from(!starts_below & ends_below & !is_left)
}

/// Whether `point` is inside the polygon with these edges, by the even-odd rule. On an edge it may be either.
#[inline]
pub fn contains(edges: impl IntoIterator<Item = (DVec2, DVec2)>, point: DVec2) -> bool {
    let step = |(a, b)| winding_step(a, b, point, orient2d_inexact(a, b, point) > 0.0);
    edges.into_iter().filter(|(a, b)| (a.y <= point.y) != (b.y <= point.y)).map(step).sum::<i32>() % 2 != 0
}

/// The projection that drops the coordinate nearest to `normal`, and keeps anticlockwise rings anticlockwise.
#[inline]
pub fn projection(normal: DVec3) -> impl Fn(DVec3) -> DVec2 + Copy {
    let axis = normal.abs().max_position();
    let mirror = DVec2::new(1f64.copysign(normal[axis]), 1.0);
    move |point| mirror * [point.yz(), point.zx(), point.xy()][axis]
}
