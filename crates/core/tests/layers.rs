//! The crate's folders import each other in one direction, and only the one list names a family.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may import only those before it.
const LAYERS: [&str; 9] =
    ["program", "flow", "machine", "machines", "model", "explore", "execution", "run", "analysis"];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The code of every file at or under a path, without its comments and unit tests.
fn code_under(path: &Path) -> Vec<(PathBuf, String)> {
    if let Ok(entries) = fs::read_dir(path) {
        return entries.flat_map(|entry| code_under(&entry.unwrap().path())).collect();
    }
    let path = path.with_extension("rs");
    let text = fs::read_to_string(&path).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    vec![(path, lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"))]
}

fn mentions(code: &str, path: &str) -> bool {
    code.split(path).skip(1).any(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_'))
}

#[test]
fn imports_run_one_way() {
    for (index, layer) in LAYERS.iter().enumerate() {
        for (file, code) in code_under(&source_folder().join(layer)) {
            let above = LAYERS[index + 1..].iter().find(|above| mentions(&code, &format!("crate::{above}")));
            assert_eq!(above, None, "{} imports from above", file.display());
        }
    }
}

#[test]
fn only_its_own_folder_and_the_list_import_a_family() {
    let folders = fs::read_dir(source_folder().join("machines")).unwrap().map(|entry| entry.unwrap().path());
    let families: Vec<PathBuf> = folders.filter(|folder| folder.join("settings.rs").exists()).collect();
    assert!(families.len() >= 5, "{families:?}");
    for (file, code) in code_under(&source_folder()) {
        for family in families.iter().filter(|family| !file.starts_with(family) && !file.ends_with("model.rs")) {
            let path = format!("machines::{}", family.file_name().unwrap().to_string_lossy());
            assert!(!mentions(&code, &path), "{} names {path}", file.display());
        }
    }
}
