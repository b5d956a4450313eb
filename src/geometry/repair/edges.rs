//! Which faces meet at each edge.

use crate::geometry::Solid;

/// One face's use of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    /// The edge's vertices, the lesser first.
    pub ends: (u32, u32),
    pub face: u32,
    /// Whether the face runs from the lesser vertex to the greater.
    pub rising: bool,
}

/// The name of the edge between two vertices.
#[inline]
pub fn ends(a: u32, b: u32) -> (u32, u32) {
    (a.min(b), a.max(b))
}

/// The sides of all faces, sorted by edge.
pub struct Edges(Vec<Side>);

impl Edges {
    pub fn of(solid: &Solid) -> Edges {
        let mut sides = Vec::with_capacity(solid.corners().len());
        for (face, polygon) in (0..).zip(solid.faces()) {
            sides.extend(polygon.edges().map(|(from, to)| Side { ends: ends(from, to), face, rising: from < to }));
        }
        sides.sort_unstable_by_key(|side| (u64::from(side.ends.0) << 32 | u64::from(side.ends.1), side.face));
        Edges(sides)
    }

    /// The sides of each edge.
    pub fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }

    /// One side of each edge that has an odd number of them, sorted by edge.
    pub fn rim(&self) -> Vec<Side> {
        self.iter().filter(|sides| sides.len() % 2 == 1).map(|sides| sides[0]).collect()
    }
}
