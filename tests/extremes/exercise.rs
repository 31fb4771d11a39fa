//! What these tests and every fuzz target do with a file: read, flatten, cut, mesh, draw, write, and read back what was
//! written.
//!
//! Any input may be refused. A finding is a panic, an overflow, a hang, too much memory, or a failed assertion here.

use std::io;

use loftline::cut::{Job, JobOptions};
use loftline::formats::{
    MeshFormat, PolylineFormat, ReadOptions, WriteOptions, read, write_dxf, write_dxf_entities, write_job,
    write_meshes, write_polylines, write_scene, write_svg,
};
use loftline::glam::{DVec3, UVec2};
use loftline::scene::{Color, Scene};
use loftline::{
    Camera, CurveSet, FlattenOptions, GpuError, Layer, Method, SolidSet, SurfaceSet, ViewSettings, draw_picture,
    flatten,
};

/// Larger scenes are only read: the time is better spent on other inputs.
const MOST_CONTROL_POINTS: usize = 2000;

/// Surfaces are meshed up to this many control points in all, and parts up to this many faces.
const MOST_NET_POINTS: usize = 100;

/// The tolerances, as shares of the scene's diagonal.
const FLATTEN_SHARE: f64 = 2e-3;
const MESH_SHARE: f64 = 5e-2;

/// Not a multiple of the bands or the SIMD lanes, so that their last ones are partial.
const PICTURE_SIZE: UVec2 = UVec2::new(45, 37);

/// Reads `bytes` as a file with this extension, and takes what it holds through to the writers. Returns whether it
/// got that far.
pub fn exercise(bytes: &[u8], extension: &str, options: &ReadOptions) -> bool {
    let scene = match read(bytes, extension, options) {
        Ok(import) => import.scene,
        Err(error) => {
            assert!(!error.cause.is_empty(), "a refusal gives its cause");
            return false;
        }
    };
    let curve_points: usize = scene.curves.iter().map(|curve| curve.spline().points().len()).sum();
    let net_points: usize = scene.surfaces.iter().map(|surface| surface.spline().points().len()).sum();
    if curve_points + net_points > MOST_CONTROL_POINTS {
        return false;
    }
    let diagonal = scene.bounds().expect("a scene that was read is not empty").size().length();
    assert!(diagonal.is_finite(), "the bounds are finite");
    let size = if diagonal > 0.0 { diagonal } else { 1.0 };
    // The length picks the method and the writers, so that a seed is an ordinary file.
    let choice = bytes.len();
    if !scene.curves.is_empty() {
        flatten_and_write(&scene, size * FLATTEN_SHARE, choice);
        if scene.assembly.is_empty() && choice % 4 < 2 {
            cut_and_write(&scene, size * FLATTEN_SHARE, choice);
        }
    }
    let faces: usize =
        scene.assembly.instances().iter().map(|placed| scene.assembly.parts()[placed.part].faces().len()).sum();
    if net_points + faces > 0 && net_points.max(faces) <= MOST_NET_POINTS {
        mesh_and_write(&scene, size * MESH_SHARE, choice);
    }
    if choice.is_multiple_of(3) && net_points.max(faces) <= MOST_NET_POINTS {
        // A scene can be too small for its place, or too wide for a frame's limits.
        let _ = draw(&scene, choice / 3);
    }
    if choice % 8 == 3 {
        // A tolerance can be too fine for a drawing that is far from its origin.
        let _ = write_svg(&scene, size * FLATTEN_SHARE, &mut io::sink());
    }
    write_exactly(&scene, choice);
    true
}

fn flatten_and_write(scene: &Scene, tolerance: f64, choice: usize) {
    let method = pick([Method::Adaptive, Method::Midpoint, Method::Uniform { steps: Some(3) }], choice / 7);
    let Ok(polylines) = flatten(&scene.curves, &FlattenOptions::new(tolerance).with_method(method)) else { return };
    let mut options = WriteOptions::default().with_tolerance(tolerance);
    if choice.is_multiple_of(5) {
        options = options.with_join(10.0 * tolerance);
    }
    // The writer refuses a polyline that is too short or not finite.
    write_polylines(pick(PolylineFormat::all(), choice), scene, &polylines, &options, &mut io::sink())
        .expect("what was flattened can be written");
}

