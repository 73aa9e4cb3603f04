//! The box-tree as nodes and links, with a row for each depth.
//!
//! Each row lies only part of the way from the middle to its parents. Right under them, a path that
//! keeps to one corner would run off the side within a few levels.

use super::BoxNodes;
use super::drawing::{Drawing, Rectangle, TEXT_SIZE};
use crate::CellType;
use crate::diagram::StepResult;
use crate::format::counted;
use crate::render::MEMBER;
use crate::render::page::Position;
use std::ops::Range;

/// For the depths and sides at the left, and for their headings.
const AXIS_WIDTH: f32 = 110.0;
const HEADING_HEIGHT: f32 = 20.0;
/// The width that a leaf needs for a label such as {1, 3}, and the most that it is given.
const COLUMN_WIDTHS: Range<f32> = 48.0..68.0;
/// Unzoomed, rows are spread to fill the height, within these bounds.
const ROW_HEIGHTS: Range<f32> = 36.0..64.0;
/// Rows can be zoomed out to this, and no further.
const MIN_ROW_HEIGHT: f32 = 7.0;
const MAX_ZOOM: f32 = 4.0;
/// A page leaves out rows before it makes them lower than this, which still has room for labels.
const MIN_PAGE_ROW_HEIGHT: f32 = 24.0;
/// Between the children of different boxes, in columns.
const FAMILY_GAP: f32 = 0.3;
/// How much of the way from the middle to its parents a row is moved.
const LEAN: f32 = 0.7;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BoxCamera {
    pub zoom: f32,
    /// How far the tree has been dragged from its place at the top, in the middle.
    pub pan: [f32; 2],
}

impl Default for BoxCamera {
    fn default() -> Self {
        Self { zoom: 1.0, pan: [0.0; 2] }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct LitBoxes {
    /// From the root down.
    pub path: Vec<usize>,
    pub selected: Option<usize>,
    pub hovered: Option<usize>,
    /// The type-1 cells of these clusters are ringed.
    pub dominated_by: Vec<u64>,
}

pub(crate) struct BoxLayout<'a> {
    nodes: &'a BoxNodes,
    size: [f32; 2],
    /// The one that was asked for, kept within what there is to see.
    pub camera: BoxCamera,
    /// Of a column and a row, before the zoom.
    pitch: [f32; 2],
    /// For each box that shows, its distance from the middle, in columns.
    columns: Vec<f32>,
    /// Depths that are left out, and drawn as one row.
    skipped: Range<usize>,
}

impl<'a> BoxLayout<'a> {
    /// How many siblings of each box on the path can be open, in a drawing of this size. In low rows,
    /// the links of many would run together.
    pub fn open_siblings([width, height]: [f32; 2]) -> usize {
        let families = (width - AXIS_WIDTH) / ((4.0 + FAMILY_GAP) * COLUMN_WIDTHS.start);
        (families as usize).clamp(1, if height < 650.0 { 2 } else { 3 }) - 1
    }

