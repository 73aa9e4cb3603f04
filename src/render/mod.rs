//! Colours and pictures. The window and every export draw through here.
//!
//! A [`Picture`] is what a view of a diagram holds. A [`Colouring`] turns it into an [`Image`], and
//! an [`Overlay`] gives the marks that lie over that. A [`DiagramFigure`] adds text round both, and
//! gives a [`Page`] to be written as PNG, SVG or PDF.

mod chart;
mod clusters;
mod colour;
mod colour_plan;
mod colouring;
pub(crate) mod construction;
mod dot_colours;
mod dots;
mod figure;
mod font;
mod groups;
mod image;
mod legend;
mod overlay;
pub(crate) mod page;
mod picture;
mod raster;
mod shading;
pub(crate) mod trees;

#[cfg(test)]
mod tests;

pub(crate) use chart::{Chart, Series};
pub(crate) use clusters::{ClusterColours, ClusterDetail, RegionColours};
pub(crate) use colour::{MEMBER, Rgba};
pub(crate) use colour_plan::ColourPlan;
pub(crate) use colouring::{Colouring, Hues};
pub(crate) use dot_colours::DotColours;
pub(crate) use dots::Dots;
pub(crate) use figure::*;
#[cfg(feature = "gui")]
pub(crate) use font::installed_font_for;
pub(crate) use groups::{ColouredGroups, Territories, TerritorySamples, offered_colours};
pub(crate) use image::Image;
pub(crate) use legend::{Legend, Swatch, Symbol, TypeWords};
pub(crate) use overlay::*;
pub(crate) use page::{FigureFormat, Mark, Page, PageSize};
pub(crate) use picture::{Picture, PictureSource, PixelCounts, SampleMode};
pub(crate) use raster::{Emphasis, Raster};
pub(crate) use shading::{HotSpotRamp, Shading, Underlay};

use crate::geometry::Bounds;
use crate::scene::{Layer, Style};

/// Whether the exact clusters give the colours. The other layers are about cells, or about single
/// places, and only have the exact borders laid over them.
pub(crate) fn has_exact_fills(style: &Style) -> bool {
    style.exact && (style.layer.is_by_cluster() || style.layer == Layer::Size)
}

/// A diagram with no cells is always drawn exactly, and has none of the layers that are about cells.
pub(crate) fn style_for(diagram: &crate::Diagram, style: Style) -> Style {
    if diagram.has_cells() {
        return style;
    }
    let layer = if style.layer.is_about_cells() { Layer::Groups } else { style.layer };
    Style { layer, exact: true, cells_over_exact: false, ..style }
}

/// The smallest view about the same centre that holds `view` and has square pixels at `size`.
pub(crate) fn fitted(view: &Bounds<2>, size: [f64; 2]) -> Bounds<2> {
    let (centre, extent) = (view.centre(), view.extent());
    let pixel = (extent[0] / size[0]).max(extent[1] / size[1]);
    let corner = |sign: f64| [0, 1].map(|axis| centre[axis] + sign * 0.5 * pixel * size[axis]);
    Bounds::new(corner(-1.0), corner(1.0))
}

/// `view` moved as little as puts it inside `room`, or centred on `room` along an axis where it is
/// the longer.
pub(crate) fn slid_into(view: &Bounds<2>, room: &Bounds<2>) -> Bounds<2> {
    let shift = [0, 1].map(|axis| {
        let [least, most] = [room.min[axis] - view.min[axis], room.max[axis] - view.max[axis]];
        if least <= most { 0f64.clamp(least, most) } else { 0.5 * (least + most) }
    });
    Bounds::new(crate::geometry::add(view.min, shift), crate::geometry::add(view.max, shift))
}
