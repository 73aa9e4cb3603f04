//! The open scene and its history. Panels emit edits, and they are all applied here.

use crate::geometry::Point;
use crate::influence::PRESETS;
use crate::scene::{
    Backdrop, Boundary, ColourBy, Crs, Dataset, FigureSettings, Filter, Grouping, HandEdits,
    LinkedFile, Scale, Scene, Style,
};
use crate::{Error, Formula, Settings};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::SystemTime;

/// The oldest steps are forgotten past this many, or once they hold this many points in all.
const MAX_STEPS: usize = 1000;
const MAX_KEPT_POINTS: usize = 20_000_000;

/// Points go by their numbers among those that pass the filter.
pub(super) enum Edit {
    Add(Dataset),
    Move(Vec<(usize, Point<2>)>),
    Weigh(Vec<usize>, f64),
    /// Rows in increasing order.
    Delete(Vec<usize>),
    Replace(Dataset),
    /// All of the same table's points, with weights or labels from another column.
    Reread(Dataset),
    Settings(Settings),
    Formula(Formula),
    Scale(Scale),
    CentreMeridian(Option<f64>),
    FlipY(bool),
    Crs(Option<Crs>),
    Filter(Filter),
    ColourBy(Option<ColourBy>),
    Style(Style),
    Grouping(Grouping),
    Backdrop(Option<Backdrop>),
    Boundary(Option<LinkedFile<Boundary>>),
    Places(Option<LinkedFile<Dataset>>),
    Figure(FigureSettings),
}

impl Edit {
    /// Whether it is one that locked points refuse.
    pub fn changes_points(&self) -> bool {
        matches!(self, Self::Add(_) | Self::Move(_) | Self::Weigh(..) | Self::Delete(_))
    }

    /// Whether it works on all the points, which must then be filtered again.
    fn is_of_all_points(&self) -> bool {
        use Edit::*;
        self.changes_points()
            || matches!(self, Replace(_) | Reread(_) | CentreMeridian(_) | FlipY(_) | Crs(_))
    }

    /// Gives its points their numbers among all of the scene's.
    fn renumber(&mut self, shown: &Dataset) {
        let in_whole = |point: &mut usize| *point = shown.index_in_whole(*point);
        match self {
            Self::Move(moves) => moves.iter_mut().for_each(|(point, _)| in_whole(point)),
            Self::Weigh(points, _) | Self::Delete(points) => points.iter_mut().for_each(in_whole),
            _ => {}
        }
    }

    /// `points` are as they were before it.
    fn note_in(&self, edits: &mut HandEdits, points: &Dataset) {
        match self {
            Self::Add(more) => edits.added.extend(points.len()..points.len() + more.len()),
            Self::Move(moves) => edits
                .note_moves(moves.iter().filter(|(row, to)| points.xy[*row] != *to).map(|it| it.0)),
            Self::Weigh(rows, weight) => edits
                .note_weights(rows.iter().copied().filter(|&row| points.weight(row) != *weight)),
            Self::Delete(rows) => edits.note_deletion(rows),
            _ => {}
        }
    }
}

/// Enough of a file's state to tell that something else has written to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FileStamp {
    length: u64,
    modified: Option<SystemTime>,
}

impl FileStamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        let file = path.metadata().ok()?;
        Some(Self { length: file.len(), modified: file.modified().ok() })
    }
}

#[derive(Clone)]
struct State {
    scene: Scene,
    /// No two different states ever share one.
    revision: u64,
}

impl State {
    fn new(scene: Scene) -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(0);
        Self { scene, revision: REVISIONS.fetch_add(1, Relaxed) }
    }
}

pub(super) struct Document {
    now: State,
    past: Vec<State>,
    future: Vec<State>,
    /// Edits join the last step until the gesture ends.
    is_in_gesture: bool,
    first_revision: u64,
    first_points: Weak<Dataset>,
    saved: Option<u64>,
    pub name: String,
    /// Where Save writes. A point file is never written over, so it gives none.
    pub path: Option<PathBuf>,
    /// That file, as it was when this window last read or wrote it.
    pub stamp: Option<FileStamp>,
    /// The point file that it was read from.
    pub source: Option<PathBuf>,
}

impl Document {
    pub fn new(scene: Scene, name: impl Into<String>) -> Self {
        let now = State::new(scene);
        let (saved, name) = (Some(now.revision), name.into());
        Self {
            first_revision: now.revision,
            first_points: Arc::downgrade(now.scene.points.whole()),
            now,
            past: Vec::new(),
            future: Vec::new(),
            is_in_gesture: false,
            saved,
            name,
            path: None,
            stamp: None,
            source: None,
        }
    }

    pub fn scene(&self) -> &Scene {
        &self.now.scene
    }

    /// A program's own model outlasts each scene that is opened in its window.
    pub fn take_model_of(&mut self, earlier: &Self) {
        self.now.scene.own_models.custom = earlier.scene().own_models.custom.clone();
    }

    pub fn revision(&self) -> u64 {
        self.now.revision
    }

    /// Whether a revision is this document's, and not that of one that was open before.
    pub fn has_had(&self, revision: u64) -> bool {
        revision >= self.first_revision
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved != Some(self.now.revision)
    }

