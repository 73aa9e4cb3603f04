//! Which passes a view is drawn in, so that there is always something to see soon.

use super::painting::Painter;
use super::tiles::{TileCache, TiledView};
use super::{NewestGroups, RenderedView, ViewRequest};
use crate::Error;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::ByAddress;
use crate::diagram::Grid;
use crate::geometry::Point;
use crate::job::Job;
use crate::render::{Picture, PictureSource, SampleMode};
use std::array::from_fn;
use std::sync::Arc;
use std::time::Instant;

/// In seconds. A picture that takes this long is on screen within two frames.
const DRAG_BUDGET: f64 = 0.027;
/// With up to this many points, every cell fits in that time.
const MAX_DRAGGED_WITH_ALL_CELLS: usize = 10;
/// A coarser picture than this shows nothing of a drag.
const MAX_DRAG_COARSENESS: u32 = 12;
/// A view that will take longer than this is sharpened outward, in steps.
const MIN_STEPPED: f64 = 0.2;
/// How many tiles from the focus those steps reach.
const STEPS: [i64; 2] = [2, 5];

/// What earlier pictures took, as a guide to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    /// The seconds of a whole sharp view.
    pub whole_view: Option<f64>,
    /// The coarseness for the next picture of a drag.
    drag_coarseness: Option<u32>,
}

pub(super) struct Drawing<'a> {
    pub request: &'a ViewRequest,
    pub groups: &'a NewestGroups,
    pub before: Option<&'a RenderedView>,
    pub job: &'a Job,
}

