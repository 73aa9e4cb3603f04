//! Cells as vector paths: one for each cluster, however many cells it has.

use super::marks::{Mark, Pen, Position, hatching};

use crate::diagram::Grid;
use crate::geometry::{Bounds, outline_of};
use crate::render::Colouring;
use crate::render::colour::{Rgba, with_alpha};
use crate::render::picture::Tile;
use crate::render::raster::{BORDER_OPACITY, outline_opacity};

use rayon::prelude::*;
use std::collections::BTreeMap;

/// In line widths.
const OUTLINE_WIDTH: f32 = 0.7;
pub(super) const BORDER_WIDTH: f32 = 0.8;

struct Tracer<'a> {
    grid: &'a Grid,
    view: Bounds<2>,
}

impl Tracer<'_> {
    /// The outline of all the tiles together, cut to the view.
    fn loops<'t>(&self, tiles: impl IntoIterator<Item = &'t Tile>) -> Vec<Vec<Position>> {
        let pieces = tiles.into_iter().flat_map(|tile| {
            let shown = tile.bounds.map_or(Some(self.view), |bounds| bounds.overlap(&self.view));
            shown.map_or_else(Vec::new, |shown| shown.without(tile.hole.as_ref()))
        });
        let height = f64::from(self.grid.size()[1]);
        let position = |corner| {
            let [x, y] = self.grid.pixel_from_world(corner);
            [x as f32, (height - y) as f32]
        };
        let loops = outline_of(&pieces.collect::<Vec<_>>());
        loops.into_iter().map(|corners| corners.into_iter().map(position).collect()).collect()
    }

    /// One outline for each value of `key`, in its order.
    fn merged<K: Ord + Send>(
        &self,
        tiles: &[Tile],
        key: impl Fn(&Tile) -> K,
    ) -> Vec<(K, Vec<Vec<Position>>)> {
        let mut groups: BTreeMap<K, Vec<&Tile>> = BTreeMap::new();
        tiles.iter().for_each(|tile| groups.entry(key(tile)).or_default().push(tile));
        groups.into_par_iter().map(|(key, tiles)| (key, self.loops(tiles))).collect()
    }
}

pub(super) struct CellShapes {
    pub tiles: Vec<Tile>,
    /// The borders between clusters, if the tiles do not fill the view and so cannot give them.
    pub borders: Option<Vec<Vec<Position>>>,
}

pub(super) fn marks(
    CellShapes { tiles, borders }: CellShapes,
    grid: &Grid,
    colouring: &Colouring,
    line_width: u32,
) -> Vec<Mark> {
    let tiles = distinct(tiles);
    let (tracer, style, width) =
        (Tracer { grid, view: grid.bounds() }, &colouring.style, line_width as f32);

    let by_cluster = style.layer.is_by_cluster();
    let fill_key = |tile: &Tile| -> (Rgba, u64) {
        (tile.colour, if by_cluster { tile.patch.cluster } else { 0 })
    };
    let fills = tracer.merged(&tiles, fill_key).into_iter();
    let mut marks: Vec<Mark> =
        fills.map(|((colour, _), loops)| Mark::Fill { loops, colour }).collect();

    let is_type_one = |tile: &&Tile| colouring.is_hatched(&tile.patch);
    let type_one = tracer.loops(tiles.iter().filter(is_type_one));
    if !type_one.is_empty() {
        marks.push(hatching(
            type_one,
            [[0.0; 2], grid.size().map(|side| side as f32)],
            style.theme.ink(),
            width,
        ));
    }
    if style.outlines {
        let pen = Pen { colour: style.theme.ink(), width: OUTLINE_WIDTH * width };
        marks.extend(outlines(&tiles, grid, pen, |side| {
            outline_opacity(side / colouring.outline_unit(width))
        }));
    }
    if style.borders {
        let lines = borders.unwrap_or_else(|| {
            let clusters = tracer.merged(&tiles, |tile| tile.patch.cluster);
            clusters.into_iter().flat_map(|(_, loops)| loops).collect()
        });
        let colour = with_alpha(style.theme.ink(), BORDER_OPACITY);
        marks.push(Mark::Stroke { lines, colour, width: BORDER_WIDTH * width });
    }
    marks
}

/// A cell comes once for each of its blocks, and threads finish in any order.
pub(super) fn distinct(mut tiles: Vec<Tile>) -> Vec<Tile> {
    let identity =
        |tile: &Tile| tile.bounds.map(|cube| (cube.min.map(f64::to_bits), tile.patch.depth));
    tiles.par_sort_unstable_by_key(identity);
    tiles.dedup_by_key(|tile| identity(tile));
    tiles
}

/// A line round each cell, with the `opacity` of its side in pixels.
pub(super) fn outlines(
    tiles: &[Tile],
    grid: &Grid,
    pen: Pen,
    opacity: impl Fn(f32) -> f32,
) -> Vec<Mark> {
    let tracer = Tracer { grid, view: grid.bounds() };
    let mut by_colour: BTreeMap<Rgba, Vec<Vec<Position>>> = BTreeMap::new();
    for (tile, cube) in tiles.iter().filter_map(|tile| Some((tile, tile.bounds?))) {
        let colour = with_alpha(pen.colour, opacity((cube.side() / grid.pixel()) as f32));
        if colour[3] > 4 {
            by_colour.entry(colour).or_default().extend(tracer.loops([tile]));
        }
    }
    let stroke = |(colour, lines)| Mark::Stroke { lines, colour, width: pen.width };
    by_colour.into_iter().map(stroke).collect()
}
