//! Turns the loops of a trimmed face into a polygon with holes in the chart of its surface.
//!
//! A ring *winds* if it goes round a periodic axis. A face that goes right round its surface lies between two rings
//! that wind in opposite directions, of which a pole may be one. A seam from one to the other, through any holes in
//! between, cuts it open. The search for a seam is quadratic at worst, and counts against the triangle limit.

use std::rc::Rc;

use glam::DVec2;

use super::edges::{ChordSplits, Loops};
use super::ring::{ChartNode, ChartRing, Pole};
use super::surface::Surface;
use crate::diagnostic::{Code, Fault, Outcome};
use crate::geometry::Solid;
use crate::geometry::predicates::orient2d_inexact;
use crate::geometry::tolerance::{SAME_UV, STRAIGHT_EXTENT};
use crate::ifc::Entity;
use crate::shape::Build;
use crate::sort::Sort;

/// How many steps of a search count as one triangle against the limit, which thereby bounds the time too.
pub const STEPS_PER_TRIANGLE: usize = 16;

/// A face that is not planar.
pub struct CurvedFace<'d> {
    pub entity: Entity<'d>,
    pub style_slot: u32,
    pub surface: Rc<Surface>,
    pub loops: Loops,
    /// `SameSense`: whether the face's normal agrees with its surface's.
    pub same_sense: bool,
}

/// The rings of a face. Once unfolded, they are an anticlockwise outline and then its clockwise holes.
pub struct ChartRegion {
    pub rings: Vec<ChartRing>,
    /// Whether the rings run against the face's loops.
    pub is_reversed: bool,
}

impl ChartRegion {
    fn reverse(&mut self) {
        self.rings.iter_mut().for_each(ChartRing::reverse);
        self.is_reversed ^= true;
    }

    /// The scale of each axis for comparing distances. A straight axis is shrunk to [`STRAIGHT_EXTENT`].
    pub fn scale(&self, surface: &Surface) -> DVec2 {
        let bounds = self.rings.iter().flat_map(ChartRing::bounds);
        let size = bounds.clone().fold(DVec2::NEG_INFINITY, DVec2::max) - bounds.fold(DVec2::INFINITY, DVec2::min);
        let factor = |axis: usize| Some(STRAIGHT_EXTENT / size[axis]).filter(|factor| factor.is_normal());
        [0, 1].map(|axis| factor(axis).filter(|_| surface.axes[axis].is_straight()).unwrap_or(1.0)).into()
    }
}

/// How many chords a step across a chart needs. Up to one and a half cells, that is one.
fn parts(step: DVec2) -> u32 {
    step.abs().max_element().round().max(1.0) as u32
}

