//! Planar faces to triangles, with no new points and no T-junctions.
//!
//! The boundary of the triangles is always the given loops, even where those cross, so a closed solid gives a closed
//! mesh. Convex faces are fans, and the others go to [`sweep`].

mod near_contacts;
mod outline;
mod sweep;

use std::cell::Cell;

use glam::{DVec2, DVec3};

use super::polygon::projection;
use super::predicates::orient2d_inexact;

use super::{Face, Solid, tolerance};
use outline::{Outline, Same};
use sweep::Sweep;

/// Directions to sweep in. None is near an axis or a common slope, so that the corners along an edge of a building
/// are met one after another. Loops in near contact fail in only some directions, and then the next is tried.
const SWEEP_DIRECTIONS: [DVec2; 6] = [
    DVec2::new(0.99, 0.141),
    DVec2::new(-0.99, -0.141),
    DVec2::new(-0.173, 0.985),
    DVec2::new(0.173, -0.985),
    DVec2::new(0.643, -0.766),
    DVec2::new(-0.766, -0.643),
];

/// A thread keeps its buffers from one solid to the next, unless that had more corners than this.
const MAX_CORNERS_KEPT: usize = 1 << 12;

/// Where triangulations fell short.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flaws {
    /// The area of a face's clockwise triangles over its extent, for the face where that is greatest. It is about the
    /// width of the overlap, and tells a sliver from a visible fold.
    pub fold_width: f64,
    /// Whether a face had more near contacts at one corner than are examined.
    pub is_limited: bool,
}

impl Flaws {
    pub fn add(&mut self, other: Flaws) {
        self.fold_width = self.fold_width.max(other.fold_width);
        self.is_limited |= other.is_limited;
    }
}

/// Triangulates one face after another, and keeps its buffers between them.
#[derive(Default)]
pub struct Triangulator {
    points: Vec<DVec2>,
    loop_ends: Vec<u32>,
    outline: Outline,
    sweep: Sweep,
    flaws: Flaws,
}

/// Splits a quadrilateral along the diagonal that leaves the smaller triangle larger. Returns twice the area that must
/// run clockwise, which is positive only if its sides cross.
#[inline]
fn quadrilateral(area: impl Fn([u32; 3]) -> f64, out: &mut Vec<[u32; 3]>) -> f64 {
    let [first, second] = [[[0, 1, 2], [0, 2, 3]], [[1, 2, 3], [1, 3, 0]]];
    let smaller = |[a, b]: [[u32; 3]; 2]| area(a).min(area(b));
    let (of_first, of_second) = (smaller(first), smaller(second));
    out.extend(if 2.0 * of_first >= of_second.max(0.0) { first } else { second });
    -of_first.max(of_second)
}

/// The greatest squared distance of a point from the first.
#[inline]
fn reach(points: &[DVec2]) -> f64 {
    points.iter().fold(0.0, |reach: f64, point| reach.max(point.distance_squared(points[0])))
}

impl Triangulator {
    /// The flaws of all the faces since the last call.
    pub fn take_flaws(&mut self) -> Flaws {
        std::mem::take(&mut self.flaws)
    }

    /// `folded` is twice the area of the clockwise triangles.
    #[cold]
    fn note_fold(&mut self, points: &[DVec2], folded: f64) {
        self.flaws.fold_width = self.flaws.fold_width.max(folded / 2.0 / reach(points).sqrt());
    }

    /// Appends the triangles of `face`, as indices into its corners. `normal` need not be of unit length.
    #[inline]
    pub fn face(&mut self, face: Face, normal: DVec3, out: &mut Vec<[u32; 3]>) {
        if face.corners().len() == 3 {
            return out.push([0, 1, 2]);
        }
        let flatten = projection(normal);
        let (mut points, mut loop_ends) = (std::mem::take(&mut self.points), std::mem::take(&mut self.loop_ends));
        points.clear();
        points.extend(face.points().map(flatten));
        loop_ends.clear();
        loop_ends.extend(face.loops().scan(0, |end, ring| {
            *end += ring.len() as u32;
            Some(*end)
        }));
        self.triangulate(&points, &loop_ends, &|a, b| face.corners()[a] == face.corners()[b], out);
        (self.points, self.loop_ends) = (points, loop_ends);
    }

