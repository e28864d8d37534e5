//! Defines the dark theme, the colours and shapes that stand for node families and wire types, and a few widgets and
//! number formats that all panels share.

use eframe::egui::{self, Color32, CornerRadius, FontId, Stroke, TextStyle, vec2};

use crate::compile::Severity;
use crate::document::Type;

pub const BACKDROP: Color32 = Color32::from_rgb(22, 23, 26);
pub const PANEL: Color32 = Color32::from_rgb(33, 35, 39);
pub const CARD: Color32 = Color32::from_rgb(45, 47, 53);
pub const CONTROL: Color32 = Color32::from_rgb(56, 59, 66);
pub const TEXT: Color32 = Color32::from_rgb(222, 224, 228);
pub const DIM: Color32 = Color32::from_rgb(152, 157, 166);
pub const ACCENT: Color32 = Color32::from_rgb(240, 178, 92);
pub const ERROR: Color32 = Color32::from_rgb(255, 120, 112);
pub const GOOD: Color32 = Color32::from_rgb(124, 204, 140);
pub const WARNING: Color32 = Color32::from_rgb(232, 200, 104);

pub fn apply(ctx: &egui::Context) {
    ctx.set_theme(egui::Theme::Dark);
    // The manual uses arrows, which only egui's monospace font has.
    let mut fonts = egui::FontDefinitions::default();
    fonts.families.entry(egui::FontFamily::Proportional).or_default().push("Hack".into());
    ctx.set_fonts(fonts);
    ctx.global_style_mut(|style| {
        for (text, size) in
            [(TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Small, 12.0), (TextStyle::Heading, 17.0)]
        {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(12.5));
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(7.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = BACKDROP;
        visuals.error_fg_color = ERROR;
        visuals.warn_fg_color = WARNING;
        visuals.weak_text_color = Some(DIM);
        visuals.window_stroke = Stroke::new(1.0, CONTROL);
        visuals.selection.bg_fill = Color32::from_rgb(66, 98, 138);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;
        visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.4 };
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = TEXT;
        widgets.inactive.fg_stroke.color = TEXT;
        widgets.inactive.bg_fill = CONTROL;
        widgets.inactive.weak_bg_fill = CONTROL;
        widgets.noninteractive.bg_stroke.color = CONTROL;
        for widget in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open] {
            widget.corner_radius = CornerRadius::same(3);
        }
    });
}

pub fn severity_color(severity: Severity) -> Color32 {
    if severity == Severity::Error { ERROR } else { WARNING }
}

/// The colour of the header of a node's card.
pub fn family_color(family: &str) -> Color32 {
    let [red, green, blue] = match family {
        "input" | "import" | "paint" => [112, 66, 84],
        "math" | "vector" => [58, 82, 114],
        "color" => [116, 100, 48],
        "noise" => [88, 72, 126],
        "warp" | "filter" => [48, 96, 110],
        "terrain" | "landform" => [122, 82, 52],
        "erosion" => [138, 72, 40],
        "water" | "climate" | "scene" => [44, 92, 134],
        "pattern" => [104, 70, 116],
        "material" => [128, 68, 60],
        "blend" => [132, 60, 88],
        "constraint" => [78, 102, 54],
        "surface" => [56, 104, 70],
        "lighting" | "sky" => [126, 106, 62],
        "group" | "mine" => [52, 104, 100],
        "output" => [150, 98, 36],
        _ => [76, 80, 90],
    };
    Color32::from_rgb(red, green, blue)
}

