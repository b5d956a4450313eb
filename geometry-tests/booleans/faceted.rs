//! Operands as bare lists of faces, which no repair has touched, and their way through IFC.

use voidfill::{Options, Scene};

use super::*;
use crate::support::{Id, Ifc, Inspect};

#[derive(Clone, Debug, Default)]
pub struct Faceted {
    pub points: Vec<Point>,
    pub faces: Vec<Vec<usize>>,
}

impl Faceted {
    /// An outline in the xy plane, swept between two heights. The points of the bottom come first, then the top's.
    pub fn prism(outline: &[[f64; 2]], bottom: f64, top: f64) -> Faceted {
        let count = outline.len();
        let points = [bottom, top].iter().flat_map(|&z| outline.iter().map(move |&[x, y]| [x, y, z])).collect();
        let sides = (0..count).map(|i| vec![i, (i + 1) % count, (i + 1) % count + count, i + count]);
        Faceted { points, faces: sides.chain([(0..count).rev().collect(), (count..2 * count).collect()]).collect() }
    }

    /// As [`prism`](Self::prism), with each cap made of these polygons, which index the outline.
    pub fn capped_prism(outline: &[[f64; 2]], cap: &[Vec<usize>], bottom: f64, top: f64) -> Faceted {
        let mut prism = Faceted::prism(outline, bottom, top);
        prism.faces.truncate(outline.len());
        prism.faces.extend(cap.iter().map(|face| face.iter().rev().copied().collect()));
        prism.faces.extend(cap.iter().map(|face| face.iter().map(|corner| corner + outline.len()).collect()));
        prism
    }

    pub fn cuboid([x0, y0, z0]: Point, [x1, y1, z1]: Point) -> Faceted {
        Faceted::prism(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], z0, z1)
    }

    pub fn of(solid: &Solid) -> Faceted {
        let (points, indices) = solid.to_triangles();
        Faceted { points, faces: indices.chunks(3).map(|face| face.iter().map(|&i| i as usize).collect()).collect() }
    }

    pub fn moved(mut self, motion: DAffine3) -> Faceted {
        self.points.iter_mut().for_each(|point| *point = motion.transform_point3((*point).into()).into());
        self
    }

    /// With each coordinate as an exporter would `store` it.
    pub fn stored(mut self, store: fn(f64) -> f64) -> Faceted {
        self.points.iter_mut().for_each(|point| *point = point.map(store));
        self
    }

    /// With each face, which must be convex, as a fan of triangles.
    pub fn triangulated(self) -> Faceted {
        let fans = self.faces.iter().flat_map(|face| face[1..].windows(2).map(|edge| vec![face[0], edge[0], edge[1]]));
        Faceted { faces: fans.collect(), points: self.points }
    }

    pub fn inside_out(mut self) -> Faceted {
        self.faces.iter_mut().for_each(|face| face.reverse());
        self
    }

    /// Both lists of faces as one, with no boolean.
    pub fn joined(mut self, other: Faceted) -> Faceted {
        let offset = self.points.len();
        self.faces.extend(other.faces.iter().map(|face| face.iter().map(|corner| corner + offset).collect()));
        self.points.extend(other.points);
        self
    }

    #[track_caller]
    pub fn solid(&self) -> Solid {
        let faces = self.faces.iter().map(|face| face.iter().map(|&corner| corner as u32).collect::<Vec<_>>());
        Solid::from_polygons(&self.points, faces).unwrap()
    }

    pub fn face_set(&self, ifc: &Ifc) -> Id {
        ifc.face_set(&self.points, &self.faces.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    pub fn brep(&self, ifc: &Ifc) -> Id {
        ifc.brep(&self.points, &self.faces.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }
}

/// Converts a host with one opening for each cutter, all of them written as `item` writes them.
pub fn convert(host: &Faceted, cutters: &[Faceted], item: fn(&Faceted, &Ifc) -> Id) -> (Scene, Id) {
    let ifc = Ifc::new();
    let host = ifc.element("IFCWALL", &[item(host, &ifc)]);
    for cutter in cutters {
        ifc.opening(host, &[item(cutter, &ifc)]);
    }
    (ifc.convert_with(&Options::default()), host)
}

/// An element's triangles, in world coordinates.
pub fn triangles_in(scene: &Scene, element: Id) -> Vec<[Point; 3]> {
    let triangles = scene.get(element).instances().iter().flat_map(|instance| {
        let (mesh, transform) = (instance.mesh(), DMat4::from_cols_array_2d(&instance.transform()));
        let place = move |i: u32| transform.transform_point3(mesh.positions()[i as usize].map(f64::from).into()).into();
        mesh.indices().as_chunks::<3>().0.iter().map(move |triangle| triangle.map(place))
    });
    triangles.collect()
}

/// The measures of an element, which must not cross itself by more than `depth`.
#[track_caller]
pub fn measure_embedded_element(scene: &Scene, element: Id, depth: f64) -> Measured {
    Measured::of_embedded(&triangles_in(scene, element), depth)
}

/// The measures of a host that is cut through IFC face sets.
#[track_caller]
pub fn cut_in_ifc(host: &Faceted, cutters: &[Faceted]) -> Measured {
    let (scene, host) = convert(host, cutters, Faceted::face_set);
    measure_embedded_element(&scene, host, CROSSING_DEPTH)
}

/// The measures of a host that is cut as a [`Solid`].
#[track_caller]
pub fn cut_as_solid(host: &Faceted, cutters: &[Faceted]) -> Measured {
    measure_embedded(&host.solid().subtract(&cutters.iter().map(Faceted::solid).collect::<Vec<_>>()).unwrap())
}
