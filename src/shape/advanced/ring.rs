//! A loop of a face, projected into the chart of its surface.

use glam::{DVec2, DVec3};

use super::surface::Surface;
use crate::geometry::polygon;
use crate::geometry::tolerance::{CHORD_SAG, SAME_UV, SURFACE_GAP};

/// A vertex with its chart coordinates. A vertex on a seam or at a pole has several nodes.
#[derive(Clone, Copy)]
pub struct ChartNode {
    pub uv: DVec2,
    pub vertex: u32,
}

/// A closed path on a surface, unwrapped so that it is continuous in the chart. It has at least one node.
#[derive(Clone)]
pub struct ChartRing {
    pub nodes: Vec<ChartNode>,
    /// The offset from the first node to its repeat at the end: whole periods if the ring winds, and otherwise zero.
    pub winding: DVec2,
}

/// One end of an axis at which a surface shrinks to a point. In the chart it is a line along the other axis.
#[derive(Clone, Copy)]
pub struct Pole {
    pub axis: usize,
    pub coordinate: f64,
    pub point: DVec3,
}

impl Pole {
    pub fn all(surface: &Surface) -> impl Iterator<Item = Pole> {
        surface.axes.iter().enumerate().flat_map(|(axis, line)| {
            let ends = [0.0, line.cells].into_iter().zip(line.poles);
            ends.filter_map(move |(coordinate, point)| Some(Pole { axis, coordinate, point: point? }))
        })
    }

    pub fn is_at(self, point: DVec3) -> bool {
        self.point.distance(point) <= SURFACE_GAP
    }

    /// The direction along its line that has the surface on the left.
    pub fn direction(self) -> DVec2 {
        DVec2::AXES[self.axis].perp() * if self.coordinate == 0.0 { -1.0 } else { 1.0 }
    }

    /// The point of its line that is nearest to `uv`.
    pub fn nearest_uv(self, mut uv: DVec2) -> DVec2 {
        uv[self.axis] = self.coordinate;
        uv
    }

    /// Nodes along its line, at most a cell apart, without the last.
    pub fn line(self, from: DVec2, to: DVec2, vertex: u32) -> impl Iterator<Item = ChartNode> {
        let (from, to) = (self.nearest_uv(from), self.nearest_uv(to));
        let steps = (from.distance(to) - SAME_UV).ceil() as u32;
        (0..steps).map(move |step| ChartNode { uv: from.lerp(to, f64::from(step) / f64::from(steps)), vertex })
    }
}

impl ChartRing {
    /// Projects a loop that has its face on the left in the chart. `None` if a vertex is not on the surface.
    pub fn trace(corners: &[u32], vertices: &[DVec3], surface: &Surface) -> Option<ChartRing> {
        let pole_at = |corner: u32| Pole::all(surface).find(|pole| pole.is_at(vertices[corner as usize]));
        let count = corners.len();
        let is_plain = |index: usize| pole_at(corners[index % count]).is_none();
        // Starting just after a pole defers the choice of direction along that pole until the rest is known.
        let start = (0..count).find(|&index| is_plain(index) && !is_plain(index + count - 1)).unwrap_or(0);
        let first = ChartNode { uv: surface.project(vertices[corners[start] as usize], None)?, vertex: corners[start] };
        let (mut nodes, mut last, mut crossing) = (vec![first], first, None);
        for step in 1..=count {
            let vertex = corners[(start + step) % count];
            if let Some(pole) = pole_at(vertex).filter(|_| step < count) {
                if crossing.replace((pole, vertex)).is_some_and(|(before, _)| before.point != pole.point) {
                    return None;
                }
                continue;
            }
            let mut uv = match step == count {
                true => first.uv + surface.periods_in(last.uv - first.uv),
                false => surface.project(vertices[vertex as usize], Some(last.uv))?,
            };
            if let Some((pole, at_pole)) = crossing.take() {
                let (around, direction) = (&surface.axes[1 - pole.axis], pole.direction());
                if step == count && (!surface.is_closed() || vertex == last.vertex) {
                    // Only one side of the path can be a face, or it returns along a seam.
                    uv = first.uv;
                } else if around.is_periodic {
                    let way = (uv - last.uv).dot(direction);
                    uv += direction * ((way - SAME_UV).rem_euclid(around.cells) + SAME_UV - way);
                }
                nodes.extend(pole.line(last.uv, uv, at_pole));
                nodes.push(ChartNode { uv: pole.nearest_uv(uv), vertex: at_pole });
            }
            last = ChartNode { uv, vertex };
            nodes.push(last);
        }
        nodes.pop();
        Some(ChartRing { nodes, winding: surface.periods_in(last.uv - first.uv) })
    }

    pub fn winds(&self) -> bool {
        self.winding != DVec2::ZERO
    }

    /// The repeat of the first node at the end of the path.
    pub fn end(&self) -> ChartNode {
        ChartNode { uv: self.nodes[0].uv + self.winding, ..self.nodes[0] }
    }

    pub fn uvs(&self) -> impl Iterator<Item = DVec2> + Clone {
        self.nodes.iter().map(|node| node.uv)
    }

    /// Each node with the one that follows it.
    pub fn segments(&self) -> impl Iterator<Item = (ChartNode, ChartNode)> {
        self.nodes.iter().copied().zip(self.nodes[1..].iter().copied().chain([self.end()]))
    }

    /// The least and greatest coordinates.
    pub fn bounds(&self) -> [DVec2; 2] {
        [self.uvs().fold(DVec2::INFINITY, DVec2::min), self.uvs().fold(DVec2::NEG_INFINITY, DVec2::max)]
    }

    /// The signed area of a ring that does not wind: positive if it runs anticlockwise.
    pub fn area(&self) -> f64 {
        polygon::signed_area(self.uvs())
    }

    /// Whether a ring that does not wind is so thin that tessellation may have flipped its orientation.
    pub fn is_sliver(&self) -> bool {
        let length: f64 = self.segments().map(|(from, to)| from.uv.distance(to.uv)).sum();
        2.0 * self.area().abs() / length <= CHORD_SAG * (length / 2.0).min(1.0)
    }

    /// Whether a ring that does not wind contains a point.
    pub fn contains(&self, uv: DVec2) -> bool {
        polygon::contains(self.segments().map(|(from, to)| (from.uv, to.uv)), uv)
    }

    pub fn reverse(&mut self) {
        self.nodes.reverse();
        self.winding = -self.winding;
    }

    pub fn translate(&mut self, by: DVec2) {
        self.nodes.iter_mut().for_each(|node| node.uv += by);
    }

    pub fn start_at(&mut self, index: usize) {
        self.nodes[..index].iter_mut().for_each(|node| node.uv += self.winding);
        self.nodes.rotate_left(index);
    }
}
