//! Asks for a file: in the system's dialog where there is one, and by a typed path everywhere.

use super::prompts::Confirm;
use super::user_data::UserData;
use crate::app::action::{CloseRequest, Export};
use crate::app::document::Document;
use crate::app::task::Worker;
use crate::app::widgets::{buttons, hint};
use crate::io::destination::{folder_of, is_same_file};
use crate::io::scene_name::is_scene_name;
use crate::render::FigureFormat;
use crate::scene::Link;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Context, Key, TextEdit, Ui};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// With no system dialog, the answer is the same as Cancel. It only comes sooner than a person
/// could click.
const MIN_DIALOG_TIME: Duration = Duration::from_millis(900);

pub(super) enum Purpose {
    Open,
    Link(Link),
    /// And what to do once it is saved.
    Save(Option<CloseRequest>),
    Export(Export, FigureFormat),
}

impl Purpose {
    fn title(&self) -> String {
        match self {
            Self::Open => "Open points or a scene".into(),
            Self::Link(Link::Backdrop) => {
                "Add a backdrop: GeoJSON, shapefile, GeoPackage or image".into()
            }
            Self::Link(Link::Boundary) => {
                "Clip to polygons: GeoJSON, shapefile or GeoPackage".into()
            }
            Self::Link(Link::Places) => "Add places, such as candidate sites".into(),
            Self::Save(_) => "Save the scene".into(),
            Self::Export(export, _) => format!("Export: {}", export.title().to_lowercase()),
        }
    }

    /// The endings that a file to write may have. The first is the usual one.
    fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open | Self::Link(_) => Vec::new(),
            Self::Save(_) => vec!["ron"],
            Self::Export(Export::Figure, format) => [*format]
                .into_iter()
                .chain(FigureFormat::ALL)
                .map(FigureFormat::extension)
                .collect(),
            Self::Export(Export::Animation(usual), _) => [*usual]
                .into_iter()
                .chain(crate::library::AnimationFormat::ALL.map(|it| it.0))
                .collect(),
            Self::Export(Export::Chart, _) => vec!["pdf", "svg", "png", "csv"],
            Self::Export(Export::Cells, _) => vec!["csv", "geojson"],
            Self::Export(Export::Territories | Export::HotSpots, _) => vec!["geojson"],
            Self::Export(..) => vec!["csv"],
        }
    }
}

pub(super) struct PathPrompt {
    pub purpose: Purpose,
    typed: String,
    /// The system dialog's answer, which need not be text, and which has already been confirmed.
    picked: Option<PathBuf>,
    dialog: Option<(Worker<Option<PathBuf>>, Instant)>,
    /// The file that is open, unless it is a scene being saved. It must not be written over.
    source: Option<PathBuf>,
    is_edited: bool,
    is_new: bool,
}

impl PathPrompt {
    pub fn new(
        context: &Context,
        purpose: Purpose,
        document: &Document,
        user_data: &UserData,
    ) -> Self {
        let name = document.name.strip_suffix(".gz").unwrap_or(&document.name);
        let stem = Path::new(name).file_stem().unwrap_or_default().display();
        let suffix = if let Purpose::Export(export, _) = &purpose { export.suffix() } else { "" };
        let (folder, name) = (
            user_data.working_folder(),
            purpose.extensions().first().map(|ending| format!("{stem}{suffix}.{ending}")),
        );
        let typed =
            name.as_ref().map_or_else(String::new, |name| folder.join(name).display().to_string());
        let title = purpose.title();
        let show = move |_: &_| {
            let dialog = rfd::FileDialog::new().set_title(title).set_directory(folder);
            Ok(if let Some(name) = name {
                dialog.set_file_name(name).save_file()
            } else {
                dialog.pick_file()
            })
        };
        let dialog =
            user_data.has_system_dialogs.then(|| (Worker::start(context, show), Instant::now()));
        let scene = document.path.clone().filter(|_| matches!(purpose, Purpose::Export(..)));
        let source = document.source.clone().or(scene);
        Self { purpose, typed, picked: None, dialog, source, is_edited: false, is_new: true }
    }

