//! Triangulates a polygon with holes in one plane sweep. For n corners, and at most k regions on the sweep line at
//! once, it takes O(n log n + n k) time: the regions are kept in a sorted array.
//!
//! This is the monotone decomposition of Lee and Preparata with each piece triangulated as it grows, after Hertel and
//! Mehlhorn. The sweep line crosses the polygon in *regions*. Each holds the chain of corners behind the line that
//! still await triangles, from the start of its lower edge to the start of its upper edge.

use glam::DVec2;

use super::outline::Outline;
use crate::geometry::NONE;
use crate::geometry::predicates::orient2d_inexact;

/// Indices of the two sides of a region.
const LOWER: usize = 0;
const UPPER: usize = 1;

/// One corner in a chain.
#[derive(Clone, Copy)]
struct ChainLink {
    corner: u32,
    /// Its neighbours below and above.
    beside: [u32; 2],
}

#[derive(Clone, Copy)]
struct SweepRegion {
    edges: [u32; 2],
    /// The lowest and highest links of its chain.
    ends: [u32; 2],
    /// The link that the sweep met last. It is visible from the next corner in the region.
    newest: u32,
}

/// The buffers of a sweep.
#[derive(Default)]
pub struct Sweep {
    links: Vec<ChainLink>,
    regions: Vec<SweepRegion>,
    /// The regions that the line crosses, from the bottom up.
    crossed: Vec<u32>,
    /// The region that each edge on the line bounds.
    region_of: Vec<u32>,
}

struct Pass<'a> {
    state: &'a mut Sweep,
    points: &'a [DVec2],
    outline: &'a Outline,
    negligible: f64,
    out: &'a mut Vec<[u32; 3]>,
    folded: f64,
}

impl Sweep {
    /// Appends the triangles, and gives twice the area of those that run clockwise: none, for a valid polygon.
    pub fn run(&mut self, points: &[DVec2], outline: &Outline, negligible: f64, out: &mut Vec<[u32; 3]>) -> f64 {
        self.links.clear();
        self.regions.clear();
        self.crossed.clear();
        self.region_of.resize(points.len(), NONE);
        out.reserve(points.len());
        let mut pass = Pass { state: self, points, outline, negligible, out, folded: 0.0 };
        for (rank, &(_, corner)) in (0..).zip(&outline.order) {
            let (from, to) = (outline.previous[corner as usize], outline.next[corner as usize]);
            match (outline.rank[from as usize] < rank, outline.rank[to as usize] < rank) {
                _ if from == corner => {}
                (true, false) => pass.advance(corner, LOWER, from, corner),
                (false, true) => pass.advance(corner, UPPER, corner, from),
                (false, false) => pass.open(corner, from, to),
                (true, true) => pass.close(corner, from),
            }
        }
        pass.folded
    }
}

