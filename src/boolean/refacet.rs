//! Gives a cutter's curved faces the host's chords, where both follow one arc, or concentric arcs close together.
//!
//! Two sets of chords cross each other even where their arcs do not. That would leave slivers of a curved wall across
//! an opening that ends on its arcs, and would shred a duct whose sheet is thinner than the sag of its chords. After
//! refaceting, each facet of the cutter is parallel to one of the host, at the distance between the arcs. So the
//! facets are flush exactly if the arcs are. No vertex moves further than about the sag.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::arcs::{Arcs, Facet};
use super::constraint::VertexMove;
use crate::geometry::polygon::ring_edges;
use crate::geometry::topology::{EdgeTable, UnionFind, edge_key};
use crate::geometry::{Bounds, Face, Plane, Solid, tolerance};
use crate::sort::Sort;

/// A face of the cutter whose corners are all at one distance from an arc of the host.
struct Concentric<'a> {
    /// The host's facets beside it.
    facets: Vec<&'a Facet>,
    /// The distance, positive outside the host.
    offset: f64,
    /// The sum of its sag and the host's.
    sag: f64,
}

impl<'a> Concentric<'a> {
    /// `origin` is the point of the face's frame that is zero in the frame of `arcs`.
    fn of(face: Face, origin: DVec3, arcs: &'a Arcs, flush: f64) -> Option<Concentric<'a>> {
        let points = || face.points().map(|point| point - origin);
        let (normal, bounds) = (face.area_vector().try_normalize()?, Bounds::of(points()));
        let (centre, mut facets) = (face.mean_point() - origin, Vec::new());
        // A facet is at most a quarter of a circle, so its sag is less than this.
        arcs.tree.overlapping(&bounds.grown(bounds.size().max_element() / 4.0), |index| {
            let facet = &arcs.facets[index as usize];
            if facet.axis.dot(normal).abs() < tolerance::STRIP_SINE
                && facet.plane.normal.dot(normal).abs() > tolerance::FACET_COSINE
                && facet.sector.iter().all(|side| points().any(|point| side.distance(point) < -flush))
                && let reach = sags(facet, normal, points()) + flush
                && facet.offset(face.first_point() - origin).abs() <= reach
                && points().any(|point| facet.plane.distance(point).abs() <= 2.0 * reach)
            {
                facets.push(facet);
            }
        });
        // Both faces of a thin wall may be that near. Only the nearer arc counts.
        let distance = |facet: &Facet| facet.offset(face.first_point() - origin).abs();
        let closest = facets.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        facets.retain(|facet| facet.plane.normal.dot(normal) * closest.plane.normal.dot(normal) > 0.0);
        let middle = nearest(&facets, centre)?;
        let offset_of = |point| Some(nearest(&facets, point)?.offset(point));
        let [low, high] = points().filter_map(offset_of).fold([f64::MAX, f64::MIN], |[a, b], d| [a.min(d), b.max(d)]);
        let slack = flush + facets.iter().map(|facet| facet.uncertainty).fold(0.0, f64::max);
        let offset = if low.midpoint(high).abs() <= slack { 0.0 } else { low.midpoint(high) };
        (high - low <= 2.0 * slack).then(|| Concentric { sag: sags(middle, normal, points()), facets, offset })
    }

    /// The planes that a vertex must lie on: two if it is on the side that two facets share, and none beyond them all.
    fn targets(&self, point: DVec3, flush: f64) -> impl Iterator<Item = Plane> {
        self.facets.iter().filter(move |facet| facet.distance_from_sector(point) <= flush).map(|facet| {
            // A chord of the concentric arc moves by less than its ends do.
            let shift = self.offset * (1.0 - facet.sag(facet.width) * facet.curvature.abs());
            Plane { offset: facet.plane.offset + shift, ..facet.plane }
        })
    }

    fn sector_planes(&self) -> impl Iterator<Item = Plane> {
        self.facets.iter().flat_map(|facet| facet.sector)
    }
}

/// The sag of a host's facet plus that of a cutter's face on its arc.
fn sags(facet: &Facet, normal: DVec3, points: impl Iterator<Item = DVec3>) -> f64 {
    let across = facet.axis.cross(normal);
    facet.sag(facet.width) + facet.sag(Bounds::of(points.map(|point| DVec3::X * point.dot(across))).size().x)
}

fn nearest<'a>(facets: &[&'a Facet], point: DVec3) -> Option<&'a Facet> {
    facets.iter().copied().min_by(|a, b| a.distance_from_sector(point).total_cmp(&b.distance_from_sector(point)))
}