    pub fn has_edited_points(&self) -> bool {
        self.first_points.as_ptr() != Arc::as_ptr(self.now.scene.points.whole())
    }

    pub fn mark_saved(&mut self, revision: Option<u64>) {
        self.saved = revision;
    }

    /// An edit that would break a limit changes nothing.
    pub fn apply(&mut self, mut edit: Edit) -> Result<(), Error> {
        let (mut scene, is_of_all) = (self.now.scene.clone(), edit.is_of_all_points());
        if is_of_all {
            edit.renumber(&scene.points);
            scene.lift_filter();
        }
        if let Some(edits) = scene.edits.as_mut().filter(|_| edit.changes_points()) {
            edit.note_in(Arc::make_mut(edits), &scene.points);
        }
        match edit {
            Edit::Add(more) => Arc::make_mut(&mut scene.points).append(&more)?,
            Edit::Move(moves) => Arc::make_mut(&mut scene.points).relocate(&moves)?,
            Edit::Weigh(rows, weight) => {
                Arc::make_mut(&mut scene.points).set_weight(&rows, weight)?
            }
            Edit::Delete(rows) => {
                scene.grouping.follow_removal(&scene.points, &rows);
                Arc::make_mut(&mut scene.points).remove(&rows);
            }
            Edit::Replace(points) => {
                (scene.points, scene.grouping) = (Arc::new(points), Grouping::default());
                (scene.edits, scene.colour_by, scene.filter) = Default::default();
            }
            Edit::Reread(points) => {
                let moved: Vec<_> = scene.points.indices_in(&points).collect();
                scene
                    .edits
                    .iter_mut()
                    .for_each(|it| Arc::make_mut(it).renumber(|old| *moved.get(old)?));
                let dropped: Vec<_> = (0..moved.len()).filter(|&it| moved[it].is_none()).collect();
                scene.grouping.follow_removal(&scene.points, &dropped);
                let kept: Vec<usize> = moved.into_iter().flatten().collect();
                scene.grouping.renumber(&kept);
                scene.points = Arc::new(points);
            }
            Edit::Settings(settings) => {
                scene.settings = settings.check_ranges().map(|()| settings)?;
                if settings.model == crate::Model::Formula {
                    scene.own_models.formula.get_or_insert_with(|| PRESETS[0].formula());
                }
            }
            Edit::Formula(formula) => scene.own_models.formula = Some(formula),
            Edit::Scale(scale) => scene.scale = scale,
            Edit::CentreMeridian(centre) => {
                Arc::make_mut(&mut scene.points).centre_meridian = centre
            }
            Edit::FlipY(is_flipped) => Arc::make_mut(&mut scene.points).has_y_downward = is_flipped,
            // The panels know only the window's theme. The scene's is for the commands that draw it.
            Edit::Style(style) => {
                style.check().map_err(Error::Invalid)?;
                scene.style = Style { theme: scene.style.theme, ..style }
            }
            Edit::Crs(crs) => {
                let points = Arc::make_mut(&mut scene.points);
                points.crs = None;
                crs.into_iter().for_each(|crs| points.set_crs(crs));
                scene.unload_links()
            }
            Edit::Filter(filter) => {
                scene.filter = filter;
                scene
                    .apply_filter()
                    .and_then(|()| scene.check_some_pass())
                    .map_err(Error::Invalid)?
            }
            Edit::ColourBy(colour_by) => {
                scene.style.range.take_if(|_| !scene.style.layer.has_range());
                scene.colour_by = colour_by
            }
            Edit::Boundary(boundary) => scene.boundary = boundary,
            Edit::Places(places) => scene.places = places,
            Edit::Grouping(grouping) => scene.grouping = grouping,
            Edit::Backdrop(backdrop) => scene.backdrop = backdrop,
            Edit::Figure(figure) => scene.figure = figure,
        }
        if is_of_all {
            scene.apply_filter().map_err(Error::Invalid)?;
        }
        let before = std::mem::replace(&mut self.now, State::new(scene));
        if !std::mem::replace(&mut self.is_in_gesture, true) {
            self.past.push(before);
            self.forget_oldest();
        }
        self.future.clear();
        Ok(())
    }

    fn forget_oldest(&mut self) {
        let (mut kept_points, mut newer) = (0, &self.now.scene.points);
        let fits = self.past.iter().rev().take(MAX_STEPS).take_while(|state| {
            let points = &state.scene.points;
            let newer = std::mem::replace(&mut newer, points);
            let own = |old: &Arc<Dataset>, new| if Arc::ptr_eq(old, new) { 0 } else { old.len() };
            let shown = points.subset.as_ref().map_or(0, |_| own(points, newer));
            kept_points += own(points.whole(), newer.whole()) + shown;
            kept_points <= MAX_KEPT_POINTS
        });
        let forgotten = self.past.len() - fits.count();
        self.past.drain(..forgotten);
    }

    pub fn end_gesture(&mut self) {
        self.is_in_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        self.future.extend(self.past.pop().map(|state| std::mem::replace(&mut self.now, state)));
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        self.past.extend(self.future.pop().map(|state| std::mem::replace(&mut self.now, state)));
    }
}
