//! The camera, the ground and the lights. Daylight is many directional lights, each with a shadow map: a few close
//! together for the sun, and the rest spread over the sky, which darken corners and reveals.

use std::f32::consts::PI;

use bytemuck::{Pod, Zeroable};
use glam::camera::rh::proj::directx::{orthographic, perspective};
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Vec3, Vec3Swizzles};
use voidfill::{Element, Scene};

use crate::{HEIGHT, WIDTH};

/// The shader has the same count.
pub const LIGHTS: usize = 64;
const SUN_LIGHTS: usize = 8;
pub const SHADOW_MAP_SIZE: u32 = 1024;

const SUN: Vec3 = Vec3::new(0.78, 0.70, 0.58);
const SKY: Vec3 = Vec3::new(0.98, 1.05, 1.16);

/// The turn from one point of a sunflower's spiral to the next.
const GOLDEN_ANGLE: f32 = 2.399_963;

/// The share of the picture that the model fills.
const FILL: f32 = 0.93;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Light {
    pub world_to_map: [f32; 16],
    direction: [f32; 4],
    color: [f32; 4],
}

/// The shader's uniforms.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Stage {
    world_to_picture: [f32; 16],
    /// With the side of a shadow map's texel.
    eye: [f32; 4],
    /// The centre of the ground, and its radius.
    ground: [f32; 4],
    pub lights: [Light; LIGHTS],
}

fn direction(azimuth: f32, elevation: f32) -> Vec3 {
    Vec3::new(azimuth.sin() * elevation.cos(), -azimuth.cos() * elevation.cos(), elevation.sin())
}

fn bounds(points: impl Iterator<Item = Vec3>) -> Option<(Vec3, Vec3)> {
    points.map(|point| (point, point)).reduce(|(min, max), (point, _)| (min.min(point), max.max(point)))
}

/// The direction and the colour of one light.
fn daylight(index: usize, sun: Vec3) -> (Vec3, Vec3) {
    let turn = index as f32 * GOLDEN_ANGLE;
    match index.checked_sub(SUN_LIGHTS) {
        None => ((sun + direction(turn, turn * 0.5) * 0.015).normalize(), SUN / SUN_LIGHTS as f32),
        Some(step) => {
            let count = (LIGHTS - SUN_LIGHTS) as f32;
            (direction(turn, ((step as f32 + 0.5) / count).asin()), SKY / count)
        }
    }
}

impl Stage {
    /// `None` if the scene has nothing to draw.
    pub fn around(scene: &Scene, azimuth: f32, elevation: f32) -> Option<Stage> {
        let points = scene.elements().iter().flat_map(Element::instances).flat_map(|instance| {
            let transform = Mat4::from_cols_array_2d(&instance.transform_from(scene.origin()));
            instance.mesh().positions().iter().map(move |&point| transform.transform_point3(point.into()))
        });
        let (min, max) = bounds(points.clone())?;
        let (centre, radius) = (min.midpoint(max), min.distance(max) / 2.0);

        let eye = centre + direction(azimuth, elevation) * radius * 3.6;
        let lens = perspective(PI / 4.0, WIDTH as f32 / HEIGHT as f32, radius, radius * 7.0);
        let camera = lens * look_at_mat4(eye, centre, direction(azimuth, elevation + PI / 2.0));
        let (low, high) = bounds(points.map(|point| camera.project_point3(point)))?;
        let zoom = 2.0 * FILL / (high - low).xy().max_element();
        let crop =
            Mat4::from_scale(Vec3::new(zoom, zoom, 1.0)) * Mat4::from_translation(-low.midpoint(high).with_z(0.0));

        let sun = direction(azimuth - 1.15, 0.72);
        let lights = std::array::from_fn(|index| {
            let (direction, color) = daylight(index, sun);
            let lens = orthographic(-radius, radius, -radius, radius, 0.0, radius * 4.0);
            let world_to_map = (lens * look_at_mat4(centre + direction * radius, centre, Vec3::Z)).to_cols_array();
            Light { world_to_map, direction: direction.extend(0.0).into(), color: color.extend(0.0).into() }
        });
        Some(Stage {
            world_to_picture: (crop * camera).to_cols_array(),
            eye: eye.extend(2.0 * radius / SHADOW_MAP_SIZE as f32).into(),
            ground: centre.with_z(min.z).extend(radius * 1.5).into(),
            lights,
        })
    }
}
