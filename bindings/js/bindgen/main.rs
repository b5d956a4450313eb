//! `bindgen MODULE FOLDER [--debug]` writes the module and its JavaScript glue into a folder. With `--debug`, the module
//! keeps the names of its functions and the places of its bounds checks.
//!
//! wasm-bindgen's tool must have exactly the version of its library. Here one lockfile gives both.

mod bounds_checks;

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (module, folder, is_debug) = match &arguments[..] {
        [module, folder] => (module, folder, false),
        [module, folder, flag] if flag == "--debug" => (module, folder, true),
        _ => return Err("usage: bindgen MODULE FOLDER [--debug]".into()),
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("voidfill").no_modules(true)?.typescript(true).omit_default_module_path(true);
    let mut output = bindgen.remove_name_section(!is_debug).remove_producers_section(true).generate_output()?;
    if !is_debug {
        bounds_checks::merge(output.wasm_mut())?;
    }
    Ok(output.emit(folder)?)
}
