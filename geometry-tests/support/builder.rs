//! Writes small IFC models. Lengths are given in metres, whatever the file's unit.
//!
//! It depends on nothing, so that examples and benchmarks can include it by path.

#![allow(dead_code, reason = "each crate that includes this file uses a part of it")]

use std::cell::RefCell;
use std::fmt::{self, Display, Write};

pub type Point = [f64; 3];

pub const ORIGIN: Point = [0.0; 3];
pub const X: Point = [1.0, 0.0, 0.0];
pub const Y: Point = [0.0, 1.0, 0.0];
pub const Z: Point = [0.0, 0.0, 1.0];

pub const IFC2X3: &str = "IFC2X3";
pub const IFC4: &str = "IFC4";
pub const IFC4X3: &str = "IFC4X3_ADD2";
pub const SCHEMAS: [&str; 3] = [IFC2X3, IFC4, IFC4X3];

/// The outward faces of a box whose corners are those of [`box_corners`].
pub const BOX_FACES: [&[usize]; 6] =
    [&[0, 2, 3, 1], &[4, 5, 7, 6], &[0, 1, 5, 4], &[2, 6, 7, 3], &[0, 4, 6, 2], &[1, 3, 7, 5]];

/// Bits 0, 1 and 2 of a corner's index choose `max` in x, y and z.
pub fn box_corners(min: Point, max: Point) -> [Point; 8] {
    std::array::from_fn(|corner| {
        std::array::from_fn(|axis| if corner >> axis & 1 == 1 { max[axis] } else { min[axis] })
    })
}

/// A record's id. It displays as a reference, `#12`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u64);