impl Pass<'_> {
    fn point(&self, corner: u32) -> DVec2 {
        self.points[corner as usize]
    }

    fn link(&mut self, corner: u32, beside: [u32; 2]) -> u32 {
        self.state.links.push(ChainLink { corner, beside });
        self.state.links.len() as u32 - 1
    }

    fn set_edge(&mut self, region: u32, side: usize, edge: u32) {
        self.state.regions[region as usize].edges[side] = edge;
        self.state.region_of[edge as usize] = region;
    }

    fn insert(&mut self, place: usize, region: SweepRegion) -> u32 {
        let index = self.state.regions.len() as u32;
        self.state.regions.push(region);
        self.state.crossed.insert(place, index);
        region.edges.iter().for_each(|&edge| self.state.region_of[edge as usize] = index);
        index
    }

    /// Adds `corner` at one end of a region's chain, with a triangle on each link that is visible from it. The links
    /// as far as `visible` count as visible whatever the rounding.
    #[inline]
    fn attach(&mut self, region: u32, side: usize, corner: u32, visible: u32) {
        let mut end = self.state.regions[region as usize].ends[side];
        let mut seen = end == visible;
        loop {
            let ChainLink { corner: outer, beside } = self.state.links[end as usize];
            let Some(inner) = self.state.links.get(beside[1 - side] as usize).map(|link| link.corner) else { break };
            let triangle = if side == LOWER { [inner, outer, corner] } else { [outer, inner, corner] };
            let area = orient2d_inexact(self.point(triangle[0]), self.point(triangle[1]), self.point(corner));
            if seen && area <= self.negligible {
                break;
            }
            self.folded -= area.min(0.0);
            self.out.push(triangle);
            end = beside[1 - side];
            seen |= end == visible;
        }
        let link = self.link(corner, if side == LOWER { [NONE, end] } else { [end, NONE] });
        self.state.links[end as usize].beside[side] = link;
        let region = &mut self.state.regions[region as usize];
        (region.ends[side], region.newest) = (link, link);
    }

    fn extend(&mut self, region: u32, side: usize, corner: u32) {
        self.attach(region, side, corner, self.state.regions[region as usize].newest);
    }

    /// One edge ends at `corner` and the next begins.
    #[inline]
    fn advance(&mut self, corner: u32, side: usize, ending: u32, beginning: u32) {
        let region = self.state.region_of[ending as usize];
        self.extend(region, side, corner);
        self.set_edge(region, side, beginning);
    }

    /// Whether `corner` lies outside one of a region's edges. On the edge, the corner `beyond` it decides.
    fn is_outside(&self, region: u32, side: usize, corner: u32, beyond: u32) -> bool {
        let edge = self.state.regions[region as usize].edges[side];
        let (from, to) = (self.point(edge), self.point(self.outline.next[edge as usize]));
        let area = orient2d_inexact(from, to, self.point(corner));
        if area.abs() > self.negligible { area < 0.0 } else { orient2d_inexact(from, to, self.point(beyond)) < 0.0 }
    }

    /// Two edges begin at `corner`: it starts a region, or splits the one that it lies in.
    fn open(&mut self, corner: u32, from: u32, to: u32) {
        let place = self.state.crossed.partition_point(|&region| self.is_outside(region, UPPER, corner, to));
        let is_convex = orient2d_inexact(self.point(from), self.point(corner), self.point(to)) > self.negligible;
        let around = self.state.crossed.get(place).filter(|&&r| !is_convex && !self.is_outside(r, LOWER, corner, to));
        let Some(&lower) = around else {
            let link = self.link(corner, [NONE; 2]);
            self.insert(place, SweepRegion { edges: [corner, from], ends: [link; 2], newest: link });
            return;
        };
        let SweepRegion { edges, ends, newest } = self.state.regions[lower as usize];
        let ChainLink { corner: shared, beside: [_, above] } = self.state.links[newest as usize];
        let copy = self.link(shared, [NONE, above]);
        let top = if above == NONE { copy } else { ends[UPPER] };
        if let Some(link) = self.state.links.get_mut(above as usize) {
            link.beside[LOWER] = copy;
        }
        let upper =
            self.insert(place + 1, SweepRegion { edges: [corner, edges[UPPER]], ends: [copy, top], newest: copy });
        self.state.regions[lower as usize].ends[UPPER] = newest;
        self.set_edge(lower, UPPER, from);
        self.extend(lower, UPPER, corner);
        self.extend(upper, LOWER, corner);
    }

    /// Two edges end at `corner`: it ends their region, or joins their two.
    fn close(&mut self, corner: u32, from: u32) {
        let (upper, lower) = (self.state.region_of[from as usize], self.state.region_of[corner as usize]);
        if upper == lower {
            self.attach(upper, LOWER, corner, NONE);
        } else {
            self.extend(lower, UPPER, corner);
            self.extend(upper, LOWER, corner);
            let (SweepRegion { edges, ends, .. }, joint) =
                (self.state.regions[upper as usize], self.state.regions[lower as usize].newest);
            let above = self.state.links[ends[LOWER] as usize].beside[UPPER];
            self.state.links[joint as usize].beside[UPPER] = above;
            self.state.links[above as usize].beside[LOWER] = joint;
            self.state.regions[lower as usize].ends[UPPER] = ends[UPPER];
            self.set_edge(lower, UPPER, edges[UPPER]);
        }
        if let Some(place) = self.state.crossed.iter().position(|&region| region == upper) {
            self.state.crossed.remove(place);
        }
    }
}