    pub fn new(nodes: &'a BoxNodes, size: [f32; 2], camera: BoxCamera) -> Self {
        let (mut columns, mut widest) = (vec![0.0; nodes.boxes.len()], 4f32);
        for row in &nodes.rows {
            let mut used = -FAMILY_GAP;
            for family in row.chunk_by(|&a, &b| nodes.boxes[a].parent == nodes.boxes[b].parent) {
                used += FAMILY_GAP;
                for &index in family {
                    columns[index] = used + 0.5;
                    used += 1.0;
                }
            }
            row.iter().for_each(|&index| columns[index] -= 0.5 * used);
            widest = widest.max(used);
        }
        let room = [(size[0] - AXIS_WIDTH - 4.0).max(1.0), (size[1] - HEADING_HEIGHT).max(1.0)];
        let rows = nodes.rows.len().max(1) as f32;
        let pitch = [
            (room[0] / widest).min(COLUMN_WIDTHS.end),
            (room[1] / rows).clamp(ROW_HEIGHTS.start, ROW_HEIGHTS.end),
        ];
        let half_room = 0.5 * room[0] / pitch[0];
        for row in nodes.rows.iter().skip(1) {
            let to_parent = |&index: &usize| {
                nodes.boxes[index].parent.map_or(0.0, |parent| columns[parent]) - columns[index]
            };
            let spare = (half_room - 0.5 + columns[row[0]]).max(0.0);
            let shift = (LEAN * row.iter().map(to_parent).sum::<f32>() / row.len() as f32)
                .clamp(-spare, spare);
            row.iter().for_each(|&index| columns[index] += shift);
        }
        let whole = ((room[1] / rows).max(MIN_ROW_HEIGHT) / pitch[1]).min(1.0);
        let zoom = camera.zoom.clamp(whole, MAX_ZOOM);
        let spare_width = 0.5 * room[0] * (zoom - 1.0).max(0.0);
        let spare_height = (rows * pitch[1] * zoom - room[1]).max(0.0);
        let pan = [
            camera.pan[0].clamp(-spare_width, spare_width),
            camera.pan[1].clamp(-spare_height, 0.0),
        ];
        Self { nodes, size, camera: BoxCamera { zoom, pan }, pitch, columns, skipped: 0..0 }
    }

    /// All of the tree at once. If it is too deep for that, levels near the root are left out.
    pub fn on_page(nodes: &'a BoxNodes, size: [f32; 2]) -> Self {
        Self::down_to(nodes, size, nodes.rows.len())
    }

    /// The same for its first `rows` levels. The rest may lie beyond `size`.
    pub fn down_to(nodes: &'a BoxNodes, size: [f32; 2], rows: usize) -> Self {
        let mut layout = Self::new(nodes, size, BoxCamera::default());
        let room = (size[1] - HEADING_HEIGHT).max(1.0);
        let fitting = ((room / MIN_PAGE_ROW_HEIGHT) as usize).max(4);
        if rows > fitting {
            let above = fitting / 4;
            layout.skipped = above..above + rows - fitting + 1;
        }
        layout.pitch[1] =
            (room / nodes.rows.len().clamp(1, fitting) as f32).min(1.5 * ROW_HEIGHTS.end);
        layout
    }

    /// The tree is never wider than its room, so zooming out only brings the rows closer.
    fn zoomed_pitch(&self) -> [f32; 2] {
        [self.pitch[0] * self.camera.zoom.max(1.0), self.pitch[1] * self.camera.zoom]
    }

    fn origin(&self) -> Position {
        [0.5 * (AXIS_WIDTH + self.size[0]), HEADING_HEIGHT]
    }

    fn row_middle(&self, depth: usize) -> f32 {
        let row = match depth {
            _ if self.skipped.is_empty() || depth < self.skipped.start => depth,
            _ => depth.max(self.skipped.end - 1) + 1 - self.skipped.len(),
        };
        self.origin()[1] + self.camera.pan[1] + (row as f32 + 0.5) * self.zoomed_pitch()[1]
    }

    /// A cell is as wide as its column, for its label. Any other box is a square.
    pub fn rectangle(&self, index: usize) -> Rectangle {
        let (explored, [width, height]) = (&self.nodes.boxes[index], self.zoomed_pitch());
        let across = self.origin()[0] + self.camera.pan[0] + self.columns[index] * width;
        let side = (0.52 * height).min(0.9 * width).min(26.0 * self.camera.zoom.max(1.0));
        let size = [if explored.cell().is_some() { 0.92 * width } else { side }, side];
        Rectangle::around([across, self.row_middle(explored.id.depth)], size)
    }

    /// The camera after a zoom that leaves `fixed` where it is.
    pub fn zoomed(&self, factor: f32, fixed: Position) -> BoxCamera {
        let wanted = BoxCamera { zoom: self.camera.zoom * factor, ..self.camera };
        let after = Self::new(self.nodes, self.size, wanted);
        let pan = [0, 1].map(|axis| {
            let from_origin = fixed[axis] - self.origin()[axis];
            let growth = after.zoomed_pitch()[axis] / self.zoomed_pitch()[axis];
            from_origin - (from_origin - self.camera.pan[axis]) * growth
        });
        BoxCamera { pan, ..after.camera }
    }

