//! Joins what is left of the host with the patches that its cutters add.

use std::cmp::Ordering;
use std::iter::repeat_n;

use glam::DVec3;

use super::Refusal;
use super::boundary::{Boundary, Edge, Facet, NONE, refill};
use super::operation::Part;
use super::verify::Flaw;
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

    /// Makes room for cutters that are kept about whole, as most are.
    pub fn reserve<'s>(&mut self, cutters: impl Iterator<Item = &'s Solid> + Clone) {
        self.vertices.reserve(cutters.clone().map(|cutter| cutter.vertices.len()).sum());
        self.edges.reserve(cutters.clone().map(|cutter| cutter.corners().len() / 2).sum());
        self.facets.reserve(cutters.map(|cutter| cutter.faces().len()).sum());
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
}

/// Joins patches to a host, and keeps its buffers from one round to the next.
#[derive(Default)]
pub struct Splicer {
    marks: Vec<Mark>,
    windings: Vec<i32>,
    /// The welds of all the patches, numbered as in the result.
    pub welds: Vec<[u32; 2]>,
}

/// Each patch, with what turns its numbers of vertices and of faces into those of the result.
fn renumbered(patches: &[Patch]) -> impl Iterator<Item = (&Patch, [impl Fn(u32) -> u32 + Copy; 2])> {
    let shift = |first: u32, by: usize| move |n: u32| if n < first || n == NONE { n } else { n + by as u32 };
    patches.iter().scan((0, 0), move |(vertices, faces), patch| {
        let shifts = [shift(patch.first_vertex, *vertices), shift(patch.first_face, *faces)];
        (*vertices, *faces) = (*vertices + patch.vertices.len(), *faces + patch.facets.len());
        Some((patch, shifts))
    })
}

impl Splicer {
    /// Makes `result` the kept `part` of `host`, with `patches`.
    pub fn splice(
        &mut self,
        host: &Boundary,
        part: Part,
        patches: &[Patch],
        result: &mut Boundary,
    ) -> Result<(), Flaw> {
        let Boundary { vertices, edges, facets, .. } = result;
        let mut copy = || {
            concatenate(vertices, &host.vertices, patches.iter().map(|patch| &patch.vertices));
            concatenate(facets, &host.facets, patches.iter().map(|patch| &patch.facets));
        };
        if patches.len() > 1 {
            return rayon::join(copy, || self.splice_edges(host, part, patches, edges)).1;
        }
        copy();
        self.splice_edges(host, part, patches, edges)
    }

    fn splice_edges(
        &mut self,
        host: &Boundary,
        part: Part,
        patches: &[Patch],
        edges: &mut Vec<Edge>,
    ) -> Result<(), Flaw> {
        self.marks.clear();
        self.welds.clear();
        refill(&mut self.windings, host.vertices.len(), 0);
        for (patch, [vertex, _]) in renumbered(patches) {
            self.marks.extend(patch.marks.iter().map(|mark| Mark { vertex: vertex(mark.vertex), ..*mark }));
            self.welds.extend(patch.welds.iter().map(|weld| weld.map(vertex)));
            patch.windings.iter().for_each(|&(vertex, winding)| self.windings[vertex as usize] += winding);
        }
        self.marks.sort_unstable_by(Mark::order);

        edges.clear();
        edges.reserve(
            host.edges.len() + self.marks.len() + patches.iter().map(|patch| patch.edges.len()).sum::<usize>(),
        );
        let mut rest = &self.marks[..];
        for (line, &edge) in (0..).zip(&host.edges) {
            let marks;
            (marks, rest) = rest.split_at(rest.iter().take_while(|mark| mark.line == line).count());
            clip(edge, edge.ends.map(|end| part.kept(self.windings[end as usize])), marks, edges)?;
        }
        for (patch, [vertex, face]) in renumbered(patches) {
            edges.extend(
                patch.edges.iter().map(|edge| Edge { ends: edge.ends.map(vertex), faces: edge.faces.map(face) }),
            );
        }
        Ok(())
    }
}

fn concatenate<'a, T: Copy + 'a>(list: &mut Vec<T>, first: &[T], others: impl Iterator<Item = &'a Vec<T>> + Clone) {
    list.clear();
    list.reserve(first.len() + others.clone().map(Vec::len).sum::<usize>());
    list.extend_from_slice(first);
    others.for_each(|other| list.extend_from_slice(other));
}
