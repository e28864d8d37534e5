//! The selected node's values and help, or the world's settings when no node is selected.

mod curve;
mod fields;
mod points;
mod ramp;

use std::sync::Arc;

use eframe::egui::{self, RichText};

use super::picker::Purpose;
use super::session::Session;
use super::{problems, theme};
use crate::compile::{CheckedNode, Feed, Problem};
use crate::document::{Input, Node, Type, Value, World, label_of};
use crate::library::{Definition, Literal, Operation};
use crate::raster::Remark;

pub const HINT: &str =
    "Click a number to type it  ·  Right-click a label to reset its value  ·  Rest on a label for help";

const CACHED: &str = "Its input would be evaluated very often, so it is read from a cache.";

#[derive(Default)]
pub struct Inspector {
    /// The node whose fields are on show.
    shown: Option<String>,
    /// Why the last new name was refused, and for which node.
    misnamed: Option<(String, &'static str)>,
}

impl Inspector {
    /// Returns the file that the artist has asked to choose, if any.
    pub fn ui(
        &mut self,
        ui: &mut egui::Ui,
        session: &mut Session,
        problems: &[Problem],
        remarks: &[(Arc<str>, Remark)],
    ) -> Option<Purpose> {
        let network = session.network().clone();
        // The last node stays for one more frame, in which its fields lose the focus and keep what was typed.
        let wanted = session.selection.first().filter(|_| session.selection.len() == 1).cloned();
        let shown = std::mem::replace(&mut self.shown, wanted);
        if shown != self.shown {
            ui.memory_mut(|memory| memory.stop_text_input());
            ui.ctx().request_repaint();
        }
        let selected = shown.as_ref();
        let selected = selected.and_then(|name| {
            Some((&network.checked.nodes()[network.checked.find(name)?], session.document().graph.get(name)?.clone()))
        });
        let area = egui::ScrollArea::vertical()
            .auto_shrink(false)
            .id_salt(selected.as_ref().map(|(checked, _)| &checked.name));
        let content = area.show(ui, |ui| {
            ui.set_width(ui.available_width() - 10.0);
            let Some((checked, node)) = selected else {
                world(ui, session);
                return None;
            };
            ui.push_id(&checked.name, |ui| {
                self.heading(ui, session, checked, &node);
                problems
                    .iter()
                    .filter(|problem| problem.is_on(&checked.name))
                    .for_each(|problem| problems::on_node(ui, problem));
                for (node, remark) in remarks {
                    if let (true, Remark::Guess(guess)) = (**node == checked.name, remark) {
                        ui.label(RichText::new(format!("A guess: {guess}.")).small().color(theme::ACCENT));
                    }
                }
                if network.uses_cache(&checked.name) {
                    ui.label(RichText::new(CACHED).small().color(theme::ACCENT));
                }
                ui.separator();
                let wanted = inputs(ui, session, checked, &node);
                strays(ui, session, checked, &node);
                wanted
            })
            .inner
        });
        content.inner
    }

