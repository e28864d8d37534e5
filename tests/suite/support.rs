//! Helpers for the whole suite: projects from text, a shared engine, statistics, and a folder to run the program in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use orogen::{Engine, Project};
use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Fails without an adapter: a GPU test never passes by skipping.
pub fn engine() -> MutexGuard<'static, Engine> {
    static ENGINE: LazyLock<Mutex<Engine>> = LazyLock::new(|| Mutex::new(Engine::new().unwrap()));
    ENGINE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is kept outside the repository, in `../shared`. A test that needs one is marked `#[ignore]`.
#[track_caller]
pub fn shared_file(name: &str) -> String {
    let path = Path::new(ROOT).join("../shared").join(name);
    assert!(path.exists(), "{} is absent", path.display());
    path.display().to_string()
}

/// A project of these nodes, in a world 1 km square.
pub fn project_text(nodes: &str) -> String {
    text_across(1000.0, nodes)
}

fn text_across(side: f32, nodes: &str) -> String {
    format!("Project(version: 1, world: (size: ({side}, {side})), nodes: {{\n{nodes}\n}})")
}

pub fn project(nodes: &str) -> Project {
    project_across(1000.0, nodes)
}

/// A project of these nodes, in a square world with this side in metres.
pub fn project_across(side: f32, nodes: &str) -> Project {
    let folder = ScratchFolder::with(&[("p.ron", &text_across(side, nodes))]);
    Project::open(folder.path("p.ron")).unwrap()
}

/// The project with `node.input=value` settings, separated by semicolons.
#[track_caller]
pub fn with_settings(project: &Project, settings: &str) -> Project {
    let mut changed = project.clone();
    for setting in settings.split_terminator(';') {
        changed.set(setting.trim()).unwrap();
    }
    changed
}

pub fn bake(project: &Project, wire: &str, size: u32) -> Vec<f32> {
    engine().bake(project, wire, [size; 2]).unwrap_or_else(|error| panic!("{wire}: {error}")).samples
}

/// Evaluates a function of x and z at the samples of a square bake of a world 1 km square.
pub fn over_world(size: u32, function: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let at = |index: u32| 1000.0 * (index as f32 / (size - 1) as f32 - 0.5);
    (0..size * size).map(|index| function(at(index % size), at(index / size))).collect()
}

#[track_caller]
pub fn assert_close(what: &str, found: &[f32], expected: &[f32], tolerance: f32) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= tolerance, "{what}: sample {index} is {found}, not {expected}");
    }
}

pub fn mean(samples: &[f32]) -> f32 {
    (samples.iter().map(|&sample| f64::from(sample)).sum::<f64>() / samples.len() as f64) as f32
}

pub fn deviation(samples: &[f32]) -> f32 {
    let middle = mean(samples);
    mean(&samples.iter().map(|sample| (sample - middle).powi(2)).collect::<Vec<_>>()).sqrt()
}

pub fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let products: Vec<f32> = a.iter().zip(b).map(|(a, b)| a * b).collect();
    (mean(&products) - mean(a) * mean(b)) / (deviation(a) * deviation(b))
}

/// Any grey TIFF's cells, read without Orogen.
pub fn tiff_cells(path: &Path) -> Vec<f32> {
    match tiff::decoder::Decoder::new(std::fs::File::open(path).unwrap()).unwrap().read_image().unwrap() {
        tiff::decoder::DecodingResult::F32(cells) => cells,
        tiff::decoder::DecodingResult::I16(cells) => cells.into_iter().map(f32::from).collect(),
        _ => panic!("an unexpected type of sample"),
    }
}

pub struct CommandOutput {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A scratch folder to run the program in.
pub struct ScratchFolder(TempDir);

impl ScratchFolder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path(name), text).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// There is never a display, and nothing is kept from an earlier run unless `--cache` asks for it.
    pub fn command(&self, cache: &TempDir, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
        command
            .current_dir(self.0.path())
            .env("OROGEN_CACHE", cache.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("GALLIVM_PERF")
            .args(arguments);
        command
    }

    pub fn run_with(&self, environment: &[(&str, &str)], arguments: &[&str]) -> CommandOutput {
        let cache = tempfile::tempdir().unwrap();
        let output = self.command(&cache, arguments).envs(environment.iter().copied()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        CommandOutput { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Runs the program, asserts that it succeeds, and returns its stdout.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        let outcome = self.run_with(&[], arguments);
        assert_eq!(outcome.code, 0, "{arguments:?}: {}", outcome.stderr);
        outcome.stdout
    }

    /// Runs a line of arguments, split at its spaces, and asserts that the program succeeds.
    #[track_caller]
    pub fn run(&self, line: &str) -> CommandOutput {
        let outcome = self.run_with(&[], &Vec::from_iter(line.split(' ')));
        assert_eq!(outcome.code, 0, "{line}: {}", outcome.stderr);
        outcome
    }

    /// The names in one of its folders, sorted.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries =
            self.path(name).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        std::collections::BTreeSet::from_iter(entries).into_iter().collect()
    }

    /// Asserts that the program exits with this code, and that its stderr contains `message`.
    #[track_caller]
    pub fn fails(&self, code: i32, message: &str, arguments: &[&str]) {
        let outcome = self.run_with(&[], arguments);
        assert!(
            outcome.code == code && outcome.stderr.contains(message),
            "{arguments:?} gave {}: {}",
            outcome.code,
            outcome.stderr
        );
    }

    /// Checks that a line of arguments without spaces fails as bad input does.
    #[track_caller]
    pub fn refuses(&self, message: &str, line: &str) {
        self.fails(1, message, &Vec::from_iter(line.split(' ')));
    }

    /// Reads every file below the folder, without following links to folders.
    pub fn contents(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut contents = BTreeMap::new();
        let mut waiting = vec![self.0.path().to_owned()];
        while let Some(path) = waiting.pop() {
            match path.read_dir() {
                Ok(entries) if !path.is_symlink() => waiting.extend(entries.map(|entry| entry.unwrap().path())),
                Ok(_) => {}
                Err(_) => {
                    contents.insert(path.clone(), std::fs::read(path).unwrap());
                }
            }
        }
        contents
    }

    #[track_caller]
    pub fn json(&self, arguments: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.run_with(&[], arguments).stdout).unwrap()
    }
}
