//! What is drawn beside a step of the construction.

use super::aggregation::AggregationDrawing;
use super::drawing::Drawing;
use super::{BoxLayout, BoxNodes, Dendrogram, LeafWindow, LitBoxes, LitLeaves, TreeSource};
use crate::diagram::Exploration;
use crate::geometry::Point;
use crate::render::page::rectangle;
use crate::render::{Chart, Mark, Series, font};
use crate::trees::DistanceNodeId;
use crate::{Error, Job};

const TITLE_ROOM: f32 = 20.0;

#[derive(Clone)]
pub(crate) enum StepTree {
    Distances {
        /// While the tree grows: its newest node, if it has one yet.
        grown: Option<Option<DistanceNodeId>>,
        lit: Option<DistanceNodeId>,
        /// As in [`LitLeaves`].
        members: Vec<u32>,
    },
    /// The box-tree along the path, down to this depth.
    Boxes(usize),
    Aggregation(AggregationDrawing),
    /// The share that was proved at each depth, and the share that is needed.
    Shares(Vec<[f64; 2]>, f64),
}

impl StepTree {
    /// `size` and the marks are in units.
    pub fn marks(
        &self,
        source: TreeSource<'_>,
        pin: Point<2>,
        [width, height]: [f32; 2],
        job: &Job,
    ) -> Result<Vec<Mark>, Error> {
        let (theme, size) = (source.style.theme, [width, (height - TITLE_ROOM).max(1.0)]);
        let mut drawing = Drawing::new(theme, &font::width);
        let title = match self {
            Self::Distances { grown, lit, members } => {
                let (Some(view), Some(all)) =
                    (source.diagram.distance_tree(), source.diagram.sites())
                else {
                    return Ok(Vec::new());
                };
                let selected = lit.map(|node| view.tree.leaf_range(node));
                let lit = LitLeaves { selected, members, grown: *grown, ..LitLeaves::default() };
                let tree = Dendrogram::new(source, LeafWindow::whole(all.len()), size, &drawing);
                tree.inspect(|tree| tree.draw(&lit, &mut drawing));
                "The distance-tree"
            }
            Self::Boxes(depth) => {
                let exploration = Exploration {
                    pin: Some(pin),
                    guide: pin,
                    open_siblings: 0,
                    toggled: Vec::new(),
                };
                let nodes = BoxNodes::new(source, &exploration, job)?;
                let (layout, mut path) =
                    (BoxLayout::down_to(&nodes, size, depth + 1), nodes.path_to(pin));
                path.truncate(depth + 1);
                let selected = path.last().copied();
                layout.draw(&LitBoxes { path, selected, ..LitBoxes::default() }, &mut drawing);
                // The levels that are still to come are cut off.
                let bottom = selected.map_or(size[1], |last| layout.rectangle(last).max[1] + 5.0);
                let loops = vec![rectangle([-4.0, 0.0], [width + 4.0, bottom])];
                drawing.marks =
                    vec![Mark::Clipped { loops, marks: std::mem::take(&mut drawing.marks) }];
                "The box-tree, along the path"
            }
            Self::Aggregation(tree) => {
                tree.draw(source, size, &mut drawing);
                "The aggregation-tree"
            }
            Self::Shares(shares, needed) => {
                let line =
                    |label: &str, points| Series { label: label.into(), points, dots: Vec::new() };
                let depths = [shares[0][0] - 0.5, shares[shares.len() - 1][0] + 0.5];
                let proved =
                    Series { dots: vec![true; shares.len()], ..line("proved", shares.clone()) };
                let series =
                    vec![proved, line("needed: 1 − ε", depths.map(|it| [it, *needed]).to_vec())];
                let chart = Chart {
                    axes: ["depth".into(), "share of the best".into()],
                    is_logarithmic: false,
                    series,
                };
                drawing.marks = chart.marks(size, theme);
                "The gap closes"
            }
        };
        drawing.text(title, [0.5 * width, -0.6 * TITLE_ROOM], 0.5, theme.ink());
        drawing.marks.iter_mut().for_each(|mark| mark.transform(1.0, [0.0, TITLE_ROOM]));
        Ok(drawing.marks)
    }
}