impl CurvedFace<'_> {
    #[cold]
    fn drawn_flat(&self, why: &str) -> Fault {
        self.entity.fault(Code::ApproximatedGeometry, format_args!("{why}, so was drawn flat between its edges"))
    }

    /// Projects its loops into the chart, without cutting them open.
    pub fn trace(&self, solid: &Solid, build: &mut Build) -> Outcome<ChartRegion> {
        let mut region = ChartRegion { rings: Vec::new(), is_reversed: !self.same_sense };
        for corners in self.loops.iter() {
            let mut corners = corners.to_vec();
            if region.is_reversed {
                corners.reverse();
            }
            // Each visit to a pole may add a node for every cell along the pole's line.
            for pole in Pole::all(&self.surface) {
                let visits = corners.iter().filter(|&&corner| pole.is_at(solid.vertices[corner as usize])).count();
                build.spend(self.entity, visits.saturating_mul(self.surface.axes[1 - pole.axis].cells as usize))?;
            }
            let ring = ChartRing::trace(&corners, &solid.vertices, &self.surface);
            region.rings.push(ring.ok_or_else(|| self.drawn_flat("has an edge that is not on its surface"))?);
        }
        Ok(region)
    }

    /// Requests a split of each boundary chord that is longer than a cell, except beside a pole.
    pub fn request_splits(&self, region: &ChartRegion, splits: &mut ChordSplits, build: &mut Build) -> Outcome<()> {
        for (from, to) in region.rings.iter().flat_map(ChartRing::segments) {
            let is_near = |pole: Pole, node: ChartNode| (node.uv[pole.axis] - pole.coordinate).abs() <= 1.0;
            let parts = parts(to.uv - from.uv);
            if parts > 1 && !Pole::all(&self.surface).any(|pole| is_near(pole, from) && is_near(pole, to)) {
                build.spend(self.entity, parts as usize)?;
                splits.request(from.vertex, to.vertex, parts);
            }
        }
        Ok(())
    }

    /// Makes a polygon with holes of its traced loops. Vertices that seams and poles need are added to `solid`. The
    /// file's orientation flags are often wrong, so they count only where either side of the loops could be the face.
    pub fn unfold(&self, mut region: ChartRegion, solid: &mut Solid, build: &mut Build) -> Outcome<ChartRegion> {
        // Winding rings first, and then the rest from the largest down.
        let rank = |ring: &ChartRing| if ring.winds() { f64::INFINITY } else { ring.area().abs() };
        region.rings.stable_sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let unbounded = || self.drawn_flat("has loops that bound no part of its surface");
        let mut bounds = region.rings.iter().filter(|ring| ring.winds()).count();
        if bounds == 0 {
            let largest = region.rings.first().ok_or_else(unbounded)?;
            if self.lies_outside(largest) {
                let enclosing_rings = self.outer_rings(&region.rings, solid, build)?.ok_or_else(unbounded)?;
                region.rings.splice(..0, enclosing_rings);
                bounds = 2;
            } else if largest.area() < 0.0 {
                region.reverse();
            }
        } else if bounds == 1 {
            let pole = self.capping_pole(&mut region).ok_or_else(unbounded)?;
            region.rings.insert(1, self.pole_ring(pole, region.rings[0].nodes[0].uv, solid, build)?);
            bounds = 2;
        }
        let holes = &mut region.rings[bounds.max(1)..];
        holes.iter_mut().filter(|hole| hole.area() > 0.0).for_each(ChartRing::reverse);
        if bounds > 0 {
            self.orient_rings(&mut region, bounds).ok_or_else(unbounded)?;
            self.cut_seam(&mut region, solid, build)?;
        }
        self.move_holes_inside(&mut region, build)?;
        Ok(region)
    }

    /// Whether the face is a whole closed surface, with all its loops as holes.
    fn lies_outside(&self, largest: &ChartRing) -> bool {
        let [min, max] = largest.bounds();
        let has_seam = (0..2).any(|axis| max[axis] - min[axis] + SAME_UV >= self.surface.axes[axis].cells);
        let may_be_hole = !self.loops.has_outer_bound() || Pole::all(&self.surface).next().is_some();
        self.surface.is_closed() && largest.area() < 0.0 && !largest.is_sliver() && !has_seam && may_be_hole
    }

    /// The pole that caps the first ring: the one on its left, or else the only one.
    fn capping_pole(&self, region: &mut ChartRegion) -> Option<Pole> {
        let winding = region.rings[0].winding;
        let poles = Pole::all(&self.surface).filter(|pole| pole.direction().dot(winding) != 0.0);
        let pole = poles.min_by_key(|pole| pole.direction().dot(winding) > 0.0)?;
        if pole.direction().dot(winding) > 0.0 {
            region.reverse();
        }
        Some(pole)
    }

    fn pole_ring(&self, pole: Pole, near: DVec2, solid: &mut Solid, build: &mut Build) -> Outcome<ChartRing> {
        let cells = self.surface.axes[1 - pole.axis].cells;
        build.spend(self.entity, cells as usize)?;
        let (start, winding) = (near.round(), pole.direction() * cells);
        Ok(ChartRing { nodes: pole.line(start, start + winding, solid.push_vertex(pole.point)).collect(), winding })
    }

    /// Two winding rings with the whole of a closed surface between them: its poles, or both sides of an isoparametric
    /// line that misses every hole.
    fn outer_rings(
        &self,
        holes: &[ChartRing],
        solid: &mut Solid,
        build: &mut Build,
    ) -> Outcome<Option<[ChartRing; 2]>> {
        let surface = &*self.surface;
        if let [first, last] = Pole::all(surface).collect::<Vec<_>>()[..] {
            let mut ring = |pole| self.pole_ring(pole, DVec2::ZERO, solid, build);
            return Ok(Some([ring(first)?, ring(last)?]));
        }
        let spans: Vec<_> = holes.iter().map(ChartRing::bounds).collect();
        for (along, across) in [(0, 1), (1, 0)] {
            let (length, period) = (surface.axes[along].cells, surface.axes[across].cells);
            build.spend(self.entity, (length + period * spans.len() as f64) as usize)?;
            let misses = |level: f64, [min, max]: &[DVec2; 2]| {
                (level - min[across] + SAME_UV).rem_euclid(period) > max[across] - min[across] + 2.0 * SAME_UV
            };
            let mut levels = (0..period as u32).map(f64::from);
            let Some(level) = levels.find(|&level| spans.iter().all(|span| misses(level, span))) else { continue };
            let uvs = (0..length as u32).map(|i| DVec2::AXES[along] * f64::from(i) + DVec2::AXES[across] * level);
            let nodes = uvs.map(|uv| ChartNode { uv, vertex: solid.push_vertex(surface.point(uv)) }).collect();
            let ring = ChartRing { nodes, winding: DVec2::AXES[along] * length };
            let mut back = ring.clone();
            back.reverse();
            return Ok(Some([ring, back]));
        }
        Ok(None)
    }

    /// Arranges the two winding rings so that each has the other, and the holes, on its left.
    fn orient_rings(&self, region: &mut ChartRegion, bounds: usize) -> Option<()> {
        let [lower, upper, ..] = &mut region.rings[..] else { return None };
        let along = lower.winding.abs().max_position();
        let period = DVec2::AXES[along] * self.surface.axes[along].cells;
        if bounds != 2 || lower.winding.abs() != period || upper.winding.abs() != period {
            return None;
        }
        if upper.winding == lower.winding {
            upper.reverse();
        }
        let (up, across) = (lower.winding.perp().normalize(), &self.surface.axes[1 - along]);
        // The mean height of a winding ring, by the area under it.
        let height = |ring: &ChartRing| {
            let strips = ring.segments().map(|(a, b)| (b.uv - a.uv)[along] * a.uv.midpoint(b.uv).dot(up));
            if ring.winds() { strips.sum::<f64>() / ring.winding[along] } else { ring.nodes[0].uv.dot(up) }
        };
        let floor = height(lower) + SAME_UV * f64::from(across.is_periodic);
        if across.is_periodic {
            for ring in &mut region.rings[1..] {
                ring.translate(-up * across.cells * ((height(ring) - floor) / across.cells).floor());
            }
        } else if height(upper) < floor {
            region.rings[..2].iter_mut().for_each(ChartRing::reverse);
            region.is_reversed ^= true;
        }
        Some(())
    }

    /// Joins the highest node of the first ring to the nearest visible node above it, and repeats until it has reached
    /// the other winding ring. Starting at the highest node means that the first ring cannot block the seam.
    fn cut_seam(&self, region: &mut ChartRegion, solid: &mut Solid, build: &mut Build) -> Outcome<()> {
        let scale = region.scale(&self.surface);
        let mut outline = region.rings.remove(0);
        let (period, others) = (outline.winding, &mut region.rings);
        let up = period.perp().normalize();
        let periods_in = |step: DVec2| period * (step.dot(period) / period.length_squared()).round();
        while outline.winds() {
            let heights = outline.uvs().map(|uv| uv.dot(up)).enumerate();
            outline.start_at(heights.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |highest| highest.0));
            let top = outline.nodes[0].uv;
            let mut targets = Vec::new();
            for (ring, other) in others.iter().enumerate() {
                let steps = other.uvs().map(|uv| uv - top - periods_in(uv - top)).enumerate();
                targets.extend(steps.map(|(node, step)| (step, ring, node)));
            }
            let effort = (targets.len() + outline.nodes.len()) / STEPS_PER_TRIANGLE;
            targets.retain(|(step, ..)| step.dot(up) >= -SAME_UV * scale.dot(up).abs().recip());
            targets.stable_sort_by(|a, b| (a.0 * scale).length_squared().total_cmp(&(b.0 * scale).length_squared()));
            let mut found = None;
            for &(step, ring, node) in &targets {
                build.spend(self.entity, effort)?;
                let blocks = |(from, to): (ChartNode, ChartNode)| {
                    let origin = top + periods_in(from.uv.midpoint(to.uv) - top - step / 2.0);
                    let vertex = others[ring].nodes[node].vertex;
                    from.vertex != vertex && to.vertex != vertex && crosses(step, from.uv - origin, to.uv - origin)
                };
                if !others.iter().flat_map(ChartRing::segments).any(blocks) {
                    found = Some((step, ring, node));
                    break;
                }
            }
            let (step, ring, node) = found.ok_or_else(|| self.drawn_flat("has loops that cross"))?;
            let mut other = others.remove(ring);
            other.start_at(node);
            other.translate(top + step + period - other.nodes[0].uv);
            let parts = parts(step * scale);
            build.spend(self.entity, parts as usize)?;
            let uvs = (1..parts).map(|part| top + period + step * f64::from(part) / f64::from(parts));
            let seam = uvs.map(|uv| ChartNode { uv, vertex: solid.push_vertex(self.surface.point(uv)) });
            splice(&mut outline, &seam.collect::<Vec<_>>(), other);
        }
        others.insert(0, outline);
        Ok(())
    }

    /// Moves each hole to the period in which the outline surrounds it.
    fn move_holes_inside(&self, region: &mut ChartRegion, build: &mut Build) -> Outcome<()> {
        let Some((outline, holes)) = region.rings.split_first_mut() else { return Ok(()) };
        let middle = |ring: &ChartRing| ring.bounds().into_iter().sum::<DVec2>() / 2.0;
        let (centre, axes) = (middle(outline), &self.surface.axes);
        for hole in holes {
            build.spend(self.entity, outline.nodes.len() / STEPS_PER_TRIANGLE)?;
            hole.translate(self.surface.periods_in(centre - middle(hole)));
            let [x, y] = [DVec2::X * axes[0].cells, DVec2::Y * axes[1].cells];
            let moves = [x, -x, y, -y].map(|period| self.surface.periods_in(period));
            let probe = hole.nodes[0].uv.midpoint(hole.nodes[hole.nodes.len() / 2].uv);
            if let Some(by) = [DVec2::ZERO].into_iter().chain(moves).find(|&by| outline.contains(probe + by)) {
                hole.translate(by);
            }
        }
        Ok(())
    }
}

/// Whether the segment from the origin to `end` crosses another.
fn crosses(end: DVec2, from: DVec2, to: DVec2) -> bool {
    let sides = |[a, b]: [DVec2; 2], [p, q]: [DVec2; 2]| orient2d_inexact(a, b, p) * orient2d_inexact(a, b, q);
    sides([DVec2::ZERO, end], [from, to]) <= 0.0 && sides([from, to], [DVec2::ZERO, end]) < 0.0
}

/// Extends a ring from its end along a seam, once round another ring, and back along the seam.
fn splice(ring: &mut ChartRing, seam: &[ChartNode], other: ChartRing) {
    ring.nodes.push(ring.end());
    ring.nodes.extend(seam.iter().chain(&other.nodes).copied().chain([other.end()]));
    ring.nodes.extend(seam.iter().rev().map(|node| ChartNode { uv: node.uv + other.winding, ..*node }));
    ring.winding += other.winding;
}
