//! Converts the library's plain data to the dataclasses of `_data.py` and `_reports.py`.

use std::sync::Arc;

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyList, PyTuple};
use voidfill::{
    Audit, Change, Cuts, Diagnostic, Filling, Finding, HostQuantities, Identity, LayerQuantities, Link, MapConversion,
    Material, Plans, ProductMaterial, ProductType, Properties, Property, PropertySet, PropertyValue, Quantities,
    Remark, Report, Seconds, Section, SectionPart, SectionPlane, WrittenIfc,
};

use crate::mesh::Mesh;
use crate::{Object, arrays};

pub trait ToRecord {
    fn to_record<'py>(&self, py: Python<'py>) -> Object<'py>;
}

/// Lets a value be returned to Python as its record.
pub struct Record<T>(pub T);

impl<'py, T: ToRecord> IntoPyObject<'py> for Record<T> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> Object<'py> {
        self.0.to_record(py)
    }
}

/// The public class of this name.
pub fn class<'py>(py: Python<'py>, name: &str) -> Object<'py> {
    static PACKAGE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    PACKAGE.get_or_try_init(py, || py.import("voidfill").map(Bound::unbind))?.bind(py).getattr(name)
}

/// Implements [`ToRecord`] by calling a public class with keyword arguments.
macro_rules! records {
    ($(|$value:ident: $type:ty, $py:ident| $class:ident { $($field:ident: $argument:expr),* $(,)? })*) => {$(
        impl ToRecord for $type {
            fn to_record<'py>(&self, $py: Python<'py>) -> Object<'py> {
                let ($value, keywords) = (self, PyDict::new($py));
                $(keywords.set_item(pyo3::intern!($py, stringify!($field)), $argument)?;)*
                class($py, stringify!($class))?.call((), Some(&keywords))
            }
        }
    )*};
}

records! {
    |surface: (Vec<[f64; 3]>, Vec<u32>), py| Triangles {
        positions: arrays::copy(py, &surface.0), indices: arrays::copy(py, surface.1.as_chunks::<3>().0)
    }
    |corners: [[f64; 3]; 2], py| Bounds { min: PyTuple::new(py, corners[0])?, max: PyTuple::new(py, corners[1])? }
    |material: Material, py| Material {
        name: material.name(),
        color: PyTuple::new(py, material.color())?,
        linear_color: PyTuple::new(py, material.linear_color())?,
        roughness: material.roughness(),
        metallic: material.metallic(),
    }
    |link: Link, py| Link { step_id: link.step_id(), global_id: link.global_id() }
    |of: Identity, py| Identity { step_id: of.step_id, global_id: &of.global_id, ifc_class: of.class, name: &of.name }
    |of: ProductType, py| Identity {
        step_id: of.step_id, global_id: &of.global_id, ifc_class: of.class, name: &of.name
    }
    |filling: Filling, py| Filling {
        opening: Record(filling.opening()),
        host: Record(filling.host()),
        transform: arrays::matrix(py, filling.transform()),
    }
    |map: MapConversion, py| MapConversion {
        eastings: map.eastings,
        northings: map.northings,
        orthogonal_height: map.orthogonal_height,
        x_axis_abscissa: map.x_axis_abscissa,
        x_axis_ordinate: map.x_axis_ordinate,
        scale: map.scale,
        crs: &map.crs,
    }

    |property: Property, py| Property {
        name: &property.name,
        value: Record(&property.value),
        value_type: property.value_type.as_deref(),
        unit: &property.unit,
    }
    |set: PropertySet, py| PropertySet {
        step_id: set.step_id, ifc_class: set.class, name: &set.name, properties: Record(&set.properties[..])
    }
    |material: ProductMaterial, py| ProductMaterial {
        step_id: material.step_id,
        name: &material.name,
        category: &material.category,
        member_name: &material.member_name,
        thickness: material.thickness,
        fraction: material.fraction,
    }
    |properties: Properties, py| Properties {
        sets: Record(properties.sets()),
        type: Record(properties.product_type()),
        materials: Record(properties.materials()),
        diagnostics: Record(properties.diagnostics()),
    }

    |part: SectionPart, py| SectionPart {
        instance: part.instance,
        material_index: part.material_index,
        points: arrays::copy(py, &part.points),
        ring_ends: PyArray1::from_slice(py, &part.ring_ends),
        indices: arrays::copy(py, part.indices.as_chunks::<3>().0),
        lines: PyTuple::new(py, part.lines.iter().map(|line| arrays::copy(py, line)))?,
        area: part.area(),
    }
    |section: Section, py| ElementSection {
        step_id: section.step_id, parts: Record(&section.parts[..]), area: section.area()
    }
    |cut: (SectionPlane, Vec<Section>), py| Section {
        transform: arrays::matrix(py, cut.0.transform()), elements: Record(&cut.1[..])
    }

    |diagnostic: Diagnostic, py| Diagnostic {
        code: diagnostic.code.name(),
        severity: diagnostic.severity.name(),
        step_id: diagnostic.step_id,
        global_id: &diagnostic.global_id,
        message: &diagnostic.message,
    }
    |cuts: Cuts, py| Cuts { polygon: cuts.polygon, fallback: cuts.fallback, surface: cuts.surface, failed: cuts.failed }
    |seconds: Seconds, py| Seconds { read: seconds.read, relate: seconds.relate, build: seconds.build }
    |report: Report, py| Report {
        diagnostics: Record(&report.diagnostics[..]),
        elements: report.elements,
        cuts: Record(report.cuts),
        openings_cut: report.openings_cut,
        fillers_placed: report.fillers_placed,
        seconds: Record(report.seconds),
    }

    |finding: Finding, py| Finding {
        code: finding.code.name(),
        severity: finding.severity.name(),
        elements: Record(&finding.elements[..]),
        message: &finding.message,
    }
    |audit: Audit, py| Audit {
        findings: Record(&audit.findings[..]),
        has_errors: audit.has_errors(),
        diagnostics: Record(&audit.diagnostics[..]),
    }
    |remark: Remark, py| Remark { code: remark.name(), message: remark.to_string() }
    |layer: LayerQuantities, py| LayerQuantities {
        index: layer.index,
        material: &layer.material,
        thickness: layer.thickness,
        is_air: layer.is_air,
        net_volume: layer.net_volume,
    }
    |host: HostQuantities, py| HostQuantities {
        step_id: host.element.step_id,
        global_id: &host.element.global_id,
        ifc_class: host.element.class,
        name: &host.element.name,
        openings: host.openings,
        gross_volume: host.gross_volume,
        net_volume: host.net_volume,
        gross_area: host.gross_area,
        net_area: host.net_area,
        remarks: Record(&host.remarks[..]),
        layers: Record(&host.layers[..]),
    }
    |quantities: Quantities, py| Quantities {
        hosts: Record(&quantities.hosts[..]),
        csv: quantities.to_csv_with_remarks(),
        diagnostics: Record(&quantities.diagnostics[..]),
    }

    |written: WrittenIfc, py| WrittenIfc {
        bytes: PyBytes::new(py, &written.bytes), hosts: written.hosts, diagnostics: Record(&written.diagnostics[..])
    }
    |plans: Plans, py| Plans {
        svg: &plans.svg, heights: PyTuple::new(py, &plans.heights)?, diagnostics: Record(&plans.diagnostics[..])
    }
    |change: Change, py| Change {
        opening: change.opening,
        rebuilt: PyTuple::new(py, &change.rebuilt)?,
        moved: PyTuple::new(py, &change.moved)?,
        removed: PyTuple::new(py, &change.removed)?,
    }
}

