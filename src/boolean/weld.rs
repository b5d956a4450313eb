//! Finds the new vertices that coincide with others, by sorting them along one direction.
//!
//! Perturbation leaves many such pairs: where a cutter is flush with the host, the edges between them have no length.

use glam::DVec3;

use super::id::VertexId;
use crate::geometry::parallel;

/// A direction of at most unit length that is perpendicular to no common face, so that few points tie along it.
const SORT_DIRECTION: DVec3 = DVec3::new(0.6367, 0.5477, 0.4171);

/// A vertex, and the vertex that replaces it.
pub type Weld = [VertexId; 2];

#[derive(Default)]
pub struct Welder {
    /// The level of each candidate along [`SORT_DIRECTION`], and its index.
    sorted: Vec<(f64, u32)>,
    candidates: Vec<Candidate>,
    welds: Vec<Weld>,
}

#[derive(Clone, Copy)]
struct Candidate {
    id: VertexId,
    point: DVec3,
    /// Whether it is known to stay, so that others may be welded to it.
    stays: bool,
}

impl Welder {
    /// Welds each vertex from `first_new` on to the nearest vertex within `distance` that stays. Older vertices always
    /// stay, so the host does not move.
    pub fn find(
        &mut self,
        vertices: impl Iterator<Item = (VertexId, DVec3)>,
        first_new: VertexId,
        distance: f64,
    ) -> &[Weld] {
        self.candidates.clear();
        self.candidates.extend(vertices.map(|(id, point)| Candidate { id, point, stays: id < first_new }));
        self.sorted.clear();
        self.sorted.extend(self.candidates.iter().map(|candidate| candidate.point.dot(SORT_DIRECTION)).zip(0..));
        parallel::sort(&mut self.sorted, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        self.welds.clear();
        for (place, &(level, index)) in self.sorted.iter().enumerate() {
            let Candidate { id, point, stays: false } = self.candidates[index as usize] else { continue };
            let is_level = |other: &&(f64, u32)| (other.0 - level).abs() <= distance;
            let (below, above) = (self.sorted[..place].iter().rev(), self.sorted[place + 1..].iter());
            let nearest = (below.take_while(is_level).chain(above.take_while(is_level)))
                .map(|&(_, other)| &self.candidates[other as usize])
                .filter(|other| other.stays)
                .map(|other| (other.point.distance_squared(point), other.id))
                .filter(|&(squared, _)| squared <= distance * distance)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            match nearest {
                Some((_, other)) => self.welds.push([id, other]),
                None => self.candidates[index as usize].stays = true,
            }
        }
        &self.welds
    }
}