    /// A name to write that has none of the right endings gets the usual one.
    pub fn path(&self) -> PathBuf {
        let typed = self.typed.trim().trim_matches('"');
        let in_home_folder =
            typed.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        let mut path = self.picked.clone().or(in_home_folder).unwrap_or_else(|| typed.into());
        let (endings, ending) = (self.purpose.extensions(), path.extension().unwrap_or_default());
        let is_known = match self.purpose {
            Purpose::Save(_) => is_scene_name(&path),
            _ => endings.iter().any(|known| ending.eq_ignore_ascii_case(known)),
        };
        if let Some(usual) = endings.first().filter(|_| !is_known) {
            path.add_extension(usual);
        }
        path
    }

    /// Why the path cannot be written, if that is known already.
    fn write_problem(&self) -> Option<String> {
        let path = self.path();
        let folder = folder_of(&path);
        if matches!(self.purpose, Purpose::Open | Purpose::Link(_)) {
            None
        } else if self.source.as_ref().is_some_and(|source| is_same_file(source, &path)) {
            Some("That is the file that the points came from. Choose another name.".into())
        } else {
            (!folder.is_dir()).then(|| format!("There is no folder {}.", folder.display()))
        }
    }

    fn poll_dialog(&mut self) -> Option<Confirm> {
        let (worker, started) = self.dialog.as_mut()?;
        let (answer, is_cancelled) =
            (worker.poll()?, started.elapsed() > MIN_DIALOG_TIME && !self.is_edited);
        self.dialog = None;
        let Ok(Some(picked)) = answer else { return is_cancelled.then_some(Confirm::Cancel) };
        self.picked = Some(picked);
        // The dialog did not ask about a name that has since gained an ending.
        let path = self.path();
        if self.picked.as_ref() != Some(&path) && path.exists() || self.write_problem().is_some() {
            (self.typed, self.picked) = (path.display().to_string(), None);
        }
        self.picked.is_some().then_some(Confirm::Yes)
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Option<Confirm> {
        ui.heading(self.purpose.title());
        let label = ui.label(if self.dialog.is_some() {
            "Choose in the file dialog, or type a path"
        } else {
            "Path"
        });
        let field = ui
            .add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY))
            .labelled_by(label.id);
        self.is_edited |= field.changed();
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if std::mem::take(&mut self.is_new) {
            // Typing replaces the suggestion.
            let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
            let end = CCursor::new(self.typed.chars().count());
            state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), end)));
            state.store(ui.ctx(), field.id);
            field.request_focus();
        }
        let write_problem = self.write_problem();
        let is_named = !self.typed.trim().is_empty() && write_problem.is_none();
        if is_entered && !is_named {
            field.request_focus();
        }
        let replaces = !matches!(self.purpose, Purpose::Open | Purpose::Link(_))
            && is_named
            && self.path().exists();
        let verb = match self.purpose {
            Purpose::Open | Purpose::Link(_) => "Open",
            _ if replaces => "Replace",
            _ => "Write",
        };
        if let Some(write_problem) = write_problem {
            ui.colored_label(ui.visuals().error_fg_color, write_problem);
        } else if replaces {
            ui.colored_label(ui.visuals().warn_fg_color, "That file exists, and will be replaced.");
        } else if let Purpose::Export(Export::Cells, _) = self.purpose {
            hint(ui, "End it in .csv or .geojson.");
        }
        // Replacing a file takes a click, never just Enter.
        let answer = buttons(ui, &[(verb, Confirm::Yes), ("Cancel", Confirm::Cancel)])
            .or((is_entered && !replaces).then_some(Confirm::Yes));
        answer
            .filter(|&answer| is_named || answer == Confirm::Cancel)
            .or_else(|| self.poll_dialog())
    }
}
