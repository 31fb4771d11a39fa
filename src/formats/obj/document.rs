//! Statements to vertices and elements. Elements are built afterwards, since some files list their vertices last.

use std::rc::Rc;

use glam::DVec3;

use super::basis::{CurveType, DirectionSettings};
use super::statements::{Statement, numbers};
use crate::formats::text::{self, excerpt};
use crate::formats::{Place, ReadError, Report};
use crate::spline::WeightedPoint;

/// Statements that hold no geometry of their own: textures, shading and advice on approximation.
const IGNORED: [&str; 19] = [
    "vt",
    "vn",
    "s",
    "mg",
    "mtllib",
    "usemtl",
    "maplib",
    "usemap",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "res",
    "con",
    "sp",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ElementKind {
    Line,
    Curve,
    /// A curve in a surface's parameters.
    TrimCurve,
    Surface,
}

impl ElementKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Curve | Self::TrimCurve => "curve",
            Self::Surface => "surface",
        }
    }

    /// How many parameters come before the vertices.
    fn range_values(self) -> usize {
        match self {
            Self::Line | Self::TrimCurve => 0,
            Self::Curve => 2,
            Self::Surface => 4,
        }
    }
}

/// The attributes of free-form elements, which hold until they are set again.
#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub family: Option<CurveType>,
    pub is_rational: bool,
    /// In u and in v.
    pub directions: [DirectionSettings; 2],
}

pub(super) struct FreeFormElement {
    pub kind: ElementKind,
    pub line: usize,
    pub name: Option<Rc<str>>,
    pub layer: Option<Rc<str>>,
    /// Counted from 0.
    pub vertices: Vec<usize>,
    pub attributes: Attributes,
    /// The start and end in u, then in v.
    pub ranges: Vec<f64>,
    /// The `parm` values in u and in v.
    pub parameters: [Vec<f64>; 2],
    pub trims: Vec<TrimLoop>,
    /// What is wrong with a loop, which does not cost the surface.
    pub trim_fault: Option<ReadError>,
    pub fault: Option<ReadError>,
}

/// A `trim` or `hole` statement.
pub(super) struct TrimLoop {
    pub is_hole: bool,
    /// Each a range of the parameter, and a curve counted from 0.
    pub pieces: Vec<([f64; 2], usize)>,
}

#[derive(Default)]
pub(super) struct ObjFile {
    /// `None` for one that could not be read. It keeps its number, so that the later ones keep theirs.
    pub vertices: Vec<Option<WeightedPoint>>,
    pub elements: Vec<FreeFormElement>,
    pub parameter_vertices: Vec<Option<WeightedPoint>>,
    pub trim_curves: Vec<FreeFormElement>,
    attributes: Attributes,
    name: Option<Rc<str>>,
    layer: Option<Rc<str>>,
    /// The kind of the last element, while body statements belong to it.
    body: Option<ElementKind>,
}

impl ObjFile {
    pub(super) fn add(&mut self, statement: &Statement, report: &mut Report) {
        let (keyword, words) = (statement.keyword, &statement.words[..]);
        let fault = |cause: String| ReadError::new(Place::Line(statement.line), cause);
        match keyword {
            "v" => {
                let vertex = vertex(words).map_err(|cause| report.skip_invalid("vertex", &fault(cause)));
                self.vertices.push(vertex.ok());
            }
            "vp" => self.parameter_vertices.push(parameter_vertex(words)),
            "curv2" => self.start(ElementKind::TrimCurve, statement),
            "l" => self.start(ElementKind::Line, statement),
            "curv" => self.start(ElementKind::Curve, statement),
            "surf" => self.start(ElementKind::Surface, statement),
            "parm" | "trim" | "hole" => {
                let curves = self.trim_curves.len();
                if let Some(element) = self.body.and_then(|kind| self.list_of(kind).last_mut())
                    && let Err(cause) = element.add(keyword, words, curves)
                {
                    let slot = if keyword == "parm" { &mut element.fault } else { &mut element.trim_fault };
                    slot.get_or_insert(fault(cause));
                }
            }
            "end" => self.body = None,
            "cstype" | "deg" | "step" | "bmat" => {
                if let Err(cause) = self.attributes.set(keyword, words) {
                    report.warn(&fault(format!("{keyword}: {cause}")));
                }
            }
            // A name holds until the next, so writers need a word that ends it.
            "o" => self.name = text::name(&words.join(" ")).filter(|name| name != "unnamed").map(Rc::from),
            "g" => self.layer = text::name(&words.join(" ")).filter(|name| name != "default").map(Rc::from),
            "f" | "fo" => report.skip("polygon face", 1),
            "p" => report.skip("point", words.len()),
            "scrv" => report.skip("curve on a surface", 1),
            "bsp" | "bzp" | "cdc" | "cdp" => report.skip("element of version 2.11", 1),
            "call" => report.skip("call of another file", 1),
            "csh" => report.skip("shell command", 1),
            _ if IGNORED.contains(&keyword) => {}
            _ => report.skip_invalid("statement", &fault(format!("{} is no statement of OBJ", excerpt(keyword)))),
        }
    }

