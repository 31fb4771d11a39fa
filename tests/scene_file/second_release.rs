//! The fields that the second release added to version 1 keep their meaning.

use std::f64::consts::PI;

use loftline::glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use loftline::scene::{Color, Fill, FillRule, Role, Shading, ShadingKind, Spread, Style, Units};
use loftline::solid::Part;
use loftline::spline::Bounds;

use super::{PAINT, PARTS, read, write};

const TOLERANCE: f64 = 0.01;

#[test]
fn the_page_the_layers_and_the_roles() {
    let scene = read(PAINT).unwrap();
    assert_eq!(scene.units.map(Units::millimeters), Some(25.4 / 90.0));
    assert_eq!(scene.page, Some(Bounds { min: dvec3(-1.0, -2.0, 0.0), max: dvec3(210.0, 297.0, 0.0) }));
    assert!(scene.hidden_layers.iter().eq(["draft"]) && scene.unplotted_layers.iter().eq(["guides", "notes"]));
    let roles = [Role::Lettering, Role::Annotation, Role::SolidHatch, Role::Pattern, Role::Decoration, Role::Geometry];
    assert!(scene.curves.iter().map(|curve| curve.role).eq(roles));
    assert!(scene.curves.iter().map(|curve| curve.is_stroked).eq([true, true, false, true, true, true]));
}

#[test]
fn fills_shadings_and_styles() {
    let curves = read(PAINT).unwrap().curves;
    let (kind, origin) = (ShadingKind::Radial { focus: dvec2(0.25, -0.5), focal_radius: 0.125 }, dvec3(5.0, 5.0, 1.0));
    let plane = DAffine3::from_cols(dvec3(7.0, 0.0, 0.0), dvec3(1.0, 2.0, 0.0), DVec3::NEG_Z, origin);
    let skewed = Shading::new(kind, plane, [(0.25, Color::rgb(1, 2, 3))]).with_spread(Spread::Reflect);
    assert_eq!(curves[0].fill(), Some(&Fill::default().with_shading(skewed).with_rule(FillRule::EvenOdd)));
    assert!(curves[0].shares_path_with(&curves[1]) && !curves[1].shares_path_with(&curves[2]));
    assert_eq!(curves[2].fill(), Some(&Fill::default().with_color(Color([255, 0, 0, 128]))));
    assert!(curves[3].compound.is_some() && curves[3].fill().is_none() && curves[4].compound.is_none());
    let round = Shading::radial(DVec2::ZERO, 2.0, [(0.0, Color::rgb(255, 0, 0)), (0.0, Color::TRANSPARENT)]);
    assert_eq!(curves[5].fill(), Some(&Fill::default().with_shading(round)));

    assert_eq!(curves[3].style, Style::default().with_dash([3.0, 1.0]).with_dash_offset(-2.0).with_model_dashes(true));
    let stops = [(0.0, Color::rgb(255, 215, 0)), (1.0, Color([0, 128, 128, 128]))];
    let straight = Shading::linear(dvec2(1.0, 2.0), dvec2(4.0, 6.0), stops);
    assert_eq!(curves[4].style, Style::default().with_shading(straight).with_lit(true));
    let in_place = Shading::linear(DVec2::ZERO, DVec2::Y, [(1.0, Color::rgb(0, 0, 255))]).with_spread(Spread::Repeat);
    assert_eq!(curves[5].style, Style::default().with_shading(in_place));
}

#[test]
fn groups_and_clips() {
    let curves = read(PAINT).unwrap().curves;
    let [inner, outer] = [0, 2].map(|index| curves[index].group.as_ref().unwrap());
    assert!(inner.parent().unwrap().is(outer) && outer.parent().is_none() && curves[3].group.is_none());
    assert_eq!((inner.opacity(), outer.opacity(), outer.clip()), (1.0, 0.5, None));
    let Some([triangle, nothing]) = inner.clip() else { panic!("{inner:?}") };
    assert_eq!((triangle.rule, nothing.rule, nothing.contours.len()), (FillRule::EvenOdd, FillRule::NonZero, 0));
    let [contour] = &triangle.contours[..] else { panic!("{triangle:?}") };
    assert_eq!(contour.eval(1.5).unwrap(), dvec3(4.5, 4.5, 0.0));
}

