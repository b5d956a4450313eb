//! Where fillers stand: in their openings, or in solid material.

use rayon::prelude::*;

use super::assembly::{Assembly, closed, reference_solids, solids};
use super::envelope::{Envelope, extent};
use super::finding::{Audit, Finding, FindingCode, named};
use super::{examine, merged};
use crate::engine::Workshop;
use crate::geometry::BoxTree;
use crate::geometry::raycast::RayCaster;
use crate::ifc::Class;
use crate::ifc::relations::Handle;

/// Checks the fillers of a host's openings. `left` is what the openings leave of the host.
pub fn check(workshop: &Workshop, host: Handle, assembly: &Assembly, left: &RayCaster, audit: &mut Audit) {
    let (model, frame) = (&workshop.model, workshop.subject(host));
    for (&opening, cutter) in model.relations.openings(host).iter().zip(&assembly.cutters) {
        let fillers = model.relations.fillers(opening);
        if fillers.is_empty() || assembly.failed.contains(&cutter.step_id) {
            continue;
        }
        let opening = workshop.subject(opening);
        let void = [&cutter.solids[..], &reference_solids(workshop, &opening, &frame)].concat();
        for &filler in fillers {
            let Some(envelope) = Envelope::of(&solids(workshop, filler, &frame, &mut audit.diagnostics)) else {
                continue;
            };
            let (opening_name, host_name) = (named(&[opening.entity]), named(&[frame.entity]));
            let (code, what) = if envelope.is_clear_of(&void) {
                let what = format!("lies outside its opening {opening_name} in {host_name}; bring the two together.");
                (FindingCode::FillerOutsideOpening, what)
            } else if envelope.is_blocked_by(left) {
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
pub fn check_unhoused(workshop: &Workshop) -> Audit {
    let (model, relations) = (&workshop.model, &workshop.model.relations);
    let mut housed = vec![false; relations.products().len()];
    for &product in relations.top_down() {
        let in_housed_whole = relations.whole(product).is_some_and(|whole| housed[whole.index()]);
        housed[product.index()] = in_housed_whole || !relations.filled(product).is_empty();
    }
    let of_class = |class| relations.products().filter(move |&product| model.entity(product).is_a(class));
    let joinery = of_class(Class::IfcDoor).chain(of_class(Class::IfcWindow));
    let unhoused: Vec<Handle> = joinery.filter(|filler| !housed[filler.index()]).collect();

    let measure = |&filler: &Handle| {
        let (subject, mut placed) = (workshop.subject(filler), None);
        let audit = examine(subject.entity, |audit| {
            let envelope = Envelope::of(&solids(workshop, filler, &subject, &mut audit.diagnostics));
            let in_world = envelope.zip(workshop.world(&subject).ok());
            placed = in_world.map(|(envelope, world)| (subject.entity, envelope.transformed(world)));
        });
        (audit, placed)
    };
    let (mut audits, placed): (Vec<_>, Vec<_>) = unhoused.par_iter().map(measure).unzip();
    let placed: Vec<_> = placed.into_iter().flatten().collect();
    let tree = BoxTree::new(placed.iter().map(|(_, envelope)| envelope.bounds()).collect());

    let walls: Vec<Handle> = of_class(Class::IfcWall).filter(|_| !placed.is_empty()).collect();
    audits.par_extend(walls.par_iter().map(|&wall| {
        let subject = workshop.subject(wall);
        examine(subject.entity, |audit| {
            let (Ok(world), assembly) = (workshop.world(&subject), Assembly::of(workshop, wall)) else { return };
            let mut left = None;
            tree.overlapping(&extent(closed(&assembly.cut), world), |index| {
                let (filler, envelope) = placed[index as usize];
                let left =
                    left.get_or_insert_with(|| RayCaster::new(closed(&assembly.cut), workshop.options.tolerance));
                if assembly.failed.is_empty() && envelope.transformed(world.inverse()).is_blocked_by(left) {
                    let wall = &[subject.entity];
                    let what = format!("stands in a solid part of {}; give the wall an opening for it.", named(wall));
                    audit.findings.push(Finding::new(FindingCode::FillerWithoutOpening, filler, wall, what));
                }
            });
        })
    }));
    merged(audits)
}
