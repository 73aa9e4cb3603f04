//! Opening and saving scenes, without ever losing unsaved work.

use super::columns::ColumnPrompt;
use super::home::Abandoned;
use super::path_prompt::{PathPrompt, Purpose};
use super::prompts::Prompt;
use super::{Done, Files};
use crate::app::App;
use crate::app::document::Document;
use crate::app::task::Problem;
use crate::io::atomic;
use crate::io::examples::EXAMPLES;
use crate::io::read::{self, Columns, Input, Table};
use crate::job::Job;
use crate::scene::{Dataset, Scene};
use eframe::egui::{Context, ViewportCommand};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) const OPENING: &str = "Opening";
const SAVING: &str = "Saving";

/// Sets what the command line asked for on a scene that has just been read.
pub(in crate::app) type Adjust = Arc<dyn Fn(&mut Scene) + Send + Sync>;

/// Something that puts away the open scene.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::app) enum Leave {
    New,
    Browse,
    Open(PathBuf),
    ChooseColumns,
    Example(usize),
    Quit,
}

/// How to read a file.
#[derive(Clone, Default)]
pub(in crate::app) struct Choice {
    pub columns: Columns,
    pub adjust: Option<Adjust>,
    /// Show the columns even if the choice is plain.
    pub ask: bool,
}

pub(super) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn document_of(mut scene: Scene, path: &Path, choice: &Choice) -> Result<Box<Document>, Problem> {
    if scene.points.z.is_some() {
        return Err(Problem(format!(
            "{} is three-dimensional, and the window is not. Use query, stats or verify.",
            path.display()
        )));
    }
    choice.adjust.iter().for_each(|adjust| adjust(&mut scene));
    Ok(Box::new(Document::new(scene, name_of(path))))
}

fn read_table(table: &Table, path: &Path, choice: &Choice, job: &Job) -> Result<Done, Problem> {
    let (points, notices) = table.points(&choice.columns, job)?.into_dataset();
    let mut document = document_of(Scene::of(points), path, choice)?;
    document.source = path.is_file().then(|| path.into());
    Ok(Done::Opened(document, notices))
}

impl Files {
    pub fn open(&mut self, context: &Context, path: PathBuf, choice: Choice) {
        self.run(context, OPENING, move |job| match read::open(&path, job)? {
            Input::Scene(text) => {
                let mut document =
                    document_of(Scene::parse(&read::name_of(&path), &text)?, &path, &choice)?;
                document.path = path.is_file().then_some(path);
                Ok(Done::Opened(document, Vec::new()))
            }
            Input::Table(table) => {
                let (preview, is_chosen) =
                    (table.preview(), choice.columns.x.is_some() && choice.columns.y.is_some());
                if choice.ask || !(preview.plain || is_chosen) {
                    return Ok(Done::Unclear(Box::new(ColumnPrompt::new(
                        table, preview, path, choice,
                    ))));
                }
                read_table(&table, &path, &choice, job)
            }
        });
    }

    pub(super) fn open_table(
        &mut self,
        context: &Context,
        table: Table,
        path: PathBuf,
        choice: Choice,
    ) {
        self.run(context, OPENING, move |job| read_table(&table, &path, &choice, job));
    }

    pub fn paste(&mut self, context: &Context, text: String) {
        self.run(context, "Pasting", move |job| {
            let (points, notices) = read::from_text("the pasted text", &text)?
                .points(&Columns::default(), job)?
                .into_dataset();
            if points.is_empty() {
                return Err(Problem("the pasted text has no rows of numbers".into()));
            }
            Ok(Done::Pasted(points, notices))
        });
    }

    /// The old copy is kept, as this window's own, until the work is saved or given up.
    pub(super) fn recover(&mut self, context: &Context, work: Abandoned) {
        let own = self.home.recovery_file();
        self.run(context, OPENING, move |_| {
            let text = std::fs::read_to_string(&work.scene)?;
            let mut document = Document::new(
                Scene::parse(&work.scene.display().to_string(), &text)?,
                "Recovered work",
            );
            document.mark_saved(None);
            own.map_or(Ok(()), |own| std::fs::rename(&work.scene, own))?;
            work.discard();
            Ok(Done::Opened(Box::new(document), Vec::new()))
        });
    }
}

impl App {
    /// The scene as it would be saved, with the view.
    fn scene_to_save(&self) -> Scene {
        let (screen, scene) = (self.canvas.screen(), self.document.scene());
        let view = self.canvas.is_ready().then(|| screen.projection.unwrapped_box(&screen.view()));
        Scene { view: view.or(scene.view), ..scene.clone() }
    }

