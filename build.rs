//! Gives the Windows program its icon, version, manifest and stack.

use std::env;

const ICON: &str = "packaging/civd.ico";
const MANIFEST: &str = "packaging/civd.manifest";
/// As on Linux and macOS. The walk of the box-tree recurses, and Windows would give 1 MiB.
const MAIN_STACK_BYTES: usize = 8 << 20;

fn main() {
    println!("cargo::rerun-if-changed={ICON}");
    println!("cargo::rerun-if-changed={MANIFEST}");
    if env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return;
    }
    let is_msvc = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc");
    let stack_flag = if is_msvc { "/STACK:" } else { "-Wl,--stack," };
    println!("cargo::rustc-link-arg-bins={stack_flag}{MAIN_STACK_BYTES}");

    let mut resources = winresource::WindowsResource::new();
    if let Err(error) = resources.set_icon(ICON).set_manifest_file(MANIFEST).compile_for("civd") {
        println!("cargo::warning=civd.exe will have no icon in Explorer: {error}");
    }
}
