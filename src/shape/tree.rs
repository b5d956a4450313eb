//! What a representation is made of: pieces of its own, and uses of shared shapes.

use std::sync::Arc;

use glam::DAffine3;

use super::Piece;
use crate::boolean::Kernel;
use crate::diagnostic::Fault;
use crate::ifc::style::Style;

/// The geometry of a representation, in its own frame.
#[derive(Clone, Debug)]
pub struct Shape {
    /// Its own items, none of them empty.
    pub pieces: Vec<Piece>,
    /// Its mapped items, none of them empty.
    pub uses: Vec<Use>,
    /// What went wrong in it or in the shapes that it uses, each fault once.
    pub faults: Vec<Fault>,
    /// The last kernel in the order of fallback that any of its booleans needed.
    pub kernel: Kernel,
    /// About how many triangles it has once every use is expanded, plus a fixed cost for each use.
    pub triangles: usize,
}

/// A mapped item: a shared shape and its transform.
#[derive(Clone, Debug)]
pub struct Use {
    /// The STEP id of the `IfcRepresentationMap`.
    pub map: u64,
    pub shape: Arc<Shape>,
    /// It may mirror, scale and shear, but is never singular.
    pub transform: DAffine3,
    /// The style of pieces that have none.
    pub style: Option<Style>,
}

/// A shape, with its transform into the outermost shape that uses it.
#[derive(Clone, Copy)]
pub struct PlacedShape<'s> {
    /// The map that `shape` belongs to; `None` for the outermost shape.
    pub map: Option<u64>,
    pub shape: &'s Shape,
    pub transform: DAffine3,
    /// The style of pieces that have none: that of the nearest mapped item with one.
    pub style: Option<Style>,
}

impl Default for Shape {
    fn default() -> Shape {
        let (pieces, uses, faults) = Default::default();
        Shape { pieces, uses, faults, kernel: Kernel::Polygon, triangles: 0 }
    }
}

impl Shape {
    /// Whether it has no faces.
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.uses.is_empty()
    }

    /// Visits this shape and each that it uses at any depth, leaving out those with no pieces of their own.
    pub fn visit<'s>(&'s self, mut each: impl FnMut(PlacedShape<'s>)) {
        PlacedShape { map: None, shape: self, transform: DAffine3::IDENTITY, style: None }.visit(&mut each);
    }
}

impl<'s> PlacedShape<'s> {
    fn visit(self, each: &mut impl FnMut(PlacedShape<'s>)) {
        if !self.shape.pieces.is_empty() {
            each(self);
        }
        for used in &self.shape.uses {
            let (transform, style) = (self.transform * used.transform, used.style.or(self.style));
            PlacedShape { map: Some(used.map), shape: &used.shape, transform, style }.visit(each);
        }
    }
}
