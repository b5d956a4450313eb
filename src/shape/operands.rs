//! Repairs a shape's pieces, so that they can be operands of a boolean.

use glam::DAffine3;

use super::piece::Palette;
use super::{Piece, Shape};
use crate::diagnostic::{Code, Fault};
use crate::geometry::BoxTree;
use crate::geometry::repair;
use crate::geometry::topology::UnionFind;

/// With more open pieces than this, all are stitched as one group, since finding those that touch is quadratic.
const MAX_GROUPED: usize = 4096;

impl Shape {
    /// Every piece in the shape's own frame and in the style that it inherits, welded and repaired. Surfaces that are
    /// closed together become one piece, and an item that lists several solids becomes one piece for each.
    pub fn hosts(&self, flush: f64) -> Vec<Piece> {
        let mut pieces = Vec::with_capacity(self.pieces.len());
        self.visit(|placed| {
            for piece in &placed.shape.pieces {
                let mut piece = Piece { style: piece.style.or(placed.style), ..piece.clone() };
                piece.estimate_rounding_error();
                if placed.transform != DAffine3::IDENTITY {
                    piece.solid.transform(&placed.transform);
                }
                piece.repair_into(flush, &mut pieces);
            }
        });
        stitch(&mut pieces, flush);
        split_off_dangling_faces(&mut pieces);
        pieces
    }

    /// As [`hosts`](Self::hosts), with each piece [made a cutter](Piece::make_cutter).
    pub fn cutters(&self, flush: f64, notes: &mut Vec<Fault>) -> Vec<Piece> {
        let mut pieces = self.hosts(flush);
        pieces.iter_mut().for_each(|piece| piece.make_cutter(flush, notes));
        pieces
    }
}

impl Piece {
    /// Its lumps, each repaired, and any dangling faces as further pieces.
    pub(super) fn into_operands(mut self, flush: f64) -> Vec<Piece> {
        self.estimate_rounding_error();
        let mut pieces = Vec::with_capacity(1);
        self.repair_into(flush, &mut pieces);
        split_off_dangling_faces(&mut pieces);
        pieces
    }

    /// It must come before any transform, which would hide the digits of the file.
    fn estimate_rounding_error(&mut self) {
        if !self.repaired && self.solid.rounding_error == 0.0 {
            self.solid.rounding_error = repair::rounding_error(&self.solid);
        }
    }

    /// Adds its lumps to `pieces`, each repaired.
    fn repair_into(self, flush: f64, pieces: &mut Vec<Piece>) {
        if self.repaired {
            return pieces.push(self);
        }
        match repair::split_lumps(&self.solid) {
            Some(lumps) => pieces.extend(lumps.into_iter().map(|lump| self.with_solid(lump).into_repaired(flush))),
            None => pieces.push(self.into_repaired(flush)),
        }
    }

    fn into_repaired(mut self, flush: f64) -> Piece {
        // Reveals have no style slot. If every face has one, reveals take the style of the first face.
        if self.style.is_none() && self.solid.faces().all(|face| face.appearance.style_slot != 0) {
            self.style = self.solid.faces().next().and_then(|face| self.style_of(face.appearance));
        }
        Piece { closed: repair::make_operand(&mut self.solid, flush), repaired: true, may_cross_itself: true, ..self }
    }

    /// Caps the planar holes of a repaired piece, and makes it the union of all that it winds around.
    pub(super) fn make_cutter(&mut self, flush: f64, notes: &mut Vec<Fault>) {
        self.cap(flush, notes);
        if std::mem::take(&mut self.may_cross_itself) && self.closed {
            repair::unite_with_itself(&mut self.solid);
        }
        if self.solid.is_tangled {
            let message =
                format!("#{} crosses itself in a way that could not be resolved; its cut may be wrong", self.item);
            notes.push(Fault::new(Code::ApproximatedGeometry, self.item, message));
        }
    }

    /// Caps the planar holes of a repaired surface, if that closes it.
    fn cap(&mut self, flush: f64, notes: &mut Vec<Fault>) {
        if let Some(solid) = (!self.closed).then(|| repair::cap_holes(&self.solid, flush)).flatten() {
            let message = format!("#{} is not closed; flat faces were added so that it can cut", self.item);
            notes.push(Fault::new(Code::RepairedGeometry, self.item, message));
            (self.solid, self.closed) = (solid, true);
        }
    }
}

/// Replaces each group of touching surfaces that is closed as a whole by one piece, with the first one's item id.
fn stitch(pieces: &mut Vec<Piece>, flush: f64) {
    let open: Vec<usize> = (0..pieces.len()).filter(|&index| !pieces[index].closed).collect();
    if open.len() > 1 {
        let tree = BoxTree::new(open.iter().map(|&index| pieces[index].solid.bounds().grown(flush)).collect());
        let mut groups = UnionFind::new(open.len());
        for (member, bounds) in (0..).zip(tree.boxes()) {
            match open.len() {
                ..=MAX_GROUPED => tree.overlapping(bounds, |other| groups.union(member, other)),
                _ => groups.union(member, 0),
            }
        }
        for group in groups.into_sets().into_iter().filter(|group| group.len() > 1) {
            let members = || group.iter().map(|&member| open[member as usize]);
            let (first, mut palette) = (open[group[0] as usize], Palette::default());
            let mut whole = Piece { item: pieces[first].item, style: pieces[first].style, ..Piece::default() };
            members().for_each(|index| whole.solid.append(&palette.adopt(&pieces[index], whole.style)));
            let whole = Piece { palette: palette.styles, ..whole.into_repaired(flush) };
            if whole.closed {
                members().for_each(|index| pieces[index] = Piece::default());
                pieces[first] = whole;
            }
        }
    }
    pieces.retain(|piece| !piece.solid.is_empty());
}

/// Moves dangling faces to a piece of their own where the rest is closed, so that a cut in the rest gets reveals.
fn split_off_dangling_faces(pieces: &mut Vec<Piece>) {
    let mut surfaces = Vec::new();
    for piece in pieces.iter_mut().filter(|piece| !piece.closed) {
        if let Some((solid, dangling)) = repair::split_off_dangling(&piece.solid) {
            surfaces.push(piece.with_solid(dangling));
            (piece.solid, piece.closed) = (solid, true);
        }
    }
    pieces.append(&mut surfaces);
}
