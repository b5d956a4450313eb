//! `IfcSectionedSolidHorizontal` and `IfcSectionedSurface`: sections at distances along an alignment.
//!
//! A section's x axis is to the left and its y axis is up.

use glam::{DAffine3, DMat3, DVec3};

use super::guides::GuideCurves;
use super::loft::each_part;
use super::sectioned::{PathFrame, SectionPose, loft, nearest_frame, sections};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::{PARALLEL, WELD};
use crate::geometry::{Solid, repair};
use crate::ifc::axes::frame;
use crate::ifc::{Attr, Entity, Field};
use crate::shape::Build;
use crate::shape::curve::{ArcLengths, Curve, LinearPosition, Station, level_axes, plumb_axes};
use crate::shape::profile::{self, Profile, SectionGroup};
use crate::sort::Sort;

/// Where the sections of an item lie.
struct Layout {
    distances: Vec<f64>,
    /// The transform of each section in its [`PathFrame`].
    poses: Vec<DAffine3>,
    /// Whether the frames are vertical throughout, and so follow neither the gradient nor the cant.
    is_plumb: bool,
}

impl Layout {
    fn read(item: Entity, positions: &[Field], lengths: &ArcLengths) -> Outcome<Layout> {
        let is_fixed = item.versioned_fields([Attr::FixedAxisVertical])[0].flag() == Some(true);
        let (mut distances, mut frames, mut all_vertical) = (Vec::new(), Vec::new(), true);
        for &position in positions {
            let position = LinearPosition::read(position)?;
            let distance = position.distance(lengths)?;
            let curve = lengths.frame(distance).matrix3;
            let axes = position.axes(if is_fixed { plumb_axes(curve) } else { curve }, None);
            all_vertical &= position.axis.is_some() && axes.z_axis.abs_diff_eq(DVec3::Z, PARALLEL);
            distances.push(distance);
            frames.push((curve, axes, position.offset.vector(curve)));
        }
        let is_plumb = is_fixed || all_vertical;
        let poses = frames.into_iter().map(|(curve, axes, offset)| {
            let back = if is_plumb { plumb_axes(curve) } else { curve }.transpose();
            section_pose(back * offset, back * axes)
        });
        Ok(Layout { distances, poses: poses.collect(), is_plumb })
    }

    fn path_frame(&self, mut station: Station) -> PathFrame {
        if self.is_plumb {
            let level = |tangent: DVec3| tangent.with_z(0.0).normalize_or(tangent);
            (station.incoming, station.outgoing, station.bank) =
                (level(station.incoming), level(station.outgoing), 0.0);
        }
        PathFrame::at(&station, level_axes(station.tangent(), station.bank).y_axis)
    }
}

/// The transform in a [`PathFrame`] of a section whose placement is given forward, left and up. The placement's x axis
/// is the section's normal, or the section's x axis if it points more sideways than forward.
fn section_pose(offset: DVec3, DMat3 { x_axis: reference, z_axis: up, .. }: DMat3) -> DAffine3 {
    let in_frame = |v: DVec3| DVec3::new(v.y, v.z, v.x);
    let normal = if reference.y.abs() > reference.x.abs() { reference.cross(up) } else { reference };
    let axes = frame(offset, up, normal);
    DAffine3::from_cols(in_frame(axes.y_axis), in_frame(axes.z_axis), in_frame(axes.x_axis), in_frame(offset))
}

/// The shape of either class.
pub fn shape(item: Entity, guide_curves: &GuideCurves, build: &mut Build) -> Outcome<Solid> {
    let [sections, positions] = sections(item)?;
    let groups = match profile::read_tagged(&sections, item, build)? {
        Some(groups) => groups,
        None => {
            let parts = profile::read_matched(&sections, item, build)?;
            parts.into_iter().map(|sections| SectionGroup { first: 0, sections, tags: Vec::new() }).collect()
        }
    };
    let directrix = item.get(Attr::Directrix).entity()?;
    let lengths = ArcLengths::new(&Curve::read(directrix, build)?, item)?;
    let layout = Layout::read(item, &positions, &lengths)?;
    let guides =
        groups.iter().map(|group| guide_curves.of(group, directrix, &lengths, build)).collect::<Outcome<Vec<_>>>()?;

    let extent = layout.distances[0]..layout.distances[positions.len() - 1];
    let bends = guides.iter().flatten().flat_map(|guide| guide.offsets.distances());
    let mut stops = Vec::from_iter(bends.filter(|bend| extent.contains(bend)).chain(layout.distances.iter().copied()));
    stops.stable_sort_by(f64::total_cmp);
    let path = lengths.through(&stops).filter(|_| layout.distances.is_sorted());
    let path = path.ok_or_else(|| item.fault(Code::InvalidAttribute, "needs its sections at rising distances"))?;
    let offset = layout.poses.iter().map(|pose| pose.translation.length()).fold(0.0, f64::max);
    let stations =
        path.stations(item, Profile::max_radius(groups.iter().flat_map(|group| &group.sections)) + offset, build)?;
    let frames = Vec::from_iter(stations.into_iter().map(|station| layout.path_frame(station)));

    let place = |(&at, &pose)| SectionPose { index: nearest_frame(&frames, at), pose };
    let placed = Vec::from_iter(layout.distances.iter().zip(&layout.poses).map(place));
    let mut solid = each_part(groups.iter().zip(&guides), |(group, guides)| {
        loft(&group.sections, &placed[group.first..][..group.sections.len()], &frames, guides, item, build)
    })?;
    if groups.iter().any(|group| group.first > 0) {
        repair::weld(&mut solid, WELD);
    }
    Ok(solid)
}
