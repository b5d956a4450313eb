//! `bindgen MODULE FOLDER` writes the finished module and its JavaScript glue into a folder.
//!
//! wasm-bindgen's tool must have exactly the version of its library. Here one lockfile gives both.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("usage: bindgen MODULE FOLDER".into()) };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("voidfill").no_modules(true)?.typescript(true).omit_default_module_path(true);
    bindgen.remove_name_section(std::env::var_os("VOIDFILL_KEEP_NAMES").is_none()).remove_producers_section(true);
    Ok(bindgen.generate(folder)?)
}
