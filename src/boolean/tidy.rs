//! Removes what has no size or no purpose: slivers between edges that lie on each other, edges between faces in one
//! plane, and vertices in the middle of an edge. Each step keeps every face's sides in closed loops.

use glam::DVec3;

use super::boundary::{Boundary, Edge, NONE, refill};
use crate::geometry::tolerance;

/// A vertex with more edges than this is the apex of a fan, and is left as it is: its edges are compared in pairs.
const MAX_SPOKES: usize = 32;

#[derive(Default)]
pub struct Tidier {
    /// What each vertex, or each face, has become.
    renamed: Vec<u32>,
    /// The vertices still to be looked at.
    pending: Vec<u32>,
    /// For each vertex, its first entry in `entries`.
    heads: Vec<u32>,
    /// An edge that ends, or once ended, at a vertex, and that vertex's next entry.
    entries: Vec<(u32, u32)>,
    /// The edges at one vertex, each run outward from it.
    spokes: Vec<(u32, Edge)>,
    seeds: Vec<(f64, u32)>,
    frontier: Vec<u32>,
}

/// Whether `point` lies between `start` and `end`, and within `distance` of the line through them.
#[inline]
fn is_between(start: DVec3, point: DVec3, end: DVec3, distance: f64) -> bool {
    let (span, offset) = (end - start, point - start);
    let (along, length) = (offset.dot(span), span.length_squared());
    0.0 < along && along < length && offset.cross(span).length_squared() <= distance * distance * length
}

