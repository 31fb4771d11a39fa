//! `loftline-bindgen MODULE FOLDER` writes a WebAssembly module with the JavaScript that binds it to the browser.
//!
//! This is what `wasm-bindgen --target web` does. That program also holds a test runner with an HTTP client and a
//! server, and takes several times as long to build.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { bail!("usage: loftline-bindgen MODULE FOLDER") };
    Bindgen::new()
        .input_path(module)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)
}
