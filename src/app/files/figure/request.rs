//! What the user has chosen for a figure, and the page that comes of it.

use crate::app::files::snapshot::Snapshot;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::Problem;
use crate::geometry::Bounds;
use crate::job::Job;
use crate::library::{Animation, AnimationFormat, DrawnPage, Frames, Motion};
use crate::render::trees::TreeKind;
use crate::render::{Decorations, FigureFormat, Highlights, PageSize};
use crate::scene::{FigureSettings, FigureSize, LengthUnit, Scene, Style};
use crate::{Figure, Settings};
use std::path::Path;

/// The longer side of a figure whose size is not chosen, and the least of its shorter, in pixels.
const USUAL_SIDE: f64 = 1600.0;
const MIN_USUAL_SIDE: f64 = 300.0;

#[derive(Clone, PartialEq)]
pub(in crate::app::files) struct FigureRequest {
    /// `None` for the diagram.
    pub tree: Option<TreeKind>,
    /// Of the diagram.
    pub animation: Option<Animation>,
    /// The title in `settings` is the diagram's.
    pub tree_title: String,
    pub settings: FigureSettings,
    /// The scene's, with any changes that are for this figure alone.
    pub style: Style,
    pub axes: bool,
    pub legend: bool,
    pub caption: bool,
    pub transparent: bool,
    pub is_trimmed: bool,
    pub shows_highlights: bool,
    /// While two views are compared.
    pub shows_both_views: bool,
}

impl Default for FigureRequest {
    fn default() -> Self {
        Self {
            tree: None,
            animation: None,
            tree_title: String::new(),
            settings: FigureSettings::default(),
            style: Style::default(),
            axes: true,
            legend: true,
            caption: false,
            transparent: false,
            is_trimmed: false,
            shows_highlights: true,
            shows_both_views: true,
        }
    }
}

impl FigureRequest {
    /// In world coordinates.
    pub fn view(&self, snapshot: &Snapshot) -> Bounds<2> {
        if self.is_trimmed { snapshot.trimmed_view() } else { snapshot.view }
    }

    /// The chosen size, or else the view's shape in round numbers.
    pub fn size(&self, snapshot: &Snapshot) -> FigureSize {
        let [width, height] = self.view(snapshot).extent();
        let width = if self.has_both_views(snapshot) { 2.0 * width } else { width };
        let side = |extent: f64| (USUAL_SIDE * extent / width.max(height)).max(MIN_USUAL_SIDE);
        let sides = [width, height].map(|extent| 10.0 * (side(extent) / 10.0).round());
        let of_view = FigureSize { sides, unit: LengthUnit::Pixel };
        self.settings.size.unwrap_or(if self.tree.is_some() || self.is_construction() {
            FigureSize::OF_TREE
        } else {
            of_view
        })
    }

    pub fn page_size(&self, snapshot: &Snapshot) -> Result<PageSize, Problem> {
        Ok(PageSize::new(self.size(snapshot), self.settings.dpi)?
            .with_text(self.settings.text_size))
    }

    pub fn is_construction(&self) -> bool {
        self.animation.is_some_and(|it| it.motion == Motion::Construction)
    }

    /// A preview has at most `max_side` pixels on its longer side. An animation gives its middle frame.
    pub fn page(
        &self,
        snapshot: &Snapshot,
        max_side: Option<u32>,
        format: FigureFormat,
        job: &Job,
    ) -> Result<DrawnPage, Problem> {
        self.with_figure(snapshot, max_side, job, |figure| {
            let Some(animation) = self.animation else { return Ok(figure.page(format, job)?) };
            let mut frames = Frames::new(figure, animation, job)?;
            let page = frames.page(frames.count / 2, format, job)?;
            let which = format!("frame {} of {} is shown", frames.count / 2 + 1, frames.count);
            Ok(DrawnPage { page, notices: [vec![which], frames.notices].concat() })
        })
    }

    /// Returns a notice, if there is one. Numbered files replace none that are there.
    pub fn save_animation(
        &self,
        snapshot: &Snapshot,
        path: &Path,
        job: &Job,
    ) -> Result<Option<String>, Problem> {
        let ending = path.extension().unwrap_or_default();
        let format = AnimationFormat::ALL.into_iter().find(|it| ending.eq_ignore_ascii_case(it.0));
        let (Some(animation), Some((_, format))) = (self.animation, format) else {
            return Err(Problem("An animation must end in .gif, .pdf, .png or .svg.".into()));
        };
        self.with_figure(snapshot, None, job, |figure| {
            let mut frames = Frames::new(figure, animation, job)?;
            let paths = frames.paths(path, format);
            if let Some(taken) = paths.iter().find(|own| *own != path && own.exists()) {
                return Err(Problem(format!(
                    "{} is there already. Choose another name.",
                    taken.display()
                )));
            }
            frames.save(path, format, job)?;
            let numbered =
                (paths.len() > 1).then(|| format!("its {} frames are numbered files", paths.len()));
            Ok(frames.notices.pop().or(numbered))
        })
    }

    fn with_figure<T>(
        &self,
        snapshot: &Snapshot,
        max_side: Option<u32>,
        job: &Job,
        finish: impl FnOnce(Figure<'_>) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let projected = snapshot.build(job)?;
        let compared = snapshot.compared.filter(|_| self.has_both_views(snapshot));
        let other = |(settings, style): (Settings, Style)| -> Result<_, Problem> {
            let spec = DiagramSpec { settings, ..projected.spec.clone() };
            let Style { layer, exact, .. } = style;
            Ok((
                ProjectedDiagram::new(spec, Some(&projected), job)?,
                Style { layer, exact, ..self.style },
            ))
        };
        let other = compared.map(other).transpose()?;
        let mut figure =
            FigureSettings { size: Some(self.size(snapshot)), ..self.settings.clone() };
        if self.tree.is_some() {
            figure.title = self.tree_title.clone();
        }
        let Self { axes, legend, caption, transparent, style, tree, .. } = *self;
        let highlights = match self.animation {
            // What else is lit belongs to one diagram, and the frames are of many.
            Some(_) => Highlights { pin: snapshot.pin, ..Highlights::default() },
            None if self.shows_highlights => snapshot.highlights.clone(),
            None => Highlights::default(),
        };
        let scene = Scene { style, figure, ..snapshot.scene.clone() };
        let figure = Figure {
            view: Some(self.view(snapshot)),
            decorations: Decorations {
                axes,
                legend,
                caption,
                transparent,
                highlights,
                ..Decorations::default()
            },
            tree,
            compared: other.as_ref().map(|(other, style)| (&other.diagram, *style)),
            known_groups: snapshot.groups.as_deref(),
            known_colours: snapshot.colours.clone(),
            max_side,
            ..Figure::of_scene(&projected.diagram, scene, projected.projection)
        };
        finish(figure)
    }

    fn has_both_views(&self, snapshot: &Snapshot) -> bool {
        self.shows_both_views
            && self.tree.is_none()
            && self.animation.is_none()
            && snapshot.compared.is_some()
    }
}