/// The cutter with the host's chords, or `None` if none of its faces is concentric with an arc of the host.
pub fn refaceted(cutter: &Solid, origin: DVec3, arcs: &Arcs, flush: f64) -> Option<Solid> {
    let find = |(index, face): (usize, Face)| {
        face.appearance.smooth.then(|| Concentric::of(face, origin, arcs, flush)).flatten().map(|found| (index, found))
    };
    let mut concentric: FxHashMap<_, _> = cutter.faces().enumerate().filter_map(find).collect();
    if !concentric.is_empty() {
        drop_tangent_facets(cutter, &mut concentric);
    }
    if concentric.is_empty() {
        return None;
    }
    let mut solid = cutter.clone();
    solid.vertices.iter_mut().for_each(|vertex| *vertex -= origin);
    let normals: Vec<DVec3> = solid.faces().map(|face| face.area_vector().normalize_or_zero()).collect();
    // The old corners move first, since they may slide into another sector.
    move_to_chords(&mut solid, 0, &concentric, &normals, flush);
    let mut solid = split_edges(solid, &concentric, flush);
    move_to_chords(&mut solid, cutter.vertices.len(), &concentric, &normals, flush);
    let mut solid = split_faces(solid, &concentric, flush);
    solid.vertices.iter_mut().for_each(|vertex| *vertex += origin);
    (solid.rounding_error, solid.is_tangled) = (cutter.rounding_error, cutter.is_tangled);
    Some(solid)
}

/// Forgets each facet that is concentric alone while its surface goes on. Any chord near the arc can pass for that.
fn drop_tangent_facets(cutter: &Solid, concentric: &mut FxHashMap<usize, Concentric>) {
    let normal = |face: u32| cutter.face(face as usize).area_vector().normalize_or_zero();
    let (mut coplanar, mut hinges) = (UnionFind::new(cutter.faces().len()), Vec::new());
    for uses in EdgeTable::of(cutter).iter() {
        let &[a, b] = uses else { continue };
        let cosine = normal(a.face).dot(normal(b.face));
        if [a, b].iter().all(|each| cutter.face(each.face as usize).appearance.smooth) {
            match cosine {
                _ if cosine > 1.0 - tolerance::PARALLEL * tolerance::PARALLEL => coplanar.union(a.face, b.face),
                _ if cosine > tolerance::FACET_COSINE => hinges.extend([(a.face, b.face), (b.face, a.face)]),
                _ => {}
            }
        }
    }
    // For each facet that has a smooth neighbour, whether one of them follows the same arc.
    let mut is_continued = FxHashMap::default();
    for (face, neighbour) in hinges {
        let Some(own) = concentric.get(&(face as usize)) else { continue };
        let is_on_arc =
            |point| own.facets.iter().any(|facet| (facet.offset(point) - own.offset).abs() <= own.sag / 4.0);
        let follows =
            concentric.contains_key(&(neighbour as usize)) || cutter.face(neighbour as usize).points().all(is_on_arc);
        *is_continued.entry(coplanar.find(face)).or_insert(false) |= follows;
    }
    concentric.retain(|&face, _| is_continued.get(&coplanar.find(face as u32)) != Some(&false));
}

