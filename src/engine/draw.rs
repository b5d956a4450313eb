//! Pieces to meshes, one for each style, and meshes to instances.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;

use super::Workshop;
use super::cache::EqualMeshes;
use super::material::Look;
use crate::geometry::{Bounds, tolerance};
use crate::ifc::style::Style;
use crate::scene::{Instance, Material, Mesh, Mesher};
use crate::shape::{Piece, Shape};

/// The meshes of some pieces, in a frame whose origin is the pieces' point `anchor`.
pub(super) struct Drawing {
    anchor: DVec3,
    meshes: Vec<(Option<Style>, Arc<Mesh>)>,
}

/// A mapped representation, and the bits of the part of a transform that is applied to its vertices.
pub(super) type Variant = (u64, [u64; 9]);

/// The faces of one piece that have one style.
struct Patch {
    style: Option<Style>,
    two_sided: bool,
    piece: usize,
    /// `None` for all of them.
    faces: Option<Vec<u32>>,
}

/// One thread's buffers, kept from element to element.
pub(super) struct Bench<'w> {
    workshop: &'w Workshop,
    equal: Option<&'w EqualMeshes>,
    mesher: Mesher,
    patches: Vec<Patch>,
    materials: FxHashMap<Look, Arc<Material>>,
}

impl<'w> Bench<'w> {
    pub fn new(workshop: &'w Workshop, equal: Option<&'w EqualMeshes>) -> Bench<'w> {
        let mesher = Mesher::new(workshop.options.angular_deflection);
        Bench { workshop, equal, mesher, patches: Vec::new(), materials: FxHashMap::default() }
    }

    /// Starts afresh, as after a panic left the buffers half filled.
    pub fn reset(&mut self) {
        *self = Bench::new(self.workshop, self.equal);
    }

    /// The instances of a shape that is in the frame `placement`. Faces without a style get the look `plain`.
    pub fn instances(&mut self, shape: &Shape, placement: &DAffine3, plain: Look) -> Vec<Instance> {
        let mut instances = Vec::new();
        shape.visit(|each| match each.map {
            None => {
                let drawing = self.draw(&each.shape.pieces);
                self.place(&drawing, placement, plain, &mut instances);
            }
            Some(map) => {
                let (baked, kept) = split(each.transform.matrix3);
                let drawing = self.mapped(map, &each.shape.pieces, baked);
                let placement = *placement * DAffine3::from_mat3_translation(kept, each.transform.translation);
                self.place(&drawing, &placement, each.style.map_or(plain, Look::Styled), &mut instances);
            }
        });
        instances
    }

    /// The meshes of a mapped representation under a linear map, made once for all such uses.
    fn mapped(&mut self, map: u64, pieces: &[Piece], baked: DMat3) -> Arc<Drawing> {
        self.workshop.mapped.get((map, baked.to_cols_array().map(f64::to_bits)), || {
            if baked == DMat3::IDENTITY {
                return self.draw(pieces);
            }
            let mut pieces = pieces.to_vec();
            pieces.iter_mut().for_each(|piece| piece.solid.transform(&DAffine3::from_mat3(baked)));
            self.draw(&pieces)
        })
    }

    fn draw(&mut self, pieces: &[Piece]) -> Drawing {
        let bounds = pieces.iter().fold(Bounds::EMPTY, |bounds, piece| bounds.union(piece.solid.bounds()));
        let far = bounds.centre().length() > tolerance::MESH_REACH * bounds.size().length();
        let anchor = if far { bounds.centre() } else { DVec3::ZERO };

        self.patches.clear();
        pieces.iter().enumerate().for_each(|(number, piece)| add_patches(number, piece, &mut self.patches));
        let key = |patch: &Patch| (patch.style, patch.two_sided);
        self.patches.sort_by_key(key);
        let mut meshes = Vec::new();
        for group in self.patches.chunk_by(|a, b| key(a) == key(b)) {
            for Patch { piece, faces, .. } in group {
                let solid = &pieces[*piece].solid;
                match faces {
                    Some(faces) => self.mesher.add(solid, faces.iter().map(|&face| solid.face(face as usize)), anchor),
                    None => self.mesher.add(solid, solid.faces(), anchor),
                }
            }
            let keep = |mesh: &mut Mesh| match self.equal {
                Some(equal) => equal.share(mesh),
                None => Arc::new(mesh.detach()),
            };
            meshes.extend(self.mesher.finish(group[0].two_sided, keep).map(|mesh| (group[0].style, mesh)));
        }
        Drawing { anchor, meshes }
    }

    fn place(&mut self, drawing: &Drawing, placement: &DAffine3, plain: Look, out: &mut Vec<Instance>) {
        let placement = DAffine3 { translation: placement.transform_point3(drawing.anchor), ..*placement };
        if out.is_empty() {
            out.reserve_exact(drawing.meshes.len());
        }
        for (style, mesh) in &drawing.meshes {
            out.push(Instance::new(mesh.clone(), self.material(style.map_or(plain, Look::Styled)), placement));
        }
    }

    fn material(&mut self, look: Look) -> Arc<Material> {
        let Workshop { model, materials, .. } = self.workshop;
        let shared = || {
            let material = look.material(&model.document);
            materials.get((material.name.clone(), material.color.map(f32::to_bits)), || material)
        };
        self.materials.entry(look).or_insert_with(shared).clone()
    }
}

fn add_patches(number: usize, piece: &Piece, patches: &mut Vec<Patch>) {
    let patch = |style, faces| Patch { style, two_sided: !piece.closed, piece: number, faces };
    if piece.palette.is_empty() {
        return patches.push(patch(piece.style, None));
    }
    let mut by_style: FxHashMap<Option<Style>, Vec<u32>> = FxHashMap::default();
    for (face, index) in piece.solid.faces().zip(0..) {
        by_style.entry(piece.style_of(face.appearance)).or_default().push(index);
    }
    patches.extend(by_style.into_iter().map(|(style, faces)| patch(style, Some(faces))));
}

/// A linear map as a part to apply to vertices, and then a part that only turns and scales evenly. All mirrored uses
/// of a shape have the same first part, and so share a mesh.
fn split(linear: DMat3) -> (DMat3, DMat3) {
    let products = linear.transpose() * linear;
    let square = products.x_axis.x;
    if !(square.is_normal() && products.abs_diff_eq(DMat3::IDENTITY * square, square * tolerance::SIMILARITY)) {
        return (linear, DMat3::IDENTITY);
    }
    let mirror = DMat3::from_diagonal(DVec3::new(linear.determinant().signum(), 1.0, 1.0));
    (mirror, linear * mirror)
}
