//! The jobs that read points: from a file, the clipboard or a recovery copy.

use super::import::{ChosenImport, ImportPreview};
use super::jobs::{FileJobs, FileResult, JobKind};
use super::options::OpenOptions;
use super::recovery::LeftoverRecovery;
use crate::PointFile;
use crate::app::action::ColumnChange;
use crate::app::document::{Document, FileStamp};
use crate::app::task::Problem;
use crate::io::read::{self, Columns, Input};
use crate::job::Job;
use crate::scene::{Dataset, Scene};
use eframe::egui::Context;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(in crate::app) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn document_of(
    mut file: PointFile,
    path: &Path,
    options: &OpenOptions,
    job: &Job,
) -> Result<(Box<Document>, Vec<String>), Problem> {
    if file.dimensions() > 2 {
        return Err(Problem(format!(
            "{} is three-dimensional, and the window is not. Use query, stats or verify.",
            path.display()
        )));
    }
    file.read_backdrop(path, options.backdrop.as_deref(), job)?;
    let is_table = file.scene.points.source.is_some();
    let mut document = Document::new(file.scene, file_name(path));
    *if is_table { &mut document.source } else { &mut document.path } =
        path.is_file().then(|| path.into());
    Ok((Box::new(document), file.notices))
}

impl FileJobs {
    pub fn open(&mut self, context: &Context, path: PathBuf, options: OpenOptions) {
        self.start(context, JobKind::Opening, move |job| {
            // Taken first, so that a write during the read counts as a change.
            let (stamp, columns) = (FileStamp::of(&path), options.read.columns());
            match options.read.open(&path, job)? {
                Input::Table(table) if !table.is_certain(&columns) && columns.z.is_none() => {
                    let roles = table.roles(&columns).or_else(|| table.roles(&Columns::default()));
                    let preview =
                        ImportPreview::new(table.into(), roles.unwrap_or_default(), path, options);
                    Ok(FileResult::Unclear(Box::new(preview)))
                }
                input => {
                    let file =
                        PointFile::of_input(input, &path, &options.read, &*options.adjust, job)?;
                    let (mut document, notices) = document_of(file, &path, &options, job)?;
                    document.stamp = stamp;
                    Ok(FileResult::Opened(document, notices))
                }
            }
        });
    }

    pub(super) fn import(&mut self, context: &Context, chosen: ChosenImport) {
        let ChosenImport { table, roles, path, options } = chosen;
        self.start(context, JobKind::Opening, move |job| {
            let loaded = table.points_with(roles, job)?;
            let file =
                PointFile::of_table(loaded, table, &path, &options.read, &*options.adjust, job)?;
            let (document, notices) = document_of(file, &path, &options, job)?;
            Ok(FileResult::Opened(document, notices))
        });
    }

    pub(super) fn change_column(
        &mut self,
        context: &Context,
        before: Arc<Dataset>,
        change: ColumnChange,
    ) {
        self.start(context, JobKind::ChangingColumn, move |job| {
            let (after, notices) = match change {
                ColumnChange::Weight(column) => read::with_weight_column(&before, column, job)?,
                ColumnChange::Groups(column) => {
                    let mut after = Dataset { categories: None, ..Dataset::clone(&before) };
                    column.into_iter().for_each(|column| after.take_categories(column));
                    let notice = after.categories.as_ref().and_then(|own| own.notice());
                    (after, Vec::from_iter(notice))
                }
                ColumnChange::Label(column) => {
                    (read::with_label_column(&before, column), Vec::new())
                }
            };
            Ok(FileResult::ColumnChanged { before, after, notices })
        });
    }

    pub fn open_backdrop(&mut self, context: &Context, path: PathBuf, points: Arc<Dataset>) {
        self.start(context, JobKind::ReadingBackdrop, move |job| {
            Ok(FileResult::Backdrop(read::open_backdrop(&path, &points, job)?))
        });
    }

    /// What a dropped file holds says what it is for, since no key reaches the window in a drag.
    pub(super) fn sort_dropped(&mut self, context: &Context, path: PathBuf, points: Arc<Dataset>) {
        self.start(context, JobKind::SortingDrop, move |job| {
            if read::is_only_backdrop(&path, job) {
                return Ok(FileResult::Backdrop(read::open_backdrop(&path, &points, job)?));
            }
            job.check()?;
            Ok(FileResult::DroppedPoints(path))
        });
    }

    pub fn paste(&mut self, context: &Context, text: String) {
        self.start(context, JobKind::Pasting, move |job| {
            let (points, notices) = read::from_text("the pasted text", &text)?
                .points(&Columns::default(), job)?
                .into_dataset();
            if points.is_empty() {
                return Err(Problem("the pasted text has no rows of numbers".into()));
            }
            Ok(FileResult::Pasted(points, notices))
        });
    }

    /// Only reads the old copy, since the job may be dropped before its result is taken.
    pub(super) fn recover(&mut self, context: &Context, work: LeftoverRecovery) {
        self.start(context, JobKind::Opening, move |job| {
            let text = std::fs::read_to_string(&work.scene)?;
            let mut scene = Scene::parse(&work.scene.display().to_string(), &text)?;
            // The left panel says so if the backdrop is gone.
            read::restore_backdrop(&mut scene, &work.scene, job);
            let mut document = Document::new(scene, &work.name);
            document.mark_saved(None);
            Ok(FileResult::Recovered(Box::new(document), work))
        });
    }
}
