//! What to tell the user about the meshes of parts.

use loftline::solid::{Assembly, PartMesh};

/// How many faces are named one by one.
const MOST_FACES_NAMED: usize = 20;

/// The faces that were not meshed as promised, and how far the file's edges miss their faces if that matters.
pub fn warnings(assembly: &Assembly, meshes: &[PartMesh], tolerance: f64) -> Vec<String> {
    let faults = assembly.parts().iter().zip(meshes).flat_map(|(part, mesh)| {
        let place = part.name.as_ref().map_or(String::new(), |name| format!("in part {name:?}, "));
        mesh.faults.iter().map(move |fault| format!("{place}{fault}"))
    });
    let mut warnings: Vec<String> = faults.collect();
    if warnings.len() > MOST_FACES_NAMED {
        let more = warnings.split_off(MOST_FACES_NAMED).len();
        warnings.push(format!("and so with {more} more; `loftline info --json` lists them all"));
    }
    let gap = assembly.instances().iter().map(|placed| meshes[placed.part].gap * placed.scale()).fold(0.0, f64::max);
    if gap > tolerance / 2.0 {
        warnings.push(format!(
            "the file's edges miss their faces by up to {gap:.2e}, so beside them the mesh may be off by {:.2e}",
            gap + tolerance / 2.0
        ));
    }
    warnings
}
