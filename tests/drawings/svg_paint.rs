//! Fills, gradients, clips, opacity and markers.

use loftline::glam::{DVec2, dvec2, dvec3};
use loftline::scene::{Color, Curve, FillRule, Role, Shading, ShadingKind, Spread};

use super::support::*;

const STOPS: &str = "<stop stop-color='red'/><stop offset='100%' stop-color='blue' stop-opacity='.2'/>";

/// Where a point of the page is in the shading's own plane.
fn in_shading(shading: &Shading, x: f64, y: f64) -> DVec2 {
    shading.model_from_shading.inverse().transform_point3(dvec3(x, -y, 0.0)).truncate()
}

/// The outlines of each clip around a curve, from the innermost.
fn clips(curve: &Curve) -> Vec<Vec<Curve>> {
    let clips = curve.group.iter().flat_map(|group| group.ancestors()).filter_map(|group| group.clip());
    clips.map(|regions| regions.iter().map(|region| region.contours[0].clone().into()).collect()).collect()
}

#[test]
fn the_subpaths_of_a_path_share_its_fill() {
    let curves = svg_curves(
        "<path d='M0 0H9V9zM5 1H8V4z' fill-rule='evenodd' fill='red' fill-opacity='.2'/><circle r='1' stroke='red'/>",
    );
    let compound = |index: usize| curves[index].compound.as_ref().unwrap();
    assert!(compound(0).is(compound(1)) && !compound(1).is(compound(2)));
    let fill = curves[0].fill().unwrap();
    assert_eq!((fill.rule, fill.color), (FillRule::EvenOdd, Some(Color([255, 0, 0, 51]))));
    assert_eq!(curves.iter().map(|curve| curve.is_stroked).collect::<Vec<_>>(), [false, false, true]);
}

#[test]
fn a_gradient_takes_from_its_template_and_spans_the_box() {
    let curves = svg_curves(&format!(
        "<linearGradient id='a' spreadMethod='reflect' y2='1'>{STOPS}</linearGradient><linearGradient id='b' href='#a'/>\
         <rect x='10' y='20' width='40' height='10' fill='url(#b)' fill-opacity='.5'/>"
    ));
    let shading = curves[0].fill().unwrap().shading.as_deref().unwrap();
    assert_eq!(shading.stops, [(0.0, Color([255, 0, 0, 128])), (1.0, Color([0, 0, 255, 26]))]);
    assert_eq!(shading.spread, Spread::Reflect);
    for (x, y, offset) in [(10.0, 20.0, 0.0), (50.0, 20.0, 0.5), (10.0, 30.0, 0.5), (50.0, 30.0, 1.0)] {
        assert!((in_shading(shading, x, y).x - offset).abs() < 1e-12);
    }
}

#[test]
fn a_radial_gradient_on_a_stroke_has_its_focal_circle() {
    let curves = svg_curves(&format!(
        "<radialGradient id='a' gradientUnits='userSpaceOnUse' gradientTransform='scale(2 1)' cx='5' cy='5' r='4' fx='7' \
         fr='1'>{STOPS}</radialGradient><path d='M0 0H9' stroke='url(#a)'/>"
    ));
    let shading = curves[0].style.shading.as_deref().unwrap();
    assert_eq!(shading.kind, ShadingKind::Radial { focus: dvec2(0.5, 0.0), focal_radius: 0.25 });
    assert_eq!([in_shading(shading, 18.0, 5.0), in_shading(shading, 10.0, 9.0)], [DVec2::X, DVec2::Y]);
}

#[test]
fn a_paint_at_fault_shows_nothing_and_keeps_its_curve() {
    for body in [
        "<circle r='1' fill='url(#gone)'/>".to_owned(),
        "<linearGradient id='a'/><circle r='1' fill='url(#a)'/>".to_owned(),
        format!("<linearGradient id='a'>{STOPS}</linearGradient><line x2='9' stroke='url(#a)'/>"),
    ] {
        let curve = &svg_curves(&body)[0];
        assert!(!curve.is_stroked && curve.fill().is_none(), "{body}");
    }
    assert_eq!(skipped(&picture("<pattern id='a'/><circle r='1' fill='url(#a)'/>")), [("pattern", 1)]);
}

#[test]
fn opacity_takes_a_group_only_over_several_paints() {
    let opacity = |body: &str| {
        let curve = svg_curves(&format!("<g opacity='.2'>{body}</g>")).remove(0);
        (curve.group.as_ref().map(|group| (group.opacity(), group.depth())), curve.fill().unwrap().color.unwrap().0[3])
    };
    assert_eq!(opacity("<path d='M0 0H9V9zM5 1H8V4z'/>"), (None, 51));
    assert_eq!(opacity("<circle r='1'/><circle r='2'/>"), (Some((0.2, 1)), 255));
    assert_eq!(opacity("<circle r='1' stroke='red' opacity='.5'/>"), (Some((0.1, 1)), 255));
}

