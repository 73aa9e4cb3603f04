//! Carries out a correction of the groups.

use super::document::Edit;
use super::focus::Highlight;
use super::messages::Cause;
use super::state::App;
use crate::library::{Correction, Destination};
use eframe::egui::Context;
use std::sync::Arc;

impl App {
    pub fn correct(&mut self, context: &Context, correction: Correction) {
        let scene = self.document.scene();
        let projected = self.projected().filter(|it| Arc::ptr_eq(&it.spec.points.0, &scene.points));
        let request = projected.as_ref().map(|it| scene.group_request(it.projection));
        // A correction speaks of the groups that are shown, so those must be the scene's own.
        let found = request.as_ref().and_then(|request| self.groups.answer_to(request));
        let Some(((request, found), projected)) = request.zip(found).zip(projected) else {
            // A colour that is being dragged comes again in the next frame.
            if !matches!(correction, Correction::Colour(..)) {
                let message = "The groups are still being found. Try again in a moment.";
                self.messages.error(Cause::Edit, message.into());
            }
            return;
        };
        // The group that comes of it is lit, so that it can be named.
        let lit = match &correction {
            Correction::Assign(_, Destination::NoGroup) => None,
            Correction::Assign(points, _) => {
                points.first().and_then(|&it| projected.site_at(scene.points.xy[it]))
            }
            &Correction::Merge([group, _]) | &Correction::Split(group) => {
                Some(found.groups().list[group].peak)
            }
            _ => None,
        };
        if matches!(correction, Correction::Assign(..)) {
            self.focus.selection.clear();
        }
        lit.inspect(|&site| {
            self.focus.set_highlight(Some(&projected), Some(Highlight::Group(site)))
        });
        if correction.is_slow() {
            return self.files.jobs.correct(context, correction, request, found.coloured.clone());
        }
        match correction.applied(&request, &found.coloured, &Default::default()) {
            Ok(grouping) => self.edit(Edit::Grouping(grouping)),
            Err(error) => {
                self.messages.error(Cause::Edit, format!("Nothing was changed: {error}."))
            }
        }
    }
}