    /// Appends the triangles of the region to the left of some loops, as indices into `points`. Each loop ends at its
    /// entry in `loop_ends`. Loops may touch. Where they cross, some triangles overlap or run clockwise.
    #[inline]
    pub fn polygon(&mut self, points: &[DVec2], loop_ends: &[u32], out: &mut Vec<[u32; 3]>) {
        self.triangulate(points, loop_ends, &|a, b| points[a] == points[b], out);
    }

    #[inline]
    fn triangulate(&mut self, points: &[DVec2], loop_ends: &[u32], same: Same, out: &mut Vec<[u32; 3]>) {
        let area = |[a, b, c]: [u32; 3]| orient2d_inexact(points[a as usize], points[b as usize], points[c as usize]);
        match (points.len(), loop_ends.len()) {
            (0..=2, _) | (_, 0) => {}
            (4, 1) => {
                let folded = quadrilateral(area, out);
                if folded > 0.0 {
                    self.note_fold(points, folded);
                }
            }
            _ => self.general(points, loop_ends, same, out),
        }
    }

    fn general(&mut self, points: &[DVec2], loop_ends: &[u32], same: Same, out: &mut Vec<[u32; 3]>) {
        let reach = reach(points);
        let negligible = reach * tolerance::NEGLIGIBLE_AREA;
        let count = points.len();
        let convex = |corner: &[DVec2]| orient2d_inexact(corner[0], corner[1], corner[2]) > negligible;
        let seam = [points[count - 2], points[count - 1], points[0], points[1]];
        if loop_ends.len() == 1 && points.windows(3).chain(seam.windows(3)).all(convex) {
            return out.extend((2..count as u32).map(|corner| [0, corner - 1, corner]));
        }

        let (start, harmless) = (out.len(), reach * tolerance::HARMLESS_FOLD);
        let attempt = |this: &mut Triangulator, points: &[DVec2], direction: DVec2, out: &mut Vec<[u32; 3]>| {
            out.truncate(start);
            this.outline.prepare(points, loop_ends, direction);
            this.outline.bridge(same, out);
            this.sweep.run(points, &this.outline, negligible, out)
        };
        let mut best = (attempt(self, points, SWEEP_DIRECTIONS[0], out), points, SWEEP_DIRECTIONS[0]);
        if best.0 <= harmless {
            return;
        }
        // A cut leaves loops that cross by up to its tolerance. The least separation that succeeds is used.
        let widths = [tolerance::WELD, 3.0 * tolerance::FLUSH];
        let separated = widths.map(|width| near_contacts::separated(points, &self.outline, width));
        self.flaws.is_limited |= separated[0].1;
        for guides in [&[&separated[0].0[..], points][..], &[&separated[1].0[..]]] {
            for (direction, &points) in
                SWEEP_DIRECTIONS.into_iter().flat_map(|way| guides.iter().map(move |each| (way, each)))
            {
                let folded = attempt(self, points, direction, out);
                if folded <= harmless {
                    return;
                } else if folded < best.0 {
                    best = (folded, points, direction);
                }
            }
        }
        attempt(self, best.1, best.2, out);
        self.note_fold(points, best.0);
    }
}

impl Solid {
    /// Visits each triangle of each face, as indices of vertices.
    pub fn for_each_triangle(&self, mut each: impl FnMut(usize, [u32; 3])) {
        thread_local!(static SPARE: Cell<Option<Box<Triangulator>>> = const { Cell::new(None) });
        let (mut triangulator, mut triangles) =
            (SPARE.take().unwrap_or_default(), Vec::with_capacity(self.corners().len()));
        for (index, face) in self.faces().enumerate() {
            triangulator.face(face, face.area_vector(), &mut triangles);
            triangles.drain(..).for_each(|triangle| each(index, triangle.map(|at| face.corners()[at as usize])));
        }
        SPARE.set((self.corners().len() <= MAX_CORNERS_KEPT).then_some(triangulator));
    }

    /// The triangles of all its faces, as indices of vertices.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let mut triangles = Vec::with_capacity(self.corners().len());
        self.for_each_triangle(|_, triangle| triangles.push(triangle));
        triangles
    }
}

#[cfg(test)]
mod tests;
