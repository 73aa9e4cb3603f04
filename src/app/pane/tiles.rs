//! Pictures kept by where they are in the world, so that a pan solves only its new strip.

use super::ViewRequest;
use super::painting::PaintedPiece;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::ByAddress;
use crate::diagram::Grid;
use crate::geometry::{Bounds, Point};
use crate::limits::MAX_SMALL_SCENE;
use crate::render::{Picture, SampleMode};
use std::array::from_fn;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A tile's side in pixels.
const TILE: i64 = 32;
/// The most that is kept beside the view on screen.
const MAX_BYTES: usize = 256 << 20;
/// Two views have one scale if their widths differ by less than this many pixels.
const SAME_SCALE: f64 = 0.01;
/// Farther than this many pixels from where a lattice began, its positions lose digits.
const MAX_OFFSET: f64 = 1e7;

/// A rectangle of a lattice's pixels or tiles. Rows count up from the bottom.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub min: [i64; 2],
    /// One past the last.
    pub max: [i64; 2],
}

impl Span {
    pub fn size(self) -> [u32; 2] {
        from_fn(|axis| (self.max[axis] - self.min[axis]) as u32)
    }

    pub fn area(self) -> f64 {
        self.size().map(f64::from).iter().product()
    }

    pub fn overlap(self, other: Self) -> Option<Self> {
        let min = from_fn(|axis| self.min[axis].max(other.min[axis]));
        let max = from_fn(|axis| self.max[axis].min(other.max[axis]));
        (min[0] < max[0] && min[1] < max[1]).then_some(Self { min, max })
    }

    /// These pixels of a grid, which they may lie outside.
    pub fn part_of(self, grid: &Grid) -> Grid {
        if self == (Self { min: [0; 2], max: grid.size().map(i64::from) }) {
            return grid.clone();
        }
        let world = |pixel: [i64; 2]| {
            from_fn(|axis| grid.bounds().min[axis] + pixel[axis] as f64 * grid.step()[axis])
        };
        Grid::new(Bounds::new(world(self.min), world(self.max)), self.size())
    }

    /// The least span of whole tiles that holds it.
    fn in_whole_tiles(self) -> Self {
        Self {
            min: self.min.map(|low| low.div_euclid(TILE) * TILE),
            max: self.max.map(|high| (high + TILE - 1).div_euclid(TILE) * TILE),
        }
    }

    /// What is left of it without `hole`, in up to four spans.
    pub fn without(self, hole: Self) -> Vec<Self> {
        let Some(Self { min, max }) = self.overlap(hole) else { return vec![self] };
        let parts = [
            Self { max: [min[0], self.max[1]], ..self },
            Self { min: [max[0], self.min[1]], ..self },
            Self { min: [min[0], self.min[1]], max: [max[0], min[1]] },
            Self { min: [min[0], max[1]], max: [max[0], self.max[1]] },
        ];
        parts.into_iter().filter_map(|part| part.overlap(part)).collect()
    }
}

/// The pixels of one diagram at one scale, numbered from the corner of the first view.
struct Lattice {
    projected: ByAddress<ProjectedDiagram>,
    mode: SampleMode,
    grid: Grid,
    /// If not, it has one piece, which is just that view.
    is_tiled: bool,
}

impl Lattice {
    /// The request's pixels, if they are this lattice's to the nearest pixel.
    fn span_of(&self, request: &ViewRequest) -> Option<Span> {
        let (corner, size) =
            (self.grid.pixel_from_world(request.view.min), request.size.map(f64::from));
        let is_alike = |axis: usize| {
            (request.view.extent()[axis] / self.grid.step()[axis] - size[axis]).abs() < SAME_SCALE
                && corner[axis].abs() < MAX_OFFSET
        };
        let is_first_view = (request.view, request.size) == (self.grid.bounds(), self.grid.size());
        let min = corner.map(|along| along.round() as i64);
        ((self.mode, self.is_tiled) == (request.mode, is_tiled(request))
            && (is_first_view || self.is_tiled && is_alike(0) && is_alike(1)))
        .then(|| Span { min, max: from_fn(|axis| min[axis] + i64::from(request.size[axis])) })
    }
}

/// Pieces must look the same apart as together, so no scale of colours may span them, and no
/// border or colour depend on their neighbours. A small scene is quick anyway.
pub(super) fn is_tiled(request: &ViewRequest) -> bool {
    let grid = Grid::new(request.view, [1; 2]);
    let size =
        request.view.min.into_iter().chain(request.view.max).map(f64::abs).fold(0.0, f64::max);
    request.mode.has_quick_form()
        && !(request.style.layer.has_scale() || request.style.borders)
        && request.plan.detail == 0.0
        && request.projected.sites().is_some_and(|sites| sites.len() > MAX_SMALL_SCENE)
        // At the deepest zooms, the corners of tiles could not be told apart.
        && grid.pixel() > 1e-9 * size
}

