//! Shows the export settings as rows of controls, and writes each change to the project.

use clap::ValueEnum;
use eframe::egui::{self, Id, RichText, Ui};

use crate::compile::SceneWires;
use crate::document::{
    ExportSettings, ExportTarget, HeightFormat, InputPort, InstanceListFormat, MapKind, MeshFormat, NormalConvention,
    ShaderLanguage,
};
use crate::editor::commands::{EditorCommand, FileCommand};
use crate::editor::file_picker::PathPurpose;
use crate::editor::inspector::{fields, number};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::export::MapSetSettings;

/// Returns the recipe that the settings resolve to.
pub fn ui(ui: &mut Ui, state: &mut EditorState, is_swatch: bool) -> MapSetSettings {
    let mut settings = state.session.document().export.clone();
    let world = state.session.document().world;
    let recipe = MapSetSettings::new(&settings, world, is_swatch);
    folder(ui, state, &mut settings);
    let targets = ExportTarget::value_variants().iter().map(|&target| (target, target.title().into()));
    if let Some(preset) = pick(ui, "For", settings.preset, targets) {
        // What the last preset needed would only stand in this one's way.
        settings = ExportSettings {
            preset,
            folder: settings.folder,
            tiles: settings.tiles,
            placements: settings.placements,
            shader: settings.shader,
            ..ExportSettings::default()
        };
    }
    size(ui, &recipe, &mut settings);
    section(ui, "Maps");
    maps(ui, &recipe, &mut settings);
    if !is_swatch {
        section(ui, "Mesh");
        mesh(ui, &recipe, &mut settings);
    }
    let has_scatter = SceneWires::of(state.session.network()).is_ok_and(|it| it.elements.scatters().next().is_some());
    if has_scatter || settings.placements.is_some() {
        section(ui, "Trees and rocks");
        let formats =
            InstanceListFormat::value_variants().iter().map(|&format| (Some(format), format.writer().title.into()));
        let formats = [(None, "None".into())].into_iter().chain(formats);
        settings.placements = pick(ui, "Placements", settings.placements, formats).unwrap_or(settings.placements);
    }
    section(ui, "Shader");
    let languages = ShaderLanguage::value_variants().iter().map(|&language| (Some(language), language.title().into()));
    settings.shader = pick(ui, "Language", settings.shader, [(None, "None".into())].into_iter().chain(languages))
        .unwrap_or(settings.shader);
    if settings != state.session.document().export {
        state.session.edit(|document| document.export = settings.clone());
    }
    MapSetSettings::new(&settings, world, is_swatch)
}

fn section(ui: &mut Ui, title: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(title).small().color(theme::ACCENT));
}

fn note(ui: &mut Ui, text: String) {
    fields::row(ui, "", |ui, _| ui.add(egui::Label::new(RichText::new(text).small().weak()).truncate()));
}

/// Shows a drop-down list. Returns the option that was chosen, if it is a different one.
fn pick<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    current: T,
    options: impl Iterator<Item = (T, String)>,
) -> Option<T> {
    let options: Vec<(T, String)> = options.collect();
    let shown = options.iter().find(|(option, _)| *option == current).map_or("Other", |(_, title)| title);
    let mut chosen = current;
    fields::row(ui, label, |ui, id| {
        let combo = egui::ComboBox::from_id_salt(label).width(ui.available_width()).height(400.0).selected_text(shown);
        let list = |ui: &mut Ui| {
            for (option, title) in &options {
                ui.selectable_value(&mut chosen, *option, title);
            }
        };
        combo.show_ui(ui, list).response.labelled_by(id);
    });
    (chosen != current).then_some(chosen)
}

/// Shows two number fields. Returns both numbers if either was changed.
fn pair<T: egui::emath::Numeric>(
    ui: &mut Ui,
    id: Id,
    mut both: [T; 2],
    limits: std::ops::RangeInclusive<T>,
    between: &str,
) -> Option<[T; 2]> {
    let mut is_changed = false;
    for (index, number) in both.iter_mut().enumerate() {
        if index > 0 {
            ui.weak(between);
        }
        let field = egui::DragValue::new(number)
            .range(limits.clone())
            .clamp_existing_to_range(false)
            .update_while_editing(false);
        is_changed |= ui.add_sized([number::BOX_WIDTH, ui.spacing().interact_size.y], field).labelled_by(id).changed();
    }
    is_changed.then_some(both)
}

fn folder(ui: &mut Ui, state: &mut EditorState, settings: &mut ExportSettings) {
    let (_, (typed, wants_dialog)) = fields::row(ui, "Folder", |ui, id| {
        let typed = fields::text(ui, id, settings.folder(), ui.available_width() - 84.0);
        (typed, ui.add_sized(ui.available_size(), egui::Button::new("Choose…")).clicked())
    });
    if let Some(folder) = typed {
        settings.folder = Some(folder).filter(|it| !it.is_empty() && it != ExportSettings::default().folder());
    }
    if wants_dialog {
        state.commands.push(EditorCommand::File(FileCommand::Pick(PathPurpose::ExportFolder)));
    }
    note(ui, std::path::absolute(state.session.project().export_folder()).unwrap_or_default().display().to_string());
}

