//! The one place where actions are carried out.

use super::App;
use super::action::Action;
use super::document::{Document, Edit};
use super::focus::{Focus, Subject};
use super::panels::Tab;
use crate::scene::Dataset;
use crate::trees::DistanceNodeId;
use eframe::egui::Context;
use std::sync::Arc;

impl App {
    pub(super) fn perform(&mut self, context: &Context, action: Action) {
        let (count, scale) = (self.document.scene().points.len(), self.document.scene().scale);
        match action {
            // An undo earlier in the frame can take away the points that these are about.
            Action::Edit(Edit::Move(moves)) if moves.iter().any(|(row, _)| *row >= count) => {}
            Action::Select(rows) | Action::Edit(Edit::Weigh(rows, _) | Edit::Delete(rows))
                if rows.last().is_some_and(|&row| row >= count) => {}
            Action::Edit(edit) => self.edit(edit),
            Action::Undo => self.travel(Document::undo),
            Action::Redo => self.travel(Document::redo),
            Action::Select(rows) => self.select(rows),
            Action::SelectAll => self.select((0..count).collect()),
            Action::DeleteSelected if self.focus.selection.is_empty() => {}
            Action::DeleteSelected => self.edit(Edit::Delete(self.focus.selection.clone())),
            Action::Clear => self.edit(Edit::Delete((0..count).collect())),
            Action::Paste(text) => self.files.paste(context, text),
            Action::Pin(place) => {
                self.focus.pin = place;
                self.focus.is_pin_new = place.is_some();
                self.panels.follow_pin(place.is_some());
            }
            Action::Study(subject) => self.focus.study(self.built().as_ref(), subject),
            Action::Show(view) => self.canvas.show(view),
            Action::Fit => self.canvas.fit(),
            Action::Zoom(factor) => self.canvas.zoom(factor),
            Action::Leave(leave) => self.ask_to_leave(context, leave),
            Action::Save => self.save(context, None),
            Action::SaveAs => self.save_as(context, None),
            Action::AskToExport(export) => self.ask_to_export(context, export),
            Action::CopyImage => self.copy_image(context),
            Action::Warn(message) => self.messages.error(message),
        }
        // Row numbers mean other points once some have come or gone.
        if self.document.scene().points.len() < count {
            self.focus.selection.clear();
            self.canvas.release();
        }
        if self.document.scene().scale != scale {
            self.focus.pin = None;
            self.canvas.fit();
        }
    }

    pub(super) fn edit(&mut self, edit: Edit) {
        if self.files.is_opening() {
            return self
                .messages
                .error("A file is being opened. Stop that, or wait, to edit.".into());
        }
        if matches!(edit, Edit::Replace(_)) {
            self.focus.selection.clear();
            self.canvas.fit();
        }
        if let Err(error) = self.document.apply(edit) {
            self.messages.error(format!("Nothing was changed: {error}."));
        }
    }

    /// Undoes or redoes. The view stays, unless the points have all gone out of it.
    fn travel(&mut self, step: fn(&mut Document)) {
        let before = self.document.scene().points.clone();
        step(&mut self.document);
        let (view, projection) = (self.canvas.view(), self.canvas.screen().projection);
        let shows = |points: &Dataset| {
            points.xy.iter().any(|&point| view.contains(projection.world_from_user(point)))
        };
        let after = &self.document.scene().points;
        if !Arc::ptr_eq(&before, after) && after.len() > 1 && !shows(after) && shows(&before) {
            self.canvas.fit();
        }
    }

    /// Adds points and selects them.
    pub(super) fn add_points(&mut self, points: Dataset) {
        let first = self.document.scene().points.len();
        self.edit(if first == 0 { Edit::Replace(points) } else { Edit::Add(points) });
        self.focus.selection = (first..self.document.scene().points.len()).collect();
        self.canvas.fit();
    }

    /// One selected point is also a leaf of the distance-tree.
    fn select(&mut self, rows: Vec<usize>) {
        if let ([row], Tab::Tree, Some(built)) = (&rows[..], self.panels.tab, self.built())
            && let Some(core) = built.core()
        {
            let place = built.projection.world_from_user(self.document.scene().points.xy[*row]);
            let leaf = DistanceNodeId(core.trees.kd.nearest(place).0.0);
            self.focus.study(Some(&built), Some(Subject::Node(leaf)));
        }
        self.focus.selection = rows;
    }

    pub(super) fn replace_document(&mut self, document: Document) {
        self.canvas.restore(document.scene().view);
        self.document = document;
        self.focus = Focus::default();
        self.panels.forget_scene();
        self.messages.clear();
    }
}
