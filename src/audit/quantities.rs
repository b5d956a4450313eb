//! Measures the volume and area of each host, before and after its openings are cut, and writes them as CSV or JSON.

use std::cell::LazyCell;
use std::fmt::Write;

use serde_json::{Value, json};

use super::finding::{Identity, json_listing};
use super::layers::{LayerQuantities, has_layers, measure_layers};
use super::lining::BodySurface;
use super::measure::{measure, rounded};
use super::remark::Remark;
use crate::engine::host::{self, CutStatus, HostCut, OpeningCut};
use crate::engine::select::parts::all_openings;
use crate::engine::select::representation::stored_mesh;
use crate::engine::{Context, Model, Options, catch_panic};
use crate::geometry::{Bounds, Solid, tolerance};
use crate::ifc::relations::Handle;
use crate::pool::prelude::*;
use crate::scene::Diagnostic;
use crate::sort::Sort;

/// The names of the measures, in JSON and as the headings of CSV.
const MEASURES: [&str; 4] = ["grossVolume", "netVolume", "grossArea", "netArea"];

/// What [`Model::quantities`] measured.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quantities {
    /// In order of STEP id.
    pub hosts: Vec<HostQuantities>,
    /// What could not be read, built or cut.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether layers were asked for, so that CSV has their columns.
    has_layers: bool,
}

/// The measures of one host. Each is the sum over the items of its Body, and `None` if it cannot be known.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HostQuantities {
    /// The host.
    pub element: Identity,
    /// How many openings it has, with those of its wholes that reach it.
    pub openings: usize,
    /// The volume of the Body, in cubic metres. A Body that is not closed has none.
    pub gross_volume: Option<f64>,
    /// The volume that the openings leave.
    pub net_volume: Option<f64>,
    /// The area of the Body's whole surface, in square metres.
    pub gross_area: Option<f64>,
    /// The area of the whole surface that the openings leave, reveals included.
    pub net_area: Option<f64>,
    /// Why each measure that is `None` is not known, and why openings took nothing. Each is listed once.
    pub remarks: Vec<Remark>,
    /// Each of its material layers that has a thickness, if [`Options::layers`] is set. There are none if the net
    /// volume is not known, or if a diagnostic says that it was not sliced.
    pub layers: Vec<LayerQuantities>,
}

impl Model {
    /// Measures each element that has openings, and each part that the openings of its whole reach.
    ///
    /// A stored `Mesh` gives the net measures, unless [`Options::recut`] is set. Of the other options, the tolerance,
    /// the deflections and the limits apply. With [`Options::layers`], each element that has material layers is
    /// measured too, and so are its layers.
    ///
    /// ```
    /// let quantities = voidfill::Model::open("assets/house.ifc")?.quantities(&voidfill::Options::default());
    /// assert!(quantities.hosts.iter().all(|host| host.net_volume <= host.gross_volume));
    /// print!("{}", quantities.to_csv());
    /// # Ok::<(), voidfill::ReadError>(())
    /// ```
    pub fn quantities(&self, options: &Options) -> Quantities {
        let context = Context::new(self, options);
        let products: Vec<Handle> = self.relations.products().collect();
        let is_host = |product| !all_openings(&self.relations, product).is_empty();
        let hosts =
            products.into_par_iter().filter(|&product| is_host(product) || has_layers(&context, self.entity(product)));
        let measured: Vec<_> =
            hosts.map(|host| catch_panic(self.entity(host), || measure_host(&context, host))).collect();
        if let Some(refusal) = context.refusal() {
            return Quantities { diagnostics: self.diagnostics(options, vec![refusal]), ..Quantities::default() };
        }
        let failed = |fault| (None, vec![Diagnostic::new(&fault, None)]);
        let (hosts, found): (Vec<_>, Vec<_>) = measured.into_iter().map(|host| host.unwrap_or_else(failed)).unzip();
        Quantities {
            hosts: hosts.into_iter().flatten().collect(),
            diagnostics: self.diagnostics(options, found.concat()),
            has_layers: options.layers,
        }
    }
}

