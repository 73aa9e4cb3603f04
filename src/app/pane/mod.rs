//! One view of one diagram, kept up to date in the background: first its trees, then its picture.

mod dragging;
mod painting;
mod passes;
#[cfg(test)]
mod tests;
mod tiles;

use super::projected::{DiagramSpec, ProjectedDiagram};
use super::task::{ByAddress, Problem, Task};
use crate::diagram::Grid;
use crate::geometry::Bounds;
use crate::render::{
    ColourPlan, ColouredGroups, DotColours, Emphasis, Hues, Legend, Picture, PixelCounts,
    RegionColours, SampleMode, Shading, Territories,
};
use crate::scene::{Boundary, Style};
use eframe::egui::{ColorImage, Context, TextureHandle, TextureOptions};
pub(super) use painting::color_image;
use passes::Passes;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use tiles::TileCache;

/// Up to this many points are drawn each frame, so that they keep up with a drag. More go into
/// the picture.
pub(super) const MAX_LIVE_POINTS: usize = 2000;
const MAX_EARLIER_COLOURS: usize = 32;
/// A dragged point is at rest once it has not moved for this long.
const REST: Duration = Duration::from_millis(150);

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
    pub plan: ColourPlan,
    /// Those of the view that this one is compared with.
    pub shared_colours: Option<ByAddress<RegionColours>>,
    pub data: DataRequest,
}

/// What a picture shows of its scene beyond the diagram.
#[derive(Clone, PartialEq, Default)]
pub(super) struct DataRequest {
    pub boundary: Option<ByAddress<Boundary>>,
    /// For dots that are in the picture: their colours, and the label of those that are lit.
    pub dots: Option<(ByAddress<DotColours>, Option<String>)>,
    pub has_coloured_dots: bool,
}

impl ViewRequest {
    fn can_reuse(&self, colours: &RegionColours) -> bool {
        colours.is_of(&self.projected.diagram) && colours.has_look_of(&self.style)
    }

    /// A sharp picture that is enlarged four times is no better than a coarse one.
    fn is_as_good_as(&self, coarse: &Self) -> bool {
        let moved = Self {
            view: coarse.view,
            size: coarse.size,
            plan: coarse.plan,
            mode: coarse.mode,
            ..self.clone()
        };
        moved == *coarse
            && self.mode.quick_form() == coarse.mode.quick_form()
            && self.view.side() < 4.0 * coarse.view.side()
    }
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
            _ if !request.plan.shows_groups => Hues::Position,
            Some(groups) => Hues::Groups(groups.clone()),
            None => Hues::Pending,
        }
    }
}

/// How much of the view an image covers. It is clear elsewhere.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    /// The finished tiles of a sharp picture.
    Tiles,
    /// The parts round some dragged points.
    Patches,
}

/// What earlier pictures took, as a guide to the next.
#[derive(Clone, Copy, Default)]
struct Timing {
    /// The seconds of a whole sharp view.
    whole_view: Option<f64>,
    /// The coarseness for the next picture of a drag: of the whole view, and of the parts near the points.
    drag_coarseness: Option<u32>,
    patch_coarseness: Option<u32>,
}

pub(super) struct RenderedView {
    pub request: ViewRequest,
    /// What the image shows. After a pan it is up to half a pixel from the request's view, so that
    /// earlier pixels can serve again.
    pub view: Bounds<2>,
    pub image: Arc<ColorImage>,
    pub legend: Legend,
    pub hues: Hues,
    /// What the next picture starts from. A passing picture hands on those that it was given.
    pub colours: Arc<RegionColours>,
    /// Its hot spots. A passing picture has those of the one before.
    pub shading: Option<Arc<Shading>>,
    /// Empty until the picture is finished.
    pub territories: Territories,
    /// `None` until the picture is finished.
    pub sharp: Option<Sharp>,
    extent: Extent,
    timing: Timing,
}

impl RenderedView {
    pub fn lit_territory(&self) -> Option<usize> {
        self.hues.groups().and(self.request.emphasis.as_ref()?.territory())
    }

