//! Names a space on a plan, at a point well inside it.

use glam::DVec2;

use super::markup::{Markup, text_width};
use crate::geometry::Bounds;
use crate::geometry::polygon::ring_edges;
use crate::sort::Sort;

/// How many level lines across a space are tried for its label.
const SCAN_LINES: u32 = 15;

/// How many of the widest spans are compared by their clearance, which takes a pass over the edges.
const MAX_SPANS_COMPARED: usize = 32;

/// How much a metre from the middle of the space counts against a metre of clearance. It centres the label of a corridor.
const CENTRING: f64 = 0.05;

/// The distance between lines of text, in multiples of their size.
const LEADING: f64 = 1.25;

/// The lines of text that name a space, and the room that there is for them.
pub struct Label {
    lines: Vec<String>,
    centre: DVec2,
    room: DVec2,
}

impl Label {
    /// A label in the middle of a level span of the region, as far from its edges as can be found. `None` if the rings
    /// enclose nothing, or there is no text.
    pub fn new(lines: Vec<String>, rings: &[Vec<DVec2>]) -> Option<Label> {
        let edges = || rings.iter().flat_map(|ring| ring_edges(ring));
        let bounds = Bounds::of(rings.iter().flatten().map(|point| point.extend(0.0)));
        let mut spans = Vec::new();
        for line in 0..SCAN_LINES {
            let y = bounds.min.y + bounds.size().y * (f64::from(line) + 0.5) / f64::from(SCAN_LINES);
            let crossed = edges().filter(|(a, b)| (a.y <= y) != (b.y <= y));
            let mut xs: Vec<f64> = crossed.map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)).collect();
            xs.stable_sort_by(f64::total_cmp);
            spans.extend(xs.as_chunks().0.iter().map(|&[from, to]| (DVec2::new(from.midpoint(to), y), to - from)));
        }
        spans.stable_sort_by(|a, b| b.1.total_cmp(&a.1));
        let rated = spans.into_iter().take(MAX_SPANS_COMPARED).map(|(centre, width)| {
            let clearance = edges().map(|edge| distance(edge, centre)).fold(f64::INFINITY, f64::min);
            let score = clearance - CENTRING * centre.distance(bounds.centre().truncate());
            (score, centre, DVec2::new(width, 2.0 * clearance))
        });
        let (_, centre, room) = rated.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (!lines.is_empty()).then_some(Label { lines, centre, room })
    }

    /// Writes it `size` metres high, or smaller if it would not fit.
    pub fn write(&self, size: f64, out: &mut Markup) {
        let width = self.lines.iter().map(|line| text_width(line)).fold(0.0, f64::max);
        let height = LEADING * self.lines.len() as f64;
        let size = size.min((self.room / DVec2::new(width + 1.0, height)).min_element());
        for (line, number) in self.lines.iter().zip(0..) {
            let baseline = 1.0 + LEADING * f64::from(number) - height / 2.0;
            out.caption("space-name", self.centre + DVec2::Y * baseline * size, size, line);
        }
    }
}

fn distance((a, b): (DVec2, DVec2), point: DVec2) -> f64 {
    let share = (point - a).dot(b - a) / a.distance_squared(b);
    point.distance(a.lerp(b, share.clamp(0.0, 1.0)))
}
