//! The keyboard.

use super::action::{Action, Actions, CloseRequest, Export, FileAction};
use super::modes::{HelpPage, Tool};
use eframe::egui::{self, Context, Event, Key, KeyboardShortcut, Modifiers};

const ZOOM_STEP: f64 = 1.5;

/// A menu item, with the keys that do the same.
pub(super) struct Command {
    pub title: &'static str,
    pub keys: KeyboardShortcut,
    pub action: fn() -> Action,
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

pub(super) const NEW: Command = command("New", CTRL, Key::N, || Action::close(CloseRequest::New));
pub(super) const OPEN: Command =
    command("Open…", CTRL, Key::O, || Action::close(CloseRequest::Browse));
pub(super) const SAVE: Command = command("Save", CTRL, Key::S, || Action::File(FileAction::Save));
pub(super) const SAVE_AS: Command =
    command("Save as…", CTRL_SHIFT, Key::S, || Action::File(FileAction::SaveAs));
pub(super) const EXPORT: Command =
    command("Export figure…", CTRL, Key::E, || Action::export(Export::Figure));
pub(super) const QUIT: Command =
    command("Quit", CTRL, Key::Q, || Action::close(CloseRequest::Quit));
pub(super) const UNDO: Command = command("Undo", CTRL, Key::Z, || Action::Undo);
pub(super) const REDO: Command = command("Redo", CTRL_SHIFT, Key::Z, || Action::Redo);
pub(super) const SELECT_ALL: Command = command("Select all", CTRL, Key::A, || Action::SelectAll);
pub(super) const DELETE: Command =
    command("Delete selected", PLAIN, Key::Delete, || Action::DeleteSelected);
pub(super) const FIT: Command = command("Fit to points", PLAIN, Key::F, || Action::Fit);
pub(super) const ZOOM_IN: Command =
    command("Zoom in", PLAIN, Key::Plus, || Action::Zoom(ZOOM_STEP));
pub(super) const ZOOM_OUT: Command =
    command("Zoom out", PLAIN, Key::Minus, || Action::Zoom(1.0 / ZOOM_STEP));

/// A shortcut also answers to its keys with Shift, so those with Shift come first.
const ANYWHERE: [Command; 6] = [SAVE_AS, SAVE, NEW, OPEN, EXPORT, QUIT];
const OUTSIDE_TEXT: [Command; 7] = [REDO, UNDO, SELECT_ALL, DELETE, FIT, ZOOM_IN, ZOOM_OUT];
const ALIASES: [Command; 3] = [
    Command { keys: KeyboardShortcut::new(CTRL, Key::Y), ..REDO },
    Command { keys: KeyboardShortcut::new(PLAIN, Key::Backspace), ..DELETE },
    Command { keys: KeyboardShortcut::new(PLAIN, Key::Equals), ..ZOOM_IN },
];

pub(super) fn all() -> impl Iterator<Item = Command> {
    ANYWHERE.into_iter().chain(OUTSIDE_TEXT)
}

/// The arrow keys move the selected points, ten steps with Shift, unless a widget has the keys.
pub(super) fn read_nudges(context: &Context, actions: &mut Actions) {
    let arrows = [
        (Key::ArrowLeft, [-1.0, 0.0]),
        (Key::ArrowRight, [1.0, 0.0]),
        (Key::ArrowDown, [0.0, -1.0]),
        (Key::ArrowUp, [0.0, 1.0]),
    ];
    for (key, direction) in
        arrows.into_iter().filter(|_| context.memory(|it| it.focused().is_none()))
    {
        for (modifiers, size) in [(Modifiers::SHIFT, 10.0), (PLAIN, 1.0)] {
            let presses = context.input_mut(|input| input.count_and_consume_key(modifiers, key));
            let steps = direction.map(|along: f64| along * size * presses as f64);
            actions.extend((presses > 0).then_some(Action::Nudge(steps)));
        }
    }
}

pub(super) fn read(context: &Context, has_selection: bool, actions: &mut Actions) {
    let mut run = |commands: &[Command]| {
        let pressed =
            commands.iter().filter(|c| context.input_mut(|input| input.consume_shortcut(&c.keys)));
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
            Event::Paste(text) => actions.push(Action::File(FileAction::Paste(text))),
            Event::Copy if !has_selection => actions.push(Action::File(FileAction::CopyImage)),
            Event::Copy => actions.push(Action::CopySelection),
            Event::Key { key, pressed: true, modifiers, .. } if modifiers.is_none() => match key {
                Key::Escape if !egui::Popup::is_any_open(context) => {
                    actions.extend([
                        Action::Pin(None),
                        Action::Select(Vec::new()),
                        Action::Highlight(None),
                        Action::LightDots(None),
                    ]);
                }
                Key::F1 => actions.push(Action::ShowHelp(HelpPage::Controls)),
                _ => actions.extend(
                    Tool::ALL.into_iter().find(|tool| tool.key() == key).map(Action::SetTool),
                ),
            },
            _ => {}
        }
    }
}
