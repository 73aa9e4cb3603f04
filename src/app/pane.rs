//! One view of one diagram, kept up to date in the background: first its trees, then its picture.

use super::projected::{DiagramSpec, ProjectedDiagram};
use super::task::{ByAddress, Problem, Reporter, Task};
use crate::diagram::Grid;
use crate::geometry::Bounds;

use crate::render::{
    ColouredGroups, Colouring, Dots, Emphasis, Hues, Image, Legend, Picture, PictureSource, Raster,
    SampleMode, Territories, TerritorySamples,
};
use crate::scene::Style;

use eframe::egui::{Color32, ColorImage, Context, TextureHandle, TextureOptions};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// Up to this many points are drawn each frame, so that they keep up with a drag. More go into
/// the picture.
pub(super) const MAX_LIVE_POINTS: usize = 2000;

/// What a picture is made from.
#[derive(Clone, PartialEq)]
pub(super) struct ViewRequest {
    pub projected: ByAddress<ProjectedDiagram>,
    pub view: Bounds<2>,
    pub size: [u32; 2],
    pub pixels_per_point: f32,
    pub mode: SampleMode,
    pub style: Style,
    pub emphasis: Option<Emphasis>,
    pub shows_groups: bool,
}

/// The newest groups. Each pass reads them when it comes to be painted, so a picture neither waits
/// for them nor starts again when they arrive.
#[derive(Clone, Default)]
struct NewestGroups(Arc<Mutex<Option<Arc<ColouredGroups>>>>);

impl NewestGroups {
    fn set(&self, groups: Option<Arc<ColouredGroups>>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = groups;
    }

    fn hues(&self, request: &ViewRequest) -> Hues {
        match &*self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            _ if !request.shows_groups => Hues::Position,
            Some(groups) => Hues::Groups(groups.clone()),
            None => Hues::Pending,
        }
    }
}

pub(super) struct RenderedView {
    pub request: ViewRequest,
    pub image: Arc<ColorImage>,
    pub legend: Legend,
    pub hues: Hues,
    /// Empty for a coarse pass.
    pub territories: Territories,
    /// `None` for a coarse pass.
    pub sharp: Option<Sharp>,
    /// About how long a sharp picture takes, in seconds.
    cost: f64,
}

