//! The kernel's form of a solid: edges that know the face on each side.
//!
//! A face is just the edges that name it, so that cutting one edge updates both its faces. Loops are only traced when
//! the result is handed back.

use glam::DVec3;

use crate::geometry::{Appearance, Plane, Solid, tolerance};

/// No vertex, edge or face. An edge on the rim of a surface has it for a face.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub ends: [u32; 2],
    /// The faces to its left and right, seen from outside.
    pub faces: [u32; 2],
}

impl Edge {
    /// The same edge, run from its other end.
    #[inline]
    pub fn reversed(self) -> Edge {
        Edge { ends: [self.ends[1], self.ends[0]], faces: [self.faces[1], self.faces[0]] }
    }

    /// Whether it has two ends and parts two faces.
    #[inline]
    pub fn is_proper(&self) -> bool {
        self.ends[0] != self.ends[1] && self.faces[0] != self.faces[1]
    }
}

/// A face, apart from its edges.
#[derive(Clone, Copy, Debug)]
pub struct Facet {
    pub plane: Plane,
    pub appearance: Appearance,
}

/// An edge as one of its faces runs it, with that face to the left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Side {
    pub from: u32,
    pub to: u32,
    pub across: u32,
}

/// The size of a solid.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    pub volume: f64,
    pub area: f64,
}

#[derive(Default)]
pub struct Boundary {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub facets: Vec<Facet>,
    /// The sides of each face, one face after another. [`Self::link`] derives them from the edges.
    sides: Vec<Side>,
    side_starts: Vec<u32>,
    scratch: [Vec<u32>; 3],
}

/// Makes `list` hold `count` of `value`.
#[inline]
pub fn refill<T: Copy>(list: &mut Vec<T>, count: usize, value: T) {
    list.clear();
    list.resize(count, value);
}

impl Boundary {
    /// Becomes `solid`, with `origin` moved to zero.
    pub fn load(&mut self, solid: &Solid, origin: DVec3) -> Measures {
        self.vertices.clear();
        self.vertices.extend(solid.vertices.iter().map(|&vertex| vertex - origin));
        self.facets.clear();
        let mut measures = Measures::default();
        for face in solid.faces() {
            let (vector, corner) = (face.area_vector(), self.vertices[face.corners()[0] as usize]);
            let area = vector.length();
            let span = corner.distance_squared(self.vertices[face.corners()[1] as usize]);
            let normal = if area > span * tolerance::NEGLIGIBLE_AREA { vector / area } else { DVec3::ZERO };
            self.facets.push(Facet { plane: Plane::through(corner, normal), appearance: face.appearance });
            measures.volume += vector.dot(corner) / 3.0;
            measures.area += area;
        }
        self.pair_edges(solid);
        self.link();
        measures
    }

    /// Joins each side of a face with one that runs the other way. A side waits for its partner in a list at its less
    /// busy end, which keeps the lists short even at the apex of a fan.
    fn pair_edges(&mut self, solid: &Solid) {
        let [uses, waiting, next] = &mut self.scratch;
        refill(uses, self.vertices.len(), 0);
        solid.corners().iter().for_each(|&corner| uses[corner as usize] += 1);
        refill(waiting, self.vertices.len(), NONE);
        next.clear();
        self.edges.clear();
        for (index, face) in (0..).zip(solid.faces()) {
            face.edges().for_each(|(from, to)| {
                let owner = if (uses[from as usize], from) < (uses[to as usize], to) { from } else { to } as usize;
                let (mut before, mut edge) = (NONE, waiting[owner]);
                while edge != NONE && self.edges[edge as usize].ends != [to, from] {
                    (before, edge) = (edge, next[edge as usize]);
                }
                if edge == NONE {
                    next.push(std::mem::replace(&mut waiting[owner], self.edges.len() as u32));
                    self.edges.push(Edge { ends: [from, to], faces: [index, NONE] });
                } else {
                    self.edges[edge as usize].faces[1] = index;
                    let after = next[edge as usize];
                    *next.get_mut(before as usize).unwrap_or(&mut waiting[owner]) = after;
                }
            });
        }
        self.edges.retain(Edge::is_proper);
    }

    /// Whether every edge has a face on both sides.
    pub fn is_closed(&self) -> bool {
        self.edges.iter().all(|edge| !edge.faces.contains(&NONE))
    }

