//! From pictures to the image that the window shows.

use super::tiles::{Piece, Span, TiledView};
use super::{Extent, MAX_LIVE_POINTS, RenderedView, Sharp, Timing, ViewRequest};
use crate::app::task::ByAddress;
use crate::diagram::Grid;
use crate::render::page::{Mark, draw_alone, draw_on, rectangle};
use crate::render::{
    ClusterDetail, ColourPlan, Colouring, Dots, Emphasis, Hues, Image, Picture, Raster,
    RegionColours, Shading, Territories, TerritorySamples, Underlay,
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
    plan: ColourPlan,
    shared_colours: Option<ByAddress<RegionColours>>,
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
    pub colours: &'a Arc<RegionColours>,
    pub shading: Option<Arc<Shading>>,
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
        let ViewRequest { style, projected, plan, shared_colours, .. } = self.request;
        let (before, keeps_all) = (self.colours.clone(), shared_colours.is_some());
        let detail = ClusterDetail { share: plan.detail, before, keeps_all };
        let colouring = Colouring::new(*style, self.hues.clone(), &projected.diagram, picture);
        colouring.with_detail(&detail, &projected.diagram, picture)
    }

    fn raster<'a>(&'a self, colouring: &'a Colouring, first_pixel: [i64; 2]) -> Raster<'a> {
        let line_width = self.line_width();
        let rows_below = Raster::rows_below_for(first_pixel, line_width);
        Raster { colouring, emphasis: self.emphasis(), line_width, rows_below }
    }

    pub fn coarse(self, picture: &Picture) -> RenderedView {
        let mut colouring = self.colouring(picture);
        let legend = colouring.legend(colouring.has_stripes(picture));
        // Lines would be as coarse as the picture. Borders still help if that is not very.
        let has_borders = 2 * picture.grid.size()[0] >= self.request.size[0];
        let auto_borders = has_borders && colouring.style.auto_borders;
        colouring.style = Style { auto_borders, ..colouring.style.without_lines() };
        let image = self.raster(&colouring, [0; 2]).paint(picture);
        let image =
            Arc::new(color_image(self.with_marks(image, &self.underlay(&picture.grid).marks())));
        RenderedView {
            request: self.request.clone(),
            view: self.request.view,
            image,
            legend,
            colours: colouring.region_colours().unwrap_or(self.colours).clone(),
            hues: self.hues,
            shading: self.shading,
            territories: Territories::default(),
            sharp: None,
            extent: Extent::Whole,
            timing: self.timing,
        }
    }

    /// Some spans of `grid`, in the hues of the picture that they will lie over.
    pub fn patches(
        mut self,
        base: &RenderedView,
        grid: &Grid,
        patches: &[(Span, Picture)],
    ) -> RenderedView {
        self.hues = base.hues.clone();
        let (request, mut image) = (self.request, Image::filled(grid.size(), [0; 4]));
        let (whole, is_sharp) =
            (Span { min: [0; 2], max: grid.size().map(i64::from) }, grid.size() == request.size);
        for (span, picture) in patches {
            let mut colouring = self.colouring(picture);
            if !is_sharp {
                colouring.style = request.style.without_lines();
            }
            copy_overlap(
                &self.raster(&colouring, span.min).paint(picture),
                *span,
                &mut image,
                whole,
            );
        }
        let mut marks = self.underlay(grid).marks();
        marks.extend(if is_sharp { self.dot_marks(grid) } else { Vec::new() });
        let corner = |[x, y]: [i64; 2]| [x as f32, (whole.max[1] - y) as f32];
        let loops =
            Vec::from_iter(patches.iter().map(|(it, _)| rectangle(corner(it.min), corner(it.max))));
        if !marks.is_empty() && !loops.is_empty() {
            for mark in &mut marks {
                // Most dots are far from the patches, and would only cost time.
                if let Mark::Discs { discs, .. } = mark {
                    let is_near = |centre: [f32; 2], patch: &Vec<[f32; 2]>| {
                        (patch[0][0]..patch[2][0]).contains(&centre[0])
                            && (patch[2][1]..patch[0][1]).contains(&centre[1])
                    };
                    discs.retain(|disc| loops.iter().any(|patch| is_near(disc.centre, patch)));
                }
            }
            let needs_clip = self.shading.is_some() || request.data.boundary.is_some();
            draw_on(
                &if needs_clip { vec![Mark::Clipped { loops, marks }] } else { marks },
                &mut image,
            );
        }
        RenderedView {
            request: request.clone(),
            view: grid.bounds(),
            image: Arc::new(color_image(image)),
            legend: base.legend.clone(),
            colours: self.colours.clone(),
            hues: self.hues,
            shading: self.shading,
            territories: Territories::default(),
            sharp: None,
            extent: Extent::Patches,
            timing: self.timing,
        }
    }

    fn underlay<'a>(&'a self, grid: &'a Grid) -> Underlay<'a> {
        let ViewRequest { projected, style, data, size, pixels_per_point, .. } = self.request;
        let (shading, boundary) = (self.shading.as_deref(), data.boundary.as_deref());
        let unit = pixels_per_point * grid.size()[0] as f32 / size[0] as f32;
        Underlay { shading, boundary, projection: &projected.projection, style, grid, unit }
    }

    /// Only if the points are too many to be drawn in each frame.
    fn dot_marks(&self, grid: &Grid) -> Vec<Mark> {
        let ViewRequest { projected, style, pixels_per_point, data, .. } = self.request;
        if projected.spec.points.len() <= MAX_LIVE_POINTS {
            return Vec::new();
        }
        let (dots, discs) = Dots::of_sites(projected.sites(), grid, style, *pixels_per_point);
        match &data.dots {
            Some((colours, lit)) => colours.marks(
                (&projected.spec.points, &projected.projection),
                grid,
                dots,
                lit.as_deref(),
            ),
            None => dots.marks(discs),
        }
    }

    /// With no diagram, the marks are all there is, on a see-through ground.
    fn with_marks(&self, mut image: Image, marks: &[Mark]) -> Image {
        if !self.request.style.layer.shows_diagram() {
            return draw_alone(marks, image.size);
        }
        draw_on(marks, &mut image);
        image
    }

    /// The piece as it was last painted, if nothing has changed since.
    fn painted(&self, piece: &Piece) -> Arc<PaintedPiece> {
        let mut slot = piece.painted.lock().unwrap_or_else(PoisonError::into_inner);
        let ViewRequest { style, plan, shared_colours, .. } = self.request.clone();
        let old = slot.take().filter(|old| {
            is_same(&old.hues, &self.hues)
                && old.plan == plan
                && old.shared_colours == shared_colours
        });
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
            plan,
            shared_colours,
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
            if !is_part {
                image = self.with_marks(
                    image,
                    &[self.underlay(&grid).marks(), self.dot_marks(&grid)].concat(),
                );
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
            let samples = samples.within(self.underlay(&grid).boundary_loops());
            let points_inside = samples.points_inside(&groups.groups, &grid);
            Some(Territories {
                points_inside,
                ..samples.trace(groups, &grid, &request.projected.projection)
            })
        };
        let ((image, counts), territories) = rayon::join(image, territories);
        let sharp = Sharp {
            whole_picture: (!view.is_tiled()).then(|| view.pieces[0].picture.clone()),
            counts,
        };
        RenderedView {
            request: request.clone(),
            view: grid.bounds(),
            image,
            legend: painted[0].colouring.legend(painted.iter().any(|painted| painted.has_stripes)),
            colours: painted[0].colouring.region_colours().unwrap_or(self.colours).clone(),
            hues: self.hues,
            shading: self.shading,
            territories: territories.unwrap_or_default(),
            sharp: (!is_part).then_some(sharp),
            extent: if is_part { Extent::Tiles } else { Extent::Whole },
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
