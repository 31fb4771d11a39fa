//! Placed parts in OBJ, STL and glTF, read back.

use std::f64::consts::PI;

use loftline::formats::{MeshFormat, write_meshes};
use loftline::glam::{DMat4, DVec3, dvec3};
use loftline::scene::{Mesh, Scene};
use serde_json::Value;

use super::meshes::{assert_near, volume};
use super::step_solids::rack_of_balls;
use super::support::{clean, try_read};

const BALL: f64 = 4.0 / 3.0 * PI * 25.4 * 25.4 * 25.4;

fn written(scene: &Scene, format: MeshFormat) -> Vec<u8> {
    let mut file = Vec::new();
    write_meshes(format, scene, &Mesh::default(), &scene.assembly.mesh(0.02).unwrap(), &mut file).unwrap();
    file
}

fn vectors(bytes: &[u8]) -> Vec<DVec3> {
    let numbers: Vec<f64> = bytes.as_chunks().0.iter().map(|&word| f32::from_le_bytes(word).into()).collect();
    numbers.chunks(3).map(DVec3::from_slice).collect()
}

fn of_stl(file: &[u8]) -> Vec<[DVec3; 3]> {
    file[84..].chunks(50).map(|record| vectors(&record[12..48]).try_into().unwrap()).collect()
}

fn of_obj(file: &[u8]) -> Vec<[DVec3; 3]> {
    let rows = |keyword| str::from_utf8(file).unwrap().lines().filter_map(move |line| line.strip_prefix(keyword));
    let point = |row: &str| DVec3::from_slice(&row.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<_>>());
    let points: Vec<_> = rows("v ").map(point).collect();
    let corner = |word: &str| points[word.split('/').next().unwrap().parse::<usize>().unwrap() - 1];
    rows("f ").map(|row| row.split(' ').map(corner).collect::<Vec<_>>().try_into().unwrap()).collect()
}

#[test]
fn obj_and_stl_repeat_each_part_facing_outward_even_in_a_mirror() {
    let mirrored = r#"{"version": 1, "nodes": [{"part": 0, "placement": [[-1,0,0],[0,1,0],[0,0,1],[0,0,0]]}],
        "parts": [{"faces": [{"type": "sphere", "radius": 25.4, "frame": [[1,0,0],[0,1,0],[0,0,1],[50,0,0]]}]}]}"#;
    for (scene, balls) in [(rack_of_balls().scene, 4.0), (clean(try_read(mirrored, "json")).scene, 1.0)] {
        for triangles in [of_stl(&written(&scene, MeshFormat::Stl)), of_obj(&written(&scene, MeshFormat::Obj))] {
            assert_near(volume(triangles.into_iter()), balls * BALL, 3e-3);
        }
    }
}

#[test]
fn gltf_holds_each_part_once_under_its_tree_in_metres() {
    let file = written(&rack_of_balls().scene, MeshFormat::Glb);
    let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&file[..4], word(4), word(8), word(12) % 4), (&b"glTF"[..], 2, file.len(), 0));
    let (root, buffer): (Value, _) =
        (serde_json::from_slice(&file[20..20 + word(12)]).unwrap(), &file[28 + word(12)..]);
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let bytes = |accessor: &Value| {
        let view = &root["bufferViews"][number(&root["accessors"][number(accessor)]["bufferView"])];
        &buffer[number(&view["byteOffset"])..][..number(&view["byteLength"])]
    };
    assert_eq!(root["meshes"].as_array().unwrap().len(), 1);
    let primitive = &root["meshes"][0]["primitives"][0];
    assert_eq!(
        root["materials"][number(&primitive["material"])]["pbrMetallicRoughness"]["baseColorFactor"],
        serde_json::json!([1.0, 0.0, 0.0, 1.0])
    );
    let [points, normals] = ["POSITION", "NORMAL"].map(|name| vectors(bytes(&primitive["attributes"][name])));
    assert!(points.iter().zip(normals).all(|(point, normal)| point.distance(normal) < 1e-3));
    let indices: Vec<_> =
        bytes(&primitive["indices"]).as_chunks().0.iter().map(|&word| u32::from_le_bytes(word) as usize).collect();

    let (mut pending, mut centers) = (vec![(0, DMat4::IDENTITY)], Vec::new());
    while let Some((index, above)) = pending.pop() {
        let node = &root["nodes"][index];
        let placement = above
            * serde_json::from_value(node["matrix"].clone())
                .map_or(DMat4::IDENTITY, |own| DMat4::from_cols_array(&own));
        pending.extend(node["children"].as_array().into_iter().flatten().map(|child| (number(child), placement)));
        if node["mesh"] == 0 {
            assert_eq!(node["name"], "Ball");
            let triangles = indices
                .as_chunks()
                .0
                .iter()
                .map(|corners: &[usize; 3]| corners.map(|corner| placement.transform_point3(points[corner])));
            assert_near(volume(triangles), BALL * 1e-9, 3e-3);
            centers.push((placement.w_axis.truncate() * 1000.0).round());
        }
    }
    assert_eq!(centers, [dvec3(100.0, 200.0, 0.0), dvec3(0.0, 200.0, 0.0), dvec3(100.0, 0.0, 0.0), DVec3::ZERO]);
}
