//! Gives the sections of a tapered or sectioned sweep corners that correspond one to one.
//!
//! Rings with equal numbers of corners are matched by index. Others are resampled by normalised arc length.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2};

use super::read::{read_projected, read_repaired};
use super::repair;
use super::rings::Profile;
use super::spatial::read_coplanar;
use crate::diagnostic::{Code, Outcome};
use crate::geometry::polygon::ring_edges;
use crate::geometry::tolerance::{WELD, WRITTEN_ROUNDING};
use crate::ifc::{Entity, Field};
use crate::shape::curve::CHORD_COST;
use crate::shape::curve::ring::{Corner, CornerRing};
use crate::shape::{Build, Precision};
use crate::sort::Sort;

/// For each part of the profiles that `fields` refer to, its shape in each of them. There is at least one field.
/// Points off the xy plane are projected onto it, with a note.
pub fn read_matched(fields: &[Field], owner: Entity, build: &mut Build) -> Outcome<Vec<Vec<Profile>>> {
    if is_one_profile(fields) {
        return repeated(read_repaired(fields[0], build)?, fields.len(), owner, build);
    }
    matched(|build| fields.iter().map(|field| read_projected(field.entity()?, build)).collect(), owner, build)
}

/// As [`read_matched`], for the ends of a tapered sweep. If both lie in one plane other than xy, they stay there, and
/// come with the rigid frame of that plane.
pub fn read_ends(ends: [Field; 2], owner: Entity, build: &mut Build) -> Outcome<(Vec<Vec<Profile>>, Option<DAffine3>)> {
    let note_count = build.notes.len();
    build.has_projected = false;
    let projected = read_matched(&ends, owner, build);
    if !build.has_projected {
        return Ok((projected?, None));
    }
    let notes_of_projected = build.notes.split_off(note_count);
    let Some((mut sections, plane)) = read_coplanar(&ends, build)? else {
        build.notes.splice(note_count.., notes_of_projected);
        return Ok((projected?, None));
    };
    if is_one_profile(&ends) {
        repair::repair(&mut sections[0], ends[0].entity()?, build)?;
        return Ok((repeated(sections.swap_remove(0), ends.len(), owner, build)?, Some(plane)));
    }
    // Other chords can give another frame, or none. Those that were found first then stand.
    build.notes.truncate(note_count);
    let read = |build: &mut Build| {
        let again = read_coplanar(&ends, build)?.filter(|(_, again)| again.abs_diff_eq(plane, WELD));
        Ok(again.map_or_else(|| sections.clone(), |(again, _)| again))
    };
    Ok((matched(read, owner, build)?, Some(plane)))
}

fn is_one_profile(fields: &[Field]) -> bool {
    fields.iter().all(|field| field.value.reference() == fields[0].value.reference())
}

fn repeated(parts: Vec<Profile>, count: usize, owner: Entity, build: &mut Build) -> Outcome<Vec<Vec<Profile>>> {
    build.spend(owner, parts.iter().map(Profile::corner_count).sum::<usize>().saturating_mul(count))?;
    Ok(parts.into_iter().map(|part| vec![part; count]).collect())
}

/// Matches the sections that `read` gives, each as its parts. It may be called again with another precision.
fn matched(
    read: impl Fn(&mut Build) -> Outcome<Vec<Vec<Profile>>>,
    owner: Entity,
    build: &mut Build,
) -> Outcome<Vec<Vec<Profile>>> {
    // Notes on how the sections were drawn are untrue of a sweep that is refused.
    let earlier_notes = build.notes.len();
    let mut parts = by_part(read(build)?, owner).inspect_err(|_| build.notes.truncate(earlier_notes))?;
    if !parts.iter().all(|sections| correspond(sections)) {
        // With only the angle tolerance in force, arcs of different radii get equal numbers of chords.
        let (usual, note_count) = (build.precision, build.notes.len());
        let radius = Profile::max_radius(parts.iter().flatten());
        build.precision =
            Precision { deflection: f64::MAX, angle: TAU / usual.chord_count(radius, TAU) as f64, ..usual };
        let again = read(build);
        build.precision = usual;
        build.notes.truncate(note_count);
        parts = by_part(again?, owner)?;
    }
    for sections in parts.iter_mut().filter(|sections| !correspond(sections)) {
        let what = "has sections whose corners do not correspond, which were matched by distance";
        build.notes.push(owner.fault(Code::ApproximatedGeometry, what));
        (0..sections[0].rings.len()).try_for_each(|ring| match_by_distance(sections, ring, owner, build))?;
    }
    Ok(parts)
}

