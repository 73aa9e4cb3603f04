//! From what a figure is to show to its page. The window, the commands and the library all come
//! through here.

use super::groups::with_count;
use super::{Figure, FoundGroups};
use crate::diagram::Grid;
use crate::limits::MAX_QUERY_COORDINATE;
use crate::render::construction::slide;
use crate::render::trees::{self, TreeFigure, TreeKind, TreeSource};
use crate::render::{
    ClusterColours, ClusterDetail, ColourPlan, ColouredGroups, Colouring, Decorations,
    DiagramFigure, ExactDiagram, FigureFormat, Highlights, Hues, Page, PageSize, Picture,
    PictureSource, RegionColours, SampleMode, side_by_side, style_for,
};
use crate::scene::{Dpi, FigureSettings, FigureSize, Style, Theme};
use crate::{Bounds, Diagram, Error, Job};
use std::sync::Arc;

/// The pixels of a picture that is made only for its colours.
const SAMPLES: f64 = 250_000.0;

pub(crate) struct DrawnPage {
    pub page: Page,
    pub notices: Vec<String>,
}

impl Figure<'_> {
    /// Whether any of its colours are the groups'.
    pub(crate) fn shows_groups(&self) -> bool {
        self.plan(self.diagram, &self.scene.style).shows_groups || self.scene.has_dots_by_group()
    }

    fn is_plain(&self) -> bool {
        self.scene.figure.plain && self.tree.is_none() && self.step.is_none()
    }

    pub(super) fn world_view(&self) -> Bounds {
        self.view.unwrap_or_else(|| self.scene.world_view(&self.projection))
    }

    fn plan(&self, diagram: &Diagram, style: &Style) -> ColourPlan {
        let are_chosen = self.group_count.is_some() || self.scene.has_chosen_groups();
        let wants_groups =
            are_chosen || self.is_plain() || self.decorations.highlights.has_territory();
        let is_by_cluster = self.tree.is_some() || self.step.is_some();
        let style = if is_by_cluster { &style.by_cluster() } else { style };
        let plan = ColourPlan::new(style, diagram, &self.world_view(), wants_groups);
        match self.tree {
            Some(TreeKind::Distance) => {
                ColourPlan { shows_groups: trees::shows_groups(diagram, are_chosen), ..plan }
            }
            Some(TreeKind::Box) => ColourPlan { shows_groups: !plan.is_mostly_clusters(), ..plan },
            None => plan,
        }
    }

    fn detail(&self, diagram: &Diagram, style: &Style) -> ClusterDetail {
        let before = self.known_colours.clone().unwrap_or_default();
        ClusterDetail { share: self.plan(diagram, style).detail, before, keeps_all: true }
    }

    /// For drawings that are to agree with the diagram's picture in their colours.
    pub(super) fn region_colours(&self, job: &Job) -> Result<Option<Arc<RegionColours>>, Error> {
        let (diagram, style) = (self.diagram, self.scene.style.by_cluster());
        let detail = self.detail(diagram, &style);
        if detail.share == 0.0 {
            return Ok(None);
        }
        let source = PictureSource {
            diagram,
            colours: &ClusterColours::new(diagram.sites()),
            projection: &self.projection,
            mode: SampleMode::of(style.layer, false, None),
            keeps_corners: false,
        };
        let picture =
            Picture::new(source, Grid::with_pixels(self.world_view(), SAMPLES), job.step(0.0))?;
        let colouring = Colouring::new(style, Hues::Position, diagram, &picture);
        Ok(colouring.with_detail(&detail, diagram, &picture).region_colours().cloned())
    }

    fn hues(
        &self,
        diagram: &Diagram,
        style: &Style,
        notices: &mut Vec<String>,
        job: &Job,
    ) -> Result<Hues, Error> {
        let is_wanted = self.plan(diagram, style).shows_groups;
        let groups = if is_wanted { self.find_groups(notices, job)? } else { None };
        Ok(groups.map_or(Hues::Position, Hues::Groups))
    }

    /// `None` if there are no points.
    pub(super) fn find_groups(
        &self,
        notices: &mut Vec<String>,
        job: &Job,
    ) -> Result<Option<Arc<ColouredGroups>>, Error> {
        let Some(sites) = self.diagram.sites() else { return Ok(None) };
        let request =
            with_count(self.scene.group_request(self.projection), self.group_count, self.diagram)?;
        let found = FoundGroups::new(sites, &request, self.known_groups, job)?;
        match found.cuts.and_then(|cuts| cuts.objection) {
            Some(objection) if self.group_count.is_some() => return Err(Error::Invalid(objection)),
            // A scene may have lost points since its number was chosen.
            objection => notices.extend(objection),
        }
        job.set_progress(0.0);
        Ok(Some(found.coloured))
    }

    pub(crate) fn page(&self, format: FigureFormat, job: &Job) -> Result<DrawnPage, Error> {
        let Self { diagram, scene, projection, .. } = self;
        let view = self.world_view();
        check_view(&view)?;
        if self.tree == Some(TreeKind::Box) || self.decorations.highlights.depth.is_some() {
            diagram.check_has_cells()?;
        }
        self.decorations.highlights.pin.map_or(Ok(()), crate::diagram::check_query)?;
        let decorations = &Decorations {
            title: scene.figure.title.clone(),
            edit_note: scene.edit_note(),
            data_note: self.decorations.caption.then(|| self.data_note()),
            legend_title: scene.figure.legend_title.clone(),
            plain: self.is_plain(),
            is_frame: self.all_frames.is_some(),
            ..self.decorations.clone()
        };
        let dpi = self.dpi.map(Dpi::try_from).transpose().map_err(Error::Invalid)?;
        let usual = self.tree.map_or_else(|| FigureSize::of_view(&view), |_| FigureSize::OF_TREE);
        let size = PageSize::new(scene.figure.size.unwrap_or(usual), dpi.or(scene.figure.dpi))?;
        let size = size.with_text(scene.figure.text_size);
        let size = self.max_side.map_or(size, |longest| size.reduced_to(longest));
        let mut notices = Vec::new();
        let hues = self.hues(diagram, &scene.style, &mut notices, job)?;
        let page = if let Some(kind) = self.tree {
            let (points, style) = (&*scene.points, scene.style);
            let regions = self.region_colours(job)?;
            let regions = regions.as_deref();
            TreeFigure {
                kind,
                diagram,
                projection,
                points,
                size,
                style,
                hues,
                regions,
                decorations,
            }
            .page(job)?
        } else {
            let style = self.drawable_style(&mut notices);
            let data = self.data(&style, &hues, job)?;
            let FigureSettings { x_title, y_title, .. } = &scene.figure;
            let axis_title = |axis: usize| {
                let chosen = [x_title, y_title][axis];
                (if chosen.is_empty() { &scene.points.axis_names[axis] } else { chosen }).clone()
            };
            let figure = DiagramFigure {
                diagram,
                projection,
                axis_names: &[0, 1].map(axis_title),
                names: scene.points.names(),
                view,
                stretch: self.may_stretch && decorations.is_bare() && self.step.is_none(),
                size,
                may_grow: scene.figure.size.is_none(),
                style,
                data: data.layers(scene),
                hues,
                detail: self.detail(diagram, &scene.style),
                backdrop: scene.backdrop.as_ref(),
                decorations,
            };
            notices.extend(notices_of(&figure).map(String::from));
            match self.step {
                Some(step) => {
                    let (colours, regions) =
                        (&ClusterColours::new(diagram.sites()), self.known_colours.as_deref());
                    let (points, hues, style) = (&*scene.points, &Hues::Position, scene.style);
                    let source =
                        TreeSource { diagram, projection, points, colours, hues, regions, style };
                    slide(step, &figure, source, format, job)?
                }
                None => self.with_compared(&figure, format, job)?,
            }
        };
        notices.extend(page.notice());
        diagram.check_model_answers().map(|()| DrawnPage { page, notices })
    }

    /// A scene may have Exact on with more points than it takes.
    fn drawable_style(&self, notices: &mut Vec<String>) -> Style {
        let mut style = self.decorations.highlights.adjust(self.scene.style);
        if self.is_plain() {
            style = Style { member_sets: false, theme: Theme::Light, ..style.without_lines() };
        } else if self.step.is_some() && !style.layer.shows_diagram() {
            style = style.by_cluster();
        }
        if let (false, true, Err(why)) =
            (self.insists_on_exact, style.exact, ExactDiagram::check(self.diagram))
        {
            notices.push(format!("the scene's cells are drawn, because {why}"));
            style.exact = false;
        }
        if style.layer.is_about_cells() && !self.diagram.has_cells() {
            notices
                .push("clusters are drawn, because a formula with no δ and 𝒫 has no cells".into());
        }
        style_for(self.diagram, style)
    }

    fn with_compared(
        &self,
        own: &DiagramFigure<'_>,
        format: FigureFormat,
        job: &Job,
    ) -> Result<Page, Error> {
        let Some((diagram, style)) = self.compared else { return own.page(format, job) };
        let style = style_for(diagram, style);
        let highlights: Highlights = own.decorations.highlights.of_compared_view();
        let decorations = &Decorations { highlights, ..own.decorations.clone() };
        let hues = match own.hues.groups() {
            Some(_) if self.plan(diagram, &style).shows_groups => own.hues.clone(),
            _ => self.hues(diagram, &style, &mut Vec::new(), job)?,
        };
        // A cluster has one colour in both halves.
        let before = self.region_colours(job)?.unwrap_or_default();
        let detail = ClusterDetail { before: before.clone(), ..self.detail(diagram, &style) };
        let other = DiagramFigure { diagram, style, hues, detail, decorations, ..own.clone() };
        let own = DiagramFigure { detail: ClusterDetail { before, ..own.detail }, ..own.clone() };
        side_by_side([&own, &other], format, job)
    }
}

