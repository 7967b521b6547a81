//! The command that `scripts/split-page` runs.

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [cuts, linked, bound, folder] = &arguments[..] else {
        bail!("usage: split CUTS LINKED.wasm BOUND.wasm FOLDER")
    };
    let read = |path: &String| fs::read(path).with_context(|| format!("reading {path}"));
    for (name, module) in fencepost_split::split(&String::from_utf8(read(cuts)?)?, &read(linked)?, &read(bound)?)? {
        let path = Path::new(folder).join(format!("{name}.wasm"));
        fs::write(&path, module).with_context(|| format!("writing {}", path.display()))?;
    }
    Ok(())
}