    /// Its pixels when it is sharp.
    pub fn grid(&self) -> Grid {
        Grid::new(self.view, self.request.size)
    }
}

#[derive(Clone)]
pub(super) struct Sharp {
    whole_picture: Option<Arc<Picture>>,
    pub counts: PixelCounts,
}

impl Sharp {
    /// The picture of the whole view. A small scene always has one.
    pub fn whole_picture(&self) -> Option<&Arc<Picture>> {
        self.whole_picture.as_ref()
    }
}

/// A rendered view on the graphics card.
pub(super) struct ViewTexture {
    pub rendered: Arc<RenderedView>,
    pub texture: TextureHandle,
}

/// The last of each kind of picture.
#[derive(Default)]
pub(super) struct Textures {
    coarse: Option<ViewTexture>,
    sharp: Option<ViewTexture>,
    /// Of the next sharp picture, or of a drag.
    parts: Option<ViewTexture>,
}

impl Textures {
    /// From the bottom up.
    pub fn in_order(&self) -> impl Iterator<Item = &ViewTexture> {
        [&self.coarse, &self.sharp, &self.parts].into_iter().flatten()
    }
}

/// Points that the pointer is moving. Until they rest, each move gets one quick picture.
struct Drag {
    spec: DiagramSpec,
    moved_at: Instant,
    is_at_rest: bool,
}

#[derive(Default)]
pub(super) struct Pane {
    pub diagram_task: Task<DiagramSpec, ProjectedDiagram>,
    /// The number in its key goes up to have the same view drawn again.
    pub render_task: Task<(ViewRequest, u64), RenderedView>,
    redraws: u64,
    /// What the diagram was last asked to be.
    asked: Option<DiagramSpec>,
    drag: Option<Drag>,
    groups: NewestGroups,
    tiles: Arc<TileCache>,
    pub textures: Textures,
    /// Those of the last few diagrams, the newest last, so that an undo brings back its picture.
    earlier_colours: Vec<Arc<RegionColours>>,
}

impl Pane {
    /// `sibling` is another pane's diagram, whose trees may serve.
    pub fn build(
        &mut self,
        context: &Context,
        spec: DiagramSpec,
        sibling: Option<Arc<ProjectedDiagram>>,
        is_dragging: bool,
    ) {
        self.follow_drag(context, &spec, is_dragging);
        // Among many points, the trees that only the sharp picture needs would starve the quick ones.
        let is_moving = self.drag.as_ref().is_some_and(|drag| !drag.is_at_rest);
        if !is_moving || spec.points.len() <= MAX_LIVE_POINTS {
            self.asked = Some(spec);
        }
        let drawn = self.render_task.latest().map(|rendered| rendered.request.projected.0.clone());
        self.diagram_task.request(context, self.asked.clone(), |spec, before, reporter| {
            let alike = [sibling, before, drawn]
                .into_iter()
                .flatten()
                .find(|other| other.spec.points == spec.points);
            Ok(ProjectedDiagram::new(spec.clone(), alike.as_deref(), &reporter.job)?)
        });
        let has_ended =
            self.diagram_task.current().is_some() || self.diagram_task.problem().is_some();
        if has_ended && self.drag.take_if(|drag| drag.is_at_rest).is_some() {
            self.redraws += 1;
        }
    }

