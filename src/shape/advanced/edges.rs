//! The loops of faces, as vertices that neighbouring faces share.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::{Code, Outcome};
use crate::geometry::polygon::{area_vector, ring_edges};
use crate::geometry::topology::edge_key;
use crate::geometry::{Appearance, Solid};
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::{Build, curve};

/// The bounds of one face, each with the face on its left. No loop repeats its first vertex.
#[derive(Clone, Default)]
pub struct Loops {
    corners: Vec<u32>,
    /// Each loop's range in `corners`, and whether the file calls it an outer bound.
    loops: Vec<(Range<usize>, bool)>,
    /// Whether a loop was left out because tessellation left it fewer than three corners.
    has_collapsed: bool,
}

impl Loops {
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.loops.iter().map(|(range, _)| &self.corners[range.clone()])
    }

    pub fn corner_count(&self) -> usize {
        self.corners.len()
    }

    pub fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    /// Whether the face had loops, and all of them collapsed.
    pub fn is_sliver(&self) -> bool {
        self.is_empty() && self.has_collapsed
    }

    pub fn has_outer_bound(&self) -> bool {
        self.loops.iter().any(|&(_, is_outer)| is_outer)
    }

    /// Adds a loop on vertices of its own.
    pub fn push_points(&mut self, points: impl IntoIterator<Item = DVec3>, is_outer: bool, solid: &mut Solid) {
        let start = self.corners.len();
        self.corners.extend(points.into_iter().map(|point| solid.push_vertex(point)));
        self.close(start, is_outer);
    }

    /// Makes a loop of the corners from `start` on, unless they are fewer than three.
    fn close(&mut self, start: usize, is_outer: bool) {
        if self.corners.len() > start + 1 && self.corners.last() == Some(&self.corners[start]) {
            self.corners.pop();
        }
        if self.corners.len() < start + 3 {
            self.has_collapsed |= self.corners.len() > start;
            self.corners.truncate(start);
        } else {
            self.loops.push((start..self.corners.len(), is_outer));
        }
    }

    /// Adds the planar face within the loops. A hole that is oriented like the outer loop is reversed.
    pub fn push_flat(&mut self, style_slot: u32, solid: &mut Solid) {
        if self.loops.len() > 1 {
            let area = |ring: &[u32]| area_vector([ring.iter().map(|&corner| solid.vertices[corner as usize])]);
            let areas: Vec<DVec3> = self.iter().map(area).collect();
            let size = |index: &usize| areas[*index].length_squared();
            let outline = (0..areas.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
            for (index, (range, is_outer)) in self.loops.iter().enumerate() {
                if index != outline && !is_outer && areas[index].dot(areas[outline]) > 0.0 {
                    self.corners[range.clone()].reverse();
                }
            }
        }
        self.iter().for_each(|ring| solid.push_loop(ring.iter().copied()));
        solid.finish_face(Appearance { smooth: false, style_slot });
    }
}

/// A tessellated edge: its two end vertices, and the range of those between them.
#[derive(Clone)]
struct SampledEdge {
    ends: [u32; 2],
    inner: Range<u32>,
}

/// The vertices and edges read so far, by STEP id.
pub struct EdgeCache {
    vertices: FxHashMap<u64, u32>,
    edges: FxHashMap<u64, SampledEdge>,
    /// The edges of the loop being read, and whether it runs each forwards.
    chain: Vec<(SampledEdge, bool)>,
}

impl EdgeCache {
    /// With room for a closed shell of this many faces, in which three usually meet at each vertex.
    pub fn for_faces(count: usize) -> EdgeCache {
        EdgeCache {
            vertices: FxHashMap::with_capacity_and_hasher(2 * count, FxBuildHasher),
            edges: FxHashMap::with_capacity_and_hasher(3 * count, FxBuildHasher),
            chain: Vec::new(),
        }
    }

