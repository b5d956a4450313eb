//! The library's results as JSON, in the shapes that `src/data.ts` and `src/reports.ts` declare.

use voidfill::{
    Audit, Change, Diagnostic, Element, Filling, Finding, Hit, HostQuantities, Identity, LayerQuantities, Link,
    MapConversion, Material, Plans, Product, ProductMaterial, Properties, Property, PropertySet, PropertyValue,
    Quantities, Remark, Report, Scene, WrittenIfc,
};

use crate::json::{Json, ToJson, list, members, object};

/// The greatest integer that a JavaScript number holds along with all below it.
pub const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

fn diagnostics(diagnostics: &[Diagnostic]) -> Json {
    list(diagnostics, |diagnostic| {
        object! {
            "code": diagnostic.code.name(),
            "severity": diagnostic.severity.name(),
            "stepId": diagnostic.step_id,
            "globalId": diagnostic.global_id,
            "message": diagnostic.message,
        }
    })
}

fn identity_of(step_id: u64, global_id: &str, class: &str, name: Option<&str>) -> Json {
    object! { "stepId": step_id, "globalId": global_id, "ifcClass": class, "name": name }
}

fn identity(identity: &Identity) -> Json {
    identity_of(identity.step_id, &identity.global_id, identity.class, identity.name.as_deref())
}

fn link(link: &Link) -> Json {
    object! { "stepId": link.step_id(), "globalId": link.global_id() }
}

/// A `Row` of `src/product.ts`.
pub fn product(product: Product) -> Json {
    let step_id = |other: Product| other.step_id();
    [
        identity_of(product.step_id(), &product.global_id(), product.class(), product.name().as_deref()),
        product.parent().map(step_id).to_json(),
        list(product.children(), step_id),
        list(product.openings(), step_id),
        list(product.hosts(), step_id),
        list(product.fillers(), step_id),
        list(product.fills(), step_id),
    ]
    .to_json()
}

pub fn material(material: &Material) -> Json {
    object! {
        "name": material.name(),
        "color": material.color(),
        "linearColor": material.linear_color(),
        "roughness": material.roughness(),
        "metallic": material.metallic(),
    }
}

/// The `Details` of `src/sinks.ts`, unless the element has none.
pub fn details(element: &Element) -> Option<Json> {
    let has_lists = !(element.openings().is_empty() && element.diagnostics().is_empty());
    let has_parts = element.filling().is_some() || element.kernel().is_some() || element.properties().is_some();
    (has_lists || has_parts).then(|| {
        object! {
            "openings": list(element.openings(), link),
            "filling": element.filling().map(filling),
            "kernel": element.kernel().map(|kernel| kernel.name()),
            "properties": element.properties().map(properties),
            "diagnostics": diagnostics(element.diagnostics()),
        }
    })
}

fn filling(filling: &Filling) -> Json {
    object! {
        "opening": link(filling.opening()),
        "host": filling.host().map(link),
        "transform": filling.transform().as_flattened(),
    }
}

pub fn properties(properties: &Properties) -> Json {
    let product_type = properties.product_type();
    object! {
        "sets": list(properties.sets(), |set| property_set(set)),
        "type": product_type.map(|it| identity_of(it.step_id, &it.global_id, it.class, it.name.as_deref())),
        "materials": list(properties.materials(), product_material),
        "diagnostics": diagnostics(properties.diagnostics()),
    }
}

fn property_set(set: &PropertySet) -> Json {
    object! {
        "stepId": set.step_id,
        "ifcClass": set.class,
        "name": set.name,
        "properties": list(&set.properties, property),
    }
}

fn property(property: &Property) -> Json {
    object! {
        "name": property.name,
        "value": property_value(&property.value),
        "valueType": property.value_type,
        "unit": property.unit,
    }
}

fn property_value(value: &PropertyValue) -> Json {
    match value {
        PropertyValue::Unset => None::<bool>.to_json(),
        PropertyValue::Boolean(flag) => flag.to_json(),
        PropertyValue::Integer(integer) if integer.unsigned_abs() > MAX_SAFE_INTEGER => integer.to_string().to_json(),
        PropertyValue::Integer(integer) => integer.to_json(),
        PropertyValue::Real(real) => real.to_json(),
        PropertyValue::Text(text) => text.to_json(),
        PropertyValue::List(items) => list(items, property_value),
        PropertyValue::Group(group) => {
            members(group.iter().map(|member| (&*member.name, property_value(&member.value))))
        }
    }
}

