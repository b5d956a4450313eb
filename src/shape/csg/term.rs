//! Booleans that are gathered up, and their computation.

use std::borrow::Cow;
use std::rc::Rc;

use glam::DVec3;

use super::graph::Operator;
use crate::boolean::{self, Cut, Kernel, Refusal};
use crate::diagnostic::{Code, Fault, Outcome};
use crate::geometry::Solid;
use crate::ifc::Entity;
use crate::shape::half_space::HalfSpace;
use crate::shape::piece::Palette;
use crate::shape::{Build, Piece};

/// How many plain half-spaces are subtracted at once. Each overlaps every other, so many at once take quadratic time.
const CLIPS_AT_ONCE: usize = 8;

#[derive(Clone)]
pub enum Operand {
    /// The union of some mended solids.
    Solids(Rc<Vec<Piece>>),
    /// The part of an endless solid that lies around the tree's finite leaves.
    Endless(Rc<Vec<Piece>>),
    HalfSpace(Rc<HalfSpace>),
}

impl Operand {
    pub fn solid(piece: Piece, flush: f64) -> Operand {
        let mut lumps = Vec::with_capacity(1);
        piece.mend_into(flush, &mut lumps);
        Operand::Solids(Rc::new(lumps))
    }

    fn is_finite(&self) -> bool {
        matches!(self, Operand::Solids(_))
    }
}

/// One operand, with others still to be taken from it, added to it or intersected with it.
pub struct Term {
    first: Operand,
    operator: Operator,
    others: Vec<Operand>,
}

impl Term {
    pub fn of(first: Operand) -> Term {
        Term { first, operator: Operator::Union, others: Vec::new() }
    }

    fn continues_with(&self, operator: Operator) -> bool {
        self.operator == operator || self.others.is_empty()
    }
}

pub struct Evaluator<'d, 'b> {
    pub item: Entity<'d>,
    /// The corners of the box around all finite leaves.
    pub extent: Vec<DVec3>,
    pub kernel: Kernel,
    pub build: &'b mut Build,
}

impl Evaluator<'_, '_> {
    /// The term for a boolean of two terms. As little as possible is computed yet.
    pub fn combine(&mut self, first: Term, operator: Operator, second: Term) -> Outcome<Term> {
        let mut term = if first.continues_with(operator) { first } else { Term::of(self.compute(first)?) };
        term.operator = operator;
        // A - (B + C) is A - B - C, and unions and intersections are associative.
        if second.continues_with(if operator == Operator::Intersection { operator } else { Operator::Union }) {
            let mut others = second.others;
            if others.len() > term.others.len() {
                std::mem::swap(&mut others, &mut term.others);
            }
            term.others.push(second.first);
            term.others.append(&mut others);
        } else {
            term.others.push(self.compute(second)?);
        }
        Ok(term)
    }

    /// The piece of the whole tree.
    pub fn finish(&mut self, term: Term) -> Outcome<Piece> {
        let Operand::Solids(lumps) = self.compute(term)? else {
            return Err(self.item.fault(Code::Unsupported, "has no bounds"));
        };
        let mut lumps = Rc::unwrap_or_clone(lumps).into_iter().filter(|lump| !lump.solid.is_empty());
        let mut whole = lumps.next().ok_or_else(|| self.item.fault(Code::HostConsumed, "leaves nothing"))?;
        // Lumps stem from one item, so they share its palette.
        for lump in lumps {
            whole.solid.append(&lump.solid);
            (whole.closed, whole.mended) = (whole.closed && lump.closed, false);
        }
        Ok(Piece { item: self.item.id, ..whole })
    }

    pub fn compute(&mut self, Term { mut first, operator, mut others }: Term) -> Outcome<Operand> {
        if others.is_empty() {
            return Ok(first);
        }
        if operator == Operator::Intersection
            && !first.is_finite()
            && let Some(finite) = others.iter_mut().find(|other| other.is_finite())
        {
            std::mem::swap(&mut first, finite);
        }
        let finite = first.is_finite() && (operator != Operator::Union || others.iter().all(Operand::is_finite));
        let mut lumps = match first {
            Operand::Solids(lumps) | Operand::Endless(lumps) => Rc::unwrap_or_clone(lumps),
            Operand::HalfSpace(space) => vec![self.stand_in(&space, &self.extent)],
        };
        match operator {
            Operator::Difference => lumps.iter_mut().try_for_each(|lump| self.subtract(lump, &others))?,
            Operator::Intersection => lumps.iter_mut().try_for_each(|lump| self.intersect(lump, &others))?,
            Operator::Union => lumps = vec![self.unite(lumps, &others)?],
        }
        Ok(if finite { Operand::Solids(Rc::new(lumps)) } else { Operand::Endless(Rc::new(lumps)) })
    }

