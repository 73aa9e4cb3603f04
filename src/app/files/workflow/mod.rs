//! Which question or job follows which, such that unsaved work is never lost.

mod recovery_copy;
mod results;

use super::figure::{FigureAnswer, FigureDialog};
use super::import::{self, ImportPreview};
use super::jobs::{FileJobs, FileResult, JobKind};
use super::open_scene::OpenScene;
use super::options::OpenOptions;
use super::path_prompt::{PathPrompt, Purpose};
use super::prompts::{
    self, Confirm, OverwriteAnswer, RecoveryAnswer, USUAL_WIDTH, UnsavedAnswer, modal,
};
use super::recovery::LeftoverRecovery;
use super::user_data::UserData;
use crate::app::action::{Action, CloseRequest, Export, FileAction};
use crate::app::document::{Document, FileStamp};
use crate::app::messages::Cause;
use crate::app::task::{Problem, Task};
use crate::io::atomic;
use crate::io::examples::EXAMPLES;
use crate::io::scene_name::{is_archive_name, is_scene_name};
use crate::scene::{Dataset, Grouping, Scene};
use eframe::egui::ViewportCommand;
use std::path::PathBuf;
use std::sync::Arc;

/// The question that is being asked.
enum Prompt {
    Unsaved(CloseRequest),
    /// Save would replace this file, which has changed, and then do that.
    Overwrite(PathBuf, Option<CloseRequest>),
    Recover(Vec<LeftoverRecovery>),
    Path(PathPrompt),
    Import(Box<ImportPreview>),
    Figure,
}

impl Prompt {
    fn recover(copies: Vec<LeftoverRecovery>) -> Option<Self> {
        (!copies.is_empty()).then_some(Self::Recover(copies))
    }
}

pub(in crate::app) struct Files {
    pub user_data: UserData,
    pub jobs: FileJobs,
    prompt: Option<Prompt>,
    figure: FigureDialog,
    /// Keeps the recovery copy at this revision, or removes it for `None`.
    recovery: Task<Option<u64>, ()>,
    /// The window closes once the jobs have ended.
    is_quitting: bool,
}

impl Files {
    pub fn new(user_data: UserData) -> Self {
        Self {
            prompt: Prompt::recover(user_data.leftover_recoveries()),
            user_data,
            jobs: FileJobs::default(),
            figure: FigureDialog::default(),
            recovery: Task::default(),
            is_quitting: false,
        }
    }

    pub fn is_asking(&self) -> bool {
        self.prompt.is_some()
    }

    /// The open scene is about to be replaced, so changes to it would be lost.
    pub fn is_opening(&self) -> bool {
        self.jobs.has(JobKind::Opening)
    }

    pub fn is_busy(&self) -> bool {
        let is_previewing = matches!(&self.prompt, Some(Prompt::Import(it)) if it.is_busy());
        !self.jobs.is_empty() || self.recovery.is_busy() || is_previewing || self.figure.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.recovery.problem()
    }

    pub fn perform(&mut self, open: &mut OpenScene<'_>, action: FileAction) {
        match action {
            FileAction::Close(request) => self.ask_to_close(open, request),
            FileAction::Save => self.save(open, None),
            FileAction::SaveAs => self.ask_for_path(open, Purpose::Save(None)),
            FileAction::Export(Export::Figure) => {
                self.figure.start_from(open, None);
                self.prompt = Some(Prompt::Figure);
            }
            FileAction::ExportTree(tree) => {
                self.figure.start_from(open, Some(tree));
                self.prompt = Some(Prompt::Figure);
            }
            FileAction::ExportAnimation(motion) => {
                self.figure.start_from(open, None);
                self.figure.request.animation = Some(crate::library::Animation::of(motion));
                self.prompt = Some(Prompt::Figure);
            }
            FileAction::Export(table) => {
                self.ask_for_path(open, Purpose::Export(table, self.figure.format))
            }
            FileAction::CopyImage => {
                self.figure.start_from(open, None);
                self.jobs.copy_image(open, &self.figure)
            }
            FileAction::Paste(text) => self.jobs.paste(open.context, text),
            FileAction::ChangeColumn(change) => self.jobs.change_column(
                open.context,
                open.document.scene().points.whole().clone(),
                change,
            ),
            FileAction::ChooseLink(link) => self.ask_for_path(open, Purpose::Link(link)),
            FileAction::CancelJobs => self.jobs.cancel_all(),
        }
    }

