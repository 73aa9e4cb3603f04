//! What the pointer does on the canvas.

use super::screen::Screen;
use super::snapping;
use super::viewport::{Canvas, Gesture};
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::modes::{Tab, Tool};
use crate::app::point_tooltip::point_tooltip;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::ByAddress;
use crate::app::widgets::{ACCENT, zoom_factor};
use crate::format::rounded_to;
use crate::geometry::{Bounds, Point, RegionIndex, add, intersection, sub};
use crate::scene::Dataset;
use eframe::egui::{CursorIcon, PointerButton, Pos2, Response, Shape, Stroke, StrokeKind, Ui};
use std::sync::Arc;

/// How near the pointer must be to a point, in screen points.
const PICK_RADIUS: f32 = 8.0;

/// From this many points on, they crowd the screen.
const CROWDED: usize = 5000;

/// What the pointer can pick or move.
#[derive(Clone, Copy)]
pub(in crate::app) struct PointerTargets<'a> {
    pub screen: &'a Screen,
    pub points: &'a Arc<Dataset>,
    pub projected: Option<&'a ByAddress<ProjectedDiagram>>,
    pub selection: &'a [usize],
}

/// What the pointer rests on.
#[derive(Clone, Copy)]
pub(in crate::app) struct Hover {
    pub world: Point<2>,
    pub row: Option<usize>,
}

/// The row of the point under the pointer.
fn point_at(
    position: Pos2,
    screen: &Screen,
    points: &Arc<Dataset>,
    projected: Option<&ByAddress<ProjectedDiagram>>,
) -> Option<usize> {
    let away = |&row: &usize| screen.screen_from_user(points.xy[row]).distance(position);
    let row = match projected
        .filter(|projected| Arc::ptr_eq(&projected.spec.points.0, points))
        .and_then(|projected| projected.sites())
    {
        Some(sites) => sites.rows_of(&[sites.nearest(screen.world_from_screen(position))]).pop(),
        None => (0..points.len())
            .map(|row| (away(&row), row))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, row)| row),
    };
    // Where points crowd the screen, one is picked only by pointing right at it.
    row.filter(|row| {
        away(row) <= if points.len() > CROWDED { 0.5 * PICK_RADIUS } else { PICK_RADIUS }
    })
}

/// Paints the path, and once it is let go selects the points inside it.
fn lasso(
    response: &Response,
    targets: PointerTargets<'_>,
    path: &[Point<2>],
    actions: &mut Actions,
) {
    let PointerTargets { screen, points, selection, .. } = targets;
    let corners = path.iter().map(|&at| screen.screen_from_world(at)).collect();
    let painter = response.ctx.layer_painter(response.layer_id).with_clip_rect(screen.rect);
    painter.add(Shape::closed_line(corners, Stroke::new(1.5, ACCENT)));
    if response.drag_stopped() {
        // This untangles a path that crosses itself, or that runs clockwise.
        let inside = RegionIndex::new(&intersection(&[path.to_vec()], &[screen.view().as_loop()]));
        let kept = if response.ctx.input(|input| input.modifiers.shift) { selection } else { &[] };
        let is_selected = |point: &usize| {
            inside.region_at(screen.projection.world_from_user(points.xy[*point])).is_some()
                || kept.binary_search(point).is_ok()
        };
        actions.extend([
            Action::Select((0..points.len()).filter(is_selected).collect()),
            Action::ShowTab(Tab::Groups),
        ]);
    }
}

impl Canvas {
    pub fn interact(
        &mut self,
        response: &Response,
        targets: PointerTargets<'_>,
        actions: &mut Actions,
    ) -> Option<Hover> {
        let (context, PointerTargets { screen, points, projected, selection }) =
            (&response.ctx, targets);
        let position =
            response.interact_pointer_pos().or(response.hover_pos()).filter(|_| self.is_ready())?;
        let (world, shift) =
            (screen.world_from_screen(position), context.input(|input| input.modifiers.shift));
        let under = |position: Pos2| {
            point_at(position, screen, points, projected).filter(|_| self.can_move_points())
        };
        if response.drag_started() {
            let origin = context.input(|input| input.pointer.press_origin()).unwrap_or(position);
            let is_primary = response.drag_started_by(PointerButton::Primary);
            let from = screen.world_from_screen(origin);
            self.gesture = Some(match under(origin).filter(|_| is_primary && !shift) {
                Some(row) => {
                    let rows =
                        if selection.contains(&row) { selection.to_vec() } else { vec![row] };
                    actions.push(Action::Select(rows.clone()));
                    let points = rows.into_iter().map(|row| (row, points.xy[row])).collect();
                    Gesture::Move { from: screen.projection.unwrapped_from_world(from), points }
                }
                None if is_primary && self.tool() == Tool::Lasso => Gesture::Lasso(vec![from]),
                None if is_primary && (shift || self.tool() == Tool::Select) => {
                    Gesture::Frame { from }
                }
                None => Gesture::Pan,
            });
        }
        if response.dragged() || response.drag_stopped() {
            self.drag(response, targets, world, actions);
            return None;
        }
        let row = point_at(position, screen, points, projected);
        self.click(response, targets, Hover { world, row }, actions);
        let zoom = f64::from(zoom_factor(context));
        if zoom != 1.0 {
            self.set_camera(self.camera.zoomed(zoom, world));
            context.request_repaint();
        }
        context.set_cursor_icon(if row.is_some() && self.can_move_points() {
            CursorIcon::Grab
        } else {
            CursorIcon::Crosshair
        });
        if let Some(row) = row {
            response.clone().on_hover_ui_at_pointer(|ui| point_tooltip(ui, points, row));
        }
        Some(Hover { world, row })
    }

