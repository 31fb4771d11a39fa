//! Loftline's side of `scripts/bench-solids`: meshes a part some number of times on one thread, and writes it as STL.
//!
//! Usage: `mesh_part FILE TOLERANCE ROUNDS OUT.stl`, in millimetres.

use std::error::Error;
use std::fs;
use std::hint::black_box;

use loftline::formats::{MeshFormat, ReadOptions, read, write_meshes};
use loftline::scene::Units;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, file, tolerance, rounds, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        println!("this is run by scripts/bench-solids");
        return Ok(());
    };
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let (mut scene, tolerance) = (read(&fs::read(file)?, file, &ReadOptions::default())?.scene, tolerance.parse()?);
    scene.convert_units(Units::Millimeters)?;
    for _ in 1..rounds.parse()? {
        black_box(scene.assembly.mesh(tolerance)?);
    }
    let (surfaces, mut stl) = (loftline::mesh::mesh(&Vec::from_iter(scene.free_surfaces()), tolerance)?, Vec::new());
    write_meshes(MeshFormat::Stl, &scene, &surfaces, &scene.assembly.mesh(tolerance)?, &mut stl)?;
    Ok(fs::write(output, stl)?)
}
