//! Finds the new vertices that coincide with others.

use glam::DVec3;

/// A direction of at most unit length that is square to no common face, so that only close points sort close together.
const ACROSS: DVec3 = DVec3::new(0.6367, 0.5477, 0.4171);

#[derive(Default)]
pub struct Welder {
    /// Each vertex with its level along [`ACROSS`].
    sorted: Vec<(f64, u32)>,
    vertices: Vec<Vertex>,
    welds: Vec<[u32; 2]>,
}

#[derive(Clone, Copy)]
struct Vertex {
    number: u32,
    point: DVec3,
    /// Whether others may be welded to it.
    stays: bool,
}

impl Welder {
    /// Gives each vertex numbered from `first_new` that lies within `distance` of one that stays, with that one.
    /// Older vertices always stay: the host is never moved onto itself.
    pub fn find(&mut self, vertices: impl Iterator<Item = (u32, DVec3)>, first_new: u32, distance: f64) -> &[[u32; 2]] {
        self.vertices.clear();
        self.vertices.extend(vertices.map(|(number, point)| Vertex { number, point, stays: number < first_new }));
        self.sorted.clear();
        self.sorted.extend(self.vertices.iter().map(|vertex| vertex.point.dot(ACROSS)).zip(0..));
        self.sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.welds.clear();
        for (place, &(level, index)) in self.sorted.iter().enumerate() {
            let Vertex { number, point, stays: false } = self.vertices[index as usize] else { continue };
            let is_level = |other: &&(f64, u32)| (other.0 - level).abs() <= distance;
            let (below, above) = (self.sorted[..place].iter().rev(), self.sorted[place + 1..].iter());
            let nearest = (below.take_while(is_level).chain(above.take_while(is_level)))
                .map(|&(_, other)| &self.vertices[other as usize])
                .filter(|other| other.stays)
                .map(|other| (other.point.distance_squared(point), other.number))
                .filter(|&(squared, _)| squared <= distance * distance)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            match nearest {
                Some((_, other)) => self.welds.push([number, other]),
                None => self.vertices[index as usize].stays = true,
            }
        }
        &self.welds
    }
}
