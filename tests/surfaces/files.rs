//! Patch files and scene files in, meshes out.

use loftline::formats::{MeshFormat, Place, ReadError, ReadOptions, read, write_mesh, write_scene};
use loftline::glam::{DVec3, Vec3, dvec3};
use loftline::mesh::mesh;
use loftline::scene::{Color, Scene};

use super::shapes::Random;

const TENT: &str = include_str!("fixtures/tent.bpt");
const SCOOP: &str = include_str!("fixtures/scoop.json");

fn scene(text: impl AsRef<[u8]>, name: &str) -> Result<Scene, ReadError> {
    read(text.as_ref(), name, &ReadOptions::default()).map(|import| import.scene)
}

fn written(format: MeshFormat, scene: &Scene) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_mesh(format, scene, &mesh(&scene.surfaces, 0.01).unwrap(), &mut bytes).unwrap();
    bytes
}

#[test]
fn patch_files_are_read_however_they_were_saved() {
    let tent = scene(TENT, "tent.bpt").unwrap();
    assert_eq!(tent.surfaces[1].spline().eval(0.5, 0.5).unwrap(), dvec3(1.5, 1.0, 0.875));
    let utf_16: Vec<u8> = format!("\u{feff}{TENT}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for variant in [TENT.replace('\n', "\r\n\r\n").into_bytes(), TENT.replace(' ', ",\t").into_bytes(), utf_16] {
        assert_eq!(scene(variant, "").unwrap(), tent);
    }
}

#[test]
fn faults_name_their_line() {
    for (text, name, from, to, line, cause) in [
        (TENT, "bpt", "\n2\n", "\n3000000000000\n", 16, "ends after 2 of its 3000000000000 patches"),
        (TENT, "bpt", "\n2\n", "\n1\n", 10, "more after the 1 patches"),
        (TENT, "bpt", "1 2\n0 0 0", "1 26\n0 0 0", 3, "degree 26"),
        (TENT, "bpt", "2 1 0.5", "2 1 0,5", 15, "three coordinates"),
        (TENT, "bpt", "2 1 0.5", "2 nan 0.5", 15, "not finite"),
        (SCOOP, "json", "[0, 20]]", "[20, 0]]", 8, "surface 0: along v: knot 1"),
        (SCOOP, "json", "[2, 1]", "[3, 1]", 6, "along u: degree 3 needs at least 4 points"),
        (SCOOP, "json", "[[0, 0], [10, 10]]", "[[0, 0]]", 11, "surface 1: this row has 1 items"),
        (SCOOP, "json", "[1, 1]]}", "[1, -1]]}", 12, "weight [2, 1]"),
        (SCOOP, "json", ", [1, 1]]}", "]}", 12, "3 rows of 2 weights"),
        (SCOOP, "json", "\"bezier\",", "\"bezier\", \"knots\": [],", 10, "unknown field"),
    ] {
        let fault = scene(text.replacen(from, to, 1), name).unwrap_err();
        assert!(fault.place == Place::Line(line) && fault.cause.contains(cause), "{to}: {fault}");
    }
}

#[test]
fn a_scene_file_keeps_everything_about_its_surfaces() {
    let scoop = scene(SCOOP, "json").unwrap();
    let (pipe, floor) = (&scoop.surfaces[0], &scoop.surfaces[1]);
    assert_eq!((pipe.family(), floor.family(), pipe.color), ("bspline", "bezier", Some(Color::rgb(0xd0, 0x80, 0x40))));
    let point = pipe.spline().eval(0.3, 5.0).unwrap();
    assert!((point.truncate().length() - 10.0).abs() < 1e-12 && (point.z - 5.0).abs() < 1e-12);
    let mut bytes = Vec::new();
    write_scene(&scoop, &mut bytes).unwrap();
    assert_eq!(scene(bytes, "json").unwrap(), scoop);
}

#[test]
fn damaged_files_give_an_error_or_a_mesh() {
    let (mut random, mut meshed) = (Random(5), 0);
    for (text, name) in [(TENT, "bpt"), (SCOOP, "json")] {
        let whole = text.trim_end().len();
        assert!((0..whole).all(|length| scene(&text[..length], name).is_err()));
        for _ in 0..1500 {
            let mut bytes = text.as_bytes().to_vec();
            for _ in 0..=random.below(3) {
                bytes[random.below(whole)] = b"0123456789-.e ,[]\n\xff"[random.below(19)];
            }
            let Ok(scene) = scene(bytes, name) else { continue };
            if let Ok(mesh) = mesh(&scene.surfaces, 0.01 * scene.bounds().unwrap().size().length()) {
                assert!(mesh.positions.iter().all(|position| position.is_finite()));
                assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
                meshed += 1;
            }
        }
    }
    assert!(meshed > 100);
}

#[test]
fn obj_holds_every_digit_with_normals_and_groups() {
    let mut scoop = scene(SCOOP, "json").unwrap();
    scoop.surfaces[0].layer = Some("a\nv 1 2 3 #".to_owned());
    let (mesh, text) =
        (mesh(&scoop.surfaces, 0.01).unwrap(), String::from_utf8(written(MeshFormat::Obj, &scoop)).unwrap());
    let lines = |key: &'static str| text.lines().filter_map(move |line| line.strip_prefix(key));
    let vector = |line: &str| DVec3::from_slice(&line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<_>>());
    assert!(lines("v ").map(vector).eq(mesh.positions.iter().copied()));
    assert!(lines("vn ").zip(&mesh.normals).all(|(line, normal)| vector(line).distance(*normal) < 1e-6));
    assert!(lines("g ").eq(["a_v_1_2_3__ quarter_pipe", "default"]));
    let numbers = lines("f ").flat_map(|line| line.split([' ', '/']).filter_map(|word| word.parse::<u32>().ok()));
    let corners = mesh.triangles.iter().flatten().zip(mesh.triangle_normals.iter().flatten());
    assert!(numbers.eq(corners.flat_map(|(position, normal)| [position + 1, normal + 1])));
}

#[test]
fn stl_holds_the_same_triangles_within_its_displacement() {
    let scoop = scene(SCOOP, "json").unwrap();
    let (mesh, bytes) = (mesh(&scoop.surfaces, 0.01).unwrap(), written(MeshFormat::Stl, &scoop));
    assert!(!bytes.starts_with(b"solid") && bytes[80..84] == (mesh.triangles.len() as u32).to_le_bytes());
    assert_eq!(bytes.len(), 84 + 50 * mesh.triangles.len());
    for (record, [a, b, c]) in bytes[84..].chunks(50).zip(mesh.corners()) {
        let numbers: Vec<_> = record.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
        let [normal, corners @ ..] = [0, 3, 6, 9].map(|start| Vec3::from_slice(&numbers[start..]).as_dvec3());
        assert!(normal.distance((b - a).cross(c - a).normalize()) < 1e-4);
        assert!(corners.iter().zip([a, b, c]).all(|(found, corner)| found.distance(corner) <= 2e-6));
    }
    assert!((1e-6..2e-6).contains(&MeshFormat::Stl.displacement(&scoop)));
    assert!(write_mesh(MeshFormat::Stl, &Scene::default(), &mesh, &mut Vec::new()).is_err());
}
