//! Curves, profiles and representation items.

use super::{IFC4X3, Id, Ifc, ORIGIN, Point, X, Y, Z, list, real};

impl Ifc {
    pub fn polyline<const N: usize>(&self, points: &[[f64; N]]) -> Id {
        self.add(format!("IFCPOLYLINE({})", list(points.iter().map(|&point| self.point(point)))))
    }

    /// A polyline that returns to its first point.
    pub fn ring(&self, points: &[[f64; 2]]) -> Id {
        let points: Vec<Id> = points.iter().map(|&point| self.point(point)).collect();
        self.add(format!("IFCPOLYLINE({})", list(points.iter().chain(points.first()))))
    }

    /// The profile inside a closed curve and outside its voids.
    pub fn profile(&self, outline: Id, voids: &[Id]) -> Id {
        self.add(match voids {
            [] => format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"),
            _ => format!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outline},{})", list(voids)),
        })
    }

    pub fn polygon(&self, points: &[[f64; 2]]) -> Id {
        self.profile(self.ring(points), &[])
    }

    pub fn rectangle(&self, min: [f64; 2], max: [f64; 2]) -> Id {
        let centre = self.at_2d([(min[0] + max[0]) / 2.0, (min[1] + max[1]) / 2.0]);
        let (x, y) = (self.length(max[0] - min[0]), self.length(max[1] - min[1]));
        self.add(format!("IFCRECTANGLEPROFILEDEF(.AREA.,$,{centre},{x},{y})"))
    }

    pub fn circle(&self, centre: [f64; 2], radius: f64) -> Id {
        self.add(format!("IFCCIRCLEPROFILEDEF(.AREA.,$,{},{})", self.at_2d(centre), self.length(radius)))
    }

    /// A profile extruded along the z of its axes.
    pub fn extrude(&self, profile: Id, axes: Id, depth: f64) -> Id {
        self.add(format!("IFCEXTRUDEDAREASOLID({profile},{axes},{},{})", self.direction(Z), self.length(depth)))
    }

    /// A profile drawn in elevation, with its x along x and its y along z, extruded from `y0` to a greater `y1`.
    pub fn across(&self, profile: Id, y0: f64, y1: f64) -> Id {
        self.extrude(profile, self.axes([0.0, y1, 0.0], [0.0, -1.0, 0.0], X), y1 - y0)
    }

    /// A box, as an extruded rectangle.
    pub fn cuboid(&self, min: Point, max: Point) -> Id {
        self.extrude(self.rectangle([min[0], min[1]], [max[0], max[1]]), self.at([0.0, 0.0, min[2]]), max[2] - min[2])
    }

    /// A polygon in plan, extruded from `z0` up to `z1`.
    pub fn prism(&self, plan: &[[f64; 2]], z0: f64, z1: f64) -> Id {
        self.extrude(self.polygon(plan), self.at([0.0, 0.0, z0]), z1 - z0)
    }

    /// A shell of the given class, such as `IFCOPENSHELL`. Faces index `points` from zero.
    pub fn shell(&self, class: &str, points: &[Point], faces: &[&[usize]]) -> Id {
        let points: Vec<Id> = points.iter().map(|&point| self.point(point)).collect();
        let faces = faces.iter().map(|face| {
            let outline = self.add(format!("IFCPOLYLOOP({})", list(face.iter().map(|&corner| points[corner]))));
            self.add(format!("IFCFACE(({}))", self.add(format!("IFCFACEOUTERBOUND({outline},.T.)"))))
        });
        self.add(format!("{class}({})", list(faces)))
    }

    pub fn brep(&self, points: &[Point], faces: &[&[usize]]) -> Id {
        self.add(format!("IFCFACETEDBREP({})", self.shell("IFCCLOSEDSHELL", points, faces)))
    }

    /// An `IfcShellBasedSurfaceModel` of one open shell.
    pub fn surface(&self, points: &[Point], faces: &[&[usize]]) -> Id {
        self.add(format!("IFCSHELLBASEDSURFACEMODEL(({}))", self.shell("IFCOPENSHELL", points, faces)))
    }

    pub fn point_list(&self, points: &[Point]) -> Id {
        let tags = if self.schema == IFC4X3 { ",$" } else { "" };
        self.add(format!(
            "IFCCARTESIANPOINTLIST3D({}{tags})",
            list(points.iter().map(|&point| self.coordinates(point)))
        ))
    }

    /// An `IfcPolygonalFaceSet`. Faces index `points` from zero.
    pub fn face_set(&self, points: &[Point], faces: &[&[usize]]) -> Id {
        let face = |face: &&[usize]| self.add(format!("IFCINDEXEDPOLYGONALFACE({})", list(face.iter().map(|i| i + 1))));
        self.add(format!("IFCPOLYGONALFACESET({},$,{},$)", self.point_list(points), list(faces.iter().map(face))))
    }

    /// An `IfcPlane`, whose x axis is the nearest to `x`.
    pub fn plane(&self, point: Point, normal: Point, x: Point) -> Id {
        self.add(format!("IFCPLANE({})", self.axes(point, normal, x)))
    }

    /// The half space on the side of a plane that `normal` points to.
    pub fn half_space(&self, point: Point, normal: Point) -> Id {
        let x = if normal[1] == 0.0 && normal[2] == 0.0 { Y } else { X };
        let plane = self.plane(point, normal, x);
        self.add(format!("IFCHALFSPACESOLID({plane},.F.)"))
    }

    /// A solid less a half space.
    pub fn clip(&self, solid: Id, half_space: Id) -> Id {
        self.add(format!("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{half_space})"))
    }

    /// `operator` is `DIFFERENCE`, `UNION` or `INTERSECTION`.
    pub fn boolean(&self, operator: &str, first: Id, second: Id) -> Id {
        self.add(format!("IFCBOOLEANRESULT(.{operator}.,{first},{second})"))
    }

    /// A shape representation, whose type follows from its first item.
    pub fn representation(&self, identifier: &str, items: &[Id]) -> Id {
        let first = items.first().and_then(|item| self.records.borrow().get(item.0 as usize - 1).cloned());
        let kind = match first.unwrap_or_default().split('(').next() {
            Some("IFCMAPPEDITEM") => "MappedRepresentation",
            Some("IFCFACETEDBREP") => "Brep",
            Some("IFCSHELLBASEDSURFACEMODEL") => "SurfaceModel",
            Some("IFCPOLYGONALFACESET" | "IFCTRIANGULATEDFACESET") => "Tessellation",
            Some("IFCBOOLEANCLIPPINGRESULT") => "Clipping",
            Some("IFCBOOLEANRESULT") => "CSG",
            Some("IFCPOLYLINE") => "Curve2D",
            _ => "SweptSolid",
        };
        self.add(format!("IFCSHAPEREPRESENTATION({},'{identifier}','{kind}',{})", self.context, list(items)))
    }

    /// A product definition shape.
    pub fn shape(&self, representations: &[Id]) -> Id {
        self.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,{})", list(representations)))
    }

    /// A representation map of a 'Body'.
    pub fn map(&self, items: &[Id]) -> Id {
        self.add(format!("IFCREPRESENTATIONMAP({},{})", self.at(ORIGIN), self.representation("Body", items)))
    }

    /// A use of a map, moved by `offset`.
    pub fn mapped(&self, map: Id, offset: Point) -> Id {
        let target = self.add(format!("IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{},$,$)", self.point(offset)));
        self.add(format!("IFCMAPPEDITEM({map},{target})"))
    }

    /// A use of a map, scaled along its axes and then moved. A negative factor mirrors.
    pub fn mapped_scaled(&self, map: Id, offset: Point, scale: Point) -> Id {
        let [x, y, z] = [0, 1, 2].map(|axis| self.direction([X, Y, Z][axis].map(|c| c * scale[axis].signum())));
        let (origin, [sx, sy, sz]) = (self.point(offset), scale.map(|factor| real(factor.abs())));
        let target = format!("IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM({x},{y},{origin},{sx},{z},{sy},{sz})");
        self.add(format!("IFCMAPPEDITEM({map},{})", self.add(target)))
    }
}
