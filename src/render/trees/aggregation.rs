//! The aggregation-tree with its root at the left, and its leaves and their labels down the right.

use super::TreeSource;
use super::drawing::{Drawing, Rectangle};
use crate::format::counted;
use crate::render::Tint;
use crate::trees::aggregation::ShownNode;
use std::sync::Arc;

const LABEL_ROOM: f32 = 84.0;
const MARGIN: f32 = 12.0;
const MAX_NAMED: usize = 3;

#[derive(Clone)]
pub(crate) struct AggregationDrawing {
    pub nodes: Arc<[ShownNode<2>]>,
    /// For each node of the cover.
    pub tints: Vec<Option<Tint>>,
}

impl AggregationDrawing {
    /// Gives each node its depth and its row, and returns the next free row.
    fn place(&self, index: usize, depth: f32, first_row: f32, places: &mut [[f32; 2]]) -> f32 {
        let children = self.nodes[index].children.clone();
        let end =
            children.fold(first_row, |row, child| self.place(child, depth + 1.0, row, places));
        let end = end.max(first_row + 1.0);
        places[index] = [depth, 0.5 * (first_row + end)];
        end
    }

    pub(super) fn draw(&self, source: TreeSource<'_>, size: [f32; 2], drawing: &mut Drawing<'_>) {
        let Some(sites) = source.diagram.sites() else { return };
        let mut places = vec![[0.0; 2]; self.nodes.len()];
        let rows = self.place(0, 0.0, 0.0, &mut places);
        let deepest = places.iter().map(|place| place[0]).fold(1.0, f32::max);
        let right = size[0] - LABEL_ROOM;
        let at = |index: usize| {
            let share = if self.nodes[index].children.is_empty() {
                1.0
            } else {
                places[index][0] / deepest
            };
            [MARGIN + share * (right - MARGIN), places[index][1] / rows * size[1]]
        };
        for (index, node) in self.nodes.iter().enumerate() {
            for child in node.children.clone() {
                drawing.line(
                    vec![at(index), [at(index)[0], at(child)[1]], at(child)],
                    drawing.grey(0.8),
                    1.2,
                );
            }
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let tint = node.in_cover.and_then(|own| *self.tints.get(own)?);
            let square = Rectangle::around(at(index), [if tint.is_some() { 13.0 } else { 8.0 }; 2]);
            drawing
                .fill(square, tint.map_or(drawing.grey(0.15), |tint| tint.colour(drawing.theme)));
            drawing.outline(square, drawing.grey(0.8), 1.0);
            if node.children.is_empty() {
                let label = match node.sites.len() {
                    ..=MAX_NAMED => source.names_of(sites, &node.sites),
                    count => counted(count, "point"),
                };
                let label = drawing.fitted(&label, LABEL_ROOM - MARGIN);
                drawing.text(label, [right + MARGIN, at(index)[1]], 0.0, drawing.grey(1.0));
            }
        }
    }
}
