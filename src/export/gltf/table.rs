//! The table of elements that stands in for their nodes in a merged file.

use super::json::Json;
use crate::scene::{Element, Filling, Link, Scene};

/// Writes one list for each member of a node's `extras`, and one of parents' rows. A feature id indexes them all.
pub fn write(json: &mut Json, scene: &Scene) {
    let rows = scene.elements();
    json.raw(r#","elements":{"stepId":"#).list(rows.iter().map(Element::step_id), Json::integer);
    json.raw(r#","globalId":"#).list(rows.iter().map(Element::global_id), Json::string);
    json.raw(r#","ifcClass":"#).list(rows.iter().map(Element::class), Json::string);
    json.raw(r#","name":"#).list(rows.iter().map(|row| row.name().unwrap_or_default()), Json::string);
    json.raw(r#","parent":"#).list(rows, |json, row| match row.parent().and_then(|parent| scene.index_of(parent)) {
        Some(parent) => json.integer(parent),
        None => json.raw("null"),
    });
    json.raw(r#","openings":"#)
        .list(rows, |json, row| json.list(row.openings().iter().map(Link::global_id), Json::string));
    json.raw(r#","fillsOpening":"#).list(rows.iter().map(|row| row.filling().map(Filling::opening)), write_link);
    json.raw(r#","host":"#).list(rows.iter().map(|row| row.filling().and_then(Filling::host)), write_link);
    json.raw("}");
}

fn write_link<'j>(json: &'j mut Json, link: Option<&Link>) -> &'j mut Json {
    match link {
        Some(link) => json.string(link.global_id()),
        None => json.raw("null"),
    }
}
