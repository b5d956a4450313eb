//! Builds a host's features in its frame: its openings become cutters, and its projections are united with its Body.

use crate::boolean;
use crate::diagnostic::{Code, Fault};
use crate::engine::context::{Context, ProductRecord};
use crate::engine::cutter::{Cutter, CutterIndex};
use crate::engine::select::parts;
use crate::engine::select::representation::{Body, Purpose, build_body_within};
use crate::geometry::budget::cost;
use crate::geometry::parallel::STEPS_PER_TASK;
use crate::geometry::{Bounds, Budget};
use crate::ifc::Class;
use crate::ifc::relations::Handle;
use crate::pool::prelude::*;
use crate::shape::{CutLog, Shape};

/// This many openings are not worth handing to another thread, unless they have many faces.
const BATCH: usize = 64;

/// The cutters of `host`: its `own`, those of the wholes that it is part of, and those that an editor added. Given the
/// host's shape, it leaves out the cutters of wholes that miss its box. The fault says that the wholes nest too deep.
pub fn all_cutters(
    context: &Context,
    host: &ProductRecord,
    own: Vec<Cutter>,
    shape: Option<&Shape>,
) -> (Vec<Cutter>, Option<Fault>) {
    let (relations, limit) = (&context.model.relations, context.options.limits.depth);
    let (mut cutters, budget) = (own, context.budget());
    let (wholes, is_complete) = parts::cutting_wholes(relations, host.handle, limit);
    let is_paid = |shape: &&Shape| budget.spend(cost::USE * shape.use_count);
    let bounds = shape.filter(|_| !wholes.is_empty()).filter(is_paid).map(bounds);
    let is_own = |cutter: &Cutter| {
        let opening = relations.product(cutter.opening.step_id);
        opening.is_some_and(|opening| relations.openings(host.handle).binary_search(&opening).is_ok())
    };
    for whole in wholes.into_iter().take_while(|_| budget.spend(cost::ITEM)).map(|whole| context.record(whole)) {
        let build = |budget: &Budget| CutterIndex::new(own_cutters(context, &whole, budget));
        let index = context.cutters_of_wholes.get_within(whole.handle, budget, build);
        let to_host = context.relative(&whole, host);
        let in_whole =
            bounds.zip(to_host.as_ref().ok()).map(|(bounds, to_host)| bounds.transformed(&to_host.inverse()));
        let near = index.near(in_whole).filter(|cutter| !is_own(cutter));
        let near = near.take_while(|cutter| budget.spend(cost::CUTTER + cutter.vertex_count()));
        cutters.extend(near.map(|cutter| cutter.clone().transformed(&to_host)));
    }
    for added in context.edits.added.iter().filter(|added| parts::is_cut_by(relations, host.handle, added.host)) {
        let to_host = context.relative(&context.record(added.host), host).map(|whole| whole * added.placement);
        let cutter = Cutter {
            opening: added.link(),
            solids: vec![added.solid.clone()],
            faults: Vec::new(),
            used_fallback: false,
        };
        cutters.push(cutter.transformed(&to_host));
    }
    let what = format_args!("is part of more than {limit} wholes with openings; the outer ones do not cut it");
    (cutters, (!is_complete).then(|| host.entity.fault(Code::LimitExceeded, what)))
}

/// Whether one of the openings that void `host` itself has a Body to cut with.
pub fn has_cutting_opening(context: &Context, host: &ProductRecord) -> bool {
    let kept = context.model.relations.openings(host.handle).iter().filter(|&&opening| context.edits.keeps(opening));
    kept.map(|&opening| context.record(opening)).any(|opening| cuts(&opening) && opening.representations().has_body())
}

fn cuts(opening: &ProductRecord) -> bool {
    !opening.entity.is_a(Class::IfcEarthworksCut)
}

