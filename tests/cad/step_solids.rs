//! STEP solids and their meshes: the promise in both directions, closure, and what is said about damage.

use std::f64::consts::PI;

use loftline::formats::{Import, write_scene};
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Color, Units};

use super::lathe::{self, Stretch, Style};
use super::meshes::{assert_near, assert_watertight, distance_to, farthest, only_mesh, volume};
use super::step_writer::{IMPERIAL, METRIC, ORIGIN, Step};
use super::support::{assert_refused, assert_warned, clean, try_read};

pub fn turned(profile: &[Stretch], style: Style) -> Import {
    let mut file = Step::default();
    let solid = file.solid(profile, style);
    clean(file.read_part(&solid))
}

fn profiles() -> Vec<Vec<Stretch>> {
    let plain = [lathe::pawn(), lathe::spinning_top(), lathe::ball(5.0), lathe::ring(), lathe::notched_ring()];
    plain.into_iter().chain(lathe::apple_and_lemon()).collect()
}

#[test]
fn every_kind_of_surface_is_meshed_watertight_and_within_the_tolerance_both_ways() {
    for (index, profile) in profiles().iter().enumerate() {
        for style in [Style::Rings, Style::Seams, Style::Splines] {
            let (import, [area, enclosed]) = (turned(profile, style), lathe::measures(profile));
            for tolerance in [0.3, 0.02] {
                println!("profile {index}, {style:?}, at {tolerance}");
                let meshed = only_mesh(&import, tolerance);
                let mesh = &meshed.mesh;
                assert_watertight(mesh);
                let away = farthest(mesh, |point| lathe::distance(profile, point));
                assert!((0.4 * tolerance..=tolerance).contains(&away), "{away}");
                assert!(lathe::skin(profile).all(|point| distance_to(mesh, point) <= tolerance));
                assert!((volume(mesh.corners()) - enclosed).abs() <= tolerance * area);
                assert_near(meshed.volume, volume(mesh.corners()), 1e-9);
                assert_near(meshed.area, area, tolerance);
                for ([a, b, c], normals) in mesh.corners().zip(&mesh.triangle_normals) {
                    let normal: DVec3 = normals.iter().map(|&normal| mesh.normals[normal as usize]).sum();
                    // Only a sliver far thinner than the tolerance may lean past its side.
                    let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
                    assert!((b - a).cross(c - a).dot(normal.normalize()) >= -0.02 * tolerance * longest);
                }
            }
        }
    }
}

#[test]
fn triangles_grow_with_the_inverse_of_the_tolerance_and_stay_near_the_fewest() {
    for (style, most_waste) in [(Style::Rings, 1.8), (Style::Splines, 3.0)] {
        let import = turned(&lathe::ball(1.0), style);
        for tolerance in [1e-2, 1e-3, 1e-4] {
            let mesh = only_mesh(&import, tolerance).mesh;
            assert_watertight(&mesh);
            // The largest triangle that holds the tolerance is equilateral, in a circle of radius √(2 tolerance).
            let fewest = 4.0 * PI / (1.5 * 3.0_f64.sqrt() * tolerance);
            assert!(
                mesh.triangles.len() as f64 <= most_waste * fewest,
                "{style:?}: {} at {tolerance}",
                mesh.triangles.len()
            );
        }
    }
}

#[test]
fn normals_are_the_surfaces_own() {
    for style in [Style::Rings, Style::Splines] {
        let mesh = only_mesh(&turned(&lathe::ball(5.0), style), 0.1).mesh;
        for (&point, &normal) in mesh.triangles.as_flattened().iter().zip(mesh.triangle_normals.as_flattened()) {
            assert!(mesh.normals[normal as usize].distance(mesh.positions[point as usize] / 5.0) < 1e-3);
        }
    }
}

