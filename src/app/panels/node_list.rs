//! The distance-tree as a list whose nodes open and close.

use crate::app::widgets::{LongList, long_list};
use crate::diagram::TreeView;
use crate::format::{counted, short};
use crate::trees::{DistanceNodeId, DistanceTree};
use eframe::egui::{self, Ui};
use std::collections::HashSet;

const INDENT: f32 = 9.0;
const MAX_INDENTS: u32 = 12;

#[derive(Default)]
pub(super) struct NodeList {
    open: HashSet<DistanceNodeId>,
    /// The nodes in sight or within scrolling, with their depths. Empty when out of date.
    rows: Vec<(DistanceNodeId, u32)>,
    revealed: Option<DistanceNodeId>,
}

impl NodeList {
    fn flatten(&mut self, tree: &DistanceTree<2>) {
        let mut pending = vec![(tree.root(), 0)];
        while let Some((node, depth)) = pending.pop() {
            self.rows.push((node, depth));
            // The smaller child is listed first, so that a long chain stays beside its parents.
            let children = tree.children(node).filter(|_| self.open.contains(&node));
            pending.extend(children.into_iter().flatten().map(|child| (child, depth + 1)));
        }
    }

    /// Returns the node that was clicked.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        view: TreeView<'_>,
        selected: Option<DistanceNodeId>,
    ) -> Option<DistanceNodeId> {
        let tree = view.tree;
        let newly_selected =
            selected.filter(|_| std::mem::replace(&mut self.revealed, selected) != selected);
        if let Some(node) = newly_selected {
            self.open.extend(std::iter::successors(tree.parent(node), |&above| tree.parent(above)));
            self.rows.clear();
        }
        if self.rows.is_empty() {
            self.flatten(tree);
        }
        let reveal = newly_selected.and_then(|node| self.rows.iter().position(|row| row.0 == node));
        let (mut clicked, mut toggled) = (None, None);
        long_list(
            ui,
            LongList { id: "nodes", height: ui.available_height(), count: self.rows.len(), reveal },
            |ui, range| {
                // The tree can be thousands of levels deep, so indents count from the rows in sight.
                let shallowest =
                    self.rows[range.clone()].iter().map(|row| row.1).min().unwrap_or(0);
                for &(node, depth) in &self.rows[range] {
                    ui.horizontal(|ui| {
                        ui.spacing_mut().item_spacing.x = 0.0;
                        ui.add_space(INDENT * (depth - shallowest).min(MAX_INDENTS) as f32);
                        let arrow = egui::Button::new(if self.open.contains(&node) {
                            "▾"
                        } else {
                            "▸"
                        })
                        .frame_when_inactive(false);
                        if ui.add_visible(tree.children(node).is_some(), arrow).clicked() {
                            toggled = Some(node);
                        }
                        if ui
                            .selectable_label(selected == Some(node), node_label(view, node))
                            .clicked()
                        {
                            (clicked, self.revealed) = (Some(node), Some(node));
                        }
                    });
                }
            },
        );
        if let Some(node) = toggled {
            if !self.open.remove(&node) {
                self.open.insert(node);
            }
            self.rows.clear();
        }
        clicked
    }
}

fn node_label(view: TreeView<'_>, node: DistanceNodeId) -> String {
    let tree = view.tree;
    match tree.edge(node) {
        Some(edge) => format!(
            "{}, joined at {}",
            counted(view.aggregate(node).rows as usize, "point"),
            short(edge.length)
        ),
        None => format!("Point {}", view.sites.rows_of(tree.sites(node))[0]),
    }
}
