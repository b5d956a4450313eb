//! Checks the standard's rules on voiding and filling.
//!
//! Relationships are read as they are written, since the engine's own view of them leaves out those that break a rule.

use std::collections::BTreeMap;

use super::finding::{Finding, FindingCode, named};
use crate::ifc::{Attr, Class, Document, Entity};

/// What one element is related to, once for each relationship.
#[derive(Default)]
struct Related<'d> {
    hosts: Vec<Entity<'d>>,
    openings: Vec<Entity<'d>>,
    fillers: Vec<Entity<'d>>,
    filled: Vec<Entity<'d>>,
    containers: Vec<Entity<'d>>,
}

/// Elements and what they are related to, by STEP id.
#[derive(Default)]
struct RelationGraph<'d>(BTreeMap<u64, (Entity<'d>, Related<'d>)>);

impl<'d> RelationGraph<'d> {
    fn related(&mut self, element: Entity<'d>) -> &mut Related<'d> {
        &mut self.0.entry(element.id).or_insert_with(|| (element, Related::default())).1
    }

    fn read(document: &'d Document) -> RelationGraph<'d> {
        let mut graph = RelationGraph::default();
        let classes = [
            Class::IfcFeatureElementSubtraction,
            Class::IfcRelVoidsElement,
            Class::IfcRelFillsElement,
            Class::IfcRelContainedInSpatialStructure,
        ];
        for entity in document.select(&classes) {
            match entity.class {
                Class::IfcRelVoidsElement => {
                    for (host, opening) in pairs(entity, [Attr::RelatingBuildingElement, Attr::RelatedOpeningElement]) {
                        graph.related(host).openings.push(opening);
                        graph.related(opening).hosts.push(host);
                    }
                }
                Class::IfcRelFillsElement => {
                    for (opening, filler) in pairs(entity, [Attr::RelatingOpeningElement, Attr::RelatedBuildingElement])
                    {
                        graph.related(opening).fillers.push(filler);
                        graph.related(filler).filled.push(opening);
                    }
                }
                Class::IfcRelContainedInSpatialStructure => {
                    let contained = pairs(entity, [Attr::RelatingStructure, Attr::RelatedElements]);
                    for (structure, opening) in contained.filter(|&(_, element)| is_opening(element)) {
                        graph.related(opening).containers.push(structure);
                    }
                }
                _ => _ = graph.related(entity),
            }
        }
        graph
    }
}

/// The relating end of a relationship, with each of the elements at its related end.
fn pairs<'d>(relationship: Entity<'d>, ends: [Attr; 2]) -> impl Iterator<Item = (Entity<'d>, Entity<'d>)> {
    let [relating, related] = relationship.fields(ends);
    let relating = relating.entity().ok();
    related.one_or_many().filter_map(move |related| relating.zip(related.entity().ok()))
}

fn is_opening(element: Entity) -> bool {
    element.is_a(Class::IfcFeatureElementSubtraction)
}

pub fn check(document: &Document) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (element, related) in RelationGraph::read(document).0.into_values() {
        let mut report =
            |code, others: &[Entity], what: String| findings.push(Finding::new(code, element, others, what));
        if is_opening(element) {
            check_opening(element, &related, &mut report);
        }
        check_filling(element, &related, &mut report);
    }
    findings
}

fn check_opening(opening: Entity, related: &Related, mut report: impl FnMut(FindingCode, &[Entity], String)) {
    let Related { hosts, openings, filled, containers, .. } = related;
    match hosts[..] {
        [] => {
            report(FindingCode::OpeningWithoutHost, &[], "voids nothing; attach it to its host, or delete it.".into())
        }
        [host] if is_placed_independently(opening, host) => {
            let what = format!("is not placed relative to its host {}, so it may not move with it.", named(hosts));
            report(FindingCode::OpeningPlacementNotRelative, hosts, what);
        }
        [_] => {}
        _ => {
            let what = format!("voids {}, but may have only one host; give each its own opening.", named(hosts));
            report(FindingCode::OpeningWithSeveralHosts, hosts, what);
        }
    }
    if !containers.is_empty() {
        let what = format!("is contained in {}; take it out, since it is found through its host.", named(containers));
        report(FindingCode::OpeningInSpatialStructure, containers, what);
    }
    if !openings.is_empty() {
        let what = format!("is itself voided by {}; model the void that is meant as one shape.", named(openings));
        report(FindingCode::OpeningHasOpenings, openings, what);
    }
    if !filled.is_empty() {
        let what = format!("fills {}, but a void cannot be a filler; remove that relationship.", named(filled));
        report(FindingCode::OpeningFillsOpening, filled, what);
    }
}

fn check_filling(element: Entity, related: &Related, mut report: impl FnMut(FindingCode, &[Entity], String)) {
    let Related { fillers, filled, .. } = related;
    if !fillers.is_empty() && !element.is_a(Class::IfcOpeningElement) {
        let what = format!("is filled by {}, but only an IfcOpeningElement can be; fill one instead.", named(fillers));
        report(FindingCode::FilledElementNotOpening, fillers, what);
    } else if fillers.iter().any(|filler| filler.id != fillers[0].id) {
        let what = format!("is filled by {}, which is allowed; check that each is meant.", named(fillers));
        report(FindingCode::SeveralFillers, fillers, what);
    }
    match filled[..] {
        [opening] if is_placed_independently(element, opening) => {
            let what = format!("is not placed relative to its opening {}, so it may not move with it.", named(filled));
            report(FindingCode::FillerPlacementNotRelative, filled, what);
        }
        [] | [_] => {}
        _ => {
            let what = format!("fills {}, but may fill only one opening; keep one relationship.", named(filled));
            report(FindingCode::FillerInSeveralOpenings, filled, what);
        }
    }
}

/// Whether both have placements, and that of `element` is neither that of `anchor` nor relative to it.
fn is_placed_independently(element: Entity, anchor: Entity) -> bool {
    /// Exporters put at most a step or two between them. The bound ends a cycle.
    const MAX_CHAIN_LENGTH: usize = 16;
    let [Ok(own), Ok(anchor)] = [element, anchor].map(|product| product.get(Attr::ObjectPlacement).entity()) else {
        return false;
    };
    let chain = std::iter::successors(Some(own), |placement| placement.get(Attr::PlacementRelTo).entity().ok());
    chain.take(MAX_CHAIN_LENGTH).all(|placement| placement.id != anchor.id)
}
