//! From pictures to the image that the window shows.

use super::drawing::Timing;
use super::tiles::{Piece, Span, TiledView};
use super::{MAX_LIVE_POINTS, RenderedView, Sharp, ViewRequest};
use crate::render::{
    Colouring, Dots, Emphasis, Hues, Image, Picture, Raster, Territories, TerritorySamples,
};
use crate::scene::Style;
use eframe::egui::{Color32, ColorImage};
use std::array::from_fn;
use std::sync::{Arc, PoisonError};

/// A piece's pixels, with all that they were painted from.
pub(super) struct PaintedPiece {
    hues: Hues,
    emphasis: Option<Emphasis>,
    line_width: u32,
    colouring: Colouring,
    has_stripes: bool,
    image: Image,
}

pub(in crate::app) fn color_image(Image { size, pixels }: Image) -> ColorImage {
    let pixels = pixels.into_iter().map(|[r, g, b, a]| Color32::from_rgba_unmultiplied(r, g, b, a));
    ColorImage::new(size.map(|side| side as usize), pixels.collect())
}

fn is_same(a: &Hues, b: &Hues) -> bool {
    std::mem::discriminant(a) == std::mem::discriminant(b)
        && a.groups().map(Arc::as_ptr) == b.groups().map(Arc::as_ptr)
}

/// Paints for one request, in one set of hues.
pub(super) struct Painter<'a> {
    pub request: &'a ViewRequest,
    pub hues: Hues,
    pub timing: Timing,
}

impl Painter<'_> {
    fn line_width(&self) -> u32 {
        (self.request.pixels_per_point - 0.25).round().max(1.0) as u32
    }

    /// A territory can stand out only where the colours show territories.
    fn emphasis(&self) -> Option<&Emphasis> {
        let applies = |emphasis: &&Emphasis| {
            self.hues.groups().is_some() || !matches!(emphasis, Emphasis::Territory(_))
        };
        self.request.emphasis.as_ref().filter(applies)
    }

    fn colouring(&self, picture: &Picture) -> Colouring {
        Colouring::new(
            self.request.style,
            self.hues.clone(),
            &self.request.projected.diagram,
            picture,
        )
    }

    fn raster<'a>(&'a self, colouring: &'a Colouring, first_pixel: [i64; 2]) -> Raster<'a> {
        let line_width = self.line_width();
        let rows_below = Raster::rows_below_for(first_pixel, line_width);
        Raster { colouring, emphasis: self.emphasis(), line_width, rows_below }
    }

    /// A coarse pass has no lines, which would be as coarse.
    pub fn coarse(self, picture: &Picture) -> RenderedView {
        let mut colouring = self.colouring(picture);
        let legend = colouring.legend(colouring.has_stripes(picture));
        colouring.style =
            Style { outlines: false, borders: false, hatching: false, ..self.request.style };
        let image = Arc::new(color_image(self.raster(&colouring, [0; 2]).paint(picture)));
        RenderedView {
            request: self.request.clone(),
            view: self.request.view,
            image,
            legend,
            hues: self.hues,
            territories: Territories::default(),
            sharp: None,
            is_part: false,
            timing: self.timing,
        }
    }

    /// The piece as it was last painted, if nothing has changed since.
    fn painted(&self, piece: &Piece) -> Arc<PaintedPiece> {
        let mut slot = piece.painted.lock().unwrap_or_else(PoisonError::into_inner);
        let style = self.request.style;
        let old = slot.take().filter(|old| is_same(&old.hues, &self.hues));
        let colouring = match old {
            Some(old)
                if (old.colouring.style, old.emphasis.as_ref(), old.line_width)
                    == (style, self.emphasis(), self.line_width()) =>
            {
                return slot.insert(old).clone();
            }
            // It holds each cluster's group, which takes longer to find than to paint.
            Some(old) if old.colouring.style == style => old.colouring.clone(),
            _ => self.colouring(&piece.picture),
        };
        let painted = PaintedPiece {
            hues: self.hues.clone(),
            emphasis: self.emphasis().cloned(),
            line_width: self.line_width(),
            has_stripes: colouring.has_stripes(&piece.picture),
            image: self.raster(&colouring, piece.span.min).paint(&piece.picture),
            colouring,
        };
        slot.insert(Arc::new(painted)).clone()
    }

    /// Puts the view's pieces together. It has at least one.
    pub fn sharp(self, view: &TiledView<'_>) -> RenderedView {
        let (request, grid, is_part) =
            (self.request, view.grid_of(view.span), !view.missing(view.span).is_empty());
        let painted: Vec<Arc<PaintedPiece>> =
            view.pieces.iter().map(|piece| self.painted(piece)).collect();
        let offset_of = |piece: &Piece| from_fn(|axis| piece.span.min[axis] - view.span.min[axis]);
        let image = || {
            let mut image = Image::filled(request.size, [0; 4]);
            for (piece, painted) in view.pieces.iter().zip(&painted) {
                copy_overlap(&painted.image, piece.span, &mut image, view.span);
            }
            if let Some(sites) = request
                .projected
                .sites()
                .filter(|_| !is_part && request.projected.spec.points.len() > MAX_LIVE_POINTS)
            {
                let (dots, discs) =
                    Dots::of_sites(sites, &grid, &request.style, request.pixels_per_point);
                dots.paint(&discs, &mut image);
            }
            let counts = view
                .pieces
                .iter()
                .map(|piece| piece.picture.counts_in(offset_of(piece), request.size));
            (
                Arc::new(color_image(image)),
                counts.reduce(|all, more| all.plus(more)).unwrap_or_default(),
            )
        };
        let territories = || {
            let groups = self.hues.groups().filter(|_| !is_part)?;
            let mut samples = TerritorySamples::new(request.size, request.pixels_per_point);
            for (piece, painted) in view.pieces.iter().zip(&painted) {
                samples.add_picture(&piece.picture, &painted.colouring, offset_of(piece));
            }
            Some(samples.trace(groups, &grid, &request.projected.projection))
        };
        let ((image, counts), territories) = rayon::join(image, territories);
        let sharp = Sharp {
            whole_picture: (!view.is_tiled()).then(|| view.pieces[0].picture.clone()),
            cells: counts.cells,
            fine_pixels: counts.fine_pixels,
            fallback_pixels: counts.fallback_pixels,
            depth: counts.depth,
        };
        RenderedView {
            request: request.clone(),
            view: grid.bounds(),
            image,
            legend: painted[0].colouring.legend(painted.iter().any(|painted| painted.has_stripes)),
            hues: self.hues,
            territories: territories.unwrap_or_default(),
            sharp: (!is_part).then_some(sharp),
            is_part,
            timing: self.timing,
        }
    }
}

/// Each image lies at its span, with its first row at the top.
fn copy_overlap(from: &Image, from_span: Span, to: &mut Image, to_span: Span) {
    let Some(shared) = from_span.overlap(to_span) else { return };
    let width = shared.size()[0] as usize;
    for row in shared.min[1]..shared.max[1] {
        let start = |span: Span| {
            ((span.max[1] - 1 - row) * (span.max[0] - span.min[0]) + shared.min[0] - span.min[0])
                as usize
        };
        to.pixels[start(to_span)..][..width]
            .copy_from_slice(&from.pixels[start(from_span)..][..width]);
    }
}
