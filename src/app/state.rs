//! The window's state, and the one place where actions are carried out.

use super::action::{Action, Actions};
use super::canvas::Canvas;
use super::document::{Document, Edit};
use super::dot_finder::DotFinder;
use super::files::{Files, OpenOptions, OpenScene, UserData, file_name};
use super::focus::{Focus, Highlight};
use super::group_finder::GroupFinder;
use super::messages::{Cause, Messages};
use super::modes::{HelpPage, Tab, Workspace};
use super::panels::Panels;
use super::preferences::Preferences;
use super::projected::{DiagramSpec, ProjectedDiagram};
use super::side::Side;
use super::task::ByAddress;
use super::view_content::ViewContent;
use crate::io::examples::EXAMPLES;
use crate::io::write::copied_points;
use crate::scene::{Dataset, Link, Projection, Scene};
use crate::trees::DistanceNodeId;
use eframe::egui::Context;
use std::path::PathBuf;
use std::sync::Arc;

/// What the window opens on.
#[derive(Default)]
pub(crate) struct Launch {
    pub input: Option<PathBuf>,
    pub options: OpenOptions,
    /// It takes the place of the first example.
    pub scene: Option<Scene>,
}

pub(super) struct App {
    pub document: Document,
    pub canvas: Canvas,
    /// The view of the scene's own diagram.
    pub own: Side,
    /// The view that it is compared with. It is empty while there is none.
    pub compared: Side,
    pub groups: GroupFinder,
    pub dots: DotFinder,
    pub focus: Focus,
    pub panels: Panels,
    pub files: Files,
    pub messages: Messages,
    pub help: Option<HelpPage>,
    pub preferences: Preferences,
    /// What was last given to the window system, so that it is told only of changes.
    pub applied: Option<(String, crate::scene::Theme)>,
}

impl App {
    pub fn new(context: &Context, launch: Launch, user_data: UserData) -> Self {
        super::widgets::install(context);
        let Launch { input, options, scene } = launch;
        let mut messages = Messages::with_warning(user_data.warning.clone());
        let preferences = user_data.preferences;
        context.set_zoom_factor(preferences.layout.zoom);
        // A program that opens the window on its own points has not loaded a file.
        let workspace = if scene.is_some() { Workspace::Diagram } else { preferences.workspace };
        let (mut scene, name) = match scene {
            None if input.is_none() && options.links == [None, None, None] => {
                messages.set_notes([EXAMPLES[0].suggestion.into()]);
                messages.last_file =
                    user_data.recent.first().filter(|path| path.is_file()).cloned();
                ((EXAMPLES[0].scene)(), EXAMPLES[0].title)
            }
            scene => (scene.unwrap_or_default(), "Untitled"),
        };
        (options.adjust)(&mut scene);
        let mut files = Files::new(user_data);
        if let Some(path) = input {
            files.jobs.open(context, path, options);
        } else {
            let links =
                Link::ALL.into_iter().zip(options.links).filter_map(|(link, it)| Some((link, it?)));
            links.for_each(|(link, path)| files.jobs.open_link(context, link, path, scene.clone()));
        }
        let mut app = Self {
            document: Document::new(scene, name),
            canvas: Canvas::default(),
            own: Side::default(),
            compared: Side::default(),
            groups: GroupFinder::default(),
            dots: DotFinder::default(),
            focus: Focus::default(),
            panels: Panels::default(),
            files,
            messages,
            help: None,
            preferences,
            applied: None,
        };
        app.set_workspace(workspace);
        app
    }

    /// The newest diagram, which may be an edit or two behind the scene.
    pub fn projected(&self) -> Option<ByAddress<ProjectedDiagram>> {
        self.own.pane.diagram()
    }

    pub fn is_busy(&self) -> bool {
        self.own.is_busy()
            || self.compared.is_busy()
            || self.groups.task.is_busy()
            || self.dots.task.is_busy()
            || self.focus.is_busy()
            || self.panels.is_busy()
            || self.files.is_busy()
    }

