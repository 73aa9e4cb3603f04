//! Territories' outlines and labels, as marks on the plot.

use super::Overlay;
use crate::diagram::Grid;
use crate::geometry::{Bounds, Loop};
use crate::render::colour::with_alpha;
use crate::render::groups::{
    ColouredGroups, LABEL_TEXT, Label, OUTLINE_WIDTH, Territories, leader_end,
};
use crate::render::page::{Mark, Pen, Text, rectangle, segments_of};
use crate::render::{ColourPlan, Rgba};
use std::f32::consts::PI;

/// Each round end of a label's plate is drawn with this many sides.
const SIDES_PER_END: u8 = 14;
/// How strongly the other territories' lines show while one is lit.
const DIMMED: f32 = 0.3;
/// Labels keep their size, so they could meet in a view that is wider than theirs by this factor.
const MAX_SHRINKING: f64 = 1.1;

pub(crate) struct ShownTerritories<'a> {
    pub groups: &'a ColouredGroups,
    pub traced: &'a Territories,
    /// The pixels that they were traced on. During a pan or a zoom, those are not the plot's.
    pub grid: &'a Grid,
    pub lit: Option<usize>,
    /// They fade out as the clusters take over.
    pub plan: ColourPlan,
}

impl ShownTerritories<'_> {
    pub(super) fn plates(&self) -> impl Iterator<Item = Bounds<2>> {
        let corners = |label: &Label| [label.plate.min, label.plate.max];
        let in_world = move |label| corners(label).map(|at| self.grid.world_from_pixel(at));
        self.traced.labels.iter().map(move |label| Bounds::of(in_world(label)))
    }
}

impl Overlay<'_> {
    fn edge_colour(&self, shown: &ShownTerritories<'_>, group: usize) -> Rgba {
        let opacity = if shown.lit.is_some_and(|lit| lit != group) { DIMMED } else { 1.0 };
        with_alpha(shown.groups.ink(group, self.style), opacity * (1.0 - shown.plan.detail))
    }

    pub(super) fn territory_outlines(&self) -> Option<Mark> {
        let shown = self.territories.as_ref()?;
        let placed = |corners: &Loop| {
            corners.iter().map(|&at| self.position(shown.grid.world_from_pixel(at))).collect()
        };
        let outlines = shown.traced.outlines.iter().enumerate().filter(|(_, it)| !it.is_empty());
        let marks = outlines.map(|(group, loops)| Mark::Stroke {
            lines: loops.iter().map(placed).collect(),
            colour: self.edge_colour(shown, group),
            width: OUTLINE_WIDTH * self.unit,
        });
        // Outlines close just outside their picture, where they are no borders.
        let Bounds { min, max } = shown.grid.bounds();
        let loops = vec![rectangle(self.position(min), self.position(max))];
        Some(Mark::Clipped { loops, marks: marks.collect() })
    }

    pub(super) fn territory_labels(&self) -> Vec<Mark> {
        let has_room = |it: &&ShownTerritories<'_>| {
            self.grid.pixel() <= MAX_SHRINKING * it.grid.pixel() && !it.plan.is_mostly_clusters()
        };
        let Some(shown) = self.territories.as_ref().filter(has_room) else { return Vec::new() };
        let marks = |Label { group, text, plate, .. }: &Label| {
            let centre = self.position(shown.grid.world_from_pixel(plate.centre()));
            let [width, height] = plate.extent().map(|side| side as f32);
            let end = |sign: f32| {
                (0..=SIDES_PER_END).map(move |step| {
                    let (across, down) =
                        (PI * f32::from(step) / f32::from(SIDES_PER_END)).sin_cos();
                    let offset = [width - height + height * across, height * down];
                    [0, 1].map(|axis| centre[axis] + 0.5 * sign * offset[axis])
                })
            };
            let segments = segments_of(&[end(1.0).chain(end(-1.0)).collect()]).collect();
            let pen = Pen { colour: self.edge_colour(shown, *group), width: 0.8 * self.unit };
            let theme = self.style.theme;
            [
                Mark::Path { segments, fill: Some(theme.paper()), pen: Some(pen) },
                Mark::Text(Text::centred(text, centre, LABEL_TEXT * self.unit, theme.ink())),
            ]
        };
        let leader = |label: &Label| {
            let ends = [label.leader?, leader_end(label.leader?, &label.plate)];
            let line = ends.map(|end| self.position(shown.grid.world_from_pixel(end))).to_vec();
            let colour = self.edge_colour(shown, label.group);
            Some(Mark::Stroke { lines: vec![line], colour, width: 0.9 * self.unit })
        };
        let labels = &shown.traced.labels;
        labels.iter().filter_map(leader).chain(labels.iter().flat_map(marks)).collect()
    }
}
