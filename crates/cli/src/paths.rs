//! Arguments to files: a folder means its tests, and `@list` the files that it lists.

use std::fs;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::input;

const MOST_TESTS: usize = 1_000_000;

/// A test's file, or why a folder or a list gave none.
pub type Entry = Result<PathBuf, Diagnostic>;

/// Every test that the arguments name, in their order.
pub fn expand(arguments: &[PathBuf]) -> Vec<Entry> {
    let mut walk = Walk::default();
    arguments.iter().for_each(|path| walk.add(path));
    if walk.entries.len() > MOST_TESTS {
        return vec![Err(Diagnostic::new(format!("this is past the limit of {MOST_TESTS} tests in one run")))];
    }
    walk.entries
}

#[derive(Default)]
struct Walk {
    entries: Vec<Entry>,
    /// The lists that are being read, outermost first.
    open_lists: Vec<PathBuf>,
}

impl Walk {
    fn add(&mut self, path: &Path) {
        let before = self.entries.len();
        if before > MOST_TESTS {
            return;
        }
        let result = match list_at(path) {
            Some(list) => self.add_list(list),
            None if path.is_dir() && !input::is_standard_input(path) => self.add_folder(path),
            None => return self.entries.push(Ok(path.to_owned())),
        };
        match result {
            Err(diagnostic) => self.entries.push(Err(diagnostic)),
            Ok(()) if self.entries.len() == before => {
                self.entries.push(Err(Diagnostic::about(path, "it holds no .lit or .litmus file")))
            }
            Ok(()) => {}
        }
    }

    /// In the order of their names. Hidden entries are left out, and a link to a folder is not followed.
    fn add_folder(&mut self, folder: &Path) -> Result<(), Diagnostic> {
        let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(|error| Diagnostic::unreadable(folder, &error))?;
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.add_folder(&path).unwrap_or_else(|diagnostic| self.entries.push(Err(diagnostic)));
            } else if path.extension().is_some_and(|extension| {
                extension.eq_ignore_ascii_case("litmus") || extension.eq_ignore_ascii_case("lit")
            }) {
                self.entries.push(Ok(path));
            }
        }
        Ok(())
    }

    /// One path to a line, relative to the list, with `#` starting a comment.
    fn add_list(&mut self, list: &Path) -> Result<(), Diagnostic> {
        let text = input::read_long_text(list)?;
        let identity = fs::canonicalize(list).unwrap_or_else(|_| list.to_owned());
        if self.open_lists.contains(&identity) {
            return Err(Diagnostic::about(list, "this list includes itself"));
        }
        self.open_lists.push(identity);
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
            self.add(&list.with_file_name(line));
        }
        self.open_lists.pop();
        Ok(())
    }
}

/// For herd, a list is a file whose name starts with `@`. Failing that, `@name` means the list `name`.
fn list_at(path: &Path) -> Option<&Path> {
    let plain = path
        .to_str()
        .and_then(|text| text.strip_prefix('@'))
        .map(Path::new)
        .filter(|plain| !path.exists() && plain.is_file());
    plain.or_else(|| (path.file_name()?.as_encoded_bytes().starts_with(b"@") && !path.is_dir()).then_some(path))
}
