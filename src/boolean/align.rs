//! Moves a cutter onto the host's faces that it is flush with, and makes its probe.
//!
//! This is the one place where coincidence is decided. Only flush faces move: the others stay in their planes.

use glam::DVec3;

use super::boundary::{Boundary, refill};
use super::curved;
use super::operation::{Operation, Part};
use super::round::{Nearby, Round};
use crate::geometry::{Bounds, Plane, tolerance};

/// The buffers of an alignment.
#[derive(Default)]
pub struct Aligner {
    /// The host's planes that one face is flush with.
    matches: Vec<Match>,
    /// For each face, how far its probe goes outward; zero if it is not flush.
    pushes: Vec<f64>,
    moves: Vec<Move>,
}

/// A face of the host that a face of the cutter is flush with.
#[derive(Clone, Copy)]
struct Match {
    /// Its plane, turned to face as the cutter's does.
    plane: Plane,
    faces_same_way: bool,
    /// How far its corners stray from that plane.
    warp: f64,
    /// Where the two faces may overlap.
    overlap: Bounds,
}

/// The shortest moves of one vertex, and of its probe, that meet the planes given so far.
#[derive(Clone, Copy, Default)]
struct Move {
    snap: DVec3,
    push: DVec3,
    /// Square to each other: the directions that are used up.
    fixed: [DVec3; 3],
    count: usize,
}

impl Move {
    /// Asks for moves of `snap` and `push` along `normal`, keeping what was asked before. It declines when the normal
    /// is so near the earlier ones that the vertex would slide further than `slide`.
    #[inline]
    fn ask(&mut self, normal: DVec3, snap: f64, push: f64, slide: f64) {
        if self.count == 3 {
            return;
        }
        let free = self.fixed[..self.count].iter().fold(normal, |free, fixed| free - *fixed * fixed.dot(free));
        let sine = free.length();
        let (snap, push) = (snap - normal.dot(self.snap), push - normal.dot(self.push));
        let is_short = sine > tolerance::PARALLEL && snap.abs() + push.abs() < slide * sine;
        if sine >= tolerance::MIN_GUIDE_SINE || is_short {
            let scale = sine.recip();
            self.fixed[self.count] = free * scale;
            self.snap += free * (snap * scale * scale);
            self.push += free * (push * scale * scale);
            self.count += 1;
        }
    }
}

/// The least and the greatest distance by which plane `a` lies in front of plane `b`, within `region`.
#[inline]
fn lead(a: Plane, b: Plane, region: &Bounds) -> [f64; 2] {
    let centre = region.centre();
    let (middle, spread) =
        (b.distance(centre) - a.distance(centre), (a.normal - b.normal).abs().dot(region.size()) / 2.0);
    [middle - spread, middle + spread]
}

impl Aligner {
    /// Moves `cutter`, fills `probe`, and gives the volume gained beyond the tolerance. `nearby` holds the host's
    /// faces around the cutter.
    pub fn align(
        &mut self,
        round: &Round,
        nearby: &Nearby,
        reach: f64,
        cutter: &mut Boundary,
        probe: &mut Vec<DVec3>,
    ) -> f64 {
        let clearance = tolerance::CLEARANCE + reach * tolerance::CLEARANCE_PER_METRE;
        let mut gained = 0.0;
        self.pushes.clear();
        refill(&mut self.moves, cutter.vertices.len(), Move::default());
        for face in cutter.faces() {
            self.find_matches(round, nearby, cutter, face);
            let Some((plane, push)) = self.target(round, cutter.plane(face), clearance) else {
                self.pushes.push(0.0);
                gained += self.lift_if_curved(round, nearby, cutter, face);
                continue;
            };
            cutter.facets[face as usize].plane = plane;
            self.pushes.push(push);
            for side in cutter.sides(face) {
                let gap = -plane.distance(cutter.point(side.from));
                self.moves[side.from as usize].ask(plane.normal, gap, push, round.flush);
            }
        }
        for (face, _) in cutter.faces().zip(&self.pushes).filter(|&(_, &push)| push == 0.0) {
            for side in cutter.sides(face) {
                let step = &mut self.moves[side.from as usize];
                if step.count > 0 {
                    step.ask(cutter.plane(face).normal, 0.0, 0.0, 0.0);
                }
            }
        }

        probe.clear();
        for (vertex, step) in cutter.vertices.iter_mut().zip(&self.moves) {
            *vertex += step.snap;
            probe.push(*vertex + step.push + round.bearing.nudge * clearance);
        }
        // Where a vertex declined a plane, its probe must clear that plane all the same.
        for (face, &push) in cutter.faces().zip(&self.pushes).filter(|&(_, &push)| push != 0.0) {
            let plane = cutter.plane(face);
            for side in cutter.sides(face) {
                let point = &mut probe[side.from as usize];
                let shortfall = push - plane.distance(*point);
                if shortfall * push.signum() > clearance / 2.0 {
                    *point += plane.normal * shortfall;
                }
            }
        }
        gained
    }

