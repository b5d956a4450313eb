//! A two-storey house with a porch. Its ridge runs along x, and its front faces south, towards -y.
//!
//! In a wall's frame, x runs along the outer face and y inward from it. A filler's frame is its opening's: the
//! wall's, moved to the middle of the sill.

use super::builder::{Id, Ifc, ORIGIN, Point, X, Y, Z, list};

const LENGTH: f64 = 10.0;
const DEPTH: f64 = 7.0;
const WALL: f64 = 0.3;
const STOREY: f64 = 2.8;
const FLOOR: f64 = 0.2;
const PLINTH: f64 = 0.3;
/// The height of the eaves above the upper floor.
const EAVES: f64 = 2.7;
/// The roofs slope as a 3-4-5 triangle does.
const SINE: f64 = 0.6;
const COSINE: f64 = 0.8;
const SLOPE: f64 = SINE / COSINE;
/// The width of window and door frames.
const FRAME: f64 = 0.07;

const WEST: Point = [-1.0, 0.0, 0.0];
const SOUTH: Point = [0.0, -1.0, 0.0];

pub fn model() -> Ifc {
    let ifc = Ifc::new();
    let house = House { ifc: &ifc, colours: Colours::new(&ifc), upper: ifc.add_storey("Upper floor", STOREY) };
    house.garden();
    house.outer_walls();
    house.interior();
    house.porch();
    house.main_roof();
    ifc
}

struct Colours {
    brick: Id,
    render: Id,
    stone: Id,
    tiles: Id,
    oak: Id,
    white: Id,
    green: Id,
    glass: Id,
    brass: Id,
    grass: Id,
}

impl Colours {
    fn new(ifc: &Ifc) -> Colours {
        Colours {
            brick: ifc.style("Brick", [0.71, 0.42, 0.31, 1.0]),
            render: ifc.style("Lime render", [0.95, 0.91, 0.82, 1.0]),
            stone: ifc.style("Sandstone", [0.78, 0.75, 0.68, 1.0]),
            tiles: ifc.style("Slate", [0.31, 0.35, 0.41, 1.0]),
            oak: ifc.style("Oak", [0.74, 0.56, 0.35, 1.0]),
            white: ifc.style("White paint", [0.98, 0.98, 0.97, 1.0]),
            green: ifc.style("Green paint", [0.20, 0.42, 0.40, 1.0]),
            glass: ifc.style("Glass", [0.45, 0.66, 0.80, 0.5]),
            brass: ifc.style("Brass", [0.85, 0.68, 0.27, 1.0]),
            grass: ifc.style("Grass", [0.53, 0.66, 0.39, 1.0]),
        }
    }
}

/// A type of door or window, with the void that it needs.
struct Joinery {
    class: &'static str,
    name: &'static str,
    size: [f64; 2],
    /// The profile of the opening.
    void: Id,
    map: Id,
}

struct House<'i> {
    ifc: &'i Ifc,
    colours: Colours,
    upper: Id,
}