/// The colour of a pin, and its corners unless it is round. Colour and shape each tell the types apart, so that either
/// is enough.
pub fn pin_style(ty: Type) -> (Color32, &'static [[f32; 2]]) {
    let ([red, green, blue], corners): (_, &[[f32; 2]]) = match ty {
        Type::Float => ([176, 182, 192], &[]),
        Type::Vec2 => ([110, 190, 226], &[[0.0, -1.3], [1.3, 0.0], [0.0, 1.3], [-1.3, 0.0]]),
        Type::Vec3 => ([140, 142, 244], &[[-0.9, -1.2], [1.3, 0.0], [-0.9, 1.2]]),
        Type::Color => ([230, 208, 88], &[[-0.95, -0.95], [0.95, -0.95], [0.95, 0.95], [-0.95, 0.95]]),
        Type::Material => {
            ([236, 130, 108], &[[-0.62, -1.05], [0.62, -1.05], [1.22, 0.0], [0.62, 1.05], [-0.62, 1.05], [-1.22, 0.0]])
        }
        Type::Surface => ([112, 206, 132], &[[-0.7, -1.35], [0.7, -1.35], [0.7, 1.35], [-0.7, 1.35]]),
        Type::Blend => ([96, 216, 200], &[[-1.25, -0.95], [1.25, -0.95], [0.0, 1.3]]),
        Type::Lighting => ([232, 150, 224], &[[-1.1, -1.0], [0.3, -1.0], [1.3, 0.0], [0.3, 1.0], [-1.1, 1.0]]),
        Type::Sky => ([140, 200, 255], &[[-1.25, 0.7], [-0.9, -0.4], [0.0, -0.9], [0.9, -0.4], [1.25, 0.7]]),
        Type::Film => ([225, 225, 215], &[[-1.25, -0.7], [1.25, -0.7], [1.25, 0.7], [-1.25, 0.7]]),
        Type::Water => ([70, 150, 235], &[[0.0, -1.4], [0.95, 0.3], [0.55, 1.1], [-0.55, 1.1], [-0.95, 0.3]]),
        Type::Clouds => {
            ([200, 208, 222], &[[-1.35, 0.0], [-0.6, -0.75], [0.6, -0.75], [1.35, 0.0], [0.6, 0.75], [-0.6, 0.75]])
        }
        Type::Scatter => ([150, 200, 84], &[[0.0, -1.45], [0.9, 0.7], [0.0, 1.3], [-0.9, 0.7]]),
        Type::Marcher => ([214, 170, 130], &[[-0.5, -1.0], [1.35, -1.0], [0.5, 1.0], [-1.35, 1.0]]),
        Type::Sun => ([255, 176, 64], &[[0.0, -1.3], [1.25, 0.95], [-1.25, 0.95]]),
        _ => ([112, 116, 126], &[]),
    };
    (Color32::from_rgb(red, green, blue), corners)
}

pub fn dialog_frame(ctx: &egui::Context) -> egui::Frame {
    egui::Frame::popup(&ctx.global_style()).inner_margin(16.0)
}

/// The frame for controls that float over a picture or the canvas.
pub fn overlay_frame() -> egui::Frame {
    egui::Frame::new().fill(BACKDROP.gamma_multiply(0.86)).corner_radius(4).inner_margin(3.0)
}

pub fn from_linear_rgb([red, green, blue]: [f32; 3]) -> Color32 {
    egui::Rgba::from_rgb(red, green, blue).into()
}

/// Formats a number with its unit, to the precision that matters within this span of values.
pub fn format_quantity(number: f32, span: f32, unit: &str) -> String {
    let decimals = (2.0 - span.max(1e-9).log10().floor()).clamp(0.0, 6.0) as usize;
    let digits = format!("{number:.decimals$}");
    let is_zero = digits.bytes().all(|digit| b"-0.".contains(&digit));
    format!("{}{}", if is_zero { "0" } else { &digits }, unit_suffix(unit))
}

/// The first of 1, 2, 5, 10… that is at least this large.
pub fn round_step(least: f32) -> f32 {
    let power = 10f32.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

pub fn unit_suffix(unit: &str) -> String {
    if unit.starts_with(char::is_alphanumeric) { format!(" {unit}") } else { unit.into() }
}

/// A button for each answer. Returns the one that was clicked.
pub fn button_row(ui: &mut egui::Ui, answers: &[&str]) -> Option<usize> {
    let clicks: Vec<bool> = answers.iter().map(|&answer| ui.button(answer).clicked()).collect();
    clicks.iter().position(|&clicked| clicked)
}

/// Shows a modal question, and returns the index of the answer. Escape, or a click outside it, gives the last answer.
pub fn modal_question(ctx: &egui::Context, title: &str, text: &str, choices: &[&str]) -> Option<usize> {
    let modal = egui::Modal::new(egui::Id::new(("question", title))).frame(dialog_frame(ctx)).show(ctx, |ui| {
        ui.set_width(460.0);
        ui.heading(title);
        ui.label(text);
        ui.add_space(8.0);
        ui.horizontal_wrapped(|ui| button_row(ui, choices)).inner
    });
    modal.inner.or(modal.should_close().then_some(choices.len() - 1))
}