    /// The camera, moved as little as shows a box and the rows next to it.
    pub fn revealing(&self, index: usize) -> BoxCamera {
        let (centre, mut pan) = (self.rectangle(index).centre(), self.camera.pan);
        for (axis, start) in [AXIS_WIDTH, HEADING_HEIGHT].into_iter().enumerate() {
            let margin = (1.5 * self.zoomed_pitch()[axis]).min(0.5 * (self.size[axis] - start));
            let wanted = centre[axis].max(start + margin).min(self.size[axis] - margin);
            pan[axis] += wanted - centre[axis];
        }
        BoxCamera { pan, ..self.camera }
    }

    /// The depths that are in sight, or whose links may be.
    fn depths(&self) -> impl Iterator<Item = usize> {
        let reach = self.zoomed_pitch()[1];
        (0..self.nodes.rows.len())
            .filter(move |&depth| (-reach..self.size[1] + reach).contains(&self.row_middle(depth)))
            .filter(|depth| !self.skipped.contains(depth))
    }

    pub fn shown(&self) -> impl Iterator<Item = usize> {
        self.depths().flat_map(|depth| self.nodes.rows[depth].iter().copied())
    }

    pub fn box_at(&self, at: Position) -> Option<usize> {
        let away = |&index: &usize| self.rectangle(index).distance_to(at);
        let near = self.shown().filter(|index| at[0] > AXIS_WIDTH && away(index) < 5.0);
        near.min_by(|a, b| away(a).total_cmp(&away(b)))
    }

    pub fn draw(&self, lit: &LitBoxes, drawing: &mut Drawing<'_>) {
        let is_on_path =
            |&index: &usize| lit.path.get(self.nodes.boxes[index].id.depth) == Some(&index);
        let (grey, accent) = (drawing.grey(0.4), drawing.accent());
        let link = |index: usize| self.link(index);
        for corners in self.shown().filter(|index| !is_on_path(index)).filter_map(link) {
            drawing.line(corners, grey, 0.9);
        }
        for corners in self.shown().filter(is_on_path).filter_map(link) {
            drawing.line(corners, accent, 2.4);
        }
        for index in self.shown() {
            self.draw_box(index, drawing);
            let (rectangle, cell) = (self.rectangle(index), self.nodes.boxes[index].cell());
            let type_one = cell.filter(|cell| cell.cell_type == CellType::One);
            if type_one.is_some_and(|cell| lit.dominated_by.contains(&cell.cluster_id())) {
                drawing.outline(rectangle.grown(1.5), MEMBER, 3.0);
            }
            if is_on_path(&index) {
                drawing.outline(rectangle, accent, 2.0);
            }
        }
        for index in self.shown() {
            if lit.selected == Some(index) {
                drawing.outline(self.rectangle(index).grown(3.5), drawing.grey(1.0), 2.0);
            } else if lit.hovered == Some(index) {
                drawing.outline(self.rectangle(index).grown(3.0), drawing.grey(0.7), 1.2);
            }
        }
        self.draw_axis(lit, drawing);
    }

    /// An S-curve down from the parent.
    fn link(&self, index: usize) -> Option<Vec<Position>> {
        const STEPS: u8 = 10;
        let explored = &self.nodes.boxes[index];
        let parent =
            explored.parent.filter(|_| !self.skipped.contains(&(explored.id.depth - 1)))?;
        let [above, below] = [parent, index].map(|index| self.rectangle(index));
        let (from, to) = ([above.centre()[0], above.max[1]], [below.centre()[0], below.min[1]]);
        let corner = |step: u8| {
            let t = f32::from(step) / f32::from(STEPS);
            // A cubic Bézier whose inner control points are halfway down.
            let shares = [t * t * (3.0 - 2.0 * t), t * (1.5 - 1.5 * t + t * t)];
            [0, 1].map(|axis| from[axis] + shares[axis] * (to[axis] - from[axis]))
        };
        Some((0..=STEPS).map(corner).collect())
    }