fn product_material(material: &ProductMaterial) -> Json {
    object! {
        "stepId": material.step_id,
        "name": material.name,
        "category": material.category,
        "memberName": material.member_name,
        "thickness": material.thickness,
        "fraction": material.fraction,
    }
}

/// The `Summary` of `src/scene.ts`.
pub fn summary(scene: &Scene) -> Json {
    object! {
        "origin": scene.origin(),
        "bounds": scene.bounds().map(|[min, max]| object! { "min": min, "max": max }),
        "mapConversion": scene.map_conversion().map(map_conversion),
        "toMap": scene.to_map().as_ref().map(|transform| transform.as_flattened()),
        "report": report(scene.report()),
    }
}

fn map_conversion(conversion: &MapConversion) -> Json {
    object! {
        "eastings": conversion.eastings,
        "northings": conversion.northings,
        "orthogonalHeight": conversion.orthogonal_height,
        "xAxisAbscissa": conversion.x_axis_abscissa,
        "xAxisOrdinate": conversion.x_axis_ordinate,
        "scale": conversion.scale,
        "crs": conversion.crs,
    }
}

pub fn report(report: &Report) -> Json {
    let cuts = &report.cuts;
    object! {
        "diagnostics": diagnostics(&report.diagnostics),
        "elements": report.elements,
        "cuts": object! {
            "polygon": cuts.polygon,
            "fallback": cuts.fallback,
            "surface": cuts.surface,
            "failed": cuts.failed,
        },
        "openingsCut": report.openings_cut,
        "fillersPlaced": report.fillers_placed,
    }
}

pub fn hit(hit: &Hit) -> Json {
    object! {
        "stepId": hit.element.step_id(),
        "layer": hit.layer,
        "point": hit.point,
        "normal": hit.normal,
        "distance": hit.distance,
    }
}

pub fn change(change: &Change) -> Json {
    object! {
        "opening": change.opening,
        "rebuilt": change.rebuilt,
        "moved": change.moved,
        "removed": change.removed,
    }
}

pub fn plans(plans: &Plans) -> Json {
    object! { "svg": plans.svg, "heights": plans.heights, "diagnostics": diagnostics(&plans.diagnostics) }
}

pub fn audit(audit: &Audit) -> Json {
    object! {
        "findings": list(&audit.findings, finding),
        "hasErrors": audit.has_errors(),
        "diagnostics": diagnostics(&audit.diagnostics),
    }
}

fn finding(finding: &Finding) -> Json {
    object! {
        "code": finding.code.name(),
        "severity": finding.severity.name(),
        "elements": list(&finding.elements, identity),
        "message": finding.message,
    }
}

pub fn quantities(quantities: &Quantities) -> Json {
    object! {
        "hosts": list(&quantities.hosts, host_quantities),
        "csv": quantities.to_csv_with_remarks(),
        "diagnostics": diagnostics(&quantities.diagnostics),
    }
}

fn host_quantities(host: &HostQuantities) -> Json {
    let remark = |remark: &Remark| object! { "code": remark.name(), "message": remark.to_string() };
    object! {
        "stepId": host.element.step_id,
        "globalId": host.element.global_id,
        "ifcClass": host.element.class,
        "name": host.element.name,
        "openings": host.openings,
        "grossVolume": host.gross_volume,
        "netVolume": host.net_volume,
        "grossArea": host.gross_area,
        "netArea": host.net_area,
        "remarks": list(&host.remarks, remark),
        "layers": list(&host.layers, layer_quantities),
    }
}

fn layer_quantities(layer: &LayerQuantities) -> Json {
    object! {
        "index": layer.index,
        "material": layer.material,
        "thickness": layer.thickness,
        "isAir": layer.is_air,
        "netVolume": layer.net_volume,
    }
}

/// All but its bytes.
pub fn written_ifc(written: &WrittenIfc) -> Json {
    object! { "hosts": written.hosts, "diagnostics": diagnostics(&written.diagnostics) }
}