impl ToRecord for PropertyValue {
    fn to_record<'py>(&self, py: Python<'py>) -> Object<'py> {
        match self {
            PropertyValue::Unset => Ok(py.None().into_bound(py)),
            PropertyValue::Boolean(value) => value.into_bound_py_any(py),
            PropertyValue::Integer(value) => value.into_bound_py_any(py),
            PropertyValue::Real(value) => value.into_bound_py_any(py),
            PropertyValue::Text(value) => value.into_bound_py_any(py),
            PropertyValue::List(values) => Ok(PyList::new(py, values.iter().map(Record))?.into_any()),
            PropertyValue::Group(members) => {
                let group = PyDict::new(py);
                members.iter().try_for_each(|member| group.set_item(&member.name, Record(&member.value)))?;
                Ok(group.into_any())
            }
        }
    }
}

impl ToRecord for Arc<voidfill::Mesh> {
    fn to_record<'py>(&self, py: Python<'py>) -> Object<'py> {
        Mesh::new(py, self.clone())?.into_bound_py_any(py)
    }
}

impl<T: ToRecord> ToRecord for [T] {
    fn to_record<'py>(&self, py: Python<'py>) -> Object<'py> {
        Ok(PyTuple::new(py, self.iter().map(Record))?.into_any())
    }
}

impl<T: ToRecord> ToRecord for Option<T> {
    fn to_record<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.as_ref().map(Record).into_bound_py_any(py)
    }
}

impl<T: ToRecord + ?Sized> ToRecord for &T {
    fn to_record<'py>(&self, py: Python<'py>) -> Object<'py> {
        T::to_record(self, py)
    }
}

impl<T: ToRecord> ToRecord for Arc<T> {
    fn to_record<'py>(&self, py: Python<'py>) -> Object<'py> {
        T::to_record(self, py)
    }
}
