//! Transforms as SVG 2 chapter 8 and CSS Transforms 2 define them, without perspective.

use std::rc::Rc;

use glam::{DAffine2, DAffine3, DMat3, DMat4, DVec2, DVec3};

use super::css::{self, Syntax};
use super::length::{Length, Metrics, Notation};
use crate::formats::angle::direction;

#[derive(Clone, Debug)]
enum Function {
    /// In space, since CSS mirrors a shape by turning it about the x or y axis.
    Affine(DAffine3),
    /// Its lengths may be shares of a box that is known only at the element.
    Translation([Length; 3]),
}

/// A list of transform functions, the outermost first.
#[derive(Clone, Debug, Default)]
pub(super) struct Transform(Rc<[Function]>);

impl Transform {
    /// The property `transform`, in lower case.
    pub fn parse_list(text: &str, syntax: Syntax) -> Option<Self> {
        let functions = css::items(text, |rest| {
            let (name, arguments) = css::take_function(rest)?;
            function(name, arguments, syntax)
        });
        Some(Self(functions?.into()))
    }

    /// The properties `translate`, `rotate` and `scale`, each of which is one function without its brackets.
    pub fn parse_single(property: &str, text: &str) -> Option<Self> {
        let words: Vec<&str> = css::words(text).collect();
        let is_angle = |word: &&str| ["deg", "rad", "turn"].iter().any(|unit| word.ends_with(unit));
        let (angles, axis): (Vec<&str>, Vec<&str>) = words.iter().copied().partition(is_angle);
        let (name, arguments) = match (property, &axis[..]) {
            ("rotate", [axis @ ("x" | "y" | "z")]) => (format!("rotate{axis}"), angles),
            ("rotate", [_, _, _]) => ("rotate3d".to_owned(), [axis, angles].concat()),
            (_, [_, _, _]) => (format!("{property}3d"), words),
            _ => (property.to_owned(), words),
        };
        Some(Self(Rc::new([function(&name, &arguments.join(","), Syntax::Css)?])))
    }

    /// The product of the functions, where percentages are of a box of this `size`.
    pub fn resolve(&self, metrics: &Metrics, size: DVec2) -> DAffine3 {
        self.0.iter().fold(DAffine3::IDENTITY, |product, function| match *function {
            Function::Affine(map) => product * map,
            Function::Translation([x, y, z]) => {
                let shift = DVec3::new(x.pixels(metrics, size.x), y.pixels(metrics, size.y), z.pixels(metrics, 0.0));
                product * DAffine3::from_translation(shift)
            }
        })
    }
}

/// What a map of space does to the page, as seen from the front.
pub(super) fn on_page(map: DAffine3) -> DAffine2 {
    DAffine2::from_cols(map.x_axis.truncate(), map.y_axis.truncate(), map.translation.truncate())
}

