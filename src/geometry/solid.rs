//! A boundary of planar faces with holes.

use glam::{DAffine3, DVec3};

use super::Bounds;

/// How a face looks. It survives every operation on the solid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Finish {
    /// Whether the face is a facet of a curved surface, and so shares normals with its smooth neighbours.
    pub smooth: bool,
    /// Zero for the style of the whole solid; otherwise one more than an index into its owner's palette.
    pub paint: u32,
}

impl Finish {
    pub const FLAT: Finish = Finish { smooth: false, paint: 0 };
    pub const SMOOTH: Finish = Finish { smooth: true, paint: 0 };
}

/// Planar faces over shared vertices, in flat arrays.
///
/// A face is one or more loops in a plane, in any order. Seen from outside, an outline runs anticlockwise and a hole
/// clockwise. A loop does not repeat its first vertex. The solid is *closed* when each edge is run as often in one
/// direction as in the other; one that is not stands for a surface.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solid {
    pub vertices: Vec<DVec3>,
    /// The vertices of every loop, one loop after another.
    corners: Vec<u32>,
    /// Where each loop ends in `corners`.
    loop_ends: Vec<u32>,
    /// Where each face ends in `loop_ends`.
    faces: Vec<(u32, Finish)>,
}

/// One face of a [`Solid`].
#[derive(Clone, Copy)]
pub struct Face<'s> {
    solid: &'s Solid,
    first_corner: u32,
    loop_ends: &'s [u32],
    pub finish: Finish,
}

/// Each corner of a loop with the one that follows it.
#[inline]
pub fn ring_edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + Clone {
    (0..ring.len()).map(|i| (ring[i], ring[if i + 1 == ring.len() { 0 } else { i + 1 }]))
}

impl<'s> Face<'s> {
    #[inline]
    pub fn loops(self) -> impl ExactSizeIterator<Item = &'s [u32]> + Clone {
        let mut start = self.first_corner;
        self.loop_ends
            .iter()
            .map(move |&end| &self.solid.corners[std::mem::replace(&mut start, end) as usize..end as usize])
    }

    /// The vertices of all its loops, one loop after another.
    #[inline]
    pub fn corners(self) -> &'s [u32] {
        let end = self.loop_ends.last().map_or(self.first_corner, |&end| end);
        &self.solid.corners[self.first_corner as usize..end as usize]
    }

    /// The positions of its [`corners`](Self::corners).
    #[inline]
    pub fn points(self) -> impl ExactSizeIterator<Item = DVec3> + Clone {
        self.corners().iter().map(move |&corner| self.solid.vertices[corner as usize])
    }

    /// Its directed edges.
    #[inline]
    pub fn edges(self) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.loops().flat_map(ring_edges)
    }

    /// The outward normal, with the area as its length. Zero for a degenerate face.
    #[inline]
    pub fn area_vector(self) -> DVec3 {
        let at = |corner: u32| self.solid.vertices[corner as usize];
        let mut sum = DVec3::ZERO;
        for ring in self.loops() {
            let apex = at(ring[0]);
            for pair in ring[1..].windows(2) {
                sum += (at(pair[0]) - apex).cross(at(pair[1]) - apex);
            }
        }
        sum / 2.0
    }
}

impl Solid {
    /// A solid with these vertices and no faces yet.
    pub fn with_vertices(vertices: Vec<DVec3>) -> Solid {
        Solid { vertices, ..Solid::default() }
    }