fn size(ui: &mut Ui, recipe: &MapSetSettings, settings: &mut ExportSettings) {
    let sides = recipe.target.terrain_sizes();
    let label = if recipe.tiles.is_some() { "Samples in a tile" } else { "Samples" };
    let size = match sides.is_empty() || recipe.is_swatch {
        true => fields::row(ui, label, |ui, id| pair(ui, id, recipe.size, 2..=32768, "by")).1,
        false => pick(ui, label, recipe.size, sides.iter().map(|&side| ([side; 2], format!("{side} by {side}")))),
    };
    settings.size = size.or(settings.size);
    if recipe.is_swatch {
        return;
    }
    if let Some(tiles) =
        fields::row(ui, "Tiles", |ui, id| pair(ui, id, recipe.tiles.unwrap_or([1; 2]), 1..=256, "by")).1
    {
        settings.tiles = (tiles != [1; 2]).then_some(tiles);
    }
    let [width, height] = recipe.total_size();
    let [east, south] = recipe.spacing().as_vec2().to_array();
    let [east, south] = [east, south].map(|metres| theme::format_quantity(metres, metres, "m"));
    note(
        ui,
        format!(
            "{width} by {height} samples in all, {} apart",
            if east == south { east } else { format!("{east} and {south}") }
        ),
    );
}

fn maps(ui: &mut Ui, recipe: &MapSetSettings, settings: &mut ExportSettings) {
    let is_offered = |kind: &&MapKind| !recipe.is_swatch || !matches!(kind, MapKind::Weights | MapKind::Splat);
    let mut chosen = recipe.maps.clone();
    egui::Grid::new("maps").min_col_width(108.0).show(ui, |ui| {
        for (index, kind) in MapKind::value_variants().iter().filter(is_offered).enumerate() {
            let title = match kind {
                MapKind::Orm => "ORM".into(),
                MapKind::Weights => "Layer weights".into(),
                MapKind::Marked => "Map outputs".into(),
                other => format!("{other:?}"),
            };
            let switch = ui.checkbox(&mut chosen.contains(kind), title);
            if switch.changed() && !chosen.remove(kind) {
                chosen.insert(*kind);
            }
            if let Some(help) = kind.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string)) {
                switch.on_hover_text(help);
            }
            if index % 4 == 3 {
                ui.end_row();
            }
        }
        if ui.add_enabled(!chosen.is_empty(), egui::Button::new("No maps").small()).clicked() {
            chosen.clear();
        }
    });
    if chosen != recipe.maps {
        settings.maps = (chosen != recipe.target.default_maps()).then_some(chosen);
    }
    ui.add_enabled_ui(recipe.maps.contains(&MapKind::Height), |ui| heights(ui, recipe, settings));
    let conventions =
        [(NormalConvention::OpenGl, "OpenGL (Y+)".into()), (NormalConvention::DirectX, "DirectX (Y-)".into())];
    let picked = ui.add_enabled_ui(recipe.maps.contains(&MapKind::Normal), |ui| {
        pick(ui, "Normals", recipe.normals, conventions.into_iter())
    });
    settings.normals = picked.inner.or(settings.normals);
}

fn heights(ui: &mut Ui, recipe: &MapSetSettings, settings: &mut ExportSettings) {
    let title = |format| match format {
        HeightFormat::Tif => "TIFF, floats",
        HeightFormat::Png => "PNG, 16 bits",
        HeightFormat::Raw => "RAW, 16 bits",
        HeightFormat::Exr => "EXR, floats",
    };
    let formats = if recipe.is_swatch { ExportTarget::Plain } else { recipe.target }.height_formats();
    let formats = formats.iter().map(|&format| (format, title(format).into()));
    settings.height_format = pick(ui, "Heights", recipe.height_format, formats).or(settings.height_format);
    if recipe.has_integer_heights() && !recipe.is_swatch {
        fields::row(ui, "Range", |ui, id| {
            if ui.checkbox(&mut settings.range.is_none(), "The land's").changed() {
                settings.range = settings.range.xor(Some([0.0, 1000.0]));
            }
            settings.range = settings.range.map(|range| pair(ui, id, range, -1e6..=1e6, "to").unwrap_or(range));
        });
    }
}

fn mesh(ui: &mut Ui, recipe: &MapSetSettings, settings: &mut ExportSettings) {
    let none = recipe.target.preset().default_mesh.is_none().then(|| (None, "None".into()));
    let formats = MeshFormat::value_variants().iter().map(|&format| (Some(format), format.writer().title.into()));
    let formats = none.into_iter().chain(formats);
    settings.mesh = pick(ui, "Format", recipe.mesh, formats).unwrap_or(settings.mesh);
    if recipe.mesh.is_some() {
        let cell = recipe.spacing().max_element();
        let port = InputPort {
            unit: "m".into(),
            range: Some([cell / 100.0, 2.0 * cell]),
            limits: Some([0.0, 1e6]),
            log: true,
            ..InputPort::default()
        };
        let (label, error) = fields::row(ui, "Largest error", |ui, id| number::ui(ui, id, &port, recipe.mesh_error));
        label.on_hover_text("How far the mesh may lie above or below any sample");
        settings.mesh_error = error.or(settings.mesh_error);
    }
}
