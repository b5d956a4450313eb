//! Products and their relationships.

use super::{IFC2X3, Id, Ifc, ORIGIN, Point, list, optional};

impl Ifc {
    pub fn add_storey(&self, name: &str, elevation: f64) -> Id {
        let placement = self.placement(self.placement_of(self.building), self.at([0.0, 0.0, elevation]));
        let elevation = self.length(elevation);
        let storey = self.rooted("IFCBUILDINGSTOREY", format!("'{name}',$,$,{placement},$,$,.ELEMENT.,{elevation}"));
        self.aggregate(self.building, &[storey]);
        storey
    }

    /// Starts a product of a class such as `IFCWALL`, at the origin of the storey and contained in it.
    pub fn product(&self, class: &str) -> Product<'_> {
        let (parent, container) = (self.placement_of(self.storey), Some(self.storey));
        let (class, name, tail) = (class.to_ascii_uppercase(), "$".into(), None);
        Product {
            ifc: self,
            class,
            name,
            tail,
            parent,
            container,
            axes: None,
            placement: None,
            shape: None,
            representations: Vec::new(),
        }
    }

    /// A product with this 'Body'.
    pub fn element(&self, class: &str, items: &[Id]) -> Id {
        self.product(class).body(items).add()
    }

    /// A wall that is a box.
    pub fn wall(&self, min: Point, max: Point) -> Id {
        self.element("IFCWALL", &[self.cuboid(min, max)])
    }

    /// An opening with this 'Body', given in the frame of the host that it voids.
    pub fn opening(&self, host: Id, items: &[Id]) -> Id {
        self.product("IFCOPENINGELEMENT").body(items).voiding(host)
    }

    /// An opening that is a box.
    pub fn hole(&self, host: Id, min: Point, max: Point) -> Id {
        self.opening(host, &[self.cuboid(min, max)])
    }

    /// A filler with this 'Body', given in the frame of the opening that it fills.
    pub fn filler(&self, class: &str, opening: Id, items: &[Id]) -> Id {
        self.product(class).body(items).filling(opening)
    }

    pub fn voids(&self, host: Id, opening: Id) -> Id {
        self.rooted("IFCRELVOIDSELEMENT", format!("$,$,{host},{opening}"))
    }

    pub fn fills(&self, opening: Id, filler: Id) -> Id {
        self.rooted("IFCRELFILLSELEMENT", format!("$,$,{opening},{filler}"))
    }

    pub fn projects(&self, host: Id, projection: Id) -> Id {
        self.rooted("IFCRELPROJECTSELEMENT", format!("$,$,{host},{projection}"))
    }

    pub fn aggregate(&self, whole: Id, parts: &[Id]) -> Id {
        self.rooted("IFCRELAGGREGATES", format!("$,$,{whole},{}", list(parts)))
    }

    /// Puts an element in a spatial structure.
    pub fn contain(&self, structure: Id, element: Id) {
        self.contained.borrow_mut().push((structure, element));
    }
}

/// A builder for a product. [`add`](Self::add), [`voiding`](Self::voiding) or [`filling`](Self::filling) finishes it.
#[must_use]
pub struct Product<'i> {
    ifc: &'i Ifc,
    class: String,
    name: String,
    tail: Option<String>,
    parent: Option<Id>,
    container: Option<Id>,
    axes: Option<Id>,
    /// Overrides `parent` and `axes`.
    placement: Option<Option<Id>>,
    /// Overrides `representations`.
    shape: Option<Id>,
    representations: Vec<Id>,
}

impl Product<'_> {
    /// The name, as it is written between the quotes.
    pub fn name(self, name: &str) -> Self {
        Product { name: format!("'{name}'"), ..self }
    }

    /// The attributes from `Tag` on, which are otherwise unset.
    pub fn tail(self, attributes: impl Into<String>) -> Self {
        Product { tail: Some(attributes.into()), ..self }
    }

    pub fn at(self, origin: Point) -> Self {
        Product { axes: Some(self.ifc.at(origin)), ..self }
    }

    pub fn axes(self, origin: Point, z: Point, x: Point) -> Self {
        Product { axes: Some(self.ifc.axes(origin, z, x)), ..self }
    }

    /// Makes the placement relative to another product's.
    pub fn relative_to(self, product: Id) -> Self {
        Product { parent: self.ifc.placement_of(product), ..self }
    }

    /// Uses this placement, or none.
    pub fn placement(self, placement: Option<Id>) -> Self {
        Product { placement: Some(placement), ..self }
    }

    /// Contains it in another spatial structure, or, as for a part, in none.
    pub fn container(self, container: Option<Id>) -> Self {
        Product { container, ..self }
    }

    pub fn body(self, items: &[Id]) -> Self {
        self.representation("Body", items)
    }

    pub fn representation(mut self, identifier: &str, items: &[Id]) -> Self {
        self.representations.push(self.ifc.representation(identifier, items));
        self
    }

    /// Uses this product definition shape.
    pub fn shape(self, shape: Id) -> Self {
        Product { shape: Some(shape), ..self }
    }

    /// Adds it as an opening of `host`, placed relative to it.
    pub fn voiding(self, host: Id) -> Id {
        let (ifc, opening) = (self.ifc, self.relative_to(host).container(None).add());
        ifc.voids(host, opening);
        opening
    }

    /// Adds it as a filler of `opening`, placed relative to it.
    pub fn filling(self, opening: Id) -> Id {
        let (ifc, filler) = (self.ifc, self.relative_to(opening).add());
        ifc.fills(opening, filler);
        filler
    }

    pub fn add(self) -> Id {
        let Product { ifc, class, name, .. } = &self;
        let local = || Some(ifc.placement(self.parent, self.axes.unwrap_or_else(|| ifc.at(ORIGIN))));
        let placement = optional(self.placement.unwrap_or_else(local));
        let own = || (!self.representations.is_empty()).then(|| ifc.shape(&self.representations));
        let shape = optional(self.shape.or_else(own));
        let tail = self.tail.clone().unwrap_or_else(|| vec!["$"; self.tail_length()].join(","));
        let product = ifc.rooted(class, format!("{name},$,$,{placement},{shape},{tail}"));
        if let Some(container) = self.container {
            ifc.contain(container, product);
        }
        product
    }

    /// How many attributes the common classes have from `Tag` on.
    fn tail_length(&self) -> usize {
        match (self.ifc.schema == IFC2X3, self.class.trim_end_matches("STANDARDCASE")) {
            (true, "IFCDOOR" | "IFCWINDOW") => 3,
            (false, "IFCDOOR" | "IFCWINDOW") => 6,
            (_, "IFCSPACE") => 4,
            (_, "IFCELEMENTASSEMBLY") => 3,
            (true, "IFCSLAB" | "IFCROOF" | "IFCSTAIR" | "IFCRAILING" | "IFCCOVERING" | "IFCBUILDINGELEMENTPROXY") => 2,
            (true, _) => 1,
            (false, _) => 2,
        }
    }
}
