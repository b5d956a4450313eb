//! A boundary made ready for the two questions that a boolean asks: is a point inside, and does an edge cross a face.
//!
//! Both are answered from shadows along one direction, *up*. A face shadows a point that lies below it and within its
//! outline, and the shadows on a point add up to its winding number. Along an edge, the shadow of a face can only come
//! or go where the edge passes below one of the face's sides, or through the face. The first is known from exact
//! predicates, so the rest is the count of crossings. Since the two questions share every decision, their answers
//! agree even for faces that are not quite flat.

use glam::{DVec2, DVec3, Vec3Swizzles};
use robust::{Coord, Coord3D};
use rustc_hash::FxHashMap;

use super::boundary::{Boundary, Side};
use crate::geometry::{Bounds, BoxTree, Plane, tolerance};

#[derive(Default)]
pub struct Operand {
    pub boundary: Boundary,
    /// Where the predicates take each vertex to be.
    pub probe: Vec<DVec3>,
    /// The rest is derived from those two by [`Self::survey`].
    pub bounds: Bounds,
    pub face_boxes: BoxTree,
    slabs: Vec<Slab>,
    up: DVec3,
    /// The probe, seen from above.
    plan: Vec<DVec2>,
    /// The sides of each face that has many, seen from above.
    side_boxes: FxHashMap<u32, BoxTree>,
}

/// The space between two parallel planes, in which a face of the probe lies.
#[derive(Clone, Copy)]
pub struct Slab {
    pub middle: Plane,
    pub half_width: f64,
}

/// An edge of the other operand's probe.
#[derive(Clone, Copy)]
pub struct Segment {
    pub ends: [DVec3; 2],
    plan: [DVec2; 2],
}

/// An edge passing through a face.
#[derive(Clone, Copy)]
pub struct Crossing {
    /// How many times the edge enters, less how many times it leaves. Never zero.
    pub count: i32,
    /// Where, from zero at the edge's start to one at its end.
    pub along: f64,
}

/// Twice the area of a triangle, with an exact sign.
#[inline]
fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let [a, b, c] = [a, b, c].map(|DVec2 { x, y }| Coord { x, y });
    robust::orient2d(a, b, c)
}

/// Whether `d` lies behind the anticlockwise triangle `abc`, exactly.
#[inline]
fn is_behind(corners: [DVec3; 4]) -> bool {
    let [a, b, c, d] = corners.map(|DVec3 { x, y, z }| Coord3D { x, y, z });
    robust::orient3d(a, b, c, d) > 0.0
}

/// What the side from `a` to `b` adds to the winding number of `point`, which lies to its left or not.
#[inline]
fn winding_share(a: DVec2, b: DVec2, point: DVec2, is_left: bool) -> i32 {
    let (starts_below, ends_below) = (a.y <= point.y, b.y <= point.y);
    i32::from(starts_below & !ends_below & is_left) - i32::from(!starts_below & ends_below & !is_left)
}

impl Operand {
    /// Prepares for about `queries` questions. `up` has a z of one, and is the same for both operands.
    pub fn survey(&mut self, up: DVec3, queries: usize) {
        let Operand { boundary, probe, .. } = self;
        self.up = up;
        self.bounds = Bounds::of(probe.iter().copied());
        self.plan.clear();
        self.plan.extend(probe.iter().map(|point| point.xy() - up.xy() * point.z));

        let rounding = self.bounds.max_coordinate() * tolerance::ROUNDING_PER_METRE;
        self.slabs.clear();
        let measure = |face: u32| {
            let normal = boundary.plane(face).normal;
            let (mut bounds, mut low, mut high) = (Bounds::EMPTY, f64::INFINITY, f64::NEG_INFINITY);
            for point in boundary.sides(face).iter().map(|side| probe[side.from as usize]) {
                let level = normal.dot(point);
                bounds = bounds.with(point);
                (low, high) = (if level < low { level } else { low }, if level > high { level } else { high });
            }
            let middle = Plane { normal, offset: (low + high) / 2.0 };
            self.slabs.push(Slab { middle, half_width: (high - low) / 2.0 + rounding });
            bounds.grown(rounding)
        };
        self.face_boxes.refill(boundary.faces().map(measure), queries);

        self.side_boxes.clear();
        let side_box = |side: &Side| Bounds::of([side.from, side.to].map(|end| self.plan[end as usize].extend(0.0)));
        for face in boundary.faces().filter(|&face| BoxTree::is_worth_building(boundary.sides(face).len(), queries)) {
            self.side_boxes.insert(face, BoxTree::new(boundary.sides(face).iter().map(side_box).collect()));
        }
    }

    #[inline]
    pub fn slab(&self, face: u32) -> Slab {
        self.slabs[face as usize]
    }