#[test]
fn a_void_faces_inward_whichever_way_it_is_written() {
    for sense in [".F.", ".T."] {
        let mut file = Step::default();
        let [outer, inner] = [5.0, 3.0].map(|radius| file.shell(&lathe::ball(radius), Style::Seams));
        let void = file.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},{sense})"));
        let solid = file.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
        let meshed = only_mesh(&clean(file.read_part(&solid)), 0.002);
        assert_near(volume(meshed.mesh.corners()), 4.0 / 3.0 * PI * (125.0 - 27.0), 2e-3);
        assert_near(meshed.volume, 4.0 / 3.0 * PI * (125.0 - 27.0), 2e-3);
    }
}

#[test]
fn an_offset_surface_lies_at_its_distance() {
    let mut file = Step::default();
    let solid = file.solid(&lathe::ball(4.0), Style::Splines);
    file.product("part", &solid, METRIC);
    let text = file.text();
    let base = text.lines().find(|line| line.contains("SURFACE_OF_REV")).unwrap().split('=').next().unwrap();
    let text = text.replace(&format!("),{base},.T.);"), &format!("),#99,.T.);\n#99=OFFSET_SURFACE('',{base},1.,.F.);"));
    let import = clean(try_read(text, "step"));
    assert_eq!(import.scene.assembly.parts()[0].faces()[0].kind(), "offset");
    let mesh = only_mesh(&import, 0.02).mesh;
    assert_watertight(&mesh);
    assert!(farthest(&mesh, |point| (point.length() - 5.0).abs()) <= 0.02);
}

/// The list of styles that paints faces in a colour, given by its three shares.
fn paint(file: &mut Step, shares: &str) -> String {
    let wrappers = [
        "COLOUR_RGB('',@)",
        "FILL_AREA_STYLE_COLOUR('',@)",
        "FILL_AREA_STYLE('',(@))",
        "SURFACE_STYLE_FILL_AREA(@)",
        "SURFACE_SIDE_STYLE('',(@))",
        "SURFACE_STYLE_USAGE(.BOTH.,@)",
    ];
    format!("({})", wrappers.into_iter().fold(shares.to_owned(), |inner, record| file.add(record.replace('@', &inner))))
}

#[test]
fn an_occurrence_may_have_a_colour_of_its_own() {
    let mut file = Step::default();
    let solid = file.solid(&lathe::ball(1.0), Style::Seams);
    let [red, green, blue] = ["1.,0.,0.", "0.,1.,0.", "0.,0.,1."].map(|shares| paint(&mut file, shares));
    let [red_style, green_style] = [&red, &green].map(|own| file.add(format!("PRESENTATION_STYLE_ASSIGNMENT({own})")));
    let styled = file.add(format!("STYLED_ITEM('',({red_style}),{solid})"));
    let (ball, rack) = (file.product("Ball", &solid, METRIC), file.product("Rack", ORIGIN, METRIC));
    let mapped = file.mapped(&ball.shape, [ORIGIN; 2]);
    file.add(format!("STYLED_ITEM('',({green_style}),{mapped})"));
    let room = file.product("Room", &mapped, METRIC);
    let [first_ball, second_ball, _, second_rack] = [(&ball, &rack), (&ball, &rack), (&rack, &room), (&rack, &room)]
        .map(|(inner, outer)| {
            let relationship = file.relate([&inner.shape, &outer.shape], [ORIGIN; 2]);
            let shape = file.upcoming(1);
            file.usage(inner, outer, Some(&relationship));
            (relationship, shape)
        });
    // The first ball of the second rack is green.
    let way = format!("({},{})", second_rack.0, first_ball.0);
    file.add(format!("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',({green_style}),{solid},{styled},{way})"));
    // The second ball of every rack is blue.
    let context = file.representation(ORIGIN, METRIC);
    file.add(format!("SHAPE_DEFINITION_REPRESENTATION({},{context})", second_ball.1));
    let blue_style = file.add(format!("PRESENTATION_STYLE_BY_CONTEXT({blue},{context})"));
    file.add(format!("STYLED_ITEM('',({blue_style}),{solid})"));

    let assembly = clean(file.read()).scene.assembly;
    let color = |placed: &loftline::solid::Instance| {
        assembly.parts()[placed.part].faces()[0].color.or(assembly.nodes()[placed.node].color).unwrap()
    };
    let [red, green, blue] = [Color::rgb(255, 0, 0), Color::rgb(0, 255, 0), Color::rgb(0, 0, 255)];
    assert_eq!(assembly.instances().iter().map(color).collect::<Vec<_>>(), [red, blue, green, blue, green]);
    assert_eq!(assembly.parts().len(), 1);
}

