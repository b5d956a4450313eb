//! Decides which parts of an aggregate its openings cut: all, at every depth, except a part that fills one of those
//! openings, and that part's own parts. [`is_spared`] is the rule, and the rest walk the tree with it.

use crate::ifc::relations::{Handle, Relations};

/// Whether the openings of `whole` leave `part` and its parts uncut.
fn is_spared(relations: &Relations, part: Handle, whole: Handle) -> bool {
    relations.filled(part).iter().any(|opening| relations.openings(whole).binary_search(opening).is_ok())
}

/// `whole`, and then the parts that its openings cut.
pub fn cut_by(relations: &Relations, whole: Handle) -> Vec<Handle> {
    relations.with_parts(whole, |part| !is_spared(relations, part, whole))
}

/// Whether `part` is among [`cut_by`] `whole`, in time linear in its depth.
pub fn is_cut_by(relations: &Relations, part: Handle, whole: Handle) -> bool {
    let upward = std::iter::successors(Some(part), |&below| relations.whole(below));
    upward.take_while(|&below| !is_spared(relations, below, whole)).any(|above| above == whole)
}

/// The wholes whose openings cut `part`, nearest first, and whether the search ended within `max_depth` wholes.
pub fn cutting_wholes(relations: &Relations, part: Handle, max_depth: usize) -> (Vec<Handle>, bool) {
    let (mut wholes, mut fillers, mut below) = (Vec::new(), Vec::new(), part);
    for _ in 0..max_depth {
        let Some(whole) = relations.voided_or_filling_whole(below) else { break };
        fillers.extend((!relations.filled(below).is_empty()).then_some(below));
        if !relations.openings(whole).is_empty() && !fillers.iter().any(|&filler| is_spared(relations, filler, whole)) {
            wholes.push(whole);
        }
        below = whole;
    }
    (wholes, relations.voided_or_filling_whole(below).is_none())
}

/// The openings that cut `host`: its own, then those of its [wholes](cutting_wholes).
pub fn all_openings(relations: &Relations, host: Handle) -> Vec<Handle> {
    let (own, (wholes, _)) = (relations.openings(host), cutting_wholes(relations, host, usize::MAX));
    let inherited = wholes.into_iter().flat_map(|whole| relations.openings(whole));
    own.iter().chain(inherited.filter(|opening| own.binary_search(opening).is_err())).copied().collect()
}
