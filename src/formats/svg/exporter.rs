//! How large a pixel is on paper. The standard says 1/96 inch, but not every program has meant that.

use glam::DVec2;
use roxmltree::Node;

use super::xml::{self, INKSCAPE};
use crate::formats::Report;
use crate::scene::Units;

const SODIPODI: &str = "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd";
const ILLUSTRATOR: &str = "http://ns.adobe.com/AdobeIllustrator/";
const AFFINITY: &str = "http://www.serif.com/";

/// The first Inkscape with 96 pixels to the inch.
const STANDARD_INKSCAPE: (u32, u32) = (0, 92);

/// Sheets of paper, upright, in millimetres.
const PAPERS: [(&str, [f64; 2]); 6] = [
    ("A3", [297.0, 420.0]),
    ("A4", [210.0, 297.0]),
    ("A5", [148.0, 210.0]),
    ("Letter", [215.9, 279.4]),
    ("Legal", [215.9, 355.6]),
    ("Tabloid", [279.4, 431.8]),
];

/// Programs round the size of a sheet to whole pixels.
const PAPER_SLACK_PIXELS: f64 = 1.0;

/// The outermost viewport.
#[derive(Clone, Copy, Default)]
pub(super) struct SvgPage {
    /// In pixels.
    pub size: DVec2,
    /// Whether its width or height is in a unit of the real world.
    pub is_physical: bool,
    pub has_view_box: bool,
}

/// What one unit of the coordinates measures. Only a sign that it may be something else gets a note.
pub(super) fn units(root: Node, page: SvgPage, report: &mut Report) -> Units {
    // The view box has then been scaled to the page's true size, whatever a pixel was to the program.
    if page.is_physical && page.has_view_box {
        return Units::Pixels;
    }
    let declares = |prefix: &str| root.namespaces().any(|namespace| namespace.uri().starts_with(prefix));
    let comments = || root.document().root().children().chain(root.children()).filter(Node::is_comment);
    let mentions = |words: &str| comments().any(|comment| comment.text().is_some_and(|text| text.contains(words)));
    let is_illustrator = mentions("Generator: Adobe Illustrator") || declares(ILLUSTRATOR);

    // Each of the two keeps the other's marks, so where both are there, the one that saved the file last decides.
    let (units, doubt) = match root.attribute((INKSCAPE, "version")).and_then(version).map(inkscape_units) {
        Some(units) if is_illustrator && is_indented_by_tabs(root) => {
            (Units::Points, Some(("Inkscape has had it before Illustrator".to_owned(), units)))
        }
        Some(units) => (units, is_illustrator.then(|| ("it began in Illustrator".to_owned(), Units::Points))),
        None if is_illustrator => (Units::Points, None),
        None if mentions("Created with Inkscape") || declares(INKSCAPE) || declares(SODIPODI) => {
            (Units::Pixels, Some(("it may be from an Inkscape before 0.92".to_owned(), Units::InkscapePixels)))
        }
        None if page.is_physical => (Units::Pixels, None),
        None if has_illustrator_habits(root) => {
            (Units::Pixels, Some(("it looks like Illustrator's work".to_owned(), Units::Points)))
        }
        None if declares(AFFINITY) => {
            (Units::Pixels, Some(("it is from Affinity, where each document has its own".to_owned(), Units::Points)))
        }
        None => (Units::Pixels, paper(page.size)),
    };
    if let Some((reason, other)) = doubt {
        report.note(&format!(
            "it is read at {} pixels to the inch, but {reason}; for {}, use `Scene::units` {}",
            per_inch(units),
            per_inch(other),
            other.symbol()
        ));
    }
    units
}

fn per_inch(units: Units) -> f64 {
    (Units::Inches.millimeters() / units.millimeters()).round()
}

/// The first two numbers of a version such as `0.48.4 r9939` or `1.3 (0e150ed, 2023-07-21)`.
fn version(text: &str) -> Option<(u32, u32)> {
    let mut numbers = text.trim().split(|letter: char| !letter.is_ascii_digit()).map(|digits| digits.parse().ok());
    numbers.next()?.zip(numbers.next()?)
}

fn inkscape_units(version: (u32, u32)) -> Units {
    if version < STANDARD_INKSCAPE { Units::InkscapePixels } else { Units::Pixels }
}

/// Illustrator goes on with a long tag after a tab, and Inkscape after spaces.
fn is_indented_by_tabs(root: Node) -> bool {
    let source = root.document().input_text().get(root.range()).unwrap_or_default();
    source.split('>').next().is_some_and(|tag| tag.contains("\n\t"))
}

/// Illustrator's *Export As* leaves its name out, but not its way of naming layers.
fn has_illustrator_habits(root: Node) -> bool {
    xml::attribute(root, "id") == Some("Layer_1")
        || root.children().chain([root]).any(|node| xml::attribute(node, "data-name").is_some())
}

/// The sheet that a page of this size is, and the pixel that makes it one, unless that is the standard's.
fn paper(size: DVec2) -> Option<(String, Units)> {
    let upright = DVec2::new(size.min_element(), size.max_element());
    [Units::Points, Units::InkscapePixels].into_iter().find_map(|units| {
        let fits = |sheet: DVec2| (sheet / units.millimeters()).abs_diff_eq(upright, PAPER_SLACK_PIXELS);
        let (name, _) = PAPERS.into_iter().find(|&(_, sheet)| fits(sheet.into()))?;
        Some((format!("its page is {name} at {}", per_inch(units)), units))
    })
}
