//! Either tree as a page, for PNG, SVG or PDF.

use super::drawing::Drawing;
use super::{
    BoxLayout, BoxNodes, BranchKind, Dendrogram, Key, LeafWindow, LitBoxes, LitLeaves, TreeSource,
};
use crate::diagram::Exploration;
use crate::format::point_label;
use crate::geometry::Point;
use crate::job::Job;
use crate::render::page::Text;
use crate::render::{
    ClusterColours, Decorations, Hues, Mark, Page, PageSize, RegionColours, describe, font,
};
use crate::scene::{Dataset, Projection, Style};
use crate::{Diagram, Error};

const MARGIN: f32 = 8.0;
const TITLE_SIZE: f32 = 17.0;
const CAPTION_SIZE: f32 = 11.0;
/// From one line of text to the next, in ems.
const LINE_SPACING: f32 = 1.35;
/// In less room than this, a tree would be all axis.
const MIN_TREE_SIZE: [f32; 2] = [190.0, 100.0];

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TreeKind {
    /// How the points join into ever larger nodes, the nearest first
    Distance,
    /// How the plane is cut into cells, along the path to one place
    Box,
}

pub(crate) struct TreeFigure<'a> {
    pub kind: TreeKind,
    pub diagram: &'a Diagram,
    pub projection: &'a Projection,
    /// The points that the diagram was made from.
    pub points: &'a Dataset,
    pub size: PageSize,
    pub style: Style,
    pub hues: Hues,
    pub regions: Option<&'a RegionColours>,
    /// A tree always has its axis. The box-tree lights the path to the pin. The distance-tree marks
    /// the members of the pin's cell, and lights the node that dominates it.
    pub decorations: &'a Decorations,
}

