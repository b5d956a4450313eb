//! Which faces meet at each edge, found by a counting sort. Vertices are compared by index, so weld them first.

use super::union_find::UnionFind;
use crate::geometry::Solid;
use crate::sort::Sort;

/// A vertex with more uses than this is searched by bisection.
const MAX_COUNTED: usize = 16;

/// One face's use of an edge.
#[derive(Clone, Copy, Default)]
pub struct EdgeUse {
    /// The [key](edge_key) of the edge.
    pub ends: (u32, u32),
    pub face: u32,
    /// Whether the face runs from the lesser vertex to the greater.
    pub forward: bool,
}

/// The vertices of an undirected edge, the lesser first.
#[inline]
pub fn edge_key(a: u32, b: u32) -> (u32, u32) {
    (a.min(b), a.max(b))
}

/// The edge uses of all faces, sorted by edge and then by face.
pub struct EdgeTable {
    uses: Vec<EdgeUse>,
    /// For each vertex, where the edges whose lesser end it is start in `uses`. One more entry ends the last.
    starts: Vec<u32>,
    face_count: usize,
}

impl EdgeTable {
    pub fn of(solid: &Solid) -> EdgeTable {
        // Each vertex's entry is two places on while it counts, and one place on while it advances from start to end.
        let mut starts = vec![0; solid.vertices.len() + 2];
        solid.faces().for_each(|face| face.edges().for_each(|(a, b)| starts[a.min(b) as usize + 2] += 1));
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut uses = vec![EdgeUse::default(); solid.corners().len()];
        for (face, polygon) in (0..).zip(solid.faces()) {
            polygon.edges().for_each(|(a, b)| {
                let next = &mut starts[a.min(b) as usize + 1];
                uses[*next as usize] = EdgeUse { ends: edge_key(a, b), face, forward: a < b };
                *next += 1;
            });
        }
        starts.pop();
        for range in starts.windows(2) {
            uses[range[0] as usize..range[1] as usize].stable_sort_by_key(|each| each.ends.1);
        }
        EdgeTable { uses, starts, face_count: solid.faces().len() }
    }

    /// The uses of the edge between two vertices. It is empty if they have none.
    #[inline]
    pub fn between(&self, a: u32, b: u32) -> &[EdgeUse] {
        let (lesser, greater) = edge_key(a, b);
        let uses = &self.uses[self.starts[lesser as usize] as usize..self.starts[lesser as usize + 1] as usize];
        // Counting has no branch to mispredict.
        let count_below = |limit: u32| match uses.len() {
            ..=MAX_COUNTED => uses.iter().filter(|each| each.ends.1 < limit).count(),
            _ => uses.partition_point(|each| each.ends.1 < limit),
        };
        &uses[count_below(greater)..count_below(greater + 1)]
    }

    /// The uses of each edge.
    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.uses.chunk_by(|a, b| a.ends == b.ends)
    }

    /// One use of each *boundary edge*: an edge with an odd number of uses. Sorted by edge.
    pub fn boundary_edges(&self) -> Vec<EdgeUse> {
        self.iter().filter(|uses| uses.len() % 2 == 1).map(|uses| uses[0]).collect()
    }

    /// One use of each edge that is run more often in one direction than in the other. A closed solid has none.
    pub fn unpaired_edges(&self) -> impl Iterator<Item = EdgeUse> {
        let is_paired = |uses: &[EdgeUse]| 2 * uses.iter().filter(|each| each.forward).count() == uses.len();
        self.iter().filter(move |uses| !is_paired(uses)).map(|uses| uses[0]).filter(|each| each.ends.0 != each.ends.1)
    }

    /// Whether no edge is [unpaired](Self::unpaired_edges).
    pub fn is_closed(&self) -> bool {
        self.unpaired_edges().next().is_none()
    }

    /// Whether every edge is used exactly twice, once in each direction.
    pub fn is_manifold(&self) -> bool {
        self.iter().all(|uses| matches!(uses, [a, b] if a.forward != b.forward))
    }

    /// The faces, in sets that are connected across the edges whose number of uses passes `connects`.
    pub fn components(&self, connects: impl Fn(usize) -> bool) -> UnionFind {
        let mut sets = UnionFind::new(self.face_count);
        for uses in self.iter().filter(|uses| connects(uses.len())) {
            uses.windows(2).for_each(|pair| sets.union(pair[0].face, pair[1].face));
        }
        sets
    }
}
