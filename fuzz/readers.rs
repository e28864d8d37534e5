//! A libFuzzer target that gives one of Orogen's readers arbitrary bytes as a file, through the public interface. The
//! environment variable `READER` is `project`, `node`, or a raster's extension.

#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use orogen::Project;
use tempfile::TempDir;

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("READER").expect("scripts/fuzz sets READER"));
static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match READER.as_str() {
    "project" => project(bytes),
    "node" => node(bytes),
    extension => raster(extension, bytes),
});

fn written(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

fn with_node(node: &str) -> Project {
    let output = r#"(kind: "output/terrain", links: {"height": "it"})"#;
    let text = format!(r#"Project(version: 1, nodes: {{"it": {node}, "out": {output}}})"#);
    Project::open(written("p.ron", text.as_bytes())).unwrap()
}

/// What opens must also save, and open again.
fn project(bytes: &[u8]) {
    let Ok(mut project) = Project::open(written("p.ron", bytes)) else { return };
    project.check();
    project.compile().ok();
    let copy = FOLDER.path().join("copy.ron");
    if project.save(&copy).is_ok() {
        Project::open(copy).unwrap();
    }
}

/// The bytes are a node's definition, then a zero, then its code.
fn node(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    for name in ["it.ron", "it.wgsl"] {
        written(&format!("node-library/mine/{name}"), parts.next().unwrap_or_default());
    }
    let project = with_node(r#"(kind: "mine/it")"#);
    project.check();
    project.compile().ok();
}

fn raster(extension: &str, bytes: &[u8]) {
    written(&format!("N10E010.{extension}"), bytes);
    with_node(&format!(r#"(kind: "import/heightmap", values: {{"path": "N10E010.{extension}"}})"#)).check();
}
