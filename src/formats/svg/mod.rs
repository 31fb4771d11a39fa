//! SVG: visible shapes and text as exact curves with their paint, in CSS pixels with y negated.

mod cascade;
mod compression;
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
mod typography;
mod vertices;
mod walk;
pub(super) mod write;
mod xml;

pub(super) use self::compression::is_compressed;
use super::text::{self, LineIndex, excerpt};
use super::{ReadError, ReadOptions, Report};
use crate::scene::Scene;

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let bytes = compression::head(bytes);
    let head = text::head(&bytes);
    head.trim_start_matches(text::is_blank).starts_with('<')
        && ["<svg", ":svg", "DOCTYPE svg"].iter().any(|tag| head.contains(tag))
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions, report: &mut Report) -> Result<Scene, ReadError> {
    let bytes = compression::unpacked(bytes)?;
    let text = xml::decode(&bytes);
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
    let (scene, page) = walk::TreeWalk::run(root, &index, cascade, options, report)?;
    let units = (!scene.curves.is_empty()).then(|| exporter::units(root, page, report));
    Ok(Scene { units, ..scene })
}
