//! Checks what each opening does to its host, by casting rays through the host before and after the cut.
//!
//! The *void* of an opening is its intersection with the host. A *skin* is thin material left across a void.

use std::fmt::Display;

use glam::DVec3;

use super::assembly::{Assembly, closed};
use super::finding::{Audit, Finding, FindingCode, named};
use crate::boolean::{self, Cut};
use crate::engine::Cutter;
use crate::geometry::raycast::{FaceSample, RayCaster, face_samples};
use crate::geometry::{Bounds, BoxTree, Solid, tolerance};
use crate::ifc::{Attr, Entity};
use crate::scene::{Diagnostic, Link};
use crate::shape::CutLog;

/// How many faces of a void have a ray cast through them, the largest first.
const MAX_FACES: usize = 32;

/// A skin is at least this many times thinner than it is wide, and than the opening is deep.
const MIN_SKIN_ASPECT_RATIO: f64 = 5.0;

/// What the booleans of one host's checks needed, and which of them failed.
#[derive(Default)]
struct Probes {
    log: CutLog,
    diagnostics: Vec<Diagnostic>,
}

impl Probes {
    /// The solid of a boolean with the solids of `opening`; `None` if one was left out, with a diagnostic.
    fn solid(&mut self, cut: Cut, opening: &Link, consequence: impl Display) -> Option<Solid> {
        let skipped = self.log.record(&cut, |_| opening.step_id, consequence);
        self.diagnostics.extend(skipped.first().map(|(_, fault)| Diagnostic::new(fault, Some(opening))));
        skipped.is_empty().then_some(cut.solid)
    }
}

/// A host, with ray casters for it before and after its cuts.
pub struct OpeningChecker<'a> {
    host: Entity<'a>,
    assembly: &'a Assembly,
    /// The boxes of the pieces of the Body.
    pieces: BoxTree,
    before: RayCaster,
    after: &'a RayCaster,
    tolerance: f64,
}

