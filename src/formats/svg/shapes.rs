//! The basic shapes as paths, each with the start and direction that SVG 2 chapter 10 gives it.

use glam::DVec2;
use roxmltree::Node;
use svgtypes::NumberListParser;

use super::path::{Arc, Path, Step};
use super::{path_data, xml};

pub(super) const TAGS: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

/// Gives a length of the element by its name, in user units.
type Lengths<'a> = &'a dyn Fn(&str) -> Result<Option<f64>, String>;

/// Adds as much of the outline to `path` as can be read. CSS may give a path other `data`.
pub(super) fn trace(
    node: Node,
    tag: &str,
    data: Option<&str>,
    lengths: Lengths,
    path: &mut Path,
) -> Result<(), String> {
    let point = |x, y| Ok::<_, String>(DVec2::new(lengths(x)?.unwrap_or(0.0), lengths(y)?.unwrap_or(0.0)));
    let size = |name| match lengths(name)? {
        Some(size) if size < 0.0 => Err(format!("{name} is negative")),
        size => Ok(size),
    };
    // A radius that is left out or negative equals the other one.
    let radii = || {
        let [x, y] = [lengths("rx")?, lengths("ry")?].map(|radius| radius.filter(|&radius| radius >= 0.0));
        Ok::<_, String>(DVec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    let text = |name| xml::attribute(node, name).map(str::trim).filter(|&text| text != "none").unwrap_or("");
    match tag {
        "rect" => {
            let size = DVec2::new(size("width")?.unwrap_or(0.0), size("height")?.unwrap_or(0.0));
            rectangle(point("x", "y")?, size, radii()?, path);
        }
        "circle" => ellipse(point("cx", "cy")?, DVec2::splat(size("r")?.unwrap_or(0.0)), path),
        "ellipse" => ellipse(point("cx", "cy")?, radii()?, path),
        "line" => {
            path.move_to(point("x1", "y1")?);
            path.step_to(Step::Line, point("x2", "y2")?);
        }
        "polyline" | "polygon" => polyline(text("points"), tag == "polygon", path)?,
        _ => path_data::trace(data.unwrap_or_else(|| text("d")), path)?,
    }
    Ok(())
}

fn quarter(radii: DVec2) -> Step {
    Step::Arc(Arc { radii, tilt: 0.0, is_large: false, is_positive: true })
}

fn ellipse(center: DVec2, radii: DVec2, path: &mut Path) {
    if radii.min_element() > 0.0 {
        path.move_to(center + radii * DVec2::X);
        for direction in [DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y, DVec2::X] {
            path.step_to(quarter(radii), center + radii * direction);
        }
    }
}

fn rectangle(corner: DVec2, size: DVec2, radii: DVec2, path: &mut Path) {
    if size.min_element() <= 0.0 {
        return;
    }
    let radii = if radii.min_element() > 0.0 { radii.min(size / 2.0) } else { DVec2::ZERO };
    let (near, far) = (radii, size - radii);
    path.move_to(corner + DVec2::new(near.x, 0.0));
    for (side_end, arc_end) in [
        ((far.x, 0.0), (size.x, near.y)),
        ((size.x, far.y), (far.x, size.y)),
        ((near.x, size.y), (0.0, far.y)),
        ((0.0, near.y), (near.x, 0.0)),
    ] {
        path.step_to(Step::Line, corner + DVec2::from(side_end));
        path.step_to(quarter(radii), corner + DVec2::from(arc_end));
    }
}

fn polyline(text: &str, is_closed: bool, path: &mut Path) -> Result<(), String> {
    let mut fault = None;
    let numbers: Vec<f64> = NumberListParser::from(text)
        .map_while(|number| number.map_err(|error| fault = Some(error.to_string())).ok())
        .collect();
    let (pairs, spare) = numbers.as_chunks();
    if let [first, rest @ ..] = pairs {
        path.move_to(DVec2::from_array(*first));
        rest.iter().for_each(|&pair| path.step_to(Step::Line, DVec2::from_array(pair)));
        if is_closed {
            path.close();
        }
    }
    let fault = fault.or_else(|| (!spare.is_empty()).then(|| "the last x has no y".to_owned()));
    fault.map_or(Ok(()), |cause| Err(format!("points is read only for its first {} pairs: {cause}", pairs.len())))
}
