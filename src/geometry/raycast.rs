//! Where a line passes through the material of some solids.

use std::ops::RangeInclusive;

use glam::DVec3;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::query::{Ray, RayCast};

use super::{Bounds, BoxTree, Face, Solid};
use crate::sort::Sort;

/// A line that meets an edge exactly is taken to be shifted in this direction, which is perpendicular to no usual edge.
const TIE_BREAK: DVec3 = DVec3::new(0.5171, 0.7433, 0.4243);

/// An interval of a line that lies in material, in metres from the line's origin.
#[derive(Clone, Copy)]
pub struct Interval {
    pub from: f64,
    pub to: f64,
    /// The unit normal of the face through which the line leaves.
    pub exit: DVec3,
}

impl Interval {
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    pub fn holds(&self, distance: f64) -> bool {
        self.from <= distance && distance <= self.to
    }
}

/// Casts lines through the union of some closed solids.
pub struct RayCaster {
    triangles: Vec<[DVec3; 3]>,
    tree: BoxTree,
    /// Gaps and material thinner than this are not seen.
    tolerance: f64,
}

impl RayCaster {
    pub fn new<'s>(solids: impl IntoIterator<Item = &'s Solid>, tolerance: f64) -> RayCaster {
        let mut triangles = Vec::new();
        for solid in solids {
            solid.for_each_triangle(|_, corners| triangles.push(corners.map(|corner| solid.vertices[corner as usize])));
        }
        let tree = BoxTree::new(triangles.iter().map(|&corners| Bounds::of(corners).grown(tolerance)).collect());
        RayCaster { triangles, tree, tolerance }
    }

    /// The triangles of the solids, in order.
    pub fn triangles(&self) -> &[[DVec3; 3]] {
        &self.triangles
    }

    /// The boxes of the triangles, grown by the tolerance.
    pub fn tree(&self) -> &BoxTree {
        &self.tree
    }

    /// Visits each triangle that the whole line through `origin` crosses, with the distance and its unit normal.
    pub fn for_each_crossing(&self, origin: DVec3, direction: DVec3, mut each: impl FnMut(usize, f64, DVec3)) {
        let meets = |bounds: &Bounds| {
            let aabb = Aabb::new(bounds.min, bounds.max);
            [direction, -direction].iter().any(|&way| aabb.intersects_local_ray(&Ray::new(origin, way), f64::MAX))
        };
        self.tree.matching(meets, |index| {
            let corners = self.triangles[index as usize].map(|corner| corner - origin);
            crossing(corners, direction)
                .into_iter()
                .for_each(|(distance, normal)| each(index as usize, distance, normal));
        });
    }

    /// The material along the whole line through `origin`, in order. `direction` is of unit length.
    pub fn intervals(&self, origin: DVec3, direction: DVec3) -> Vec<Interval> {
        let mut crossings = Vec::new();
        self.for_each_crossing(origin, direction, |_, distance, normal| crossings.push((distance, normal)));
        crossings.stable_sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut intervals, mut depth, mut from) = (Vec::<Interval>::new(), 0, 0.0);
        for (distance, normal) in crossings {
            let enters = normal.dot(direction) < 0.0;
            depth += if enters { 1 } else { -1 };
            match (enters, depth) {
                (true, 1) => {
                    from = intervals.pop_if(|last| distance - last.to <= self.tolerance).map_or(distance, |s| s.from)
                }
                (false, 0) => intervals.push(Interval { from, to: distance, exit: normal }),
                _ => {}
            }
        }
        intervals.retain(|span| span.length() > self.tolerance);
        intervals
    }

    /// Whether a face is crossed at one of these distances. It costs far less than the whole line's intervals.
    pub fn is_crossed(&self, origin: DVec3, direction: DVec3, distances: RangeInclusive<f64>) -> bool {
        let mut is_crossed = false;
        let ends = [*distances.start(), *distances.end()].map(|distance| origin + direction * distance);
        self.tree.overlapping(&Bounds::of(ends), |index| {
            let crossing = crossing(self.triangles[index as usize].map(|corner| corner - origin), direction);
            is_crossed |= crossing.is_some_and(|(distance, _)| distances.contains(&distance));
        });
        is_crossed
    }

    /// The interval of material along `direction` in which `point` lies.
    pub fn interval_at(&self, point: DVec3, direction: DVec3) -> Option<Interval> {
        self.intervals(point, direction).into_iter().find(|span| span.holds(0.0))
    }
}

/// Where the line through zero crosses a triangle, and the triangle's unit normal.
fn crossing([a, b, c]: [DVec3; 3], direction: DVec3) -> Option<(f64, DVec3)> {
    // The two triangles at an edge compute the same numbers with opposite signs, so exactly one of them is crossed.
    let side = |from: DVec3, to: DVec3| match direction.dot(from.cross(to)) {
        0.0 => (to - from).dot(TIE_BREAK.cross(direction)) > 0.0,
        turn => turn > 0.0,
    };
    if side(a, b) != side(b, c) || side(b, c) != side(c, a) {
        return None;
    }
    let normal = (b - a).cross(c - a).try_normalize()?;
    Some((normal.dot(a) / normal.dot(direction), normal)).filter(|(distance, _)| distance.is_finite())
}

/// A point well inside a face.
#[derive(Clone, Copy)]
pub struct FaceSample {
    pub point: DVec3,
    /// The face's outward unit normal.
    pub normal: DVec3,
    /// The face's area.
    pub area: f64,
    /// The least height of the triangle whose centre is `point`.
    pub width: f64,
}

/// For each face that has an area, the centre of its largest triangle.
pub fn face_samples(solid: &Solid) -> Vec<FaceSample> {
    let mut largest = vec![(0.0, [DVec3::ZERO; 3]); solid.faces().len()];
    solid.for_each_triangle(|face, corners| {
        let [a, b, c] = corners.map(|corner| solid.vertices[corner as usize]);
        let size = (b - a).cross(c - a).length();
        if size > largest[face].0 {
            largest[face] = (size, [a, b, c]);
        }
    });
    let sample = |(face, (size, [a, b, c])): (Face, (f64, [DVec3; 3]))| {
        let (area, longest) = (face.area_vector(), a.distance(b).max(b.distance(c)).max(c.distance(a)));
        let normal = area.try_normalize().filter(|_| size > 0.0)?;
        Some(FaceSample { point: (a + b + c) / 3.0, normal, area: area.length(), width: size / longest })
    };
    solid.faces().zip(largest).filter_map(sample).collect()
}
