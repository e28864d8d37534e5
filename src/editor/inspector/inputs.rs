//! Shows one row for each of the selected node's inputs, and writes changed values to the project.

use eframe::egui::{self, Align2, FontId, Rect, Response, RichText, Sense, WidgetInfo, WidgetType, vec2};

use super::fields;
use super::value::{self, ValueContext};
use super::{histogram, path};
use crate::compile::{CheckedNode, ResolvedInput};
use crate::document::{InputPort, Node, Type, Value, label_of};
use crate::editor::commands::{EditorCommand, FileCommand};
use crate::editor::edits::{groups, values};
use crate::editor::file_picker::PathPurpose;
use crate::editor::session::NodePort;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::workers::WirePath;
use crate::library::{Definition, RasterOperation, Role};

/// The node whose inputs are on show.
pub struct NodeInputRows<'a> {
    pub checked: &'a CheckedNode,
    pub node: &'a Node,
}

impl NodeInputRows<'_> {
    pub fn ui(&self, ui: &mut egui::Ui, state: &mut EditorState) {
        for (port, feed) in self.ports().zip(&self.checked.inputs) {
            if !port.section.is_empty() {
                ui.add_space(4.0);
                ui.label(RichText::new(&port.section).small().color(theme::ACCENT));
            }
            ui.push_id(&port.name, |ui| self.input(ui, state, port, feed));
        }
        self.unknown_inputs(ui, state);
    }

    fn ports(&self) -> impl Iterator<Item = &InputPort> {
        self.checked.definition.iter().flat_map(|definition| &definition.inputs)
    }

    /// The value that an input has, unless it is wired.
    fn value(&self, name: &str) -> Option<Value> {
        let port = self.ports().find(|port| port.name == name).filter(|_| !self.node.links.contains_key(name))?;
        self.node.values.get(name).cloned().or_else(|| Definition::default_of(port))
    }

    fn input(&self, ui: &mut egui::Ui, state: &mut EditorState, port: &InputPort, feed: &ResolvedInput) {
        let name = &self.checked.name;
        let text = label_of(&port.name, &port.label);
        let ty = self.checked.resolve(port.ty);
        let link = self.node.links.get(&port.name);
        let is_set = self.node.values.contains_key(&port.name);
        let (label, change) = match (link, self.value(&port.name)) {
            (Some(link), _) => {
                let (label, pulled) = fields::row(ui, &text, |ui, _| fields::wired(ui, link));
                if pulled {
                    state.session.edit_graph(|graph| graph.disconnect(name, &port.name));
                }
                (label, None)
            }
            (None, Some(value)) if port.optional && !is_set => {
                let (label, added) =
                    fields::row(ui, &text, |ui, _| fields::removable(ui, RichText::new("None").weak(), "Add"));
                (label, added.then_some(value))
            }
            (None, Some(value)) if *feed != ResolvedInput::Fallback && ty.has_value() => {
                self.editor(ui, state, port, &text, &value)
            }
            _ => {
                let is_water = port.fallback.as_deref() == Some(Role::UpstreamWater.kind());
                let state = match feed {
                    ResolvedInput::Fallback if is_water && port.pin => "Not wired",
                    ResolvedInput::Fallback if is_water => "From the nodes before",
                    ResolvedInput::Fallback => "Built in; wire to replace",
                    _ => "Not wired",
                };
                (
                    fields::row(ui, &text, |ui, _| ui.add(egui::Label::new(RichText::new(state).weak()).truncate())).0,
                    None,
                )
            }
        };
        let mut reset = is_set && link.is_none() && ty != Type::Strokes && reset_button(ui, &label, &text);
        let is_exposed = self.node.exposed.contains(&port.name);
        if is_exposed {
            ui.painter().hline(label.rect.x_range(), label.rect.bottom(), (1.0, theme::ACCENT));
        }
        label.context_menu(|ui| {
            reset |= ui.add_enabled(is_set, egui::Button::new("Reset to default")).clicked();
            if self.checked.definition.as_ref().is_some_and(|definition| definition.can_expose(port)) {
                exposure_switch(ui, state, name, &port.name, is_exposed);
            }
            let open_graph = state.session.open_graph().clone();
            if open_graph.group.is_some()
                && ui.add_enabled(link.is_none(), egui::Button::new("Expose on the group")).clicked()
            {
                state.session.edit(|document| {
                    groups::expose_input(document, &open_graph, &NodePort::new(name, &port.name), false)
                });
            }
        });
        if !port.help.is_empty() {
            label.on_hover_text(&port.help);
        }
        if reset || change.is_some() {
            values::set_input(&mut state.session, name, port, ty, change);
        }
    }

    fn editor(
        &self,
        ui: &mut egui::Ui,
        state: &mut EditorState,
        port: &InputPort,
        text: &str,
        value: &Value,
    ) -> (Response, Option<Value>) {
        let name = &self.checked.name;
        let ty = self.checked.resolve(port.ty);
        let open_graph = state.session.open_graph().clone();
        // A constraint takes the form of a range or of a curve, and only the one in use is plotted.
        let is_curve = self.value("form").map(|style| style.text() == Some("curve"));
        if ty == Type::Curve && is_curve == Some(false) {
            return (
                fields::row(ui, text, |ui, _| {
                    ui.add(egui::Label::new(RichText::new("For the curve form").weak()).truncate())
                })
                .0,
                None,
            );
        }
        let is_plotted = !port.histogram.is_empty() && (ty == Type::Curve || is_curve != Some(true));
        let path = || WirePath {
            within: [&open_graph.path[..], std::slice::from_ref(name)].concat(),
            link: port.histogram.clone(),
        };
        let values = is_plotted.then(|| state.queries.distribution(path())).flatten();
        let span = self.value("range").and_then(|range| range.numbers()).map(|ends| ends.map(|end| end as f32));
        let mut context = ValueContext { histogram: values.as_deref().zip(span), ..ValueContext::default() };
        let (label, mut change) = value::ui(ui, text, port, ty, value, &mut context);
        state.is_editing_text |= context.is_editing_text;
        if let Some(ends) = value.numbers().filter(|_| is_plotted && ty == Type::Vec2) {
            let softness = [format!("{}_softness", port.name), "softness".into()]
                .iter()
                .find_map(|name| self.value(name)?.number());
            change = change
                .or(histogram::range(ui, port, values.as_deref(), ends, softness.unwrap_or(0.0) as f32)
                    .map(Value::tuple));
        }
        if matches!(ty, Type::Points | Type::Paths) {
            path::ui(ui, state, &port.name);
        }
        if ty == Type::Ramp && context.wants_file {
            state
                .commands
                .push(EditorCommand::File(FileCommand::Pick(PathPurpose::RampPhoto(name.clone(), port.name.clone()))));
        }
        if ty == Type::File {
            let is_scan =
                state.session.network().files().any(|file| {
                    file.node == open_graph.top_level_owner(name) && file.operation == RasterOperation::SCAN
                });
            let purpose = match is_scan {
                true if port.name == "path" && fields::action(ui, "Folder…") => {
                    Some(PathPurpose::TextureFolder as fn(_, _) -> _)
                }
                true => context.wants_file.then_some(PathPurpose::Texture as _),
                false if self.checked.role() == Some(Role::ReferenceImage) => {
                    context.wants_file.then_some(PathPurpose::Texture as _)
                }
                false => context.wants_file.then_some(PathPurpose::Import as _),
            };
            state.commands.extend(
                purpose.map(|purpose| EditorCommand::File(FileCommand::Pick(purpose(name.clone(), port.name.clone())))),
            );
        }
        (label, change)
    }

    /// Values and wires that the node's kind does not know. They are kept until the artist removes them.
    fn unknown_inputs(&self, ui: &mut egui::Ui, state: &mut EditorState) {
        let name = &self.checked.name;
        let is_unknown = |input: &String| self.ports().all(|port| port.name != *input);
        for (port, value) in self.node.values.iter().filter(|(port, _)| is_unknown(port)) {
            if fields::row(ui, port, |ui, _| {
                fields::removable(ui, RichText::new(value.to_string()).color(theme::WARNING), "Remove")
            })
            .1
            {
                state.session.edit_graph(|graph| graph.set_value(name, port, None));
            }
        }
        for (port, link) in self.node.links.iter().filter(|(port, _)| is_unknown(port)) {
            if fields::row(ui, port, |ui, _| fields::wired(ui, link)).1 {
                state.session.edit_graph(|graph| graph.disconnect(name, port));
            }
        }
    }
}

fn exposure_switch(ui: &mut egui::Ui, state: &mut EditorState, node: &str, port: &str, mut is_exposed: bool) {
    if ui.checkbox(&mut is_exposed, "Uniform in exported shaders").changed() {
        let switch = |node: &mut Node| {
            if !node.exposed.remove(port) {
                node.exposed.insert(port.into());
            }
        };
        state.session.edit_graph(|graph| graph.change_each(|name, _| name == node, switch));
    }
}

/// Returns whether it was clicked. It lies in the gutter after the label, and so also marks changed values.
fn reset_button(ui: &egui::Ui, label: &Response, text: &str) -> bool {
    let centre =
        egui::pos2(label.rect.left() + fields::label_width(ui) - fields::GUTTER / 2.0 + 1.0, label.rect.center().y);
    let button =
        ui.interact(Rect::from_center_size(centre, vec2(fields::GUTTER, 18.0)), label.id.with("reset"), Sense::CLICK);
    button.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("Reset {text}")));
    let color = if button.hovered() { theme::ACCENT } else { theme::DIM.gamma_multiply(0.8) };
    ui.painter().text(centre, Align2::CENTER_CENTER, "⟲", FontId::proportional(12.0), color);
    button.on_hover_text("Reset to default").clicked()
}