    #[inline]
    pub fn segment(&self, ends: [u32; 2]) -> Segment {
        Segment { ends: ends.map(|end| self.probe[end as usize]), plan: ends.map(|end| self.plan[end as usize]) }
    }

    /// Visits the sides of `face` that, seen from above, reach into the strip that runs along x from a segment.
    #[inline]
    fn sides_beside(&self, face: u32, [p, q]: [DVec2; 2], mut each: impl FnMut(Side, DVec2, DVec2)) {
        let (low, high) = (p.min(q), p.max(q));
        let sides = self.boundary.sides(face);
        let mut visit = |side: &Side| {
            let (a, b) = (self.plan[side.from as usize], self.plan[side.to as usize]);
            if ((a.y >= low.y) | (b.y >= low.y)) & ((a.y <= high.y) | (b.y <= high.y)) {
                each(*side, a, b);
            }
        };
        match self.side_boxes.get(&face) {
            None => sides.iter().for_each(visit),
            Some(tree) => {
                let strip = Bounds { min: low.extend(0.0), max: DVec3::new(f64::INFINITY, high.y, 0.0) };
                tree.overlapping(&strip, |side| visit(&sides[side as usize]));
            }
        }
    }

    /// Whether `face` lies above a point within its outline.
    ///
    /// A face lies in its box and in its slab, so either gives the true answer for a point outside it, and edges that
    /// miss either can be passed over. For a point inside both, any answer serves if it is always the same.
    #[inline]
    fn is_above(&self, face: u32, point: DVec3) -> bool {
        let Bounds { min, max } = self.face_boxes.boxes()[face as usize];
        let towards = point.max(min).min(max) - point;
        if towards != DVec3::ZERO {
            return towards.dot(self.up) > 0.0;
        }
        let plane = self.slab(face).middle;
        (plane.distance(point) < 0.0) == (plane.normal.dot(self.up) > 0.0)
    }

    /// How many times a vertex of the `other` operand is inside this one.
    #[inline]
    pub fn winding(&self, other: &Operand, vertex: u32) -> i32 {
        let (point, plan) = (other.probe[vertex as usize], other.plan[vertex as usize]);
        if !self.bounds.contains(point) {
            return 0;
        }
        let ray = Bounds::of([point, point + self.up * (self.bounds.max.z - point.z)]);
        let mut winding = 0;
        self.face_boxes.overlapping(&ray, |face| {
            if self.is_above(face, point) {
                self.sides_beside(face, [plan; 2], |_, a, b| {
                    winding += winding_share(a, b, plan, turn(a, b, plan) > 0.0)
                });
            }
        });
        winding
    }

    /// Whether, and where, an edge of the other operand passes through `face`.
    #[inline]
    pub fn crossing(&self, segment: &Segment, face: u32) -> Option<Crossing> {
        let slab = self.slab(face);
        let distances = segment.ends.map(|end| slab.middle.distance(end));
        let [start, end] = distances;
        let clears =
            (start > slab.half_width) & (end > slab.half_width) | (start < -slab.half_width) & (end < -slab.half_width);
        if clears { None } else { self.count_crossings(segment, face, distances) }
    }

    fn count_crossings(&self, segment: &Segment, face: u32, distances: [f64; 2]) -> Option<Crossing> {
        let [p, q] = segment.plan;
        let (mut windings, mut shadows_gained) = ([0; 2], 0);
        // The stretch of the segment that lies over or under the face.
        let (mut first, mut last) = (1.0f64, 0.0f64);
        self.sides_beside(face, segment.plan, |side, a, b| {
            let (before, after) = (turn(a, b, p), turn(a, b, q));
            windings[0] += winding_share(a, b, p, before > 0.0);
            windings[1] += winding_share(a, b, q, after > 0.0);
            if (before > 0.0) != (after > 0.0) && (turn(p, q, a) > 0.0) != (turn(p, q, b) > 0.0) {
                let along = before / (before - after);
                (first, last) = (first.min(along), last.max(along));
                let [from, to] = [side.from, side.to].map(|end| self.probe[end as usize]);
                if is_behind([segment.ends[1], from, to, segment.ends[0]]) == (after > 0.0) {
                    shadows_gained += if after > 0.0 { 1 } else { -1 };
                }
            }
        });
        let shadow =
            |end: usize| if windings[end] != 0 && self.is_above(face, segment.ends[end]) { windings[end] } else { 0 };
        let count = shadow(1) - shadow(0) - shadows_gained;
        (count != 0).then(|| {
            let (first, last) = (if windings[0] == 0 { first } else { 0.0 }, if windings[1] == 0 { last } else { 1.0 });
            Crossing { count, along: (distances[0] / (distances[0] - distances[1])).max(first).min(last) }
        })
    }
}
