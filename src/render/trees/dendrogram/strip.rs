//! What runs down beside the leaves: their own colours, and marks on those that are lit.

use super::{Dendrogram, MARK_WIDTH, STRIP_WIDTH};
use crate::render::Rgba;
use crate::render::trees::drawing::{Drawing, Rectangle, TEXT_SIZE};
use crate::trees::DistanceNodeId;
use std::ops::Range;

impl Dendrogram<'_> {
    /// Each leaf's own colour, with the number of a group on its longest stretch.
    pub(super) fn draw_strip(&self, drawing: &mut Drawing<'_>) {
        let (groups, style) = (self.source.hues.groups(), &self.source.style);
        let mut stretches: Vec<(Option<usize>, Rgba, Range<usize>)> = Vec::new();
        for leaves in self.slices() {
            let site = self.sites(leaves.clone())[leaves.len() / 2];
            let group = groups.and_then(|coloured| coloured.groups.of_site(site));
            let colour = match groups {
                Some(coloured) => {
                    group.map_or(drawing.grey(0.12), |group| coloured.swatch(group, style))
                }
                None => self.cluster_colour(DistanceNodeId::leaf(site)),
            };
            match stretches.last_mut() {
                Some(last) if (last.0, last.1) == (group, colour) => last.2.end = leaves.end,
                _ => stretches.push((group, colour, leaves)),
            }
        }
        stretches.sort_by_key(|(_, _, leaves)| std::cmp::Reverse(leaves.len()));
        let (left, mut numbered) = (self.axis.right() + 1.0, Vec::new());
        for (group, colour, leaves) in stretches {
            let (min, max) =
                ([left, self.down(leaves.start)], [left + STRIP_WIDTH, self.down(leaves.end)]);
            let stretch = Rectangle { min, max };
            drawing.fill(stretch, colour);
            let Some(group) = group.filter(|group| !numbered.contains(group)) else { continue };
            let number = groups.map(|coloured| coloured.tag(group)).unwrap_or_default();
            if stretch.size()[1] >= TEXT_SIZE && drawing.width_of(&number) <= STRIP_WIDTH {
                drawing.text(number, stretch.centre(), 0.5, Drawing::ink_on(colour));
                numbered.push(group);
            }
        }
    }

    /// The leaves in sight, in runs that are one leaf or about two screen points high.
    fn slices(&self) -> impl Iterator<Item = Range<usize>> {
        let height = f64::from(Self::leaves_height(self.size[1]));
        let step = (2.0 * self.window.length / height).ceil() as usize;
        let end = (self.window.end().ceil() as usize).min(self.view.sites.len());
        let first = self.window.start as usize / step * step;
        (first..end).step_by(step).map(move |start| start..(start + step).min(end))
    }

    pub(super) fn draw_marks(&self, positions: &[u32], colour: Rgba, drawing: &mut Drawing<'_>) {
        let left = self.axis.right() + STRIP_WIDTH + 3.0;
        for leaves in self.slices() {
            let next = positions.partition_point(|&position| (position as usize) < leaves.start);
            if positions.get(next).is_some_and(|&position| (position as usize) < leaves.end) {
                let max = [left + MARK_WIDTH - 3.0, self.down(leaves.end)];
                drawing.fill(Rectangle { min: [left, self.down(leaves.start)], max }, colour);
            }
        }
    }
}
