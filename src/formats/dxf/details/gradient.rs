//! A hatch's gradient. DXF only names its shape, so each is the linear or radial shading that looks most like it.

use glam::{DAffine3, DVec2};

use crate::formats::ReadError;
use crate::formats::dxf::color;
use crate::formats::dxf::placement::{placed, rotation};
use crate::formats::dxf::record::Record;
use crate::scene::{Color, Shading};
use crate::spline::{BSpline, Bounds};

/// How far a gradient that is not centred moves its highlight, as a share of the hatch's size.
const SHIFT: f64 = 0.25;

/// In the hatch's own plane, or `None` if it has one even colour.
pub(super) fn read(record: &Record, loops: &[BSpline]) -> Result<Option<Shading>, ReadError> {
    let record = record.split_at(|pair| pair.code == 450).1;
    let stated = |stop: Record| match stop.integer(421) {
        Ok(Some(bits)) => Some(color::from_bits(bits)),
        _ => Some(color::from_index(stop.integer(63).ok()??.try_into().ok()?).unwrap_or(Color::rgb(0, 0, 0))),
    };
    let mut colors = record.parts(463).filter_map(stated);
    let (Some(1), Some(first)) = (record.integer(450)?, colors.next()) else { return Ok(None) };
    let second = match colors.next().filter(|_| record.integer(452) != Ok(Some(1))) {
        Some(second) => second,
        None => tinted(first, record.real(462)?.unwrap_or(1.0)),
    };
    let name = record.text(470).unwrap_or_default().to_ascii_uppercase();
    let (shape, rim, core) =
        name.strip_prefix(b"INV").map_or((&name[..], first, second), |shape| (shape, second, first));

    let plane_from_turned = DAffine3::from_mat3(rotation(DVec2::from_angle(record.real(460)?.unwrap_or(0.0))));
    let turned = placed(loops, &plane_from_turned.inverse(), &record)?;
    let Some(bounds) = turned.iter().map(BSpline::bounds).reduce(Bounds::union) else { return Ok(None) };
    let (low, size) = (bounds.min.truncate(), bounds.size().truncate());
    let shift = SHIFT * record.real(461)?.unwrap_or(0.0).clamp(0.0, 1.0);
    let at = |height: f64| low + size * DVec2::new(0.5 - shift, height);
    let (right, outwards) = (low + size * DVec2::X, [(0.0, core), (1.0, rim)]);
    let shading = match shape {
        b"CYLINDER" => Shading::linear(low, right, [(0.0, rim), (0.5 - shift, core), (1.0, rim)]),
        b"SPHERICAL" => Shading::radial(at(0.5 + shift), size.length() / 2.0, outwards),
        b"HEMISPHERICAL" => Shading::radial(at(0.0), size.y.max(size.x / 2.0), outwards),
        b"CURVED" => Shading::radial(at(-0.5), 1.5 * size.y.max(size.x / 2.0), [(1.0 / 3.0, core), (1.0, rim)]),
        _ => Shading::linear(low, right, [(0.0, rim), (1.0 - shift, core)]),
    };
    Ok(Some(shading.transformed(&plane_from_turned)))
}

/// Black at a `tint` of 0, the colour itself at a half, and white at 1.
fn tinted(Color([red, green, blue, _]): Color, tint: f64) -> Color {
    let (goal, share) = (if tint < 0.5 { 0.0 } else { 255.0 }, (2.0 * tint - 1.0).abs().min(1.0));
    let mixed = |channel: u8| (f64::from(channel) * (1.0 - share) + goal * share).round() as u8;
    Color::rgb(mixed(red), mixed(green), mixed(blue))
}
