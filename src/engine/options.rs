//! The public [`Options`] of a conversion, with their defaults and their validation.

use glam::DVec4;

use super::clock::HAS_CLOCK;
use super::filter::Filter;
use super::limits::{CancelToken, Limits};
use crate::diagnostic::{Code, Fault};
use crate::geometry::predicates::is_in_range;
use crate::geometry::tolerance;
use crate::shape::Precision;

/// How a model is converted. Start from the default and change fields.
///
/// ```
/// let mut options = voidfill::Options::default();
/// options.linear_deflection = 0.001;
/// options.exclude.push(voidfill::Filter::classes(["IfcFurniture"])?);
/// # Ok::<(), voidfill::UnknownClass>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// An element is converted only if it matches every one of these. An opening that is left out still cuts.
    pub include: Vec<Filter>,
    /// An element is left out if it matches any of these.
    pub exclude: Vec<Filter>,
    /// Whether openings are elements of the scene. Naming their class in `include` asks for them too. Default: no.
    pub openings: bool,
    /// Whether spaces are elements of the scene. Naming their class in `include` asks for them too. Default: no.
    pub spaces: bool,
    /// Whether an element that has nothing else to draw, itself or in its parts, is drawn as its `Box`. Default: no.
    pub bounding_boxes: bool,
    /// Whether openings are cut. If not, each host is its uncut `Body`. Default: yes.
    pub subtract_openings: bool,
    /// Whether a host's stored `Mesh` representation is ignored, and its `Body` cut afresh. Default: no.
    pub recut: bool,
    /// The distance within which faces are flush, in metres. Default: 0.1 mm.
    pub tolerance: f64,
    /// The greatest distance between a curve and its chords, in metres. Default: 3 mm.
    pub linear_deflection: f64,
    /// The greatest turn from one chord to the next, in radians. Default: a sixteenth of a circle.
    pub angular_deflection: f64,
    /// How many chords a whole circle has, whatever its radius: three or more. An arc has its share, rounded up. The
    /// deflections then govern only other curves. Default: none.
    pub circle_segments: Option<u32>,
    /// Whether meshes have their [`edges`](crate::Mesh::edges), which glTF output then draws as lines. Default: no.
    pub edges: bool,
    /// Whether a material whose style has no name, or that has no style, is named after the element's `IfcMaterial`.
    /// Default: no.
    pub material_names: bool,
    /// Whether an element with a layer set is coloured by its first layer, even one that is clear or has no style.
    /// Default: no, by its first opaque layer.
    pub first_layer: bool,
    /// Whether an element with a layer set is sliced into its material layers, each with its own instances: see
    /// [`Instance::layer`](crate::Instance::layer). [`Model::quantities`](crate::Model::quantities) then measures
    /// them too. Default: no.
    pub layers: bool,
    /// The transparency of every space and zone, from 0 for opaque to 1, in place of its style's. Default: none.
    pub space_transparency: Option<f64>,
    /// Whether each element has its [`properties`](crate::Element::properties), which glTF then holds too. Default: no.
    pub properties: bool,
    /// Whose coordinates are the scene's world coordinates.
    pub frame: Frame,
    /// A rotation of the model about the origin of `frame`, as a quaternion (x, y, z, w) of any length but zero. The
    /// scene's world coordinates, and so `origin` and `offset`, are those after it. Default: (0, 0, 0, 1).
    pub rotation: [f64; 4],
    /// How the scene's origin is chosen.
    pub origin: Origin,
    /// A translation of the model, in metres. It is subtracted from the origin that `origin` chooses.
    pub offset: [f64; 3],
    /// Bounds on nesting, size, work and time.
    pub limits: Limits,
    /// Lets another thread stop the call. Default: none.
    pub cancel: Option<CancelToken>,
}

/// Whose coordinates a scene is in. If the model has no such product, or its placement is faulty, they are the
/// project's, with a diagnostic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame {
    /// The project's.
    #[default]
    World,
    /// The first site's: its placement and those above it are not applied.
    Site,
    /// The first building's: its placement and those above it are not applied.
    Building,
}