impl RenderedView {
    pub fn lit_territory(&self) -> Option<usize> {
        match (&self.hues, &self.request.emphasis) {
            (Hues::Groups(_), Some(Emphasis::Territory(group))) => Some(*group),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct Sharp {
    picture: Arc<Picture>,
    pub cells: u64,
    /// Pixels whose cells are finer than they are.
    pub fine_pixels: u64,
    /// Those of them that the certified engine painted for the paper's.
    pub fallback_pixels: u64,
    pub depth: usize,
}

impl Sharp {
    /// The picture of the whole view. A small scene always has one.
    pub fn whole_picture(&self) -> Option<&Arc<Picture>> {
        Some(&self.picture)
    }
}

/// A rendered view on the graphics card.
pub(super) struct ViewTexture {
    pub rendered: Arc<RenderedView>,
    pub texture: TextureHandle,
}

#[derive(Default)]
pub(super) struct Pane {
    pub diagram_task: Task<DiagramSpec, ProjectedDiagram>,
    /// The number in its key goes up to have the same view painted again.
    pub render_task: Task<(ViewRequest, u64), RenderedView>,
    repaints: u64,
    groups: NewestGroups,
    /// The last coarse pass and the last sharp picture, to be drawn in that order.
    pub textures: [Option<ViewTexture>; 2],
}

impl Pane {
    /// `sibling` is another pane's diagram, whose trees may serve.
    pub fn build(
        &mut self,
        context: &Context,
        spec: DiagramSpec,
        sibling: Option<Arc<ProjectedDiagram>>,
    ) {
        self.diagram_task.request(context, Some(spec), |spec, before, reporter| {
            Ok(ProjectedDiagram::new(spec.clone(), sibling.or(before).as_deref(), &reporter.job)?)
        });
    }

    pub fn render(
        &mut self,
        context: &Context,
        request: Option<ViewRequest>,
        groups: Option<Arc<ColouredGroups>>,
    ) {
        self.groups.set(groups.clone());
        self.request(context, request.clone());
        let is_behind = |rendered: &Arc<RenderedView>| {
            rendered.request.shows_groups
                && rendered.hues.groups().map(Arc::as_ptr) != groups.as_ref().map(Arc::as_ptr)
        };
        let task = &self.render_task;
        if !task.is_busy() && task.problem().is_none() && task.current().is_some_and(is_behind) {
            self.repaints += 1;
            self.request(context, request);
        }
        self.upload(context);
    }

    fn request(&mut self, context: &Context, request: Option<ViewRequest>) {
        let (key, groups) = (request.zip(Some(self.repaints)), self.groups.clone());
        self.render_task.request(context, key, move |(request, _), before, reporter| {
            render_view(request, &groups, before, reporter)
        });
    }

    fn upload(&mut self, context: &Context) {
        let Some(rendered) = self.render_task.latest() else { return };
        if self.textures.iter().flatten().any(|shown| Arc::ptr_eq(&shown.rendered, rendered)) {
            return;
        }
        let options =
            if rendered.sharp.is_some() { TextureOptions::NEAREST } else { TextureOptions::LINEAR };
        let shown = Some(ViewTexture {
            rendered: rendered.clone(),
            texture: context.load_texture("diagram", rendered.image.clone(), options),
        });
        self.textures = match self.textures[1].take() {
            _ if rendered.sharp.is_some() => [None, shown],
            // After a pan, the old picture is still the better one where it reaches.
            old => [shown, old.filter(|old| old.rendered.request.is_as_good_as(&rendered.request))],
        };
    }

    /// The newest diagram. There is none while the scene's own cannot be built.
    pub fn diagram(&self) -> Option<ByAddress<ProjectedDiagram>> {
        self.diagram_task
            .latest()
            .filter(|_| self.diagram_task.problem().is_none())
            .cloned()
            .map(ByAddress)
    }

    pub fn is_busy(&self) -> bool {
        self.diagram_task.is_busy() || self.render_task.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.diagram_task.problem().or(self.render_task.problem())
    }
}

impl ViewRequest {
    /// A sharp picture that is enlarged four times is no better than a coarse one.
    fn is_as_good_as(&self, coarse: &Self) -> bool {
        let moved = Self { view: coarse.view, size: coarse.size, ..self.clone() };
        moved == *coarse && self.view.side() < 4.0 * coarse.view.side()
    }

    fn paint(
        &self,
        picture: &Picture,
        hues: Hues,
        sharp: Option<Sharp>,
        cost: f64,
    ) -> RenderedView {
        let is_sharp = sharp.is_some();
        let plain = Style { outlines: false, borders: false, hatching: false, ..self.style };
        let mut colouring =
            Colouring::new(self.style, hues.clone(), &self.projected.diagram, picture);
        let legend = colouring.legend(colouring.has_stripes(picture));
        colouring.style = if is_sharp { self.style } else { plain };
        let line_width = (self.pixels_per_point - 0.25).round().max(1.0) as u32;
        // A territory can stand out only where the colours show territories.
        let applies = |emphasis: &&Emphasis| {
            hues.groups().is_some() || !matches!(emphasis, Emphasis::Territory(_))
        };
        let raster = Raster {
            colouring: &colouring,
            emphasis: self.emphasis.as_ref().filter(applies),
            line_width,
            rows_below: 0,
        };
        let mut image = raster.paint(picture);
        let territories =
            hues.groups().filter(|_| is_sharp).map_or_else(Territories::default, |groups| {
                let mut samples = TerritorySamples::new(picture.grid.size(), self.pixels_per_point);
                raster.sample_territories(picture, &mut samples);
                samples.trace(groups, &picture.grid, &self.projected.projection)
            });
        if let Some(sites) = self
            .projected
            .sites()
            .filter(|_| is_sharp && self.projected.spec.points.len() > MAX_LIVE_POINTS)
        {
            let (dots, discs) =
                Dots::of_sites(sites, &picture.grid, &self.style, self.pixels_per_point);
            dots.paint(&discs, &mut image);
        }
        let (request, image) = (self.clone(), Arc::new(color_image(image)));
        RenderedView { request, image, legend, hues, territories, sharp, cost }
    }
}

pub(super) fn color_image(Image { size, pixels }: Image) -> ColorImage {
    let pixels = pixels.into_iter().map(|[r, g, b, a]| Color32::from_rgba_unmultiplied(r, g, b, a));
    ColorImage::new(size.map(|side| side as usize), pixels.collect())
}

fn render_view(
    request: &ViewRequest,
    groups: &NewestGroups,
    before: Option<Arc<RenderedView>>,
    reporter: &Reporter<RenderedView>,
) -> Result<RenderedView, Problem> {
    let rendered = |picture: &Picture, sharp: Option<Sharp>, cost: f64| {
        request.paint(picture, groups.hues(request), sharp, cost)
    };
    if let Some(RenderedView { request: old, sharp: Some(sharp), cost, .. }) = before.as_deref()
        && (&old.projected, old.view, old.size, old.mode)
            == (&request.projected, request.view, request.size, request.mode)
    {
        return Ok(rendered(&sharp.picture, Some(sharp.clone()), *cost));
    }
    let take = |coarseness: u32, progress: f64| {
        let grid = Grid::new(request.view, request.size.map(|side| side.div_ceil(coarseness)));
        let ProjectedDiagram { diagram, colours, projection, .. } = &*request.projected;
        let source =
            PictureSource { diagram, colours, projection, mode: request.mode, keeps_tiles: false };
        Picture::new(source, grid, reporter.job.step(progress))
    };
    // What the last picture cost is a guide only to one of the same kind.
    let kind = |r: &ViewRequest| {
        (
            r.projected.spec.points.len().max(1).ilog2(),
            r.projected.spec.settings.model,
            r.projected.spec.settings.engine,
            r.mode,
        )
    };
    let cost =
        before.filter(|before| kind(&before.request) == kind(request)).map(|before| before.cost);
    for &coarseness in request.mode.coarse_passes(cost) {
        let (started, share) = (Instant::now(), 0.7 / f64::from(coarseness * coarseness));
        let picture = take(coarseness, share)?;
        let at_least = started.elapsed().as_secs_f64() * f64::from(coarseness);
        reporter.publish(rendered(&picture, None, cost.unwrap_or(0.0).max(at_least)));
    }
    let started = Instant::now();
    let picture = Arc::new(take(1, 1.0 - reporter.job.progress())?);
    let ((cells, fine_pixels), depth) = (picture.counts(), picture.depth());
    let sharp = Sharp {
        picture: picture.clone(),
        cells,
        fine_pixels,
        fallback_pixels: picture.fallback_pixels(),
        depth,
    };
    Ok(rendered(&picture, Some(sharp), started.elapsed().as_secs_f64()))
}