impl Tidier {
    /// Applies `welds`, and cleans up around them and around the vertices numbered from `first_new`.
    pub fn weld(&mut self, boundary: &mut Boundary, welds: &[[u32; 2]], first_new: u32, distance: f64) {
        let count = boundary.vertices.len() as u32;
        self.renamed.clear();
        self.renamed.extend(0..count);
        welds.iter().for_each(|&[vertex, target]| self.renamed[vertex as usize] = target);
        boundary.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| self.renamed[end as usize]));
        self.pending.extend(welds.iter().map(|&[_, target]| target).chain(first_new..count));
        self.straighten(boundary, distance);
        boundary.link();
        self.merge_flat(boundary, distance);
    }

    /// Makes one face of neighbours that lie in one plane and look alike. It needs the sides, and keeps them fresh.
    pub fn merge_flat(&mut self, boundary: &mut Boundary, distance: f64) {
        self.seeds.clear();
        for &Edge { faces: [left, right], .. } in &boundary.edges {
            if left != NONE && right != NONE && may_merge(boundary, left, right) {
                self.seeds.extend([(0.0, left), (0.0, right)]);
            }
        }
        if self.seeds.is_empty() || !self.grow_regions(boundary, distance / 2.0) {
            return;
        }
        for edge in &mut boundary.edges {
            edge.faces = edge.faces.map(|face| match self.renamed.get(face as usize) {
                None | Some(&NONE) => face,
                Some(&seed) => seed,
            });
            if edge.faces[0] == edge.faces[1] {
                self.pending.extend(edge.ends);
            }
        }
        self.straighten(boundary, distance);
        boundary.link();
    }

    /// Gives each face to the largest one in whose plane it lies, by way of others that do, and tells if any moved.
    /// Measuring from the seed's plane keeps a gentle curve from being flattened step by step.
    fn grow_regions(&mut self, boundary: &Boundary, distance: f64) -> bool {
        self.seeds.sort_unstable_by_key(|&(_, face)| face);
        self.seeds.dedup_by_key(|&mut (_, face)| face);
        self.seeds.iter_mut().for_each(|(size, face)| *size = boundary.area_vector(*face).length_squared());
        self.seeds.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        refill(&mut self.renamed, boundary.facets.len(), NONE);
        let mut any = false;
        for &(_, seed) in &self.seeds {
            let plane = boundary.plane(seed);
            if self.renamed[seed as usize] != NONE || plane.normal == DVec3::ZERO {
                continue;
            }
            self.renamed[seed as usize] = seed;
            self.frontier.push(seed);
            while let Some(face) = self.frontier.pop() {
                for other in boundary.sides(face).iter().map(|side| side.across) {
                    if self.renamed.get(other as usize) == Some(&NONE)
                        && may_merge(boundary, seed, other)
                        && boundary.points(other).all(|point| plane.distance(point).abs() <= distance)
                    {
                        self.renamed[other as usize] = seed;
                        self.frontier.push(other);
                        any = true;
                    }
                }
            }
        }
        any
    }

    /// Works through the pending vertices until no two edges at any of them overlap or continue each other.
    fn straighten(&mut self, boundary: &mut Boundary, distance: f64) {
        boundary.edges.retain(Edge::is_proper);
        refill(&mut self.heads, boundary.vertices.len(), NONE);
        self.entries.clear();
        for (index, edge) in (0..).zip(&boundary.edges) {
            edge.ends.into_iter().for_each(|end| self.enter(end, index));
        }
        // Each step shortens or removes an edge. The budget is for vertices so close that rounding could undo one.
        let mut budget = 4 * boundary.edges.len();
        while let Some(vertex) = self.pending.pop() {
            if budget > 0 && self.gather(boundary, vertex) && self.step(boundary, vertex, distance) {
                budget -= 1;
            }
        }
        boundary.edges.retain(Edge::is_proper);
    }

    #[inline]
    fn enter(&mut self, vertex: u32, edge: u32) {
        let next = std::mem::replace(&mut self.heads[vertex as usize], self.entries.len() as u32);
        self.entries.push((edge, next));
    }

    /// Lists the spokes of `vertex`, unless there are too many.
    fn gather(&mut self, boundary: &Boundary, vertex: u32) -> bool {
        self.spokes.clear();
        let mut entry = self.heads[vertex as usize];
        while let Some(&(index, next)) = self.entries.get(entry as usize) {
            let edge = boundary.edges[index as usize];
            if edge.is_proper() && edge.ends.contains(&vertex) && self.spokes.iter().all(|spoke| spoke.0 != index) {
                if self.spokes.len() == MAX_SPOKES {
                    return false;
                }
                self.spokes.push((index, if edge.ends[0] == vertex { edge } else { edge.reversed() }));
            }
            entry = next;
        }
        true
    }

    /// Makes one change at `vertex`, if there is one to make.
    fn step(&mut self, boundary: &mut Boundary, vertex: u32, distance: f64) -> bool {
        let centre = boundary.point(vertex);
        let tip = |edge: Edge| boundary.point(edge.ends[1]);
        // Two edges that run together with a face between them are zipped up, as far as the shorter goes.
        let pairs = self.spokes.iter().flat_map(|&long| self.spokes.iter().map(move |&short| (long, short)));
        let overlap = pairs.filter(|(long, short)| long.0 != short.0).find_map(|(long, short)| {
            let ([a, b], [c, d]) = (long.1.faces, short.1.faces);
            let faces = if a == d { Some([c, b]) } else { (b == c).then_some([a, d]) }?;
            let together = long.1.ends == short.1.ends || is_between(centre, tip(short.1), tip(long.1), distance);
            together.then_some((long, short, faces))
        });
        let (moved, edge) = match (overlap, &self.spokes[..]) {
            (Some((long, short, faces)), _) => {
                boundary.edges[short.0 as usize] = Edge { faces, ..short.1 };
                (long.0, Edge { ends: [short.1.ends[1], long.1.ends[1]], ..long.1 })
            }
            (None, &[(kept, onward), (dropped, back)])
                if onward.faces == back.reversed().faces && is_between(tip(back), centre, tip(onward), distance) =>
            {
                boundary.edges[dropped as usize].ends = [vertex; 2];
                (kept, Edge { ends: [back.ends[1], onward.ends[1]], ..onward })
            }
            _ => return false,
        };
        boundary.edges[moved as usize] = edge;
        self.enter(edge.ends[0], moved);
        self.pending.extend([edge.ends[1], edge.ends[0], vertex]);
        true
    }
}

/// Whether two faces look alike and face about the same way. One with no area goes with any other.
#[inline]
fn may_merge(boundary: &Boundary, a: u32, b: u32) -> bool {
    let (a, b) = (&boundary.facets[a as usize], &boundary.facets[b as usize]);
    let (m, n) = (a.plane.normal, b.plane.normal);
    m.dot(n) > tolerance::ROUGHLY_PARALLEL && a.appearance == b.appearance || m == DVec3::ZERO || n == DVec3::ZERO
}
