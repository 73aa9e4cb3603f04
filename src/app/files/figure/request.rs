//! What the user has chosen for a figure, and the page that comes of it.

use crate::app::files::snapshot::Snapshot;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::Problem;
use crate::job::Job;
use crate::library::DrawnPage;
use crate::render::trees::TreeKind;
use crate::render::{Decorations, FigureFormat, PageSize};
use crate::scene::{FigureSettings, FigureSize, LengthUnit, Scene, Style};
use crate::{Figure, Settings};

/// The longer side of a figure whose size is not chosen, and the least of its shorter, in pixels.
const USUAL_SIDE: f64 = 1600.0;
const MIN_USUAL_SIDE: f64 = 300.0;

#[derive(Clone, PartialEq)]
pub(in crate::app::files) struct FigureRequest {
    /// `None` for the diagram.
    pub tree: Option<TreeKind>,
    /// The title in `settings` is the diagram's.
    pub tree_title: String,
    pub settings: FigureSettings,
    /// The scene's, with any changes that are for this figure alone.
    pub style: Style,
    pub axes: bool,
    pub legend: bool,
    pub caption: bool,
    pub transparent: bool,
    pub shows_highlights: bool,
    /// While two views are compared.
    pub shows_both_views: bool,
}

impl Default for FigureRequest {
    fn default() -> Self {
        Self {
            tree: None,
            tree_title: String::new(),
            settings: FigureSettings::default(),
            style: Style::default(),
            axes: true,
            legend: true,
            caption: false,
            transparent: false,
            shows_highlights: true,
            shows_both_views: true,
        }
    }
}

impl FigureRequest {
    /// The chosen size, or else the view's shape in round numbers.
    pub fn size(&self, snapshot: &Snapshot) -> FigureSize {
        let [width, height] = snapshot.view.extent();
        let width = if self.has_both_views(snapshot) { 2.0 * width } else { width };
        let side = |extent: f64| (USUAL_SIDE * extent / width.max(height)).max(MIN_USUAL_SIDE);
        let sides = [width, height].map(|extent| 10.0 * (side(extent) / 10.0).round());
        let of_view = FigureSize { sides, unit: LengthUnit::Pixel };
        self.settings.size.unwrap_or(if self.tree.is_some() {
            FigureSize::OF_TREE
        } else {
            of_view
        })
    }

    pub fn page_size(&self, snapshot: &Snapshot) -> Result<PageSize, Problem> {
        Ok(PageSize::new(self.size(snapshot), self.settings.dpi)?)
    }

    /// A preview has at most `max_side` pixels on its longer side.
    pub fn page(
        &self,
        snapshot: &Snapshot,
        max_side: Option<u32>,
        format: FigureFormat,
        job: &Job,
    ) -> Result<DrawnPage, Problem> {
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
        let highlights =
            if self.shows_highlights { snapshot.highlights.clone() } else { Default::default() };
        let scene = Scene { style, figure, ..snapshot.scene.clone() };
        let figure = Figure {
            view: Some(snapshot.view),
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
        Ok(figure.page(format, job)?)
    }

    fn has_both_views(&self, snapshot: &Snapshot) -> bool {
        self.shows_both_views && self.tree.is_none() && snapshot.compared.is_some()
    }
}
