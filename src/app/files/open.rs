//! The jobs that read points: from a file, the clipboard or a recovery copy.

use super::columns::{ChosenColumns, ColumnPrompt};
use super::jobs::{FileJobs, FileResult, JobKind};
use super::options::OpenOptions;
use super::user_data::LeftoverRecovery;
use crate::app::document::Document;
use crate::app::task::Problem;
use crate::io::read::{self, Columns, Input, Table};
use crate::job::Job;
use crate::scene::Scene;
use eframe::egui::Context;
use std::path::{Path, PathBuf};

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

fn read_table(
    table: &Table,
    path: &Path,
    options: &OpenOptions,
    job: &Job,
) -> Result<FileResult, Problem> {
    let (points, notices) = table.points(&options.columns, job)?.into_dataset();
    let mut document = document_of(Scene::of(points), path, options)?;
    document.source = path.is_file().then(|| path.into());
    Ok(FileResult::Opened(document, notices))
}

impl FileJobs {
    pub fn open(&mut self, context: &Context, path: PathBuf, options: OpenOptions) {
        self.start(context, JobKind::Opening, move |job| match read::open(&path, job)? {
            Input::Scene(text) => {
                let mut document =
                    document_of(Scene::parse(&read::name_of(&path), &text)?, &path, &options)?;
                document.path = path.is_file().then_some(path);
                Ok(FileResult::Opened(document, Vec::new()))
            }
            Input::Table(table) => {
                let (preview, is_chosen) =
                    (table.preview(), options.columns.x.is_some() && options.columns.y.is_some());
                if options.ask || !(preview.is_certain || is_chosen) {
                    return Ok(FileResult::Unclear(Box::new(ColumnPrompt::new(
                        table, preview, path, options,
                    ))));
                }
                read_table(&table, &path, &options, job)
            }
        });
    }

    pub(super) fn open_table(&mut self, context: &Context, chosen: ChosenColumns) {
        let ChosenColumns { table, path, options } = chosen;
        self.start(context, JobKind::Opening, move |job| read_table(&table, &path, &options, job));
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
