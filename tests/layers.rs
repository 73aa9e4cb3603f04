//! The modules form the layers that `docs/architecture.md` lists.

use std::fs;
use std::path::{Path, PathBuf};

/// The module that defines a name, if `lib.rs` exports it.
fn module_of_export(name: &str) -> Option<&'static str> {
    let exports = include_str!("../src/lib.rs").split("\npub use ").skip(1);
    exports.filter_map(|export| export.split(';').next()?.split_once("::")).find_map(
        |(module, list)| {
            list.split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|own| own == name)
                .then_some(module)
        },
    )
}

fn layers() -> Vec<Vec<&'static str>> {
    let rows = include_str!("../docs/architecture.md").lines();
    let rows = rows.skip_while(|row| !row.starts_with("| Module")).skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    cells.map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect()
}

/// Tests may use any layer, so they are left out.
fn sources(path: &Path) -> Vec<PathBuf> {
    match path.file_stem().unwrap().to_str().unwrap() {
        "tests" | "testing" | "lib" | "main" => Vec::new(),
        _ if path.is_file() => vec![path.into()],
        _ => {
            fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
        }
    }
}

/// The first name of each path that starts at the crate's root, outside comments and tests.
fn imports(text: &str) -> Vec<String> {
    let is_test = |line: &str| line == "#[test]" || line == "mod tests {";
    let lines = text.lines().take_while(|line| !is_test(line));
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let name = |path: &str| -> String {
        path.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect()
    };
    let names = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(name).collect(),
        None => vec![name(rest)],
    });
    names.filter(|name| !name.is_empty()).collect()
}

#[test]
fn each_module_uses_only_those_above_it() {
    let (layers, root) = (layers(), Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let layer_of = |module: &str| {
        let found = layers.iter().position(|layer| layer.contains(&module));
        found.unwrap_or_else(|| panic!("docs/architecture.md does not list `{module}`"))
    };
    let mut checked = 0;
    for file in sources(&root) {
        let top = Path::new(file.strip_prefix(&root).unwrap().iter().next().unwrap());
        let own = top.file_stem().unwrap().to_str().unwrap();
        for name in imports(&fs::read_to_string(&file).unwrap()) {
            let used = module_of_export(&name).unwrap_or(&name);
            assert!(
                used == own || layer_of(used) < layer_of(own),
                "{} uses {used}",
                file.display()
            );
            checked += 1;
        }
    }
    assert!(checked > 100, "only {checked} imports were found");
}
