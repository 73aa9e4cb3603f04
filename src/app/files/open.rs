//! The jobs that read points: from a file, the clipboard or a recovery copy.

use super::import::{ChosenImport, ImportPreview};
use super::jobs::{FileJobs, FileResult, JobKind};
use super::options::OpenOptions;
use super::user_data::LeftoverRecovery;
use crate::app::action::ColumnChange;
use crate::app::document::Document;
use crate::app::task::Problem;
use crate::io::read::{self, Columns, Input, Loaded, Table};
use crate::scene::{Dataset, Scale, Scene};
use eframe::egui::Context;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(in crate::app) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn document_of(
    mut scene: Scene,
    path: &Path,
    options: &OpenOptions,
) -> Result<Box<Document>, Problem> {
    if scene.points.z.is_some() {
        return Err(Problem(format!(
            "{} is three-dimensional, and the window is not. Use query, stats or verify.",
            path.display()
        )));
    }
    options.overrides.iter().for_each(|overrides| overrides(&mut scene));
    Ok(Box::new(Document::new(scene, file_name(path))))
}

fn opened(
    loaded: Loaded,
    table: Arc<Table>,
    path: &Path,
    options: &OpenOptions,
) -> Result<FileResult, Problem> {
    let look_like_degrees = loaded.look_like_degrees;
    let (points, mut notices) = loaded.into_dataset_from(table);
    let mut document = document_of(Scene::of(points), path, options)?;
    document.source = path.is_file().then(|| path.into());
    if look_like_degrees && document.scene().scale == Scale::Auto {
        notices.push("x and y look like degrees; if they are, set Scale to Geographic".into());
    }
    Ok(FileResult::Opened(document, notices))
}

impl FileJobs {
    pub fn open(&mut self, context: &Context, path: PathBuf, options: OpenOptions) {
        self.start(context, JobKind::Opening, move |job| {
            match read::open(&path, options.table.as_deref(), job)? {
                Input::Scene(text) => {
                    let mut document =
                        document_of(Scene::parse(&read::name_of(&path), &text)?, &path, &options)?;
                    document.path = path.is_file().then_some(path);
                    Ok(FileResult::Opened(document, Vec::new()))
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
                    opened(table.points(columns, job)?, table, &path, &options)
                }
            }
        });
    }

    pub(super) fn import(&mut self, context: &Context, chosen: ChosenImport) {
        let ChosenImport { table, roles, path, options } = chosen;
        self.start(context, JobKind::Opening, move |job| {
            opened(table.points_with(roles, job)?, table, &path, &options)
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
                ColumnChange::Label(column) => {
                    (read::with_label_column(&before, column), Vec::new())
                }
            };
            Ok(FileResult::ColumnChanged { before, after, notices })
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
        self.start(context, JobKind::Opening, move |_| {
            let text = std::fs::read_to_string(&work.scene)?;
            let mut document = Document::new(
                Scene::parse(&work.scene.display().to_string(), &text)?,
                "Recovered work",
            );
            document.mark_saved(None);
            Ok(FileResult::Recovered(Box::new(document), work))
        });
    }
}