#[test]
fn a_clip_that_cuts_nothing_is_dropped_and_one_that_does_is_shared() {
    let curves = svg_curves(
        "<clipPath id='a'><rect x='-5' y='-5' width='10' height='10'/></clipPath><style>circle{clip-path:url(#a)}</style>\
         <circle r='5'/><circle r='6'/><circle r='5' stroke='red'/>",
    );
    assert!(curves[0].group.is_none() && curves[1].group.as_ref().unwrap().is(curves[2].group.as_ref().unwrap()));
    assert_eq!(curves.iter().map(Curve::may_be_clipped).collect::<Vec<_>>(), [false, true, false]);
}

#[test]
fn clips_follow_the_box_and_nest() {
    let curves = svg_curves(
        "<circle id='c' r='.25' cx='.5' cy='.5' display='inline' visibility='inherit'/>\
         <clipPath id='a' clipPathUnits='objectBoundingBox'><use href='#c'/><g><circle r='9'/></g></clipPath>\
         <g transform='translate(100)' clip-path='url(#a)'><rect width='40' height='8'/><rect y='12' width='8' height='8'/></g>",
    );
    let [clip] = &clips(&curves[1])[..] else { panic!() };
    assert_eq!(clip.len(), 1);
    assert_box(&clip[0], [110.0, 5.0, 130.0, 15.0]);

    // (1 ∩ 2) ∪ 3 is (1 ∪ 3) ∩ (2 ∪ 3).
    let curves = svg_curves(
        "<clipPath id='b'><circle r='2'/></clipPath>\
         <clipPath id='a'><circle r='1' clip-path='url(#b)'/><circle r='3'/></clipPath><circle r='9' clip-path='url(#a)'/>",
    );
    let radii = |clip: &Vec<Curve>| clip.iter().map(|curve| curve.spline().bounds().max.x.round()).collect::<Vec<_>>();
    assert_eq!(clips(&curves[0]).iter().map(radii).collect::<Vec<_>>(), [[1.0, 3.0], [2.0, 3.0]]);
}

#[test]
fn markers_are_turned_scaled_and_painted_by_their_path() {
    let body = "<marker id='a' orient='auto-start-reverse' refX='1' overflow='visible'><path d='M1 0H2' \
                stroke='context-stroke'/></marker><path d='M0 0H10V10' stroke='red' stroke-width='2' style='marker:url(#a)'/>";
    let curves = picture(body).scene.curves;
    let diagonal = std::f64::consts::SQRT_2;
    assert_eq!(curves.len(), 4);
    for (marker, tip) in
        curves[1..].iter().zip([[-2.0, 0.0, 0.0], [10.0 + diagonal, -diagonal, 0.0], [10.0, -12.0, 0.0]])
    {
        assert_near(at(marker, 1.0), tip);
        assert_eq!((marker.role, marker.style.color), (Role::Decoration, curves[0].style.color));
    }
    assert_eq!(import("a.svg", svg(body)).scene.curves, curves[..1]);
}

#[test]
fn a_fill_over_its_stroke_is_a_further_curve() {
    let body = "<circle r='1' stroke='red' paint-order='stroke' stroke-dasharray='1' stroke-dashoffset='-2' transform='scale(3)'/>";
    let curves = picture(body).scene.curves;
    let paints: Vec<_> = curves.iter().map(|curve| (curve.role, curve.is_stroked, curve.fill().is_some())).collect();
    assert_eq!(paints, [(Role::Geometry, true, false), (Role::Decoration, false, true)]);
    assert_eq!((svg_curves(body).len(), curves[0].style.dash_offset), (1, -6.0));
}

#[test]
fn a_stretched_stroke_is_outlined_unless_it_is_a_hairline() {
    let line = |width| {
        format!("<line x2='10' stroke='red' stroke-width='{width}' stroke-linecap='square' transform='scale(8 1)'/>")
    };
    let curves = picture(&line(4.0)).scene.curves;
    assert_box(&curves[1], [-16.0, -2.0, 96.0, 2.0]);
    assert_eq!(curves[0].style.shading.as_ref().unwrap().stops, [(0.0, Color::TRANSPARENT)]);
    assert_eq!(picture(&line(0.01)).scene.curves.len(), 1);
}

#[test]
fn a_hidden_layer_is_kept_only_with_details() {
    let layer = |label: &str, display: &str| {
        format!(
            "<g xmlns:i='http://www.inkscape.org/namespaces/inkscape' i:groupmode='layer' i:label='{label}' \
             display='{display}'><circle r='1'/></g>"
        )
    };
    let body = layer("a", "inline") + &layer("a", "none") + &layer("b", "none");
    assert_eq!(svg_curves(&body).len(), 1);
    let mut import = picture(&body);
    assert!(import.scene.hidden_layers.iter().eq(["a (hidden)", "b"]));
    import.report.retain_layers(|layer| layer != "a (hidden)");
    let of_layers: Vec<_> = import.report.notes.iter().filter(|note| note.contains("layers")).collect();
    assert_eq!(of_layers, ["layers that are frozen or off are read too: \"b\""]);
}

#[test]
fn the_page_is_kept_where_the_file_has_one() {
    let page = import("a.svg", "<svg width='20' viewBox='5 5 10 4'><circle r='1'/></svg>").scene.page.unwrap();
    assert_eq!([page.min, page.max], [dvec3(0.0, -8.0, 0.0), dvec3(20.0, 0.0, 0.0)]);
    assert_eq!(import("a.svg", svg("<circle r='1'/>")).scene.page, None);
}
