//! Advanced B-reps and bounded surfaces.

mod cylinders;
mod faults;
mod revolutions;
mod shell;
mod splines;
mod surfaces;

use std::f64::consts::{PI, TAU};

use shell::{Edge, Shell};
use voidfill::{Code, Options};

use crate::support::*;

const DOWN: Point = [0.0, 0.0, -1.0];

/// The relative error allowed in volume and area: at the default deflection (16 chords to a circle), and at [`fine`].
const COARSE: f64 = 0.06;
const FINE: f64 = 0.006;

fn fine() -> Options {
    options(|options| (options.linear_deflection, options.angular_deflection) = (1e-3, TAU / 64.0))
}

/// An element at the default precision and at a fine one. Neither conversion may have anything to report.
#[track_caller]
fn coarse_and_fine(ifc: &Ifc, element: Id) -> [Measured; 2] {
    let [coarse, fine] = [Options::default(), fine()].map(|options| ifc.convert_with(&options));
    coarse.assert_no_warnings();
    fine.assert_no_warnings();
    [coarse.measure(element).within(COARSE), fine.measure(element).within(FINE)]
}

fn proxy(ifc: &Ifc, item: Id) -> Id {
    ifc.element("IFCBUILDINGELEMENTPROXY", &[item])
}

/// Checks the item at both deflections, and returns the measures at the fine one.
#[track_caller]
fn assert_solid(ifc: &Ifc, item: Id, volume: f64, area: f64, genus: usize) -> Measured {
    let [coarse, fine] = coarse_and_fine(ifc, proxy(ifc, item));
    fine.assert_solid(volume, area).assert_genus(genus);
    coarse.assert_solid(volume, area).assert_genus(genus);
    fine
}

/// Checks the item at both deflections, and returns the measures at the fine one.
#[track_caller]
fn assert_sheet(ifc: &Ifc, item: Id, area: f64) -> Measured {
    let [coarse, fine] = coarse_and_fine(ifc, proxy(ifc, item));
    fine.assert_area(area);
    coarse.assert_area(area);
    fine
}

/// An `IfcCylindricalSurface`, `IfcSphericalSurface` or `IfcToroidalSurface` about the z axis.
fn elementary(ifc: &Ifc, kind: &str, radii: &[f64]) -> Id {
    let radii: Vec<String> = radii.iter().map(|&radius| ifc.length(radius)).collect();
    ifc.add(format!("IFC{kind}SURFACE({},{})", ifc.at(ORIGIN), radii.join(",")))
}

fn open_profile(ifc: &Ifc, curve: Id) -> Id {
    ifc.add(format!("IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,{curve})"))
}

/// The surface of revolution of a 3D curve about the z axis.
fn revolved(ifc: &Ifc, curve: Id) -> Id {
    let axis = ifc.add(format!("IFCAXIS1PLACEMENT({},{})", ifc.point(ORIGIN), ifc.direction(Z)));
    ifc.add(format!("IFCSURFACEOFREVOLUTION({},$,{axis})", open_profile(ifc, curve)))
}

/// A B-spline surface without inner knots. `weights` has one for each row of control points.
fn bezier(ifc: &Ifc, rows: &[&[Point]], weights: Option<&[f64]>) -> Id {
    let (u, v) = (rows.len(), rows[0].len());
    let controls = list(rows.iter().map(|row| list(row.iter().map(|&point| ifc.point(point)))));
    let knots = format!("({u},{u}),({v},{v}),(0.,1.),(0.,1.),.UNSPECIFIED.");
    let common = format!("{},{},{controls},.UNSPECIFIED.,.F.,.F.,.F.,{knots}", u - 1, v - 1);
    ifc.add(match weights {
        None => format!("IFCBSPLINESURFACEWITHKNOTS({common})"),
        Some(weights) => {
            let weights = list(weights.iter().map(|&weight| list(vec![real(weight); v])));
            format!("IFCRATIONALBSPLINESURFACEWITHKNOTS({common},{weights})")
        }
    })
}
