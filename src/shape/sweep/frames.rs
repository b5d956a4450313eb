//! Moving frames along a directrix: z is the tangent, and x and y span the plane of the profile.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use crate::geometry::tolerance::PARALLEL_REFERENCE;
use crate::ifc::axes::frame;
use crate::shape::curve::{Station, is_loop};

/// The frame at a station whose x axis is the unit vector `x`. At a corner it is scaled to make a mitre joint.
pub fn mitred(station: &Station, x: DVec3) -> DAffine3 {
    let tangent = station.tangent();
    DAffine3::from_cols(station.mitred(x), station.mitred(tangent.cross(x)), tangent, station.point)
}

/// The x axis at each station: `guide`, made perpendicular to the tangent. Where that is zero, the previous axis is
/// parallel-transported. The axis never flips between stations, so `first` decides its sign.
pub fn guided(stations: &[Station], first: DVec3, guide: impl Fn(&Station) -> DVec3) -> Vec<DVec3> {
    let mut along = stations[0].tangent();
    let mut x = frame(DVec3::ZERO, along, first).x_axis;
    let mut transport = |x: DVec3, onto: DVec3| DQuat::from_rotation_arc(std::mem::replace(&mut along, onto), onto) * x;
    let axis_at = |station: &Station| {
        let tangent = station.tangent();
        let arrived = transport(x, station.incoming);
        let transported = frame(DVec3::ZERO, tangent, transport(arrived, tangent)).x_axis;
        let wanted = guide(station).normalize_or_zero().reject_from_normalized(tangent);
        let axis = if wanted.length() > PARALLEL_REFERENCE {
            wanted.normalize() * wanted.dot(transported).signum()
        } else {
            transported
        };
        x = transport(axis, station.outgoing);
        axis
    };
    stations.iter().map(axis_at).collect()
}

/// Rotation-minimising x axes. The first is normal to the plane of the first bend. A loop is twisted evenly to close.
pub fn rotation_minimizing(stations: &[Station]) -> Vec<DVec3> {
    let start = stations[0].tangent();
    let mut bends = stations.iter().map(|station| start.cross(station.outgoing));
    let first = bends.find(|normal| normal.length() > PARALLEL_REFERENCE).map_or(DVec3::X, DVec3::normalize);
    let mut axes = guided(stations, first, |_| DVec3::ZERO);
    if is_loop(stations) {
        let (first, last, steps) = (axes[0], axes[axes.len() - 1], (axes.len() - 1) as f64);
        let twist = last.cross(first).dot(start).atan2(last.dot(first));
        for (i, (axis, station)) in axes.iter_mut().zip(stations).enumerate() {
            *axis = DMat3::from_axis_angle(station.tangent(), twist * i as f64 / steps) * *axis;
        }
    }
    axes
}