/// A ball of radius one inch, painted red, in two places of a metric rack that is itself placed twice.
pub fn rack_of_balls() -> Import {
    let mut file = Step::default();
    let solid = file.solid(&lathe::ball(1.0), Style::Seams);
    let red = paint(&mut file, "1.,0.,0.");
    let style = file.add(format!("PRESENTATION_STYLE_ASSIGNMENT({red})"));
    file.add(format!("STYLED_ITEM('',({style}),{solid})"));
    let (ball, rack, room) = (
        file.product("Ball", &format!("{solid},{ORIGIN}"), IMPERIAL),
        file.product("Rack", ORIGIN, METRIC),
        file.product("Room", ORIGIN, METRIC),
    );
    for (inner, outer, step) in [(&ball, &rack, [100.0, 0.0, 0.0]), (&rack, &room, [0.0, 200.0, 0.0])] {
        let moved = file.frame(step, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]);
        [ORIGIN, &moved].into_iter().for_each(|frame| file.place(inner, outer, [ORIGIN, frame]));
    }
    clean(file.read())
}

#[test]
fn a_part_is_kept_once_with_its_colour_under_a_named_tree() {
    let mut scene = rack_of_balls().scene;
    let [ball] = scene.assembly.parts() else { panic!("one part") };
    assert_eq!((ball.name.as_deref(), ball.faces()[0].color), (Some("Ball"), Some(Color::rgb(255, 0, 0))));
    let tree: Vec<_> = scene.assembly.nodes().iter().map(|node| (node.name.as_deref().unwrap(), node.parent)).collect();
    let below = [("Rack", 0), ("Ball", 1), ("Ball", 1), ("Rack", 0), ("Ball", 4), ("Ball", 4)]
        .map(|(name, parent)| (name, Some(parent)));
    assert_eq!((tree[0], &tree[1..]), (("Room", None), &below[..]));
    assert!(scene.curves.iter().all(|curve| curve.is_edge()));
    assert!(scene.bounds().unwrap().max.distance(dvec3(125.4, 225.4, 25.4)) < 0.2);

    // The tolerance is the scene's, though the part is in inches.
    let mesh = &scene.assembly.mesh(0.1).unwrap()[0].mesh;
    assert!((0.05..=0.1).contains(&(25.4 * farthest(mesh, |point| 1.0 - point.length()))));

    scene.convert_units(Units::Inches).unwrap();
    assert_near(scene.assembly.instances()[3].scale(), 1.0, 1e-12);
    scene.append(turned(&lathe::pawn(), Style::Rings).scene).unwrap();
    scene.retain_layers(|layer| layer == Some("part"));
    assert_eq!((scene.assembly.nodes().len(), scene.assembly.parts()[0].faces().len()), (1, 6));
}

#[test]
fn parts_survive_a_scene_file() {
    let imports = [
        rack_of_balls(),
        turned(&lathe::pawn(), Style::Seams),
        turned(&lathe::ring(), Style::Splines),
        tetrahedron(true),
    ];
    for import in imports {
        let mut file = Vec::new();
        write_scene(&import.scene, &mut file).unwrap();
        assert_eq!(clean(try_read(&file, "json")).scene, import.scene);
    }
}

