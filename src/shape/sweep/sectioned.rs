//! Sweeps whose section changes: tapered extrusions, sectioned spines, and the sectioned shapes of alignments.

use glam::{DAffine3, DVec3};

use super::frames;
use super::prism::extrusion_offset;
use super::skin::{Skin, each_part, place, twist_steps};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::Solid;
use crate::ifc::axes::frame;
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::Build;
use crate::shape::curve::{Curve, Ruler, Station, linear_placement, offsets, upright};
use crate::shape::profile::{self, Profile};

/// A frame along the path, through which the sections are blended.
struct Rib {
    frame: DAffine3,
    distance: f64,
    /// Whether the path curves on its way to the next.
    curved: bool,
}

impl Rib {
    fn at(station: &Station, x: DVec3) -> Rib {
        Rib { frame: frames::mitred(station, x), distance: station.parameter, curved: station.curved }
    }
}

/// Where one section stands: at which rib, and how in that rib's frame.
struct Seat {
    rib: usize,
    pose: DAffine3,
}

/// The rib that is nearest to a distance.
fn rib_at(ribs: &[Rib], distance: f64) -> usize {
    let after = ribs[..ribs.len() - 1].partition_point(|rib| rib.distance < distance);
    after - usize::from(after > 0 && distance - ribs[after - 1].distance < ribs[after].distance - distance)
}

/// Joins each section to the next through the ribs between them. There is a seat for each, and they never go back.
fn loft(sections: &[Profile], seats: &[Seat], ribs: &[Rib], owner: Entity, build: &mut Build) -> Outcome<Solid> {
    let mut skin = Skin::new(&sections[0], ribs.len() + seats.len(), owner, build)?;
    let seated = |k: usize| Vec::from_iter(sections[k].points().map(|point| place(&seats[k].pose, point)));
    let in_rib =
        |rib: usize, points: &[DVec3]| Vec::from_iter(points.iter().map(|&p| ribs[rib].frame.transform_point3(p)));
    let mut from = seated(0);
    let mut latest = in_rib(seats[0].rib, &from);
    skin.add(latest.iter().copied(), false);
    for k in 1..seats.len() {
        let (to, first, last) = (seated(k), seats[k - 1].rib, seats[k].rib);
        for rib in (first + 1).min(last)..=last {
            let share = (ribs[rib].distance - ribs[first].distance) / (ribs[last].distance - ribs[first].distance);
            let share = if rib == last { 1.0 } else { share };
            let next = in_rib(rib, &Vec::from_iter(from.iter().zip(&to).map(|(from, &to)| from.lerp(to, share))));
            let steps = twist_steps(&sections[0], &latest, &next, build);
            build.spend(owner, 2 * (steps - 1) * next.len())?;
            for step in 1..=steps {
                let between = latest.iter().zip(&next).map(|(from, &to)| from.lerp(to, step as f64 / steps as f64));
                skin.add(between, first < last && ribs[rib - 1].curved);
            }
            latest = next;
        }
        from = to;
    }
    Ok(if owner.class == Class::IfcSectionedSurface { skin.into_surface() } else { skin.into_solid() })
}

/// Joins sections that stand in these frames by straight lines.
fn ruled(parts: &[Vec<Profile>], poses: &[DAffine3], owner: Entity, build: &mut Build) -> Outcome<Solid> {
    let seats = Vec::from_iter(poses.iter().map(|&pose| Seat { rib: 0, pose }));
    let ribs = [Rib { frame: DAffine3::IDENTITY, distance: 0.0, curved: false }];
    each_part(parts, |sections| loft(sections, &seats, &ribs, owner, build))
}

/// An `IfcExtrudedAreaSolidTapered`.
pub fn tapered(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let [start, end, position, direction, depth] =
        item.fields([Attr::SweptArea, Attr::EndSweptArea, Attr::Position, Attr::ExtrudedDirection, Attr::Depth]);
    let (base, offset) = (position.axes()?, extrusion_offset(direction, depth)?);
    let parts = profile::matched(&[start, end], item, build)?;
    ruled(&parts, &[base, base * DAffine3::from_translation(offset)], item, build)
}