    fn follow_drag(&mut self, context: &Context, spec: &DiagramSpec, is_dragging: bool) {
        let last = self.drag.as_ref().map(|drag| &drag.spec).or(self.asked.as_ref());
        // A new filter gets a quick picture too, which does not wait for the distance-tree.
        let can_draft = |it: &Arc<RenderedView>| {
            it.request.mode.can_be_drafted() && it.request.style.layer.shows_diagram()
        };
        let is_filtered = |last: &DiagramSpec| {
            Arc::ptr_eq(last.points.0.whole(), spec.points.0.whole())
                && spec.points.len() > MAX_LIVE_POINTS
                && self.sharp().is_some_and(can_draft)
        };
        if last.is_some_and(|last| last.points != spec.points && (is_dragging || is_filtered(last)))
        {
            self.drag =
                Some(Drag { spec: spec.clone(), moved_at: Instant::now(), is_at_rest: false });
            self.redraws += 1;
        }
        if let Some(drag) = &mut self.drag {
            drag.is_at_rest = !is_dragging || drag.spec != *spec || drag.moved_at.elapsed() >= REST;
            context.request_repaint_after(REST);
        }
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
            rendered.request.plan.shows_groups
                && rendered.hues.groups().map(Arc::as_ptr) != groups.as_ref().map(Arc::as_ptr)
        };
        let task = &self.render_task;
        if !self.is_busy() && task.problem().is_none() && task.current().is_some_and(is_behind) {
            self.redraws += 1;
            self.request(context, request);
        }
        self.upload(context);
    }

    fn request(&mut self, context: &Context, request: Option<ViewRequest>) {
        let (groups, tiles) = (self.groups.clone(), self.tiles.clone());
        let dragged = self.drag.as_ref().map(|drag| drag.spec.clone());
        let base = self.sharp().cloned();
        if request.is_none() {
            tiles.clear();
        }
        let known = request.as_ref().and_then(|request| {
            let earlier = self.earlier_colours.iter().rfind(|it| request.can_reuse(it));
            request.shared_colours.as_ref().map(|shared| &shared.0).or(earlier).cloned()
        });
        self.render_task.request(
            context,
            request.zip(Some(self.redraws)),
            move |(request, _), before, reporter| {
                let last = before.as_ref().map(|before| before.colours.clone());
                let colours = &known.or(last).unwrap_or_default();
                let passes = Passes {
                    colours,
                    request,
                    groups: &groups,
                    before: before.as_deref(),
                    job: &reporter.job,
                };
                Ok(match dragged {
                    Some(spec) => passes.while_dragging(spec, base.as_deref())?,
                    None => passes.in_passes(&tiles, &|early| reporter.publish(early))?,
                })
            },
        );
    }

    fn upload(&mut self, context: &Context) {
        let Some(rendered) = self.render_task.latest() else { return };
        if self.textures.in_order().any(|shown| Arc::ptr_eq(&shown.rendered, rendered)) {
            return;
        }
        if rendered.sharp.is_some() && rendered.request.plan.detail > 0.0 && self.drag.is_none() {
            self.earlier_colours.retain(|old| !rendered.request.can_reuse(old));
            self.earlier_colours
                .drain(..self.earlier_colours.len().saturating_sub(MAX_EARLIER_COLOURS));
            self.earlier_colours.push(rendered.colours.clone());
        }
        let is_coarse = rendered.image.size[0] < rendered.request.size[0] as usize;
        let options = if is_coarse { TextureOptions::LINEAR } else { TextureOptions::NEAREST };
        let shown = Some(ViewTexture {
            rendered: rendered.clone(),
            texture: context.load_texture("diagram", rendered.image.clone(), options),
        });
        let Textures { coarse, sharp, .. } = std::mem::take(&mut self.textures);
        self.textures = match rendered.sharp {
            Some(_) => Textures { sharp: shown, ..Textures::default() },
            None if rendered.extent != Extent::Whole => Textures { coarse, sharp, parts: shown },
            // After a pan or a zoom, the old picture is still the better one where it reaches.
            None => {
                let sharp =
                    sharp.filter(|old| old.rendered.request.is_as_good_as(&rendered.request));
                Textures { coarse: shown, sharp, parts: None }
            }
        };
    }

    /// The last sharp picture.
    pub fn sharp(&self) -> Option<&Arc<RenderedView>> {
        self.textures.sharp.as_ref().map(|sharp| &sharp.rendered)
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
        self.diagram_task.is_busy() || self.render_task.is_busy() || self.drag.is_some()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.diagram_task.problem().or(self.render_task.problem())
    }
}
