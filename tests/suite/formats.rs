//! A project of each format version opens whole, and means what it always did.

use orogen::Project;

use crate::support::{Folder, ROOT, assert_close, engine};

#[test]
fn version_1() {
    let path = format!("{ROOT}/tests/formats/v1.ron");
    let mut project = Project::open(&path).unwrap();
    assert_eq!(project.check(), []);
    let row = |wire| engine().bake(&project, wire, [3, 1]).unwrap().samples;
    assert_close("height", &row("out.surface"), &[7.0, 8.0, 9.0], 1e-5);
    assert_close("strokes on code", &row("brushed"), &[-197.0, 3.0, 203.0], 1e-3);
    assert_close("albedo", &row("paint"), &[1.0, 0.0, 0.0, 0.5, 0.0, 0.25, 0.0, 0.0, 0.5], 1e-5);

    let folder = Folder::with(&[]);
    project.save(folder.path("saved.ron")).unwrap();
    assert_eq!(folder.read("saved.ron"), std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
}
