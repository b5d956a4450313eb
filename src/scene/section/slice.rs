//! Cuts the triangles of one mesh with a plane, and links the segments that share an end.
//!
//! A vertex on the plane counts as behind it, so a triangle is crossed on two edges or on none. A crossing depends only
//! on the positions at its edge's ends, so both triangles at an edge get the same bits. On a closed mesh as many
//! segments therefore leave each point as arrive at it, and every walk closes. The cost is linear in the triangles, plus
//! sorting the segments.

use glam::{DAffine3, DVec2, DVec3};

use crate::geometry::tolerance::ON_SECTION_PLANE;
use crate::scene::Mesh;
use crate::sort::Sort;

/// Linked segments. Where the mesh faces outward, its material is on their left.
pub struct Chain {
    pub points: Vec<DVec2>,
    /// Whether a last segment leads back to the first point, which is not repeated.
    pub is_closed: bool,
    /// The index of its instance in the element.
    pub instance: usize,
    /// Whether it comes from an open surface, whose faces may point either way.
    pub is_two_sided: bool,
}

struct Segment {
    from: DVec2,
    to: DVec2,
    /// In the first of the segments that leave a point, how many of those have been walked.
    walked: usize,
}

/// Slices one mesh after another, and keeps its buffers between them.
#[derive(Default)]
pub struct Slicer {
    /// For each vertex, whether it is in front of the plane.
    in_front: Vec<bool>,
    segments: Vec<Segment>,
}

/// Whether the box of a mesh reaches to both sides of the plane. `view` leads from its frame to the plane's.
pub fn straddles(mesh: &Mesh, view: &DAffine3) -> bool {
    let bounds = mesh.local_bounds().transformed(view);
    bounds.max.z > 0.0 && bounds.min.z <= 2.0 * ON_SECTION_PLANE
}

impl Slicer {
    /// Appends the chains in which the plane z = 0 cuts `mesh`, once that is transformed by `view`.
    pub fn slice(&mut self, mesh: &Mesh, view: &DAffine3, instance: usize, out: &mut Vec<Chain>) {
        self.find_segments(mesh, view);
        self.segments.stable_sort_by_key(|segment| key(segment.from));
        for first in 0..self.segments.len() {
            let start = self.segments[first].from;
            let Some(mut at) = self.leave(start) else { continue };
            let mut points = Vec::with_capacity(8);
            points.push(start);
            while at != start {
                points.push(at);
                let Some(next) = self.leave(at) else { break };
                at = next;
            }
            out.push(Chain { points, is_closed: at == start, instance, is_two_sided: mesh.two_sided });
        }
    }

    fn find_segments(&mut self, mesh: &Mesh, view: &DAffine3) {
        let normal = view.matrix3.row(2);
        let height = |position: &[f32; 3]| normal.dot(position.map(f64::from).into()) + view.translation.z;
        self.in_front.clear();
        self.in_front.extend(mesh.positions.iter().map(|position| height(position) > ON_SECTION_PLANE));

        let place = |vertex: u32| view.transform_point3(mesh.positions[vertex as usize].map(f64::from).into());
        let crossing = |behind: u32, in_front: u32| crossing(place(behind), place(in_front));
        self.segments.clear();
        for &[a, b, c] in mesh.indices.as_chunks::<3>().0 {
            // The segment runs from the edge that descends through the plane to the one that climbs.
            let (from, to) = match [a, b, c].map(|vertex| self.in_front[vertex as usize]) {
                [false, false, false] | [true, true, true] => continue,
                [true, false, false] => (crossing(b, a), crossing(c, a)),
                [false, true, false] => (crossing(c, b), crossing(a, b)),
                [false, false, true] => (crossing(a, c), crossing(b, c)),
                [false, true, true] => (crossing(a, c), crossing(a, b)),
                [true, false, true] => (crossing(b, a), crossing(b, c)),
                [true, true, false] => (crossing(c, b), crossing(c, a)),
            };
            if from != to {
                self.segments.push(Segment { from, to, walked: 0 });
            }
        }
    }

    /// Walks a segment that leaves `point` and has not been walked yet, and returns its other end.
    fn leave(&mut self, point: DVec2) -> Option<DVec2> {
        let first = self.segments.partition_point(|segment| key(segment.from) < key(point));
        let next = first + self.segments.get(first)?.walked;
        let to = self.segments.get(next).filter(|segment| segment.from == point)?.to;
        self.segments[first].walked += 1;
        Some(to)
    }
}

/// Where an edge meets the plane. Adding zero turns -0 into 0, so that equal points have equal bits.
fn crossing(behind: DVec3, in_front: DVec3) -> DVec2 {
    let share = if behind.z < -ON_SECTION_PLANE { behind.z / (behind.z - in_front.z) } else { 0.0 };
    (behind + (in_front - behind) * share).truncate() + 0.0
}

fn key(point: DVec2) -> (u64, u64) {
    (point.x.to_bits(), point.y.to_bits())
}