/// The corners of a rectangle, anticlockwise.
fn corners([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> [[f64; 2]; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

/// The structure.
impl House<'_> {
    fn block(&self, colour: Id, min: Point, max: Point) -> Id {
        self.ifc.styled(self.ifc.cuboid(min, max), colour)
    }

    fn garden(&self) {
        let (ifc, colours) = (self.ifc, &self.colours);
        let outside = |class, name, items: &[Id]| {
            ifc.product(class).name(name).relative_to(ifc.site).container(Some(ifc.site)).body(items).add()
        };
        let lawn = self.block(colours.grass, [-2.0, -4.5, -0.5], [LENGTH + 4.0, DEPTH + 1.5, -PLINTH]);
        outside("IFCGEOGRAPHICELEMENT", "Lawn", &[lawn]);
        let step = self.block(colours.stone, [4.1, -2.0, -PLINTH], [5.9, -1.65, -0.15]);
        outside("IFCSLAB", "Path", &[step, self.block(colours.stone, [4.4, -4.5, -PLINTH], [5.6, -2.0, -0.27])]);
        let deck = self.block(colours.oak, [LENGTH + 0.05, 0.4, -PLINTH], [LENGTH + 2.8, DEPTH - 0.4, -0.1]);
        outside("IFCSLAB", "Terrace", &[deck]);

        let (east, north) = (LENGTH + 0.05, DEPTH + 0.05);
        let porch = [[3.55, -0.05], [3.55, -1.65], [6.45, -1.65], [6.45, -0.05]];
        let plan = [&porch[..], &[[east, -0.05], [east, north], [-0.05, north], [-0.05, -0.05]]].concat();
        let plinth = ifc.styled(ifc.prism(&plan, -PLINTH, 0.0), colours.stone);
        ifc.product("IFCSLAB").name("Plinth").tail("$,.BASESLAB.").body(&[plinth]).add();
    }

    fn wall(&self, name: &str, storey: Id, [x, y]: [f64; 2], along: Point, body: Id) -> Id {
        let wall = self.ifc.product("IFCWALL").name(name).relative_to(storey).container(Some(storey));
        wall.axes([x, y, 0.0], Z, along).body(&[body]).add()
    }

    /// The Body of a wall whose top follows a roof that is `eaves` high at both of its ends.
    fn gable(&self, width: f64, thickness: f64, eaves: f64) -> Id {
        let ifc = self.ifc;
        let block = ifc.cuboid(ORIGIN, [width, thickness, eaves + width * SLOPE]);
        let left = ifc.clip(block, ifc.half_space([0.0, 0.0, eaves], [-SINE, 0.0, COSINE]));
        ifc.clip(left, ifc.half_space([width, 0.0, eaves], [SINE, 0.0, COSINE]))
    }

    /// The Body of a wall that stands under the eaves.
    fn under_eaves(&self, length: f64, thickness: f64, eaves: f64) -> Id {
        let block = self.ifc.cuboid(ORIGIN, [length, thickness, eaves + thickness]);
        self.ifc.clip(block, self.ifc.half_space([0.0, 0.0, eaves], [0.0, -SINE, COSINE]))
    }

    fn outer_walls(&self) {
        let (ifc, colours, long) = (self.ifc, &self.colours, LENGTH - 2.0 * WALL);
        let sides = [
            ("South", [WALL, 0.0], X, long),
            ("East", [LENGTH, 0.0], Y, DEPTH),
            ("North", [LENGTH - WALL, DEPTH], WEST, long),
            ("West", [0.0, DEPTH], SOUTH, DEPTH),
        ];
        let lower @ [south, east, north, west] = sides.map(|(side, start, along, length)| {
            self.wall(&format!("{side} wall"), ifc.storey, start, along, ifc.cuboid(ORIGIN, [length, WALL, STOREY]))
        });
        ifc.material("Brick", colours.brick, &lower);
        let upper @ [upper_south, upper_east, upper_north, upper_west] = sides.map(|(side, start, along, length)| {
            let body = if along[0] == 0.0 { Self::gable } else { Self::under_eaves }(self, length, WALL, EAVES);
            self.wall(&format!("Upper {} wall", side.to_lowercase()), self.upper, start, along, body)
        });
        ifc.material("Lime render", colours.render, &upper);

        let (left, middle, right) = (1.6, long / 2.0, long - 1.6);
        let tall = self.glazed("IFCWINDOW", "Tall window", [1.6, 1.5], [3, 2], false);
        self.fit(&tall, ifc.storey, &[(south, left), (south, right), (north, right), (west, 2.0)], 0.8);
        let casement = self.glazed("IFCWINDOW", "Shuttered window", [1.0, 1.25], [2, 2], true);
        let in_eaves = [(upper_south, left), (upper_south, right), (upper_north, left), (upper_north, right)];
        let in_gables = [(upper_east, 2.0), (upper_east, 5.0), (upper_west, 2.0), (upper_west, 5.0)];
        self.fit(&casement, self.upper, &[in_eaves, in_gables].concat(), 0.75);
        let small = self.glazed("IFCWINDOW", "Landing window", [1.5, 0.7], [3, 1], false);
        self.fit(&small, self.upper, &[(upper_south, middle), (upper_north, middle)], 1.3);
        self.fit(&self.oculus(0.45), self.upper, &[(upper_east, DEPTH / 2.0), (upper_west, DEPTH / 2.0)], 3.2);
        self.fit(&self.glazed("IFCDOOR", "Garden door", [2.8, 2.3], [4, 1], false), ifc.storey, &[(east, 2.5)], 0.0);
        self.fit(&self.panelled_door(), ifc.storey, &[(south, middle), (north, left)], 0.0);

        let niche = ifc.across(self.arch(1.1, 1.8), 0.0, 0.2);
        ifc.product("IFCOPENINGELEMENT")
            .name("Niche")
            .tail("$,.RECESS.")
            .at([5.4, 0.0, 0.4])
            .body(&[niche])
            .voiding(east);
    }

    /// A profile with a semicircular head, standing on the origin.
    fn arch(&self, width: f64, height: f64) -> Id {
        let (ifc, radius) = (self.ifc, width / 2.0);
        let spring = height - radius;
        let points = [[-radius, 0.0], [radius, 0.0], [radius, spring], [0.0, height], [-radius, spring]];
        let points = ifc.add(format!("IFCCARTESIANPOINTLIST2D({})", list(points.map(|point| ifc.coordinates(point)))));
        let segments = "IFCLINEINDEX((1,2,3)),IFCARCINDEX((3,4,5)),IFCLINEINDEX((5,1))";
        ifc.profile(ifc.add(format!("IFCINDEXEDPOLYCURVE({points},({segments}),.F.)")), &[])
    }

    /// An opening through a wall, with the origin of its profile at `[x, z]`.
    fn pierce(&self, wall: Id, name: &str, profile: Id, [x, z]: [f64; 2]) -> Id {
        let opening = self.ifc.product("IFCOPENINGELEMENT").name(name).tail("$,.OPENING.").at([x, 0.0, z]);
        opening.body(&[self.ifc.across(profile, 0.0, WALL)]).voiding(wall)
    }

    fn interior(&self) {
        let (ifc, colours) = (self.ifc, &self.colours);
        let body = self.block(colours.render, ORIGIN, [DEPTH - 2.0 * WALL, 0.12, STOREY - FLOOR]);
        let partition = self.wall("Partition", ifc.storey, [3.3, WALL], Y, body);
        self.pierce(partition, "Kitchen arch", self.arch(1.6, 2.3), [2.5, 0.0]);

        let boards = self.block(colours.oak, [WALL, WALL, -FLOOR], [LENGTH - WALL, DEPTH - WALL, 0.0]);
        let upstairs = |class| ifc.product(class).relative_to(self.upper).container(Some(self.upper));
        let floor = upstairs("IFCSLAB").name("Upper floor").tail("$,.FLOOR.").body(&[boards]).add();
        let (steps, going, top, [near, far]) = (14, 0.25, 4.0, [DEPTH - WALL - 1.0, DEPTH - WALL]);
        let (rise, foot) = (STOREY / f64::from(steps), top + going * f64::from(steps));
        let well = ifc.cuboid([top, near, -FLOOR], [foot, far, 0.0]);
        ifc.product("IFCOPENINGELEMENT").name("Stairwell").tail("$,.OPENING.").body(&[well]).voiding(floor);

        let treads = (0..steps).flat_map(|step| [step, step + 1].map(|x| (x, step + 1)));
        let mut section = vec![[top, STOREY - FLOOR], [foot - going, 0.0], [foot, 0.0]];
        section.extend(treads.map(|(x, z)| [foot - going * f64::from(x), rise * f64::from(z)]));
        let flight = ifc.styled(ifc.across(ifc.polygon(&section), near, far), colours.oak);
        ifc.product("IFCSTAIR").name("Stair").tail("$,.STRAIGHT_RUN_STAIR.").body(&[flight]).add();
        let guard = self.block(colours.glass, [top, near - 0.04, 0.0], [foot, near - 0.02, 0.9]);
        let handrail = self.block(colours.oak, [top, near - 0.06, 0.9], [foot, near, 0.95]);
        upstairs("IFCRAILING").name("Balustrade").body(&[guard, handrail]).add();
    }

    fn porch(&self) {
        let (ifc, colours) = (self.ifc, &self.colours);
        let (width, depth, eaves) = (2.8, 1.6, 2.5);
        let (left, right, side) = ((LENGTH - width) / 2.0, (LENGTH + width) / 2.0, depth - WALL);
        let front = self.wall("Porch gable", ifc.storey, [left, -depth], X, self.gable(width, WALL, eaves));
        self.pierce(front, "Entrance arch", self.arch(1.8, 2.6), [width / 2.0, 0.0]);
        let sides = [([left, 0.0], SOUTH), ([right, -side], Y)].map(|(start, along)| {
            let wall = self.wall("Porch side", ifc.storey, start, along, self.under_eaves(side, WALL, eaves));
            self.pierce(wall, "Side arch", self.arch(0.7, 1.2), [side / 2.0, 0.8]);
            wall
        });
        ifc.material("Porch render", colours.render, &[front, sides[0], sides[1]]);
        let (length, ridge) = (depth + 0.25, [LENGTH / 2.0, -depth - 0.25, eaves + width / 2.0 * SLOPE]);
        let roof = ifc.product("IFCROOF").name("Porch roof").tail("$,.GABLE_ROOF.").axes(ridge, Z, Y).add();
        self.slopes(roof, length, width / 2.0 + 0.25);
    }

    /// The two slopes of a roof whose ridge runs along x from its origin. In a slope's frame, x is along the ridge,
    /// y runs up to it, and z is square to the tiles.
    fn slopes(&self, roof: Id, length: f64, run: f64) -> [Id; 2] {
        let (ifc, colours) = (self.ifc, &self.colours);
        let (rafter, boards, thin, thick) = (run / COSINE, 0.12, 0.14, 0.18);
        let plumb = |z: f64| [z * SLOPE, z];
        let courses = (rafter / 0.36).round();
        let mut tiles = vec![[-rafter, boards], plumb(boards), plumb(thin)];
        for course in 1..=courses as u32 {
            let y = -rafter * f64::from(course) / courses;
            tiles.extend([[y, thick], [y, thin]]);
        }
        tiles.pop();
        let deck = [[-rafter, 0.0], plumb(0.0), plumb(boards), [-rafter, boards]];
        let layers = [(ifc.polygon(&tiles), colours.tiles), (ifc.polygon(&deck), colours.white)];
        let layer = |(section, colour)| ifc.styled(ifc.extrude(section, ifc.axes(ORIGIN, X, Y), length), colour);
        let slopes = [(0.0, -SINE, X), (length, SINE, WEST)].map(|(x, lean, along)| {
            let slope = ifc.product("IFCSLAB").name("Roof slope").tail("$,.ROOF.").relative_to(roof).container(None);
            slope.axes([x, 0.0, 0.0], [0.0, lean, COSINE], along).body(&layers.map(layer)).add()
        });
        ifc.aggregate(roof, &slopes);
        slopes
    }

    fn main_roof(&self) {
        let (ifc, colours, verge) = (self.ifc, &self.colours, 0.4);
        let ridge = [-verge, DEPTH / 2.0, EAVES + DEPTH / 2.0 * SLOPE];
        let upstairs = |class| ifc.product(class).relative_to(self.upper).container(Some(self.upper));
        let roof = upstairs("IFCROOF").name("Roof").tail("$,.GABLE_ROOF.").at(ridge).add();
        let [south, north] = self.slopes(roof, LENGTH + 2.0 * verge, DEPTH / 2.0 + 0.45);

        let skylight = self.skylight([0.9, 1.4]);
        let skylights = [(south, 5.4), (south, 8.5), (north, 4.6)].map(|(slope, x)| {
            let void = ifc.extrude(skylight.void, ifc.at(ORIGIN), 0.2);
            let opening = ifc.product("IFCOPENINGELEMENT").name("Skylight opening").tail("$,.OPENING.");
            self.fill(&skylight, self.upper, opening.at([x, -3.2, 0.0]).body(&[void]).voiding(slope))
        });
        self.define(&skylight, &skylights);

        // The flue's opening belongs to the whole roof, so it cuts both slopes.
        let flue = ifc.cuboid([2.0, -0.45, -1.0], [2.7, 0.45, 1.0]);
        ifc.product("IFCOPENINGELEMENT").name("Chimney opening").tail("$,.OPENING.").body(&[flue]).voiding(roof);
        let stack = self.block(colours.brick, [2.0, -0.45, -ridge[2]], [2.7, 0.45, 1.0]);
        let cap = self.block(colours.stone, [1.93, -0.52, 1.0], [2.77, 0.52, 1.1]);
        let pot =
            |y| ifc.styled(ifc.extrude(ifc.circle([2.35, y], 0.12), ifc.at([0.0, 0.0, 1.1]), 0.35), colours.brick);
        upstairs("IFCCHIMNEY").name("Chimney").at(ridge).body(&[stack, cap, pot(-0.2), pot(0.2)]).add();
    }
}

/// Doors and windows.
impl House<'_> {
    /// Makes an opening at each wall and distance along it, and fills it.
    fn fit(&self, joinery: &Joinery, storey: Id, places: &[(Id, f64)], sill: f64) {
        let name = format!("{} opening", joinery.name);
        let openings = places.iter().map(|&(wall, x)| self.pierce(wall, &name, joinery.void, [x, sill]));
        let fillers: Vec<Id> = openings.map(|opening| self.fill(joinery, storey, opening)).collect();
        self.define(joinery, &fillers);
    }

    fn fill(&self, joinery: &Joinery, storey: Id, opening: Id) -> Id {
        let (ifc, [width, height]) = (self.ifc, joinery.size.map(|side| self.ifc.length(side)));
        let filler = ifc.product(joinery.class).name(joinery.name).tail(format!("$,{height},{width},$,$,$"));
        filler.container(Some(storey)).body(&[ifc.mapped(joinery.map, ORIGIN)]).filling(opening)
    }

    fn define(&self, Joinery { class, name, map, .. }: &Joinery, fillers: &[Id]) {
        let attributes = format!("'{name}',$,$,$,({map}),$,$,.{}.,.NOTDEFINED.,$,$", class.trim_start_matches("IFC"));
        let definition = self.ifc.rooted(&format!("{class}TYPE"), attributes);
        self.ifc.rooted("IFCRELDEFINESBYTYPE", format!("$,$,{},{definition}", list(fillers)));
    }

    fn joinery(&self, class: &'static str, name: &'static str, size: [f64; 2], items: &[Id]) -> Joinery {
        let void = self.ifc.rectangle([-size[0] / 2.0, 0.0], [size[0] / 2.0, size[1]]);
        Joinery { class, name, size, void, map: self.ifc.map(items) }
    }

    /// The profile of a frame with glazing bars.
    fn lattice(&self, [width, height]: [f64; 2], [columns, rows]: [u32; 2]) -> Id {
        let (ifc, bar) = (self.ifc, 0.04);
        let span = |size: f64, count: u32, index: u32| {
            let pitch = (size - 2.0 * FRAME + bar) / f64::from(count);
            (FRAME + pitch * f64::from(index), FRAME + pitch * f64::from(index + 1) - bar)
        };
        let light = |index: u32| {
            let ((x0, x1), (y0, y1)) = (span(width, columns, index % columns), span(height, rows, index / columns));
            ifc.ring(&corners([x0 - width / 2.0, y0], [x1 - width / 2.0, y1]))
        };
        let lights: Vec<Id> = (0..columns * rows).map(light).collect();
        ifc.profile(ifc.ring(&corners([-width / 2.0, 0.0], [width / 2.0, height])), &lights)
    }

    fn glazed(
        &self,
        class: &'static str,
        name: &'static str,
        size: [f64; 2],
        lights: [u32; 2],
        shutters: bool,
    ) -> Joinery {
        let (ifc, colours, half, height) = (self.ifc, &self.colours, size[0] / 2.0, size[1]);
        let mut items = vec![
            ifc.styled(ifc.across(self.lattice(size, lights), 0.1, 0.17), colours.white),
            self.block(colours.glass, [FRAME - half, 0.13, FRAME], [half - FRAME, 0.14, height - FRAME]),
            self.block(colours.stone, [-half - 0.06, -0.06, -0.06], [half + 0.06, 0.1, 0.01]),
        ];
        if shutters {
            items
                .extend([-size[0], half].map(|x| self.block(colours.green, [x, -0.04, 0.01], [x + half, 0.0, height])));
        } else {
            items.push(self.block(colours.stone, [-half - 0.12, -0.02, height], [half + 0.12, 0.0, height + 0.18]));
        }
        self.joinery(class, name, size, &items)
    }

    fn oculus(&self, radius: f64) -> Joinery {
        let (ifc, colours, centre, inner) = (self.ifc, &self.colours, [0.0, radius], radius - FRAME);
        let circle = |radius| ifc.add(format!("IFCCIRCLE({},{})", ifc.at_2d(centre), ifc.length(radius)));
        let items = [
            ifc.styled(ifc.across(ifc.profile(circle(radius), &[circle(inner)]), -0.02, 0.17), colours.white),
            ifc.styled(ifc.across(ifc.circle(centre, inner), 0.13, 0.14), colours.glass),
            self.block(colours.white, [-0.02, 0.1, FRAME], [0.02, 0.16, radius + inner]),
            self.block(colours.white, [-inner, 0.11, radius - 0.02], [inner, 0.15, radius + 0.02]),
        ];
        let (size, void) = ([2.0 * radius; 2], ifc.circle(centre, radius));
        Joinery { class: "IFCWINDOW", name: "Round window", size, void, map: ifc.map(&items) }
    }

    fn panelled_door(&self) -> Joinery {
        let (ifc, colours, [half, height]) = (self.ifc, &self.colours, [0.55, 2.2]);
        let (side, head) = (half - FRAME, height - FRAME);
        let right = [[side, head], [side, 0.0], [half, 0.0], [half, height]];
        let frame: Vec<_> = right.into_iter().chain(right.into_iter().rev().map(|[x, z]| [-x, z])).collect();
        let leaf =
            ifc.profile(ifc.ring(&corners([-side, 0.0], [side, head])), &[ifc.ring(&corners([-0.3, 1.3], [0.3, 1.9]))]);
        let items = [
            ifc.styled(ifc.across(ifc.polygon(&frame), 0.08, 0.2), colours.white),
            ifc.styled(ifc.across(leaf, 0.12, 0.17), colours.green),
            self.block(colours.green, [-0.3, 0.105, 0.25], [0.3, 0.12, 0.9]),
            self.block(colours.glass, [-0.3, 0.14, 1.3], [0.3, 0.15, 1.9]),
            ifc.styled(ifc.across(ifc.circle([0.38, 1.05], 0.035), 0.06, 0.23), colours.brass),
        ];
        self.joinery("IFCDOOR", "Panelled door", [2.0 * half, height], &items)
    }

    /// A window that lies in its x-y plane.
    fn skylight(&self, size: [f64; 2]) -> Joinery {
        let (ifc, colours, half) = (self.ifc, &self.colours, size[0] / 2.0);
        let frame = ifc.styled(ifc.extrude(self.lattice(size, [1, 1]), ifc.at(ORIGIN), 0.26), colours.white);
        let glass = self.block(colours.glass, [FRAME - half, FRAME, 0.22], [half - FRAME, size[1] - FRAME, 0.23]);
        self.joinery("IFCWINDOW", "Skylight", size, &[frame, glass])
    }
}
