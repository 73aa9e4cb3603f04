//! What both trees share: the area that they are painted in, and how it takes the pointer and keys.

use super::links::{Links, Pointed};
use crate::app::marks::MarkPainter;
use crate::app::panels::SharedState;
use crate::app::widgets;
use crate::render::trees::{Drawing, Key as TreeKey};
use crate::scene::Theme;
use eframe::egui::{
    self, Color32, EventFilter, Key, Modifiers, Painter, Rect, Response, Sense, Ui, Vec2,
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

/// The width of a text at a size, as the window sets it.
pub(super) fn text_measure(ui: &Ui) -> impl Fn(&str, f32) -> f32 + use<> {
    let painter = ui.painter().clone();
    move |text, size| {
        painter
            .layout_no_wrap(text.into(), widgets::figure_font(size), Color32::PLACEHOLDER)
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
        let factor = widgets::zoom_factor(&self.response.ctx);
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
        let on = |painter| MarkPainter { painter, origin: rect.min, scale: 1.0 };
        let clipped = self.painter.with_clip_rect(rect);
        on(&clipped).paint(&std::mem::take(&mut drawing.marks));
        self.key.draw(rect.height(), &mut drawing);
        on(&self.painter).paint(&drawing.marks);
    }
}
