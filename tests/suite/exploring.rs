//! Checks the project's seed, locks, snapshots in files, and the sheet of variations.

use orogen::Project;

use crate::support::{ScratchFolder, bake, correlation, project_text, tiff_cells};

const NODES: &str = r#""free": (kind: "noise/fbm", values: {"wavelength": 200, "amplitude": 150, "seed": 4}),
    "twin": (kind: "noise/fbm", values: {"wavelength": 200, "amplitude": 150, "seed": 4}),
    "held": (kind: "noise/fbm", locked: 0, values: {"wavelength": 200, "seed": 4}),
    "later": (kind: "noise/fbm", locked: 2, values: {"wavelength": 200, "amplitude": 150, "seed": 4}),
    "inner": (kind: "group/bumps"), "inner_held": (kind: "group/bumps", locked: 0),
    "built_in": (kind: "noise/patches", values: {"wavelength": 100}),
    "grey": (kind: "material/pbr"), "out": (kind: "output/terrain", links: {"height": "free", "material": "grey"})"#;

const GROUPS: &str = r#"groups: {"bumps": (outputs: [(name: "height", type: Float, link: "noise")],
    nodes: {"noise": (kind: "noise/value", values: {"wavelength": 60})})},"#;

fn folder() -> ScratchFolder {
    ScratchFolder::with(&[("p.ron", &project_text(NODES).replacen("nodes:", &format!("{GROUPS} nodes:"), 1))])
}

#[test]
fn a_seed_varies_every_node_that_is_not_locked() {
    let folder = folder();
    let saved = Project::open(folder.path("p.ron")).unwrap();
    assert_eq!(saved.check(), []);
    let with_seed = |seed: u32, wire: &str| {
        let mut project = saved.clone();
        project.reseed(seed);
        bake(&project, wire, 64)
    };
    for wire in ["free", "inner", "built_in"] {
        let [first, second, third] = [0, 1, u32::MAX].map(|seed| with_seed(seed, wire));
        assert_eq!(first, bake(&saved, wire, 64));
        assert!(correlation(&first, &second).abs() < 0.4 && correlation(&second, &third).abs() < 0.4, "{wire}");
    }
    for wire in ["held", "inner_held", "later"] {
        assert_eq!(with_seed(7, wire), bake(&saved, wire, 64), "{wire}");
    }
    assert_eq!(with_seed(7, "free"), with_seed(7, "twin"));
    assert_eq!(with_seed(2, "free"), bake(&saved, "later", 64));
    folder.run("bake p.ron --seed 7 --node free --size 64 -o free.tif");
    assert_eq!(tiff_cells(&folder.path("free.tif")), with_seed(7, "free"));
    assert_ne!(folder.ok(&["compile", "p.ron", "--seed", "7"]), folder.ok(&["compile", "p.ron"]));
}

#[test]
fn each_picture_of_a_sheet_is_the_render_of_the_seed_below_it() {
    let folder = folder();
    folder.run("vary p.ron --count 3 --seed 5 --size 48x32 --quality low -o sheet.png");
    folder.run("render p.ron --seed 7 --size 48x32 --quality low -o seven.png");
    let [sheet, seven] = ["sheet.png", "seven.png"].map(|name| image::open(folder.path(name)).unwrap());
    assert_eq!([sheet.width(), sheet.height()], [108, 98]);
    let part = |x, y, height| sheet.crop_imm(x, y, 48, height).into_rgb8();
    assert!(part(4, 51, 32) == seven.into_rgb8() && part(4, 4, 32) != part(56, 4, 32));
    assert!(part(4, 36, 11) != part(56, 36, 11) && part(4, 36, 11).pixels().any(|pixel| pixel[0] > 200));
    folder.refuses("limit", "vary p.ron --count 1024 --size 8000 -o huge.png");
}

#[test]
fn snapshots_keep_their_comments_and_their_files_when_the_project_moves() {
    let snapshot = r#"snapshots: {"Before \"erosion\"": Project(version: 1, seed: 3, nodes: {
        // The old land.
        "dem": (kind: "import/heightmap", locked: 1, values: {"path": "dem.png"})})},"#;
    let text =
        project_text(r#""it": (kind: "noise/fbm")"#).replacen("nodes:", &format!("seed: 9, {snapshot} nodes:"), 1);
    let folder = ScratchFolder::with(&[("p.ron", &text)]);
    let mut project = Project::open(folder.path("p.ron")).unwrap();
    assert_eq!(project.check(), []);
    project.save(folder.path("moved/p.ron")).unwrap();
    let moved = folder.read("moved/p.ron");
    for kept in ["    seed: 9,", "            seed: 3,", "locked: 1", "../dem.png"] {
        assert!(moved.contains(kept), "{moved}");
    }
    assert_eq!(moved.matches("// The old land.").count(), 1);
    Project::open(folder.path("moved/p.ron")).unwrap().save(folder.path("moved/again.ron")).unwrap();
    assert_eq!(folder.read("moved/again.ron"), moved);
}

#[test]
fn fields_that_the_first_release_kept_as_unknown_still_open() {
    let text = project_text(r#""it": (kind: "noise/fbm", locked: "yes")"#).replacen(
        "nodes:",
        "seed: 1.5, snapshots: [1], nodes:",
        1,
    );
    let folder = ScratchFolder::with(&[("p.ron", &text)]);
    let mut project = Project::open(folder.path("p.ron")).unwrap();
    assert_eq!(project.check().len(), 3);
    project.save(folder.path("q.ron")).unwrap();
    assert!([r#"locked: "yes""#, "seed: 1.5", "snapshots: [1]"].iter().all(|kept| folder.read("q.ron").contains(kept)));
}
