//! Sets that change: what a frame uploads, objects and instances, colours, and picking.

use loftline::glam::{DAffine3, DMat3, DVec2, DVec3, UVec2, dvec3};
use loftline::limits::MAX_MAGNITUDE;
use loftline::mesh::MeshError;
use loftline::scene::{Color, Surface};
use loftline::surface::BSplineSurface;
use loftline::{GpuError, Lens, Placement, SurfaceSet};

use super::drawing::{Frames, RED, SIDE, draw, looking, pixels, set_of, settings};
use super::shapes::{Random, hump, sphere};

/// Eight by eight patches of a rolling terrain, which join those of the tiles beside it.
fn tile(column: u32, row: u32, bump: f64) -> BSplineSurface {
    let points = (0..11 * 11).map(|k| {
        let [x, y] = [8 * column + k / 11, 8 * row + k % 11].map(f64::from);
        dvec3(x, y, (0.3 * x).sin() * (0.4 * y).cos() + if k == 60 { bump } else { 0.0 })
    });
    let knots = Vec::from_iter((0..15).map(f64::from));
    BSplineSurface::new([3, 3], [11, 11], points.collect(), [knots.clone(), knots]).unwrap()
}

#[test]
fn a_move_uploads_under_a_byte_a_patch_and_an_edit_only_its_own_patches() {
    let tiles = Vec::from_iter((0..144).map(|k| Surface::from(tile(k / 12, k % 12, 0.0))));
    let ((mut set, ids), mut frames, middle) = (SurfaceSet::of(&tiles).unwrap(), Frames::new(), dvec3(48.0, 48.0, 0.0));
    let (first, _) = frames.next(&mut set, &looking(middle + DVec3::Z * 150.0, middle)).unwrap();
    let camera = looking(middle + dvec3(20.0, -60.0, 140.0), middle);
    let (moved, triangles) = frames.next(&mut set, &camera).unwrap();
    assert!(moved.patches == 144 * 64 && moved.uploaded_bytes < moved.patches, "{moved:?}");
    assert!((triangles..=3 * triangles).contains(&(moved.triangle_bound as u64)), "{moved:?}");

    set.replace(ids[66], &tile(5, 6, 9.0), None).unwrap();
    let (edited, more) = frames.next(&mut set, &camera).unwrap();
    assert!(more > triangles && edited.uploaded_bytes < first.uploaded_bytes / 144, "{edited:?} after {first:?}");
    set.set_color(ids[66], RED).unwrap();
    let (recolored, same) = frames.next(&mut set, &camera).unwrap();
    assert_eq!((recolored.dispatches, recolored.uploaded_bytes, same), (0, 16, more));

    let (close, _) = frames.next(&mut set, &looking(middle + DVec3::Z * 4.0, middle)).unwrap();
    assert!((1..=4 * 64).contains(&close.patches), "{close:?}");
}

#[test]
fn a_close_up_of_scattered_specks_plans_only_those_in_sight() {
    let mut random = Random(3);
    let speck = |_| hump(1.0).transformed(&DAffine3::from_translation(random.vector().with_z(0.0) * 300.0)).unwrap();
    let (mut set, mut frames) = (set_of((0..4000).map(speck)), Frames::new());
    assert_eq!(frames.next(&mut set, &looking(DVec3::Z * 2000.0, DVec3::ZERO)).unwrap().0.patches, 4000);
    let (close, triangles) = frames.next(&mut set, &looking(DVec3::Z * 50.0, DVec3::ZERO)).unwrap();
    assert!(triangles > 0 && close.patches < 400, "{close:?}");
}

#[test]
fn an_instance_looks_like_its_surface_under_the_same_map() {
    let shear = DMat3::from_cols(dvec3(1.0, 0.2, 0.0), dvec3(0.5, 0.8, 0.3), dvec3(0.0, -0.4, 1.5));
    let flatten = DMat3::from_diagonal(dvec3(1.0, 1.0, 0.0));
    for (linear, center) in [(shear, DVec3::ZERO), (-shear, dvec3(3e8, 1e9, -2e9)), (shear * flatten, DVec3::X)] {
        let (map, mut set) = (DAffine3::from_mat3_translation(linear, center), SurfaceSet::new());
        let (object, _) = set.insert_object(&[hump(2.0).into()]).unwrap();
        set.place(object, Placement::new(map)).unwrap();
        let middle = set.bounds().unwrap().center();
        let camera = looking(middle + dvec3(1.0, -2.0, 7.0), middle);
        let (placed, moved) = (draw(&mut set, &camera, None), &mut set_of([hump(2.0).transformed(&map).unwrap()]));
        let moved = draw(moved, &camera, None);
        let pairs = || pixels(&placed).zip(pixels(&moved)).map(|((_, a), (_, b))| (a, b));
        assert!(pairs().filter(|(a, _)| a[3] == 255).count() > 1000);
        assert!(pairs().all(|(a, b)| a[3].abs_diff(b[3]) <= 128), "another outline under {map}");
        assert!(pairs().all(|(a, b)| a[3].min(b[3]) < 255 || a[2].abs_diff(b[2]) <= 12), "another shade under {map}");
    }
}

