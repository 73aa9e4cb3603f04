//! One view of one diagram, kept up to date in the background: first its trees, then its picture.

use super::task::{Desk, Problem, Same, Task};
use crate::diagram::{Core, Grid};
use crate::geometry::Bounds;
use crate::job::Job;
use crate::render::{
    ClusterColours, Colouring, Dots, Emphasis, Image, Legend, Picture, Raster, Reading,
};
use crate::scene::{Dataset, Projection, Scale, Style};
use crate::{Diagram, Error, Settings};
use eframe::egui::{Color32, ColorImage, Context, TextureHandle, TextureOptions};
use std::sync::Arc;
use std::time::Instant;

/// Up to this many points are drawn each frame, so that they keep up with the hand. More go into
/// the picture.
pub(super) const MAX_LIVE_POINTS: usize = 2000;
/// What a diagram is made from.
#[derive(Clone, PartialEq)]
pub(super) struct Recipe {
    pub points: Same<Dataset>,
    pub scale: Scale,
    pub settings: Settings,
}

pub(super) struct Built {
    pub recipe: Recipe,
    pub projection: Projection,
    pub advice: Option<String>,
    pub diagram: Diagram,
    colours: Arc<ClusterColours>,
}

impl Built {
    /// Takes the trees from `before` if it has the same points.
    pub fn new(recipe: Recipe, before: Option<&Self>, job: &Job) -> Result<Self, Error> {
        let (projection, advice) = Projection::new(recipe.scale, &recipe.points);
        let (trees, colours) = match before
            .filter(|b| b.recipe.points == recipe.points && b.projection == projection)
        {
            Some(before) => (before.core().map(|core| core.trees.clone()), before.colours.clone()),
            None => {
                let trees = Diagram::trees_of(recipe.points.point_set(&projection)?);
                let colours =
                    trees.as_deref().map_or_else(ClusterColours::default, ClusterColours::new);
                (trees, Arc::new(colours))
            }
        };
        Ok(Self {
            diagram: Diagram::over(trees, recipe.settings, job)?,
            recipe,
            projection,
            advice,
            colours,
        })
    }

    pub fn core(&self) -> Option<&Core<2>> {
        self.diagram.core()
    }
}

/// What a picture is made from.
#[derive(Clone, PartialEq)]
pub(super) struct Request {
    pub built: Same<Built>,
    pub view: Bounds<2>,
    pub size: [u32; 2],
    pub pixels_per_point: f32,
    pub reading: Reading,
    pub style: Style,
    pub emphasis: Option<Emphasis>,
}

pub(super) struct Shot {
    pub request: Request,
    pub image: Arc<ColorImage>,
    pub legend: Legend,
    /// `None` for a coarse pass.
    pub sharp: Option<Sharp>,
    /// About how long a sharp picture takes, in seconds.
    cost: f64,
}

#[derive(Clone)]
pub(super) struct Sharp {
    picture: Arc<Picture>,
    pub cells: u64,
    /// Pixels whose cells are finer than they are.
    pub fine_pixels: u64,
    pub depth: usize,
}

/// A shot on the graphics card.
pub(super) struct Shown {
    pub shot: Arc<Shot>,
    pub texture: TextureHandle,
}

#[derive(Default)]
pub(super) struct Pane {
    pub built: Task<Recipe, Built>,
    pub shots: Task<Request, Shot>,
    /// The last coarse pass and the last sharp picture, to be drawn in that order.
    pub shown: [Option<Shown>; 2],
}

impl Pane {
    /// `sibling` is another pane's diagram, whose trees may serve.
    pub fn build(&mut self, context: &Context, recipe: Recipe, sibling: Option<Arc<Built>>) {
        self.built.want(context, Some(recipe), |recipe, before, desk| {
            Ok(Built::new(recipe.clone(), sibling.or(before).as_deref(), &desk.job)?)
        });
    }

    pub fn shoot(&mut self, context: &Context, request: Option<Request>) {
        self.shots.want(context, request, develop);
        let Some(shot) = self.shots.latest() else { return };
        if self.shown.iter().flatten().any(|shown| Arc::ptr_eq(&shown.shot, shot)) {
            return;
        }
        let options =
            if shot.sharp.is_some() { TextureOptions::NEAREST } else { TextureOptions::LINEAR };
        let shown = Some(Shown {
            shot: shot.clone(),
            texture: context.load_texture("diagram", shot.image.clone(), options),
        });
        self.shown = match self.shown[1].take() {
            _ if shot.sharp.is_some() => [None, shown],
            // After a pan, the old picture is still the better one where it reaches.
            old => [shown, old.filter(|old| old.shot.request.is_as_good_as(&shot.request))],
        };
    }

