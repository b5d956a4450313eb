//! B-reps, face sets, mapped items, CSG trees, half-spaces, styles and repair.

mod breps;
mod csg;
mod face_sets;
mod half_spaces;
mod mapped_items;
mod repair;
mod scaled_maps;
mod styles;

use voidfill::{Code, Instance, Options, Scene};

use crate::support::*;

const CUBE: Point = [1.0; 3];

/// One element of a converted model.
struct Converted {
    scene: Scene,
    id: Id,
}

impl Converted {
    fn of(ifc: &Ifc, id: Id) -> Converted {
        Converted::with(ifc, id, &Options::default())
    }

    fn with(ifc: &Ifc, id: Id, options: &Options) -> Converted {
        Converted { scene: ifc.convert_with(options), id }
    }

    /// A new element with these items.
    fn items(ifc: &Ifc, items: &[Id]) -> Converted {
        Converted::of(ifc, ifc.element("IFCBUILDINGELEMENTPROXY", items))
    }

    fn instances(&self) -> &[Instance] {
        self.scene.element(self.id.0).map_or(&[], |element| element.instances())
    }

    /// The measures of the instances that are `wanted`.
    fn measure(&self, wanted: impl Fn(&Instance) -> bool) -> Measured {
        Measured::of_instances(self.instances().iter().filter(|instance| wanted(instance)))
    }

    /// Asserts that there is no diagnostic, and returns the element's measures.
    #[track_caller]
    fn assert_clean(&self) -> Measured {
        self.assert_codes(&[])
    }

    /// Asserts that exactly these codes were reported, and returns the element's measures.
    #[track_caller]
    fn assert_codes(&self, codes: &[Code]) -> Measured {
        assert_eq!(self.scene.codes(), codes, "{:#?}", self.scene.report().diagnostics);
        self.measure(|_| true)
    }

    fn message(&self) -> &str {
        &self.scene.report().diagnostics[0].message
    }

    fn is_two_sided(&self) -> bool {
        self.instances().iter().any(|instance| instance.mesh().is_two_sided())
    }
}

fn reversed(faces: &[&[usize]]) -> Vec<Vec<usize>> {
    faces.iter().map(|face| face.iter().rev().copied().collect()).collect()
}

fn slices(faces: &[Vec<usize>]) -> Vec<&[usize]> {
    faces.iter().map(Vec::as_slice).collect()
}

/// The points and faces of several boxes, each outward or not.
fn boxes(boxes: &[(Point, Point, bool)]) -> (Vec<Point>, Vec<Vec<usize>>) {
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for &(min, max, outward) in boxes {
        let own = if outward { BOX_FACES.map(<[usize]>::to_vec).to_vec() } else { reversed(&BOX_FACES) };
        faces.extend(own.iter().map(|face| face.iter().map(|corner| corner + points.len()).collect()));
        points.extend(box_corners(min, max));
    }
    (points, faces)
}
