//! Styles and materials.

use super::{IFC2X3, Id, Ifc, list, optional, real};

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