impl Id {
    /// The GlobalId that the builder gives the record with this id.
    pub fn global_id(self) -> String {
        const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
        let uuid = 0x766f_6964_6669_4c6c_8000_0000_0000_0000 | u128::from(self.0);
        (0..22).rev().map(|digit| DIGITS[(uuid >> (6 * digit)) as usize & 63] as char).collect()
    }
}

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A STEP list: `(a,b,c)`.
pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("({})", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// A STEP real, to twelve decimals so that the text is the same on every platform.
pub fn real(value: f64) -> String {
    let text = format!("{value:.12}");
    let text = text.trim_end_matches('0');
    if text == "-0." { "0." } else { text }.to_owned()
}

fn optional(id: Option<Id>) -> String {
    id.map_or("$".into(), |id| id.to_string())
}

/// A model with one project, site, building and storey. Methods take `&self`, so that calls nest.
#[derive(Clone, Default)]
pub struct Ifc {
    pub schema: &'static str,
    /// File units to the metre.
    scale: f64,
    records: RefCell<Vec<String>>,
    /// Pairs of a spatial structure and an element in it.
    contained: RefCell<Vec<(Id, Id)>>,
    pub history: Id,
    /// The 'Body' subcontext.
    pub context: Id,
    pub project: Id,
    pub site: Id,
    pub building: Id,
    pub storey: Id,
}

impl Ifc {
    /// IFC4 in metres.
    pub fn new() -> Ifc {
        Ifc::with(IFC4, 1.0)
    }

    /// A model whose unit of length is `unit` metres. Angles are in radians.
    pub fn with(schema: &'static str, unit: f64) -> Ifc {
        let mut ifc = Ifc { schema, scale: 1.0 / unit, ..Ifc::default() };
        let person = ifc.add("IFCPERSON('voidfill','voidfill',$,$,$,$,$,$)");
        let maker = ifc.add("IFCORGANIZATION($,'voidfill',$,$,$)");
        let user = ifc.add(format!("IFCPERSONANDORGANIZATION({person},{maker},$)"));
        let application = ifc.add(format!("IFCAPPLICATION({maker},'1','voidfill','voidfill')"));
        ifc.history = ifc.add(format!("IFCOWNERHISTORY({user},{application},$,.NOCHANGE.,$,$,$,0)"));
        let units = [ifc.length_unit(unit), ifc.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)")];
        let units = ifc.add(format!("IFCUNITASSIGNMENT({})", list(units)));
        let (precision, world) = (ifc.length(0.00001), ifc.at(ORIGIN));
        let model = ifc.add(format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{precision},{world},$)"));
        ifc.context =
            ifc.add(format!("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"));
        ifc.project = ifc.rooted("IFCPROJECT", format!("'Project',$,$,$,$,({model}),{units}"));
        let placement = ifc.placement(None, world);
        ifc.site = ifc.rooted("IFCSITE", format!("'Site',$,$,{placement},$,$,.ELEMENT.,$,$,$,$,$"));
        let placement = ifc.placement(Some(placement), world);
        ifc.building = ifc.rooted("IFCBUILDING", format!("'Building',$,$,{placement},$,$,.ELEMENT.,$,$,$"));
        ifc.aggregate(ifc.project, &[ifc.site]);
        ifc.aggregate(ifc.site, &[ifc.building]);
        ifc.storey = ifc.add_storey("Ground floor", 0.0);
        ifc
    }

    fn length_unit(&self, unit: f64) -> Id {
        let si = |prefix| self.add(format!("IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
        match unit {
            1.0 => si("$"),
            0.001 => si(".MILLI."),
            _ => {
                let factor = self.add(format!("IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({}),{})", real(unit), si("$")));
                let exponents = self.add("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)");
                let name = if unit == 0.3048 { "foot" } else { "unit" };
                self.add(format!("IFCCONVERSIONBASEDUNIT({exponents},.LENGTHUNIT.,'{name}',{factor})"))
            }
        }
    }

    /// Adds a record as it is written, without its id and semicolon: `IFCDIRECTION((0.,0.,1.))`.
    pub fn add(&self, record: impl Into<String>) -> Id {
        self.records.borrow_mut().push(record.into());
        Id(self.records.borrow().len() as u64)
    }

    /// The id that the next record will get.
    pub fn next_id(&self) -> Id {
        Id(self.records.borrow().len() as u64 + 1)
    }

    /// Rewrites a record, as for a cycle or a fault.
    pub fn set(&self, id: Id, record: impl Into<String>) {
        self.records.borrow_mut()[id.0 as usize - 1] = record.into();
    }

    /// Adds an `IfcRoot`, given its attributes from `Name` on.
    pub fn rooted(&self, class: &str, from_name: impl Display) -> Id {
        self.add(format!("{class}('{}',{},{from_name})", self.next_id().global_id(), self.history))
    }

    /// The whole file.
    pub fn text(&self) -> String {
        let ifc = self.clone();
        let mut contained = ifc.contained.take();
        contained.sort();
        for group in contained.chunk_by(|a, b| a.0 == b.0) {
            let elements = list(group.iter().map(|pair| pair.1));
            ifc.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", format!("$,$,{elements},{}", group[0].0));
        }
        let mut text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');\n\
             FILE_NAME('','2000-01-01T00:00:00',(''),(''),'voidfill','voidfill','');\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n",
            self.schema
        );
        for (index, record) in ifc.records.take().iter().enumerate() {
            writeln!(text, "#{}={record};", index + 1).unwrap();
        }
        text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.text().into_bytes()
    }
}

/// Points, axes and placements.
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

/// Curves, profiles and representation items.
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

    /// The half space on the side of a plane that `normal` points to.
    pub fn half_space(&self, point: Point, normal: Point) -> Id {
        let x = if normal[1] == 0.0 && normal[2] == 0.0 { Y } else { X };
        let plane = self.add(format!("IFCPLANE({})", self.axes(point, normal, x)));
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

/// Styles and materials.
impl Ifc {
    /// A surface style. The fourth number is opacity.
    pub fn style(&self, name: &str, [r, g, b, opacity]: [f64; 4]) -> Id {
        let colour = self.add(format!("IFCCOLOURRGB($,{},{},{})", real(r), real(g), real(b)));
        let transparency = real(1.0 - opacity);
        let rendering = self.add(format!("IFCSURFACESTYLERENDERING({colour},{transparency},$,$,$,$,$,$,.NOTDEFINED.)"));
        self.add(format!("IFCSURFACESTYLE('{name}',.BOTH.,({rendering}))"))
    }

    fn styled_item(&self, item: Option<Id>, mut style: Id) -> Id {
        if self.schema == IFC2X3 {
            style = self.add(format!("IFCPRESENTATIONSTYLEASSIGNMENT(({style}))"));
        }
        self.add(format!("IFCSTYLEDITEM({},({style}),$)", optional(item)))
    }

    /// Gives an item a style, and returns the item.
    pub fn styled(&self, item: Id, style: Id) -> Id {
        self.styled_item(Some(item), style);
        item
    }

    /// Gives products or types a material that is drawn in a style.
    pub fn material(&self, name: &str, style: Id, objects: &[Id]) -> Id {
        let material = self.add(format!("IFCMATERIAL('{name}'{})", if self.schema == IFC2X3 { "" } else { ",$,$" }));
        let item = self.styled_item(None, style);
        let styled = self.add(format!("IFCSTYLEDREPRESENTATION({},'Style','Material',({item}))", self.context));
        self.add(format!("IFCMATERIALDEFINITIONREPRESENTATION($,$,({styled}),{material})"));
        self.rooted("IFCRELASSOCIATESMATERIAL", format!("$,$,{},{material}", list(objects)));
        material
    }
}

/// Products and their relationships.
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

/// A product being described. [`add`](Self::add), [`voiding`](Self::voiding) or [`filling`](Self::filling) ends it.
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
