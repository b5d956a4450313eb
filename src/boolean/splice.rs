//! Joins what is left of the host with the patches that its cutters add.

use std::cmp::Ordering;
use std::iter::repeat_n;

use glam::DVec3;

use super::Refusal;
use super::boundary::{Boundary, Edge, Facet, NONE, refill};
use super::operation::Part;
use super::verify::Flaw;
use super::workspace::MOST_EDGES_KEPT;
use crate::geometry::Solid;

/// Why a cutter cannot be cut as it is.
pub enum Unfit {
    Refused(Refusal),
    /// It is these solids, which may overlap.
    Compound(Vec<Solid>),
}

/// A point at which the kept part of a line begins or ends.
#[derive(Clone, Copy)]
pub struct Mark {
    pub line: u64,
    pub along: f64,
    pub vertex: u32,
    pub begins: bool,
}

impl Mark {
    #[inline]
    pub fn order(&self, other: &Mark) -> Ordering {
        self.line.cmp(&other.line).then(self.along.total_cmp(&other.along)).then(self.vertex.cmp(&other.vertex))
    }
}

/// Appends the kept parts of `edge`, whose two ends are `kept` so many times, and whose `marks` are in order.
///
/// The nth beginning is paired with the nth end, so marks that rounding has put out of order still give a closed result.
#[inline]
pub fn clip(edge: Edge, kept: [i32; 2], marks: &[Mark], out: &mut Vec<Edge>) -> Result<(), Flaw> {
    match (kept, marks) {
        ([0, 0], []) => {}
        ([1, 1], []) => out.push(edge),
        ([0, 0], [a, b]) if a.begins != b.begins => {
            out.push(Edge { ends: if a.begins { [a.vertex, b.vertex] } else { [b.vertex, a.vertex] }, ..edge });
        }
        _ => return clip_in_general(edge, kept, marks, out),
    }
    Ok(())
}

/// A vertex that grazes an edge of the other operand can be kept a negative number of times. It then ends what it
/// would begin, which leaves a fold too small to outlast welding.
fn clip_in_general(edge: Edge, kept: [i32; 2], marks: &[Mark], out: &mut Vec<Edge>) -> Result<(), Flaw> {
    let those = |begins: bool| {
        let sign = if begins { 1 } else { -1 };
        let at_end = |end: usize, count: i32| repeat_n(edge.ends[end], count.max(0) as usize);
        let between = marks.iter().filter(move |mark| mark.begins == begins).map(|mark| mark.vertex);
        at_end(0, sign * kept[0]).chain(between).chain(at_end(1, -sign * kept[1]))
    };
    if those(true).count() != those(false).count() {
        return Err(Flaw::Tangled);
    }
    out.extend(those(true).zip(those(false)).map(|(start, end)| Edge { ends: [start, end], ..edge }));
    Ok(())
}

/// What some cutters add to a host. Its vertices and faces are numbered on from the host's.
#[derive(Default)]
pub struct Patch {
    first_vertex: u32,
    first_face: u32,
    vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub facets: Vec<Facet>,
    /// Where the host's edges are crossed. The line of each is its edge.
    pub marks: Vec<Mark>,
    /// The host's vertices that are inside a cutter, and how many times.
    pub windings: Vec<(u32, i32)>,
    /// New vertices, each with the one that it coincides with.
    pub welds: Vec<[u32; 2]>,
    /// The volume of the cutters.
    pub volume: f64,
    /// The cutters that were passed over, by their place in the caller's list.
    pub unfit: Vec<(usize, Unfit)>,
}

impl Patch {
    pub fn reset(&mut self, host: &Boundary) {
        (self.first_vertex, self.first_face) = (host.vertices.len() as u32, host.facets.len() as u32);
        self.vertices.clear();
        self.edges.clear();
        self.facets.clear();
        self.marks.clear();
        self.windings.clear();
        self.welds.clear();
        self.unfit.clear();
        self.volume = 0.0;
    }

    pub fn next_vertex(&self) -> u32 {
        self.first_vertex + self.vertices.len() as u32
    }

    pub fn next_face(&self) -> u32 {
        self.first_face + self.facets.len() as u32
    }

    #[inline]
    pub fn push_vertex(&mut self, point: DVec3) -> u32 {
        self.vertices.push(point);
        self.next_vertex() - 1
    }

    /// Where a new vertex is.
    #[inline]
    pub fn point(&self, vertex: u32) -> DVec3 {
        self.vertices[(vertex - self.first_vertex) as usize]
    }

    /// Whether the cutters neither add to the host nor hold any of it.
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty() && self.windings.is_empty()
    }

    /// Takes in patches that were traced apart, on the same host.
    pub fn gather(&mut self, others: Vec<Patch>) {
        self.vertices.reserve(others.iter().map(|other| other.vertices.len()).sum());
        self.facets.reserve(others.iter().map(|other| other.facets.len()).sum());
        self.edges.reserve(others.iter().map(|other| other.edges.len()).sum());
        others.into_iter().for_each(|other| self.append(other));
    }

    fn append(&mut self, other: Patch) {
        let shift = |first: u32, by: usize| move |n: u32| if n < first || n == NONE { n } else { n + by as u32 };
        let (vertex, face) = (shift(self.first_vertex, self.vertices.len()), shift(self.first_face, self.facets.len()));
        self.vertices.extend_from_slice(&other.vertices);
        self.facets.extend_from_slice(&other.facets);
        self.edges.extend(other.edges.iter().map(|e| Edge { ends: e.ends.map(vertex), faces: e.faces.map(face) }));
        self.marks.extend(other.marks.iter().map(|mark| Mark { vertex: vertex(mark.vertex), ..*mark }));
        self.windings.extend_from_slice(&other.windings);
        self.welds.extend(other.welds.iter().map(|weld| weld.map(vertex)));
        self.unfit.extend(other.unfit);
        self.volume += other.volume;
    }

    /// Makes `result` the kept `part` of `host` with this patch. `windings` is only a buffer.
    pub fn splice(
        &mut self,
        host: &Boundary,
        part: Part,
        windings: &mut Vec<i32>,
        result: &mut Boundary,
    ) -> Result<(), Flaw> {
        concatenate(&mut result.vertices, &host.vertices, &self.vertices);
        concatenate(&mut result.facets, &host.facets, &self.facets);
        refill(windings, host.vertices.len(), 0);
        self.windings.iter().for_each(|&(vertex, winding)| windings[vertex as usize] += winding);
        self.marks.sort_unstable_by(Mark::order);

        result.edges.clear();
        result.edges.reserve(host.edges.len() + self.marks.len() + self.edges.len());
        let mut rest = &self.marks[..];
        for (line, &edge) in (0..).zip(&host.edges) {
            let marks;
            (marks, rest) = rest.split_at(rest.iter().take_while(|mark| mark.line == line).count());
            clip(edge, edge.ends.map(|end| part.kept(windings[end as usize])), marks, &mut result.edges)?;
        }
        result.edges.extend_from_slice(&self.edges);
        Ok(())
    }

    /// Frees what has been spliced, if it is large, before the result needs as much again.
    pub fn shrink(&mut self) {
        if self.edges.len() > MOST_EDGES_KEPT {
            (self.vertices, self.edges, self.facets) = Default::default();
        }
    }
}

fn concatenate<T: Copy>(list: &mut Vec<T>, first: &[T], second: &[T]) {
    list.clear();
    list.reserve(first.len() + second.len());
    list.extend_from_slice(first);
    list.extend_from_slice(second);
}