    fn draw_box(&self, index: usize, drawing: &mut Drawing<'_>) {
        let (explored, rectangle) = (&self.nodes.boxes[index], self.rectangle(index));
        let ([width, height], [middle, _]) = (rectangle.size(), rectangle.centre());
        self.fill_box(index, rectangle, drawing);
        // A box that is no cell is a small map of its children.
        for (place, child) in explored.children.clone().enumerate() {
            let part = match explored.result {
                StepResult::Split => {
                    let min = [place % 2, place / 2].map(|half| half as f32 * 0.5 * height);
                    let min = [rectangle.min[0] + min[0], rectangle.min[1] + min[1]];
                    Rectangle { min, max: min.map(|along| along + 0.5 * height) }
                }
                _ if self.nodes.boxes[child].id.hole.is_some() => rectangle,
                _ => rectangle.grown(-0.28 * height),
            };
            self.fill_box(child, part, drawing);
            drawing.outline(part, drawing.grey(0.45), 0.6);
        }
        drawing.outline(rectangle, drawing.grey(0.6), 0.9);
        if !explored.is_open && !explored.children.is_empty() {
            for lean in [-0.25, 0.0, 0.25] {
                let end = [middle + lean * height, rectangle.max[1] + 0.22 * height];
                drawing.line(vec![[middle, rectangle.max[1]], end], drawing.grey(0.6), 0.9);
            }
        }
        let Some(look) = self.nodes.look(index).filter(|_| height >= TEXT_SIZE) else { return };
        if let Some(label) = look.labels.iter().find(|label| drawing.width_of(label) < width - 2.0)
        {
            // Stripes would cut through the letters.
            let plate = [drawing.width_of(label) + 1.0, TEXT_SIZE.min(height - 2.0)];
            drawing.fill(Rectangle::around(rectangle.centre(), plate), look.colour);
            drawing.text(label.clone(), rectangle.centre(), 0.5, Drawing::ink_on(look.colour));
        }
    }

    fn fill_box(&self, index: usize, rectangle: Rectangle, drawing: &mut Drawing<'_>) {
        let colour = self.nodes.look(index).map_or(drawing.theme.paper(), |look| look.colour);
        drawing.fill(rectangle, colour);
        if self.nodes.boxes[index].cell().is_some_and(|cell| cell.cell_type == CellType::One) {
            drawing.hatch(rectangle);
        }
    }

    fn draw_axis(&self, lit: &LitBoxes, drawing: &mut Drawing<'_>) {
        let (paper, quiet) = (drawing.theme.paper(), drawing.grey(0.7));
        let is_panned = self.camera != BoxCamera::default();
        if is_panned {
            drawing.fill(Rectangle { min: [0.0; 2], max: [AXIS_WIDTH - 4.0, self.size[1]] }, paper);
        }
        let every = ((TEXT_SIZE + 2.0) / self.zoomed_pitch()[1]).ceil() as usize;
        let selected = lit.selected.map(|index| self.nodes.boxes[index].id.depth);
        for depth in self.depths().filter(|depth| depth.is_multiple_of(every)) {
            let colour = if selected == Some(depth) { drawing.accent() } else { quiet };
            drawing.text(depth.to_string(), [28.0, self.row_middle(depth)], 1.0, colour);
            drawing.text(
                self.nodes.sides[depth].clone(),
                [50.0, self.row_middle(depth)],
                0.0,
                colour,
            );
        }
        if !self.skipped.is_empty() {
            let text = format!("⋯ {} left out ⋯", counted(self.skipped.len(), "level"));
            drawing.text(text, [self.origin()[0], self.row_middle(self.skipped.start)], 0.5, quiet);
        }
        if is_panned {
            drawing.fill(Rectangle { min: [0.0; 2], max: [self.size[0], HEADING_HEIGHT] }, paper);
        }
        drawing.text("Depth", [3.0, 0.5 * HEADING_HEIGHT], 0.0, quiet);
        drawing.text("Box side", [50.0, 0.5 * HEADING_HEIGHT], 0.0, quiet);
    }
}