    /// Lifts a facet that lies on a curved face of the host, and gives the volume that this adds.
    fn lift_if_curved(&mut self, round: &Round, nearby: &Nearby, cutter: &mut Boundary, face: u32) -> f64 {
        let may = round.has_curves
            && round.operation == Operation::Subtract
            && cutter.facets[face as usize].appearance.smooth;
        let Some(lift) = may.then(|| curved::lift(round, nearby, cutter, face)).flatten() else { return 0.0 };
        cutter.facets[face as usize].plane.offset += lift;
        for side in cutter.sides(face) {
            self.moves[side.from as usize].ask(cutter.plane(face).normal, lift, 0.0, 0.0);
        }
        lift * cutter.area_vector(face).length()
    }

    /// Whether every flush face of the probe is clear of its plane. Where a cutter touches itself, a vertex may have
    /// to go both ways at once.
    pub fn is_clear(&self, cutter: &Boundary, probe: &[DVec3]) -> bool {
        cutter.faces().zip(&self.pushes).filter(|&(_, &push)| push != 0.0).all(|(face, push)| {
            cutter.sides(face).iter().all(|side| cutter.plane(face).distance(probe[side.from as usize]) * push > 0.0)
        })
    }

    /// Two faces are flush if either lies within the tolerance of the other's plane, as far as it can be in the result.
    /// A small face must not swing a large one, though, as the facet of a curve would a face that is tangent to it.
    fn find_matches(&mut self, round: &Round, nearby: &Nearby, cutter: &Boundary, face: u32) {
        let (own, bounds) = (cutter.plane(face), Bounds::of(cutter.points(face)).grown(round.flush));
        let is_clipped = round.operation.cutter_part() == Part::Inside;
        let may_remain = if is_clipped { bounds.intersection(round.host.bounds) } else { bounds };
        self.matches.clear();
        nearby.faces_overlapping(&bounds, |other, other_bounds| {
            let plane = round.host.boundary.plane(other);
            let cosine = plane.normal.dot(own.normal);
            if cosine.abs() < tolerance::ROUGHLY_PARALLEL {
                return;
            }
            let slab = round.host.slab(other);
            let warp = slab.half_width + (slab.middle.offset - plane.offset).abs();
            let plane = if cosine > 0.0 { plane } else { plane.reversed() };
            let [least, most] = lead(plane, own, &may_remain);
            let (shift, within) = (most.max(-least), |gap: f64| gap.abs() <= round.flush);
            if within(shift)
                || cutter.points(face).all(|point| within(plane.distance(point)))
                || shift <= tolerance::LEVERAGE * round.flush
                    && round.host.boundary.points(other).all(|point| within(own.distance(point)))
            {
                let overlap = bounds.intersection(*other_bounds);
                // A surface may be wound either way, so only a face within the cutter's outline is taken for a reveal.
                let may_be_skin = round.is_surface && bounds.union(*other_bounds) != bounds;
                self.matches.push(Match { plane, faces_same_way: cosine > 0.0 || may_be_skin, warp, overlap });
            }
        });
    }

    /// The plane that a face moves to, and how far outward of it its probe goes: past all that it is flush with.
    fn target(&self, round: &Round, own: Plane, clearance: f64) -> Option<(Plane, f64)> {
        let any = |same: bool| self.matches.iter().any(|found| found.faces_same_way == same);
        let outward = round.operation.pushes_outward(any(true), any(false));
        let way = if outward { 1.0 } else { -1.0 };
        let ahead = |found: &Match| {
            let centre = found.overlap.centre();
            way * (own.distance(centre) - found.plane.distance(centre))
        };
        let plane = self.matches.iter().max_by(|a, b| ahead(a).total_cmp(&ahead(b)))?.plane;
        let to_pass = |found: &Match| way * lead(found.plane, plane, &found.overlap)[usize::from(outward)] + found.warp;
        let furthest = self.matches.iter().map(to_pass).fold(0.0, f64::max);
        Some((plane, way * (furthest.min(round.flush) + clearance)))
    }
}
