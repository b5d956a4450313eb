//! Tells the panes of a window from its frame, where the file styles neither.
//!
//! The window's plane is the one that most of its area is parallel to. A *region* is the faces of one piece that lie
//! in one such plane and face the same way. It is glazing if it is wide, and frame if it is a ring or a bar. Its width
//! is twice its area over its perimeter, which does not depend on how it is divided into faces.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::geometry::tolerance::{FLUSH, MAX_PANE_DEPTH_RATIO, MIN_PANE_WIDTH, PANE_NORMAL_STEP};
use crate::geometry::topology::edge_key;
use crate::geometry::{Face, Solid};
use crate::ifc::style::Style;
use crate::shape::Piece;
use crate::sort::Sort;

/// The unit normal of a window's plane. `None` if no pane is to be looked for, because every piece has a style of its
/// own, or the file says which are see-through.
pub fn window_normal(pieces: &[Piece]) -> Option<DVec3> {
    let is_see_through = |style: &Style| style.rgba().is_some_and(|rgba| rgba.opacity() < 1.0);
    let has_glass = pieces.iter().any(|piece| piece.style.iter().chain(&piece.palette).any(is_see_through));
    if has_glass || pieces.iter().all(|piece| piece.style.and_then(Style::rgba).is_some()) {
        return None;
    }
    let mut by_normal: FxHashMap<[i32; 3], DVec3> = FxHashMap::default();
    for area in pieces.iter().flat_map(|piece| piece.solid.faces()).map(Face::area_vector) {
        let cell = (area.normalize_or_zero() / PANE_NORMAL_STEP).to_array().map(|steps| steps.round() as i32);
        let opposite = cell.map(|steps| -steps);
        *by_normal.entry(cell.max(opposite)).or_default() += if cell < opposite { -area } else { area };
    }
    let largest = by_normal.into_iter().max_by(|a, b| a.1.length().total_cmp(&b.1.length()).then(a.0.cmp(&b.0)));
    largest?.1.try_normalize()
}

/// For each face, whether it is glazing. A solid that has glazing and no frame is a pane, edges and all.
pub fn glazing(solid: &Solid, normal: DVec3) -> Vec<bool> {
    let heights = solid.corners().iter().map(|&corner| solid.vertices[corner as usize].dot(normal));
    let depth = heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min);
    let mut parallel = Vec::new();
    for (index, face) in solid.faces().enumerate() {
        let area = face.area_vector();
        if area.cross(normal).length() < PANE_NORMAL_STEP * area.length() {
            parallel.push((area.dot(normal) > 0.0, face.mean_point().dot(normal), index));
        }
    }
    parallel.stable_sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let (mut is_glazing, mut has_frame) = (vec![false; solid.faces().len()], parallel.is_empty());
    for region in parallel.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 <= FLUSH) {
        let faces = region.iter().map(|&(.., index)| solid.face(index));
        let (width, has_hole) = (width(solid, faces.clone()), faces.clone().any(|face| face.loops().len() > 1));
        let is_pane = !has_hole && width >= MIN_PANE_WIDTH && depth <= width * MAX_PANE_DEPTH_RATIO;
        region.iter().for_each(|&(.., index)| is_glazing[index] = is_pane);
        has_frame |= !is_pane;
    }
    if !has_frame {
        is_glazing.fill(true);
    }
    is_glazing
}

/// Twice the area of some coplanar faces over the length of their boundary. For a strip, that is its width.
fn width<'s>(solid: &Solid, faces: impl Iterator<Item = Face<'s>> + Clone) -> f64 {
    let mut edges: Vec<_> = faces.clone().flat_map(Face::edges).map(|(a, b)| edge_key(a, b)).collect();
    edges.stable_sort();
    let boundary = edges.chunk_by(PartialEq::eq).filter(|uses| uses.len() == 1).map(|uses| uses[0]);
    let perimeter: f64 = boundary.map(|(a, b)| solid.vertices[a as usize].distance(solid.vertices[b as usize])).sum();
    2.0 * faces.map(|face| face.area_vector().length()).sum::<f64>() / perimeter
}
