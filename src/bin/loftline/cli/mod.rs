//! The commands that need no window: one module for each.

mod bench;
mod convert;
mod eval;
mod flatten;
mod info;
mod mesh;
mod render;

use anyhow::Result;

pub use render::front_of_gallery;

#[derive(clap::Subcommand)]
pub enum Command {
    Render(render::Arguments),
    Flatten(flatten::Arguments),
    Eval(eval::Arguments),
    Convert(convert::Arguments),
    Mesh(mesh::Arguments),
    Info(info::Arguments),
    Bench(bench::Arguments),
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Render(arguments) => render::run(&arguments),
        Command::Flatten(arguments) => flatten::run(&arguments),
        Command::Eval(arguments) => eval::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Mesh(arguments) => mesh::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
    }
}
