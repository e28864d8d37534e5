use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

fn main() -> io::Result<()> {
    // The library is embedded as a whole folder, whose new and changed files cargo would not notice.
    println!("cargo::rerun-if-changed=node-library");
    // So is the manual.
    println!("cargo::rerun-if-changed=docs");
    // Results that are kept on disk must not outlive the code that made them.
    let mut hasher = DefaultHasher::new();
    for folder in ["src/raster", "src/gpu", "src/eval", "src/export", "node-library/common"] {
        println!("cargo::rerun-if-changed={folder}");
        hash_files(Path::new(folder), &mut hasher)?;
    }
    println!("cargo::rustc-env=OROGEN_ALGORITHMS={:016x}", hasher.finish());

    // The icon and the manifest. It does nothing for other systems, nor without a resource compiler.
    println!("cargo::rerun-if-changed=packaging/windows");
    println!("cargo::rerun-if-changed=packaging/icon.ico");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let compiled = embed_resource::compile("packaging/windows/orogen.rc", embed_resource::NONE);
        compiled.manifest_optional().map_err(|error| io::Error::other(error.to_string()))?;
    }
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        return fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_files(entry, hasher))
}
