//! A text field and a button, for naming something new.

use eframe::egui;

#[derive(Default)]
pub struct NameField {
    text: String,
}

impl NameField {
    /// Gives the name when the button is clicked or Enter is pressed, or `default` if nothing was typed.
    pub fn ui(&mut self, ui: &mut egui::Ui, hint: &str, button: &str, default: &str) -> Option<String> {
        let field = ui.add(egui::TextEdit::singleline(&mut self.text).hint_text(hint));
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        (ui.button(button).clicked() || is_entered).then(|| {
            let typed = std::mem::take(&mut self.text);
            Some(typed.trim()).filter(|name| !name.is_empty()).unwrap_or(default).to_owned()
        })
    }
}
