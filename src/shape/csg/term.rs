//! Collects a chain of booleans into one n-ary operation.

use std::rc::Rc;

use super::graph::Operator;
use crate::diagnostic::Outcome;
use crate::shape::Piece;
use crate::shape::half_space::HalfSpace;

#[derive(Clone)]
pub enum CsgOperand {
    /// The union of some repaired solids.
    Solids(Rc<Vec<Piece>>),
    /// An unbounded solid, clipped to a box around the tree's finite leaves.
    Unbounded(Rc<Vec<Piece>>),
    HalfSpace(Rc<HalfSpace>),
}

impl CsgOperand {
    pub fn solid(piece: Piece, flush: f64) -> CsgOperand {
        CsgOperand::Solids(Rc::new(piece.into_operands(flush)))
    }

    pub fn is_finite(&self) -> bool {
        matches!(self, CsgOperand::Solids(_))
    }
}

/// A boolean that is not yet evaluated: `first`, combined with each of `others` by one operator.
pub struct Term {
    pub first: CsgOperand,
    pub operator: Operator,
    pub others: Vec<CsgOperand>,
    /// For a difference: operands united along the chain, each with the number of `others` that came before it. Since
    /// ((A - B) + C) - D is (A - B - D) + (C - D), a chain that alternates between the two is still one term.
    pub additions: Vec<(CsgOperand, usize)>,
}

impl Term {
    pub fn of(first: CsgOperand) -> Term {
        Term { first, operator: Operator::Union, others: Vec::new(), additions: Vec::new() }
    }

    fn is(&self, operator: Operator) -> bool {
        self.operator == operator || self.others.is_empty()
    }

    /// The term for a boolean of two terms. It calls `compute` only on a term that cannot be flattened into the result.
    pub fn combined(
        self,
        operator: Operator,
        second: Term,
        mut compute: impl FnMut(Term) -> Outcome<CsgOperand>,
    ) -> Outcome<Term> {
        // A - (B + C) is A - B - C, and unions and intersections are associative.
        let flattened = if operator == Operator::Intersection { operator } else { Operator::Union };
        let Term { first: head, others: mut tail, .. } =
            if second.is(flattened) { second } else { Term::of(compute(second)?) };
        let mut term = self;
        if !term.is(operator) {
            if (term.operator, operator) == (Operator::Difference, Operator::Union) {
                let earlier = term.others.len();
                term.additions.extend(std::iter::once(head).chain(tail).map(|added| (added, earlier)));
                return Ok(term);
            }
            term = Term::of(compute(term)?);
        }
        // The shorter list is the one moved, so that a chain nested on the right takes no quadratic time either.
        if tail.len() > term.others.len() && term.additions.is_empty() {
            std::mem::swap(&mut tail, &mut term.others);
        }
        term.others.push(head);
        term.others.append(&mut tail);
        Ok(Term { operator, ..term })
    }
}
