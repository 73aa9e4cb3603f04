//! The jobs that read points: from a file, the clipboard or a recovery copy.

use super::import::{ChosenImport, ImportPreview};
use super::jobs::{FileJobs, FileResult, JobKind};
use super::options::OpenOptions;
use super::recovery::LeftoverRecovery;
use crate::PointFile;
use crate::app::action::ColumnChange;
use crate::app::document::{Document, Edit, FileStamp};
use crate::app::task::Problem;
use crate::io::read::{self, Columns, Input};
use crate::job::Job;
use crate::library::Correction;
use crate::render::ColouredGroups;
use crate::scene::{Dataset, GroupRequest, Link, Scene};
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
    for (link, chosen) in Link::ALL.into_iter().zip(&options.links) {
        file.read_link(link, path, chosen.as_deref(), job)?;
    }
    let is_table = file.scene.points.source.as_ref().is_some_and(|it| !it.table.is_from_scene);
    let mut document = Document::new(file.scene, file_name(path));
    *if is_table { &mut document.source } else { &mut document.path } =
        path.is_file().then(|| path.into());
    Ok((Box::new(document), file.notices))
}

fn linked(mut scene: Scene, link: Link, path: &Path, job: &Job) -> Result<FileResult, Problem> {
    let notices = read::link_file(&mut scene, link, path, job)?;
    let edit = match link {
        Link::Backdrop => Edit::Backdrop(scene.backdrop),
        Link::Boundary => Edit::Boundary(scene.boundary),
        Link::Places => Edit::Places(scene.places),
    };
    Ok(FileResult::Linked(edit, notices))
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
                    let source = before.table().map_err(Problem)?;
                    column.into_iter().for_each(|column| after.take_categories(&source, column));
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

    pub fn open_link(&mut self, context: &Context, link: Link, path: PathBuf, scene: Scene) {
        self.start(context, JobKind::ReadingLink, move |job| linked(scene, link, &path, job));
    }

    pub fn correct(
        &mut self,
        context: &Context,
        correction: Correction,
        request: GroupRequest,
        groups: Arc<ColouredGroups>,
    ) {
        self.start(context, JobKind::Correcting, move |job| {
            let grouping = correction.applied(&request, &groups, job)?;
            Ok(FileResult::Corrected(Box::new(request), grouping))
        });
    }

    /// What a dropped file holds says what it is for, since no key reaches the window in a drag.
    pub(super) fn sort_dropped(&mut self, context: &Context, path: PathBuf, scene: Scene) {
        self.start(context, JobKind::SortingDrop, move |job| {
            if read::is_only_backdrop(&path, job) {
                return linked(scene, Link::Backdrop, &path, job);
            }
            job.check()?;
            Ok(FileResult::DroppedPoints(path))
        });
    }

    pub fn paste(&mut self, context: &Context, text: String) {
        self.start(context, JobKind::Pasting, move |job| {
            let table = read::from_text("the pasted text", &text)?;
            let (points, notices) =
                table.points(&Columns::default(), job)?.into_dataset_from(table.into());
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
            // The left panel says so if one of its files is gone.
            Link::ALL
                .into_iter()
                .for_each(|link| _ = read::restore_link(&mut scene, link, &work.scene, job));
            let mut document = Document::new(scene, &work.name);
            document.mark_saved(None);
            Ok(FileResult::Recovered(Box::new(document), work))
        });
    }
}