    /// Whether the picture of the scene as it now stands is sharp, if there is one yet.
    pub fn shows_scene(&self) -> Option<bool> {
        let rendered = self.own.pane.render_task.current()?;
        let is_current = rendered.request.projected.spec == DiagramSpec::of(self.document.scene())
            && rendered.request.view == self.canvas.view();
        is_current.then(|| rendered.sharp.is_some())
    }

    pub fn update_diagrams(&mut self, context: &Context) {
        let spec = DiagramSpec::of(self.document.scene());
        let is_dragging = self.canvas.is_moving_points();
        self.own.pane.build(context, spec, None, is_dragging);
        let task = &self.own.pane.diagram_task;
        let projected =
            task.latest().filter(|_| task.problem().is_none()).map(|projected| &**projected);
        let is_settled = task.current().is_some() || task.problem().is_some();
        if self.canvas.follow(projected, self.document.scene(), is_settled) {
            let advice = projected.and_then(|projected| projected.advice.clone());
            self.messages.set_advice(advice, projected.and_then(|it| it.offered_scale));
        }
        self.groups.update(
            context,
            self.projected().as_deref(),
            self.document.scene(),
            is_dragging,
        );
        let (projected, groups, scene) =
            (self.projected(), self.groups.latest(), self.shown_scene());
        self.dots.update(context, (projected.as_deref(), groups.as_deref()), &scene, is_dragging);
        match (self.panels.comparison(), self.projected()) {
            (Some(side), Some(projected)) => {
                let spec =
                    DiagramSpec { settings: side.settings.applicable(), ..projected.spec.clone() };
                self.compared.pane.build(context, spec, Some(projected.0), is_dragging);
            }
            _ => self.compared = Side::default(),
        }
    }

