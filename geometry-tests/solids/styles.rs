//! Where an item's colour comes from.

use super::*;

const RED: [f64; 4] = [1.0, 0.0, 0.0, 1.0];
const GREEN: [f64; 4] = [0.0, 1.0, 0.0, 1.0];
const GLASS: [f64; 4] = [0.0, 0.0, 1.0, 0.25];

impl Converted {
    fn in_colour(&self, colour: [f64; 4]) -> Measured {
        self.measure(|instance| instance.material().color().map(f64::from) == colour)
    }
}

fn painted(ifc: &Ifc, item: Id, colour: [f64; 4]) -> Id {
    ifc.styled(item, ifc.style("Paint", colour))
}

#[test]
fn item_has_its_style_in_every_schema() {
    for schema in SCHEMAS {
        let ifc = Ifc::with(schema, 1.0);
        let converted = Converted::items(&ifc, &[painted(&ifc, ifc.cuboid(ORIGIN, CUBE), GLASS)]);
        converted.in_colour(GLASS).assert_box(ORIGIN, CUBE);
        assert_eq!(converted.instances()[0].material().name(), "Paint");
    }
}

#[test]
fn mapped_item_styles_only_what_has_no_style() {
    let ifc = Ifc::new();
    let map = ifc.map(&[painted(&ifc, ifc.cuboid(ORIGIN, CUBE), RED), ifc.cuboid(CUBE, [3.0; 3])]);
    let converted = Converted::items(&ifc, &[painted(&ifc, ifc.mapped(map, ORIGIN), GREEN)]);
    converted.in_colour(RED).assert_box(ORIGIN, CUBE);
    converted.in_colour(GREEN).assert_box(CUBE, [3.0; 3]);
}

#[test]
fn difference_has_the_style_of_its_first_operand_unless_it_has_its_own() {
    let ifc = Ifc::new();
    let [solid, cutter] =
        [([2.0; 3], RED), (CUBE, GREEN)].map(|(max, colour)| painted(&ifc, ifc.cuboid(ORIGIN, max), colour));
    let item = ifc.boolean("DIFFERENCE", solid, cutter);
    Converted::items(&ifc, &[item]).in_colour(RED).assert_solid(7.0, 24.0);
    Converted::items(&ifc, &[painted(&ifc, item, GLASS)]).in_colour(GLASS).assert_solid(7.0, 24.0);
}

#[test]
fn operands_of_a_union_keep_their_colours() {
    let ifc = Ifc::new();
    let (first, second) = (ifc.cuboid(ORIGIN, [2.0; 3]), ifc.cuboid(CUBE, [3.0; 3]));
    let converted =
        Converted::items(&ifc, &[ifc.boolean("UNION", painted(&ifc, first, RED), painted(&ifc, second, GREEN))]);
    converted.in_colour(RED).assert_area(21.0).assert_bounds(ORIGIN, [2.0; 3]);
    converted.in_colour(GREEN).assert_area(21.0).assert_bounds(CUBE, [3.0; 3]);
}

#[test]
fn layers_keep_their_colours_through_a_cut() {
    let ifc = Ifc::new();
    let layers = [(0.0, RED), (1.0, GREEN)];
    let items = layers.map(|(y, colour)| painted(&ifc, ifc.cuboid([0.0, y, 0.0], [3.0, y + 1.0, 3.0]), colour));
    let wall = ifc.element("IFCWALL", &items);
    ifc.hole(wall, [1.0, 0.0, 1.0], [2.0; 3]);
    let converted = Converted::of(&ifc, wall);
    for (_, colour) in layers {
        converted.in_colour(colour).assert_solid(8.0, 32.0);
    }
}

#[test]
fn style_of_the_item_comes_before_the_material_and_that_before_the_type() {
    let ifc = Ifc::new();
    let item = ifc.cuboid(ORIGIN, CUBE);
    let wall = ifc.element("IFCWALL", &[item]);
    let kind = ifc.rooted("IFCWALLTYPE", "$,$,$,$,$,$,$,.STANDARD.");
    ifc.rooted("IFCRELDEFINESBYTYPE", format!("$,$,({wall}),{kind}"));
    ifc.material("Glass", ifc.style("Glass", GLASS), &[kind]);
    Converted::of(&ifc, wall).in_colour(GLASS).assert_area(6.0);
    ifc.material("Brick", ifc.style("Brick", RED), &[wall]);
    Converted::of(&ifc, wall).in_colour(RED).assert_area(6.0);
    painted(&ifc, item, GREEN);
    Converted::of(&ifc, wall).in_colour(GREEN).assert_area(6.0);
}

