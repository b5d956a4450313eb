//! Triangulates a region of a chart, and maps the triangles onto the surface.
//!
//! The polygon is triangulated and made Delaunay. On a doubly curved surface, the integer grid points in it are then
//! inserted as Steiner points. No vertex is added on the boundary. All work counts against the triangle limit.

use std::cmp::Reverse;

use glam::DVec2;
use rustc_hash::FxHashSet;

use super::delaunay::Delaunay;
use super::region::{ChartRegion, CurvedFace, STEPS_PER_TRIANGLE};
use super::ring::ChartRing;
use super::surface::{ChartAxis, Surface};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::{BOUNDARY_CLEARANCE, SAME_UV};
use crate::geometry::{Appearance, Solid, Triangulator};
use crate::ifc::Entity;
use crate::shape::Build;
use crate::sort::Sort;

/// Adds the triangles of a region to `solid`, oriented as the face's loops are.
pub fn region(
    region: &ChartRegion,
    face: &CurvedFace,
    triangulator: &mut Triangulator,
    solid: &mut Solid,
    build: &mut Build,
) -> Outcome<()> {
    let (scale, nodes) = (region.scale(&face.surface), region.rings.iter().flat_map(|ring| &ring.nodes));
    let (points, mut vertices): (Vec<_>, Vec<_>) = nodes.map(|node| (node.uv * scale, node.vertex)).unzip();
    let mut end = 0;
    let ends = region.rings.iter().map(|ring| {
        end += ring.nodes.len() as u32;
        end
    });
    let mut triangles = Vec::with_capacity(points.len());
    triangulator.polygon(&points, &ends.collect::<Vec<_>>(), &mut triangles);

    let mut mesh = Delaunay::new(points, triangles);
    legalize(&mut mesh, face.entity, build)?;
    if face.surface.is_doubly_curved() {
        for uv in steiner_points(&region.rings, face.entity, build)? {
            let mut steps = 0;
            if let Some(triangle) = mesh.locate(uv, &mut steps) {
                mesh.insert(triangle, uv);
                vertices.push(solid.push_vertex(face.surface.point(uv)));
                legalize(&mut mesh, face.entity, build)?;
            }
            build.spend(face.entity, steps / STEPS_PER_TRIANGLE)?;
        }
    }
    let appearance = Appearance { smooth: true, style_slot: face.style_slot };
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|corner| vertices[corner as usize]);
        // A triangle with a side along a pole has no area.
        if a != b && b != c && c != a {
            solid.push_face(if region.is_reversed { [a, c, b] } else { [a, b, c] }, appearance);
        }
    }
    Ok(())
}

fn legalize(mesh: &mut Delaunay, face: Entity, build: &mut Build) -> Outcome<()> {
    while !mesh.legalize(STEPS_PER_TRIANGLE) {
        build.spend(face, 1)?;
    }
    Ok(())
}

/// The integer grid points that are inside some rings and clear of their edges, found by scanlines. Coarser grids come
/// first, so that each insertion flips few edges.
fn steiner_points(rings: &[ChartRing], face: Entity, build: &mut Build) -> Outcome<Vec<DVec2>> {
    let (mut crossings, mut near_boundary) = (Vec::new(), FxHashSet::default());
    for (from, to) in rings.iter().flat_map(ChartRing::segments).map(|(from, to)| (from.uv, to.uv)) {
        let length = from.distance(to);
        build.spend(face, length as usize)?;
        let rows = from.y.min(to.y).ceil() as i64..=from.y.max(to.y).floor() as i64;
        crossings.extend(rows.filter_map(|row| Some((row, crossing(from, to, row as f64)?))));
        let samples = (2.0 * length / BOUNDARY_CLEARANCE) as u32 + 1;
        let along = (0..samples).map(|sample| from.lerp(to, f64::from(sample) / f64::from(samples)));
        let near = along.filter(|uv| uv.distance(uv.round()) < BOUNDARY_CLEARANCE);
        near_boundary.extend(near.map(|uv| (uv.x.round() as i64, uv.y.round() as i64)));
    }
    crossings.stable_sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let runs = crossings.as_chunks().0;
    let area: f64 = runs.iter().map(|[(_, left), (_, right)]| right - left).sum();
    build.spend(face, (2.0 * area) as usize)?;
    let inside =
        runs.iter().flat_map(|&[(y, left), (_, right)]| (left.ceil() as i64..right.ceil() as i64).map(move |x| (x, y)));
    let mut uvs: Vec<_> = inside.filter(|uv| !near_boundary.contains(uv)).collect();
    uvs.stable_sort_by_key(|(x, y)| Reverse((x | y).trailing_zeros()));
    Ok(uvs.into_iter().map(|(x, y)| DVec2::new(x as f64, y as f64)).collect())
}

/// The x at which a segment crosses the line at `y`. It includes its lower end and excludes its upper end.
fn crossing(from: DVec2, to: DVec2, y: f64) -> Option<f64> {
    ((from.y <= y) != (to.y <= y)).then(|| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y))
}

/// Adds the rectangle of a chart between two corners, on vertices of its own. It faces the way the surface does if
/// both coordinates rise from `from` to `to`, or both fall.
pub fn rectangle(
    surface: &Surface,
    [from, to]: [DVec2; 2],
    style_slot: u32,
    owner: Entity,
    solid: &mut Solid,
    build: &mut Build,
) -> Outcome<()> {
    let size = (to - from).abs();
    if !size.is_finite() || size.min_element() == 0.0 {
        return Err(owner.fault(Code::DegenerateGeometry, "has no area"));
    }
    let cells = |axis: usize| if surface.axes[axis].is_straight() { 1.0 } else { size[axis] + 1.0 };
    build.spend(owner, (2.0 * cells(0) * cells(1)) as usize)?;
    let [columns, rows] = [0, 1].map(|axis| grid_lines(&surface.axes[axis], from[axis], to[axis]));
    let (first, width) = (solid.vertices.len() as u32, columns.len() as u32);
    solid.vertices.extend(rows.iter().flat_map(|&y| columns.iter().map(move |&x| surface.point(DVec2::new(x, y)))));
    let appearance = Appearance { smooth: !surface.axes.iter().all(ChartAxis::is_straight), style_slot };
    for corner in (0..rows.len() as u32 - 1).flat_map(|row| (0..width - 1).map(move |x| first + row * width + x)) {
        solid.push_face([corner, corner + 1, corner + width + 1], appearance);
        solid.push_face([corner, corner + width + 1, corner + width], appearance);
    }
    Ok(())
}

/// Two coordinates, with the integers between them if the axis is curved.
fn grid_lines(axis: &ChartAxis, from: f64, to: f64) -> Vec<f64> {
    let (min, max) = (from.min(to), from.max(to));
    let mut lines = vec![min];
    if !axis.is_straight() {
        lines.extend(((min + SAME_UV).ceil() as i64..(max - SAME_UV).ceil() as i64).map(|line| line as f64));
    }
    lines.push(max);
    if from > to {
        lines.reverse();
    }
    lines
}
