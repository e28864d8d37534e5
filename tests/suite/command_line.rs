//! Tests the commands' output, exit codes and messages, also without a GPU or a display, and when interrupted.

use serde_json::json;

use crate::support::{ScratchFolder, assert_close, project_text, tiff_cells};

const NODES: &str =
    r#""n": (kind: "input/number", values: {"value": 2}), "out": (kind: "output/terrain", links: {"height": "n"}),"#;

fn folder() -> ScratchFolder {
    ScratchFolder::with(&[("p.ron", &project_text(NODES))])
}

#[test]
fn new_writes_a_sound_project_and_never_replaces_one_unasked() {
    let folder = folder();
    folder.ok(&["new", "-o", "made/first.ron", "--set", "hills.seed=9"]);
    assert!(
        folder.ok(&["check", "made/first.ron"]).is_empty() && folder.read("made/first.ron").contains(r#""seed": 9"#)
    );
    folder.fails(1, "already exists", &["new", "-o", "p.ron"]);
    assert_eq!(folder.read("p.ron"), project_text(NODES));
}

#[test]
fn a_bake_starts_a_project_that_gives_it_back_and_draws() {
    let folder =
        ScratchFolder::with(&[("p.ron", &project_text(r#""h": (kind: "noise/fbm", values: {"amplitude": 900})"#))]);
    folder.ok(&["bake", "p.ron", "--node", "h", "--size", "65x5", "-o", "горы 山/é.TIF"]);
    folder.ok(&["new", "--from", "горы 山/é.TIF", "-o", "work/dem.ron"]);
    let written = folder.read("work/dem.ron");
    assert!(written.contains(r#""path": "../горы 山/é.TIF""#) && written.contains("(16000.0, 1000.0)"), "{written}");
    folder.ok(&["bake", "work/dem.ron", "--node", "dem", "--size", "65x5", "-o", "again.tif"]);
    assert_close("dem", &tiff_cells(&folder.path("again.tif")), &tiff_cells(&folder.path("горы 山/é.TIF")), 0.01);

    assert!(folder.ok(&["render", "work/dem.ron", "--size", "40x30", "-o", "pictures/a.png"]).is_empty());
    let file = std::io::BufReader::new(std::fs::File::open(folder.path("pictures/a.png")).unwrap());
    assert_eq!(png::Decoder::new(file).read_header_info().unwrap().size(), (40, 30));
}

#[test]
fn check_lists_problems_as_text_and_as_json() {
    let folder = ScratchFolder::with(&[
        ("p.ron", &project_text(r#""</b>\"": (kind: "noise/fbm", values: {"gain": 7})"#)),
        ("cut.ron", "Project(\nversion"),
    ]);
    let outcome = folder.run_with(&[], &["check", "p.ron"]);
    assert!(outcome.code == 1 && outcome.stdout.starts_with("p.ron:2:40: error: node "), "{}", outcome.stdout);
    let problem = &folder.json(&["check", "p.ron", "--json"])[0];
    assert_eq!(
        ["node", "port", "line", "column"].map(|field| problem[field].clone()),
        [json!("</b>\""), json!("gain"), json!(2), json!(40)]
    );
    assert_eq!(folder.json(&["check", "cut.ron", "--json"])[0]["line"], 2);
}

#[test]
fn set_changes_a_run_and_not_the_file() {
    let folder = folder();
    folder.ok(&["bake", "p.ron", "--node", "out", "--size", "2", "-o", "a.tif", "--set", "n.value=-7.5"]);
    assert_eq!((tiff_cells(&folder.path("a.tif")), folder.read("p.ron")), (vec![-7.5; 4], project_text(NODES)));
    folder.fails(1, r#"did you mean "out"?"#, &["compile", "p.ron", "--set", "oot.height=1"]);
    folder.fails(1, r#"did you mean "value"?"#, &["compile", "p.ron", "--set", "n.valeu=1"]);
    folder.fails(1, "expected a number", &["compile", "p.ron", "--set", "n.value=tall"]);
}

#[test]
fn bad_usage_exits_with_2_and_bad_input_with_1() {
    let folder = ScratchFolder::with(&[
        ("p.ron", &project_text(NODES)),
        ("empty.ron", ""),
        ("newer.ron", "Project(version: 99)"),
        ("bare.ron", "Project(version: 1)"),
    ]);
    folder.fails(2, "1280x720", &["render", "p.ron", "-o", "a.png", "--size", "0x9"]);
    folder.fails(2, ".png", &["render", "p.ron", "-o", "a.jpg"]);
    folder.fails(2, "NODE.INPUT=VALUE", &["check", "p.ron", "--set", "seed"]);
    folder.fails(1, "absent.ron", &["check", "absent.ron"]);
    folder.fails(1, "empty", &["compile", "empty.ron"]);
    folder.fails(1, "made by a newer Orogen", &["compile", "newer.ron"]);
    folder.fails(1, "no folder of nodes", &["check", "p.ron", "--library", "absent"]);
    folder.fails(1, "no format that Orogen reads", &["info", "p.ron"]);
    folder.fails(1, "limit of 2^30", &["bake", "p.ron", "--node", "n", "--size", "40000", "-o", "a.tif"]);
    folder.fails(1, "has no map", &["bake", "p.ron", "--node", "out.sun", "--size", "4", "-o", "a.tif"]);
    folder.ok(&["check", "bare.ron"]);
    folder.fails(1, "add an output/terrain node", &["render", "bare.ron", "-o", "a.png"]);

    std::fs::File::create(folder.path("huge.ron")).unwrap().set_len((64 << 20) + 1).unwrap();
    folder.fails(1, "limit of 64 MiB", &["check", "huge.ron"]);
}

#[test]
fn a_file_from_a_windows_editor_compiles_the_same() {
    let folder = folder();
    let text = format!("\u{feff}// горы\n{}", project_text(NODES)).replace('\n', "\r\n");
    std::fs::write(folder.path("wide.ron"), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();
    assert_eq!(folder.ok(&["compile", "wide.ron"]), folder.ok(&["compile", "p.ron"]));
}

#[test]
fn without_a_gpu_it_says_what_to_install_and_does_what_needs_none() {
    let folder = folder();
    let no_gpu = [("WGPU_BACKEND", "noop")];
    for arguments in [&["check", "p.ron"][..], &["compile", "p.ron"], &["nodes"], &["new", "-o", "new.ron"]] {
        assert_eq!(folder.run_with(&no_gpu, arguments).code, 0, "{arguments:?}");
    }
    let outcome = folder.run_with(&no_gpu, &["render", "p.ron", "-o", "a.png"]);
    assert!(outcome.code == 1 && outcome.stderr.contains("mesa-vulkan-drivers"), "{}", outcome.stderr);
}

#[test]
#[cfg(all(feature = "editor", target_os = "linux"))]
fn without_a_display_it_says_what_to_do() {
    folder().fails(1, "orogen render", &["p.ron"]);
}

#[test]
#[cfg(unix)]
fn ctrl_c_in_mid_bake_says_so_and_leaves_the_earlier_file() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    let folder =
        ScratchFolder::with(&[("p.ron", &project_text(r#""hills": (kind: "noise/fbm")"#)), ("maps/a.tif", "earlier")]);
    let cache = tempfile::tempdir().unwrap();
    let mut command =
        folder.command(&cache, &["bake", "p.ron", "--node", "hills", "--size", "16000", "-o", "maps/a.tif"]);
    let mut bake = command.stderr(Stdio::piped()).spawn().unwrap();
    while folder.list("maps").len() == 1 {
        assert_eq!(bake.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", bake.id())]).status().unwrap();
    let output = bake.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("interrupted"));
    assert_eq!((folder.list("maps"), folder.read("maps/a.tif")), (vec!["a.tif".into()], "earlier".into()));
}
