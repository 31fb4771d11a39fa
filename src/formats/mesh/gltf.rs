//! Binary glTF 2.0: a header, a chunk of JSON and a chunk of buffers.
//!
//! Each part is one mesh, with a primitive for each colour, and the assembly's tree is the tree of nodes. glTF is in
//! metres, so a root node scales the scene. Its axes are left as they are.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use glam::{DAffine3, DMat4, DVec3};
use serde_json::{Value, json};

use super::{Meshes, invalid};
use crate::scene::{Color, Mesh};
use crate::spline::Bounds;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// The colour of faces that have none.
const PLAIN: Color = Color::rgb(190, 190, 190);

/// The triangles of one colour of a mesh, as JSON without a material.
type Primitives = Vec<(Option<Color>, Value)>;

#[derive(Default)]
struct Document {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    colors: Vec<Color>,
    material_of: HashMap<[u8; 4], usize>,
    meshes: Vec<Value>,
}

pub(super) fn write(meshes: &Meshes<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (scene, mut document) = (meshes.scene, Document::default());
    // Each part's triangles are about its own middle, where `f32` loses least.
    let mut parts = Vec::new();
    for (part, meshed) in scene.assembly.parts().iter().zip(meshes.parts) {
        let middle =
            Bounds::of(meshed.mesh.positions.iter().copied()).filter(is_far).map_or(DVec3::ZERO, Bounds::center);
        let colors = part.faces().iter().map(|face| face.color).enumerate();
        parts.push((middle, document.primitives(&meshed.mesh, colors, middle)?));
    }

    // The root comes first, so a node's index here is one more than in the assembly.
    let tree = if parts.is_empty() { &[] } else { scene.assembly.nodes() };
    let metres = scene.units.map_or(1.0, |units| units.millimeters() / 1000.0);
    let mut nodes = vec![node(Some("Scene"), DAffine3::from_scale(DVec3::splat(metres)))];
    nodes.extend(tree.iter().map(|own| node(own.name.as_deref(), own.parent_from_node)));
    let mut mesh_of = HashMap::new();
    for (index, own) in tree.iter().enumerate() {
        adopt(&mut nodes, own.parent.map_or(0, |parent| parent + 1), index + 1);
        let Some(part) = own.part.filter(|&part| !parts[part].1.is_empty()) else { continue };
        let (name, (middle, primitives)) = (scene.assembly.parts()[part].name.as_deref(), &parts[part]);
        let mesh = *mesh_of
            .entry((part, own.color.map(|color| color.0)))
            .or_insert_with(|| document.mesh(name, primitives, own.color));
        let mut holder = index + 1;
        if *middle != DVec3::ZERO {
            holder = nodes.len();
            nodes.push(node(name, DAffine3::from_translation(*middle)));
            adopt(&mut nodes, index + 1, holder);
        }
        nodes[holder]["mesh"] = json!(mesh);
    }
    for (index, surface) in meshes.sources.iter().enumerate() {
        let primitives = document.primitives(meshes.surfaces, [(index, surface.color)].into_iter(), DVec3::ZERO)?;
        if !primitives.is_empty() {
            let (name, holder) = (surface.name.as_deref(), nodes.len());
            nodes.push(node(name, DAffine3::IDENTITY));
            nodes[holder]["mesh"] = json!(document.mesh(name, &primitives, None));
            adopt(&mut nodes, 0, holder);
        }
    }
    document.finish(nodes, out)
}

/// Whether a box is farther from the origin than it is large.
fn is_far(bounds: &Bounds) -> bool {
    bounds.min.abs().max(bounds.max.abs()).length() > bounds.size().length()
}

fn node(name: Option<&str>, placement: DAffine3) -> Value {
    let mut node = name.map_or_else(|| json!({}), |name| json!({ "name": name }));
    if placement != DAffine3::IDENTITY {
        node["matrix"] = json!(DMat4::from(placement).to_cols_array());
    }
    node
}

fn adopt(nodes: &mut [Value], parent: usize, child: usize) {
    match &mut nodes[parent]["children"] {
        Value::Array(children) => children.push(json!(child)),
        none => *none = json!([child]),
    }
}