/// The cutters of the openings that void `host` itself.
pub fn own_cutters(context: &Context, host: &ProductRecord, budget: &Budget) -> Vec<Cutter> {
    let cutter = |&opening: &Handle| {
        let opening = context.edits.keeps(opening).then(|| context.record(opening))?;
        let Body { shape, faults, .. } =
            if cuts(&opening) { feature_body(context, &opening, budget) } else { Body::default() };
        let solids = shape.pieces.into_iter().map(|piece| piece.solid).collect();
        let cutter = Cutter { opening: opening.link(), solids, faults, used_fallback: shape.used_fallback };
        Some(cutter.transformed(&context.relative(&opening, host)))
    };
    // The size of an opening is known only once it is built, so a few are built in turn until they prove large.
    let mut rest = context.model.relations.openings(host.handle);
    let (mut cutters, mut steps) = (Vec::with_capacity(rest.len()), 0);
    while let [first, others @ ..] = rest {
        if rest.len() > BATCH || steps > STEPS_PER_TASK {
            cutters.par_extend(rest.par_iter().filter_map(cutter));
            break;
        }
        let built = cutter(first);
        steps += built.iter().flat_map(|built| &built.solids).map(|solid| solid.faces().len()).sum::<usize>();
        cutters.extend(built);
        rest = others;
    }
    cutters
}

/// Unites each projection with the first closed piece whose box it overlaps, or else makes it a piece of its own.
pub fn add_projections<'m>(context: &Context, host: &ProductRecord, mut body: Body<'m>) -> Body<'m> {
    let (projections, tolerance) = (context.model.relations.projections(host.handle), context.options.tolerance);
    if projections.is_empty() {
        return body;
    }
    body.shape.flatten(tolerance);
    let Body { shape: Shape { pieces, used_fallback, .. }, faults, .. } = &mut body;
    let boxes: Vec<_> = pieces.iter().map(|piece| piece.solid.bounds().grown(tolerance)).collect();
    let mut additions = vec![Vec::new(); boxes.len()];
    for projection in projections.iter().map(|&projection| context.record(projection)) {
        let Ok(to_host) = context.relative(&projection, host).map_err(|fault| faults.push(fault)) else { continue };
        let built = feature_body(context, &projection, context.budget());
        faults.extend(built.faults);
        *used_fallback |= built.shape.used_fallback;
        for mut piece in built.shape.pieces.into_iter().take_while(|_| context.budget().spend(boxes.len())) {
            piece.solid.transform(&to_host);
            let bounds = piece.solid.bounds();
            let joins = |&index: &usize| piece.closed && pieces[index].closed && boxes[index].overlaps(&bounds);
            match (0..boxes.len()).find(joins) {
                Some(index) => additions[index].push(piece),
                None => pieces.push(piece),
            }
        }
    }
    let mut log = CutLog::default();
    for (index, added) in additions.iter().enumerate().filter(|(_, added)| !added.is_empty()) {
        let solids: Vec<_> = added.iter().map(|piece| &piece.solid).collect();
        let union = boolean::apply_within(
            boolean::Operation::Unite,
            &pieces[index].solid,
            &solids,
            tolerance,
            context.budget(),
        );
        let consequence = format_args!("overlaps {:?} instead of being united with it", host.entity);
        for (skipped, fault) in log.record(&union, |operand| added[operand].item, consequence) {
            faults.push(fault);
            pieces.push(added[skipped].clone());
        }
        pieces[index].solid = union.solid;
    }
    log.add_notes(host.entity, "to add its projections", faults);
    *used_fallback |= log.used_fallback;
    body
}

/// The Body of an opening or a projection in its own frame, with repaired pieces and no mapped items.
fn feature_body<'m>(context: &Context, feature: &ProductRecord<'m>, budget: &Budget) -> Body<'m> {
    let mut body = build_body_within(context, feature.representations(), Purpose::Feature, budget);
    body.shape.make_cutters(context.options.tolerance, &mut body.faults);
    body
}

fn bounds(shape: &Shape) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    shape.visit(|each| {
        let local = Bounds::around(each.shape.pieces.iter().map(|piece| piece.solid.bounds()));
        bounds = bounds.union(local.transformed(&each.transform));
    });
    bounds
}
