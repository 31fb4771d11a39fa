//! Every shader can be translated for Metal and for Direct3D 12, as wgpu does it on macOS and Windows.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use naga::back::pipeline_constants::process_overrides;
use naga::back::{PipelineConstants, hlsl, msl};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, Scalar, TypeInner};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The label and the files of each `shader!("label": "folder/file", ...)` in the library.
fn shaders() -> Vec<(String, Vec<PathBuf>)> {
    let mut shaders = Vec::new();
    let sources = files_in(&root().join("src"));
    for path in sources.iter().filter(|path| path.extension().is_some_and(|end| end == "rs")) {
        // The macro's own file has only its documentation, and the part that every shader starts with.
        let text = std::fs::read_to_string(path).unwrap();
        for call in text.split("shader!(").skip(1).filter(|_| !text.contains("macro_rules! shader")) {
            let mut strings = call[..call.find(')').unwrap()].split('"').skip(1).step_by(2);
            let label = strings.next().unwrap().to_owned();
            let names = std::iter::once("shared/common").chain(strings);
            shaders.push((label, names.map(|name| root().join(format!("shaders/{name}.wgsl"))).collect()));
        }
    }
    shaders
}

/// The program's own shaders, which are one file each and lie beside their code.
fn programs_shaders() -> impl Iterator<Item = (String, Vec<PathBuf>)> {
    let files = files_in(&root().join("src/bin")).into_iter();
    let files = files.filter(|path| path.extension().is_some_and(|end| end == "wgsl"));
    files.map(|path| (path.display().to_string(), vec![path]))
}

/// Constants that set every `bool` override of `module` to `value`.
fn all_flags(module: &Module, value: bool) -> PipelineConstants {
    let flags =
        module.overrides.iter().filter(|(_, each)| module.types[each.ty].inner == TypeInner::Scalar(Scalar::BOOL));
    flags.map(|(_, each)| (each.name.clone().unwrap(), f64::from(u8::from(value)))).collect()
}

fn to_metal(module: &Module, info: &ModuleInfo) -> Result<(), Box<dyn std::error::Error>> {
    // The language of macOS 10.13.
    let options = msl::Options { lang_version: (2, 0), ..Default::default() };
    let (_, translated) = msl::write_string(module, info, &options, &Default::default())?;
    translated.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;
    Ok(())
}

fn to_hlsl(module: &Module, info: &ModuleInfo) -> Result<(), Box<dyn std::error::Error>> {
    // The shader model of FXC, the compiler that every Windows has.
    let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
    let translated = hlsl::Writer::new(String::new(), &options, &Default::default()).write(module, info, None)?;
    translated.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;
    Ok(())
}

#[test]
fn every_file_is_part_of_a_shader() {
    let used: BTreeSet<_> = shaders().into_iter().flat_map(|(_, files)| files).collect();
    assert_eq!(used, BTreeSet::from_iter(files_in(&root().join("shaders"))));
}

#[test]
fn every_entry_point_becomes_metal_and_hlsl() {
    assert_ne!(programs_shaders().count(), 0);
    for (label, files) in shaders().into_iter().chain(programs_shaders()) {
        let source = Vec::from_iter(files.iter().map(|file| std::fs::read_to_string(file).unwrap())).join("\n");
        let module = naga::front::wgsl::parse_str(&source).unwrap_or_else(|error| panic!("{label}: {error}"));
        // `pack2x16float` is part of WebGPU's core, though naga counts it as a capability.
        let capabilities = Capabilities::default() | Capabilities::SHADER_FLOAT16_IN_FLOAT32;
        let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module).unwrap();
        assert!(!module.entry_points.is_empty(), "{label}");
        for (entry, flags) in module.entry_points.iter().flat_map(|entry| [(entry, false), (entry, true)]) {
            let (variant, info) =
                process_overrides(&module, &info, Some((entry.stage, &entry.name)), &all_flags(&module, flags))
                    .unwrap();
            for (language, result) in [("Metal", to_metal(&variant, &info)), ("HLSL", to_hlsl(&variant, &info))] {
                assert!(result.is_ok(), "{label}, {}, in {language}: {result:?}", entry.name);
            }
        }
    }
}