    fn start(&mut self, kind: ElementKind, statement: &Statement) {
        let (ranges, references) = statement.words.split_at(statement.words.len().min(kind.range_values()));
        let count = if kind == ElementKind::TrimCurve { &self.parameter_vertices } else { &self.vertices }.len();
        let read = numbers(ranges).and_then(|ranges| {
            Ok((ranges, references.iter().map(|word| index_of(word, count, "vertex")).collect::<Result<_, _>>()?))
        });
        let fault = read.as_ref().err().map(|cause| ReadError::new(Place::Line(statement.line), cause));
        let (ranges, vertices) = read.unwrap_or_default();
        self.body = Some(kind).filter(|&kind| kind != ElementKind::Line);
        let element = FreeFormElement {
            kind,
            line: statement.line,
            name: self.name.clone(),
            layer: self.layer.clone(),
            vertices,
            attributes: self.attributes.clone(),
            ranges,
            parameters: Default::default(),
            trims: Vec::new(),
            trim_fault: None,
            fault,
        };
        self.list_of(kind).push(element);
    }

    fn list_of(&mut self, kind: ElementKind) -> &mut Vec<FreeFormElement> {
        if kind == ElementKind::TrimCurve { &mut self.trim_curves } else { &mut self.elements }
    }
}

/// A reference counts from 1, or back from the latest of `count`. Texture and normal references may follow it.
fn index_of(word: &str, count: usize, what: &str) -> Result<usize, String> {
    let index = word.split('/').next().and_then(|number| match number.parse::<isize>().ok()? {
        number @ 0.. => number.unsigned_abs().checked_sub(1),
        number => count.checked_add_signed(number),
    });
    index.ok_or_else(|| format!("{} is not the number of a {what}", excerpt(word)))
}

impl FreeFormElement {
    fn add(&mut self, keyword: &str, words: &[&str], trim_curves: usize) -> Result<(), String> {
        if keyword == "parm" {
            let (direction, values) = directed(words)?;
            self.parameters[direction].extend(values);
        } else if self.kind == ElementKind::Surface {
            let (pieces @ [_, ..], []) = words.as_chunks::<3>() else {
                return Err(format!("{keyword} needs two parameters and a curv2 for each of its pieces"));
            };
            let piece = |words: &[&str; 3]| {
                let range = numbers(&words[..2])?;
                Ok::<_, String>(([range[0], range[1]], index_of(words[2], trim_curves, "curv2")?))
            };
            self.trims.push(TrimLoop {
                is_hole: keyword == "hole",
                pieces: pieces.iter().map(piece).collect::<Result<_, _>>()?,
            });
        }
        Ok(())
    }
}

impl Attributes {
    /// A value that cannot be read also clears the one before it, which the next element must not take for its own.
    fn set(&mut self, keyword: &str, words: &[&str]) -> Result<(), String> {
        match keyword {
            "cstype" => {
                self.is_rational = words.first() == Some(&"rat");
                let name = words[usize::from(self.is_rational)..].join(" ");
                self.family = CurveType::named(&name);
                self.family
                    .ok_or_else(|| format!("{} is not bspline, bezier, cardinal, bmatrix or taylor", excerpt(&name)))?;
            }
            "bmat" => {
                let read = directed(words);
                let direction = usize::from(words.first() == Some(&"v"));
                self.directions[direction].matrix = read.as_ref().ok().map(|(_, values)| values[..].into());
                read?;
            }
            _ => {
                for (index, direction) in self.directions.iter_mut().enumerate() {
                    let slot = if keyword == "deg" { &mut direction.degree } else { &mut direction.step };
                    *slot = words.get(index).and_then(|word| word.parse().ok());
                }
                if let Some(word) = words.iter().find(|word| word.parse::<usize>().is_err()) {
                    return Err(format!("{} is not a whole number", excerpt(word)));
                }
            }
        }
        Ok(())
    }
}

/// `u` or `v`, as 0 or 1, and the numbers after it.
fn directed(words: &[&str]) -> Result<(usize, Vec<f64>), String> {
    match words {
        ["u", values @ ..] => Ok((0, numbers(values)?)),
        ["v", values @ ..] => Ok((1, numbers(values)?)),
        _ => Err("the values must follow u or v".to_owned()),
    }
}

/// A point in a surface's parameters. One that cannot be read is reported by the loop that uses it.
fn parameter_vertex(words: &[&str]) -> Option<WeightedPoint> {
    match numbers(words).ok()?[..] {
        [u, v] => Some(WeightedPoint::new(DVec3::new(u, v, 0.0), 1.0)),
        [u, v, weight] => Some(WeightedPoint::new(DVec3::new(u, v, 0.0), weight)),
        _ => None,
    }
}

/// Scanners put a colour, of three or four numbers, where the weight would be.
fn vertex(words: &[&str]) -> Result<WeightedPoint, String> {
    match numbers(words)?[..] {
        [x, y] => Ok(WeightedPoint::new(DVec3::new(x, y, 0.0), 1.0)),
        [x, y, z, weight] => Ok(WeightedPoint::new(DVec3::new(x, y, z), weight)),
        [x, y, z] | [x, y, z, _, _, _] | [x, y, z, _, _, _, _] => Ok(WeightedPoint::new(DVec3::new(x, y, z), 1.0)),
        _ => Err(format!("a vertex has x, y, z and perhaps a weight, not {} numbers", words.len())),
    }
}
