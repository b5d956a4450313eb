//! Constrained Delaunay triangulation by edge flips (Lawson, 1977), with incremental insertion of points.
//!
//! The input is any triangulation of a polygon. Its boundary is never altered, even where it crosses itself, so the
//! face always meets its neighbours. The number of flips is quadratic at worst, so the caller limits them.

use glam::DVec2;
use rustc_hash::FxHashMap;

use crate::geometry::predicates::{orient2d, orient2d_inexact};
use crate::geometry::tolerance::MIN_FLIP_ANGLE;

/// Half-edge `e` belongs to triangle `e / 3`, and starts at its corner `e % 3`.
pub struct Delaunay {
    points: Vec<DVec2>,
    corners: Vec<u32>,
    /// The opposite half-edge. There is none on the boundary.
    twins: Vec<Option<u32>>,
    /// Half-edges that may need flipping.
    pending: Vec<usize>,
}

fn next(edge: usize) -> usize {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

fn previous(edge: usize) -> usize {
    next(next(edge))
}

impl Delaunay {
    pub fn new(points: Vec<DVec2>, triangles: Vec<[u32; 3]>) -> Delaunay {
        let corners = triangles.into_flattened();
        let mut mesh = Delaunay { points, twins: vec![None; corners.len()], corners, pending: Vec::new() };
        let mut unpaired = FxHashMap::with_capacity_and_hasher(mesh.corners.len(), Default::default());
        for edge in 0..mesh.corners.len() {
            let (from, to) = (mesh.corners[edge], mesh.corners[next(edge)]);
            if let Some(twin) = unpaired.remove(&(to, from)) {
                mesh.link(edge, Some(twin));
                mesh.pending.push(edge);
            } else {
                unpaired.insert((from, to), edge as u32);
            }
        }
        mesh
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        self.corners.as_chunks().0
    }

    fn start(&self, edge: usize) -> DVec2 {
        self.points[self.corners[edge] as usize]
    }

    fn link(&mut self, edge: usize, twin: Option<u32>) {
        self.twins[edge] = twin;
        if let Some(twin) = twin {
            self.twins[twin as usize] = Some(edge as u32);
        }
    }

    /// Flips up to `max_flips` pending edges that are not locally Delaunay, and returns whether none is still pending.
    pub fn legalize(&mut self, max_flips: usize) -> bool {
        let mut flips = 0;
        while flips < max_flips
            && let Some(edge) = self.pending.pop()
        {
            let Some(twin) = self.twins[edge].map(|twin| twin as usize) else { continue };
            let (near, far) = (previous(edge), previous(twin));
            if should_flip([edge, twin, near, far].map(|edge| self.start(edge))) {
                (self.corners[edge], self.corners[twin]) = (self.corners[far], self.corners[near]);
                let outer = [self.twins[far], self.twins[near]];
                self.link(edge, outer[0]);
                self.link(twin, outer[1]);
                self.link(near, Some(far as u32));
                self.pending.extend([edge, next(edge), twin, next(twin)]);
                flips += 1;
            }
        }
        self.pending.is_empty()
    }

    /// An edge of a triangle that has `point` on its outer side.
    fn exit(&self, triangle: usize, point: DVec2) -> Option<usize> {
        (3 * triangle..3 * triangle + 3).find(|&edge| orient2d(self.start(edge), self.start(next(edge)), point) < 0.0)
    }

    /// The triangle that contains a point, found by a visibility walk from the newest one, or else by testing all.
    /// Each triangle that is tested adds one to `steps`.
    pub fn locate(&self, point: DVec2, steps: &mut usize) -> Option<usize> {
        let count = self.triangles().len();
        let mut triangle = count.checked_sub(1)?;
        for _ in 0..count {
            *steps += 1;
            let Some(edge) = self.exit(triangle, point) else { return Some(triangle) };
            let Some(twin) = self.twins[edge] else { break };
            triangle = twin as usize / 3;
        }
        (0..count).inspect(|_| *steps += 1).find(|&triangle| self.exit(triangle, point).is_none())
    }

    /// Splits a triangle in three at a new point. If that is on an edge, a later flip removes the degenerate triangle.
    pub fn insert(&mut self, triangle: usize, point: DVec2) {
        let (first, second, third) = (3 * triangle, self.corners.len(), self.corners.len() + 3);
        let ([a, b, c], new) = (self.triangles()[triangle], self.points.len() as u32);
        self.points.push(point);
        self.corners[first + 2] = new;
        self.corners.extend([b, c, new, c, a, new]);
        self.twins.extend([None; 6]);
        self.link(second, self.twins[first + 1]);
        self.link(third, self.twins[first + 2]);
        for (edge, after) in [(first, second), (second, third), (third, first)] {
            self.link(edge + 1, Some(after as u32 + 2));
            self.pending.push(edge);
        }
    }
}

/// The Delaunay test: whether the angles at `left` and `right`, opposite the edge from `from` to `to`, sum to more
/// than π, and the other diagonal makes two anticlockwise triangles.
fn should_flip([from, to, left, right]: [DVec2; 4]) -> bool {
    let corner = |at: DVec2, a: DVec2, b: DVec2| DVec2::new((a - at).dot(b - at), orient2d_inexact(at, a, b));
    let sum = corner(left, from, to).rotate(corner(right, to, from));
    sum.y < -MIN_FLIP_ANGLE * sum.x.abs() && corner(from, right, left).y > 0.0 && corner(to, left, right).y > 0.0
}