    fn subtract(&mut self, host: &mut Piece, others: &[Operand]) -> Outcome<()> {
        let (mut clips, mut cutters) = (Vec::new(), Vec::new());
        for other in others {
            match other {
                Operand::HalfSpace(space) if !space.has_boundary() => {
                    clips.push((space.depth(&host.solid.vertices), space));
                }
                _ => cutters.extend(self.pieces(other, &host.solid.vertices)),
            }
        }
        // The deepest clips go first, since they often leave the others nothing to cut.
        clips.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut clips = clips.into_iter().map(|clip| clip.1).peekable();
        while clips.peek().is_some() || !cutters.is_empty() {
            let biting = clips.by_ref().filter(|clip| clip.depth(&host.solid.vertices) > self.build.precision.flush);
            let blocks = biting.take(CLIPS_AT_ONCE).map(|clip| Cow::Owned(self.stand_in(clip, &host.solid.vertices)));
            let mut batch: Vec<_> = blocks.collect();
            if clips.peek().is_none() {
                batch.append(&mut cutters);
            }
            self.apply(boolean::subtract, host, &batch)?;
        }
        Ok(())
    }

    fn intersect(&mut self, host: &mut Piece, others: &[Operand]) -> Outcome<()> {
        for other in others {
            let mut lumps = self.pieces(other, &host.solid.vertices).into_iter();
            match lumps.next() {
                None => host.solid = Solid::default(),
                Some(mut whole) => {
                    if lumps.len() > 0 {
                        self.apply(boolean::unite, whole.to_mut(), lumps.as_slice())?;
                    }
                    self.apply(boolean::intersect, host, &[whole])?;
                }
            }
        }
        Ok(())
    }

    /// A union in which each operand keeps its colours.
    fn unite(&mut self, first: Vec<Piece>, others: &[Operand]) -> Outcome<Piece> {
        let extent = self.extent.clone();
        let mut all: Vec<_> = first.into_iter().filter(|lump| !lump.solid.is_empty()).map(Cow::Owned).collect();
        others.iter().for_each(|other| all.extend(self.pieces(other, &extent)));
        let (style, mut palette) = (all.iter().find_map(|piece| piece.style), Palette::default());
        for piece in all.iter_mut().filter(|piece| piece.style != style || !piece.palette.is_empty()) {
            piece.to_mut().solid = palette.adopt(piece, style);
        }
        let mut all = all.into_iter();
        let mut whole = all.next().map(Cow::into_owned).unwrap_or_default();
        self.apply(boolean::unite, &mut whole, all.as_slice())?;
        Ok(Piece { style, palette: palette.styles, ..whole })
    }

    /// The solids of a second operand that matter within the hull of `points`, none of them empty.
    fn pieces<'o>(&mut self, operand: &'o Operand, points: &[DVec3]) -> Vec<Cow<'o, Piece>> {
        let mut pieces: Vec<_> = match operand {
            Operand::Solids(lumps) | Operand::Endless(lumps) => lumps.iter().map(Cow::Borrowed).collect(),
            Operand::HalfSpace(space) => vec![Cow::Owned(self.stand_in(space, points))],
        };
        pieces.retain(|piece| !piece.solid.is_empty());
        for open in pieces.iter_mut().filter(|piece| !piece.closed) {
            open.to_mut().cap(self.build.precision.flush, &mut self.build.notes);
        }
        pieces
    }

    fn stand_in(&self, space: &HalfSpace, points: &[DVec3]) -> Piece {
        let solid = space.around(points, self.build.precision.flush);
        Piece { solid, item: self.item.id, closed: true, mended: true, ..Piece::default() }
    }

    /// Runs the kernel, and notes what it could not do.
    fn apply(
        &mut self,
        kernel: fn(&Solid, &[&Solid], f64) -> Cut,
        host: &mut Piece,
        others: &[Cow<Piece>],
    ) -> Outcome<()> {
        if others.is_empty() || host.solid.is_empty() {
            return Ok(());
        }
        self.build.spend(self.item, host.triangles() + others.iter().map(|other| other.triangles()).sum::<usize>())?;
        let solids: Vec<&Solid> = others.iter().map(|other| &other.solid).collect();
        let cut = kernel(&host.solid, &solids, self.build.precision.flush);
        for &(index, refusal) in &cut.skipped {
            let (code, why) = match refusal {
                Refusal::Open => (Code::UnusableCutter, "is not closed"),
                _ => (Code::CutFailed, "could not be applied"),
            };
            let (operand, item) = (others[index].item, self.item);
            self.build.notes.push(Fault::new(code, operand, format!("#{operand} {why}, and is left out of {item:?}")));
        }
        if cut.kernel == Kernel::Surface {
            let what = format_args!("has an operand, #{}, that is not closed, and was trimmed as a surface", host.item);
            self.build.notes.push(self.item.fault(Code::OpenHost, what));
            host.closed = false;
        }
        self.kernel = self.kernel.max(cut.kernel);
        host.solid = cut.solid;
        Ok(())
    }
}
