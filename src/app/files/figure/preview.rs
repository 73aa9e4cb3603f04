//! The picture in the export dialog. It is the figure itself, drawn with fewer pixels.

use super::request::FigureRequest;
use crate::app::files::snapshot::Snapshot;
use crate::app::pane::color_image;
use crate::app::task::{ByAddress, Problem, Task};
use crate::job::Job;
use crate::render::FigureFormat;
use eframe::egui::{
    self, Color32, Context, Rect, Sense, Stroke, TextureHandle, TextureOptions, Ui, Vec2,
};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The picture has this many pixels for each one that shows it, which smooths its lines.
const OVERSAMPLING: f32 = 1.5;
/// A picture that takes longer than this comes first with this many times fewer pixels a side.
const QUICK: Duration = Duration::from_millis(300);
const COARSENESS: u32 = 4;
/// Round the page, and the side of a square of the pattern behind a see-through one, in points.
const MARGIN: f32 = 10.0;
const CHEQUER: f32 = 8.0;

struct Drawn {
    texture: TextureHandle,
    notice: Option<String>,
    is_quick: bool,
}

#[derive(Clone, PartialEq)]
struct Key {
    snapshot: ByAddress<Snapshot>,
    request: FigureRequest,
    /// The pixels on the picture's longer side.
    longest: u32,
}

impl Key {
    fn draw(&self, coarseness: u32, context: &Context, job: &Job) -> Result<Drawn, Problem> {
        let (Self { snapshot, request, longest }, started) = (self, Instant::now());
        let mut drawn =
            request.page(snapshot, Some(longest / coarseness), FigureFormat::Png, job)?;
        let (notice, image) = (drawn.notices.pop(), color_image(drawn.page.image()));
        let texture = context.load_texture("preview", image, TextureOptions::LINEAR);
        Ok(Drawn { texture, notice, is_quick: coarseness == 1 && started.elapsed() < QUICK })
    }
}

#[derive(Default)]
pub(super) struct Preview(Task<Key, Drawn>);

impl Preview {
    /// Call each frame. `room` is the size that it will be shown at.
    pub fn update(
        &mut self,
        ui: &Ui,
        room: Vec2,
        snapshot: &Arc<Snapshot>,
        request: &FigureRequest,
    ) {
        let (context, [width, height]) =
            (ui.ctx().clone(), request.size(snapshot).sides.map(|side| side as f32));
        let shown = (room / Vec2::new(width, height)).min_elem() * width.max(height);
        let longest = (OVERSAMPLING * context.pixels_per_point() * shown) as u32;
        let key = Key { snapshot: ByAddress(snapshot.clone()), request: request.clone(), longest };
        self.0.request(ui.ctx(), Some(key), move |key, before, reporter| {
            // Trees and exact borders cost the same at any size.
            let gains =
                key.request.tree.is_none() && !key.request.style.exact && key.snapshot.has_cells();
            // A fault that only the coarse picture has, such as too few pixels, is none of the figure's.
            if gains
                && before.is_none_or(|before| !before.is_quick)
                && let Ok(coarse) = key.draw(COARSENESS, &context, &reporter.job)
            {
                reporter.publish(coarse);
            }
            key.draw(1, &context, &reporter.job)
        });
    }

    pub fn is_busy(&self) -> bool {
        self.0.is_busy()
    }

    /// Why the figure cannot be drawn.
    pub fn problem(&self) -> Option<&Problem> {
        self.0.problem()
    }

    pub fn notice(&self) -> Option<&str> {
        self.0.latest()?.notice.as_deref()
    }

    /// The last picture stays until there is a new one.
    pub fn ui(&self, ui: &mut Ui, size: Vec2) {
        let (area, response) = ui.allocate_exact_size(size, Sense::hover());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Preview"));
        let painter = ui.painter_at(area);
        painter.rect_filled(
            area,
            4.0,
            Color32::from_gray(if ui.visuals().dark_mode { 60 } else { 205 }),
        );
        if let Some(Drawn { texture, .. }) = self.0.latest().map(|drawn| &**drawn) {
            let scale = (area.shrink(MARGIN).size() / texture.size_vec2()).min_elem();
            let page = Rect::from_center_size(area.center(), scale * texture.size_vec2());
            chequer(&ui.painter_at(page), page);
            let whole = Rect::from_min_size(egui::Pos2::ZERO, Vec2::splat(1.0));
            painter.image(texture.id(), page, whole, Color32::WHITE);
            if self.problem().is_some() {
                painter.rect_filled(page, 0.0, ui.visuals().window_fill.gamma_multiply(0.8));
            }
            painter.rect_stroke(
                page,
                0.0,
                Stroke::new(1.0, Color32::GRAY),
                egui::StrokeKind::Outside,
            );
        }
        if self.is_busy() {
            let corner = Rect::from_min_size(area.min + Vec2::splat(4.0), Vec2::splat(18.0));
            egui::Spinner::new().paint_at(ui, corner);
        }
    }
}

fn chequer(painter: &egui::Painter, page: Rect) {
    painter.rect_filled(page, 0.0, Color32::from_gray(190));
    let [columns, rows] = [page.width(), page.height()].map(|side| (side / CHEQUER).ceil() as u16);
    let mut mesh = egui::Mesh::default();
    for row in 0..rows {
        for column in (row % 2..columns).step_by(2) {
            let corner = page.min + CHEQUER * Vec2::new(column.into(), row.into());
            let square = Rect::from_min_size(corner, Vec2::splat(CHEQUER));
            mesh.add_colored_rect(square, Color32::from_gray(160));
        }
    }
    painter.add(mesh);
}
