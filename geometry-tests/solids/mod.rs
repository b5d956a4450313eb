//! B-reps, face sets, mapped items, CSG trees, half-spaces, styles and repair.

mod breps;
mod csg;
mod face_sets;
mod half_spaces;
mod mapped_items;
mod repair;
mod styles;

use voidfill::{Code, Instance, Model, Options, Scene};

use crate::support::*;

const CUBE: Point = [1.0; 3];

/// One element of a converted model.
struct Built {
    scene: Scene,
    id: Id,
}

impl Built {
    fn of(ifc: &Ifc, id: Id) -> Built {
        Built::with(ifc, id, &Options::default())
    }

    fn with(ifc: &Ifc, id: Id, options: &Options) -> Built {
        Built { scene: Model::from_bytes(ifc.bytes()).unwrap().scene(options), id }
    }

    /// A new element with these items.
    fn items(ifc: &Ifc, items: &[Id]) -> Built {
        Built::of(ifc, ifc.element("IFCBUILDINGELEMENTPROXY", items))
    }

    fn instances(&self) -> &[Instance] {
        self.scene.element(self.id.0).map_or(&[], |element| element.instances())
    }

    /// The measures of the instances that are `wanted`.
    fn measure(&self, wanted: impl Fn(&Instance) -> bool) -> Measured {
        Measured::of(self.instances().iter().filter(|instance| wanted(instance)).flat_map(|instance| {
            let (mesh, [x, y, z, origin]) = (instance.mesh(), instance.transform());
            let handedness: f64 =
                (0..3).map(|i| x[i] * (y[(i + 1) % 3] * z[(i + 2) % 3] - y[(i + 2) % 3] * z[(i + 1) % 3])).sum();
            let place = move |index: u32| {
                let [a, b, c] = mesh.positions()[index as usize].map(f64::from);
                [0, 1, 2].map(|i| origin[i] + a * x[i] + b * y[i] + c * z[i])
            };
            let wound = move |&[a, b, c]: &[u32; 3]| if handedness < 0.0 { [a, c, b] } else { [a, b, c] };
            mesh.indices().as_chunks().0.iter().map(move |triangle| wound(triangle).map(place))
        }))
    }

    /// Its measures, once it is known that nothing was reported.
    #[track_caller]
    fn sound(&self) -> Measured {
        self.reporting(&[])
    }

    /// Its measures, once it is known that exactly these codes were reported.
    #[track_caller]
    fn reporting(&self, codes: &[Code]) -> Measured {
        let diagnostics = &self.scene.report().diagnostics;
        assert_eq!(diagnostics.iter().map(|found| found.code).collect::<Vec<_>>(), codes, "{diagnostics:#?}");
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
