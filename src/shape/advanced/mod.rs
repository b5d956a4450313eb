//! Faces on curved surfaces, bounded by edges on curves.
//!
//! Each edge is sampled once, so faces that share it share its vertices. A curved face is then laid out in its
//! surface's chart ([`mod@surface`]), cut open at seams and poles ([`region`]), and filled with triangles ([`fill`]).

mod bounded;
mod delaunay;
mod edges;
mod fill;
mod region;
mod ring;
mod spline;
mod surface;
mod swept;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use bounded::surface;
use edges::{Edges, Loops, Splits};
use region::CurvedFace;
use surface::Surface;

use super::Build;
use crate::diagnostic::{Code, Outcome};
use crate::geometry::{Solid, Triangulator};
use crate::ifc::{Attr, Class, Entity};

/// The facets of any mix of faces, each given with its style_slot, not yet repaired. A face whose surface cannot be followed
/// is drawn flat between its edges, with a note, so that the shell stays closed.
pub fn faces(faces: &[(Entity, u32)], build: &mut Build) -> Outcome<Solid> {
    let (mut solid, mut edges, mut loops) = (Solid::default(), Edges::for_faces(faces.len()), Loops::default());
    let (mut curved, mut surfaces) = (Vec::new(), FxHashMap::default());
    for &(entity, style_slot) in faces {
        let [bounds, surface, sense] = entity.fields([Attr::Bounds, Attr::FaceSurface, Attr::SameSense]);
        edges.read_loops(bounds, &mut loops, &mut solid, build)?;
        if loops.is_sliver() {
            continue;
        }
        let surface = match surface.optional().map(|surface| surface.entity()) {
            Some(surface) => {
                let surface = surface.and_then(|surface| curved_surface(surface, &mut surfaces, build));
                or_note(surface, build)?.flatten()
            }
            None => None,
        };
        match surface {
            Some(surface) => curved.push(CurvedFace {
                entity,
                style_slot,
                surface,
                loops: loops.clone(),
                same_sense: sense.flag() != Some(false),
            }),
            None => loops.push_flat(style_slot, &mut solid),
        }
    }
    push_curved(curved, solid, build)
}

/// `None` for a plane. Each surface is read once.
fn curved_surface(
    entity: Entity,
    known: &mut FxHashMap<u64, Rc<Surface>>,
    build: &mut Build,
) -> Outcome<Option<Rc<Surface>>> {
    let basis = surface::basis(entity, build)?;
    if basis.class == Class::IfcPlane {
        return Ok(None);
    }
    if let Some(surface) = known.get(&basis.id) {
        return Ok(Some(surface.clone()));
    }
    let surface = Rc::new(Surface::read(basis, build)?);
    known.insert(basis.id, surface.clone());
    Ok(Some(surface))
}

/// Turns a fault that costs one face its shape into a note. A passed limit still stops the item.
fn or_note<T>(outcome: Outcome<T>, build: &mut Build) -> Outcome<Option<T>> {
    match outcome {
        Err(fault) if fault.code != Code::LimitExceeded => {
            build.notes.push(fault);
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}

/// Adds curved faces to a solid that holds their vertices and their flat neighbours.
fn push_curved(mut curved: Vec<CurvedFace>, mut solid: Solid, build: &mut Build) -> Outcome<Solid> {
    let (mut splits, mut traces) = (Splits::default(), Vec::with_capacity(curved.len()));
    for face in &curved {
        let trace = face.trace(&solid, build);
        if let Some(region) = trace.as_ref().ok().filter(|_| face.surface.is_doubly_curved()) {
            face.ask_for_splits(region, &mut splits, build)?;
        }
        traces.push((trace, face.loops.corner_count()));
    }
    splits.apply(&mut solid, curved.iter_mut().map(|face| &mut face.loops));

    let mut triangulator = Triangulator::default();
    for (face, (trace, corners_traced)) in curved.iter_mut().zip(traces) {
        if face.loops.is_empty() && face.surface.is_closed() {
            fill::rectangle(
                &face.surface,
                face.surface.whole(face.same_sense),
                face.style_slot,
                face.entity,
                &mut solid,
                build,
            )?;
            continue;
        }
        let trace = if face.loops.corner_count() == corners_traced { trace } else { face.trace(&solid, build) };
        let region = trace.and_then(|region| face.unfold(region, &mut solid, build));
        match or_note(region, build)? {
            Some(region) => fill::region(&region, face, &mut triangulator, &mut solid, build)?,
            None => face.loops.push_flat(face.style_slot, &mut solid),
        }
    }
    Ok(solid)
}
