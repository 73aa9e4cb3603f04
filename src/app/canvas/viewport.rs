//! Where the canvas looks, and its axes.

use super::screen::{Camera, Screen};
use crate::app::modes::Tool;
use crate::app::projected::ProjectedDiagram;
use crate::geometry::{Bounds, Point};
use crate::scene::{Projection, Scene, Tick};
use eframe::egui::{self, Rect, Response, Ui};
use egui_plot::{GridInput, GridMark, Plot, PlotBounds};
use std::cell::{Cell, RefCell};

/// In screen points, of a tick's label.
const HALF_DIGIT: f64 = 4.0;
const HALF_LINE: f64 = 7.0;

/// Where the canvas is to look, once it knows enough.
#[derive(Clone, Copy)]
enum PendingView {
    /// At the scene's points, or at this view of them in the user's coordinates. Both wait for
    /// the projection.
    Scene(Option<Bounds<2>>),
    /// This waits for the canvas's size.
    World(Bounds<2>),
}

pub(super) enum Gesture {
    Pan,
    /// Where the drag began, and where each moved point was then, in the user's coordinates.
    Move {
        from: Point<2>,
        points: Vec<(usize, Point<2>)>,
    },
    Frame {
        from: Point<2>,
    },
    /// Where the pointer has been, in world coordinates.
    Lasso(Vec<Point<2>>),
}

pub(in crate::app) struct Canvas {
    /// While the points are locked, Inspect stands in for Add.
    pub chosen_tool: Tool,
    pub is_locked: bool,
    pub snaps: bool,
    pub(super) camera: Camera,
    pub(super) projection: Projection,
    pending_view: Option<PendingView>,
    /// The view that was last asked for, kept whole through resizing until the user moves.
    fitted_view: Option<Bounds<2>>,
    rect: Rect,
    pub(super) gesture: Option<Gesture>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            chosen_tool: Tool::Add,
            is_locked: false,
            snaps: false,
            camera: Camera { centre: [0.5; 2], unit: 0.002 },
            projection: Projection::IDENTITY,
            pending_view: Some(PendingView::Scene(None)),
            fitted_view: None,
            rect: Rect::from_min_size(egui::Pos2::ZERO, egui::Vec2::splat(500.0)),
            gesture: None,
        }
    }
}

impl Canvas {
    pub fn tool(&self) -> Tool {
        if self.is_locked && self.chosen_tool == Tool::Add {
            Tool::Inspect
        } else {
            self.chosen_tool
        }
    }

    pub fn screen(&self) -> Screen {
        Screen { rect: self.rect, camera: self.camera, projection: self.projection }
    }

    /// In world coordinates.
    pub fn view(&self) -> Bounds<2> {
        self.screen().view()
    }

    /// About how much of the user's coordinates one screen point covers.
    pub fn resolution(&self) -> f64 {
        // Measured over the whole view, since one point's width may be lost beside a large coordinate.
        let (view, projection) = (self.view(), &self.projection);
        let (user, world) = (projection.unwrapped_box(&view).extent(), view.extent());
        let along = |axis: usize| self.camera.unit * user[axis] / world[axis];
        Some(along(0).min(along(1)))
            .filter(|resolution| *resolution > 0.0)
            .unwrap_or(self.camera.unit)
    }

    /// Whether the camera and the projection are the open scene's.
    pub fn is_ready(&self) -> bool {
        !matches!(self.pending_view, Some(PendingView::Scene(_)))
    }

    pub fn fit(&mut self) {
        self.restore(None);
    }

    pub fn restore(&mut self, view: Option<Bounds<2>>) {
        (self.pending_view, self.gesture) = (Some(PendingView::Scene(view)), None);
    }

    pub fn show(&mut self, view: Bounds<2>) {
        self.pending_view = Some(PendingView::World(view));
    }

    pub fn zoom(&mut self, factor: f64) {
        self.set_camera(self.camera.zoomed(factor, self.camera.centre));
    }

    pub(super) fn set_camera(&mut self, camera: Camera) {
        (self.camera, self.fitted_view) = (self.on_globe(camera.clamped()), None);
    }

    /// On a map, the view is no larger than shows the whole globe, and stays on it.
    fn on_globe(&self, camera: Camera) -> Camera {
        let Some(globe) = self.projection.globe() else { return camera };
        let camera = Camera {
            unit: camera.unit.min(Camera::showing(&globe, self.rect.size()).unit),
            ..camera
        };
        let view = Screen { camera, ..self.screen() }.view();
        if globe.encloses(&view) {
            camera
        } else {
            Camera { centre: crate::render::slid_into(&view, &globe).centre(), ..camera }
        }
    }

    pub fn is_moving_points(&self) -> bool {
        matches!(self.gesture, Some(Gesture::Move { .. }))
    }

    /// Ends a drag.
    pub fn release(&mut self) {
        self.gesture = None;
    }