fn by_part(sections: Vec<Vec<Profile>>, owner: Entity) -> Outcome<Vec<Vec<Profile>>> {
    let mut sections = sections.into_iter();
    let mut parts: Vec<Vec<Profile>> = sections.next().into_iter().flatten().map(|part| vec![part]).collect();
    for section in sections {
        if parts.iter().zip(&section).any(|(part, next)| part[0].open != next.open) {
            return Err(owner.fault(Code::InvalidAttribute, "has one section that is an area and one that is a line"));
        }
        let alike = |(part, next): (&Vec<Profile>, &Profile)| part[0].rings.len() == next.rings.len();
        if section.len() != parts.len() || !parts.iter().zip(&section).all(alike) {
            return Err(owner.fault(Code::InvalidAttribute, "has sections with different numbers of parts or holes"));
        }
        parts.iter_mut().zip(section).for_each(|(part, next)| part.push(next));
    }
    Ok(parts)
}

pub(super) fn correspond(sections: &[Profile]) -> bool {
    sections.windows(2).all(|pair| pair[0].rings.iter().map(Vec::len).eq(pair[1].rings.iter().map(Vec::len)))
}

/// Gives one ring of each section a corner wherever any of them has one, by fraction of the perimeter.
fn match_by_distance(sections: &mut [Profile], ring: usize, owner: Entity, build: &mut Build) -> Outcome<()> {
    let open = sections[0].open;
    if !open {
        let towards = sections[0].rings[ring][0].at - centroid(&sections[0].rings[ring]);
        sections[1..].iter_mut().for_each(|section| start_towards(&mut section.rings[ring], towards));
    }
    let own: Vec<Vec<f64>> = sections.iter().map(|section| fractions(&section.rings[ring], open)).collect();
    let mut all = own.concat();
    all.stable_sort_by(f64::total_cmp);
    all.dedup_by(|next, kept| *next - *kept <= WRITTEN_ROUNDING);
    if !open {
        all.pop();
    }
    for (section, own) in sections.iter_mut().zip(own) {
        build.spend(owner, all.len() * CHORD_COST)?;
        let corners = &section.rings[ring];
        let corner_at = |&fraction: &f64| {
            let i = own[1..own.len() - 1].partition_point(|&start| start <= fraction + WRITTEN_ROUNDING);
            let along = ((fraction - own[i]) / (own[i + 1] - own[i]).max(WRITTEN_ROUNDING)).clamp(0.0, 1.0);
            Corner { at: corners[i].at.lerp(corners[(i + 1) % corners.len()].at, along), ..corners[i] }
        };
        section.rings[ring] = all.iter().map(corner_at).collect();
    }
    Ok(())
}

fn centroid(ring: &CornerRing) -> DVec2 {
    ring.iter().map(|corner| corner.at).sum::<DVec2>() / ring.len() as f64
}

/// Starts a ring at the corner whose direction from the centroid is nearest to `towards`.
fn start_towards(ring: &mut CornerRing, towards: DVec2) {
    let centroid = centroid(ring);
    let agreement = |i: &usize| (ring[*i].at - centroid).normalize_or_zero().dot(towards);
    let first = (0..ring.len()).max_by(|a, b| agreement(a).total_cmp(&agreement(b)));
    ring.rotate_left(first.unwrap_or(0));
}

/// The fraction of the whole length at the start of each edge, and then one.
fn fractions(ring: &CornerRing, open: bool) -> Vec<f64> {
    let (mut fractions, mut length) = (vec![0.0], 0.0);
    for (from, to) in ring_edges(ring).take(ring.len() - usize::from(open)) {
        length += from.at.distance(to.at);
        fractions.push(length);
    }
    fractions.iter_mut().for_each(|fraction| *fraction /= length.max(f64::MIN_POSITIVE));
    fractions
}
