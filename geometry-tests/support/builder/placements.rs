//! Points, axes and placements.

use super::{Id, Ifc, Point, list, optional, real};

impl Ifc {
    /// A length as the file writes it.
    pub fn length(&self, metres: f64) -> String {
        real(metres * self.scale)
    }

    /// A list of lengths as the file writes it.
    pub fn coordinates<const N: usize>(&self, point: [f64; N]) -> String {
        list(point.map(|metres| self.length(metres)))
    }

    pub fn point<const N: usize>(&self, point: [f64; N]) -> Id {
        self.add(format!("IFCCARTESIANPOINT({})", self.coordinates(point)))
    }

    pub fn direction<const N: usize>(&self, direction: [f64; N]) -> Id {
        self.add(format!("IFCDIRECTION({})", list(direction.map(real))))
    }

    /// An `IfcAxis2Placement3D` that only moves.
    pub fn at(&self, origin: Point) -> Id {
        self.add(format!("IFCAXIS2PLACEMENT3D({},$,$)", self.point(origin)))
    }

    /// An `IfcAxis2Placement3D`.
    pub fn axes(&self, origin: Point, z: Point, x: Point) -> Id {
        self.add(format!("IFCAXIS2PLACEMENT3D({},{},{})", self.point(origin), self.direction(z), self.direction(x)))
    }

    /// An `IfcAxis2Placement2D` that only moves.
    pub fn at_2d(&self, origin: [f64; 2]) -> Id {
        self.add(format!("IFCAXIS2PLACEMENT2D({},$)", self.point(origin)))
    }

    pub fn placement(&self, parent: Option<Id>, axes: Id) -> Id {
        self.add(format!("IFCLOCALPLACEMENT({},{axes})", optional(parent)))
    }

    /// The `ObjectPlacement` of a product. Of its attributes, only `OwnerHistory` is an earlier reference.
    pub fn placement_of(&self, product: Id) -> Option<Id> {
        let records = self.records.borrow();
        let unquoted: String = records[product.0 as usize - 1].split('\'').step_by(2).collect();
        unquoted.split(',').nth(5)?.strip_prefix('#')?.parse().ok().map(Id)
    }
}
