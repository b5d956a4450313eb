//! What one cutter adds to the host: its own faces where they are kept, and the seams where the two meet.

use glam::DVec3;

use super::Refusal;
use super::align::Aligner;
use super::boundary::{Edge, Facet, Measures, NONE};
use super::deal::Turn;
use super::operand::{Crossing, Operand};
use super::operation::Part;
use super::round::{Nearby, Round};
use super::shells::Shells;
use super::splice::{Mark, Patch, Unfit, clip};
use super::tidy::Tidier;
use super::verify::Flaw;
use super::weld::Welder;
use crate::geometry::{Bounds, Plane, Solid};

/// Traces one cutter after another, and keeps its buffers between them.
#[derive(Default)]
pub struct Tracer {
    pub cutter: Operand,
    nearby: Nearby,
    shells: Shells,
    aligner: Aligner,
    tidier: Tidier,
    welder: Welder,
    /// For each vertex of the cutter, how often it is kept and its number in the result.
    kept: Vec<(i32, u32)>,
    /// The crossings on one edge of the cutter.
    marks: Vec<Mark>,
    /// The ends of the seams. The line of each is a face of the host and a face of the cutter.
    seams: Vec<Mark>,
}

/// Where an edge meets a plane. The probes' answer stands in when the two are too nearly parallel to tell.
#[inline]
fn meeting([start, end]: [DVec3; 2], plane: Plane, probed: f64, flush: f64) -> DVec3 {
    let (before, after) = (plane.distance(start), plane.distance(end));
    let (along, span) = (before / (before - after), end - start);
    if (along - probed).powi(2) * span.length_squared() > (2.0 * flush).powi(2) || !along.is_finite() {
        return start + span * probed;
    }
    let point = start + span * along;
    point - plane.normal * plane.distance(point)
}

/// A mark for each time that an edge, of which `part` is kept, passes through a face.
#[inline]
fn marks_of(Crossing { count, along }: Crossing, part: Part, line: u64, vertex: u32) -> impl Iterator<Item = Mark> {
    std::iter::repeat_n(Mark { line, along, vertex, begins: part.begins(count > 0) }, count.unsigned_abs() as usize)
}

/// The end of a seam, which runs with the host's face to its left.
#[inline]
fn seam_end(host_face: u32, cutter_face: u32, vertex: u32, begins: bool) -> Mark {
    Mark { line: u64::from(host_face) << 32 | u64::from(cutter_face), along: 0.0, vertex, begins }
}

impl Tracer {
    /// Loads and aligns a cutter, and gives its volume.
    pub fn prepare(&mut self, round: &Round, solid: &Solid) -> Result<f64, Unfit> {
        let Operand { boundary, probe, .. } = &mut self.cutter;
        let Measures { volume, area } = boundary.load(solid, round.origin);
        if !boundary.is_closed() {
            return Err(Unfit::Refused(Refusal::Open));
        } else if volume < -round.weld * area {
            return Err(Unfit::Refused(Refusal::Failed));
        }
        if let Some(shells) = self.shells.separate(solid, boundary).filter(|_| round.operation.takes_unions()) {
            return Err(Unfit::Compound(shells));
        }
        self.tidier.merge_flat(boundary, round.weld);
        let around = Bounds::of(boundary.vertices.iter().copied()).grown(2.0 * round.flush);
        self.nearby.gather(round, &around, boundary.edges.len());
        let gained =
            self.aligner.align(round, &self.nearby, around.union(round.host.bounds).max_coordinate(), boundary, probe);
        self.cutter.survey(round.bearing.up, self.nearby.edges.len());
        if around.union(self.cutter.bounds) != around {
            self.nearby.gather(round, &self.cutter.bounds.grown(round.flush), self.cutter.boundary.edges.len());
        }
        Ok(volume + gained)
    }

    /// Whether the probe of the cutter last prepared can be relied on.
    pub fn is_clear(&self) -> bool {
        self.aligner.is_clear(&self.cutter.boundary, &self.cutter.probe)
    }

    /// Makes `patch` that of the cutters whose turn it is.
    pub fn trace(&mut self, round: &Round, cutters: &[&Solid], turns: &[Turn], patch: &mut Patch) -> Result<(), Flaw> {
        patch.reset(&round.host.boundary);
        patch.reserve(turns.iter().map(|&(_, cutter)| cutters[cutter]));
        for &(_, cutter) in turns {
            match self.prepare(round, cutters[cutter]) {
                Ok(_) if !self.is_clear() => return Err(Flaw::Unaligned),
                Ok(volume) => {
                    patch.volume += volume;
                    self.trace_prepared(round, patch)?;
                }
                Err(unfit) => patch.unfit.push((cutter, unfit)),
            }
        }
        Ok(())
    }