    /// Replaces `loops` with those of a list of `IfcFaceBound`. New vertices go to `solid`.
    pub fn read_loops(
        &mut self,
        bounds: Field,
        loops: &mut Loops,
        solid: &mut Solid,
        build: &mut Build,
    ) -> Outcome<()> {
        loops.corners.clear();
        loops.loops.clear();
        loops.has_collapsed = false;
        for bound in bounds.list()? {
            let bound = bound.entity_of(Class::IfcFaceBound)?;
            let [ring, orientation] = bound.fields([Attr::Bound, Attr::Orientation]);
            let (ring, start) = (ring.entity_of(Class::IfcLoop)?, loops.corners.len());
            match ring.class {
                Class::IfcEdgeLoop => self.edge_loop(ring, &mut loops.corners, solid, build)?,
                Class::IfcPolyLoop => {
                    for point in ring.get(Attr::Polygon).list()? {
                        loops.corners.push(self.vertex(point, Field::point, solid)?);
                    }
                }
                // It marks a pole or a whole surface, and both are found from the surface itself.
                Class::IfcVertexLoop => {}
                _ => return Err(ring.unsupported()),
            }
            build.spend(ring, loops.corners.len() - start)?;
            if orientation.flag() == Some(false) {
                loops.corners[start..].reverse();
            }
            loops.close(start, bound.class == Class::IfcFaceOuterBound);
        }
        Ok(())
    }

    /// An edge that meets its neighbour only when reversed is reversed, whatever its `Orientation` says.
    fn edge_loop(&mut self, ring: Entity, corners: &mut Vec<u32>, solid: &mut Solid, build: &mut Build) -> Outcome<()> {
        self.chain.clear();
        for edge in ring.get(Attr::EdgeList).list()? {
            let used = self.oriented(edge, solid, build)?;
            build.spend(ring, used.0.inner.len())?;
            self.chain.push(used);
        }
        let start = corners.len();
        let second = self.chain.get(1).map(|(edge, _)| edge.ends);
        for (SampledEdge { ends, inner }, forward) in self.chain.drain(..) {
            let [from, to] = if forward { ends } else { [ends[1], ends[0]] };
            let flipped = match corners[start..].last() {
                Some(&last) => last != from && last == to,
                None => second.is_some_and(|next| !next.contains(&to) && next.contains(&from)),
            };
            let [from, to] = if flipped { [to, from] } else { [from, to] };
            if corners[start..].last() != Some(&from) {
                corners.push(from);
            }
            if forward == flipped {
                corners.extend(inner.rev())
            } else {
                corners.extend(inner)
            }
            if corners.last() != Some(&to) {
                corners.push(to);
            }
        }
        Ok(())
    }

    /// The edge that a field refers to, and whether it is used forwards.
    fn oriented(&mut self, field: Field, solid: &mut Solid, build: &mut Build) -> Outcome<(SampledEdge, bool)> {
        let (mut edge, mut forward) = (field.entity_of(Class::IfcEdge)?, true);
        if edge.class == Class::IfcOrientedEdge {
            let [element, orientation] = edge.fields([Attr::EdgeElement, Attr::Orientation]);
            (edge, forward) = (element.entity_of(Class::IfcEdge)?, orientation.flag() != Some(false));
        }
        if let Some(known) = self.edges.get(&edge.id) {
            return Ok((known.clone(), forward));
        }
        let sampled = self.sample(edge, solid, build)?;
        self.edges.insert(edge.id, sampled.clone());
        Ok((sampled, forward))
    }

    fn sample(&mut self, edge: Entity, solid: &mut Solid, build: &mut Build) -> Outcome<SampledEdge> {
        let [start, end, mut geometry, mut sense] =
            edge.fields([Attr::EdgeStart, Attr::EdgeEnd, Attr::EdgeGeometry, Attr::SameSense]);
        if edge.class == Class::IfcSubedge {
            [geometry, sense] = whole_edge(edge, build)?.fields([Attr::EdgeGeometry, Attr::SameSense]);
        }
        let position = |vertex: Field| vertex.entity_of(Class::IfcVertexPoint)?.get(Attr::VertexGeometry).point();
        let ends = [self.vertex(start, position, solid)?, self.vertex(end, position, solid)?];
        let first = solid.vertices.len() as u32;
        if let Some(path) = geometry.optional().map(Field::entity).transpose()?.filter(|&path| !is_straight(path)) {
            let ([from, to], forward) = (ends.map(|end| solid.vertices[end as usize]), sense.flag() != Some(false));
            let points = curve::between(path, from, to, forward, build)?;
            solid.vertices.extend(points.get(1..points.len().saturating_sub(1)).unwrap_or_default());
        }
        Ok(SampledEdge { ends, inner: first..solid.vertices.len() as u32 })
    }