/// Some whole tiles that were solved together.
pub(super) struct Piece {
    lattice: Arc<Lattice>,
    pub span: Span,
    pub picture: Arc<Picture>,
    /// As it was last shown.
    pub painted: Mutex<Option<Arc<PaintedPiece>>>,
}

/// The pieces of the newest diagram, from the longest unused to the last used.
#[derive(Default)]
pub(super) struct TileCache(Mutex<Vec<Arc<Piece>>>);

impl TileCache {
    fn pieces(&self) -> MutexGuard<'_, Vec<Arc<Piece>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn clear(&self) {
        self.pieces().clear();
    }

    /// The request's view, with the pieces of it that are kept.
    pub fn view(&self, request: &ViewRequest) -> TiledView<'_> {
        let mut all = self.pieces();
        all.retain(|piece| piece.lattice.projected == request.projected);
        let known = all
            .iter()
            .rev()
            .find_map(|piece| Some((piece.lattice.clone(), piece.lattice.span_of(request)?)));
        let (lattice, span) = known.unwrap_or_else(|| {
            let lattice = Lattice {
                projected: request.projected.clone(),
                mode: request.mode,
                grid: Grid::new(request.view, request.size),
                is_tiled: is_tiled(request),
            };
            (Arc::new(lattice), Span { min: [0; 2], max: request.size.map(i64::from) })
        });
        let is_shown = |piece: &mut Arc<Piece>| {
            Arc::ptr_eq(&piece.lattice, &lattice) && piece.span.overlap(span).is_some()
        };
        let pieces: Vec<Arc<Piece>> = all.extract_if(.., is_shown).collect();
        let mut bytes: usize = all.iter().map(|piece| piece.picture.bytes()).sum();
        all.retain(|piece| {
            let is_kept = bytes <= MAX_BYTES;
            bytes -= if is_kept { 0 } else { piece.picture.bytes() };
            is_kept
        });
        all.extend(pieces.iter().cloned());
        TiledView { cache: self, lattice, span, pieces }
    }
}

/// A view, and the pieces of it that are solved.
pub(super) struct TiledView<'a> {
    cache: &'a TileCache,
    lattice: Arc<Lattice>,
    pub span: Span,
    pub pieces: Vec<Arc<Piece>>,
}

impl TiledView<'_> {
    pub fn is_tiled(&self) -> bool {
        self.lattice.is_tiled
    }

    pub fn grid_of(&self, span: Span) -> Grid {
        span.part_of(&self.lattice.grid)
    }

    /// The tiles of the view within `reach` tiles of a point in the world.
    pub fn near(&self, point: Point<2>, reach: i64) -> Span {
        let pixel = self.lattice.grid.pixel_from_world(point);
        let pixel: [i64; 2] = from_fn(|axis| {
            (pixel[axis] as i64).clamp(self.span.min[axis], self.span.max[axis] - 1)
        });
        let around =
            Span { min: pixel.map(|at| at - reach * TILE), max: pixel.map(|at| at + reach * TILE) };
        around.overlap(self.span).unwrap_or(self.span)
    }

    /// What has still to be solved to cover `part` of the view.
    pub fn missing(&self, part: Span) -> Vec<Span> {
        let mut missing = vec![if self.is_tiled() { part.in_whole_tiles() } else { part }];
        for piece in &self.pieces {
            missing = missing.into_iter().flat_map(|span| span.without(piece.span)).collect();
        }
        joined(missing)
    }

    /// It is kept even if the rest of the view is never finished.
    pub fn add(&mut self, span: Span, picture: Picture) {
        let piece = Arc::new(Piece {
            lattice: self.lattice.clone(),
            span,
            picture: Arc::new(picture),
            painted: Mutex::default(),
        });
        self.cache.pieces().push(piece.clone());
        self.pieces.push(piece);
    }
}

/// Joins the spans that share a whole side, since each picture has a cost of its own.
fn joined(spans: Vec<Span>) -> Vec<Span> {
    let mut joined: Vec<Span> = Vec::new();
    for mut span in spans {
        let union = |a: Span, b: Span| Span {
            min: from_fn(|axis| a.min[axis].min(b.min[axis])),
            max: from_fn(|axis| a.max[axis].max(b.max[axis])),
        };
        while let Some(index) =
            joined.iter().position(|&other| union(span, other).area() == span.area() + other.area())
        {
            span = union(span, joined.swap_remove(index));
        }
        joined.push(span);
    }
    joined
}
