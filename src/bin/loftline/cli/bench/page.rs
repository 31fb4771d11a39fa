//! The benchmark in a browser's page.

use anyhow::Result;
use clap::Parser;
use wasm_bindgen::prelude::*;

use super::{Arguments, measure_all};

#[derive(Parser)]
#[command(name = "bench", no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    arguments: Arguments,
}

/// The report of `loftline bench` with these `flags`. wgpu is told neither the `browser` nor the `adapter`'s name.
#[wasm_bindgen]
pub async fn bench(flags: Vec<String>, browser: String, adapter: String) -> Result<String, JsError> {
    report(flags, browser, adapter).await.map_err(|error| JsError::new(&format!("{error:#}")))
}

async fn report(flags: Vec<String>, browser: String, adapter: String) -> Result<String> {
    let Flags { arguments } = Flags::try_parse_from(flags)?;
    let (mut report, mut text) = (measure_all(&arguments).await?, Vec::new());
    (report.system, report.adapter) = (format!("WebAssembly in {browser}"), adapter);
    report.write(arguments.json, &mut text)?;
    Ok(String::from_utf8(text)?)
}
