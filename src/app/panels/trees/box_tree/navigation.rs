//! Moving about the box-tree, by the buttons, the pointer and the keys.

use super::{BoxTreePanel, Shown};
use crate::app::action::{Action, Actions};
use crate::diagram::BoxId;
use crate::geometry::{Bounds, Point};
use crate::render::trees::BoxNodes;
use eframe::egui::{Context, Key, Ui};

impl BoxTreePanel {
    pub(super) fn selected(&self, Shown { nodes, pin, .. }: Shown<'_>) -> Option<usize> {
        let pinned =
            || nodes.path_to(pin?).pop().filter(|&last| nodes.boxes[last].cell().is_some());
        self.steps.chosen.and_then(|id| nodes.find(&id)).or_else(pinned)
    }

    fn select(&mut self, shown: Shown<'_>, index: usize, actions: &mut Actions) {
        let explored = &shown.nodes.boxes[index];
        let is_pinned =
            explored.cell().is_some() && shown.pin.is_some_and(|pin| explored.id.contains(pin));
        self.steps.chosen = (!is_pinned).then_some(explored.id);
        // A lit node fades the canvas, which would hide the cells in the box.
        actions.push(Action::Highlight(None));
        if self.follows {
            let cube = explored.id.cube;
            actions.push(Action::Show(Bounds::around(cube.centre(), 2.0 * cube.side())));
        }
    }

    fn pin(&mut self, query: Point<2>, actions: &mut Actions) {
        self.own_pin = Some(query);
        actions.push(Action::Pin(Some(query)));
    }

    fn set_open(&mut self, id: BoxId, is_open: bool) {
        self.toggled.retain(|(other, _)| *other != id);
        self.toggled.push((id, is_open));
    }

    /// With nothing pinned, the steps lead to where the tree is open, which is then pinned.
    fn destination(&self, shown: Shown<'_>) -> Point<2> {
        shown
            .pin
            .or(self.guide)
            .unwrap_or_else(|| BoxNodes::default_guide(&shown.projected.diagram))
    }

    pub(super) fn playback(&mut self, ui: &mut Ui, shown: Shown<'_>, actions: &mut Actions) {
        let path = shown.nodes.path_to(self.destination(shown));
        let depth = self
            .selected(shown)
            .and_then(|index| path.iter().position(|&on_path| on_path == index));
        let buttons = ui.add_enabled_ui(!path.is_empty(), |ui| {
            self.steps.buttons(ui, depth, path.len().saturating_sub(1))
        });
        if let Some(&index) = buttons.inner.and_then(|depth| path.get(depth)) {
            self.step_to(shown, index, actions);
        }
    }

    fn step_to(&mut self, shown: Shown<'_>, index: usize, actions: &mut Actions) {
        let destination = self.destination(shown);
        if shown.pin.is_none() {
            self.pin(destination, actions);
        }
        self.select(Shown { pin: Some(destination), ..shown }, index, actions);
    }

    /// A click pins a cell. It opens any other box, or closes one that was selected already.
    pub(super) fn activate(&mut self, shown: Shown<'_>, index: usize, actions: &mut Actions) {
        let (explored, mut pin) = (&shown.nodes.boxes[index], shown.pin);
        self.steps.pause();
        match explored.cell().and(explored.id.inside()) {
            Some(_) if pin.is_some_and(|pin| explored.id.contains(pin)) => {}
            Some(inside) => self.pin(*pin.insert(inside), actions),
            None => {
                self.set_open(explored.id, !explored.is_open || self.selected(shown) != Some(index))
            }
        }
        self.select(Shown { pin, ..shown }, index, actions);
    }

    pub(super) fn press(
        &mut self,
        context: &Context,
        key: Key,
        shown: Shown<'_>,
        actions: &mut Actions,
    ) {
        let (nodes, selected) = (shown.nodes, self.selected(shown));
        if key == Key::Space {
            let path = nodes.path_to(self.destination(shown));
            let has_next = path.iter().rev().skip(1).any(|&index| Some(index) == selected);
            if !path.is_empty() && self.steps.toggle_playing(context, has_next) {
                self.step_to(shown, 0, actions);
            }
            return context.request_repaint();
        }
        self.steps.pause();
        let Some(index) = selected else { return self.select(shown, 0, actions) };
        let explored = &nodes.boxes[index];
        let row = nodes.rows.get(explored.id.depth).map_or(&[][..], |row| row);
        let beside = |step: isize| {
            row.get(row.iter().position(|&other| other == index)?.checked_add_signed(step)?)
                .copied()
        };
        let target = match key {
            Key::ArrowUp => explored.parent,
            Key::ArrowLeft => beside(-1),
            Key::ArrowRight => beside(1),
            Key::ArrowDown if explored.children.is_empty() => None,
            Key::ArrowDown => {
                self.set_open(explored.id, true);
                let leads_on =
                    |&child: &usize| nodes.boxes[child].id.contains(self.destination(shown));
                explored.children.clone().find(leads_on).or(Some(explored.children.start))
            }
            _ => return self.activate(shown, index, actions),
        };
        if let Some(target) = target {
            self.select(shown, target, actions);
        }
        context.request_repaint();
    }
}