    /// The newest diagram. There is none while the scene's own cannot be built.
    pub fn diagram(&self) -> Option<Same<Built>> {
        self.built.latest().filter(|_| self.built.problem().is_none()).cloned().map(Same)
    }

    pub fn is_busy(&self) -> bool {
        self.built.is_busy() || self.shots.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.built.problem().or(self.shots.problem())
    }
}

impl Request {
    fn is_as_good_as(&self, coarse: &Self) -> bool {
        let moved = Self { view: coarse.view, size: coarse.size, ..self.clone() };
        moved == *coarse && self.view.side() < 4.0 * coarse.view.side()
    }

    fn paint(&self, picture: &Picture, is_sharp: bool) -> (Arc<ColorImage>, Legend) {
        let plain = Style { outlines: false, borders: false, hatching: false, ..self.style };
        let mut colouring = Colouring::new(self.style, &self.built.diagram, picture);
        let legend = colouring.legend();
        colouring.style = if is_sharp { self.style } else { plain };
        let line_width = (self.pixels_per_point - 0.25).round().max(1.0) as u32;
        let mut image = Raster {
            colouring: &colouring,
            emphasis: self.emphasis.as_ref(),
            line_width,
            rows_below: 0,
        }
        .paint(picture);
        if let Some(core) = self
            .built
            .core()
            .filter(|_| is_sharp && self.built.recipe.points.len() > MAX_LIVE_POINTS)
        {
            let (dots, discs) =
                Dots::place(&core.trees, &picture.grid, &self.style, self.pixels_per_point);
            dots.paint(&discs, &mut image);
        }
        (Arc::new(color_image(image)), legend)
    }
}

pub(super) fn color_image(Image { size, pixels }: Image) -> ColorImage {
    let pixels = pixels.into_iter().map(|[r, g, b, a]| Color32::from_rgba_unmultiplied(r, g, b, a));
    ColorImage::new(size.map(|side| side as usize), pixels.collect())
}

fn develop(
    request: &Request,
    before: Option<Arc<Shot>>,
    desk: &Desk<Shot>,
) -> Result<Shot, Problem> {
    let shot = |picture: &Picture, sharp: Option<Sharp>, cost: f64| {
        let (image, legend) = request.paint(picture, sharp.is_some());
        Shot { request: request.clone(), image, legend, sharp, cost }
    };
    if let Some(Shot { request: old, sharp: Some(sharp), cost, .. }) = before.as_deref()
        && (&old.built, old.view, old.size, old.reading)
            == (&request.built, request.view, request.size, request.reading)
    {
        return Ok(shot(&sharp.picture, Some(sharp.clone()), *cost));
    }
    let take = |coarseness: u32, progress: f64| {
        let grid = Grid::new(request.view, request.size.map(|side| side.div_ceil(coarseness)));
        let source = (&request.built.diagram, &*request.built.colours);
        Picture::take(source, grid, (request.reading, false), (&desk.job, progress))
    };
    // What the last picture cost is a guide only to one of the same kind.
    let kind = |r: &Request| {
        (
            r.built.recipe.points.len().max(1).ilog2(),
            r.built.recipe.settings.model,
            r.built.recipe.settings.engine,
            r.reading,
        )
    };
    let cost =
        before.filter(|before| kind(&before.request) == kind(request)).map(|before| before.cost);
    for &coarseness in request.reading.coarse_passes(cost) {
        let (started, share) = (Instant::now(), 0.7 / f64::from(coarseness * coarseness));
        let picture = take(coarseness, share)?;
        let at_least = started.elapsed().as_secs_f64() * f64::from(coarseness);
        desk.publish(shot(&picture, None, cost.unwrap_or(0.0).max(at_least)));
    }
    let started = Instant::now();
    let picture = Arc::new(take(1, 1.0 - desk.job.progress())?);
    let ((cells, fine_pixels), depth) = (picture.counts(), picture.depth());
    let sharp = Sharp { picture: picture.clone(), cells, fine_pixels, depth };
    Ok(shot(&picture, Some(sharp), started.elapsed().as_secs_f64()))
}