fn function(name: &str, arguments: &str, syntax: Syntax) -> Option<Function> {
    if let Some(axes) = name.strip_prefix("translate") {
        let (lengths, zero) = (Length::parse_list(arguments)?, Length::default());
        let lacks_unit = |length: &Length| length.notation == Notation::BareNumber && !length.is_zero();
        return Some(Function::Translation(match (axes, &lengths[..]) {
            _ if syntax == Syntax::Css && lengths.iter().any(lacks_unit) => return None,
            ("" | "x", &[x]) => [x, zero, zero],
            ("y", &[y]) => [zero, y, zero],
            ("z", &[z]) => [zero, zero, z],
            ("", &[x, y]) => [x, y, zero],
            ("3d", &[x, y, z]) => [x, y, z],
            _ => return None,
        }));
    }
    let is_angle = |index: usize| match name {
        "rotate3d" => index == 3,
        _ => name.starts_with("skew") || name.starts_with("rotate") && index == 0,
    };
    let mut index = 0;
    let values = css::items(arguments, |rest| {
        index += 1;
        if is_angle(index - 1) {
            return take_angle(rest, syntax);
        }
        let length = Length::take(rest)?;
        if name.starts_with("scale") { length.factor() } else { length.number() }
    })?;
    let scale = |x, y, z| DAffine3::from_scale(DVec3::new(x, y, z));
    let planar =
        |[a, b, c, d, e, f]: [f64; 6]| DAffine3::from_cols_array(&[a, b, 0.0, c, d, 0.0, 0.0, 0.0, 1.0, e, f, 0.0]);
    let skew = |x: f64, y: f64| planar([1.0, y.to_radians().tan(), x.to_radians().tan(), 1.0, 0.0, 0.0]);
    Some(Function::Affine(match (name, &values[..]) {
        ("matrix", values) => planar(values.try_into().ok()?),
        ("matrix3d", values) => {
            let matrix = DMat4::from_cols_array(values.try_into().ok()?);
            (matrix.row(3) == glam::DVec4::W).then(|| DAffine3::from_mat4(matrix))?
        }
        ("scale", &[both]) => scale(both, both, 1.0),
        ("scale", &[x, y]) => scale(x, y, 1.0),
        ("scale3d", &[x, y, z]) => scale(x, y, z),
        ("scalex", &[x]) => scale(x, 1.0, 1.0),
        ("scaley", &[y]) => scale(1.0, y, 1.0),
        ("scalez", &[z]) => scale(1.0, 1.0, z),
        ("rotate" | "rotatez", &[degrees]) => rotation(DVec3::Z, degrees),
        ("rotatex", &[degrees]) => rotation(DVec3::X, degrees),
        ("rotatey", &[degrees]) => rotation(DVec3::Y, degrees),
        ("rotate3d", &[x, y, z, degrees]) => {
            DVec3::new(x, y, z).try_normalize().map_or(DAffine3::IDENTITY, |axis| rotation(axis, degrees))
        }
        ("rotate", &[degrees, x, y]) if syntax == Syntax::Attribute => {
            let to_center = DAffine3::from_translation(DVec3::new(x, y, 0.0));
            to_center * rotation(DVec3::Z, degrees) * to_center.inverse()
        }
        ("skew" | "skewx", &[x]) => skew(x, 0.0),
        ("skewy", &[y]) => skew(0.0, y),
        ("skew", &[x, y]) => skew(x, y),
        _ => return None,
    }))
}

/// Takes an angle off the front of `rest`, and gives it in degrees.
pub(super) fn take_angle(rest: &mut &str, syntax: Syntax) -> Option<f64> {
    match css::take_dimension(rest)? {
        (number, "") if syntax == Syntax::Attribute || number == 0.0 => Some(number),
        (number, "deg") => Some(number),
        (number, "grad") => Some(number * 360.0 / 400.0),
        (number, "turn") => Some(number * 360.0),
        (number, "rad") => Some(number.to_degrees()),
        _ => None,
    }
}

/// Rodrigues' formula, which with an exact sine and cosine keeps right angles exact.
fn rotation(axis: DVec3, degrees: f64) -> DAffine3 {
    let turn = direction(degrees);
    let [x, y, z] = DVec3::AXES.map(|unit| {
        let along = axis * axis.dot(unit);
        along + (unit - along) * turn.x + axis.cross(unit) * turn.y
    });
    DAffine3::from_mat3(DMat3::from_cols(x, y, z))
}

/// The property `transform-origin`, in lower case: a point across and down a box.
pub(super) fn origin(text: &str) -> Option<[Length; 2]> {
    let mut words: Vec<&str> = css::words(text).take(2).collect();
    words.resize(2, "center");
    if matches!(words[0], "top" | "bottom") || matches!(words[1], "left" | "right") {
        words.reverse();
    }
    let offset = |word, [start, end]: [&str; 2]| match word {
        "center" => Some(Length::from_percent(50.0)),
        _ if word == start => Some(Length::default()),
        _ if word == end => Some(Length::from_percent(100.0)),
        _ => Length::parse(word),
    };
    Some([offset(words[0], ["left", "right"])?, offset(words[1], ["top", "bottom"])?])
}
