//! The distance-tree drawn with its leaves along the bottom and each merge at its edge's length.

use crate::app::widgets::{ACCENT, log_label, log_marks};
use crate::trees::{DistanceNodeId, DistanceTree};
use eframe::egui::{Pos2, Rect, Shape, Stroke, Ui, pos2};
use egui_plot::{Plot, PlotTransform};

/// A merge's bar, and the two lines down from it to its children.
struct MergeBar {
    node: DistanceNodeId,
    /// The top of the left line, then the bottom of each.
    corner: Pos2,
    feet: [Pos2; 2],
}

#[derive(Default)]
pub(super) struct Dendrogram {
    /// Only what can be told apart at this zoom, kept until the zoom changes.
    bars: Vec<MergeBar>,
    laid_out_for: Option<(Rect, [[f64; 2]; 2])>,
}

/// Heights are logarithms of lengths.
fn height(tree: &DistanceTree<2>, node: DistanceNodeId) -> f64 {
    tree.edge(node).map_or_else(|| leaf_height(tree), |edge| edge.length.log10())
}

/// The leaves sit at half the length of the shortest edge.
fn leaf_height(tree: &DistanceTree<2>) -> f64 {
    tree.edges().next().map_or(0.0, |edge| edge.length.log10() - 0.3)
}

impl Dendrogram {
    /// Returns the node that was clicked.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        tree: &DistanceTree<2>,
        selected: Option<DistanceNodeId>,
    ) -> Option<DistanceNodeId> {
        let mut plot = Plot::new("dendrogram")
            .height(170.0)
            .show_axes([false, true])
            .show_grid([false, true])
            .show_x(false)
            .show_y(false)
            .show_crosshair(false)
            .allow_scroll(false)
            .y_axis_label("edge length")
            .y_grid_spacer(log_marks)
            .y_axis_formatter(|mark, _| log_label(mark))
            .grid_color(ui.visuals().text_color().gamma_multiply(0.2))
            .include_x(0.0)
            .include_x(tree.site_count(tree.root()) as f64)
            .include_y(leaf_height(tree))
            .include_y(height(tree, tree.root()) + 0.1);
        if self.laid_out_for.is_none() {
            plot = plot.reset();
        }
        let shown = plot.show(ui, |plot| {
            let scroll = plot.ctx().input(|input| input.smooth_scroll_delta.y);
            if plot.response().hovered() && scroll != 0.0 {
                plot.zoom_bounds_around_hovered(eframe::egui::vec2((scroll / 200.0).exp(), 1.0));
            }
        });
        let (transform, response) = (shown.transform, shown.response);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Dendrogram"));
        let layout =
            Some((*transform.frame(), [transform.bounds().min(), transform.bounds().max()]));
        if std::mem::replace(&mut self.laid_out_for, layout) != layout {
            self.lay_out(tree, &transform);
        }
        self.paint(ui, tree, &transform, selected);
        let pointer = response.interact_pointer_pos().filter(|_| response.clicked());
        response.on_hover_text("Click a bar to select its node. Scroll to zoom, drag to pan, and double-click to see it all.");
        let away = |bar: &MergeBar| {
            Rect::from_two_pos(bar.corner, pos2(bar.feet[1].x, bar.corner.y))
                .distance_to_pos(pointer.unwrap_or_default())
        };
        let near = self.bars.iter().filter(|bar| pointer.is_some() && away(bar) < 12.0);
        near.min_by(|a, b| away(a).total_cmp(&away(b))).map(|bar| bar.node)
    }

    fn lay_out(&mut self, tree: &DistanceTree<2>, transform: &PlotTransform) {
        let frame = transform.frame().expand(4.0);
        let across =
            |leaf: f64| transform.position_from_point_x(leaf).clamp(frame.left(), frame.right());
        let span = |node| {
            [tree.leaf_range(node).start, tree.leaf_range(node).end].map(|leaf| across(leaf as f64))
        };
        let top = |node| {
            let middle = 0.5 * (tree.leaf_range(node).start + tree.leaf_range(node).end) as f64;
            pos2(
                across(middle),
                transform
                    .position_from_point_y(height(tree, node))
                    .clamp(frame.top(), frame.bottom()),
            )
        };
        let bottom =
            transform.position_from_point_y(leaf_height(tree)).clamp(frame.top(), frame.bottom());
        self.bars.clear();
        let (mut pending, mut last) = (vec![tree.root()], Pos2::ZERO);
        while let Some(node) = pending.pop() {
            let Some(children) = tree.children(node) else { continue };
            let is_wide = |child: &DistanceNodeId| span(*child)[1] - span(*child)[0] >= 2.0;
            let floor = |child| {
                if is_wide(&child) { top(child) } else { pos2(top(child).x, bottom) }
            };
            let feet = children.map(floor);
            // A chain adds its points one at a time, thousands to a pixel.
            let end = pos2(feet[1].x, top(node).y);
            if end.distance_sq(last) >= 4.0 || children.iter().all(is_wide) {
                self.bars.push(MergeBar { node, corner: pos2(feet[0].x, end.y), feet });
                last = end;
            }
            pending.extend(children.into_iter().filter(is_wide));
        }
    }

    fn paint(
        &self,
        ui: &Ui,
        tree: &DistanceTree<2>,
        transform: &PlotTransform,
        selected: Option<DistanceNodeId>,
    ) {
        let painter = ui.painter_at(*transform.frame());
        let lit = selected.map_or(0..0, |node| tree.leaf_range(node));
        if !lit.is_empty() {
            let [left, right] =
                [lit.start, lit.end].map(|leaf| transform.position_from_point_x(leaf as f64));
            painter.rect_filled(
                Rect::from_x_y_ranges(left - 1.0..=right + 1.0, transform.frame().y_range()),
                0.0,
                ACCENT.gamma_multiply(0.15),
            );
        }
        painter.extend(self.bars.iter().flat_map(|bar| {
            let leaves = tree.leaf_range(bar.node);
            let is_lit = lit.start <= leaves.start && leaves.end <= lit.end;
            let stroke = if is_lit {
                Stroke::new(1.4, ACCENT)
            } else {
                Stroke::new(0.8, ui.visuals().text_color())
            };
            let other = pos2(bar.feet[1].x, bar.corner.y);
            [[bar.feet[0], bar.corner], [bar.corner, other], [other, bar.feet[1]]]
                .map(|ends| Shape::line_segment(ends, stroke))
        }));
    }
}