    /// A prompt with no answer yet is put back.
    pub fn show_prompt(&mut self, open: &mut OpenScene<'_>) {
        let (context, Some(prompt)) = (open.context, self.prompt.take()) else { return };
        match prompt {
            // A save that was under way has ended.
            Prompt::Unsaved(request) if !open.document.is_unsaved() => self.close(open, request),
            Prompt::Unsaved(request) => {
                match prompts::ask_about_unsaved(context, &open.document.name) {
                    None => return self.prompt = Some(Prompt::Unsaved(request)),
                    Some(UnsavedAnswer::Save) => self.save(open, Some(request)),
                    Some(UnsavedAnswer::Discard) => self.close(open, request),
                    Some(UnsavedAnswer::Cancel) => {}
                }
            }
            Prompt::Overwrite(path, then) => {
                match prompts::ask_about_overwriting(context, &open.document.name) {
                    None => return self.prompt = Some(Prompt::Overwrite(path, then)),
                    Some(OverwriteAnswer::Replace) => self.save_to(open, path, then),
                    Some(OverwriteAnswer::SaveAs) => self.ask_for_path(open, Purpose::Save(then)),
                    Some(OverwriteAnswer::Cancel) => {}
                }
            }
            Prompt::Recover(mut copies) => match prompts::ask_about_recovery(context, &copies) {
                None => return self.prompt = Some(Prompt::Recover(copies)),
                Some(RecoveryAnswer::Recover(index)) => {
                    self.jobs.recover(context, copies.remove(index))
                }
                Some(RecoveryAnswer::Discard(index)) => {
                    copies.remove(index).discard();
                    self.prompt = Prompt::recover(copies);
                }
                Some(RecoveryAnswer::AskNextTime) => {}
            },
            Prompt::Path(mut prompt) => {
                match modal(context, "path", USUAL_WIDTH, |ui| prompt.ui(ui)) {
                    None => return self.prompt = Some(Prompt::Path(prompt)),
                    Some(Confirm::Yes) => match (prompt.path(), prompt.purpose) {
                        (path, Purpose::Open) => self.close(open, CloseRequest::Open(path)),
                        (path, Purpose::Link(link)) => {
                            self.jobs.open_link(context, link, path, open.document.scene().clone())
                        }
                        (path, Purpose::Save(then)) => self.save_to(open, path, then),
                        (path, Purpose::Export(export, _)) => {
                            self.jobs.export(open, &self.figure, export, path)
                        }
                    },
                    Some(Confirm::Cancel) => {}
                }
            }
            Prompt::Import(mut preview) => {
                match modal(context, "import", import::WIDTH, |ui| preview.ui(ui)) {
                    None => return self.prompt = Some(Prompt::Import(preview)),
                    Some(Confirm::Yes) => {
                        preview.chosen().into_iter().for_each(|it| self.jobs.import(context, it))
                    }
                    Some(Confirm::Cancel) => {}
                }
            }
            Prompt::Figure => match self.figure.show(open) {
                None => return self.prompt = Some(Prompt::Figure),
                Some(FigureAnswer::ChooseFile) => self
                    .ask_for_path(open, Purpose::Export(self.figure.export(), self.figure.format)),
                Some(FigureAnswer::CopyImage) => self.jobs.copy_image(open, &self.figure),
                Some(FigureAnswer::Cancel) => {}
            },
        }
        context.request_repaint();
    }

    fn ask_to_close(&mut self, open: &mut OpenScene<'_>, request: CloseRequest) {
        // Other columns replace only the points.
        let Grouping { names, corrected, .. } = &open.document.scene().grouping;
        let is_untouched =
            !open.document.has_edited_points() && names.is_empty() && corrected.is_none();
        let loses_nothing = request == CloseRequest::ChooseColumns && is_untouched;
        if open.document.is_unsaved() && !loses_nothing {
            self.prompt = Some(Prompt::Unsaved(request));
        } else {
            self.close(open, request);
        }
    }

    fn close(&mut self, open: &mut OpenScene<'_>, request: CloseRequest) {
        // The palette is the user's habit, so it carries over to what has none of its own.
        let palette = open.document.scene().style.palette;
        let keep_colours = move |scene: &mut Scene| scene.style.palette = palette;
        let suggestion = match request {
            CloseRequest::Example(index) => Some(EXAMPLES[index].suggestion.into()),
            _ => None,
        };
        let (mut scene, name) = match request {
            CloseRequest::New => (Scene::default(), "Untitled"),
            CloseRequest::Example(index) => ((EXAMPLES[index].scene)(), EXAMPLES[index].title),
            CloseRequest::Browse => return self.ask_for_path(open, Purpose::Open),
            CloseRequest::Open(path) => {
                let options = match is_scene_name(&path) {
                    true => OpenOptions::default(),
                    false => OpenOptions::adjusting(keep_colours),
                };
                return self.jobs.open(open.context, path, options);
            }
            CloseRequest::ChooseColumns => return self.choose_columns(open),
            CloseRequest::Quit => return self.is_quitting = true,
        };
        keep_colours(&mut scene);
        self.jobs.drop_opening();
        open.actions.push(Action::Load(Box::new(Document::new(scene, name))));
        open.actions.extend(suggestion.map(|line| Action::Notify(vec![line])));
    }

