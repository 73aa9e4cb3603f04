//! Reading and writing files on other threads.

use super::import::ImportPreview;
use super::recovery::LeftoverRecovery;
use crate::app::action::CloseRequest;
use crate::app::document::{Document, Edit, FileStamp};
use crate::app::task::{Problem, Reporter, Worker};
use crate::job::Job;
use crate::scene::{Dataset, GroupRequest, Grouping};
use eframe::egui::{ColorImage, Context};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum JobKind {
    Opening,
    Pasting,
    ChangingColumn,
    Saving,
    ReadingLink,
    Correcting,
    SortingDrop,
    Exporting,
    Drawing,
}

/// What a job brings back.
pub(super) enum FileResult {
    /// With the reader's notices.
    Opened(Box<Document>, Vec<String>),
    /// With the copy that it was read from.
    Recovered(Box<Document>, LeftoverRecovery),
    /// The file's columns need choosing.
    Unclear(Box<ImportPreview>),
    /// The points `before`, with weights or labels from another column.
    ColumnChanged {
        before: Arc<Dataset>,
        after: Dataset,
        notices: Vec<String>,
    },
    Pasted(Dataset, Vec<String>),
    Saved {
        path: PathBuf,
        revision: u64,
        stamp: Option<FileStamp>,
        then: Option<CloseRequest>,
        notice: Option<String>,
    },
    /// A file for the scene to use, with any notices.
    Linked(Edit, Vec<String>),
    /// What a correction made of the groups of this request.
    Corrected(Box<GroupRequest>, Grouping),
    /// A dropped file that is no backdrop, and so would replace the scene.
    DroppedPoints(PathBuf),
    /// About an export that is under way.
    Notice(String),
    /// With any notices about the file.
    Exported(PathBuf, Vec<String>),
    /// With a notice about the image, if there is one.
    Drawn(ColorImage, Option<String>),
}

struct FileJob {
    kind: JobKind,
    worker: Worker<FileResult>,
}

#[derive(Default)]
pub(in crate::app) struct FileJobs(Vec<FileJob>);

impl FileJobs {
    /// A job that opens a scene replaces an older one that does.
    pub(super) fn start(
        &mut self,
        context: &Context,
        kind: JobKind,
        work: impl FnOnce(&Job) -> Result<FileResult, Problem> + Send + 'static,
    ) {
        self.start_reporting(context, kind, |reporter| work(&reporter.job));
    }

    /// For work that may have something to say before it ends.
    pub(super) fn start_reporting(
        &mut self,
        context: &Context,
        kind: JobKind,
        work: impl FnOnce(&Reporter<FileResult>) -> Result<FileResult, Problem> + Send + 'static,
    ) {
        if kind == JobKind::Opening {
            self.drop_opening();
        }
        self.0.push(FileJob { kind, worker: Worker::start(context, work) });
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn has(&self, kind: JobKind) -> bool {
        self.0.iter().any(|job| job.kind == kind)
    }

    /// What is being done, and how far it has got.
    pub fn progress(&self) -> Option<(&'static str, f64)> {
        let job = self.0.first()?;
        let title = match job.kind {
            JobKind::Opening => "Opening",
            JobKind::Pasting => "Pasting",
            JobKind::ReadingLink | JobKind::SortingDrop => "Reading",
            JobKind::Correcting => "Changing the groups",
            JobKind::ChangingColumn => "Reading the column",
            JobKind::Saving => "Saving",
            JobKind::Exporting => "Exporting",
            JobKind::Drawing => "Drawing",
        };
        Some((title, job.worker.job.progress()))
    }

    pub(super) fn cancel_all(&self) {
        self.0.iter().for_each(|job| job.worker.job.cancel());
    }

    pub(super) fn drop_opening(&mut self) {
        self.0.retain(|job| job.kind != JobKind::Opening);
    }

    /// An opened file may bring a question, so it waits while another is being asked.
    pub(super) fn poll(&mut self, is_asking: bool) -> Vec<Result<FileResult, Problem>> {
        let ready = self.0.iter_mut().filter(|job| !(is_asking && job.kind == JobKind::Opening));
        let results = ready.filter_map(|job| job.worker.poll()).collect();
        self.0.retain(|job| !job.worker.has_ended);
        results
    }
}
