//! What both trees share: the area that they are painted in, and how it takes the pointer and keys.

use super::links::{Links, Pointed};
use crate::app::panels::SharedState;
use crate::app::widgets;
use crate::render::trees::{Drawing, Key as TreeKey, Shape};
use crate::scene::Theme;
use eframe::egui::{
    self, Align2, Color32, EventFilter, FontId, Key, Modifiers, Painter, Pos2, Rect, Response,
    Sense, Stroke, Ui, Vec2,
};

/// A tree that is lower than this gives up its key.
const MIN_HEIGHT_WITH_KEY: f32 = 300.0;

#[derive(Clone, Copy)]
pub(super) struct TreeInputs<'a> {
    pub shared: &'a SharedState<'a>,
    pub links: &'a Links,
    /// Whether the arrow keys are this tree's.
    pub has_keys: bool,
}

#[derive(Default)]
pub(super) struct TreeOutcome {
    pub pointed: Option<Pointed>,
    pub was_clicked: bool,
}

/// The width of a text at a size, in the window's font.
pub(super) fn text_measure(ui: &Ui) -> impl Fn(&str, f32) -> f32 + use<> {
    let painter = ui.painter().clone();
    move |text, size| {
        painter
            .layout_no_wrap(text.into(), FontId::proportional(size), Color32::PLACEHOLDER)
            .size()
            .x
    }
}

/// The rest of a panel, as a sheet that a tree is drawn on.
pub(super) struct Surface {
    pub response: Response,
    painter: Painter,
    key: TreeKey,
}

impl Surface {
    pub fn new(ui: &mut Ui, name: &str, key: TreeKey, theme: Theme) -> Self {
        let whole = ui.available_rect_before_wrap();
        let whole =
            Rect::from_min_size(whole.min.round(), whole.size().floor().max(Vec2::splat(40.0)));
        let key = if whole.height() >= MIN_HEIGHT_WITH_KEY { key } else { TreeKey::default() };
        let rect = whole.with_max_y(whole.bottom() - key.height());
        let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click_and_drag());
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Image, true, name));
        ui.painter().rect_filled(whole, 3.0, widgets::colour(theme.paper()));
        Self { response, painter: ui.painter_at(whole), key }
    }

    pub fn size(&self) -> [f32; 2] {
        self.response.rect.size().into()
    }

    /// Where the pointer rests, in the drawing.
    pub fn pointer(&self) -> Option<[f32; 2]> {
        let response = &self.response;
        let at = response
            .hover_pos()
            .or(response.interact_pointer_pos())
            .filter(|_| !response.dragged())?;
        Some((at - response.rect.min).into())
    }

    /// By how much the wheel or a pinch has zoomed in, and about where.
    pub fn zoom(&self) -> Option<(f32, [f32; 2])> {
        let factor = self
            .response
            .ctx
            .input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 200.0).exp());
        self.pointer().filter(|_| factor != 1.0).map(|at| (factor.clamp(0.01, 100.0), at))
    }

    /// Takes those of `keys` that were pressed, unless they are meant for another widget.
    pub fn pressed(&self, keys: &[Key], has_keys: bool) -> Vec<Key> {
        let (context, id) = (&self.response.ctx, self.response.id);
        let filter =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        let is_listening = context.memory_mut(|memory| {
            memory.set_focus_lock_filter(id, filter);
            memory.top_modal_layer().is_none()
                && memory.focused().map_or(has_keys, |focused| focused == id)
        });
        if !is_listening || egui::Popup::is_any_open(context) {
            return Vec::new();
        }
        let presses = |&key: &Key| {
            std::iter::repeat_n(
                key,
                context.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)),
            )
        };
        keys.iter().flat_map(presses).collect()
    }

    /// Paints the tree, and the key under it.
    pub fn paint(&self, mut drawing: Drawing<'_>) {
        let rect = self.response.rect;
        let painter = self.painter.with_clip_rect(rect);
        drawing.shapes.drain(..).for_each(|shape| paint_shape(&painter, rect.min, shape));
        self.key.draw(rect.height(), &mut drawing);
        drawing.shapes.drain(..).for_each(|shape| paint_shape(&self.painter, rect.min, shape));
    }
}

fn paint_shape(painter: &Painter, origin: Pos2, shape: Shape) {
    let placed =
        |corners: Vec<[f32; 2]>| corners.into_iter().map(|at| origin + at.into()).collect();
    match shape {
        Shape::Rectangle { rectangle, colour } => {
            let rect =
                Rect::from_min_max(origin + rectangle.min.into(), origin + rectangle.max.into());
            painter.rect_filled(rect, 0.0, widgets::colour(colour))
        }
        Shape::Polygon { corners, colour } => {
            // A plain mesh, since smoothing the edges of a thin wedge grows a spike at its tip.
            let (mut mesh, corners): (_, Vec<Pos2>) = (egui::Mesh::default(), placed(corners));
            corners.iter().for_each(|&corner| mesh.colored_vertex(corner, widgets::colour(colour)));
            (2..corners.len() as u32).for_each(|last| mesh.add_triangle(0, last - 1, last));
            painter.add(mesh)
        }
        Shape::Line { corners, is_closed, colour, width } => {
            let line = if is_closed { egui::Shape::closed_line } else { egui::Shape::line };
            painter.add(line(placed(corners), Stroke::new(width, widgets::colour(colour))))
        }
        Shape::Text { text, at, anchor, size, colour } => {
            let galley =
                painter.layout_no_wrap(text, FontId::proportional(size), widgets::colour(colour));
            let left = origin + Vec2::from(at) - anchor * galley.size().x * Vec2::X;
            let rect = Align2::LEFT_CENTER.anchor_size(left, galley.size());
            painter.add(egui::Shape::galley(rect.min, galley, Color32::PLACEHOLDER))
        }
    };
}
