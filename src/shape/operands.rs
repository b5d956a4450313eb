//! Repairs a shape's pieces, so that they can be operands of a boolean.

use glam::DAffine3;

use super::piece::Palette;
use super::{Piece, Shape};
use crate::diagnostic::{Code, Fault};
use crate::geometry::parallel::STEPS_PER_TASK;
use crate::geometry::repair;
use crate::geometry::topology::{ClosedRuns, UnionFind};
use crate::geometry::{BoxTree, Budget};
use crate::ifc::style::Style;
use crate::pool::prelude::*;

/// With more open pieces than this, all are stitched as one group, since finding those that touch is quadratic.
const MAX_GROUPED: usize = 4096;

impl Shape {
    /// Every piece in the shape's own frame and in the style that it inherits, welded and repaired. Surfaces that are
    /// closed together become one piece, and an item that lists several solids becomes one piece for each.
    pub fn hosts(&self, flush: f64) -> Vec<Piece> {
        let mut copy = Shape { pieces: self.pieces.clone(), uses: self.uses.clone(), ..Shape::default() };
        (copy.triangles, copy.use_count, copy.budget) = (self.triangles, self.use_count, self.budget.clone());
        copy.flatten(flush);
        copy.pieces
    }

    /// Replaces its pieces and uses by its [`hosts`](Self::hosts). Only the pieces of shared shapes are copied.
    pub fn flatten(&mut self, flush: f64) {
        if !self.pay_to_flatten() {
            return;
        }
        let mut placed: Vec<(Piece, DAffine3)> = self.pieces.drain(..).map(|own| (own, DAffine3::IDENTITY)).collect();
        self.visit(|used| {
            let copy = |piece: &Piece| Piece { style: Style::within(piece.style, used.style), ..piece.clone() };
            placed.extend(used.shape.pieces.iter().map(|piece| (copy(piece), used.transform)));
        });
        self.uses = Vec::new();
        let repair = |mut pieces: Vec<Piece>, (mut piece, transform): (Piece, DAffine3)| {
            if !piece.repaired && self.budget.is_stopped() {
                return pieces;
            }
            piece.estimate_rounding_error();
            if transform != DAffine3::IDENTITY {
                piece.solid.transform(&transform);
            }
            piece.repair_into(flush, &mut pieces);
            pieces
        };
        let steps: usize = placed.iter().filter(|(piece, _)| !piece.repaired).map(|(piece, _)| piece.triangles()).sum();
        self.pieces = match steps {
            ..=STEPS_PER_TASK => placed.into_iter().fold(std::mem::take(&mut self.pieces), repair),
            _ => placed.into_par_iter().fold_with(Vec::new(), repair).flatten_iter().collect(),
        };
        stitch(&mut self.pieces, flush);
        split_off_dangling_faces(&mut self.pieces);
    }

    /// As [`flatten`](Self::flatten), with each piece [made a cutter](Piece::make_cutter).
    pub fn make_cutters(&mut self, flush: f64, notes: &mut Vec<Fault>) {
        self.flatten(flush);
        self.pieces.iter_mut().for_each(|piece| piece.make_cutter(flush, notes, &self.budget));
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
        let runs = ClosedRuns::of(&self.solid);
        let Some(lumps) = repair::split_lumps(&self.solid, &runs) else {
            return pieces.push(self.into_repaired(Some(runs), flush));
        };
        let repair = |lump| self.with_solid(lump).into_repaired(None, flush);
        match self.triangles() {
            ..=STEPS_PER_TASK => pieces.extend(lumps.into_iter().map(repair)),
            _ => pieces.par_extend(lumps.into_par_iter().map(repair)),
        }
    }

    /// `runs` are those of its solid, if they are known.
    fn into_repaired(mut self, runs: Option<ClosedRuns>, flush: f64) -> Piece {
        // Reveals have no style slot. If every face has one, reveals take the style of the first face.
        if self.style.is_none() && self.solid.faces().all(|face| face.appearance.style_slot != 0) {
            self.style = self.solid.faces().next().and_then(|face| self.style_of(face.appearance));
        }
        let closed = repair::make_operand_with_runs(&mut self.solid, runs, flush);
        Piece { closed, repaired: true, may_cross_itself: true, ..self }
    }

    /// Caps the planar holes of a repaired piece, and makes it the union of all that it winds around.
    pub(super) fn make_cutter(&mut self, flush: f64, notes: &mut Vec<Fault>, budget: &Budget) {
        self.cap(flush, notes);
        if std::mem::take(&mut self.may_cross_itself) && self.closed {
            repair::unite_with_itself(&mut self.solid, budget);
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
            whole.is_faceted = members().any(|index| pieces[index].is_faceted);
            members().for_each(|index| whole.solid.append(&palette.adopt(&pieces[index], whole.style)));
            let whole = Piece { palette: palette.styles, ..whole.into_repaired(None, flush) };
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
