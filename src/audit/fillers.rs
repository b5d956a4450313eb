//! Checks that each filler lies in its opening, and that no wall blocks a door or a window.

use super::assembly::{Assembly, closed, filler_solids, opening_solids};
use super::finding::{Audit, Finding, FindingCode, named};
use super::oriented_box::{OrientedBox, extent};
use crate::engine::Context;
use crate::geometry::BoxTree;
use crate::geometry::budget::cost;
use crate::geometry::raycast::RayCaster;
use crate::ifc::Class;
use crate::ifc::relations::Handle;
use crate::pool::prelude::*;

/// Checks the fillers of a host's openings. `cut_host` is what the openings leave of the host.
pub fn check(context: &Context, host: Handle, assembly: &Assembly, cut_host: &RayCaster, audit: &mut Audit) {
    let (model, frame) = (&context.model, context.record(host));
    for (&opening, cut) in model.relations.openings(host).iter().zip(&assembly.openings) {
        let fillers = model.relations.fillers(opening);
        if fillers.is_empty() || assembly.failed.contains(&cut.step_id()) {
            continue;
        }
        let (void, opening) = (opening_solids(context, opening, cut, &frame), context.record(opening));
        let vertices = void.iter().map(|solid| solid.vertices.len()).sum();
        for &filler in fillers.iter().take_while(|_| context.budget().spend(vertices)) {
            let (solids, diagnostics) = filler_solids(context, filler, &frame);
            audit.diagnostics.extend(diagnostics);
            let Some(obb) = OrientedBox::of(&solids) else { continue };
            let (opening_name, host_name) = (named(&[opening.entity]), named(&[frame.entity]));
            let (code, what) = if obb.is_clear_of(&void) {
                let what = format!("lies outside its opening {opening_name} in {host_name}; bring the two together.");
                (FindingCode::FillerOutsideOpening, what)
            } else if obb.is_blocked_by(cut_host) {
                let what = format!("is buried in {host_name}; make its opening {opening_name} clear the way for it.");
                (FindingCode::FillerBuriedInHost, what)
            } else {
                continue;
            };
            audit.findings.push(Finding::new(code, model.entity(filler), &[opening.entity, frame.entity], what));
        }
    }
}

/// Finds the doors and windows that fill no opening, and that a wall blocks.
pub fn check_without_opening(context: &Context) -> Audit {
    let (model, relations) = (&context.model, &context.model.relations);
    let mut has_opening = vec![false; relations.products().len()];
    for &product in relations.top_down() {
        let whole_has_opening = relations.whole(product).is_some_and(|whole| has_opening[whole.index()]);
        has_opening[product.index()] = whole_has_opening || !relations.filled(product).is_empty();
    }
    let of_class = |class| relations.products().filter(move |&product| model.entity(product).is_a(class));
    let candidates = of_class(Class::IfcDoor).chain(of_class(Class::IfcWindow));
    let without_opening: Vec<Handle> = candidates.filter(|filler| !has_opening[filler.index()]).collect();

    let measure = |&filler: &Handle| {
        let (record, mut placed) = (context.record(filler), None);
        let audit = Audit::of_element(record.entity, |audit| {
            let (solids, diagnostics) = filler_solids(context, filler, &record);
            audit.diagnostics.extend(diagnostics);
            let in_world = OrientedBox::of(&solids).zip(context.world(&record).ok());
            placed = in_world.map(|(obb, world)| (record.entity, obb.transformed(world)));
        });
        (audit, placed)
    };
    let (mut audits, placed): (Vec<_>, Vec<_>) = without_opening.par_iter().map(measure).unzip();
    let placed: Vec<_> = placed.into_iter().flatten().collect();
    let tree = BoxTree::new(placed.iter().map(|(_, obb)| obb.bounds()).collect());

    // Only the wall's own material can block a door. A door that is a part of the wall must not block itself.
    let is_material = |part| {
        let entity = model.entity(part);
        relations.filled(part).is_empty() && !entity.is_a(Class::IfcDoor) && !entity.is_a(Class::IfcWindow)
    };
    let walls: Vec<Handle> = of_class(Class::IfcWall).filter(|_| !placed.is_empty()).collect();
    audits.par_extend(walls.par_iter().map(|&wall| {
        let record = context.record(wall);
        Audit::of_element(record.entity, |audit| {
            let Ok(world) = context.world(&record) else { return };
            let assembly = Assembly::of(context, &relations.with_parts(wall, is_material));
            let mut cut_host = None;
            tree.overlapping(&extent(closed(&assembly.cut), world), |index| {
                if !context.budget().spend(cost::BLOCKED_FILLER) {
                    return;
                }
                let (filler, obb) = placed[index as usize];
                let cut_host =
                    cut_host.get_or_insert_with(|| RayCaster::new(closed(&assembly.cut), context.options.tolerance));
                if assembly.failed.is_empty() && obb.transformed(world.inverse()).is_blocked_by(cut_host) {
                    let wall = &[record.entity];
                    let what = format!("stands in a solid part of {}; give the wall an opening for it.", named(wall));
                    audit.findings.push(Finding::new(FindingCode::FillerWithoutOpening, filler, wall, what));
                }
            });
        })
    }));
    Audit::merged(audits)
}
