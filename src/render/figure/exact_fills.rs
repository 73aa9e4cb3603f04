//! The plot's colours, from the exact diagram.

use super::{DiagramFigure, ExactDiagram, Fills};
use crate::diagram::{Grid, PixelRect};
use crate::geometry::{Label, Loop};
use crate::render::Mark;
use crate::render::colour::mixed;
use crate::render::raster::FADED;
use crate::render::{
    ClusterColours, ColouredGroups, Colouring, Emphasis, Image, Picture, Territories,
    TerritorySamples,
};
use crate::scene::Style;
use crate::trees::SiteId;

/// The sides that each arc of a territory's outline is drawn with.
const SIDES_PER_ARC: u32 = 24;

impl DiagramFigure<'_> {
    /// `coarse` is an exact picture of the same view.
    pub(super) fn exact_fills(&self, exact: &ExactDiagram, coarse: &Picture, grid: &Grid) -> Fills {
        // Stripes mark a type of cell, and there are no cells here.
        let style = Style { hatching: false, ..self.style };
        let colouring = self.colouring(style, coarse);
        let legend = colouring.legend(false);
        let Some(sites) = self.diagram.sites() else {
            return Fills {
                marks: vec![Mark::Image(Image::filled(grid.size(), style.theme.paper()))],
                legend,
                territories: None,
            };
        };
        let (colours, groups) = (ClusterColours::new(Some(sites)), self.hues.groups());
        let is_faded = |members: &[SiteId]| match &self.decorations.highlights.emphasis {
            Some(Emphasis::Territory(group)) => {
                groups.is_some_and(|coloured| coloured.groups.owner(members) != Some(*group))
            }
            Some(Emphasis::Dominated(id)) => sites.sum_of(members).id != *id,
            // That is a set of cells.
            Some(Emphasis::Region { .. }) | None => false,
        };
        let marks = exact.fills(|members| {
            let colour = colouring.of_members(self.diagram, &colours, members);
            if is_faded(members) { mixed(colour, style.theme.paper(), FADED) } else { colour }
        });
        let territories = groups.filter(|_| style.territories).map(|groups| {
            let boundary = self.underlay(None, grid).boundary_loops();
            let samples =
                self.sampled_territories(&colouring, coarse, grid).within(boundary.clone());
            let traced = samples.trace(groups, grid, self.projection);
            let outlines =
                if boundary.is_some() { traced.outlines } else { outlines(exact, groups) };
            Territories { outlines, ..traced }
        });
        Fills { marks, legend, territories }
    }

    /// These place the territories' labels.
    fn sampled_territories(
        &self,
        colouring: &Colouring,
        coarse: &Picture,
        grid: &Grid,
    ) -> TerritorySamples {
        let mut samples = TerritorySamples::new(grid.size(), self.size.unit);
        let scale = [0, 1].map(|a| f64::from(grid.size()[a]) / f64::from(coarse.grid.size()[a]));
        for patch in coarse.patches() {
            let [min, max] = [patch.pixels.min, patch.pixels.max]
                .map(|corner| [0, 1].map(|a| (f64::from(corner[a]) * scale[a]).round() as u32));
            samples.add(PixelRect { min, max }, 0.0, colouring.owner(patch));
        }
        samples
    }
}

/// Each group's territory, bounded by the exact borders.
fn outlines(exact: &ExactDiagram, coloured: &ColouredGroups) -> Vec<Vec<Loop>> {
    let mut outlines = vec![Vec::new(); coloured.groups.list.len()];
    let owner = |label: Label| coloured.groups.owner(&exact.members(label));
    for (group, curves) in exact.unions(owner) {
        outlines[group] = curves.iter().map(|curve| curve.flattened(SIDES_PER_ARC)).collect();
    }
    outlines
}
