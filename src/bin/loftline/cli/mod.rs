//! The commands that need no window: one module for each.

mod bench;
mod convert;
mod cut;
mod eval;
mod flatten;
mod info;
mod mesh;
mod render;

use anyhow::Result;

#[cfg(not(target_family = "wasm"))]
pub use render::front_of_gallery;

#[derive(clap::Subcommand)]
pub enum HeadlessCommand {
    Render(Box<render::Arguments>),
    Flatten(flatten::Arguments),
    Cut(Box<cut::Arguments>),
    Eval(eval::Arguments),
    Convert(convert::Arguments),
    Mesh(mesh::Arguments),
    Info(info::Arguments),
    Bench(bench::Arguments),
}

pub fn run(command: HeadlessCommand) -> Result<()> {
    match command {
        HeadlessCommand::Render(arguments) => render::run(&arguments),
        HeadlessCommand::Flatten(arguments) => flatten::run(&arguments),
        HeadlessCommand::Cut(arguments) => cut::run(&arguments),
        HeadlessCommand::Eval(arguments) => eval::run(&arguments),
        HeadlessCommand::Convert(arguments) => convert::run(&arguments),
        HeadlessCommand::Mesh(arguments) => mesh::run(&arguments),
        HeadlessCommand::Info(arguments) => info::run(&arguments),
        HeadlessCommand::Bench(arguments) => bench::run(&arguments),
    }
}