    pub(in crate::app) fn ask_to_leave(&mut self, context: &Context, leave: Leave) {
        // Other columns replace only the points.
        let loses_nothing = leave == Leave::ChooseColumns && !self.document.has_edited_points();
        if self.document.is_unsaved() && !loses_nothing {
            self.files.prompt = Some(Prompt::Unsaved(leave));
        } else {
            self.leave(context, leave);
        }
    }

    pub(super) fn leave(&mut self, context: &Context, leave: Leave) {
        // How things look is the user's habit, so it outlasts a scene that has no say in it.
        let style = self.document.scene().style;
        let keep_look = move |scene: &mut Scene| {
            (scene.style.theme, scene.style.palette) = (style.theme, style.palette)
        };
        let choice = |path: &Path| {
            let is_scene =
                path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"));
            Choice {
                adjust: (!is_scene).then(|| Arc::new(keep_look) as Adjust),
                ..Choice::default()
            }
        };
        let (mut scene, name) = match leave {
            Leave::New => (Scene::default(), "Untitled"),
            Leave::Example(index) => ((EXAMPLES[index].scene)(), EXAMPLES[index].title),
            Leave::Browse => return self.ask_for_path(context, Purpose::Open),
            Leave::Open(path) => {
                return self.files.open(context, path.clone(), choice(&path));
            }
            Leave::ChooseColumns => return self.choose_columns(context),
            Leave::Quit => return self.files.is_quitting = true,
        };
        keep_look(&mut scene);
        self.files.errands.retain(|errand| !errand.is_opening);
        self.replace_document(Document::new(scene, name));
    }

    fn choose_columns(&mut self, context: &Context) {
        let (Some(path), &Scene { settings, scale, style, .. }) =
            (self.document.source.clone(), self.document.scene())
        else {
            return;
        };
        let keep_the_rest: Adjust = Arc::new(move |scene: &mut Scene| {
            (scene.settings, scene.scale, scene.style) = (settings, scale, style)
        });
        let choice = Choice { adjust: Some(keep_the_rest), ask: true, ..Choice::default() };
        self.files.open(context, path, choice);
    }

    pub(super) fn ask_for_path(&mut self, context: &Context, purpose: Purpose) {
        self.files.prompt =
            Some(Prompt::Path(PathPrompt::new(context, purpose, &self.document, &self.files.home)));
    }

    pub(in crate::app) fn save(&mut self, context: &Context, then: Option<Leave>) {
        match self.document.path.clone() {
            Some(path) => self.save_to(context, path, then),
            None => self.save_as(context, then),
        }
    }

    pub(in crate::app) fn save_as(&mut self, context: &Context, then: Option<Leave>) {
        self.ask_for_path(context, Purpose::Save(then));
    }

    pub(super) fn save_to(&mut self, context: &Context, path: PathBuf, then: Option<Leave>) {
        let (scene, revision) = (self.scene_to_save(), self.document.revision());
        // Two saves of one file could land in either order.
        if self.files.errands.iter().any(|errand| errand.doing == SAVING) {
            return self.messages.error(
                "The last save is still being written. Save again when it has ended.".into(),
            );
        }
        self.files.run(context, SAVING, move |_| {
            atomic::write(&path, |out| scene.write(out))?;
            Ok(Done::Saved { path, revision, then })
        });
    }

    pub(in crate::app) fn keep_recovery_copy(&mut self, context: &Context) {
        let (Some(path), scene) = (self.files.home.recovery_file(), self.scene_to_save()) else {
            return;
        };
        // A drag is one edit, and recovered work must not be removed before it is open.
        if context.input(|input| input.pointer.any_down())
            || self.files.is_opening()
            || self.files.is_quitting
        {
            return;
        }
        let revision = self.document.is_unsaved().then(|| self.document.revision());
        self.files.recovery.want(context, Some(revision), move |revision, _, _| match revision {
            Some(_) => Ok(atomic::write(&path, |out| scene.write(out))?),
            None => {
                super::home::remove(&path);
                Ok(())
            }
        });
    }

    /// Dropped files, the close button, and the last steps of quitting.
    pub(super) fn mind_window_system(&mut self, context: &Context) {
        let dropped = context
            .input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if let Some(path) = dropped.filter(|_| !self.files.is_asking()) {
            self.ask_to_leave(context, Leave::Open(path));
        }
        let is_asked_to_close = context.input(|input| input.viewport().close_requested());
        if is_asked_to_close && !self.files.is_quitting {
            self.ask_to_leave(context, Leave::Quit);
        }
        self.files.errands.retain(|errand| !(errand.is_opening && self.files.is_quitting));
        if self.files.is_quitting && self.files.errands.is_empty() {
            self.files.recovery.stop();
            self.files.home.tidy_up();
            context.send_viewport_cmd(ViewportCommand::Close);
        } else if is_asked_to_close {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
        }
    }
}
