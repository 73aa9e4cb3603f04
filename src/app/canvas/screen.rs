//! The canvas's one transform, in doubles so that it holds at any zoom.

use crate::diagram::Grid;
use crate::geometry::{Bounds, Point, add, scaled, sub};
use crate::limits::MAX_COORDINATE;
use crate::scene::Projection;
use eframe::egui::{Color32, Painter, Pos2, Rect, TextureHandle, Ui, Vec2};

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
    pub fn size_in_pixels(&self, ui: &Ui) -> [u32; 2] {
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

    pub fn grid(&self, ui: &Ui) -> Grid {
        Grid::new(self.view(), self.size_in_pixels(ui))
    }

    /// Paints a texture that shows `view` in the world coordinates of `of`, where that now is.
    pub fn paint_texture(
        &self,
        painter: &Painter,
        texture: &TextureHandle,
        view: &Bounds<2>,
        of: &Projection,
        tint: Color32,
    ) {
        let whole = if *of == self.projection {
            *view
        } else {
            self.projection.world_box(&of.unwrapped_box(view))
        };
        let Some(part) = whole.overlap(&self.view()) else { return };
        let share = |corner: Point<2>, axis: usize| {
            ((corner[axis] - whole.min[axis]) / whole.extent()[axis]) as f32
        };
        let [low, high] =
            [part.min, part.max].map(|corner| Pos2::new(share(corner, 0), 1.0 - share(corner, 1)));
        let rect = if whole == self.view() { self.rect } else { self.rect_of(&part) };
        painter.image(texture.id(), rect, Rect::from_two_pos(low, high), tint);
    }
}
