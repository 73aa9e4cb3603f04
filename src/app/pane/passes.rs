//! Which passes a view is drawn in, so that there is always something to see soon.

use super::painting::Painter;
use super::tiles::{TileCache, TiledView};
use super::{Extent, NewestGroups, RenderedView, Timing, ViewRequest};
use crate::Error;
use crate::app::projected::ProjectedDiagram;
use crate::diagram::Grid;
use crate::geometry::Point;
use crate::job::Job;
use crate::render::{
    HotSpotRamp, Hues, Picture, PictureSource, RegionColours, SampleMode, Shading,
};
use crate::scene::Layer;
use std::array::from_fn;
use std::sync::Arc;

use std::time::Instant;

/// A view that will take longer than this is sharpened outward, in steps.
const MIN_STEPPED: f64 = 0.2;
/// How many tiles from the focus those steps reach.
const STEPS: [i64; 2] = [4, 10];
/// With less of the view than this to solve, an ordinary coarse pass would cost as much as the rest.
const NARROW: f64 = 0.5;

/// The share of the usual samples that the first hot spots of a diagram are traced from.
const ROUGH: f64 = 0.05;

pub(super) struct Passes<'a> {
    pub request: &'a ViewRequest,
    pub groups: &'a NewestGroups,
    /// What the clusters' colours start from.
    pub colours: &'a Arc<RegionColours>,
    pub before: Option<&'a RenderedView>,
    pub job: &'a Job,
}

impl Passes<'_> {
    /// Earlier times are a guide only to pictures of the same kind.
    pub fn timing(&self) -> Timing {
        let kind = |request: &ViewRequest| {
            let spec = &request.projected.spec;
            (
                spec.points.len().max(1).ilog2(),
                spec.settings.model,
                spec.settings.engine,
                request.mode.quick_form(),
            )
        };
        let before = self.before.filter(|before| kind(&before.request) == kind(self.request));
        before.map(|before| before.timing).unwrap_or_default()
    }

    /// It has the hot spots of the picture before, if they are in the right colours.
    pub fn painter(&self, timing: Timing) -> Painter<'_> {
        let (request, hues) = (self.request, self.groups.hues(self.request));
        let before = self
            .before
            .filter(|it| it.request.projected.projection == request.projected.projection);
        let shading = before.and_then(|before| before.shading.clone());
        let shading = shading.filter(|old| Some(old.ramp) == self.ramp(&hues));
        Painter { request, hues, colours: self.colours, shading, timing }
    }

    fn ramp(&self, hues: &Hues) -> Option<HotSpotRamp> {
        let ViewRequest { style, projected, plan, data, .. } = self.request;
        HotSpotRamp::of(style, hues, (&projected.diagram, plan.detail), data.has_coloured_dots)
    }

    /// With the hot spots of this very view, if it shows any. `fineness` is 1 for the finished ones.
    fn shading_painter(&self, timing: Timing, fineness: f64) -> Result<Painter<'_>, Error> {
        let (painter, ViewRequest { projected, view, .. }) = (self.painter(timing), self.request);
        let is_same = |old: &RenderedView| {
            old.sharp.is_some() && (&old.request.projected, &old.request.view) == (projected, view)
        };
        let is_known = painter.shading.is_some() && self.before.is_some_and(is_same);
        let Some(ramp) = self.ramp(&painter.hues).filter(|_| !is_known) else { return Ok(painter) };
        let shade = |spots| Shading::new(ramp, spots, *view, fineness, self.job);
        let shading = projected.hot_spots(self.job)?.map(shade).transpose()?;
        Ok(Painter { shading: shading.map(Arc::new), ..painter })
    }

    pub fn picture(&self, grid: Grid, mode: SampleMode, share: f64) -> Result<Picture, Error> {
        let ProjectedDiagram { diagram, colours, projection, .. } = &*self.request.projected;
        let source = PictureSource { diagram, colours, projection, mode, keeps_corners: false };
        Picture::new(source, grid, self.job.step(share))
    }

    pub fn coarse_picture(&self, coarseness: u32, share: f64) -> Result<Picture, Error> {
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
        // What a drag left on screen is better than any coarse picture, and than a part of the sharp one.
        let follows_patches = self.before.is_some_and(|before| {
            before.extent == Extent::Patches && before.request.view == self.request.view
        });
        let passes = match cost {
            _ if follows_patches => &[][..],
            Some(cost) if share < NARROW => {
                if cost > MIN_STEPPED {
                    &[32][..]
                } else {
                    &[]
                }
            }
            _ => self.request.mode.coarse_passes(&self.request.projected.diagram, cost),
        };
        for &coarseness in passes {
            let started = Instant::now();
            let picture =
                self.coarse_picture(coarseness, 0.3 / f64::from(coarseness * coarseness))?;
            // A pass costs about 1 / coarseness, or less.
            let at_least = started.elapsed().as_secs_f64() * f64::from(coarseness);
            cost = cost.or(Some(at_least)).map(|cost| cost.max(at_least * share));
            publish(RenderedView {
                colours: self.colours.clone(),
                ..self.painter(timing).coarse(&picture)
            });
        }
        let (started, per_pixel) = (Instant::now(), (1.0 - self.job.progress()) / missing_area);
        let is_slow = share >= NARROW && cost.is_some_and(|cost| cost > MIN_STEPPED);
        if view.is_tiled() && is_slow && !follows_patches {
            for reach in STEPS {
                let near = view.near(self.focus(), reach);
                if self.solve(&mut view, near, per_pixel)? && !view.missing(view.span).is_empty() {
                    publish(self.painter(timing).sharp(&view));
                }
            }
        }
        let whole = view.span;
        self.solve(&mut view, whole, per_pixel)?;
        let has_spots = |old: &RenderedView| {
            old.shading.is_some() && old.request.projected == self.request.projected
        };
        if self.request.style.layer == Layer::HotSpots && !self.before.is_some_and(has_spots) {
            publish(RenderedView {
                sharp: None,
                ..self.shading_painter(timing, ROUGH)?.sharp(&view)
            });
        }
        let mut rendered = self.shading_painter(timing, 1.0)?.sharp(&view);
        (timing.drag_coarseness, timing.patch_coarseness) = (None, None);
        // A narrow strip says little about the rest.
        if share >= NARROW {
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
}
