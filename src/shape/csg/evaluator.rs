//! Evaluates a [`Term`] with the boolean kernel.

use std::borrow::Cow;
use std::rc::Rc;

use glam::DVec3;

use super::graph::Operator;
use super::term::{CsgOperand, Term};
use crate::boolean::{self, Cut, Kernel, Operation};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::budget::cost;
use crate::geometry::{Bounds, BoxTree, Face, Solid};
use crate::ifc::Entity;
use crate::shape::half_space::HalfSpace;
use crate::shape::piece::Palette;
use crate::shape::{Build, CutLog, Piece};
use crate::sort::Sort;

/// How many half-spaces without a polygonal boundary are subtracted in the first batch.
const FIRST_CLIPS: usize = 8;

pub struct Evaluator<'d, 'b> {
    pub item: Entity<'d>,
    /// The corners of the box around all finite leaves.
    pub extent: &'b [DVec3],
    pub log: CutLog,
    pub build: &'b mut Build,
}

impl Evaluator<'_, '_> {
    /// The piece of the whole tree, which may be empty. Notes what its booleans needed.
    pub fn finish(&mut self, term: Term) -> Outcome<Piece> {
        let CsgOperand::Solids(lumps) = self.compute(term)? else {
            return Err(self.item.fault(Code::Unsupported, "has no bounds"));
        };
        self.log.add_notes(self.item, "to evaluate it", &mut self.build.notes);
        self.build.used_fallback |= self.log.used_fallback;
        let mut lumps = Rc::unwrap_or_clone(lumps).into_iter().filter(|lump| !lump.solid.is_empty());
        let mut whole = lumps.next().unwrap_or_default();
        // The lumps come from one item, so they share its palette.
        for lump in lumps {
            whole.solid.append(&lump.solid);
            (whole.closed, whole.repaired) = (whole.closed && lump.closed, false);
        }
        Ok(Piece { item: self.item.id, ..whole })
    }

    pub fn compute(&mut self, Term { mut first, operator, mut others, additions }: Term) -> Outcome<CsgOperand> {
        if others.is_empty() {
            return Ok(first);
        }
        if operator == Operator::Intersection
            && !first.is_finite()
            && let Some(finite) = others.iter_mut().find(|other| other.is_finite())
        {
            std::mem::swap(&mut first, finite);
        }
        let finite = first.is_finite()
            && (operator != Operator::Union || others.iter().all(CsgOperand::is_finite))
            && additions.iter().all(|(added, _)| added.is_finite());
        let mut lumps = match first {
            CsgOperand::Solids(lumps) | CsgOperand::Unbounded(lumps) => Rc::unwrap_or_clone(lumps),
            CsgOperand::HalfSpace(space) => self.finite_piece(&space, self.extent).into_iter().collect(),
        };
        match operator {
            Operator::Difference => lumps.iter_mut().try_for_each(|lump| self.subtract(lump, &others))?,
            Operator::Intersection => lumps.iter_mut().try_for_each(|lump| self.intersect(lump, &others))?,
            Operator::Union => lumps = vec![self.unite(lumps, &others)?],
        }
        if !additions.is_empty() {
            lumps.extend(self.cut_additions(&additions, &others)?);
            lumps = vec![self.unite(lumps, &[])?];
        }
        Ok(if finite { CsgOperand::Solids(Rc::new(lumps)) } else { CsgOperand::Unbounded(Rc::new(lumps)) })
    }

    /// Each of a term's additions, less the cutters that come after it in the tree.
    fn cut_additions(&mut self, additions: &[(CsgOperand, usize)], cutters: &[CsgOperand]) -> Outcome<Vec<Piece>> {
        let bounds = |cutter: &CsgOperand| match cutter {
            CsgOperand::Solids(lumps) => Bounds::of(lumps.iter().flat_map(|lump| lump.solid.vertices.iter().copied())),
            _ => Bounds::of(self.extent.iter().copied()),
        };
        let mut tree = BoxTree::default();
        tree.refill(cutters.iter().map(bounds), additions.len());
        let (mut left, mut near) = (Vec::new(), Vec::new());
        for (added, earlier) in additions {
            for mut piece in self.pieces(added, self.extent).into_iter().flatten().map(Cow::into_owned) {
                tree.overlapping(&piece.solid.bounds(), |cutter| near.push(cutter as usize));
                near.retain(|cutter| cutter >= earlier);
                near.sort_unstable();
                self.subtract(&mut piece, near.drain(..).map(|cutter| &cutters[cutter]))?;
                left.push(piece);
            }
        }
        Ok(left)
    }