#[test]
fn any_number_of_instances_take_the_same_dispatches_and_a_tint_takes_none() {
    let (mut frames, mut set, camera) = (Frames::new(), SurfaceSet::new(), looking(DVec3::Z * 90.0, DVec3::ZERO));
    let ((ball, skin), mut random) = (set.insert_object(&[sphere(1.0).into()]).unwrap(), Random(1));
    let mut scatter = |set: &mut SurfaceSet, count: usize| {
        let place = |_| set.place(ball, Placement::new(DAffine3::from_translation(random.vector() * 20.0))).unwrap();
        Vec::from_iter((0..count).map(place))
    };
    let ids = scatter(&mut set, 20);
    let (few, _) = frames.next(&mut set, &camera).unwrap();
    scatter(&mut set, 280);
    let (many, triangles) = frames.next(&mut set, &camera).unwrap();
    assert_eq!((few.patches, many.patches, many.dispatches), (160, 2400, few.dispatches));

    let front = Placement::new(DAffine3::from_translation(DVec3::Z * 85.0));
    set.set_placement(ids[0], front).unwrap();
    assert!(frames.next(&mut set, &camera).unwrap().1 > triangles);
    set.set_placement(ids[0], front.with_tint(RED)).unwrap();
    let (tinted, _) = frames.next(&mut set, &camera).unwrap();
    assert_eq!((tinted.dispatches, tinted.uploaded_bytes), (0, 16));
    let middle =
        |set: &mut SurfaceSet| pixels(&draw(set, &camera, None)).find(|(at, _)| *at == DVec2::splat(64.5)).unwrap().1;
    assert!(matches!(middle(&mut set), [100..=255, 0..60, 0..60, 255]));
    set.set_color(skin[0], Color::rgb(0, 255, 0)).unwrap();
    assert!(matches!(middle(&mut set), [0..60, 0..60, 0..60, 255]));

    set.set_placement(ids[0], front.with_visible(false)).unwrap();
    set.remove_instance(ids[1]).unwrap();
    assert_eq!(frames.next(&mut set, &camera).unwrap().0.patches, 2384);
    assert_eq!((set.placement(ids[0]), set.placement(ids[1])), (Some(front.with_visible(false)), None));
    set.replace(skin[0], &hump(1.0), None).unwrap();
    assert_eq!((set.len(), frames.next(&mut set, &camera).unwrap().0.patches), (1, 298));
    set.set_visible(skin[0], false).unwrap();
    assert_eq!(frames.next(&mut set, &camera).unwrap().1, 0);
    set.remove_object(ball).unwrap();
    assert!(set.is_empty() && set.bounds().is_none() && frames.next(&mut set, &camera).unwrap().1 == 0);
}

#[test]
fn stale_handles_and_bad_placements_are_refused() {
    let mut set = SurfaceSet::new();
    let [(ball, _), (gone, surfaces)] = [(); 2].map(|()| set.insert_object(&[sphere(1.0).into()]).unwrap());
    let (instance, orphan) = (set.place(ball, Placement::default()), set.place(gone, Placement::default()));
    set.remove_object(gone).unwrap();
    assert_eq!(set.place(gone, Placement::default()), Err(GpuError::UnknownObject));
    assert_eq!(set.remove_instance(orphan.unwrap()), Err(GpuError::UnknownInstance));
    assert_eq!(set.set_color(surfaces[0], RED), Err(GpuError::UnknownSurface));
    let (instance, camera) = (instance.unwrap(), looking(DVec3::Z * 9.0, DVec3::ZERO));
    for entry in [f64::NAN, f64::INFINITY, 2.0 * MAX_MAGNITUDE] {
        let placement = Placement::new(DAffine3::from_translation(DVec3::X * entry));
        assert_eq!(set.set_placement(instance, placement), Err(GpuError::Placement));
        assert_eq!(set.place(ball, placement), Err(GpuError::Placement));
    }
    // A map that leaves no area draws nothing.
    for scale in [DVec3::ZERO, DVec3::X] {
        set.set_placement(instance, Placement::new(DAffine3::from_scale(scale))).unwrap();
        assert_eq!(Frames::new().next(&mut set, &camera).unwrap().1, 0);
    }
}

