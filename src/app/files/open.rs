//! The jobs that read points: from a file, the clipboard or a recovery copy.

use super::import::{ChosenImport, ImportPreview};
use super::jobs::{FileJobs, FileResult, JobKind};
use super::options::OpenOptions;
use super::recovery::LeftoverRecovery;
use crate::app::action::ColumnChange;
use crate::app::document::{Document, FileStamp};
use crate::app::task::Problem;
use crate::io::read::{self, Columns, Input, Loaded, Table};
use crate::job::Job;
use crate::scene::{Dataset, Scale, Scene};
use eframe::egui::Context;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(in crate::app) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// A backdrop or a column of groups that cannot be had is only a notice, since the points are whole.
fn document_of(
    mut scene: Scene,
    path: &Path,
    options: &OpenOptions,
    job: &Job,
) -> Result<(Box<Document>, Vec<String>), Problem> {
    if scene.points.z.is_some() {
        return Err(Problem(format!(
            "{} is three-dimensional, and the window is not. Use query, stats or verify.",
            path.display()
        )));
    }
    options.overrides.iter().for_each(|overrides| overrides(&mut scene));
    let mut notices = Vec::new();
    if let Some(column) = &options.groups_from {
        let mut points = Dataset::clone(&scene.points);
        match read::take_groups_from(&mut points, column, &read::name_of(path)) {
            Ok(()) => scene.points = points.into(),
            Err(error) => notices.push(error.to_string()),
        }
    }
    match options
        .backdrop
        .as_ref()
        .map(|backdrop| read::open_backdrop(backdrop, &scene.points, job))
    {
        Some(Ok(backdrop)) => scene.backdrop = Some(backdrop),
        Some(Err(error)) => notices.push(error.to_string()),
        None => notices.extend(read::restore_backdrop(&mut scene, path, job)),
    }
    Ok((Box::new(Document::new(scene, file_name(path))), notices))
}

fn opened(
    loaded: Loaded,
    table: Arc<Table>,
    path: &Path,
    options: &OpenOptions,
    job: &Job,
) -> Result<FileResult, Problem> {
    let look_like_degrees = loaded.look_like_degrees;
    let (points, mut notices) = loaded.into_dataset_from(table);
    let (mut document, more) = document_of(Scene::of(points), path, options, job)?;
    notices.extend(more);
    document.source = path.is_file().then(|| path.into());
    if look_like_degrees && document.scene().scale == Scale::Auto {
        notices.push("x and y look like degrees; if they are, set Scale to Geographic".into());
    }
    Ok(FileResult::Opened(document, notices))
}

impl FileJobs {
    pub fn open(&mut self, context: &Context, path: PathBuf, options: OpenOptions) {
        self.start(context, JobKind::Opening, move |job| {
            // Taken first, so that a write during the read counts as a change.
            let stamp = FileStamp::of(&path);
            match read::open(&path, options.table.as_deref(), job)? {
                Input::Scene(text) => {
                    let (mut document, notices) = document_of(
                        Scene::parse(&read::name_of(&path), &text)?,
                        &path,
                        &options,
                        job,
                    )?;
                    document.stamp = stamp;
                    document.path = path.is_file().then_some(path);
                    Ok(FileResult::Opened(document, notices))
                }
                Input::Table(table) => {
                    let (table, columns) = (Arc::<Table>::from(table), &options.columns);
                    if !table.is_certain(columns) && columns.z.is_none() {
                        let roles =
                            table.roles(columns).or_else(|| table.roles(&Columns::default()));
                        let preview =
                            ImportPreview::new(table, roles.unwrap_or_default(), path, options);
                        return Ok(FileResult::Unclear(Box::new(preview)));
                    }
                    opened(table.points(columns, job)?, table, &path, &options, job)
                }
            }
        });
    }

    pub(super) fn import(&mut self, context: &Context, chosen: ChosenImport) {
        let ChosenImport { table, roles, path, options } = chosen;
        self.start(context, JobKind::Opening, move |job| {
            opened(table.points_with(roles, job)?, table, &path, &options, job)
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
                    (after, Vec::new())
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
