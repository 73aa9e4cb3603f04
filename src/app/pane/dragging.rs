//! One picture for each move of a drag: the whole view if there is time, and otherwise just the
//! parts round the moved points, laid over the last sharp picture.

use super::passes::Passes;
use super::tiles::{Span, TileCache, is_tiled};
use super::{MAX_LIVE_POINTS, RenderedView, Timing, ViewRequest};
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::ByAddress;
use crate::diagram::Grid;
use crate::geometry::Bounds;
use crate::{Engine, Error};
use std::array::from_fn;
use std::sync::Arc;
use std::time::Instant;

/// In seconds. A picture that takes this long is on screen within two frames.
const BUDGET: f64 = 0.027;
/// With up to this many points, every cell fits in that time.
const MAX_WITH_ALL_CELLS: usize = 10;
/// A coarser picture than this shows nothing of a drag.
const MAX_COARSENESS: u32 = 12;
/// A move matters little to a cluster with this many times the weight that moved, so the part that
/// is drawn again reaches as far as it takes to hold that much.
const OUTWEIGHED: f64 = 8.0;
/// And at least this far, in screen points.
const MIN_REACH: f64 = 32.0;

impl Passes<'_> {
    /// `base` is the last sharp picture.
    pub fn while_dragging(
        &self,
        spec: DiagramSpec,
        base: Option<&RenderedView>,
    ) -> Result<RenderedView, Error> {
        let mut timing = self.timing();
        let for_whole_view = |seconds: f64| (seconds / BUDGET).sqrt().ceil() as u32;
        let coarseness = timing.drag_coarseness.or(timing.whole_view.map(for_whole_view));
        let coarseness = coarseness.unwrap_or(u32::MAX).clamp(1, MAX_COARSENESS);
        let is_sharp = coarseness == 1 && spec.settings.engine == Engine::Certified;
        let base = base.filter(|base| !is_sharp && self.can_patch(base, &spec));
        let projected = match !is_sharp && self.request.mode.can_be_drafted() {
            true => ProjectedDiagram::draft(spec, self.job)?,
            false => ProjectedDiagram::new(spec, None, self.job)?,
        };
        let (old, view) = (&self.request.projected.projection, self.request.view);
        let is_moved = base.is_none() && projected.projection != *old;
        let view =
            if is_moved { projected.projection.world_box(&old.unwrapped_box(&view)) } else { view };
        let request =
            ViewRequest { projected: ByAddress(Arc::new(projected)), view, ..self.request.clone() };
        let (moved, started) = (Passes { request: &request, ..*self }, Instant::now());
        let next = |coarseness| Some(next_coarseness(coarseness, started.elapsed().as_secs_f64()));
        let mut rendered;
        if let Some(base) = base {
            let coarseness = timing.patch_coarseness.unwrap_or(1).min(MAX_COARSENESS);
            rendered = moved.patches_over(base, coarseness)?;
            timing.patch_coarseness = next(coarseness);
        } else {
            rendered = match is_sharp {
                true => moved.whole_and_sharp(timing)?,
                false => moved.painter(timing).coarse(&moved.coarse_picture(coarseness, 1.0)?),
            };
            timing.drag_coarseness = next(coarseness);
        }
        rendered.timing = timing;
        Ok(rendered)
    }

    fn whole_and_sharp(&self, timing: Timing) -> Result<RenderedView, Error> {
        let cache = TileCache::default();
        let mut view = cache.view(self.request);
        let mode = match self.request.projected.spec.points.len() {
            ..=MAX_WITH_ALL_CELLS => self.request.mode,
            _ => self.request.mode.without_small_cells(),
        };
        let whole = view.span;
        view.add(whole, self.picture(view.grid_of(whole), mode, 1.0)?);
        Ok(self.painter(timing).sharp(&view))
    }

    /// Whether `base` differs from what is wanted only in where some points are.
    fn can_patch(&self, base: &RenderedView, spec: &DiagramSpec) -> bool {
        let (old, projected) = (&base.request.projected.spec, self.request.projected.clone());
        is_tiled(&base.request)
            && ViewRequest { projected, ..base.request.clone() } == *self.request
            && old.points.len() == spec.points.len()
            && old.points.is_numbered_as(&spec.points)
            && DiagramSpec { points: spec.points.clone(), ..old.clone() } == *spec
    }

    fn patches_over(&self, base: &RenderedView, coarseness: u32) -> Result<RenderedView, Error> {
        let (old, new) = (&base.request.projected, &self.request.projected);
        let view = match old.projection == new.projection {
            true => base.view,
            false => new.projection.world_box(&old.projection.unwrapped_box(&base.view)),
        };
        let grid = Grid::new(view, self.request.size.map(|side| side.div_ceil(coarseness)));
        // Among many points, even large cells would take up the time that there is.
        let mode = match coarseness == 1 && new.spec.points.len() <= MAX_LIVE_POINTS {
            true if new.spec.settings.engine == Engine::Certified => {
                self.request.mode.without_small_cells()
            }
            _ => self.request.mode.quick_form(),
        };
        let min_reach = MIN_REACH * f64::from(self.request.pixels_per_point) * view.extent()[0]
            / f64::from(self.request.size[0]);
        let spans = covering(&changed_places(old, new, min_reach), &grid);
        let solve = |span: Span| Ok((span, self.picture(span.part_of(&grid), mode, 0.5)?));
        let patches: Vec<_> = spans.into_iter().map(solve).collect::<Result<_, Error>>()?;
        Ok(self.painter(base.timing).patches(base, &grid, &patches))
    }
}

/// Round where the moved points were, and round where they are, in the new diagram's coordinates.
fn changed_places(
    old: &ProjectedDiagram,
    new: &ProjectedDiagram,
    min_reach: f64,
) -> Vec<Bounds<2>> {
    let (from, to) = (&old.spec.points, &new.spec.points);
    let rows: Vec<usize> = (0..to.len()).filter(|&row| from.xy[row] != to.xy[row]).collect();
    let Some(sites) = new.sites().filter(|_| !rows.is_empty()) else { return Vec::new() };
    let weight: f64 = rows.iter().map(|&row| to.weight(row)).sum();
    let around = |xy: &[[f64; 2]]| {
        let own = Bounds::of(rows.iter().map(|&row| new.projection.world_from_user(xy[row])));
        let reach = sites.radius_holding(own.centre(), OUTWEIGHED * weight, min_reach);
        Bounds::new(own.min.map(|low| low - reach), own.max.map(|high| high + reach))
    };
    vec![around(&from.xy), around(&to.xy)]
}

/// The grid's pixels that lie in any of the boxes, each once.
fn covering(boxes: &[Bounds<2>], grid: &Grid) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for pixels in boxes.iter().map(|bounds| grid.pixels_in(bounds)).filter(|it| it.area() > 0) {
        let [min, max] = [pixels.min, pixels.max].map(|pixel| from_fn(|a| i64::from(pixel[a])));
        let mut parts = vec![Span { min, max }];
        for &earlier in &spans {
            parts = parts.into_iter().flat_map(|part| part.without(earlier)).collect();
        }
        spans.extend(parts);
    }
    spans
}

/// It changes only when the time is well off the budget, or the picture would flicker.
fn next_coarseness(coarseness: u32, seconds: f64) -> u32 {
    let fitting = f64::from(coarseness) * (seconds / BUDGET).sqrt();
    match fitting {
        _ if seconds > 1.2 * BUDGET => fitting.ceil() as u32,
        _ if fitting < 0.9 * f64::from(coarseness - 1) => coarseness - 1,
        _ => coarseness,
    }
}
