//! The menu bar and the keyboard.

use super::App;
use super::action::{Action, Actions};
use super::canvas::Tool;
use super::document::Edit;
use super::files::{Export, Leave};
use super::help::Page;
use super::panels::Tab;
use crate::io::examples::EXAMPLES;
use crate::io::write::Number;
use crate::scene::{Style, Theme};
use eframe::egui::{self, Button, Context, Event, Key, KeyboardShortcut, Modifiers, Ui};

const ZOOM_STEP: f64 = 1.5;

/// A menu item, with the keys that do the same.
pub(super) struct Command {
    pub title: &'static str,
    pub keys: KeyboardShortcut,
    action: fn() -> Action,
}

const fn command(
    title: &'static str,
    modifiers: Modifiers,
    key: Key,
    action: fn() -> Action,
) -> Command {
    Command { title, keys: KeyboardShortcut::new(modifiers, key), action }
}

// `COMMAND` is Ctrl, or ⌘ on a Mac.
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const PLAIN: Modifiers = Modifiers::NONE;

const NEW: Command = command("New", CTRL, Key::N, || Action::Leave(Leave::New));
const OPEN: Command = command("Open…", CTRL, Key::O, || Action::Leave(Leave::Browse));
const SAVE: Command = command("Save", CTRL, Key::S, || Action::Save);
const SAVE_AS: Command = command("Save as…", CTRL_SHIFT, Key::S, || Action::SaveAs);
const EXPORT: Command =
    command("Export figure…", CTRL, Key::E, || Action::AskToExport(Export::Figure));
const QUIT: Command = command("Quit", CTRL, Key::Q, || Action::Leave(Leave::Quit));
const UNDO: Command = command("Undo", CTRL, Key::Z, || Action::Undo);
const REDO: Command = command("Redo", CTRL_SHIFT, Key::Z, || Action::Redo);
const SELECT_ALL: Command = command("Select all", CTRL, Key::A, || Action::SelectAll);
const DELETE: Command = command("Delete selected", PLAIN, Key::Delete, || Action::DeleteSelected);
const FIT: Command = command("Fit to points", PLAIN, Key::F, || Action::Fit);
const ZOOM_IN: Command = command("Zoom in", PLAIN, Key::Plus, || Action::Zoom(ZOOM_STEP));
const ZOOM_OUT: Command = command("Zoom out", PLAIN, Key::Minus, || Action::Zoom(1.0 / ZOOM_STEP));

/// A shortcut also answers to its keys with Shift, so those with Shift come first.
const ANYWHERE: [Command; 6] = [SAVE_AS, SAVE, NEW, OPEN, EXPORT, QUIT];
const OUTSIDE_TEXT: [Command; 7] = [REDO, UNDO, SELECT_ALL, DELETE, FIT, ZOOM_IN, ZOOM_OUT];
const ALIASES: [Command; 3] = [
    Command { keys: KeyboardShortcut::new(CTRL, Key::Y), ..REDO },
    Command { keys: KeyboardShortcut::new(PLAIN, Key::Backspace), ..DELETE },
    Command { keys: KeyboardShortcut::new(PLAIN, Key::Equals), ..ZOOM_IN },
];

