//! The functions of `web/site/host.js` and `web/site/recovery.js`, which say what each does.

use js_sys::Array;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    #[wasm_bindgen(js_name = printError)]
    pub fn print_error(line: &str);
    pub fn crash(cause: &str);
    pub fn busy(doing: &str);
    pub fn idle(is_settled: bool);

    #[wasm_bindgen(js_name = fileSize)]
    pub fn file_size(name: &str) -> f64;
    #[wasm_bindgen(js_name = readFile, catch)]
    pub fn read_file(name: &str) -> Result<Vec<u8>, JsValue>;
    #[wasm_bindgen(js_name = chooseFiles)]
    pub fn choose_files();
    pub fn download(name: &str, parts: &Array);

    #[wasm_bindgen(js_name = takeEvents)]
    pub fn take_events() -> String;
    #[wasm_bindgen(js_name = hasEvents)]
    pub fn has_events() -> bool;
    pub fn show(state: &str);
    pub async fn sleep(milliseconds: Option<f64>);
    pub fn wake();
    #[wasm_bindgen(js_name = nextFrame)]
    pub async fn next_frame();
}

#[wasm_bindgen(raw_module = "./recovery.js")]
extern "C" {
    pub type StoredCopy;
    #[wasm_bindgen(method, getter)]
    pub fn key(this: &StoredCopy) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn header(this: &StoredCopy) -> Vec<u8>;
    #[wasm_bindgen(method, getter)]
    pub fn written(this: &StoredCopy) -> f64;

    #[wasm_bindgen(js_name = abandonedCopies)]
    pub fn abandoned_copies() -> Vec<StoredCopy>;
    #[wasm_bindgen(js_name = claimCopy)]
    pub fn claim_copy(key: &str);
    #[wasm_bindgen(js_name = writeCopy)]
    pub fn write_copy(key: &str, header: &[u8], scene: &[u8]);
    #[wasm_bindgen(js_name = readCopy, catch)]
    pub fn read_copy(key: &str) -> Result<Vec<u8>, JsValue>;
    #[wasm_bindgen(js_name = removeCopy)]
    pub fn remove_copy(key: &str);
    #[wasm_bindgen(js_name = copiesStored)]
    pub async fn copies_stored();
}