fn cut_and_write(scene: &Scene, tolerance: f64, choice: usize) {
    let mut options = JobOptions::default();
    options.tolerance = tolerance * scene.units.map_or(1.0, |units| units.millimeters());
    let Ok(job) = Job::plan(scene, &options) else { return };
    let format = pick([PolylineFormat::Gcode, PolylineFormat::Dxf, PolylineFormat::Svg], choice);
    write_job(format, &job, &WriteOptions::default(), &mut io::sink()).expect("what was planned can be written");
}

fn mesh_and_write(scene: &Scene, tolerance: f64, choice: usize) {
    let Ok(mesh) = loftline::mesh::mesh(&Vec::from_iter(scene.free_surfaces()), tolerance) else { return };
    let Ok(parts) = scene.assembly.mesh(tolerance) else { return };
    assert!(
        parts
            .iter()
            .flat_map(|part| part.mesh.positions.iter().chain(&part.mesh.normals))
            .all(|vector| vector.is_finite())
    );
    let format = pick(MeshFormat::all(), choice);
    let written = write_meshes(format, scene, &mesh, &parts, &mut io::sink());
    // Single precision cannot hold every mesh.
    assert!(written.is_ok() || format != MeshFormat::Obj, "what was meshed can be written");
}

/// Draws it on the CPU: fitted or close up, and flat or in perspective.
fn draw(scene: &Scene, choice: usize) -> Result<(), GpuError> {
    let mut curves = CurveSet::of(&scene.curves)?.0;
    let mut surfaces = SurfaceSet::of(&Vec::from_iter(scene.free_surfaces().cloned()))?.0;
    let mut solids = SolidSet::of(&scene.assembly)?;
    let (bounds, aspect) = (scene.bounds(), f64::from(PICTURE_SIZE.x) / f64::from(PICTURE_SIZE.y));
    let oblique = Camera::look_at(DVec3::new(1.0, -2.0, 1.5), DVec3::ZERO, DVec3::Z, 0.7);
    let mut camera = oblique.filter(|_| choice % 2 == 1).unwrap_or_default();
    bounds.into_iter().for_each(|bounds| camera.fit(bounds, aspect));
    let has_faces = !surfaces.is_empty() || !solids.is_empty();
    camera.height /= pick([1.0, 1.0, if has_faces { 2.0 } else { 40.0 }], choice / 2);
    let settings =
        ViewSettings::new(camera.clip_from_model(aspect, bounds), PICTURE_SIZE).with_flatten(FlattenOptions::new(0.5));
    let layers = &mut [Layer::Surfaces(&mut surfaces), Layer::Solids(&mut solids), Layer::Curves(&mut curves)];
    let picture = draw_picture(layers, &settings, Color::rgb(255, 255, 255))?;
    assert!(picture.rgba.chunks(4).all(|pixel| pixel[3] == 255), "an opaque background stays opaque");
    Ok(())
}

fn write_exactly(scene: &Scene, choice: usize) {
    let mut file = Vec::new();
    if choice.is_multiple_of(2) {
        write_scene(scene, &mut file).expect("what was read can be saved");
        let saved = read(&file, "json", &ReadOptions::default()).expect("a saved scene opens").scene;
        assert_eq!((saved.curves.len(), saved.surfaces.len()), (scene.curves.len(), scene.surfaces.len()));
        assert_eq!(saved.assembly.nodes().len(), scene.assembly.nodes().len());
    } else if choice % 8 == 1 && !scene.curves.is_empty() {
        pick([write_dxf, write_dxf_entities], choice / 8)(scene, &mut file)
            .expect("what was read can be written as DXF");
        let written = read(&file, "dxf", &ReadOptions::default()).expect("a written DXF opens");
        assert_eq!(written.report.warnings, Vec::<String>::new());
    }
}

fn pick<T: Copy>(choices: impl IntoIterator<Item = T>, choice: usize) -> T {
    let choices: Vec<T> = choices.into_iter().collect();
    choices[choice % choices.len()]
}