fn measure_host(context: &Context, product: Handle) -> (Option<HostQuantities>, Vec<Diagnostic>) {
    let (record, tolerance) = (context.record(product), context.options.tolerance);
    let cut = host::cut_in_full(context, &record);
    let mut diagnostics = cut.diagnostics(&record);
    let (own, inherited) = cut.openings.split_at(context.model.relations.openings(product).len());
    let interior = Bounds::around(cut.uncut.iter().map(|piece| piece.solid.bounds())).grown(-tolerance);
    let reaches = |solid: &Solid| solid.bounds().overlaps(&interior);
    // An opening that failed may not have been tried, so its boxes decide.
    let counts =
        |opening: &&OpeningCut| opening.status != CutStatus::NotReached && opening.cutter.solids.iter().any(reaches);
    let openings = own.len() + inherited.iter().filter(counts).count();

    let is_built = cut.is_complete && !cut.shape.is_missing();
    let (gross_volume, gross_area) = if is_built { measure(&cut.uncut) } else { (None, None) };
    let mut remarks = Vec::from_iter(match gross_volume {
        Some(_) => None,
        None if is_built => Some(Remark::BodyNotClosed),
        None if !cut.is_complete => Some(Remark::BodyNotBuilt),
        None if context.model.relations.with_parts(product, |_| true).len() > 1 => Some(Remark::BodyInParts),
        None => Some(Remark::NoBody),
    });
    let (net_volume, net_area) = match stored_mesh(context, product, &record.representations()) {
        Some(mesh) => {
            let shape = context.shapes.build(mesh);
            diagnostics.extend(Diagnostic::each(&shape.faults, Some(&record.link())));
            let net = if shape.is_whole() { measure(&shape.hosts(tolerance)) } else { (None, None) };
            let why = if shape.is_whole() { Remark::MeshNotClosed } else { Remark::MeshNotBuilt };
            remarks.extend(net.0.is_none().then_some(why));
            net
        }
        None if !is_built => (None, None),
        None if cut.openings.iter().any(OpeningCut::is_failed) => {
            remarks.push(Remark::CutFailed);
            (None, None)
        }
        None => measure(&cut.shape.pieces),
    };
    if is_built && openings > 0 {
        let taken = gross_volume.zip(net_volume).map(|(gross, net)| gross - net);
        remarks.extend(remarks_on_openings(context, &cut, own.len(), taken));
    }
    remarks.stable_sort();
    remarks.dedup();
    let element = Identity::of(record.entity);
    let is_layered = has_layers(context, record.entity);
    let layers = match net_volume {
        Some(_) if is_layered => measure_layers(context, &record, cut.shape, &mut diagnostics),
        _ => Vec::new(),
    };
    let quantities =
        HostQuantities { element, openings, gross_volume, net_volume, gross_area, net_area, remarks, layers };
    ((openings > 0 || is_layered).then_some(quantities), diagnostics)
}

/// Why openings took nothing. The first `own` are the host's own, and `taken` is the volume that all of them took.
fn remarks_on_openings(context: &Context, cut: &HostCut, own: usize, taken: Option<f64>) -> Vec<Remark> {
    let surface = LazyCell::new(|| BodySurface::new(&cut.uncut));
    let is_lined = |opening: &OpeningCut| surface.lines(&opening.cutter.solids, context.budget());
    let subtracted = cut.openings.iter().filter(|opening| opening.status == CutStatus::Subtracted);
    let volume: f64 = subtracted.flat_map(|opening| &opening.cutter.solids).map(Solid::volume).sum();
    let is_shaved = taken.is_some_and(|taken| taken < tolerance::SHAVED_SHARE * volume);
    let is_reference = |opening: &OpeningCut| {
        let opening = context.model.relations.product(opening.step_id());
        opening.is_some_and(|opening| context.record(opening).representations().reference.is_some())
    };
    let remark = |(index, opening): (usize, &OpeningCut)| match opening.status {
        CutStatus::NotReached if is_lined(opening) => Some(Remark::AlreadyCut),
        CutStatus::Subtracted if is_shaved && is_lined(opening) => Some(Remark::AlreadyCut),
        // Most openings of a whole are meant for its other parts.
        _ if index >= own => None,
        CutStatus::NotReached => Some(Remark::OpeningMisses),
        CutStatus::NoSolid if is_reference(opening) => Some(Remark::AlreadyCut),
        CutStatus::NoSolid => Some(Remark::OpeningNotCut),
        CutStatus::Subtracted | CutStatus::Failed => None,
    };
    cut.openings.iter().enumerate().filter_map(remark).collect()
}