    fn heading(&mut self, ui: &mut egui::Ui, session: &mut Session, checked: &CheckedNode, node: &Node) {
        let definition = checked.definition.as_deref();
        ui.horizontal(|ui| {
            ui.heading(definition.map_or("Unknown node", |definition| &definition.title));
            ui.add(egui::Label::new(RichText::new(&node.kind).small().weak()).truncate());
        });
        definition.into_iter().for_each(|definition| _ = ui.label(RichText::new(&definition.help).small().weak()));
        ui.add_space(2.0);
        if let Some(new) =
            fields::row(ui, "Name", |ui, label| fields::text(ui, label, &checked.name, ui.available_width())).1
        {
            self.misnamed = session
                .edit(|document| document.graph.rename(&checked.name, &new))
                .err()
                .map(|reason| (checked.name.clone(), reason));
            if self.misnamed.is_none() && session.selection.is_empty() {
                session.selection.insert(new);
            }
        }
        self.misnamed.take_if(|(name, _)| *name != checked.name);
        self.misnamed.iter().for_each(|(_, reason)| _ = ui.colored_label(theme::ERROR, *reason));
    }
}

fn world(ui: &mut egui::Ui, session: &mut Session) {
    ui.heading("World");
    let advice = match session.selection.len() {
        0 => "The ground that is shown and baked. Select a node to see its values here.".into(),
        count => format!("{count} nodes are selected. Select one alone to see its values here."),
    };
    ui.label(RichText::new(advice).small().weak());
    ui.separator();
    let port = Input {
        unit: "m".into(),
        range: Some([10.0, 100_000.0]),
        limits: Some(World::SIZE_LIMITS),
        log: true,
        ..Input::default()
    };
    for (axis, label) in ["West to east", "North to south"].into_iter().enumerate() {
        if let Some(metres) =
            fields::row(ui, label, |ui, label| fields::number(ui, label, &port, session.document().world.size[axis])).1
        {
            session.edit(|document| document.world.size[axis] = metres);
        }
    }
}

fn inputs(ui: &mut egui::Ui, session: &mut Session, checked: &CheckedNode, node: &Node) -> Option<Purpose> {
    let mut wanted = None;
    let is_scan = session.network().files().any(|file| file.node == checked.name && file.operation == Operation::Scan);
    for (port, feed) in checked.definition.iter().flat_map(|definition| &definition.inputs).zip(&checked.feeds) {
        let (name, label) = (&checked.name, label_of(&port.name, &port.label));
        let default = Definition::default_of(port);
        if !port.section.is_empty() {
            ui.add_space(4.0);
            ui.label(RichText::new(&port.section).small().color(theme::ACCENT));
        }
        let (label, change) = ui
            .push_id(&port.name, |ui| {
                match (node.links.get(&port.name), node.values.get(&port.name).or(default.as_ref())) {
                    (Some(link), _) => {
                        let (label, pulled) = fields::row(ui, &label, |ui, _| fields::wired(ui, link));
                        if pulled {
                            session.edit(|document| document.graph.disconnect(name, &port.name));
                        }
                        (label, None)
                    }
                    (None, Some(value)) if port.optional && !node.values.contains_key(&port.name) => {
                        let (label, added) =
                            fields::row(ui, &label, |ui, _| fields::removable(ui, RichText::new("None").weak(), "Add"));
                        (label, added.then(|| value.clone()))
                    }
                    (None, Some(value)) if *feed != Feed::Fallback && checked.resolve(port.ty).has_value() => {
                        let mut browse = false;
                        let edited = fields::value(
                            ui,
                            &label,
                            port,
                            checked.resolve(port.ty),
                            value,
                            session.document().world,
                            &mut browse,
                        );
                        let purpose = if is_scan { Purpose::Texture } else { Purpose::Import };
                        wanted = wanted.take().or(browse.then(|| purpose(name.clone(), port.name.clone())));
                        if is_scan && port.name == "path" && fields::action(ui, "Choose a folder…") {
                            wanted = Some(Purpose::TextureFolder(name.clone(), port.name.clone()));
                        }
                        edited
                    }
                    _ => (
                        fields::row(ui, &label, |ui, _| {
                            ui.weak(if *feed == Feed::Fallback { "Built in; wire to replace" } else { "Not wired" })
                        })
                        .0,
                        None,
                    ),
                }
            })
            .inner;
        let is_removable =
            port.optional && node.values.contains_key(&port.name) && !node.links.contains_key(&port.name);
        let mut reset = is_removable && ui.push_id(("remove", &port.name), |ui| fields::action(ui, "Remove")).inner;
        label.context_menu(|ui| {
            reset |=
                ui.add_enabled(node.values.contains_key(&port.name), egui::Button::new("Reset to default")).clicked()
        });
        if !port.help.is_empty() {
            label.on_hover_text(&port.help);
        }
        if reset || change.is_some() {
            // Files leave defaults out.
            let read = |value: &Value| Literal::read(port, checked.resolve(port.ty), value).ok();
            let change = change.filter(|value| {
                port.fallback.is_some()
                    || port.optional
                    || port.ty == Type::File
                    || read(value) != default.as_ref().and_then(read)
            });
            session.edit(|document| document.graph.set_value(name, &port.name, change));
        }
    }
    wanted
}

/// Values that the node's kind does not know. They are kept until the artist removes them.
fn strays(ui: &mut egui::Ui, session: &mut Session, checked: &CheckedNode, node: &Node) {
    let is_stray =
        |port: &&String| checked.definition.as_ref().is_none_or(|definition| definition.input(port).is_none());
    for port in node.values.keys().filter(is_stray) {
        if fields::row(ui, port, |ui, _| {
            fields::removable(ui, RichText::new(node.values[port].to_string()).color(theme::WARNING), "Remove")
        })
        .1
        {
            session.edit(|document| document.graph.set_value(&checked.name, port, None));
        }
    }
    for port in node.links.keys().filter(is_stray) {
        if fields::row(ui, port, |ui, _| fields::wired(ui, &node.links[port])).1 {
            session.edit(|document| document.graph.disconnect(&checked.name, port));
        }
    }
}
