//! `bindgen INPUT.wasm OUTPUT_DIR`: what `wasm-bindgen --target web` does, without its download.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input, output] = arguments.as_slice() else {
        return Err("usage: bindgen INPUT.wasm OUTPUT_DIR".into());
    };
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(input)
        .web(true)?
        .typescript(true)
        // The bundler finds the .wasm file through this default path.
        .omit_default_module_path(false)
        .remove_name_section(std::env::var_os("OVERRELAX_PROFILE").is_none())
        .remove_producers_section(true)
        .generate(output)?;
    Ok(())
}
