//! Shows the About window, which lists the version, system and GPU for a bug report.

use std::path::PathBuf;

use eframe::egui;

use super::theme;
use crate::gpu::{self, AdapterDescription};

pub struct AboutWindow {
    pub is_open: bool,
    pub log_file: Option<PathBuf>,
    adapter: AdapterDescription,
    pub compiler_warning: Option<&'static str>,
}

impl AboutWindow {
    pub fn new(adapter: &wgpu::AdapterInfo) -> Self {
        Self {
            is_open: false,
            log_file: None,
            adapter: AdapterDescription::of(adapter),
            compiler_warning: gpu::dx12_compiler_warning(adapter),
        }
    }

    fn bug_report(&self) -> String {
        let AdapterDescription { name, backend, kind, driver, .. } = &self.adapter;
        let mut lines = vec![
            format!("Orogen {}", env!("CARGO_PKG_VERSION")),
            format!("System: {} {}", std::env::consts::OS, std::env::consts::ARCH),
            format!("Adapter: {name} ({kind})"),
            format!("Backend: {backend}"),
            format!("Driver: {driver}"),
        ];
        lines.extend(self.compiler_warning.map(|warning| format!("Warning: {warning}")));
        lines.extend(self.log_file.as_ref().map(|file| format!("Log: {}", file.display())));
        lines.join("\n")
    }

    pub fn ui(&mut self, ctx: &egui::Context) {
        if !self.is_open {
            return;
        }
        let modal = egui::Modal::new(egui::Id::new("about")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
            ui.set_width(480.0);
            ui.heading("About Orogen");
            ui.weak(env!("CARGO_PKG_DESCRIPTION"));
            ui.separator();
            ui.add(egui::Label::new(self.bug_report()).selectable(true));
            ui.separator();
            ui.horizontal(|ui| {
                if ui.button("Copy for a bug report").clicked() {
                    ctx.copy_text(self.bug_report());
                }
                self.is_open &= !ui.button("Close").clicked();
            });
        });
        self.is_open &= !modal.should_close();
    }
}
