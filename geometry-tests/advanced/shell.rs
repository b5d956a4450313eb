//! Writes the vertices, edges and faces of an advanced B-rep.

use std::cell::RefCell;
use std::ops::Neg;

use glam::DVec3;

use crate::support::*;

/// An oriented edge: an edge, and whether it is used forwards. `-edge` is the reverse.
#[derive(Clone, Copy)]
pub struct Edge(Id, bool);

impl Neg for Edge {
    type Output = Edge;

    fn neg(self) -> Edge {
        Edge(self.0, !self.1)
    }
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// Equal points are one vertex, and straight edges between the same two are one edge.
pub struct Shell<'i> {
    pub ifc: &'i Ifc,
    vertices: RefCell<Vec<(Point, Id)>>,
    lines: RefCell<Vec<([Point; 2], Edge)>>,
    faces: RefCell<Vec<Id>>,
}

impl Shell<'_> {
    pub fn new(ifc: &Ifc) -> Shell<'_> {
        Shell { ifc, vertices: RefCell::default(), lines: RefCell::default(), faces: RefCell::default() }
    }

    pub fn vertex(&self, point: Point) -> Id {
        let known = self.vertices.borrow().iter().find(|known| known.0 == point).map(|known| known.1);
        known.unwrap_or_else(|| {
            let vertex = self.ifc.add(format!("IFCVERTEXPOINT({})", self.ifc.point(point)));
            self.vertices.borrow_mut().push((point, vertex));
            vertex
        })
    }

    pub fn along(&self, curve: Id, from: Point, to: Point) -> Edge {
        Edge(self.ifc.add(format!("IFCEDGECURVE({},{},{curve},.T.)", self.vertex(from), self.vertex(to))), true)
    }

    pub fn line(&self, from: Point, to: Point) -> Edge {
        let known = self.lines.borrow().iter().find(|known| known.0 == [to, from]).map(|known| -known.1);
        known.unwrap_or_else(|| {
            let edge = self.along(self.ifc.polyline(&[from, to]), from, to);
            self.lines.borrow_mut().push(([from, to], edge));
            edge
        })
    }

    pub fn polygon(&self, corners: &[Point]) -> Vec<Edge> {
        corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| self.line(from, to)).collect()
    }

    /// An arc that runs anticlockwise about `normal`. Equal ends make a whole circle.
    pub fn arc(&self, centre: Point, normal: Point, from: Point, to: Point) -> Edge {
        let spoke = DVec3::from(from) - DVec3::from(centre);
        let (axes, radius) = (self.ifc.axes(centre, normal, spoke.into()), self.ifc.length(spoke.length()));
        self.along(self.ifc.add(format!("IFCCIRCLE({axes},{radius})")), from, to)
    }

    /// The whole circle through a point, anticlockwise about the z axis.
    pub fn parallel(&self, through: Point) -> Edge {
        self.arc([0.0, 0.0, through[2]], Z, through, through)
    }

    pub fn bound(&self, edges: &[Edge]) -> Id {
        let used = |edge: &Edge| self.ifc.add(format!("IFCORIENTEDEDGE(*,*,{},{})", edge.0, flag(edge.1)));
        self.ifc.add(format!(
            "IFCFACEBOUND({},.T.)",
            self.ifc.add(format!("IFCEDGELOOP({})", list(edges.iter().map(used))))
        ))
    }

    pub fn vertex_bound(&self, point: Point) -> Id {
        self.ifc.add(format!("IFCFACEBOUND({},.T.)", self.ifc.add(format!("IFCVERTEXLOOP({})", self.vertex(point)))))
    }

    pub fn bounded(&self, surface: Id, same_sense: bool, bounds: &[Id]) -> Id {
        let face = self.ifc.add(format!("IFCADVANCEDFACE({},{surface},{})", list(bounds), flag(same_sense)));
        self.faces.borrow_mut().push(face);
        face
    }

    pub fn face(&self, surface: Id, same_sense: bool, loops: &[&[Edge]]) -> Id {
        self.bounded(surface, same_sense, &Vec::from_iter(loops.iter().map(|edges| self.bound(edges))))
    }

    pub fn flat(&self, point: Point, normal: Point, loops: &[&[Edge]]) -> Id {
        let across = DVec3::from(normal).any_orthogonal_vector().into();
        self.face(self.ifc.plane(point, normal, across), true, loops)
    }

    pub fn closed(&self) -> Id {
        self.ifc.add(format!("IFCCLOSEDSHELL({})", list(self.faces.take())))
    }

    pub fn brep(&self) -> Id {
        self.ifc.add(format!("IFCADVANCEDBREP({})", self.closed()))
    }

    pub fn sheet(&self) -> Id {
        let shell = self.ifc.add(format!("IFCOPENSHELL({})", list(self.faces.take())));
        self.ifc.add(format!("IFCSHELLBASEDSURFACEMODEL(({shell}))"))
    }

    /// Discs that close a solid about the z axis below and above, and their circles.
    pub fn ends(&self, below: Point, above: Point) -> [Edge; 2] {
        let [bottom, top] = [below, above].map(|through| self.parallel(through));
        self.flat(below, [0.0, 0.0, -1.0], &[&[-bottom]]);
        self.flat(above, Z, &[&[top]]);
        [bottom, top]
    }
}
