//! Checks that errors come early, and that they name the real cause: the node, the line and the limit.

use orogen::{Project, Severity};

use crate::support::{ScratchFolder, bake, project_text};

/// A project whose land is the custom node `mine`, with this as the third line of its code.
fn with_code(line: &str) -> ScratchFolder {
    let nodes = r#""mine": (kind: "my/node"), "out": (kind: "output/terrain", links: {"height": "mine"})"#;
    ScratchFolder::with(&[
        ("p.ron", &project_text(nodes)),
        ("node-library/my/node.ron", r#"Node(title: "Mine", outputs: [(name: "height", type: Float)])"#),
        ("node-library/my/node.wgsl", &format!("fn eval(s: Sample) -> f32 {{\nvar x = 1.0;\n{line}\nreturn x;\n}}")),
    ])
}

#[test]
fn check_finds_code_that_cannot_run_with_its_node_and_line() {
    let nested = format!("x = {}x{};", "(".repeat(900), ")".repeat(900));
    let cases = [
        ("x = dpdx(s.position.x);", Severity::Error, "fragment shader"),
        ("if s.position.x > 0.0 { discard; }", Severity::Error, "fragment shader"),
        ("var a: array<f32, 1000000>; x = a[u32(s.position.x)];", Severity::Error, "KiB"),
        (&nested, Severity::Error, "nested"),
        ("workgroupBarrier();", Severity::Warning, "HLSL"),
    ];
    for (line, severity, message) in cases {
        let folder = with_code(line);
        let problems = Project::open(folder.path("p.ron")).unwrap().check();
        let [problem] = &problems[..] else { panic!("{line}: {problems:?}") };
        let text = problem.to_string();
        assert_eq!(problem.severity, severity, "{text}");
        assert!([message, "mine", "node.wgsl:3"].iter().all(|part| text.contains(part)), "{text}");
    }
}

#[test]
fn an_endless_loop_is_named_when_it_runs() {
    let folder = with_code("loop { x += 1.0; if s.position.x > 1e20 { break; } }");
    folder.run("check p.ron");
    let outcome = folder.run_with(&[], &["bake", "p.ron", "--size", "4", "--maps", "height", "-o", "out"]);
    assert!(
        outcome.code == 1 && outcome.stderr.contains("mine") && outcome.stderr.contains("loop"),
        "{}",
        outcome.stderr
    );
    assert!(!outcome.stderr.contains("octaves"));
}

#[test]
fn a_users_helper_may_have_the_name_of_a_built_in_one() {
    let folder = with_code("x = resolved(3.0);");
    std::fs::create_dir(folder.path("node-library/common")).unwrap();
    std::fs::write(folder.path("node-library/common/mine.wgsl"), "fn resolved(a: f32) -> f32 { return 2.0 * a; }")
        .unwrap();
    let project = Project::open(folder.path("p.ron")).unwrap();
    assert_eq!(project.check(), []);
    assert_eq!(bake(&project, "mine", 2), [6.0; 4]);
    folder.run("render p.ron --size 16x16 -o p.png");
}

#[test]
fn results_that_are_not_finite_are_counted_and_traced_to_their_first_node() {
    let folder = with_code("x = sqrt(s.position.x + 1.0);");
    let nodes = r#""mine": (kind: "my/node"), "raised": (kind: "math/add", values: {"b": 5.0}, links: {"a": "mine"}),
        "soft": (kind: "filter/blur", values: {"resolution": 16}, links: {"source": "raised"}),
        "out": (kind: "output/terrain", links: {"height": "raised"})"#;
    std::fs::write(folder.path("p.ron"), project_text(nodes)).unwrap();
    let cases = [("--maps height -o out", "32 "), ("--node raised -o a.tif", "32 "), ("--node soft -o b.tif", "128 ")];
    for (flags, count) in cases {
        let warning = folder.run(&format!("bake p.ron --size 8 {flags}")).stderr;
        assert!(warning.contains(count) && warning.contains("\"mine\"") && !warning.contains("cut off"), "{warning}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_that_cannot_fit_in_memory_is_refused_with_its_estimate() {
    let nodes = r#""hills": (kind: "noise/fbm"),
        "eroded": (kind: "erosion/hydraulic", values: {"resolution": 16384}, links: {"height": "hills"})"#;
    let folder = ScratchFolder::with(&[("p.ron", &project_text(nodes))]);
    let script = r#"ulimit -d 4000000; exec "$0" bake p.ron --node eroded --size 8 --no-cache -o a.tif"#;
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_orogen")]).current_dir(folder.path(".")).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains("eroded") && message.contains("GiB of memory, and only"), "{message}");
}

#[test]
fn messages_name_the_real_cause() {
    let far = "Project(version: 1, camera: (target: (0, 0, 0), heading: 0, pitch: 9, distance: 1e9), nodes: {})";
    let folder =
        ScratchFolder::with(&[("far.ron", far), ("empty.ron", &project_text(r#""r": (kind: "layout/reroute")"#))]);
    folder.refuses("nothing is wired to", "bake empty.ron --node r.wire --size 8 -o a.tif");
    let warning = folder.run_with(&[], &["check", "far.ron"]).stdout;
    assert!(warning.contains("below the limit of"), "{warning}");
}

#[test]
fn the_gpu_can_be_listed_and_chosen() {
    let folder = ScratchFolder::with(&[("p.ron", &project_text(r#""n": (kind: "input/number")"#))]);
    let listed = folder.json(&["gpu", "--json"]);
    let in_use = Vec::from_iter(listed.as_array().unwrap().iter().filter(|adapter| adapter["in_use"] == true));
    let [adapter] = in_use[..] else { panic!("{listed}") };
    let name = adapter["name"].as_str().unwrap();
    assert!(folder.ok(&["gpu"]).contains(&format!("* {name} ({})", adapter["backend"].as_str().unwrap())));

    let bake = ["bake", "p.ron", "--node", "n", "--size", "2", "-o", "n.tif"];
    let chosen =
        folder.run_with(&[("OROGEN_LOG", "orogen=info")], &[&bake[..], &["--gpu", &name.to_uppercase()]].concat());
    assert!(chosen.code == 0 && chosen.stderr.contains(&format!("using {name}")), "{}", chosen.stderr);
    folder.fails(1, name, &[&bake[..], &["--gpu", "abacus"]].concat());
    assert!(folder.run_with(&[("OROGEN_GPU", "abacus")], &bake).stderr.contains("no GPU is called \"abacus\""));
}