    /// Half-spaces without a boundary are subtracted in bit-reversed order, in batches that double. Each then removes
    /// only a small corner that earlier batches left, so those of a batch rarely overlap, and n take O(n log n).
    fn subtract<'o>(&mut self, host: &mut Piece, others: impl IntoIterator<Item = &'o CsgOperand>) -> Outcome<()> {
        let (mut clips, mut cutters) = (Vec::new(), Vec::new());
        for other in others {
            match other {
                CsgOperand::HalfSpace(space) if !space.has_boundary() => {
                    clips.push((clips.len().reverse_bits(), &**space))
                }
                _ => cutters.extend(self.pieces(other, &host.solid.vertices).into_iter().flatten()),
            }
        }
        clips.stable_sort_by_key(|clip| clip.0);
        let mut done = 0;
        while done < clips.len() || !cutters.is_empty() {
            let end = (2 * done).max(FIRST_CLIPS).min(clips.len());
            let mut batch = self.blocks(&host.solid, clips[done..end].iter().map(|clip| clip.1));
            done = end;
            if done == clips.len() {
                batch.append(&mut cutters);
            }
            self.apply(Operation::Subtract, host, &batch)?;
        }
        Ok(())
    }

    /// For each half-space that intersects `host`, a box around just the part that it removes.
    fn blocks<'c>(
        &mut self,
        host: &Solid,
        clips: impl ExactSizeIterator<Item = &'c HalfSpace>,
    ) -> Vec<Cow<'static, Piece>> {
        if clips.len() == 0 {
            return Vec::new();
        }
        let ends = |(from, to): (u32, u32)| [from, to].map(|vertex| host.vertices[vertex as usize]);
        let edges: Vec<[DVec3; 2]> = host.faces().flat_map(Face::edges).map(ends).collect();
        let mut tree = BoxTree::default();
        tree.refill(edges.iter().map(|&edge| Bounds::of(edge)), clips.len());
        let mut clipped = Vec::new();
        let block = |clip: &HalfSpace| {
            clipped.clear();
            tree.matching(|bounds| clip.overlaps(bounds), |edge| clipped.extend(clip.clipped(edges[edge as usize])));
            let removes = clip.depth(&clipped) > self.build.precision.flush;
            if removes { self.finite_piece(clip, &clipped).map(Cow::Owned) } else { None }
        };
        clips.filter_map(block).collect()
    }

    fn intersect(&mut self, host: &mut Piece, others: &[CsgOperand]) -> Outcome<()> {
        for other in others {
            let Some(mut lumps) = self.pieces(other, &host.solid.vertices).map(Vec::into_iter) else { continue };
            match lumps.next() {
                None => host.solid = Solid::default(),
                Some(mut whole) => {
                    if lumps.len() > 0 {
                        self.apply(Operation::Unite, whole.to_mut(), lumps.as_slice())?;
                    }
                    self.apply(Operation::Intersect, host, &[whole])?;
                }
            }
        }
        Ok(())
    }

    /// A union in which each operand keeps its colours.
    fn unite(&mut self, first: Vec<Piece>, others: &[CsgOperand]) -> Outcome<Piece> {
        let mut all: Vec<_> = first.into_iter().filter(|lump| !lump.solid.is_empty()).map(Cow::Owned).collect();
        others.iter().for_each(|other| all.extend(self.pieces(other, self.extent).into_iter().flatten()));
        let (style, mut palette) = (all.iter().find_map(|piece| piece.style), Palette::default());
        for piece in all.iter_mut().filter(|piece| piece.style != style || !piece.palette.is_empty()) {
            piece.to_mut().solid = palette.adopt(piece, style);
        }
        let mut all = all.into_iter();
        let mut whole = all.next().map(Cow::into_owned).unwrap_or_default();
        self.apply(Operation::Unite, &mut whole, all.as_slice())?;
        Ok(Piece { style, palette: palette.styles, ..whole })
    }

    /// The non-empty solids of a second operand. A half-space is exact only within the convex hull of `points`.
    /// `None` if the operand is left out, with a note, or if the call has stopped.
    fn pieces<'o>(&mut self, operand: &'o CsgOperand, points: &[DVec3]) -> Option<Vec<Cow<'o, Piece>>> {
        let mut pieces: Vec<_> = match operand {
            CsgOperand::Solids(lumps) | CsgOperand::Unbounded(lumps) => {
                self.build.budget.spend(lumps.iter().map(Piece::triangles).sum()).then_some(())?;
                lumps.iter().map(Cow::Borrowed).collect()
            }
            CsgOperand::HalfSpace(space) => vec![Cow::Owned(self.finite_piece(space, points)?)],
        };
        pieces.retain(|piece| !piece.solid.is_empty());
        for rough in pieces.iter_mut().filter(|piece| !piece.closed || piece.may_cross_itself) {
            rough.to_mut().make_cutter(self.build.precision.flush, &mut self.build.notes, &self.build.budget);
        }
        Some(pieces)
    }

    /// `None` if it could not be made, with a note, or if the call has stopped.
    fn finite_piece(&mut self, space: &HalfSpace, points: &[DVec3]) -> Option<Piece> {
        self.build.budget.spend(cost::ITEM + points.len()).then_some(())?;
        let mut cut = space.to_solid(points, self.build.precision.flush);
        self.record(&mut cut, |_| space.step_id);
        let piece = Piece { solid: cut.solid, item: self.item.id, closed: true, repaired: true, ..Piece::default() };
        cut.skipped.is_empty().then_some(piece)
    }

    /// Logs a boolean, with a note for each operand that it skipped.
    fn record(&mut self, cut: &mut Cut, step_id: impl Fn(usize) -> u64) {
        self.build.scale.restate(cut);
        let skipped = self.log.record(cut, step_id, format_args!("is left out of {:?}", self.item));
        self.build.notes.extend(skipped.into_iter().map(|(_, fault)| fault));
    }

    /// Runs one boolean, with a note for each operand that it skips.
    fn apply(&mut self, operation: Operation, host: &mut Piece, others: &[Cow<Piece>]) -> Outcome<()> {
        if others.is_empty() || host.solid.is_empty() {
            return Ok(());
        }
        self.build.spend(self.item, host.triangles() + others.iter().map(|other| other.triangles()).sum::<usize>())?;
        let solids: Vec<&Solid> = others.iter().map(|other| &other.solid).collect();
        let mut cut =
            boolean::apply_within(operation, &host.solid, &solids, self.build.precision.flush, &self.build.budget);
        self.build.work(self.item, 0)?;
        self.record(&mut cut, |operand| others[operand].item);
        if cut.kernel == Kernel::Surface {
            let what = format_args!("has an operand, #{}, that is not closed, and was trimmed as a surface", host.item);
            self.build.notes.push(self.item.fault(Code::OpenHost, what));
            host.closed = false;
        }
        host.solid = cut.solid;
        Ok(())
    }
}