/// How a scene's [`origin`](crate::Scene::origin) is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// Zero, unless the model lies over 1 km from there: then a point in whole metres amid its elements. It is
    /// taken from the whole model, so scenes made with different filters line up.
    #[default]
    Automatic,
    /// The centre of the box around the placements of the elements.
    CenterOfPlacements,
    /// The centre of the box around the geometry.
    CenterOfGeometry,
    /// This world point.
    At([f64; 3]),
}

impl Default for Options {
    fn default() -> Options {
        Options {
            include: Vec::new(),
            exclude: Vec::new(),
            openings: false,
            spaces: false,
            bounding_boxes: false,
            subtract_openings: true,
            recut: false,
            tolerance: tolerance::FLUSH,
            linear_deflection: tolerance::CHORD_DEFLECTION,
            angular_deflection: tolerance::CHORD_ANGLE,
            circle_segments: None,
            edges: false,
            material_names: false,
            first_layer: false,
            layers: false,
            space_transparency: None,
            properties: false,
            frame: Frame::World,
            rotation: [0.0, 0.0, 0.0, 1.0],
            origin: Origin::Automatic,
            offset: [0.0; 3],
            limits: Limits::default(),
            cancel: None,
        }
    }
}

/// A field of [`Options`] whose value cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the {name} is out of range: it must be {range}")]
#[non_exhaustive]
pub struct InvalidOption {
    /// What the field holds, such as `linear deflection`.
    pub name: &'static str,
    /// The values that it may have, such as `a positive number`.
    pub range: &'static str,
}

impl Options {
    /// Finds the first number that is out of range. A conversion would use its default instead, with a diagnostic.
    ///
    /// ```
    /// let mut options = voidfill::Options::default();
    /// options.tolerance = -1.0;
    /// assert_eq!(options.validate().unwrap_err().name, "tolerance");
    /// ```
    pub fn validate(&self) -> Result<(), InvalidOption> {
        self.clone().reset_invalid().into_iter().next().map_or(Ok(()), Err)
    }

    /// These options, with the default in place of each that cannot be used, and a fault for each.
    pub(super) fn validated(&self) -> (Options, Vec<Fault>) {
        let mut options = self.clone();
        let ignored = |InvalidOption { name, .. }| format!("the {name} is out of range, and was ignored");
        let mut messages = Vec::from_iter(options.reset_invalid().into_iter().map(ignored));
        if !HAS_CLOCK && options.limits.time.take().is_some() {
            messages.push("this platform has no clock, so the time limit was ignored".into());
        }
        (options, messages.into_iter().map(|message| Fault::new(Code::InvalidOption, 0, message)).collect())
    }

    /// Puts the default in place of each number that is out of range, and lists those.
    fn reset_invalid(&mut self) -> Vec<InvalidOption> {
        const POINT: &str = "three finite coordinates that are not absurdly large";
        let (default, mut invalid) = (Options::default(), Vec::new());
        let mut check = |name, range, valid: bool| {
            invalid.extend((!valid).then_some(InvalidOption { name, range }));
            valid
        };
        for (name, value, default) in [
            ("tolerance", &mut self.tolerance, default.tolerance),
            ("linear deflection", &mut self.linear_deflection, default.linear_deflection),
            ("angular deflection", &mut self.angular_deflection, default.angular_deflection),
        ] {
            if !check(name, "a positive number", value.is_finite() && *value > 0.0) {
                *value = default;
            }
        }
        self.circle_segments.take_if(|&mut count| !check("number of circle segments", "3 or more", count >= 3));
        let is_share = |share: &f64| (0.0..=1.0).contains(share);
        self.space_transparency.take_if(|share| !check("transparency of spaces", "from 0 to 1", is_share(share)));
        if !check("rotation", "a quaternion that is not zero", DVec4::from(self.rotation).try_normalize().is_some()) {
            self.rotation = default.rotation;
        }
        if !check("offset", POINT, is_in_range(self.offset.into())) {
            self.offset = default.offset;
        }
        if matches!(self.origin, Origin::At(point) if !check("origin", POINT, is_in_range(point.into()))) {
            self.origin = default.origin;
        }
        invalid
    }

    pub(super) fn precision(&self) -> Precision {
        Precision {
            deflection: self.linear_deflection,
            angle: self.angular_deflection,
            circle_segments: self.circle_segments,
            flush: self.tolerance,
            max_depth: self.limits.depth,
            max_triangles: self.limits.triangles,
        }
    }
}