    /// Gathers the sides of each face. It must follow any change to the edges.
    pub fn link(&mut self) {
        // Face `f` is counted in entry `f + 2`, so that filling leaves entry `f` at its start.
        refill(&mut self.side_starts, self.facets.len() + 2, 0);
        for face in self.edges.iter().flat_map(|edge| edge.faces).filter(|&face| face != NONE) {
            self.side_starts[face as usize + 2] += 1;
        }
        let mut total = 0;
        for start in &mut self.side_starts {
            total += *start;
            *start = total;
        }
        self.sides.resize(total as usize, Side::default());
        for &edge in &self.edges {
            for Edge { ends: [from, to], faces: [face, across] } in [edge, edge.reversed()] {
                if face != NONE {
                    let slot = &mut self.side_starts[face as usize + 1];
                    self.sides[*slot as usize] = Side { from, to, across };
                    *slot += 1;
                }
            }
        }
    }

    #[inline]
    pub fn sides(&self, face: u32) -> &[Side] {
        &self.sides[self.side_starts[face as usize] as usize..self.side_starts[face as usize + 1] as usize]
    }

    #[inline]
    pub fn plane(&self, face: u32) -> Plane {
        self.facets[face as usize].plane
    }

    #[inline]
    pub fn point(&self, vertex: u32) -> DVec3 {
        self.vertices[vertex as usize]
    }

    /// The corners of a face, in no order.
    #[inline]
    pub fn points(&self, face: u32) -> impl Iterator<Item = DVec3> + Clone {
        self.sides(face).iter().map(|side| self.point(side.from))
    }

    pub fn faces(&self) -> std::ops::Range<u32> {
        0..self.facets.len() as u32
    }

    /// The normal of a face as its edges give it, with the area as its length.
    #[inline]
    pub fn area_vector(&self, face: u32) -> DVec3 {
        let Some((first, rest)) = self.sides(face).split_first() else { return DVec3::ZERO };
        let apex = self.point(first.from);
        rest.iter().map(|side| (self.point(side.from) - apex).cross(self.point(side.to) - apex)).sum::<DVec3>() / 2.0
    }

    /// Drops the vertices and faces that no edge names, and gives how many of the first `faces` are left.
    pub fn compact(&mut self, faces: usize) -> u32 {
        let [vertex_numbers, face_numbers, _] = &mut self.scratch;
        refill(vertex_numbers, self.vertices.len(), NONE);
        refill(face_numbers, self.facets.len(), NONE);
        for edge in &self.edges {
            edge.ends.iter().for_each(|&vertex| vertex_numbers[vertex as usize] = 0);
            edge.faces.iter().filter(|&&face| face != NONE).for_each(|&face| face_numbers[face as usize] = 0);
        }
        renumber(&mut self.vertices, vertex_numbers);
        renumber(&mut self.facets, face_numbers);
        for edge in &mut self.edges {
            edge.ends = edge.ends.map(|vertex| vertex_numbers[vertex as usize]);
            edge.faces = edge.faces.map(|face| face_numbers.get(face as usize).copied().unwrap_or(NONE));
        }
        face_numbers[..faces].iter().filter(|&&number| number != NONE).count() as u32
    }

    /// The solid that it stands for, with zero moved to `origin`. `None` if the sides of a face do not form loops.
    pub fn unload(&mut self, origin: DVec3) -> Option<Solid> {
        let mut solid = Solid::with_vertices(self.vertices.iter().map(|&vertex| vertex + origin).collect());
        solid.reserve(self.facets.len(), self.sides.len());
        let [leaving, next, ring] = &mut self.scratch;
        refill(leaving, self.vertices.len(), NONE);
        ring.clear();
        for (facet, span) in self.facets.iter().zip(self.side_starts.windows(2)) {
            let sides = &self.sides[span[0] as usize..span[1] as usize];
            next.clear();
            next.extend((0..).zip(sides).map(|(i, side)| std::mem::replace(&mut leaving[side.from as usize], i)));
            for &Side { from: first, .. } in sides {
                while leaving[first as usize] != NONE {
                    let mut vertex = first;
                    while ring.is_empty() || vertex != first {
                        let side = leaving[vertex as usize] as usize;
                        leaving[vertex as usize] = *next.get(side)?;
                        ring.push(std::mem::replace(&mut vertex, sides[side].to));
                    }
                    solid.push_loop(ring.drain(..));
                }
            }
            solid.finish_face(facet.appearance);
        }
        Some(solid)
    }
}

/// Keeps the items whose number is not [`NONE`], and sets that number to their new place.
fn renumber<T: Copy>(items: &mut Vec<T>, numbers: &mut [u32]) {
    let mut count = 0;
    for (old, number) in numbers.iter_mut().enumerate().filter(|(_, number)| **number != NONE) {
        items[count] = items[old];
        *number = count as u32;
        count += 1;
    }
    items.truncate(count);
}
