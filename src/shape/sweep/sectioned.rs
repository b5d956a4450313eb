//! Sweeps whose section changes: tapered extrusions, sectioned spines, and the sectioned shapes of alignments.

use glam::{DAffine3, DVec3};

use super::frames;
use super::loft::{Loft, each_part, point_in, twist_steps};
use super::prism::extrusion_offset;
use crate::diagnostic::{Code, Outcome};
use crate::geometry::Solid;
use crate::ifc::axes::frame;
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::Build;
use crate::shape::curve::{ArcLengths, Curve, Station, level_axes, linear_placement, offsets};
use crate::shape::profile::{self, Profile};

/// A frame along the directrix, in which a section is interpolated.
struct PathFrame {
    frame: DAffine3,
    distance: f64,
    /// Whether the path curves on its way to the next.
    curved: bool,
}

impl PathFrame {
    fn at(station: &Station, x: DVec3) -> PathFrame {
        PathFrame { frame: frames::mitred(station, x), distance: station.parameter, curved: station.curved }
    }
}

/// Where one section lies: the index of a [`PathFrame`], and the section's transform in that frame.
struct SectionPose {
    index: usize,
    pose: DAffine3,
}

/// The index of the frame that is nearest to a distance.
fn nearest_frame(frames: &[PathFrame], distance: f64) -> usize {
    let after = frames[..frames.len() - 1].partition_point(|index| index.distance < distance);
    after - usize::from(after > 0 && distance - frames[after - 1].distance < frames[after].distance - distance)
}

/// Lofts each section to the next through the frames between them. Each has a pose, in order along the directrix.
fn loft(
    sections: &[Profile],
    placed: &[SectionPose],
    frames: &[PathFrame],
    owner: Entity,
    build: &mut Build,
) -> Outcome<Solid> {
    let mut loft = Loft::new(&sections[0], frames.len() + placed.len(), owner, build)?;
    let posed = |k: usize| Vec::from_iter(sections[k].points().map(|point| point_in(&placed[k].pose, point)));
    let in_frame = |index: usize, points: &[DVec3]| {
        Vec::from_iter(points.iter().map(|&p| frames[index].frame.transform_point3(p)))
    };
    let mut from = posed(0);
    let mut latest = in_frame(placed[0].index, &from);
    loft.add(latest.iter().copied(), false);
    for k in 1..placed.len() {
        let (to, first, last) = (posed(k), placed[k - 1].index, placed[k].index);
        for index in (first + 1).min(last)..=last {
            let fraction =
                (frames[index].distance - frames[first].distance) / (frames[last].distance - frames[first].distance);
            let fraction = if index == last { 1.0 } else { fraction };
            let next =
                in_frame(index, &Vec::from_iter(from.iter().zip(&to).map(|(from, &to)| from.lerp(to, fraction))));
            let steps = twist_steps(&sections[0], &latest, &next, build);
            build.spend(owner, 2 * (steps - 1) * next.len())?;
            for step in 1..=steps {
                let between = latest.iter().zip(&next).map(|(from, &to)| from.lerp(to, step as f64 / steps as f64));
                loft.add(between, first < last && frames[index - 1].curved);
            }
            latest = next;
        }
        from = to;
    }
    Ok(if owner.class == Class::IfcSectionedSurface { loft.into_surface() } else { loft.into_solid() })
}

/// Joins sections that lie in these frames by ruled surfaces.
fn ruled(parts: &[Vec<Profile>], poses: &[DAffine3], owner: Entity, build: &mut Build) -> Outcome<Solid> {
    let placed = Vec::from_iter(poses.iter().map(|&pose| SectionPose { index: 0, pose }));
    let frames = [PathFrame { frame: DAffine3::IDENTITY, distance: 0.0, curved: false }];
    each_part(parts, |sections| loft(sections, &placed, &frames, owner, build))
}

/// An `IfcExtrudedAreaSolidTapered`.
pub fn tapered(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let [start, end, position, direction, depth] =
        item.fields([Attr::SweptArea, Attr::EndSweptArea, Attr::Position, Attr::ExtrudedDirection, Attr::Depth]);
    let (base, offset) = (position.axes()?, extrusion_offset(direction, depth)?);
    let parts = profile::read_matched(&[start, end], item, build)?;
    ruled(&parts, &[base, base * DAffine3::from_translation(offset)], item, build)
}

