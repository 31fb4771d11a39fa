//! SVG: the outlines of visible paths and basic shapes, as exact curves in CSS pixels with y negated.

mod cascade;
mod context;
mod css;
mod expansion;
mod exporter;
mod length;
mod path;
mod path_data;
mod property;
mod shapes;
mod transform;
mod walk;
mod xml;

use super::text::{self, LineIndex, excerpt};
use super::{ReadError, Report};
use crate::scene::Scene;

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    head.trim_start_matches(text::is_blank).starts_with('<')
        && ["<svg", ":svg", "DOCTYPE svg"].iter().any(|tag| head.contains(tag))
}

pub(super) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let text = xml::decode(bytes);
    let lines = LineIndex::new(&text);
    let document = xml::parse(&text, &lines)?;
    let index = xml::Index::new(&document, &lines);
    let root = document.root_element();
    if xml::tag(root) != Some("svg") {
        let name = root.tag_name();
        let namespace = name.namespace().map_or(String::new(), |uri| format!(" of the namespace {}", excerpt(uri)));
        return Err(index.fault(root, format!("the outermost element is {}{namespace}, not svg", excerpt(name.name()))));
    }
    expansion::check(root, &index)?;
    if document
        .root()
        .children()
        .any(|node| node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet"))
    {
        report.skip("style sheet in another file", 1);
    }
    let sheets = cascade::sheets(&document);
    let cascade = cascade::Cascade::new(&sheets, &index, bytes.len(), report);
    let (curves, page) = walk::TreeWalk::run(root, &index, cascade, report)?;
    let units = (!curves.is_empty()).then(|| exporter::units(root, page, report));
    Ok(Scene { units, ..Scene::new(curves) })
}