#[test]
fn material_is_found_through_a_layer_set_usage() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, CUBE);
    let layer =
        ifc.add(format!("IFCMATERIALLAYER({},1.,$,$,$,$,$)", ifc.material("Brick", ifc.style("Brick", RED), &[])));
    let set = ifc.add(format!("IFCMATERIALLAYERSET(({layer}),$,$)"));
    let usage = ifc.add(format!("IFCMATERIALLAYERSETUSAGE({set},.AXIS2.,.POSITIVE.,0.,$)"));
    ifc.rooted("IFCRELASSOCIATESMATERIAL", format!("$,$,({wall}),{usage}"));
    Converted::of(&ifc, wall).in_colour(RED).assert_area(6.0);
}

#[test]
fn colour_map_paints_faces_and_survives_a_cut() {
    let ifc = Ifc::new();
    let item = painted(&ifc, ifc.face_set(&box_corners(ORIGIN, [3.0, 1.0, 3.0]), &BOX_FACES), GLASS);
    let colours = ifc.add("IFCCOLOURRGBLIST(((1.,0.,0.),(0.,1.,0.)))");
    ifc.add(format!("IFCINDEXEDCOLOURMAP({item},$,{colours},(1,1,2,1,1,1))"));
    let wall = ifc.element("IFCWALL", &[item]);
    Converted::of(&ifc, wall).in_colour(GREEN).assert_area(9.0);
    ifc.hole(wall, [1.0, 0.0, 1.0], [2.0; 3]);
    let converted = Converted::of(&ifc, wall);
    for (colour, area) in [(GREEN, 8.0), (RED, 20.0), (GLASS, 4.0)] {
        converted.in_colour(colour).assert_area(area);
    }
}

#[test]
fn colour_index_of_no_colour_is_reported() {
    let ifc = Ifc::new();
    let item = ifc.face_set(&box_corners(ORIGIN, CUBE), &BOX_FACES);
    let colours = ifc.add("IFCCOLOURRGBLIST(((1.,0.,0.)))");
    ifc.add(format!("IFCINDEXEDCOLOURMAP({item},$,{colours},(1,1,1,1,1,2))"));
    let converted = Converted::items(&ifc, &[item]);
    converted.assert_codes(&[Code::IndexOutOfRange]).assert_box(ORIGIN, CUBE);
    converted.in_colour(RED).assert_area(5.0);
}

#[test]
fn shells_of_a_surface_model_keep_their_styles() {
    let ifc = Ifc::new();
    let shells = [(ORIGIN, CUBE, RED), (CUBE, [3.0; 3], GREEN)].map(|(min, max, colour)| {
        painted(&ifc, ifc.shell("IFCCLOSEDSHELL", &box_corners(min, max), &BOX_FACES), colour)
    });
    let converted = Converted::items(&ifc, &[ifc.add(format!("IFCSHELLBASEDSURFACEMODEL({})", list(shells)))]);
    converted.in_colour(RED).assert_box(ORIGIN, CUBE);
    converted.in_colour(GREEN).assert_box(CUBE, [3.0; 3]);
}

#[test]
fn reveals_of_a_face_set_with_only_a_colour_map_take_its_colour() {
    let ifc = Ifc::new();
    let item = ifc.face_set(&box_corners(ORIGIN, [3.0, 1.0, 3.0]), &BOX_FACES);
    let colours = ifc.add("IFCCOLOURRGBLIST(((1.,0.,0.)))");
    ifc.add(format!("IFCINDEXEDCOLOURMAP({item},$,{colours},(1,1,1,1,1,1))"));
    let wall = ifc.element("IFCWALL", &[item]);
    ifc.hole(wall, [1.0, 0.0, 1.0], [2.0; 3]);
    Converted::of(&ifc, wall).in_colour(RED).assert_solid(8.0, 32.0);
}