#[test]
fn nodes_place_parts() {
    let scene = read(PARTS).unwrap();
    let (nodes, instances) = (scene.assembly.nodes(), scene.assembly.instances());
    assert!(instances.iter().map(|instance| (instance.node, instance.part)).eq((1..6).zip(0..5)));
    assert_eq!((nodes[1].name.as_deref(), nodes[1].layer.as_deref()), (Some("can"), Some("steel")));
    assert_eq!((nodes[1].color, nodes[1].parent), (Some(Color::rgb(0x33, 0x66, 0x99)), Some(0)));
    assert_eq!(instances[0].scene_from_part.transform_point3(dvec3(1.0, 2.0, 3.0)), dvec3(8.0, 6.0, 4.0));
    assert_eq!(instances[1].scene_from_part, DAffine3::IDENTITY);

    let lid = &scene.assembly.parts()[0].faces()[2];
    assert_eq!((lid.color, lid.layer.as_deref()), (Some(Color::rgb(255, 128, 0)), Some("lid")));
    assert_eq!(lid.entity, Some((1 << 32) + 1));
    assert!(scene.curves[0].is_edge() && scene.surfaces[0].is_face());
    assert!(scene.free_surfaces().map(|surface| surface.name.as_deref()).eq([Some("free")]));
}

/// The area, the volume and the box of a part's mesh are those of the shape that was meant.
#[track_caller]
fn assert_shape(part: &Part, name: &str, kinds: &[&str], [area, volume]: [f64; 2], [min, max]: [[f64; 3]; 2]) {
    assert_eq!(part.name.as_deref(), Some(name));
    assert_eq!(part.faces().iter().map(|face| face.kind()).collect::<Vec<_>>(), kinds);
    let meshed = part.mesh(TOLERANCE).unwrap();
    assert!(meshed.faults.is_empty() && meshed.gap < 1e-6, "{:?}, {}", meshed.faults, meshed.gap);
    // No radius is below 1, so the tolerance takes at most twice its own share of an area.
    assert!((meshed.area - area).abs() <= 2.0 * TOLERANCE * area, "an area of {}", meshed.area);
    assert!((meshed.volume - volume).abs() <= TOLERANCE * area, "a volume of {}", meshed.volume);
    let bounds = Bounds::of(meshed.mesh.positions.iter().copied()).unwrap();
    assert!(
        bounds.min.abs_diff_eq(min.into(), TOLERANCE) && bounds.max.abs_diff_eq(max.into(), TOLERANCE),
        "{bounds:?}"
    );
}

#[test]
fn every_kind_of_face_has_its_shape() {
    let scene = read(PARTS).unwrap();
    let [can, funnel, ring, bowl, sheets] = scene.assembly.parts() else { panic!("{scene:?}") };
    let (kinds, measures) = (["cylinder", "plane", "plane", "sphere"], [24.0 * PI, (12.0 - 4.0 / 3.0) * PI]);
    assert_shape(can, "hollow can", &kinds, measures, [[-2.0, -2.0, 0.0], [2.0, 2.0, 3.0]]);
    assert_shape(funnel, "funnel", &["cone"], [35.0 * PI, 0.0], [[-5.0, -5.0, 0.0], [5.0, 5.0, 4.0]]);
    assert_shape(ring, "ring", &["torus"], [12.0 * PI * PI, 6.0 * PI * PI], [[6.0, -4.0, -4.0], [8.0, 4.0, 4.0]]);
    // Without `directed`, it would be the cap above its rim.
    assert_shape(bowl, "bowl", &["sphere"], [90.0 * PI, 0.0], [[-5.0; 3], [5.0, 5.0, 4.0]]);
    assert_shape(sheets, "sheets", &["bspline", "offset", "triangles"], [9.5, 0.0], [[0.0; 3], [4.0, 2.0, 2.0]]);

    let mesh = sheets.mesh(TOLERANCE).unwrap().mesh;
    for (face, expected) in mesh.surfaces.iter().zip([DVec3::NEG_Z, DVec3::Z, dvec3(0.6, 0.0, 0.8)]) {
        let normal = mesh.normals[mesh.triangle_normals[face.start][0] as usize];
        assert!(normal.abs_diff_eq(expected, 1e-6), "{normal} is not {expected}");
    }
}

#[test]
fn saving_them_loses_nothing() {
    for scene in [PAINT, PARTS].map(|text| read(text).unwrap()) {
        assert_eq!(read(write(&scene)), Ok(scene));
    }
}