/// Moves the vertices from `first` on to their target planes, and keeps them in the planes of the other faces.
fn move_to_chords(
    solid: &mut Solid,
    first: usize,
    concentric: &FxHashMap<usize, Concentric>,
    normals: &[DVec3],
    flush: f64,
) {
    let mut moves = vec![VertexMove::default(); solid.vertices.len()];
    for (index, face) in solid.faces().enumerate() {
        let Some(found) = concentric.get(&index) else { continue };
        for (&vertex, point) in face.corners().iter().zip(face.points()) {
            for plane in found.targets(point, flush) {
                moves[vertex as usize].constrain(plane.normal, -plane.distance(point), 0.0, found.sag);
            }
        }
    }
    for (index, face) in solid.faces().enumerate().filter(|(index, _)| !concentric.contains_key(index)) {
        face.corners().iter().for_each(|&vertex| moves[vertex as usize].constrain(normals[index], 0.0, 0.0, 0.0));
    }
    solid.vertices.iter_mut().zip(moves).skip(first).for_each(|(vertex, step)| *vertex += step.snap);
}

/// Adds a vertex wherever an edge of a concentric face passes from one sector into another.
fn split_edges(solid: Solid, concentric: &FxHashMap<usize, Concentric>, flush: f64) -> Solid {
    let mut split = Solid::with_vertices(solid.vertices.clone());
    // The new vertices on each edge, from its lesser end.
    let mut added = FxHashMap::<(u32, u32), Vec<u32>>::default();
    for (index, face) in solid.faces().enumerate() {
        let Some(found) = concentric.get(&index) else { continue };
        for (from, to) in face.edges().map(|(from, to)| edge_key(from, to)) {
            added.entry((from, to)).or_insert_with(|| {
                let [a, b] = [from, to].map(|end| solid.vertices[end as usize]);
                let crossings = found.sector_planes().map(|plane| (plane.distance(a), plane.distance(b)));
                let proper = crossings.filter(|&(start, end)| start.min(end) < -flush && start.max(end) > flush);
                let mut stops: Vec<f64> = proper.map(|(start, end)| start / (start - end)).collect();
                stops.stable_sort_by(f64::total_cmp);
                stops.dedup_by(|next, last| (*next - *last) * a.distance(b) <= flush);
                stops.into_iter().map(|along| split.push_vertex(a.lerp(b, along))).collect()
            });
        }
    }
    for face in solid.faces() {
        for ring in face.loops() {
            split.push_loop(ring_edges(ring).flat_map(|(from, to)| {
                let between = added.get(&edge_key(from, to)).map_or(&[][..], Vec::as_slice);
                let in_order =
                    (0..between.len()).map(move |at| between[if from < to { at } else { between.len() - 1 - at }]);
                std::iter::once(from).chain(in_order)
            }));
        }
        split.finish_face(face.appearance);
    }
    split
}

/// Divides each concentric face between the sectors that it lies in.
fn split_faces(solid: Solid, concentric: &FxHashMap<usize, Concentric>, flush: f64) -> Solid {
    let mut split = Solid::with_vertices(solid.vertices.clone());
    for (index, face) in solid.faces().enumerate() {
        let Some(found) = concentric.get(&index) else {
            split.push_copy(face);
            continue;
        };
        let mut parts: Vec<Vec<u32>> = face.loops().map(<[u32]>::to_vec).collect();
        for plane in found.sector_planes() {
            let height = |corner: u32| plane.distance(solid.vertices[corner as usize]);
            let halves = |ring: &Vec<u32>| {
                let straddles = [1.0, -1.0].iter().all(|sign| ring.iter().any(|&at| sign * height(at) > 2.0 * flush));
                let half = |sign: f64| ring.iter().copied().filter(|&at| sign * height(at) <= 2.0 * flush).collect();
                if straddles { vec![half(1.0), half(-1.0)] } else { vec![ring.clone()] }
            };
            parts = parts.iter().flat_map(halves).collect();
        }
        parts.into_iter().for_each(|ring| split.push_face(ring, face.appearance));
    }
    split
}
