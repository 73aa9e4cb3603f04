//! The menu bar.

use super::action::{Action, Actions, CloseRequest, Export, FileAction};
use super::document::Document;
use super::modes::{HelpPage, Tab, Workspace};
use super::preferences::Preferences;
use super::shortcuts::*;
use crate::io::examples::EXAMPLES;
use crate::scene::{Link, Theme};
use eframe::egui::{self, Button, Ui};
use std::path::PathBuf;

/// What the menus read.
pub(super) struct MenuBar<'a> {
    pub document: &'a Document,
    pub recent_files: &'a [PathBuf],
    pub has_selection: bool,
    pub preferences: Preferences,
}

struct Menu<'a> {
    ui: &'a mut Ui,
    actions: &'a mut Actions,
}

impl Menu<'_> {
    fn command(&mut self, command: &Command, is_enabled: bool) {
        let button =
            Button::new(command.title).shortcut_text(self.ui.ctx().format_shortcut(&command.keys));
        if self.ui.add_enabled(is_enabled, button).clicked() {
            self.actions.push((command.action)());
        }
    }

    fn item(&mut self, title: &str, is_enabled: bool, action: Action) {
        if self.ui.add_enabled(is_enabled, Button::new(title)).clicked() {
            self.actions.push(action);
        }
    }

    fn submenu(&mut self, title: &str, fill: impl FnOnce(&mut Menu<'_>)) {
        self.ui.menu_button(title, |ui| fill(&mut Menu { ui, actions: self.actions }));
    }
}

impl MenuBar<'_> {
    pub fn ui(&self, ui: &mut Ui, actions: &mut Actions) {
        egui::MenuBar::new().ui(ui, |ui| {
            let mut bar = Menu { ui, actions };
            bar.submenu("File", |menu| self.file_menu(menu));
            bar.submenu("Edit", |menu| self.edit_menu(menu));
            bar.submenu("View", |menu| self.view_menu(menu));
            bar.submenu("Examples", |menu| {
                for (index, example) in EXAMPLES.iter().enumerate() {
                    if menu.ui.button(example.title).on_hover_text(example.suggestion).clicked() {
                        menu.actions.push(Action::close(CloseRequest::Example(index)));
                    }
                }
            });
            bar.submenu("Help", |menu| {
                for page in HelpPage::ALL {
                    menu.item(page.title(), true, Action::ShowHelp(page));
                }
            });
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                for workspace in Workspace::ALL.into_iter().rev() {
                    let is_open = workspace == self.preferences.workspace;
                    let button = Button::selectable(is_open, format!("  {workspace:?}  "));
                    if ui.add(button).on_hover_text(workspace.explanation()).clicked() && !is_open {
                        actions.push(Action::SetWorkspace(workspace));
                    }
                }
                ui.weak("Workspace");
            });
        });
    }

    fn file_menu(&self, menu: &mut Menu<'_>) {
        menu.command(&NEW, true);
        menu.command(&OPEN, true);
        menu.submenu("Open recent", |menu| {
            for path in self.recent_files {
                menu.item(
                    &path.display().to_string(),
                    true,
                    Action::close(CloseRequest::Open(path.clone())),
                );
            }
            if self.recent_files.is_empty() {
                menu.ui.weak("No files yet");
            }
        });
        menu.item(
            "Choose columns…",
            self.document.scene().points.source.as_ref().is_some_and(|it| !it.table.is_from_scene),
            Action::close(CloseRequest::ChooseColumns),
        );
        for (title, link) in
            ["Add a backdrop…", "Clip to a boundary…", "Add places…"].into_iter().zip(Link::ALL)
        {
            menu.item(title, true, Action::File(FileAction::ChooseLink(link)));
        }
        menu.ui.separator();
        menu.command(&SAVE, true);
        menu.command(&SAVE_AS, true);
        menu.ui.separator();
        menu.command(&EXPORT, true);
        menu.submenu("Export table", |menu| {
            for export in Export::TABLES {
                let applies = export != Export::Places || self.document.scene().places().is_some();
                menu.item(&format!("{}…", export.title()), applies, Action::export(export));
            }
        });
        menu.ui.separator();
        menu.command(&QUIT, true);
    }

    fn edit_menu(&self, menu: &mut Menu<'_>) {
        let (has_points, has_selection) =
            (!self.document.scene().points.is_empty(), self.has_selection);
        menu.command(&UNDO, self.document.can_undo());
        menu.command(&REDO, self.document.can_redo());
        menu.ui.separator();
        menu.item("Copy selected points", has_selection, Action::CopySelection);
        menu.item("Copy image", true, Action::File(FileAction::CopyImage));
        if menu.ui.button("Paste rows").clicked() {
            menu.ui.ctx().send_viewport_cmd(egui::ViewportCommand::RequestPaste);
        }
        menu.ui.separator();
        menu.command(&SELECT_ALL, has_points);
        menu.command(&DELETE, has_selection);
        menu.item("Clear all points", has_points, Action::Clear);
        menu.item("Filter the points", true, Action::ShowTab(Tab::Filter));
        menu.item("Type or generate points", true, Action::ShowTab(Tab::Points));
    }

    fn view_menu(&self, menu: &mut Menu<'_>) {
        [FIT, ZOOM_IN, ZOOM_OUT].iter().for_each(|command| menu.command(command, true));
        menu.ui.separator();
        let mut preferences = self.preferences;
        let mut is_dark = preferences.theme == Theme::Dark;
        menu.ui.checkbox(&mut is_dark, "Dark theme");
        preferences.theme = if is_dark { Theme::Dark } else { Theme::Light };
        menu.ui.checkbox(&mut preferences.shows_panels, "Side panels");
        menu.actions
            .extend((preferences != self.preferences).then_some(Action::Prefer(preferences)));
        menu.submenu("Interface size", |menu| egui::gui_zoom::zoom_menu_buttons(menu.ui));
    }
}
