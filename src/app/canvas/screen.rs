//! The canvas's one transform, in doubles so that it holds at any zoom.

use crate::geometry::{Bounds, Point, add, scaled, sub};
use crate::limits::MAX_COORDINATE;
use crate::scene::Projection;
use eframe::egui::{Pos2, Rect, Vec2};

/// Screen coordinates are kept this near, where single precision is still good.
const MAX_SCREEN_OFFSET: f64 = 30_000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::app) struct Camera {
    pub centre: Point<2>,
    /// World units a screen point, on both axes.
    pub unit: f64,
}

impl Camera {
    pub fn showing(view: &Bounds<2>, size: Vec2) -> Self {
        let [width, height] = view.extent();
        let unit = (width / f64::from(size.x.max(1.0))).max(height / f64::from(size.y.max(1.0)));
        Self { centre: view.centre(), unit }.clamped()
    }

    /// Neighbouring pixels stay different doubles, and the view stays near the limits.
    pub fn clamped(self) -> Self {
        let centre = self.centre.map(|along| along.clamp(-MAX_COORDINATE, MAX_COORDINATE));
        let grain = centre.into_iter().map(f64::abs).fold(1e-270, f64::max) * f64::EPSILON;
        Self { centre, unit: self.unit.clamp(4.0 * grain, MAX_COORDINATE / 20.0) }
    }

    /// `fixed` stays where it is on the screen.
    pub fn zoomed(self, factor: f64, fixed: Point<2>) -> Self {
        let unit = Self { unit: self.unit / factor, ..self }.clamped().unit;
        Self { centre: add(fixed, scaled(sub(self.centre, fixed), unit / self.unit)), unit }
    }

    pub fn dragged(self, by: Vec2) -> Self {
        Self {
            centre: add(self.centre, scaled([-f64::from(by.x), f64::from(by.y)], self.unit)),
            ..self
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(in crate::app) struct Screen {
    pub rect: Rect,
    pub camera: Camera,
    pub projection: Projection,
}

impl Screen {
    pub fn view(&self) -> Bounds<2> {
        let half = [self.rect.width(), self.rect.height()]
            .map(|side| 0.5 * f64::from(side.max(1.0)) * self.camera.unit);
        Bounds::new(sub(self.camera.centre, half), add(self.camera.centre, half))
    }

    /// No larger than a texture can be.
    pub fn size_in_pixels(&self, ui: &eframe::egui::Ui) -> [u32; 2] {
        let max_side = ui.input(|input| input.max_texture_side) as f32;
        [self.rect.width(), self.rect.height()]
            .map(|points| (points * ui.pixels_per_point()).round().clamp(1.0, max_side) as u32)
    }

    pub fn screen_from_world(&self, world: Point<2>) -> Pos2 {
        let [x, y] = sub(world, self.camera.centre).map(|along| {
            (along / self.camera.unit).clamp(-MAX_SCREEN_OFFSET, MAX_SCREEN_OFFSET) as f32
        });
        self.rect.center() + Vec2::new(x, -y)
    }

    pub fn screen_from_user(&self, point: Point<2>) -> Pos2 {
        self.screen_from_world(self.projection.world_from_user(point))
    }

    pub fn world_from_screen(&self, position: Pos2) -> Point<2> {
        self.camera.dragged(self.rect.center() - position).centre
    }

    pub fn rect_of(&self, bounds: &Bounds<2>) -> Rect {
        Rect::from_two_pos(self.screen_from_world(bounds.min), self.screen_from_world(bounds.max))
    }

    /// The part of a segment that is in view.
    pub fn segment(&self, from: Point<2>, to: Point<2>) -> Option<[Pos2; 2]> {
        let (view, run) = (self.view(), sub(to, from));
        let (mut enters, mut leaves) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            let [a, b] =
                [view.min[axis], view.max[axis]].map(|face| (face - from[axis]) / run[axis]);
            (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
        }
        (enters < leaves).then(|| {
            [enters, leaves].map(|share| self.screen_from_world(add(from, scaled(run, share))))
        })
    }
}