impl TreeFigure<'_> {
    pub fn page(&self, job: &Job) -> Result<Page, Error> {
        self.size.check()?;
        let Self { diagram, projection, points, style, decorations, .. } = *self;
        let Some(sites) = diagram.sites().filter(|sites| sites.len() > 1) else {
            return Err(Error::Invalid(
                "a tree needs at least two points at different positions".into(),
            ));
        };
        let colours = &ClusterColours::new(Some(sites));
        let source = TreeSource {
            diagram,
            projection,
            points,
            colours,
            hues: &self.hues,
            regions: self.regions,
            style,
        };
        let [width, height] =
            self.size.pixels.map(|side| side as f32 / self.size.unit - 2.0 * MARGIN);
        let lines = |text: &str, size: f32| {
            text.lines().flat_map(|line| font::wrapped(line, size, width)).collect::<Vec<_>>()
        };
        let (title, caption) =
            (lines(&decorations.title, TITLE_SIZE), lines(&self.caption(), CAPTION_SIZE));
        let above = title.len() as f32 * LINE_SPACING * TITLE_SIZE;
        let below = caption.len() as f32 * LINE_SPACING * CAPTION_SIZE;
        let (mut drawing, room) =
            (Drawing::new(style.theme, &font::width), [width, height - above - below]);
        match self.kind {
            TreeKind::Box => self.box_tree(source, room, &mut drawing, job)?,
            TreeKind::Distance => self.distance_tree(source, room, &mut drawing)?,
        }
        for (lines, top, size) in [(title, -above, TITLE_SIZE), (caption, room[1], CAPTION_SIZE)] {
            drawing.marks.extend(lines.into_iter().enumerate().map(|(index, text)| {
                let at = [0.5 * width, top + (index as f32 + 0.5) * LINE_SPACING * size];
                Mark::Text(Text::centred(&text, at, size, style.theme.ink()))
            }));
        }
        let (unit, origin) = (self.size.unit, [MARGIN, MARGIN + above]);
        drawing.marks.iter_mut().for_each(|mark| mark.transform(unit, origin.map(|at| at * unit)));
        let background = (!decorations.transparent).then(|| style.theme.paper());
        Ok(Page::of_marks(self.size, &decorations.title, background, drawing.marks))
    }

    fn pin(&self) -> Option<Point<2>> {
        self.decorations.highlights.pin
    }

    fn caption(&self) -> String {
        let Some(sites) = self.diagram.sites().filter(|_| self.decorations.caption) else {
            return String::new();
        };
        let resolution = 1e-4 * self.projection.unwrapped_box(&sites.bounds()).side();
        let place = |at| {
            format!("\nPinned at {}", point_label(self.projection.user_from_world(at), resolution))
        };
        describe(self.diagram) + &self.pin().map_or_else(String::new, place)
    }

    /// Draws the key, if one is wanted, at the bottom of `room`. Returns what is left for the tree.
    fn draw_key(
        &self,
        key: &Key,
        room: [f32; 2],
        drawing: &mut Drawing<'_>,
    ) -> Result<[f32; 2], Error> {
        let mut left = room;
        if self.decorations.legend {
            left[1] -= key.height();
            key.draw(left[1], drawing);
        }
        if left[0] < MIN_TREE_SIZE[0] || left[1] < MIN_TREE_SIZE[1] {
            let why = "the figure is too small for a legible tree; make it larger, or leave out its title, legend or caption";
            return Err(Error::Invalid(why.into()));
        }
        Ok(left)
    }

    fn box_tree(
        &self,
        source: TreeSource<'_>,
        room: [f32; 2],
        drawing: &mut Drawing<'_>,
        job: &Job,
    ) -> Result<(), Error> {
        let size = self.draw_key(
            &Key::of_box_tree(
                self.diagram.settings().engine,
                self.pin().is_some(),
                room[0],
                drawing,
            ),
            room,
            drawing,
        )?;
        let exploration = Exploration {
            pin: self.pin(),
            guide: self.pin().unwrap_or_else(|| BoxNodes::default_guide(self.diagram)),
            open_siblings: BoxLayout::open_siblings(size),
            toggled: Vec::new(),
        };
        let nodes = BoxNodes::new(source, &exploration, job)?;
        let path = self.pin().map_or_else(Vec::new, |at| nodes.path_to(at));
        if self.pin().is_some() && path.is_empty() {
            let why = "the place is outside the root box, so no path in the box-tree leads to it; one cluster serves everything out there";
            return Err(Error::Invalid(why.into()));
        }
        BoxLayout::on_page(&nodes, size).draw(&LitBoxes { path, ..LitBoxes::default() }, drawing);
        Ok(())
    }

    fn distance_tree(
        &self,
        source: TreeSource<'_>,
        room: [f32; 2],
        drawing: &mut Drawing<'_>,
    ) -> Result<(), Error> {
        let view = self.diagram.distance_tree().expect("there are points");
        let window = LeafWindow::whole(view.sites.len());
        let laid_out = |size, drawing: &Drawing<'_>| {
            Dendrogram::new(source, window, size, drawing).expect("there are points")
        };
        let key = |has_folds| {
            Key::of_distance_tree(source, has_folds, self.pin().is_some(), room[0], drawing)
        };
        // Whether the key must explain folds depends on the room that it leaves.
        let without_folds = laid_out([room[0], room[1] - key(false).height()], drawing).branches;
        let key = key(without_folds
            .iter()
            .any(|branch| !matches!(branch.kind, BranchKind::Leaf | BranchKind::Open)));
        let size = self.draw_key(&key, room, drawing)?;
        let cell = self.pin().map(|at| self.diagram.locate(at)).transpose()?;
        let node = cell.and_then(|cell| self.diagram.dominating_node(&cell));
        let members =
            &cell.map_or_else(Vec::new, |cell| view.leaf_positions(&self.diagram.sites_of(&cell)));
        let lit = LitLeaves {
            selected: node.map(|node| view.tree.leaf_range(node)),
            members,
            ..LitLeaves::default()
        };
        laid_out(size, drawing).draw(&lit, drawing);
        Ok(())
    }
}
