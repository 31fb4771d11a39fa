//! What to tell the user about the meshes of parts.

use loftline::solid::{Assembly, FaceFault, PartMesh};

/// How many faces are named one by one.
const MOST_FACES_NAMED: usize = 20;

/// The faces that were not meshed as promised, and how far the file's edges miss their faces if that matters.
pub fn warnings(assembly: &Assembly, meshes: &[PartMesh], tolerance: f64) -> Vec<String> {
    let faults = meshes.iter().enumerate().flat_map(|(part, mesh)| mesh.faults.iter().map(move |fault| (part, fault)));
    let mut warnings = fault_warnings(assembly, faults);
    let gap = assembly.instances().iter().map(|placed| meshes[placed.part].gap * placed.scale()).fold(0.0, f64::max);
    if gap > tolerance / 2.0 {
        warnings.push(format!(
            "the file's edges miss their faces by up to {gap:.2e}, so beside them the mesh may be off by {:.2e}",
            gap + tolerance / 2.0
        ));
    }
    warnings
}

/// A line for each of the first faults, which come with the indices of their parts.
pub fn fault_warnings<'a>(
    assembly: &Assembly,
    faults: impl IntoIterator<Item = (usize, &'a FaceFault)>,
) -> Vec<String> {
    let line = |(part, fault): (usize, &FaceFault)| match &assembly.parts()[part].name {
        Some(name) => format!("in part {name:?}, {fault}"),
        None => fault.to_string(),
    };
    let mut warnings: Vec<String> = faults.into_iter().map(line).collect();
    if warnings.len() > MOST_FACES_NAMED {
        let more = warnings.split_off(MOST_FACES_NAMED).len();
        warnings.push(format!("and so with {more} more; `loftline info --json` lists them all"));
    }
    warnings
}