#[test]
fn a_scene_file_with_broken_topology_is_refused_at_its_place() {
    let part = r#"{"vertices": [[0,0],[1,0]], "edges": [{"ends": [0,1], "curve": {"type": "polyline", "points": [[0,0],[1,0]]}}],
        "faces": [{"type": "plane", "frame": [[1,0,0],[0,1,0],[0,0,1],[0,0,0]], "loops": [[1,-1]]}]}"#;
    let scene = format!(r#"{{"version": 1, "parts": [{part}], "nodes": [{{"part": 0}}]}}"#);
    clean(try_read(&scene, "json"));
    for (sound, broken, cause) in [
        ("[1,-1]", "[1,-2]", "from 1 to 1"),
        ("[1,-1]", "[1,1]", "each start where"),
        ("[0,1],", "[0,2],", "one of the 2 vertices"),
        ("[0,1,0]", "[1,1,0]", "perpendicular"),
        (r#""part": 0"#, r#""part": 0, "parent": 0"#, "earlier nodes"),
    ] {
        super::support::assert_refused(try_read(scene.replace(sound, broken), "json"), cause);
    }
}

/// With corners at 0 and on the axes at 9, 7 and 5: as triangles, or as a faceted solid.
fn tetrahedron(tessellated: bool) -> Import {
    let mut file = Step::default();
    let solid = if tessellated {
        let points = file.add("COORDINATES_LIST('',4,((0.,0.,0.),(9.,0.,0.),(0.,7.,0.),(0.,0.,5.)))");
        let base = file.add(format!("TRIANGULATED_FACE('',{points},3,((0.,0.,-1.)),$,(3,2,1),((1,2,3)))"));
        let rest = file.add(format!("COMPLEX_TRIANGULATED_FACE('',{points},4,(),$,(),((1,2,4,3)),((4,3,1)))"));
        file.add(format!("TESSELLATED_SOLID('',({base},{rest}),$)"))
    } else {
        let points = [DVec3::ZERO, 9.0 * DVec3::X, 7.0 * DVec3::Y, 5.0 * DVec3::Z].map(|point| file.point(point));
        let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(|corners| {
            let polygon = file.add(format!("POLY_LOOP('',({}))", corners.map(|corner| &*points[corner]).join(",")));
            let bound = file.add(format!("FACE_OUTER_BOUND('',{polygon},.T.)"));
            file.add(format!("FACE('',({bound}))"))
        });
        let shell = file.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        file.add(format!("FACETED_BREP('',{shell})"))
    };
    clean(file.read_part(&solid))
}

#[test]
fn tessellated_and_faceted_solids_are_their_own_triangles() {
    for tessellated in [true, false] {
        let meshed = only_mesh(&tetrahedron(tessellated), 0.01);
        assert_watertight(&meshed.mesh);
        assert_eq!(meshed.mesh.triangles.len(), 4);
        assert_near(volume(meshed.mesh.corners()), 52.5, 1e-12);
        assert_near(meshed.volume, 52.5, 1e-12);
    }
}

pub fn pawn_text(style: Style) -> String {
    let mut file = Step::default();
    let solid = file.solid(&lathe::pawn(), style);
    file.product("part", &solid, METRIC);
    file.text()
}

#[test]
fn an_edge_that_misses_its_face_is_measured_and_leaves_no_crack() {
    let text = pawn_text(Style::Rings);
    let cylinder = text.lines().find(|line| line.contains("CYLINDRICAL")).unwrap();
    let meshed = only_mesh(&clean(try_read(text.replace(cylinder, &cylinder.replace("10.0", "10.03")), "step")), 0.01);
    assert_watertight(&meshed.mesh);
    assert_near(meshed.gap, 0.03, 1e-6);
}

#[test]
fn a_face_with_the_wrong_sense_is_turned_to_fit() {
    let text = pawn_text(Style::Seams);
    let face = text.lines().filter(|line| line.contains("ADVANCED_FACE")).nth(1).unwrap();
    let mesh = only_mesh(&clean(try_read(text.replace(face, &face.replace(".T.", ".F.")), "step")), 0.01).mesh;
    assert_watertight(&mesh);
    assert_near(volume(mesh.corners()), lathe::measures(&lathe::pawn())[1], 0.01);
}

#[test]
fn damaged_topology_is_named_and_the_rest_is_meshed() {
    // A missing seam leaves its loop open.
    let text = pawn_text(Style::Seams);
    let seam = text.lines().filter(|line| line.contains("POLYLINE")).nth(1).unwrap();
    let import = try_read(text.replace(seam, ""), "step").unwrap();
    assert_warned(&import, "which is not in the file");
    assert_warned(&import, "is open by 3.000e0");
    assert_watertight(&only_mesh(&import, 0.05).mesh);

    // A cylinder with one circle has no end.
    let text = pawn_text(Style::Rings);
    let face = text.lines().filter(|line| line.contains("ADVANCED_FACE")).nth(1).unwrap();
    let first_bound = face.split(['(', ',']).nth(3).unwrap();
    let import = clean(try_read(text.replace(&format!("({first_bound},"), "("), "step"));
    let meshed = &import.scene.assembly.mesh(0.05).unwrap()[0];
    let [fault] = &meshed.faults[..] else { panic!("{:?}", meshed.faults) };
    assert!(fault.to_string().starts_with(&format!("the face at entity {} is left out", &face[1..4])), "{fault}");
    assert!(meshed.mesh.border_edges > 0 && meshed.mesh.surfaces.iter().filter(|range| range.is_empty()).count() == 1);

    // A surface that is its own offset.
    let cylinder = text.lines().find(|line| line.contains("CYLINDRICAL")).unwrap();
    let cycle = format!("{0}=OFFSET_SURFACE('',{0},1.,.F.);", &cylinder[..4]);
    assert_warned(&try_read(text.replace(cylinder, &cycle), "step").unwrap(), "cycle");
}

#[test]
fn tolerances_that_cannot_be_held_are_refused() {
    let import = turned(&lathe::ball(5.0), Style::Seams);
    for (tolerance, cause) in [(0.0, "positive"), (f64::NAN, "positive"), (1e-14, "finest"), (1e-7, "more triangles")] {
        let message = import.scene.assembly.mesh(tolerance).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_modelled_flange_has_its_volume_at_every_tolerance() {
    let import = clean(try_read(include_str!("fixtures/flange.step"), "step"));
    // By OpenCascade's integration over the exact faces.
    let (area, enclosed) = (26_146.497, 109_203.184);
    for tolerance in [1.5, 0.15, 0.015, 0.0015] {
        let meshed = only_mesh(&import, tolerance);
        assert_watertight(&meshed.mesh);
        assert!((volume(meshed.mesh.corners()) - enclosed).abs() <= 0.5 * tolerance * area);
        assert_near(meshed.area, area, 0.1 * tolerance);
    }
}

#[test]
fn the_copies_that_faces_make_of_one_surface_count_towards_the_expansion() {
    let read = |faces: usize| {
        let mut file = Step::default();
        let row = |file: &mut Step, y: f64| {
            format!("({})", file.points(&Vec::from_iter((0..100).map(|x| [f64::from(x), y, 0.0]))))
        };
        let rows = [vec![row(&mut file, 0.0); 99], vec![row(&mut file, 1.0)]].concat().join(",");
        let net = file.add(format!("QUASI_UNIFORM_SURFACE('',1,1,({rows}),.UNSPECIFIED.,.F.,.F.,.F.)"));
        let shift = file.point([0.0, 0.0, 1.0]);
        let shift = file.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,{shift},1.,$)"));
        // Each face costs 200,000 control points, and keeps a twentieth of them.
        let surface = (0..18).fold(net, |inner, _| file.add(format!("SURFACE_REPLICA('',{inner},{shift})")));
        let faces = Vec::from_iter((0..faces).map(|_| file.add(format!("FACE_SURFACE('',(),{surface},.T.)"))));
        file.read_part(&faces.join(","))
    };
    assert_eq!(clean(read(1)).scene.assembly.parts()[0].faces().len(), 1);
    assert_refused(read(101), "expand past the limit");
}