    fn click(
        &self,
        response: &Response,
        targets: PointerTargets<'_>,
        Hover { world, row }: Hover,
        actions: &mut Actions,
    ) {
        let shift = response.ctx.input(|input| input.modifiers.shift);
        if response.secondary_clicked() {
            actions.extend(
                row.filter(|_| !self.is_locked).map(|row| Action::Edit(Edit::Delete(vec![row]))),
            );
        } else if response.clicked() {
            actions.push(match (self.tool(), row) {
                _ if shift || self.tool() == Tool::Inspect => Action::Pin(Some(world)),
                (Tool::Add, None) => Action::Edit(Edit::Add(Dataset::plain(vec![self.placed(
                    self.projection.user_from_world(world),
                    targets,
                    None,
                )]))),
                _ => Action::Select(row.into_iter().collect()),
            });
        }
    }

    /// A click is no more exact than the screen, so the digits past that are dropped.
    fn rounded(&self, point: Point<2>) -> Point<2> {
        point.map(|along| rounded_to(along, 0.1 * self.resolution()))
    }

    fn placed(
        &self,
        point: Point<2>,
        targets: PointerTargets<'_>,
        moved: Option<usize>,
    ) -> Point<2> {
        match self.grid_step() {
            Some(step) => snapping::snapped(point, step, targets.screen, targets.points, moved),
            None => self.rounded(point),
        }
    }

    fn can_move_points(&self) -> bool {
        !self.is_locked && matches!(self.tool(), Tool::Add | Tool::Select)
    }

    fn grid_step(&self) -> Option<f64> {
        (self.snaps && !self.is_locked).then(|| snapping::grid_step(self.resolution()))
    }

    pub fn paint_grid(&self, ui: &Ui, screen: &Screen) {
        if let Some(step) = self.grid_step() {
            let ink = ui.visuals().text_color().gamma_multiply(0.55);
            snapping::paint_grid(&ui.painter_at(screen.rect), screen, step, ink);
        }
    }

    /// Moves points by some steps across and up the screen. A step is one of the grid, or else
    /// about one screen point.
    pub fn nudge(&self, points: &Dataset, rows: &[usize], steps: [f64; 2]) -> Edit {
        let step = self
            .grid_step()
            .unwrap_or_else(|| rounded_to(self.resolution(), 0.5 * self.resolution()));
        let [low, high] =
            [self.view().min, self.view().max].map(|it| self.projection.unwrapped_from_world(it));
        let by = [0, 1].map(|axis| steps[axis] * step * (high[axis] - low[axis]).signum());
        // Sums of round numbers would gather digits.
        let moved = |row: usize| add(points.xy[row], by).map(|it| rounded_to(it, 1e-9 * step));
        Edit::Move(rows.iter().map(|&row| (row, moved(row))).collect())
    }

    fn drag(
        &mut self,
        response: &Response,
        targets: PointerTargets<'_>,
        world: Point<2>,
        actions: &mut Actions,
    ) {
        let PointerTargets { screen, points, .. } = targets;
        let has_moved =
            response.drag_delta() != eframe::egui::Vec2::ZERO || response.drag_started();
        if let Some(Gesture::Lasso(path)) = self.gesture.as_mut().filter(|_| has_moved) {
            path.push(world);
        }
        match &self.gesture {
            Some(Gesture::Lasso(path)) => lasso(response, targets, path, actions),
            Some(Gesture::Pan) if has_moved => {
                self.set_camera(self.camera.dragged(response.drag_delta()));
                response.ctx.request_repaint();
            }
            Some(Gesture::Move { from, points }) if has_moved => {
                let by = sub(screen.projection.unwrapped_from_world(world), *from);
                // One point lands on round numbers. Several keep their exact shape.
                let together = self
                    .grid_step()
                    .map_or(self.rounded(by), |step| by.map(|it| snapping::on_grid(it, step)));
                let moved = |&(row, start): &(usize, Point<2>)| match points.len() {
                    1 => (row, self.placed(add(start, by), targets, Some(row))),
                    _ => (row, add(start, together)),
                };
                actions.push(Action::Edit(Edit::Move(points.iter().map(moved).collect())));
            }
            Some(Gesture::Frame { from }) => {
                let frame = Bounds::of([*from, world]);
                let painter =
                    response.ctx.layer_painter(response.layer_id).with_clip_rect(screen.rect);
                let (fill, edge) = (ACCENT.gamma_multiply(0.12), Stroke::new(1.0, ACCENT));
                painter.rect(screen.rect_of(&frame), 0.0, fill, edge, StrokeKind::Middle);
                if response.drag_stopped() {
                    let is_inside = |&row: &usize| {
                        frame.contains(screen.projection.world_from_user(points.xy[row]))
                    };
                    actions.push(Action::Select((0..points.len()).filter(is_inside).collect()));
                }
            }
            _ => {}
        }
        if response.drag_stopped() {
            self.release();
        }
    }
}