    fn trace_prepared(&mut self, round: &Round, patch: &mut Patch) -> Result<(), Flaw> {
        let (first_vertex, first_face) = (patch.next_vertex(), patch.next_face());
        self.seams.clear();
        self.cross_cutter_edges(round, first_face, patch)?;
        self.cross_host_edges(round, patch);
        self.join_seams(round, first_face, patch)?;

        let flips = round.operation.flips_cutter();
        patch.facets.extend(self.cutter.boundary.facets.iter().map(|&Facet { plane, appearance }| Facet {
            plane: if flips { plane.reversed() } else { plane },
            appearance: round.operation.appearance(appearance),
        }));
        let old = self.nearby.vertices.iter().map(|&vertex| (vertex, round.host.boundary.point(vertex)));
        let new = (first_vertex..patch.next_vertex()).map(|vertex| (vertex, patch.point(vertex)));
        let welds = self.welder.find(old.chain(new), first_vertex, round.weld);
        patch.welds.extend_from_slice(welds);
        Ok(())
    }

    /// Keeps the parts of the cutter's edges that belong to the result. A surface has no inside, and gets none.
    fn cross_cutter_edges(&mut self, round: &Round, first_face: u32, patch: &mut Patch) -> Result<(), Flaw> {
        let (host, cutter, part) = (round.host, &self.cutter, round.operation.cutter_part());
        self.kept.clear();
        self.kept.extend((0..).zip(&cutter.boundary.vertices).map(|(vertex, &point)| {
            let kept = if round.is_surface { 0 } else { part.kept(host.winding(cutter, vertex)) };
            (kept, if kept != 0 { patch.push_vertex(point) } else { NONE })
        }));
        for &Edge { ends, faces: [left, right] } in &cutter.boundary.edges {
            let segment = cutter.segment(ends);
            self.marks.clear();
            let [left, right] = if round.operation.flips_cutter() { [right, left] } else { [left, right] };
            self.nearby.faces_overlapping(&Bounds::of(segment.ends), |face, _| {
                let Some(crossing) = host.crossing(&segment, face) else { return };
                let points = ends.map(|end| cutter.boundary.point(end));
                let vertex = patch.push_vertex(meeting(points, host.boundary.plane(face), crossing.along, round.flush));
                for mark in marks_of(crossing, part, 0, vertex) {
                    self.marks.push(mark);
                    self.seams.push(seam_end(face, left, vertex, mark.begins));
                    self.seams.push(seam_end(face, right, vertex, !mark.begins));
                }
            });
            if !round.is_surface {
                self.marks.sort_unstable_by(Mark::order);
                let [start, end] = ends.map(|end| self.kept[end as usize]);
                let edge = Edge { ends: [start.1, end.1], faces: [first_face + left, first_face + right] };
                clip(edge, [start.0, end.0], &self.marks, &mut patch.edges)?;
            }
        }
        Ok(())
    }

    /// Marks where the host's edges cross the cutter. They are clipped once every cutter has left its marks.
    fn cross_host_edges(&mut self, round: &Round, patch: &mut Patch) {
        let (host, cutter, part) = (round.host, &self.cutter, round.operation.host_part());
        let windings = self.nearby.vertices.iter().map(|&vertex| (vertex, cutter.winding(host, vertex)));
        patch.windings.extend(windings.filter(|&(_, winding)| winding != 0));
        for &edge in &self.nearby.edges {
            let Edge { ends, faces: [left, right] } = host.boundary.edges[edge as usize];
            let segment = host.segment(ends);
            cutter.face_boxes.overlapping(&round.edge_boxes.boxes()[edge as usize], |face| {
                let Some(crossing) = cutter.crossing(&segment, face) else { return };
                let point = meeting(segment.ends, cutter.boundary.plane(face), crossing.along, round.flush);
                // The host never grows, nor leaves an axis that its edge is square to.
                let Bounds { min, max } = Bounds::of(segment.ends);
                let vertex = patch.push_vertex(point.max(min).min(max));
                for mark in marks_of(crossing, part, edge.into(), vertex) {
                    patch.marks.push(mark);
                    let sides = [(left, !mark.begins), (right, mark.begins)].into_iter().filter(|side| side.0 != NONE);
                    self.seams.extend(sides.map(|(side, begins)| seam_end(side, face, vertex, begins)));
                }
            });
        }
    }

    /// Pairs the ends that each two faces share into edges.
    fn join_seams(&mut self, round: &Round, first_face: u32, patch: &mut Patch) -> Result<(), Flaw> {
        self.seams.sort_unstable_by_key(|mark| mark.line);
        for marks in self.seams.chunk_by_mut(|a, b| a.line == b.line) {
            if marks.len() > 2 {
                let axis = Bounds::of(marks.iter().map(|mark| patch.point(mark.vertex))).size().max_position();
                marks.iter_mut().for_each(|mark| mark.along = patch.point(mark.vertex)[axis]);
                marks.sort_unstable_by(Mark::order);
            }
            let (host_face, cutter_face) = ((marks[0].line >> 32) as u32, marks[0].line as u32);
            let faces = [host_face, if round.is_surface { NONE } else { first_face + cutter_face }];
            clip(Edge { ends: [NONE; 2], faces }, [0; 2], marks, &mut patch.edges)?;
        }
        Ok(())
    }
}