impl Document {
    /// Stores some faces of a mesh, each given by its index and colour, less `origin`.
    fn primitives(
        &mut self,
        mesh: &Mesh,
        faces: impl Iterator<Item = (usize, Option<Color>)>,
        origin: DVec3,
    ) -> io::Result<Primitives> {
        let mut by_color = BTreeMap::<_, Vec<usize>>::new();
        for (face, color) in faces.filter(|&(face, _)| !mesh.surfaces[face].is_empty()) {
            by_color.entry(color.map(|color| color.0)).or_default().push(face);
        }
        let mut primitives = Vec::new();
        for (color, faces) in by_color {
            // A vertex of glTF has one normal.
            let (mut known, mut positions, mut normals, mut indices) =
                (HashMap::new(), Vec::new(), Vec::new(), Vec::new());
            for triangle in faces.into_iter().flat_map(|face| mesh.surfaces[face].clone()) {
                for corner in mesh.triangles[triangle].into_iter().zip(mesh.triangle_normals[triangle]) {
                    indices.push(*known.entry(corner).or_insert_with(|| {
                        positions.push((mesh.positions[corner.0 as usize] - origin).as_vec3());
                        normals.push(mesh.normals[corner.1 as usize].as_vec3());
                        positions.len() as u32 - 1
                    }));
                }
            }
            if !positions.iter().all(|position| position.is_finite()) {
                return Err(invalid("a coordinate is too large for glTF; write OBJ instead"));
            }
            let bounds =
                Bounds::of(positions.iter().map(|position| position.as_dvec3())).unwrap_or(Bounds::at(DVec3::ZERO));
            let [position, normal] = [positions, normals].map(|vectors| {
                self.accessor(
                    vectors.iter().flat_map(|vector| vector.to_array()).map(f32::to_le_bytes),
                    vectors.len(),
                    FLOAT,
                )
            });
            self.accessors[position]["min"] = json!(bounds.min.to_array());
            self.accessors[position]["max"] = json!(bounds.max.to_array());
            let indices = self.accessor(indices.iter().map(|index| index.to_le_bytes()), indices.len(), UNSIGNED_INT);
            primitives.push((
                color.map(Color),
                json!({ "attributes": { "POSITION": position, "NORMAL": normal }, "indices": indices }),
            ));
        }
        Ok(primitives)
    }

    /// Stores `count` vectors of `FLOAT`, or indices of `UNSIGNED_INT`.
    fn accessor(&mut self, words: impl Iterator<Item = [u8; 4]>, count: usize, component: u32) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(words.flatten());
        let (shape, target) =
            if component == FLOAT { ("VEC3", ARRAY_BUFFER) } else { ("SCALAR", ELEMENT_ARRAY_BUFFER) };
        self.views.push(
            json!({ "buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start, "target": target }),
        );
        self.accessors.push(
            json!({ "bufferView": self.views.len() - 1, "componentType": component, "count": count, "type": shape }),
        );
        self.accessors.len() - 1
    }

    /// A mesh of stored primitives, in which those without a colour take `default`.
    fn mesh(&mut self, name: Option<&str>, primitives: &Primitives, default: Option<Color>) -> usize {
        let mut mesh = node(name, DAffine3::IDENTITY);
        let colored = primitives.iter().map(|(color, primitive)| {
            let (color, mut primitive) = (color.or(default).unwrap_or(PLAIN), primitive.clone());
            primitive["material"] = json!(*self.material_of.entry(color.0).or_insert_with(|| {
                self.colors.push(color);
                self.colors.len() - 1
            }));
            primitive
        });
        mesh["primitives"] = colored.collect();
        self.meshes.push(mesh);
        self.meshes.len() - 1
    }

    fn finish(self, nodes: Vec<Value>, out: &mut dyn Write) -> io::Result<()> {
        let material = |color: &Color| {
            let [red, green, blue] = [0, 1, 2].map(|channel| linear(color.0[channel]));
            let factors =
                json!({ "baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.5 });
            json!({ "pbrMetallicRoughness": factors, "doubleSided": true })
        };
        let mut root =
            json!({ "asset": { "version": "2.0", "generator": "Loftline" }, "scene": 0, "scenes": [{ "nodes": [0] }] });
        let buffers = (!self.bytes.is_empty()).then(|| json!({ "byteLength": self.bytes.len() })).into_iter().collect();
        let materials = self.colors.iter().map(material).collect();
        let lists = [
            ("nodes", nodes),
            ("meshes", self.meshes),
            ("materials", materials),
            ("accessors", self.accessors),
            ("bufferViews", self.views),
            ("buffers", buffers),
        ];
        // glTF allows no empty list.
        for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
            root[name] = Value::Array(list);
        }
        let mut text = root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');

        let chunks = [(b"JSON", &text), (b"BIN\0", &self.bytes)].into_iter().filter(|(_, bytes)| !bytes.is_empty());
        let length = 12 + chunks.clone().map(|(_, bytes)| 8 + bytes.len()).sum::<usize>();
        let length = u32::try_from(length).map_err(|_| invalid("there are too many triangles for glTF"))?;
        out.write_all([*b"glTF", 2_u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
        for (kind, bytes) in chunks {
            out.write_all([(bytes.len() as u32).to_le_bytes(), *kind].as_flattened())?;
            out.write_all(bytes)?;
        }
        Ok(())
    }
}

/// An sRGB channel as a share of light.
fn linear(channel: u8) -> f64 {
    let share = f64::from(channel) / 255.0;
    if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4) }
}