fn notices_of(figure: &DiagramFigure<'_>) -> impl Iterator<Item = &'static str> {
    let DiagramFigure { diagram, view, size, style, stretch, .. } = figure;
    let [width, height] = size.pixels.map(f64::from);
    let distortion = view.extent()[0] / view.extent()[1] * height / width;
    let is_stretched = *stretch && (distortion - 1.0).abs() > 0.02;
    let has_fallback = diagram.has_certified_fallback() && !diagram.settings().model.is_own();
    let notices = [
        is_stretched
            .then_some("the view and the image have different shapes, so the picture is stretched"),
        (has_fallback && !style.exact && style.layer.shows_diagram()).then_some(
            "with this many points, the certified engine paints the pixels that are wider than the \
             paper's cells",
        ),
    ];
    notices.into_iter().flatten()
}

fn check_view(view: &Bounds) -> Result<(), Error> {
    let is_in_range = |along: &f64| along.abs() <= MAX_QUERY_COORDINATE;
    if view.extent().iter().all(|&side| side > 1e-290)
        && view.min.iter().chain(&view.max).all(is_in_range)
    {
        return Ok(());
    }
    let Bounds { min, max } = view;
    Err(Error::Invalid(format!(
        "the view from {min:?} to {max:?} must be within ±{MAX_QUERY_COORDINATE:e}, with each \
         `min` below its `max`"
    )))
}