    fn choose_columns(&mut self, open: &OpenScene<'_>) {
        let Some(source) = &open.document.scene().points.source else { return };
        let table = Arc::clone(&source.table);
        let path = open.document.source.clone().unwrap_or_else(|| "-".into());
        let old = open.document.scene().clone();
        let groups_from = old.points.categories.as_ref().map(|own| own.column.clone());
        let mut options = OpenOptions::adjusting(move |scene| {
            (scene.settings, scene.scale, scene.style) = (old.settings, old.scale, old.style);
            let Scene { backdrop, boundary, places, filter, colour_by, figure, .. } = old.clone();
            (scene.backdrop, scene.boundary, scene.places) = (backdrop, boundary, places);
            let axes = |points: &Dataset| points.source.as_ref().map(|it| it.axes.clone());
            if axes(&scene.points) == axes(&old.points) {
                let points = Arc::make_mut(&mut scene.points);
                old.points.crs.iter().for_each(|crs| points.set_crs(crs.clone()));
                points.has_y_downward = old.points.has_y_downward;
            }
            scene.unload_links();
            (scene.filter, scene.colour_by, scene.figure) = (filter, colour_by, figure);
        });
        options.read.groups_from = groups_from;
        let roles = table.roles_of(source);
        self.prompt =
            Some(Prompt::Import(Box::new(ImportPreview::new(table, roles, path, options))));
    }

    fn ask_for_path(&mut self, open: &OpenScene<'_>, purpose: Purpose) {
        let prompt = PathPrompt::new(open.context, purpose, open.document, &self.user_data);
        self.prompt = Some(Prompt::Path(prompt));
    }

    fn save(&mut self, open: &mut OpenScene<'_>, then: Option<CloseRequest>) {
        match open.document.path.clone().filter(|path| !is_archive_name(path)) {
            // This window's own save may be changing the file, and `save_to` says so.
            Some(path)
                if !self.jobs.has(JobKind::Saving)
                    && FileStamp::of(&path).is_some_and(|now| Some(now) != open.document.stamp) =>
            {
                self.prompt = Some(Prompt::Overwrite(path, then))
            }
            Some(path) => self.save_to(open, path, then),
            None => self.ask_for_path(open, Purpose::Save(then)),
        }
    }

    fn save_to(&mut self, open: &mut OpenScene<'_>, path: PathBuf, then: Option<CloseRequest>) {
        // Two saves of one file could land in either order.
        if self.jobs.has(JobKind::Saving) {
            let message = "The last save is still being written. Save again when it has ended.";
            return open.actions.push(Action::Warn(Cause::RunningJob, message.into()));
        }
        let (scene, revision) = (open.with_view(), open.document.revision());
        self.jobs.start(open.context, JobKind::Saving, move |_| {
            atomic::write(&path, |out| scene.write_as(&path, out))?;
            let (stamp, notice) = (FileStamp::of(&path), scene.saving_notice());
            Ok(FileResult::Saved { stamp, path, revision, then, notice })
        });
    }

    pub fn open_dropped_file(&mut self, open: &mut OpenScene<'_>) {
        let dropped = open
            .context
            .input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if let Some(path) = dropped.filter(|_| !self.is_asking()) {
            self.jobs.sort_dropped(open.context, path, open.document.scene().clone());
        }
    }

    /// The close button, and the last steps of quitting.
    pub fn handle_close(&mut self, open: &mut OpenScene<'_>) {
        let context = open.context;
        let is_asked_to_close = context.input(|input| input.viewport().close_requested());
        if is_asked_to_close && !self.is_quitting {
            self.ask_to_close(open, CloseRequest::Quit);
            if !self.is_quitting {
                // The question must be seen, and the window may have been closed from a task bar.
                context.send_viewport_cmd(ViewportCommand::Minimized(false));
                context.send_viewport_cmd(ViewportCommand::Focus);
            }
        }
        if self.is_quitting {
            self.jobs.drop_opening();
        }
        if self.is_quitting && self.jobs.is_empty() {
            self.finish_recovery_copy(open);
            context.send_viewport_cmd(ViewportCommand::Close);
        } else if is_asked_to_close {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
        }
    }
}
