//! The Help menu's pages.

use super::modes::HelpPage;
use super::widgets;
use eframe::egui::{Context, Grid, Id, Modal, Ui};

const DIAGRAM: [&str; 6] = [
    "In an ordinary Voronoi diagram single points compete for space. Here every subset of the \
     points competes, by its joint density or its joint pull. The winner at a place is its cluster.",
    "The plane is cut into cells. Each cell's cluster is proved to have at least 1 − ε of the best \
     influence, everywhere in the cell.",
    "Colour shows the cluster. Each point has a hue, and a cluster mixes its members' and is paler \
     when it is larger. A border is darker where the two clusters share less.",
    "A type-1 cell is hatched. It belongs to one node of the distance-tree: a single point, or a \
     clump whose points join each other first. In the certified engine that node wins the cell. In \
     the paper engine it must dominate the cell, by being far nearer than all the other points. \
     Every other cell is type-2.",
    "With over about 100 points in view, colour shows groups: the few real communities among the \
     points. A group's territory is where it has at least 90% of the winning cluster's weight. The \
     rest is contested. Groups are found by a heuristic, and nothing is proved of them.",
    "Where cells are too small to draw, each pixel shows a cluster with at least 1 − ε of the \
     best influence at its centre. Zoom in to see the cells.",
];

const POINTER: [(&str, &str); 10] = [
    ("Click", "Add a point, or select one"),
    ("Drag a point", "Move it, with the rest of the selection"),
    ("Right-click a point", "Delete it"),
    ("Shift-click", "Pin a place for the inspector and the box-tree"),
    ("Shift-drag", "Select the points in a box"),
    ("Drag, scroll", "Pan, zoom"),
    ("A, S, L, I", "The Add, Select, Lasso and Inspect tools"),
    ("Arrow keys", "Nudge the selection, or walk the tree that is open"),
    ("Space, Enter", "In the box-tree: play, and open a box or pin a cell"),
    ("Escape", "Let go of the pin and the selection"),
];

impl HelpPage {
    /// Returns whether it is still open.
    pub fn show(self, context: &Context) -> bool {
        let modal = Modal::new(Id::unique("help")).show(context, |ui| {
            ui.set_width(if self == Self::Controls { 700.0 } else { 460.0 });
            ui.heading(self.title());
            // With a lower least height, the page would take many frames to grow to its size.
            let height = context.content_rect().height() - 140.0;
            eframe::egui::ScrollArea::vertical()
                .max_height(height)
                .min_scrolled_height(height)
                .show(ui, |ui| self.text(ui));
            ui.button("Close").clicked()
        });
        !(modal.inner || modal.should_close())
    }

    fn text(self, ui: &mut Ui) {
        match self {
            Self::Diagram => {
                for paragraph in DIAGRAM {
                    ui.label(paragraph);
                    ui.add_space(3.0);
                }
            }
            Self::Controls => {
                // Side by side, so that a low window has room for both. Wrapped text would take
                // many frames to settle, and move the page as it did.
                let mut gestures = POINTER.into_iter();
                Grid::new("controls").min_row_height(0.0).spacing([16.0, 4.0]).show(ui, |ui| {
                    for command in super::shortcuts::all() {
                        let (gesture, effect) = gestures.next().unwrap_or_default();
                        widgets::hint(ui, gesture);
                        ui.label(effect);
                        widgets::hint(ui, ui.ctx().format_shortcut(&command.keys));
                        ui.label(command.title);
                        ui.end_row();
                    }
                });
            }
            Self::About => super::about::show(ui),
        }
    }
}