/// The sections of each part of an item, and the position that goes with each section.
fn sections<'d>(item: Entity<'d>, build: &mut Build) -> Outcome<(Vec<Vec<Profile>>, Vec<Field<'d>>)> {
    let [sections, positions] = item.fields([Attr::CrossSections, Attr::CrossSectionPositions]);
    let (sections, positions) = (Vec::from_iter(sections.list()?), Vec::from_iter(positions.list()?));
    if sections.len() < 2 || sections.len() != positions.len() {
        return Err(item.fault(Code::InvalidAttribute, "needs two or more sections, and a position for each"));
    }
    Ok((profile::matched(&sections, item, build)?, positions))
}

/// An `IfcSectionedSpine`.
pub fn spine(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let (parts, positions) = sections(item, build)?;
    let poses = positions.into_iter().map(Field::axes).collect::<Outcome<Vec<_>>>()?;
    let spine = Curve::of(item.get(Attr::SpineCurve), build)?;
    let ruler = Ruler::new(&spine, item)?;
    let mut distances: Vec<f64> = Vec::with_capacity(poses.len());
    for pose in &poses {
        build.spend(item, spine.piece_count())?;
        let distance = ruler.distance_at(spine.nearest(pose.translation));
        let is_return = spine.is_closed() && distances.len() + 1 == poses.len() && distance <= distances[0];
        let distance = if is_return { ruler.ends()[1] } else { distance };
        distances.push(distances.last().map_or(distance, |&before| distance.max(before)));
    }
    let Some(path) = ruler.through(&distances) else { return ruled(&parts, &poses, item, build) };
    let stations = path.stations(item, Profile::max_radius(parts.iter().flatten()), build)?;
    let axes = frames::guided(&stations, poses[0].x_axis, |_| DVec3::ZERO);
    let ribs = Vec::from_iter(stations.iter().zip(axes).map(|(station, x)| Rib::at(station, x)));
    let seats = Vec::from_iter(distances.iter().zip(poses).map(|(&distance, pose)| {
        let rib = rib_at(&ribs, distance);
        Seat { rib, pose: ribs[rib].frame.inverse() * pose }
    }));
    each_part(&parts, |sections| loft(sections, &seats, &ribs, item, build))
}

/// An `IfcSectionedSolidHorizontal` or an `IfcSectionedSurface`. A section's x axis is to the left and its y is up.
pub fn along_alignment(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let (parts, positions) = sections(item, build)?;
    let ruler = Ruler::new(&Curve::of(item.get(Attr::Directrix), build)?, item)?;
    let (mut distances, mut poses) = (Vec::new(), Vec::new());
    for position in positions {
        let (point, [axis, reference]) = linear_placement(position)?;
        distances.push(ruler.distance(point.get(Attr::DistanceAlong))?);
        poses.push(section_pose(offsets(point)?, axis.direction_or(DVec3::Z)?, reference.direction_or(DVec3::X)?));
    }
    let path = ruler.through(&distances).filter(|_| distances.is_sorted());
    let path = path.ok_or_else(|| item.fault(Code::InvalidAttribute, "needs its sections at rising distances"))?;
    let offset = poses.iter().map(|pose| pose.translation.length()).fold(0.0, f64::max);
    let stations = path.stations(item, Profile::max_radius(parts.iter().flatten()) + offset, build)?;
    let ribs = Vec::from_iter(stations.iter().map(|s| Rib::at(s, upright(s.tangent(), s.bank).y_axis)));
    let seats = Vec::from_iter(distances.iter().zip(poses).map(|(&at, pose)| Seat { rib: rib_at(&ribs, at), pose }));
    each_part(&parts, |sections| loft(sections, &seats, &ribs, item, build))
}

/// The pose in a rib's frame of a section whose placement is given forward, to the left and upward. The reference
/// direction is the section's normal, or its x axis if it points more sideways than forward.
fn section_pose(offset: DVec3, up: DVec3, reference: DVec3) -> DAffine3 {
    let in_rib = |v: DVec3| DVec3::new(v.y, v.z, v.x);
    let normal = if reference.y.abs() > reference.x.abs() { reference.cross(up) } else { reference };
    let axes = frame(offset, up, normal);
    DAffine3::from_cols(in_rib(axes.y_axis), in_rib(axes.z_axis), in_rib(axes.x_axis), in_rib(offset))
}