pub(super) fn shortcuts() -> impl Iterator<Item = Command> {
    ANYWHERE.into_iter().chain(OUTSIDE_TEXT)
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

impl App {
    pub(super) fn menu_bar(&mut self, ui: &mut Ui, actions: &mut Actions) {
        egui::MenuBar::new().ui(ui, |ui| {
            let mut bar = Menu { ui, actions };
            bar.submenu("File", |menu| self.file_menu(menu));
            bar.submenu("Edit", |menu| self.edit_menu(menu));
            bar.submenu("View", |menu| self.view_menu(menu));
            bar.submenu("Examples", |menu| {
                for (index, example) in EXAMPLES.iter().enumerate() {
                    menu.item(example.title, true, Action::Leave(Leave::Example(index)));
                }
            });
            bar.submenu("Help", |menu| {
                for page in Page::ALL {
                    if menu.ui.button(page.title()).clicked() {
                        self.help = Some(page);
                    }
                }
            });
        });
    }

    fn file_menu(&self, menu: &mut Menu<'_>) {
        menu.command(&NEW, true);
        menu.command(&OPEN, true);
        menu.submenu("Open recent", |menu| {
            for path in &self.files.home.recent {
                menu.item(
                    &path.display().to_string(),
                    true,
                    Action::Leave(Leave::Open(path.clone())),
                );
            }
            if self.files.home.recent.is_empty() {
                menu.ui.weak("No files yet");
            }
        });
        menu.item(
            "Choose columns…",
            self.document.source.is_some(),
            Action::Leave(Leave::ChooseColumns),
        );
        menu.ui.separator();
        menu.command(&SAVE, true);
        menu.command(&SAVE_AS, true);
        menu.ui.separator();
        menu.command(&EXPORT, true);
        menu.submenu("Export table", |menu| {
            for export in Export::TABLES {
                menu.item(&format!("{}…", export.title()), true, Action::AskToExport(export));
            }
        });
        menu.ui.separator();
        menu.command(&QUIT, true);
    }

    fn edit_menu(&mut self, menu: &mut Menu<'_>) {
        let (has_points, has_selection) =
            (!self.document.scene().points.is_empty(), !self.focus.selection.is_empty());
        menu.command(&UNDO, self.document.can_undo());
        menu.command(&REDO, self.document.can_redo());
        menu.ui.separator();
        if menu.ui.add_enabled(has_selection, Button::new("Copy selected points")).clicked() {
            self.copy_selection(menu.ui.ctx());
        }
        menu.item("Copy image", true, Action::CopyImage);
        if menu.ui.button("Paste rows").clicked() {
            menu.ui.ctx().send_viewport_cmd(egui::ViewportCommand::RequestPaste);
        }
        menu.ui.separator();
        menu.command(&SELECT_ALL, has_points);
        menu.command(&DELETE, has_selection);
        menu.item("Clear all points", has_points, Action::Clear);
        if menu.ui.button("Type or generate points").clicked() {
            (self.shows_panels, self.panels.tab) = (true, Tab::Points);
        }
    }

    fn view_menu(&mut self, menu: &mut Menu<'_>) {
        [FIT, ZOOM_IN, ZOOM_OUT].iter().for_each(|command| menu.command(command, true));
        menu.ui.separator();
        let style = self.document.scene().style;
        let mut is_dark = style.theme == Theme::Dark;
        if menu.ui.checkbox(&mut is_dark, "Dark theme").changed() {
            let theme = if is_dark { Theme::Dark } else { Theme::Light };
            menu.actions.push(Action::Edit(Edit::Style(Style { theme, ..style })));
        }
        menu.ui.checkbox(&mut self.shows_panels, "Side panels");
        menu.submenu("Interface size", |menu| egui::gui_zoom::zoom_menu_buttons(menu.ui));
    }

    /// As rows that a spreadsheet, or Paste, takes.
    fn copy_selection(&self, context: &Context) {
        let points = &self.document.scene().points;
        let row = |&row: &usize| {
            let [x, y, weight] =
                [points.xy[row][0], points.xy[row][1], points.weight(row)].map(Number);
            format!("{x}\t{y}\t{weight}\n")
        };
        context.copy_text(
            ["x\ty\tweight\n".into()]
                .into_iter()
                .chain(self.focus.selection.iter().map(row))
                .collect(),
        );
    }

    pub(super) fn read_shortcuts(&mut self, context: &Context, actions: &mut Actions) {
        let mut run = |commands: &[Command]| {
            let pressed = commands
                .iter()
                .filter(|c| context.input_mut(|input| input.consume_shortcut(&c.keys)));
            actions.extend(pressed.map(|command| (command.action)()));
        };
        run(&ANYWHERE);
        if context.text_edit_focused() {
            return;
        }
        run(&OUTSIDE_TEXT);
        run(&ALIASES);
        for event in context.input(|input| input.events.clone()) {
            match event {
                Event::Paste(text) => actions.push(Action::Paste(text)),
                Event::Copy if self.focus.selection.is_empty() => actions.push(Action::CopyImage),
                Event::Copy => self.copy_selection(context),
                Event::Key { key, pressed: true, modifiers, .. } if modifiers.is_none() => {
                    match key {
                        Key::Escape if !egui::Popup::is_any_open(context) => {
                            actions.extend([
                                Action::Pin(None),
                                Action::Select(Vec::new()),
                                Action::Study(None),
                            ]);
                        }
                        Key::F1 => self.help = Some(Page::Controls),
                        _ => {
                            self.canvas.tool = Tool::ALL
                                .into_iter()
                                .find(|tool| tool.key() == key)
                                .unwrap_or(self.canvas.tool)
                        }
                    }
                }
                _ => {}
            }
        }
    }
}
