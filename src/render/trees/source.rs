//! What a tree is drawn from, and the names and colours that it shares with the diagram.

use crate::diagram::Sites;
use crate::format::elided;
use crate::geometry::Point;
use crate::points::Aggregate;
use crate::render::colour_plan::FEW_POINTS;
use crate::render::groups::GroupFill;
use crate::render::{ClusterColours, Hues, RegionColours, Rgba};
use crate::scene::{Dataset, Projection, Style};
use crate::trees::SiteId;
use crate::{Cell, Diagram};

/// No leaf has room for a longer label.
const MAX_CHARACTERS: usize = 32;
/// Among more points, comparing each leaf's label with all the others would slow a frame.
const MAX_COMPARED: usize = 2000;
/// A cluster's group is judged from about this many parts of it, as in a picture.
const PARTS: f64 = 100.0;

#[derive(Clone, Copy)]
pub(crate) struct TreeSource<'a> {
    pub diagram: &'a Diagram,
    pub projection: &'a Projection,
    /// The points that the diagram was made from.
    pub points: &'a Dataset,
    pub colours: &'a ClusterColours,
    /// Groups, if any, must be those of the diagram's own points.
    pub hues: &'a Hues,
    /// The colours of the diagram's picture, if it shows clusters.
    pub regions: Option<&'a RegionColours>,
    pub style: Style,
}

/// Whether the distance-tree takes its colours from the groups, which it does in every model and layer.
pub(crate) fn shows_groups(diagram: &Diagram, are_chosen: bool) -> bool {
    diagram.sites().is_some_and(|sites| sites.len() as f64 > FEW_POINTS || are_chosen)
}

impl TreeSource<'_> {
    /// A point's label, or else its number. A label that others may share gets the number too.
    pub fn name_of(&self, row: usize) -> String {
        let Some(label) = self.points.label(row) else { return row.to_string() };
        let count = self.points.len();
        let is_same = |other: usize| other != row && self.points.label(other) == Some(label);
        let shown = elided(label, MAX_CHARACTERS);
        match count > MAX_COMPARED || (0..count).any(is_same) {
            true => format!("{shown} ({row})"),
            false => shown,
        }
    }

    /// Such as "3, 17, 18".
    pub fn names_of(&self, all: &Sites, sites: &[SiteId]) -> String {
        let names: Vec<String> =
            all.rows_of(sites).into_iter().map(|row| self.name_of(row)).collect();
        names.join(", ")
    }

    /// The colour of a cluster with no regard to groups. `members` is called only if it has to be.
    pub(super) fn colour_of_sites(
        &self,
        sum: &Aggregate<2>,
        members: impl Fn() -> Vec<SiteId>,
    ) -> Rgba {
        match self
            .regions
            .filter(|regions| regions.is_of(self.diagram) && sum.rows <= MAX_COMPARED as u32)
        {
            Some(regions) => regions.of_members(self.diagram, &members(), &self.style),
            None => self.colours.shade(sum).colour(&self.style),
        }
    }

    /// The colour that the layers by cluster give the cell, which holds `inside`.
    pub(super) fn colour_of(&self, cell: &Cell<2>, inside: Point<2>) -> Rgba {
        let aggregate = &cell.cluster.aggregate;
        let fill = GroupFill { leader: None, cluster: aggregate.id, size: aggregate.rows };
        match self.hues {
            Hues::Position => self.colour_of_sites(aggregate, || self.diagram.sites_of(cell)),
            Hues::Pending => fill.grey(&self.style),
            Hues::Groups(coloured) => {
                let members = self.diagram.members_of(cell, inside);
                let leader =
                    coloured.groups.leader(self.diagram, &members, aggregate.weight / PARTS);
                coloured.colour(GroupFill { leader, ..fill }, &self.style)
            }
        }
    }
}
