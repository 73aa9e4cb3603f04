//! What follows when a job on a file has ended.

use super::{Files, Prompt};
use crate::app::action::{Action, CloseRequest};
use crate::app::document::Edit;
use crate::app::files::jobs::FileResult;
use crate::app::files::open_scene::OpenScene;
use crate::app::messages::Cause;
use crate::app::task::Problem;
use crate::format::counted;
use std::sync::Arc;

impl Files {
    pub fn collect_results(&mut self, open: &mut OpenScene<'_>) {
        for result in self.jobs.poll(self.is_asking()) {
            match result {
                Ok(result) => self.receive(open, result),
                Err(Problem(message)) => {
                    self.is_quitting = false;
                    open.actions.push(Action::Warn(Cause::File, message));
                }
            }
        }
    }

    fn receive(&mut self, open: &mut OpenScene<'_>, result: FileResult) {
        let actions = &mut open.actions;
        match result {
            FileResult::Opened(document, notices) => {
                if let Some(path) = document.path.as_ref().or(document.source.as_ref()) {
                    self.user_data.remember(path);
                }
                actions.extend([Action::Load(document), Action::Notify(notices)]);
            }
            FileResult::Recovered(document, work) => {
                self.user_data.take_over(work);
                actions.push(Action::Load(document));
            }
            FileResult::Unclear(prompt) => self.prompt = Some(Prompt::Import(prompt)),
            FileResult::ColumnChanged { before, after, notices } => {
                if Arc::ptr_eq(&before, open.document.scene().points.whole()) {
                    actions.extend([Action::Edit(Edit::Reread(after)), Action::Notify(notices)]);
                } else {
                    actions.push(Action::Warn(
                        Cause::File,
                        "The points changed meanwhile. Pick the column again.".into(),
                    ));
                }
            }
            FileResult::Pasted(points, mut notices) => {
                notices.insert(0, format!("Pasted {}.", counted(points.len(), "point")));
                let has_columns =
                    points.source.as_ref().is_some_and(|it| !it.other_columns().is_empty());
                if has_columns && !open.document.scene().points.whole().is_empty() {
                    notices
                        .push("Their other columns are kept only when the scene is empty.".into());
                }
                actions.extend([Action::Notify(notices), Action::AddPoints(points)]);
            }
            FileResult::Saved { path, revision, stamp, then, notice } => {
                actions.extend(notice.map(|notice| Action::Notify(vec![notice])));
                self.user_data.remember(&path);
                actions.push(Action::Saved { path, revision, stamp });
                actions.extend(then.map(Action::close));
            }
            FileResult::Exported(path, warning) => {
                let done = format!("Exported {}.", path.display());
                actions.push(Action::Notify([done].into_iter().chain(warning).collect()));
            }
            FileResult::Notice(notice) => actions.push(Action::Notify(vec![notice])),
            FileResult::Linked(edit, notices) => {
                actions.extend((!notices.is_empty()).then_some(Action::Notify(notices)));
                actions.push(Action::Edit(edit))
            }
            FileResult::Corrected(request, grouping) => actions.push(
                match open.document.scene().group_request(request.projection) == *request {
                    true => Action::Edit(Edit::Grouping(grouping)),
                    false => {
                        Action::Warn(Cause::Edit, "The groups changed meanwhile. Try again.".into())
                    }
                },
            ),
            FileResult::DroppedPoints(path) => self.ask_to_close(open, CloseRequest::Open(path)),
            FileResult::Drawn(image, notice) => {
                open.context.copy_image(image);
                actions.push(Action::Notify(
                    ["Copied the image.".into()].into_iter().chain(notice).collect(),
                ));
            }
        }
    }
}