    fn vertex<'d>(
        &mut self,
        field: Field<'d>,
        position: impl FnOnce(Field<'d>) -> Outcome<DVec3>,
        solid: &mut Solid,
    ) -> Outcome<u32> {
        let id = field.value.reference();
        if let Some(&known) = id.and_then(|id| self.vertices.get(&id)) {
            return Ok(known);
        }
        let point = position(field)?;
        if !point.is_finite() {
            return Err(field.owner.fault(Code::InvalidAttribute, "has a point out of range"));
        }
        let vertex = solid.push_vertex(point);
        self.vertices.extend(id.map(|id| (id, vertex)));
        Ok(vertex)
    }
}

/// The edge that a subedge is a part of, at any depth.
fn whole_edge<'d>(edge: Entity<'d>, build: &mut Build) -> Outcome<Entity<'d>> {
    match edge.class {
        Class::IfcSubedge => build.nested(edge, |build| whole_edge(edge.get(Attr::ParentEdge).entity()?, build)),
        _ => Ok(edge),
    }
}

/// A cheap test for a straight curve, which an edge need not read. Most edges are straight.
fn is_straight(curve: Entity) -> bool {
    match curve.class {
        Class::IfcLine => true,
        Class::IfcPolyline => curve.get(Attr::Points).list().is_ok_and(|points| points.count() == 2),
        Class::IfcTrimmedCurve => curve.get(Attr::BasisCurve).entity().is_ok_and(|basis| basis.class == Class::IfcLine),
        _ => false,
    }
}

/// Chords that are too long for a face beside them, such as the straight edge of a twisted face, with how many parts
/// each needs. They are split in every face that has them.
#[derive(Default)]
pub struct ChordSplits(FxHashMap<(u32, u32), u32>);

impl ChordSplits {
    pub fn request(&mut self, from: u32, to: u32, parts: u32) {
        let max = self.0.entry(edge_key(from, to)).or_default();
        *max = parts.max(*max);
    }

    /// Splits the chords in the faces of `solid` and in `others`.
    pub fn apply<'a>(self, solid: &mut Solid, others: impl Iterator<Item = &'a mut Loops>) {
        if self.0.is_empty() {
            return;
        }
        let mut split = Solid::with_vertices(std::mem::take(&mut solid.vertices));
        let mut inner = FxHashMap::default();
        for ((low, high), parts) in self.0 {
            let ([from, to], first) =
                ([low, high].map(|end| split.vertices[end as usize]), split.vertices.len() as u32);
            split.vertices.extend((1..parts).map(|part| from.lerp(to, f64::from(part) / f64::from(parts))));
            inner.insert((low, high), first..split.vertices.len() as u32);
        }
        let refined = |(from, to): (u32, u32)| {
            let run = inner.get(&edge_key(from, to)).cloned().unwrap_or_default();
            let mirror = run.start + run.end;
            std::iter::once(from).chain(run.map(move |vertex| if from < to { vertex } else { mirror - 1 - vertex }))
        };
        for face in solid.faces() {
            face.loops().for_each(|ring| split.push_loop(ring_edges(ring).flat_map(refined)));
            split.finish_face(face.appearance);
        }
        *solid = split;
        for loops in others {
            let coarse = std::mem::take(&mut loops.corners);
            for (range, _) in &mut loops.loops {
                let start = loops.corners.len();
                loops.corners.extend(ring_edges(&coarse[range.clone()]).flat_map(refined));
                *range = start..loops.corners.len();
            }
        }
    }
}