    /// The box that fills `bounds`.
    pub fn cuboid(bounds: Bounds) -> Solid {
        let corner = |i: u32| DVec3::select([i & 1 != 0, i & 2 != 0, i & 4 != 0].into(), bounds.max, bounds.min);
        let mut solid = Solid::with_vertices((0..8).map(corner).collect());
        solid.reserve(6, 24);
        for side in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] {
            solid.push_face(side, Finish::FLAT);
        }
        solid
    }

    /// Makes room for more faces and corners.
    pub fn reserve(&mut self, faces: usize, corners: usize) {
        self.faces.reserve(faces);
        self.loop_ends.reserve(faces);
        self.corners.reserve(corners);
    }

    /// Adds a vertex and gives its index.
    #[inline]
    pub fn push_vertex(&mut self, point: DVec3) -> u32 {
        self.vertices.push(point);
        self.vertices.len() as u32 - 1
    }

    /// Adds a loop to the face being built. One with fewer than three corners bounds nothing, and is left out.
    #[inline]
    pub fn push_loop(&mut self, corners: impl IntoIterator<Item = u32>) {
        let start = self.corners.len();
        self.corners.extend(corners);
        if self.corners.len() < start + 3 {
            self.corners.truncate(start);
        } else {
            self.loop_ends.push(self.corners.len() as u32);
        }
    }

    /// Makes a face of the loops pushed since the last one, if there are any.
    #[inline]
    pub fn finish_face(&mut self, finish: Finish) {
        let end = self.loop_ends.len() as u32;
        if end > self.faces.last().map_or(0, |face| face.0) {
            self.faces.push((end, finish));
        }
    }

    /// Adds a face without holes.
    #[inline]
    pub fn push_face(&mut self, corners: impl IntoIterator<Item = u32>, finish: Finish) {
        self.push_loop(corners);
        self.finish_face(finish);
    }

    /// Adds the faces of `other`, on vertices of their own.
    pub fn append(&mut self, other: &Solid) {
        let (vertices, corners, loops) =
            (self.vertices.len() as u32, self.corners.len() as u32, self.loop_ends.len() as u32);
        self.vertices.extend_from_slice(&other.vertices);
        self.corners.extend(other.corners.iter().map(|corner| corner + vertices));
        self.loop_ends.extend(other.loop_ends.iter().map(|end| end + corners));
        self.faces.extend(other.faces.iter().map(|&(end, finish)| (end + loops, finish)));
    }

    /// Whether it has no faces.
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// The vertices of every loop of every face.
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    #[inline]
    pub fn face(&self, index: usize) -> Face<'_> {
        let (end, finish) = self.faces[index];
        let start = index.checked_sub(1).map_or(0, |before| self.faces[before].0) as usize;
        let first_corner = start.checked_sub(1).map_or(0, |before| self.loop_ends[before]);
        Face { solid: self, first_corner, loop_ends: &self.loop_ends[start..end as usize], finish }
    }

    #[inline]
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> + Clone {
        (0..self.faces.len()).map(|index| self.face(index))
    }

    /// The finish of each face, to change.
    pub fn finishes_mut(&mut self) -> impl Iterator<Item = &mut Finish> {
        self.faces.iter_mut().map(|face| &mut face.1)
    }

    /// Turns one face over.
    pub fn flip_face(&mut self, index: usize) {
        let mut start = self.face(index).first_corner as usize;
        for ring in index.checked_sub(1).map_or(0, |before| self.faces[before].0)..self.faces[index].0 {
            let end = self.loop_ends[ring as usize] as usize;
            self.corners[start..end].reverse();
            start = end;
        }
    }

    /// Turns the solid inside out.
    pub fn flip(&mut self) {
        (0..self.faces.len()).for_each(|index| self.flip_face(index));
    }

    /// Moves the solid. Its faces stay outward under a mirroring transform.
    pub fn transform(&mut self, transform: &DAffine3) {
        self.vertices.iter_mut().for_each(|vertex| *vertex = transform.transform_point3(*vertex));
        if transform.matrix3.determinant() < 0.0 {
            self.flip();
        }
    }

    /// A moved copy.
    pub fn transformed(&self, transform: &DAffine3) -> Solid {
        let mut solid = self.clone();
        solid.transform(transform);
        solid
    }

    /// The box around its vertices.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().copied())
    }

    /// The volume enclosed: negative if the solid is inside out, and meaningless if it is not closed.
    pub fn volume(&self) -> f64 {
        let Some(apex) = self.corners.first().map(|&corner| self.vertices[corner as usize]) else { return 0.0 };
        let cone = |face: Face| face.area_vector().dot(self.vertices[face.corners()[0] as usize] - apex);
        self.faces().map(cone).sum::<f64>() / 3.0
    }

    pub fn area(&self) -> f64 {
        self.faces().map(|face| face.area_vector().length()).sum()
    }

    /// Whether each edge is run as often in one direction as in the other.
    pub fn is_closed(&self) -> bool {
        let key = |from: u32, to: u32| u64::from(from) << 32 | u64::from(to);
        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        for (from, to) in self.faces().flat_map(Face::edges).filter(|(from, to)| from != to) {
            if from < to { rising.push(key(from, to)) } else { falling.push(key(to, from)) }
        }
        rising.sort_unstable();
        falling.sort_unstable();
        rising == falling
    }
}