#[test]
fn more_instances_than_a_frame_holds_are_refused() {
    let tiles = Vec::from_iter((0..64).map(|k| Surface::from(tile(k / 8, k % 8, 0.0))));
    let mut set = SurfaceSet::new();
    let (terrain, _) = set.insert_object(&tiles).unwrap();
    (0..5000).for_each(|_| _ = set.place(terrain, Placement::default()).unwrap());
    let result = Frames::new().next(&mut set, &looking(DVec3::Z * 200.0, DVec3::ZERO));
    assert_eq!(result, Err(GpuError::Mesh(MeshError::TooManyTriangles)));
}

#[test]
fn a_pick_names_what_the_picture_shows() {
    let (mut set, mut random) = (SurfaceSet::new(), Random(7));
    let colors = [RED, Color::rgb(0, 255, 0), Color::rgb(0, 0, 255)];
    let loose = set.insert(&hump(2.0), Some(colors[0])).unwrap();
    let hidden = set.insert(&sphere(4.0), None).unwrap();
    set.set_visible(hidden, false).unwrap();
    let torus = BSplineSurface::torus(DVec3::ZERO, 0.8, 0.3).unwrap();
    let (ring, _) = set.insert_object(&[Surface::from(torus.clone()).with_color(Color::rgb(255, 255, 255))]).unwrap();
    let rings = Vec::from_iter((0..8).map(|k| {
        let map =
            DAffine3::from_translation(random.vector() * 1.5 + 1.0) * DAffine3::from_rotation_x(random.share() * 3.0);
        (set.place(ring, Placement::new(map).with_tint(colors[1 + k % 2])).unwrap(), 1 + k % 2, map)
    }));
    // Edits count before any frame has taken them in.
    let from_above = settings(&looking(dvec3(2.9, 2.9, 9.0), dvec3(2.9, 2.9, 0.0)), &set);
    assert_eq!(set.pick_drawn(&from_above, DVec2::splat(64.0)).map(|hit| hit.surface), Some(loose));
    for (lens, reversed_depth) in [(None, true), (None, false), (Some(Lens::Orthographic), false)] {
        let mut camera = looking(dvec3(2.0, -1.0, 8.0), DVec3::ONE);
        (camera.lens, camera.reversed_depth) = (lens.unwrap_or(camera.lens), reversed_depth);
        let (picture, view, mut counts) = (draw(&mut set, &camera, None), settings(&camera, &set), [0; 2]);
        for (at, color) in pixels(&picture).step_by(3).filter(|(_, color)| matches!(color[3], 0 | 255)) {
            let shown = (0..3).max_by_key(|&channel| color[channel]).filter(|_| color[3] > 0);
            let picked = set.pick_drawn(&view, at).map(|hit| {
                assert!(camera.pixel_of(hit.position, UVec2::splat(SIDE)).unwrap().distance(at) < 0.01);
                let Some(&(_, channel, map)) = rings.iter().find(|(id, ..)| Some(*id) == hit.instance) else {
                    assert_eq!(hit.surface, loose);
                    return 0;
                };
                let point = torus.eval(hit.parameters[0], hit.parameters[1]).unwrap();
                assert!(map.transform_point3(point).distance(hit.position) < 1e-9);
                channel
            });
            counts[usize::from(picked == shown)] += usize::from(picked.or(shown).is_some());
        }
        // A pixel on the outline of one surface against another has both colours.
        assert!(counts[1] > 500 && counts[0] * 50 < counts[1], "{counts:?}");
    }
}

#[test]
fn a_pick_is_exact_at_any_zoom_and_ends_on_a_surface_seen_edge_on() {
    let (ball, spot) = (set_of([sphere(1.0)]), dvec3(2.0, 1.0, 2.0) / 3.0);
    for height in [1.0, 1e-5, 1e-10] {
        let view = settings(&looking(spot * (1.0 + height), spot), &ball);
        let hit = ball.pick_drawn(&view, DVec2::splat(f64::from(SIDE) / 2.0)).unwrap();
        assert!(hit.position.distance(spot) < height / 100.0, "{hit:?} from {height}");
        assert_eq!(ball.pick_drawn(&view, DVec2::NAN), None);
    }
    let (plate, camera) = (set_of([hump(0.0)]), looking(dvec3(9.0, 7.0, 0.0), dvec3(1.5, 1.5, 0.0)));
    let (view, middle) = (settings(&camera, &plate), DVec2::splat(f64::from(SIDE) / 2.0));
    assert!(plate.pick_drawn(&view, middle).is_some_and(|hit| hit.position.x > 2.99));
    assert_eq!(plate.pick_drawn(&view, middle + 0.01), None);
}