impl<'a> OpeningChecker<'a> {
    pub fn new(host: Entity<'a>, assembly: &'a Assembly, after: &'a RayCaster, tolerance: f64) -> OpeningChecker<'a> {
        let pieces = BoxTree::new(assembly.body.iter().map(|piece| piece.solid.bounds()).collect());
        let before = RayCaster::new(closed(&assembly.body), tolerance);
        OpeningChecker { host, assembly, pieces, before, after, tolerance }
    }

    /// `openings` are in the order of the assembly's.
    pub fn check(&self, openings: &[Entity], audit: &mut Audit) {
        let (findings, mut probes) = (&mut audit.findings, Probes::default());
        let Assembly { body, cut, is_incomplete, .. } = self.assembly;
        let cutters: Vec<&Cutter> = self.assembly.openings.iter().map(|opening| &opening.cutter).collect();
        let (host, name) = (&[self.host], named(&[self.host]));
        let mut intersecting = Vec::new();
        for (&opening, cutter) in openings.iter().zip(&cutters) {
            let mut report = |code, what: String| findings.push(Finding::new(code, opening, host, what));
            if self.assembly.failed.contains(&opening.id) {
                report(FindingCode::CutFailed, format!("could not be cut from {name}; make its Body a closed solid."));
                continue;
            }
            let Some(void) = self.void(cutter, &mut probes).filter(|_| !cutter.solids.is_empty() && !body.is_empty())
            else {
                continue;
            };
            if !void.is_empty() {
                intersecting.push(opening);
            }
            if void.is_empty() && !is_incomplete && !self.has_hole_for(cutter) {
                let what = format!("takes nothing from its host {name}; move it into the host, or delete it.");
                report(FindingCode::OpeningMissesHost, what);
            } else if is_recess(opening) && self.goes_through(cutter, &void) {
                let what = format!("is a recess, but goes right through {name}; make it shallower, or an opening.");
                report(FindingCode::RecessGoesThrough, what);
            } else if let Some(skin) = self.skin(&void).filter(|_| !is_recess(opening)) {
                let what = format!("stops {:.1} mm short of the far face of {name}; make it deeper.", skin * 1000.0);
                report(FindingCode::OpeningStopsShort, what);
            }
        }
        if let [first, others @ ..] = &intersecting[..]
            && !is_incomplete
            && cut.iter().all(|piece| piece.solid.is_empty())
        {
            let help = if others.is_empty() { String::new() } else { format!(", with {},", named(others)) };
            let what = format!("leaves{help} nothing of its host {name}; make it smaller, or delete the host.");
            findings.push(Finding::new(FindingCode::OpeningConsumesHost, *first, &[others, host].concat(), what));
        }
        for group in duplicates(&cutters, self.tolerance, &mut probes) {
            let (first, copies): (_, Vec<_>) = (openings[group[0]], group[1..].iter().map(|&i| openings[i]).collect());
            let what = format!("cuts the same void from {name} as {}; keep only one.", named(&copies));
            findings.push(Finding::new(FindingCode::DuplicateOpenings, first, &[&copies[..], host].concat(), what));
        }
        let mut notes = Vec::new();
        probes.log.add_notes(self.host, "to check its openings", &mut notes);
        let global_id = self.host.get(Attr::GlobalId).text().unwrap_or_default().into();
        let link = Link { step_id: self.host.id, global_id };
        audit.diagnostics.extend(probes.diagnostics.into_iter().chain(Diagnostic::each(&notes, Some(&link))));
    }

    /// A sample of each face of an opening's void, the largest first. `None` if the kernels fail.
    fn void(&self, cutter: &Cutter, probes: &mut Probes) -> Option<Vec<FaceSample>> {
        let mut faces = Vec::new();
        for solid in &cutter.solids {
            for index in self.pieces_near(solid.bounds()) {
                let common = boolean::intersect(&self.assembly.body[index].solid, &[solid], self.tolerance);
                let consequence = format_args!("was not checked against {:?}", self.host);
                faces.extend(face_samples(&probes.solid(common, &cutter.opening, consequence)?));
            }
        }
        faces.sort_by(|a, b| b.area.total_cmp(&a.area));
        faces.truncate(MAX_FACES);
        Some(faces)
    }

    fn pieces_near(&self, bounds: Bounds) -> Vec<usize> {
        let mut near = Vec::new();
        self.pieces.overlapping(&bounds, |index| near.push(index as usize));
        near.sort_unstable();
        near
    }

    /// Whether the Body has the opening's hole already: its faces line the opening on more than one side.
    fn has_hole_for(&self, cutter: &Cutter) -> bool {
        let (opening, step) = (RayCaster::new(&cutter.solids, self.tolerance), tolerance::SAME_OPENING);
        let reach = cutter.bounds().grown(step);
        let faces =
            self.pieces_near(reach).into_iter().flat_map(|index| face_samples(&self.assembly.body[index].solid));
        let mut lining = faces.filter(|face| {
            let point = face.point + face.normal * step;
            reach.overlaps(&Bounds::of([point])) && opening.interval_at(point, face.normal).is_some()
        });
        lining.next().is_some_and(|first| lining.any(|face| face.normal.dot(first.normal) < tolerance::NEARLY_PARALLEL))
    }

    /// Whether the opening alone pierces two parallel faces of the host, in the direction in which the host is
    /// thinnest there. So a chase that is open at both ends does not go through.
    fn goes_through(&self, cutter: &Cutter, void: &[FaceSample]) -> bool {
        let opening = RayCaster::new(&cutter.solids, self.tolerance);
        void.iter().any(|face| {
            let inward = -face.normal;
            let [wall] = self.before.intervals(face.point, inward)[..] else { return false };
            let middle = face.point + inward * wall.to / 2.0;
            let is_pierced = wall.from.abs() <= self.tolerance
                && wall.exit.dot(inward) >= tolerance::NEARLY_PARALLEL
                && opening
                    .interval_at(middle, inward)
                    .is_some_and(|span| span.to.min(-span.from) >= wall.to / 2.0 - self.tolerance);
            let across = void.iter().map(|other| other.normal).chain(<[_; 2]>::from(inward.any_orthonormal_pair()));
            let across = across.filter(|direction| direction.dot(inward).abs() < tolerance::NEARLY_PARALLEL);
            is_pierced
                && across.filter_map(|way| self.before.interval_at(middle, way)).all(|span| span.length() > wall.to)
        })
    }

    /// The thickness of a skin, if that is the only material on a ray along the normal of one of the void's faces.
    fn skin(&self, void: &[FaceSample]) -> Option<f64> {
        let thin = self.tolerance..=tolerance::MAX_SKIN_THICKNESS;
        void.iter().filter(|face| self.after.is_crossed(face.point, face.normal, thin.clone())).find_map(|face| {
            let [skin] = self.after.intervals(face.point, face.normal)[..] else { return None };
            let min_width = MIN_SKIN_ASPECT_RATIO * skin.length();
            let is_skin = skin.from.abs() <= self.tolerance
                && skin.length() <= tolerance::MAX_SKIN_THICKNESS
                && skin.exit.dot(face.normal) >= tolerance::NEARLY_PARALLEL
                && face.area >= min_width * min_width;
            (is_skin && self.before.interval_at(face.point, face.normal)?.length() >= min_width)
                .then_some(skin.length())
        })
    }
}

/// IFC2X3 has no `PredefinedType` for openings, and says it in `ObjectType`.
fn is_recess(opening: Entity) -> bool {
    let [predefined, named] = opening.fields([Attr::PredefinedType, Attr::ObjectType]);
    match predefined.optional() {
        Some(predefined) => predefined.is("RECESS"),
        None => named.text().is_some_and(|name| name.eq_ignore_ascii_case("Recess")),
    }
}

/// The groups of cutters that have the same shape and place, as indices.
fn duplicates(cutters: &[&Cutter], tolerance: f64, probes: &mut Probes) -> Vec<Vec<usize>> {
    let slack = tolerance::SAME_OPENING.max(tolerance);
    let mut covers = |a: &Cutter, b: &Cutter| {
        let solids: Vec<&Solid> = a.solids.iter().collect();
        b.solids.iter().all(|solid| {
            let consequence = format_args!("was not compared with #{}", b.opening.step_id);
            let left = probes.solid(boolean::subtract(solid, &solids, slack), &a.opening, consequence);
            left.is_some_and(|left| left.is_empty())
        })
    };
    let boxes: Vec<Bounds> = cutters.iter().map(|cutter| cutter.bounds()).collect();
    let corner = |bounds: &Bounds| Bounds::of([if bounds.is_empty() { DVec3::ZERO } else { bounds.min }]);
    let corners = BoxTree::new(boxes.iter().map(corner).collect());
    let (mut groups, mut grouped) = (Vec::new(), boxes.iter().map(Bounds::is_empty).collect::<Vec<_>>());
    for (first, cutter) in cutters.iter().enumerate() {
        if std::mem::replace(&mut grouped[first], true) {
            continue;
        }
        let mut group = vec![first];
        corners.overlapping(&corner(&boxes[first]).grown(slack), |other| {
            let other = other as usize;
            let is_near = !grouped[other] && boxes[other].max.abs_diff_eq(boxes[first].max, slack);
            if is_near && covers(cutter, cutters[other]) && covers(cutters[other], cutter) {
                grouped[other] = true;
                group.push(other);
            }
        });
        group.sort_unstable();
        groups.extend((group.len() > 1).then_some(group));
    }
    groups
}
