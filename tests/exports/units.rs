use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Curve, Shape, Style, Surface, Units, Width};

use super::{circle, line, on_layer, scene};

fn patch(layer: &str) -> Surface {
    let mut surface = Surface::bezier([2, 2], vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE], None).unwrap();
    surface.layer = Some(layer.to_owned());
    surface
}

#[test]
fn converting_units_scales_curves_surfaces_and_model_widths_and_keeps_families() {
    let hermite = Shape::Hermite { points: vec![DVec3::ZERO, DVec3::X], tangents: vec![DVec3::Y, DVec3::Z] };
    let wide = Style::default().with_width(Width::Model(2.0)).with_dash([1.0]);
    let original = scene(Some(Units::Centimeters), [Curve::from_shape(hermite).unwrap(), circle(1.0).with_style(wide)]);
    let mut scaled = original.clone().with_surfaces(vec![patch("a")]);
    scaled.convert_units(Units::Millimeters).unwrap();
    for (before, after) in original.curves.iter().zip(&scaled.curves) {
        assert!(after.spline().eval(0.3).unwrap().abs_diff_eq(before.spline().eval(0.3).unwrap() * 10.0, 1e-12));
        assert_eq!(after.shape().family(), before.shape().family());
    }
    assert_eq!(scaled.curves[0].style, Style::default());
    assert_eq!(scaled.curves[1].style, Style::default().with_width(Width::Model(20.0)).with_dash([10.0]));
    assert_eq!(scaled.surfaces[0].spline().points()[3], DVec3::splat(10.0));
    assert!(scene(Some(Units::Miles), [circle(1e99)]).convert_units(Units::Micrometers).is_err());
}

#[test]
fn merged_scenes_share_the_first_units_and_are_chosen_from_by_layer() {
    let mut merged = scene(None, [circle(1.0)]);
    merged.append(scene(Some(Units::Millimeters), [on_layer(circle(1.0), "a")])).unwrap();
    let inches = scene(Some(Units::Inches), [on_layer(line([0.0, 0.0], [1.0, 0.0]), "b")]);
    merged.append(inches.with_surfaces(vec![patch("b"), patch("c")])).unwrap();
    assert_eq!((merged.units, Vec::from_iter(merged.layers())), (Some(Units::Millimeters), vec!["a", "b", "c"]));
    merged.retain_layers(|layer| layer == Some("b"));
    assert_eq!((merged.curves.len(), merged.surfaces.len()), (1, 1));
    assert_eq!(merged.curves[0].spline().points()[1], dvec3(25.4, 0.0, 0.0));
}
