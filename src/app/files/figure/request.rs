//! What the user has chosen for a figure, and the page that comes of it.

use crate::app::files::snapshot::Snapshot;
use crate::app::task::Problem;
use crate::job::Job;
use crate::render::trees::{self, TreeFigure, TreeKind};
use crate::render::{
    Decorations, DiagramFigure, FigureFormat, Highlights, Hues, Page, PageSize, shows_groups,
};
use crate::scene::{FigureSettings, FigureSize, LengthUnit, Style};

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
        }
    }
}

impl FigureRequest {
    /// The chosen size, or else the view's shape in round numbers.
    pub fn size(&self, snapshot: &Snapshot) -> FigureSize {
        let view = &snapshot.view;
        let side = |extent: f64| (USUAL_SIDE * extent / view.side()).max(MIN_USUAL_SIDE);
        let sides = view.extent().map(|extent| 10.0 * (side(extent) / 10.0).round());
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

    pub fn page(
        &self,
        snapshot: &Snapshot,
        size: PageSize,
        format: FigureFormat,
        job: &Job,
    ) -> Result<Page, Problem> {
        let (scene, projected) = (&snapshot.scene, snapshot.build(job)?);
        let (diagram, projection, style) = (&projected.diagram, &projected.projection, self.style);
        let is_shown = match self.tree {
            Some(TreeKind::Distance) => trees::shows_groups(diagram, scene.has_chosen_groups()),
            _ => shows_groups(&style, diagram, scene.has_chosen_groups()),
        };
        let found = if is_shown { snapshot.groups(&projected, job)? } else { None };
        let hues = found.map_or(Hues::Position, |found| Hues::Groups(found.coloured));
        let Self { axes, legend, caption, transparent, .. } = *self;
        let highlights =
            if self.shows_highlights { snapshot.highlights.clone() } else { Highlights::default() };
        let title =
            if self.tree.is_some() { &self.tree_title } else { &self.settings.title }.clone();
        let decorations = &Decorations { title, axes, legend, caption, transparent, highlights };
        if let Some(kind) = self.tree {
            let (points, at) = (&*scene.points, decorations.highlights.pin);
            let figure = TreeFigure {
                kind,
                diagram,
                projection,
                points,
                at,
                size,
                style,
                hues,
                decorations,
            };
            return Ok(figure.page(job)?);
        }
        let figure = DiagramFigure {
            diagram,
            projection,
            axis_names: &scene.points.axis_names,
            names: scene.points.names(),
            view: snapshot.view,
            stretch: false,
            size,
            style,
            hues,
            backdrop: scene.backdrop.as_ref(),
            decorations,
        };
        Ok(figure.page(format, job)?)
    }
}