impl Drawing<'_> {
    /// Earlier times are a guide only to pictures of the same kind.
    fn timing(&self) -> Timing {
        let kind = |request: &ViewRequest| {
            let spec = &request.projected.spec;
            (
                spec.points.len().max(1).ilog2(),
                spec.settings.model,
                spec.settings.engine,
                request.mode,
            )
        };
        let before = self.before.filter(|before| kind(&before.request) == kind(self.request));
        before.map(|before| before.timing).unwrap_or_default()
    }

    fn painter(&self, timing: Timing) -> Painter<'_> {
        Painter { request: self.request, hues: self.groups.hues(self.request), timing }
    }

    fn picture(&self, grid: Grid, mode: SampleMode, share: f64) -> Result<Picture, Error> {
        let ProjectedDiagram { diagram, colours, projection, .. } = &*self.request.projected;
        let source = PictureSource { diagram, colours, projection, mode, keeps_tiles: false };
        Picture::new(source, grid, self.job.step(share))
    }

    fn coarse_picture(&self, coarseness: u32, share: f64) -> Result<Picture, Error> {
        let size = self.request.size.map(|side| side.div_ceil(coarseness));
        self.picture(Grid::new(self.request.view, size), self.request.mode.quick_form(), share)
    }

    /// Returns the sharp picture, and gives `publish` the ones before it.
    pub fn in_passes(
        &self,
        cache: &TileCache,
        publish: &dyn Fn(RenderedView),
    ) -> Result<RenderedView, Error> {
        let (mut view, mut timing) = (cache.view(self.request), self.timing());
        let missing_area: f64 = view.missing(view.span).iter().map(|span| span.area()).sum();
        let share = missing_area / view.span.area();
        let mut cost =
            timing.whole_view.map(|seconds| seconds * share).or((share == 0.0).then_some(0.0));
        for &coarseness in self.request.mode.coarse_passes(&self.request.projected.diagram, cost) {
            let started = Instant::now();
            let picture =
                self.coarse_picture(coarseness, 0.3 / f64::from(coarseness * coarseness))?;
            // A pass costs about 1 / coarseness, or less.
            let at_least = started.elapsed().as_secs_f64() * f64::from(coarseness);
            cost = cost.or(Some(at_least)).map(|cost| cost.max(at_least * share));
            publish(self.painter(timing).coarse(&picture));
        }
        let (started, per_pixel) = (Instant::now(), (1.0 - self.job.progress()) / missing_area);
        if view.is_tiled() && cost.is_some_and(|cost| cost > MIN_STEPPED) {
            for reach in STEPS {
                let near = view.near(self.focus(), reach);
                if self.solve(&mut view, near, per_pixel)? && !view.missing(view.span).is_empty() {
                    publish(self.painter(timing).sharp(&view));
                }
            }
        }
        let whole = view.span;
        self.solve(&mut view, whole, per_pixel)?;
        let mut rendered = self.painter(timing).sharp(&view);
        // A narrow strip says little about the rest.
        if share > 0.5 {
            timing.whole_view = Some(started.elapsed().as_secs_f64() / share.min(1.0));
        }
        rendered.timing = timing;
        Ok(rendered)
    }

    /// Solves what is missing of `part`, and returns whether anything was.
    fn solve(
        &self,
        view: &mut TiledView<'_>,
        part: super::tiles::Span,
        per_pixel: f64,
    ) -> Result<bool, Error> {
        let missing = view.missing(part);
        for &span in &missing {
            view.add(
                span,
                self.picture(view.grid_of(span), self.request.mode, per_pixel * span.area())?,
            );
        }
        Ok(!missing.is_empty())
    }

    /// The point that a zoom kept still, which is the one under the pointer, or else the middle.
    fn focus(&self) -> Point<2> {
        let new = self.request.view;
        let old = self.before.map_or(new, |before| before.request.view);
        let zoom = new.side() / old.side();
        if (zoom - 1.0).abs() < 1e-3 {
            return new.centre();
        }
        from_fn(|axis| old.min[axis] + (new.min[axis] - old.min[axis]) / (1.0 - zoom))
    }

    /// One picture of the points as they now are, as sharp as there is time for.
    pub fn while_dragging(&self, spec: DiagramSpec) -> Result<RenderedView, Error> {
        let mut timing = self.timing();
        let for_whole_view = |seconds: f64| (seconds / DRAG_BUDGET).sqrt().ceil() as u32;
        let coarseness = timing.drag_coarseness.or(timing.whole_view.map(for_whole_view));
        let coarseness = coarseness.unwrap_or(u32::MAX).clamp(1, MAX_DRAG_COARSENESS);
        let is_sharp = coarseness == 1 && spec.settings.engine == crate::Engine::Certified;
        let projected = match !is_sharp && self.request.mode.can_be_drafted() {
            true => ProjectedDiagram::draft(spec, self.job)?,
            false => ProjectedDiagram::new(spec, None, self.job)?,
        };
        let request =
            ViewRequest { projected: ByAddress(Arc::new(projected)), ..self.request.clone() };
        let (moved, started) = (Drawing { request: &request, ..*self }, Instant::now());
        let mut rendered = if is_sharp {
            let cache = TileCache::default();
            let mut view = cache.view(&request);
            let whole = view.span;
            let mode = match request.projected.spec.points.len() {
                ..=MAX_DRAGGED_WITH_ALL_CELLS => request.mode,
                _ => request.mode.without_small_cells(),
            };
            view.add(whole, moved.picture(view.grid_of(whole), mode, 1.0)?);
            moved.painter(timing).sharp(&view)
        } else {
            moved.painter(timing).coarse(&moved.coarse_picture(coarseness, 1.0)?)
        };
        timing.drag_coarseness = Some(next_coarseness(coarseness, started.elapsed().as_secs_f64()));
        rendered.timing = timing;
        Ok(rendered)
    }
}

/// It changes only when the time is well off the budget, or the picture would flicker.
fn next_coarseness(coarseness: u32, seconds: f64) -> u32 {
    let fitting = f64::from(coarseness) * (seconds / DRAG_BUDGET).sqrt();
    match fitting {
        _ if seconds > 1.2 * DRAG_BUDGET => fitting.ceil() as u32,
        _ if fitting < 0.9 * f64::from(coarseness - 1) => coarseness - 1,
        _ => coarseness,
    }
}