    /// Lets `files` work on the open scene, and carries out the actions that come of it.
    pub fn with_files(
        &mut self,
        context: &Context,
        work: impl FnOnce(&mut Files, &mut OpenScene<'_>),
    ) {
        let scene = self.shown_scene();
        let mut open = OpenScene {
            content: ViewContent {
                scene: &scene,
                panels: &self.panels,
                shows_panels: self.preferences.shows_panels,
                colours: self.own.pane.sharp().map(|sharp| sharp.colours.clone()),
                focus: &self.focus,
                projected: self.projected(),
            },
            context,
            document: &self.document,
            canvas: &self.canvas,
            groups: self.groups.latest(),
            actions: Actions::new(),
        };
        work(&mut self.files, &mut open);
        for action in open.actions {
            self.perform(context, action);
            context.request_repaint();
        }
    }

    pub fn perform(&mut self, context: &Context, action: Action) {
        let (count, scale) = (self.document.scene().points.len(), self.document.scene().scale);
        let (is_downward, before) =
            (self.document.scene().has_y_downward(), self.document.scene().clone());
        let is_new_system = matches!(action, Action::Edit(Edit::Crs(_)));
        match action {
            // An undo earlier in the frame can take away the points that these are about.
            Action::Edit(Edit::Move(moves)) if moves.iter().any(|(row, _)| *row >= count) => {}
            Action::Select(rows) | Action::Edit(Edit::Weigh(rows, _) | Edit::Delete(rows))
                if rows.last().is_some_and(|&row| row >= count) => {}
            Action::Edit(edit) => self.edit(edit),
            Action::Correct(correction) => self.correct(context, correction),
            Action::Undo => self.step_history(Document::undo),
            Action::Redo => self.step_history(Document::redo),
            Action::Select(rows) => self.select(rows),
            Action::SelectAll => self.select((0..count).collect()),
            Action::DeleteSelected if self.focus.selection.is_empty() => {}
            Action::DeleteSelected => self.edit(Edit::Delete(self.focus.selection.clone())),
            Action::Clear => self.edit(Edit::Delete((0..count).collect())),
            Action::AddPoints(points) => self.add_points(points),
            Action::CopySelection => context.copy_text(self.selection_as_text()),
            Action::Pin(query) => {
                self.focus.pin = query;
                self.focus.is_pin_new = query.is_some();
                if query.is_some() && self.focus.node().is_some() {
                    self.focus.set_highlight(None, None);
                }
                self.panels.follow_pin(query);
            }
            Action::Highlight(highlight) => {
                self.focus.set_highlight(self.projected().as_ref(), highlight)
            }
            Action::LightDots(label) => self.focus.lit_dots = label,
            Action::ShowNode(projected, node) => {
                self.focus.set_highlight(Some(&projected), Some(Highlight::Node(node)));
                self.focus.is_pin_new = false;
                self.panels.show_distance_tree();
            }
            Action::Show(view) => self.canvas.show(view),
            Action::Fit => self.canvas.fit(),
            Action::Zoom(factor) => self.canvas.zoom(factor),
            Action::SetTool(tool) => self.canvas.chosen_tool = tool,
            Action::ShowTab(tab) => {
                (self.preferences.shows_panels, self.panels.tab) = (true, tab);
                self.panels.shows_settings = false;
            }
            Action::Prefer(preferences) => self.prefer(preferences),
            Action::SetWorkspace(workspace) => self.set_workspace(workspace),
            Action::Lock(is_locked) => {
                self.canvas.is_locked = is_locked;
                self.messages.resolve(Cause::Edit);
            }
            Action::Nudge(steps) => self.edit(self.canvas.nudge(
                &self.document.scene().points,
                &self.focus.selection,
                steps,
            )),
            Action::ShowHelp(page) => self.help = Some(page),
            Action::File(action) => {
                return self.with_files(context, |files, open| files.perform(open, action));
            }
            Action::Load(document) => return self.replace_document(*document),
            Action::Saved { path, revision, stamp } if self.document.has_had(revision) => {
                self.messages.resolve(Cause::File);
                self.document.stamp = stamp;
                self.document.mark_saved(Some(revision));
                (self.document.name, self.document.path) = (file_name(&path), Some(path));
            }
            Action::Saved { .. } => {}
            Action::Notify(notes) => self.messages.set_notes(notes),
            Action::Warn(cause, message) => self.messages.error(cause, message),
        }
        // Row numbers mean other points once some have come or gone.
        let after = self.document.scene();
        if after.points.len() < count || !before.points.is_numbered_as(&after.points) {
            self.focus.selection.clear();
            self.canvas.release();
        }
        self.focus.lit_dots.take_if(|_| after.colour_by != before.colour_by);
        // Files that were moved into the old coordinate system are read again.
        for link in Link::ALL.into_iter().filter(|_| is_new_system) {
            let path = after.linked_path(link).map(PathBuf::from);
            path.into_iter()
                .for_each(|path| self.files.jobs.open_link(context, link, path, after.clone()));
        }
        if (self.document.scene().scale, self.document.scene().has_y_downward())
            != (scale, is_downward)
        {
            self.focus.pin = None;
            self.canvas.fit();
        }
    }

    fn prefer(&mut self, preferences: Preferences) {
        (self.preferences, self.canvas.snaps) = (preferences, preferences.snaps);
        self.files.user_data.save_preferences(preferences);
    }

    /// A large file's points stay locked in either one, until the user unlocks them.
    fn set_workspace(&mut self, workspace: Workspace) {
        let scene = self.document.scene();
        let is_data = scene.edits.is_some()
            && Workspace::for_points(scene.points.whole().len()) == Workspace::Data;
        self.canvas.is_locked = workspace == Workspace::Data || self.canvas.is_locked && is_data;
        self.panels.tab = workspace.tabs()[0][0];
        self.focus.set_highlight(None, None);
        self.prefer(Preferences { workspace, ..self.preferences });
    }

    /// The scene in the window's theme.
    pub fn shown_scene(&self) -> Scene {
        let mut scene = self.document.scene().clone();
        scene.style.theme = self.preferences.theme;
        scene
    }

    pub fn edit(&mut self, edit: Edit) {
        if self.canvas.is_locked && edit.changes_points() {
            let message = "The points are locked. Click “Unlock points” to change them.";
            return self.messages.error(Cause::Edit, message.into());
        }
        if self.files.is_opening() {
            return self.messages.error(
                Cause::RunningJob,
                "A file is being opened. Stop that, or wait, to edit.".into(),
            );
        }
        if matches!(edit, Edit::Backdrop(_)) && self.document.scene().points.is_empty()
            || matches!(edit, Edit::CentreMeridian(_))
        {
            self.canvas.fit();
        }
        if matches!(edit, Edit::Reread(_)) {
            self.focus.selection.clear();
        }
        if matches!(edit, Edit::Replace(_)) {
            self.groups = GroupFinder::default();
            self.focus.selection.clear();
            self.canvas.fit();
        }
        match self.document.apply(edit) {
            Ok(()) => self.messages.resolve(Cause::Edit),
            Err(error) => {
                self.messages.error(Cause::Edit, format!("Nothing was changed: {error}."))
            }
        }
    }

    /// Undoes or redoes. The view stays, unless the points have all gone out of it.
    fn step_history(&mut self, step: fn(&mut Document)) {
        let before = self.document.scene().points.clone();
        step(&mut self.document);
        self.messages.resolve(Cause::Edit);
        let (view, projection) = (self.canvas.view(), self.canvas.screen().projection);
        let shows = |points: &Dataset| {
            points.xy.iter().any(|&point| view.contains(projection.world_from_user(point)))
        };
        let after = &self.document.scene().points;
        if !Arc::ptr_eq(&before, after) && after.len() > 1 && !shows(after) && shows(&before) {
            self.canvas.fit();
        }
    }

    fn add_points(&mut self, points: Dataset) {
        let first = self.document.scene().points.len();
        let is_empty = self.document.scene().points.whole().is_empty();
        self.edit(if is_empty { Edit::Replace(points) } else { Edit::Add(points) });
        let (screen, added) = (self.canvas.screen(), &self.document.scene().points.xy[first..]);
        self.focus.selection = (first..first + added.len()).collect();
        if added.iter().any(|&point| !screen.rect.contains(screen.screen_from_user(point))) {
            self.canvas.fit();
        }
    }

    /// One selected point is also a leaf of the distance-tree.
    fn select(&mut self, rows: Vec<usize>) {
        if let ([row], Tab::Tree, Some(projected)) = (&rows[..], self.panels.tab, self.projected())
            && let Some(site) = projected.site_at(self.document.scene().points.xy[*row])
        {
            let leaf = DistanceNodeId::leaf(site);
            self.focus.set_highlight(Some(&projected), Some(Highlight::Node(leaf)));
        }
        self.focus.selection = rows;
    }

    fn selection_as_text(&self) -> String {
        let mut text = Vec::new();
        // Writing to memory cannot fail.
        let _ = copied_points(&self.document.scene().points, &self.focus.selection, &mut text);
        String::from_utf8_lossy(&text).into_owned()
    }

    pub fn replace_document(&mut self, mut document: Document) {
        document.take_model_of(&self.document);
        self.canvas.restore(document.scene().view);
        self.document = document;
        (self.focus, self.groups, self.dots) = Default::default();
        self.panels.forget_scene();
        self.messages.clear();
        let scene = self.document.scene();
        let (overlays, workspace) =
            (scene.overlays, Workspace::for_points(scene.points.whole().len()));
        self.focus.pin = overlays.pin.map(|pin| {
            let (projection, _) = Projection::new(scene.scale, &scene.points);
            projection.with_y_downward(scene.has_y_downward()).world_from_user(pin)
        });
        // Whatever was unlocked was another scene's.
        self.canvas.is_locked = false;
        self.set_workspace(workspace);
        self.panels.restore(overlays, self.focus.pin);
    }
}
