//! Walks the library, and checks that each raster node's RON agrees with the Rust of its operation.

use std::collections::BTreeSet;

use super::*;
use crate::library::{Definition, Library};
use crate::raster::Grid;
use crate::test_support::project;

fn raster_nodes() -> Vec<(Arc<Definition>, RasterOperation)> {
    let library = Library::built_in();
    assert_eq!(library.faults(), []);
    library.definitions().filter_map(|definition| Some((definition.clone(), definition.operation?))).collect()
}

#[test]
fn the_table_has_one_row_for_each_operation_in_the_library() {
    let in_library = BTreeSet::from_iter(raster_nodes().iter().map(|(_, operation)| operation.name()));
    let mut in_table = Vec::from_iter(OPERATIONS.iter().map(|entry| entry.name));
    in_table.sort();
    assert_eq!(in_table, Vec::from_iter(in_library));
}

#[test]
fn each_settings_struct_agrees_with_its_ron() {
    for (definition, operation) in raster_nodes() {
        let kind = &definition.kind;
        let ports = OperationEntry::find(operation).ports;
        let in_rust = BTreeSet::from_iter(ports.iter().map(|&(name, _)| name));
        let mut in_ron = BTreeSet::from_iter(operation.settings().map(|(name, _)| name));
        // The resolution and the place of the baked fields are read by `run`, and the operation need not ask for them.
        if !operation.fields().is_empty() && !in_rust.contains(RESOLUTION) {
            in_ron.remove(RESOLUTION);
        }
        in_ron.remove(crate::library::REGION_CENTRE);
        assert_eq!(in_rust, in_ron, "the settings of {kind}");
        for (name, port) in ports {
            let input = &definition.inputs[definition.input(name).unwrap()];
            assert_eq!(port.ty, input.ty, "the type of {name} in {kind}");
            assert_eq!(port.optional, input.optional, "whether {name} is optional in {kind}");
            if input.ty == crate::document::Type::Choice {
                let options = Vec::from_iter(input.options.iter().filter(|option| *option != "auto"));
                assert_eq!((port.options)(), options, "the options of {name} in {kind}");
            }
        }
    }
}

#[test]
fn each_operation_takes_and_gives_the_grids_of_its_signature() {
    let folder = tempfile::tempdir().unwrap();
    let picture = ::image::RgbImage::from_fn(16, 16, |x, y| [(x * y) as u8; 3].into());
    picture.save(folder.path().join("stones_color.png")).unwrap();
    for (definition, operation) in raster_nodes() {
        let values = if operation.reads_files() { r#""path": "stones_color.png""# } else { r#""resolution": 16"# };
        let project = project(&format!(r#""node": (kind: "{}", values: {{{values}}})"#, definition.kind));
        let step = RasterStep::all(&project.network()).next().unwrap();
        let slope = Grid::new(16, (0..256).map(|cell| cell as f32 / 256.0).collect());
        let context = OperationContext {
            files: StepFiles { step: &step, folder: folder.path() },
            fields: vec![
                slope;
                operation.fields().iter().map(|name| operation.type_of(name).components().unwrap()).sum()
            ],
            world: project.document.world,
            task: &Task::default(),
        };
        let output = (OperationEntry::find(operation).run)(&context).unwrap();
        output.data.into_product(&step);
    }
}

#[test]
fn a_setting_that_is_absent_reads_as_zero_or_none() {
    use settings::Setting;
    assert_eq!(f32::read(None), 0.0);
    assert_eq!(i32::read(None), 0);
    assert_eq!(Option::<f32>::read(None), None);
}
