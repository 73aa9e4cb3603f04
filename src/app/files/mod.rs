//! Opening, saving and exporting. The work itself is done on other threads, as errands.

mod columns;
mod exports;
mod home;
mod path_prompt;
mod prompts;
mod scenes;

pub(super) use exports::Export;
pub(super) use home::Home;
pub(super) use scenes::{Adjust, Choice, Leave};

use super::App;
use super::document::Document;
use super::task::{Problem, Task, Worker};
use crate::job::Job;
use crate::scene::Dataset;
use eframe::egui::{ColorImage, Context};
use exports::FigureOptions;
use prompts::Prompt;
use std::path::PathBuf;

/// What an errand brings back.
enum Done {
    Opened(Box<Document>, Vec<String>),
    /// The file's columns need choosing.
    Unclear(Box<columns::ColumnPrompt>),
    Pasted(Dataset, Vec<String>),
    Saved {
        path: PathBuf,
        revision: u64,
        then: Option<Leave>,
    },
    Exported(PathBuf),
    Drawn(ColorImage),
}

struct Errand {
    doing: &'static str,
    /// A newer errand that reads a scene replaces an older one.
    is_opening: bool,
    worker: Worker<Done>,
}

pub(super) struct Files {
    pub home: Home,
    prompt: Option<Prompt>,
    errands: Vec<Errand>,
    figure: FigureOptions,
    /// Keeps the recovery copy at this revision, or removes it for `None`.
    recovery: Task<Option<u64>, ()>,
    /// The window closes once the errands have ended.
    is_quitting: bool,
}

impl Files {
    pub fn new(home: Home) -> Self {
        let prompt = home.abandoned_work().map(Prompt::Recover);
        Self {
            home,
            prompt,
            errands: Vec::new(),
            figure: FigureOptions::default(),
            recovery: Task::default(),
            is_quitting: false,
        }
    }

    pub fn is_asking(&self) -> bool {
        self.prompt.is_some()
    }

    /// The open scene is about to be replaced, so changes to it would be lost.
    pub fn is_opening(&self) -> bool {
        self.errands.iter().any(|errand| errand.is_opening)
    }

    pub fn is_busy(&self) -> bool {
        !self.errands.is_empty() || self.recovery.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.recovery.problem()
    }

    /// What is being done, and how far it has got.
    pub fn errand(&self) -> Option<(&'static str, f64)> {
        self.errands.first().map(|errand| (errand.doing, errand.worker.job.progress()))
    }

    pub fn cancel_errands(&mut self) {
        self.errands.iter().for_each(|errand| errand.worker.job.cancel());
    }

    fn run(
        &mut self,
        context: &Context,
        doing: &'static str,
        work: impl FnOnce(&Job) -> Result<Done, Problem> + Send + 'static,
    ) {
        let is_opening = doing == scenes::OPENING;
        self.errands.retain(|errand| !(is_opening && errand.is_opening));
        self.errands.push(Errand {
            doing,
            is_opening,
            worker: Worker::start(context, |desk| work(&desk.job)),
        });
    }
}

impl App {
    pub(super) fn collect_errands(&mut self, context: &Context) {
        // One that brings a question waits for the question before it.
        let is_asking = self.files.is_asking();
        let ready =
            self.files.errands.iter_mut().filter(|errand| !(is_asking && errand.is_opening));
        let results: Vec<_> = ready.filter_map(|errand| errand.worker.poll()).collect();
        self.files.errands.retain(|errand| !errand.worker.has_ended);
        for result in results {
            match result {
                Ok(done) => self.receive(context, done),
                Err(Problem(message)) => {
                    self.files.is_quitting = false;
                    self.messages.error(message);
                }
            }
        }
        self.mind_window_system(context);
    }

    fn receive(&mut self, context: &Context, done: Done) {
        match done {
            Done::Opened(document, notices) => {
                if let Some(path) = document.path.as_ref().or(document.source.as_ref()) {
                    self.files.home.remember(path);
                }
                self.replace_document(*document);
                self.messages.tell(notices);
            }
            Done::Unclear(prompt) => self.files.prompt = Some(Prompt::Columns(prompt)),
            Done::Pasted(points, notices) => {
                let added = format!("Pasted {}.", crate::format::counted(points.len(), "point"));
                self.messages.tell([added].into_iter().chain(notices));
                self.add_points(points);
            }
            Done::Saved { path, revision, then } => {
                self.files.home.remember(&path);
                if self.document.has_had(revision) {
                    self.document.mark_saved(Some(revision));
                    (self.document.name, self.document.path) = (scenes::name_of(&path), Some(path));
                }
                then.into_iter().for_each(|leave| self.ask_to_leave(context, leave));
            }
            Done::Exported(path) => self.messages.tell([format!("Exported {}.", path.display())]),
            Done::Drawn(image) => {
                context.copy_image(image);
                self.messages.tell(["Copied the image.".to_owned()]);
            }
        }
    }
}