impl HostQuantities {
    /// In the order of [`MEASURES`], rounded to the resolution of the output.
    fn measures(&self) -> [Option<f64>; 4] {
        [self.gross_volume, self.net_volume, self.gross_area, self.net_area].map(|measure| measure.map(rounded))
    }
}

impl Quantities {
    /// A table as RFC 4180 defines it, with a line of headings. A measure that is not known is an empty cell.
    ///
    /// If layers were asked for, each has a row after its host's, and five columns that are empty in other rows.
    ///
    /// Text that a spreadsheet would take for a formula, a number or a date starts with an apostrophe.
    pub fn to_csv(&self) -> String {
        self.csv("", |_| String::new())
    }

    /// As [`to_csv`](Self::to_csv), with a last column `remarks` that gives each as its name and its explanation.
    pub fn to_csv_with_remarks(&self) -> String {
        self.csv(",remarks", |host| {
            let remarks = Vec::from_iter(host.remarks.iter().map(|remark| format!("{}: {remark}", remark.name())));
            if remarks.is_empty() { ",".into() } else { format!(",\"{}\"", remarks.join("; ")) }
        })
    }

    /// `heading` ends the first line, and `ending` each of the others.
    fn csv(&self, heading: &str, ending: impl Fn(&HostQuantities) -> String) -> String {
        let of_layers = if self.has_layers { ",layer,material,thickness,air,layerVolume" } else { "" };
        let mut csv = format!("stepId,globalId,ifcClass,name,openings,{}{of_layers}{heading}\r\n", MEASURES.join(","));
        let [no_layer, no_ending] = [of_layers, heading].map(|headings| ",".repeat(headings.matches(',').count()));
        for host in &self.hosts {
            let Identity { step_id, global_id, class, name } = &host.element;
            let name = text_cell(name.as_deref().unwrap_or_default(), looks_like_a_value);
            let global_id = text_cell(global_id, |_| false);
            let measures = host.measures().map(|measure| measure.map(|m| m.to_string()).unwrap_or_default()).join(",");
            let mut row = |cells: String| {
                write!(csv, "{step_id},{global_id},{class},{name},{cells}\r\n").expect("a String takes any text");
            };
            row(format!("{},{measures}{no_layer}{}", host.openings, ending(host)));
            for LayerQuantities { index, material, thickness, is_air, net_volume } in &host.layers {
                let material = text_cell(material.as_deref().unwrap_or_default(), looks_like_a_value);
                let [thickness, volume] = [*thickness, *net_volume].map(rounded);
                row(format!(",,,,,{index},{material},{thickness},{is_air},{volume}{no_ending}"));
            }
        }
        csv
    }

    /// `{"hosts": […]}`, with one host to a line. A measure that is not known is `null`. A host that has remarks
    /// lists them in `remarks`, each with a `code` and a `message`. One that has layers lists them in `layers`.
    pub fn to_json(&self) -> String {
        let host = |host: &HostQuantities| {
            let mut object = host.element.to_json();
            object["openings"] = host.openings.into();
            MEASURES.into_iter().zip(host.measures()).for_each(|(name, measure)| object[name] = Value::from(measure));
            if !host.remarks.is_empty() {
                let remark = |remark: &Remark| json!({"code": remark.name(), "message": remark.to_string()});
                object["remarks"] = host.remarks.iter().map(remark).collect();
            }
            if !host.layers.is_empty() {
                object["layers"] = host.layers.iter().map(LayerQuantities::to_json).collect();
            }
            object
        };
        json_listing("hosts", self.hosts.iter().map(host))
    }
}

/// Whether a spreadsheet would read it as a number, a date or a time, such as `007`, `1E5` or `3-4`.
fn looks_like_a_value(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || ".,-/:%eE ".contains(c))
}

/// A quoted cell that a spreadsheet keeps as text. Control codes, which a terminal would obey, become spaces.
fn text_cell(text: &str, is_value: impl Fn(&str) -> bool) -> String {
    let text = text.replace(char::is_control, " ").replace('"', "\"\"");
    let start = text.trim_start();
    let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("\"{}{text}\"", if is_formula || is_value(start) { "'" } else { "" })
}