/// The sections of each part of an item, and the position that goes with each section.
fn sections<'d>(item: Entity<'d>, build: &mut Build) -> Outcome<(Vec<Vec<Profile>>, Vec<Field<'d>>)> {
    let [sections, positions] = item.fields([Attr::CrossSections, Attr::CrossSectionPositions]);
    let (sections, positions) = (Vec::from_iter(sections.list()?), Vec::from_iter(positions.list()?));
    if sections.len() < 2 || sections.len() != positions.len() {
        return Err(item.fault(Code::InvalidAttribute, "needs two or more sections, and a position for each"));
    }
    Ok((profile::read_matched(&sections, item, build)?, positions))
}

/// An `IfcSectionedSpine`.
pub fn spine(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let (parts, positions) = sections(item, build)?;
    let poses = positions.into_iter().map(Field::axes).collect::<Outcome<Vec<_>>>()?;
    let spine = Curve::of(item.get(Attr::SpineCurve), build)?;
    let lengths = ArcLengths::new(&spine, item)?;
    let mut distances: Vec<f64> = Vec::with_capacity(poses.len());
    for pose in &poses {
        build.spend(item, spine.span_count())?;
        let distance = lengths.distance_at(spine.nearest(pose.translation));
        let is_return = spine.is_closed() && distances.len() + 1 == poses.len() && distance <= distances[0];
        let distance = if is_return { lengths.ends()[1] } else { distance };
        distances.push(distances.last().map_or(distance, |&before| distance.max(before)));
    }
    let Some(path) = lengths.through(&distances) else { return ruled(&parts, &poses, item, build) };
    let stations = path.stations(item, Profile::max_radius(parts.iter().flatten()), build)?;
    let axes = frames::guided(&stations, poses[0].x_axis, |_| DVec3::ZERO);
    let frames = Vec::from_iter(stations.iter().zip(axes).map(|(station, x)| PathFrame::at(station, x)));
    let placed = Vec::from_iter(distances.iter().zip(poses).map(|(&distance, pose)| {
        let index = nearest_frame(&frames, distance);
        SectionPose { index, pose: frames[index].frame.inverse() * pose }
    }));
    each_part(&parts, |sections| loft(sections, &placed, &frames, item, build))
}

/// An `IfcSectionedSolidHorizontal` or an `IfcSectionedSurface`. A section's x axis is to the left and its y is up.
pub fn along_alignment(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let (parts, positions) = sections(item, build)?;
    let lengths = ArcLengths::new(&Curve::of(item.get(Attr::Directrix), build)?, item)?;
    let (mut distances, mut poses) = (Vec::new(), Vec::new());
    for position in positions {
        let (point, [axis, reference]) = linear_placement(position)?;
        distances.push(lengths.distance(point.get(Attr::DistanceAlong))?);
        poses.push(section_pose(offsets(point)?, axis.direction_or(DVec3::Z)?, reference.direction_or(DVec3::X)?));
    }
    let path = lengths.through(&distances).filter(|_| distances.is_sorted());
    let path = path.ok_or_else(|| item.fault(Code::InvalidAttribute, "needs its sections at rising distances"))?;
    let offset = poses.iter().map(|pose| pose.translation.length()).fold(0.0, f64::max);
    let stations = path.stations(item, Profile::max_radius(parts.iter().flatten()) + offset, build)?;
    let frames = Vec::from_iter(stations.iter().map(|s| PathFrame::at(s, level_axes(s.tangent(), s.bank).y_axis)));
    let place = |(&at, pose)| SectionPose { index: nearest_frame(&frames, at), pose };
    let placed = Vec::from_iter(distances.iter().zip(poses).map(place));
    each_part(&parts, |sections| loft(sections, &placed, &frames, item, build))
}

/// The transform in a [`PathFrame`] of a section whose placement is given forward, left and up. The reference
/// direction is the section's normal, or its x axis if it points more sideways than forward.
fn section_pose(offset: DVec3, up: DVec3, reference: DVec3) -> DAffine3 {
    let in_frame = |v: DVec3| DVec3::new(v.y, v.z, v.x);
    let normal = if reference.y.abs() > reference.x.abs() { reference.cross(up) } else { reference };
    let axes = frame(offset, up, normal);
    DAffine3::from_cols(in_frame(axes.y_axis), in_frame(axes.z_axis), in_frame(axes.x_axis), in_frame(offset))
}