    /// Takes up a diagram's projection, and the view that waited for it. `is_settled` is whether no
    /// newer diagram is on its way. Returns whether it moved to a new view.
    pub fn follow(
        &mut self,
        projected: Option<&ProjectedDiagram>,
        scene: &Scene,
        is_settled: bool,
    ) -> bool {
        match (self.pending_view, projected) {
            (Some(PendingView::Scene(view)), _) if is_settled => {
                // A diagram that could not be built still has points to show.
                self.projection = projected.map_or_else(
                    || {
                        Projection::new(scene.scale, &scene.points)
                            .0
                            .with_y_downward(scene.has_y_downward())
                    },
                    |b| b.projection,
                );
                self.show(Scene { view, ..scene.clone() }.world_view(&self.projection));
                return true;
            }
            (None, Some(projected)) if projected.projection != self.projection => {
                let centre = self.projection.user_from_world(self.camera.centre);
                self.projection = projected.projection;
                self.set_camera(Camera {
                    centre: self.projection.world_from_user(centre),
                    ..self.camera
                });
            }
            _ => {}
        }
        false
    }

    /// Lays out one view with its axes. The plot only draws those: it would lose precision on
    /// anything else, so the picture is painted over it.
    pub fn plot(
        &mut self,
        ui: &mut Ui,
        is_own: bool,
        height: f32,
        axis_names: &[String; 2],
    ) -> (Response, Screen) {
        let (projection, size) = (self.projection, self.rect.size());
        // The view is known only once the plot is laid out, and the plot asks for ticks after that.
        let (view, ticks) =
            (Cell::new(self.view()), [(); 2].map(|()| RefCell::new(Vec::<Tick>::new())));
        let marks = |axis: usize| {
            let (view, ticks) = (&view, &ticks[axis]);
            move |GridInput { bounds: (low, high), .. }: GridInput| {
                let with_room = |room: f32| {
                    projection.ticks(&view.get(), axis, f64::from(size[axis] / room).max(2.0))
                };
                let digits = with_room(105.0)
                    .iter()
                    .map(|tick| tick.label.chars().count())
                    .max()
                    .unwrap_or(0);
                ticks.replace(with_room(if axis == 0 {
                    (11.0 * digits as f32).max(105.0)
                } else {
                    70.0
                }));
                // A label is centred on its tick, and the plot would cut one that passes its end.
                let per_point = (high - low) / f64::from(size[axis]);
                let fits = |tick: &&Tick| {
                    let half = if axis == 0 {
                        HALF_DIGIT * tick.label.chars().count() as f64
                    } else {
                        HALF_LINE
                    };
                    (low + half * per_point..high - half * per_point).contains(&tick.position)
                };
                ticks
                    .borrow()
                    .iter()
                    .filter(fits)
                    .map(|tick| GridMark { value: tick.position, step_size: high - low })
                    .collect()
            }
        };
        let label = |axis: usize| {
            let ticks = &ticks[axis];
            move |mark: GridMark, _: &std::ops::RangeInclusive<f64>| {
                ticks
                    .borrow()
                    .iter()
                    .find(|tick| tick.position == mark.value)
                    .map_or_else(String::new, |tick| tick.label.clone())
            }
        };
        let mut plot = Plot::new(("canvas", is_own))
            .height(height)
            .allow_zoom(false)
            .allow_scroll(false)
            .allow_drag(false)
            .allow_axis_zoom_drag(false)
            .allow_boxed_zoom(false)
            .allow_double_click_reset(false)
            .show_x(false)
            .show_y(false)
            .show_crosshair(false)
            .show_grid(false)
            .x_grid_spacer(marks(0))
            .y_grid_spacer(marks(1))
            .x_axis_formatter(label(0))
            .y_axis_formatter(label(1))
            .y_axis_min_width(42.0);
        if axis_names.iter().zip(["x", "y"]).any(|(name, usual)| !name.eq_ignore_ascii_case(usual))
        {
            plot = plot.x_axis_label(axis_names[0].clone()).y_axis_label(axis_names[1].clone());
        }
        let pixels_per_point = ui.pixels_per_point();
        let shown = plot.show(ui, |plot| {
            let rect =
                egui::emath::GuiRounding::round_to_pixels(plot.response().rect, pixels_per_point);
            if is_own {
                self.set_rect(rect);
            }
            let screen = Screen { rect, ..self.screen() };
            view.set(screen.view());
            plot.set_plot_bounds(PlotBounds::from_min_max(screen.view().min, screen.view().max));
            screen
        });
        let name = if is_own { "Canvas" } else { "Compared canvas" };
        ui.ctx().accesskit_node_builder(shown.response.id, |node| node.set_label(name));
        (shown.response, shown.inner)
    }

    fn set_rect(&mut self, rect: Rect) {
        self.rect = rect;
        if let Some(PendingView::World(view)) = self.pending_view {
            (self.pending_view, self.fitted_view) = (None, Some(view));
        }
        if let Some(view) = self.fitted_view {
            // Each reshaping can change the axis labels' width, so small ones are left alone.
            let wanted = self.on_globe(Camera::showing(&view, rect.size()));
            let is_close = wanted.centre == self.camera.centre
                && (wanted.unit / self.camera.unit - 1.0).abs() < 0.03;
            self.camera = if is_close { self.camera } else { wanted };
        }
    }
}
