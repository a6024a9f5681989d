//! Lists the files under `scenarios/`, so that `fishsweep init` offers whatever that folder holds.
//! It also tells the crate whether it is being optimised.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=scenarios");
    println!("cargo::rustc-check-cfg=cfg(unoptimised)");
    if env::var_os("OPT_LEVEL").is_some_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
    }
    let mut names = vec![];
    for folder in ["", "data/", "models/"] {
        for entry in fs::read_dir(Path::new("scenarios").join(folder))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_wanted =
                !name.starts_with('.') && (name.ends_with(".yaml") || !folder.is_empty());
            if is_wanted && entry.path().is_file() {
                names.push(format!("{folder}{name}"));
            }
        }
    }
    names.sort();
    let item = |name: &String| {
        format!(
            "({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/scenarios/\", {name:?}))),\n"
        )
    };
    let list = format!("&[\n{}]\n", names.iter().map(item).collect::<String>());
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo set no OUT_DIR"))?;
    fs::write(Path::new(&out).join("bundled.rs"), list)
}
