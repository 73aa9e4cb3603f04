//! Where the plot goes, and what is drawn around it.

use super::DiagramFigure;
use super::axis_ticks::ticks;
use super::caption::{caption, engine_note};
use super::group_legend::GroupLegend;
use super::swatch_rows::SwatchRows;
use crate::Error;
use crate::geometry::Bounds;
use crate::render::font;
use crate::render::page::{AXIS_TEXT as TEXT, Mark, Paragraph, Position, Text, rectangle};
use crate::render::{Legend, Rgba, fitted, has_exact_fills};
use crate::scene::{Layer, Style};

/// Lengths here are in units: about the pixels of a figure 800 wide.
pub(super) const TITLE: f32 = 18.0;
/// On paper a title is little larger than the text round the figure.
const PRINTED_TITLE: f32 = 15.0;
const EDGE: f32 = 14.0;
/// A page for print has margins of its own round the figure.
const PRINTED_EDGE: f32 = 5.0;
/// Between the plot and its title, and before the legend and the caption.
pub(super) const GAP: f32 = 8.0;
const TICK: f32 = 5.0;
const LINE: f32 = 24.0;
const BAR: f32 = 14.0;
const BAR_ROOM: f32 = 104.0;
/// The shortest side of a plot with margins: in pixels, and for print in units.
const MIN_PLOT: f32 = 16.0;
const MIN_PRINTED_PLOT: f32 = 40.0;
/// The most of the page's height that the title, the legend or the caption may take.
pub(super) const MAX_TEXT_SHARE: f32 = 0.25;
/// A table of groups that would take more of the page's width goes under the plot, as rows.
const MAX_TABLE_SHARE: f32 = 0.36;

pub(super) struct Layout {
    unit: f32,
    pub plot_origin: [u32; 2],
    pub plot_size: [u32; 2],
    /// What the plot shows, in world coordinates.
    pub view: Bounds<2>,
    /// How far the plot has been narrowed on each side to stay on the globe, in pixels.
    inset: f32,
    ink: Rgba,
    edge: f32,
    title: Paragraph,
    legend: LegendRoom,
    caption: Paragraph,
}

/// Room is left for the legend before the plot is painted, and so before its colours are known.
enum LegendRoom {
    None,
    Bar,
    Beside(GroupLegend),
    Under(SwatchRows),
}

impl LegendRoom {
    /// `page` and `text_room` are in units.
    fn new(figure: &DiagramFigure<'_>, page: [f32; 2], text_room: [f32; 2]) -> Self {
        let hatching = figure.style.hatching && !has_exact_fills(&figure.style);
        let style = Style { hatching, ..figure.style };
        let unknown = figure.diagram.has_certified_fallback().then_some([0; 4]);
        let legend = match style.layer {
            _ if !figure.decorations.legend => return Self::None,
            Layer::Type => Legend::of_cell_types([[0; 4]; 2], unknown),
            layer if layer.has_scale() => return Self::Bar,
            _ => {
                figure.hues.legend(&style, hatching).unwrap_or_else(|| Legend::of_clusters(&style))
            }
        };
        match legend {
            Legend::Groups { groups, count, others } => {
                // Two columns in a quarter of the width, and the height that the other text leaves.
                let room = [0.25 * page[0], page[1] - 2.0 * EDGE - 4.2 * LINE];
                match GroupLegend::new(&groups, count, &others, room) {
                    table if table.width() <= MAX_TABLE_SHARE * page[0] => Self::Beside(table),
                    _ => Self::Under(SwatchRows::of_groups(&groups, count, &others, text_room)),
                }
            }
            Legend::Swatches(swatches) => Self::Under(SwatchRows::new(&swatches, text_room)),
            Legend::Bar { .. } => Self::Bar,
        }
    }
}

impl Layout {
    pub fn new(figure: &DiagramFigure<'_>) -> Result<Self, Error> {
        let (wanted, size) = (figure.decorations, figure.size.pixels.map(|side| side as f32));
        let unit = figure.size.unit;
        let is_bare = wanted.is_bare();
        let room = |is_wanted: bool, units: f32| if is_wanted { units } else { 0.0 };
        // The plot's shape is not known yet, so the margin holds the labels of a short one too.
        let page_view = fitted(&figure.view, size.map(f64::from));
        let widest = ([1.0, 0.6].into_iter())
            .flat_map(|share| ticks(figure.projection, &page_view, 1, share * size[1] / unit))
            .map(|(_, label)| font::width(&label, TEXT))
            .fold(0.0, f32::max);
        let is_printed = figure.size.printed_inches.is_some();
        let (edge, title_size) =
            if is_printed { (PRINTED_EDGE, PRINTED_TITLE) } else { (EDGE, TITLE) };
        let title_size = if wanted.is_subfigure { TEXT } else { title_size };
        let page = size.map(|side| side / unit);
        let text_room = [page[0] - 2.0 * edge, MAX_TEXT_SHARE * page[1]];
        let title = Paragraph::new(std::slice::from_ref(&wanted.title), title_size, text_room);
        let mut notes = if wanted.caption { caption(figure) } else { Vec::new() };
        notes.extend(engine_note(figure).filter(|_| !is_bare).map(String::from));
        let caption = Paragraph::new(&notes, TEXT - 1.0, text_room);
        let legend = LegendRoom::new(figure, page, text_room);
        let (beside, under) = match &legend {
            LegendRoom::None => (0.0, 0.0),
            LegendRoom::Bar => (BAR_ROOM, 0.0),
            LegendRoom::Beside(table) => (table.width(), 0.0),
            LegendRoom::Under(rows) => (0.0, rows.height()),
        };
        let block = |height: f32| room(height > 0.0, GAP + height);
        let [left, top, right, bottom] = [
            room(wanted.axes, widest + 2.0 * TICK + LINE),
            block(title.height()),
            beside.max(room(wanted.axes, 10.0)),
            room(wanted.axes, 1.8 * LINE) + block(under) + block(caption.height()),
        ]
        .map(|margin| (room(!is_bare, edge + margin) * unit).round() as u32);
        let plot_size = [
            figure.size.pixels[0].saturating_sub(left + right),
            figure.size.pixels[1].saturating_sub(top + bottom),
        ];
        let least = if is_printed { MIN_PRINTED_PLOT * unit } else { MIN_PLOT };
        if !is_bare && plot_size.iter().any(|&side| (side as f32) < least) {
            return Err(Error::Invalid(format!(
                "{} leaves no room for the diagram among its labels",
                figure.size
            )));
        }
        let wide = if figure.stretch {
            figure.view
        } else {
            fitted(&figure.view, plot_size.map(f64::from))
        };
        let globe = figure
            .projection
            .globe()
            .filter(|globe| !figure.stretch && globe.overlap(&wide).is_some());
        let view = globe
            .and_then(|globe| crate::render::slid_into(&wide, &globe).overlap(&globe))
            .unwrap_or(wide);
        let kept = [0, 1].map(|axis| {
            ((f64::from(plot_size[axis]) * view.extent()[axis] / wide.extent()[axis]).round()
                as u32)
                .clamp(1, plot_size[axis])
        });
        let [across, down] = [0, 1].map(|axis| (plot_size[axis] - kept[axis]) / 2);
        Ok(Self {
            unit,
            view,
            inset: across as f32,
            plot_origin: [left + across, top + down],
            plot_size: kept,
            ink: figure.style.theme.ink(),
            edge,
            title,
            legend,
            caption,
        })
    }

    fn corners(&self) -> [Position; 2] {
        [self.plot_origin, [0, 1].map(|axis| self.plot_origin[axis] + self.plot_size[axis])]
            .map(|corner| corner.map(|along| along as f32))
    }

    fn text(&self, text: &str, at: Position, anchor: f32) -> Text {
        Text { anchor, ..Text::new(text, at, TEXT * self.unit, self.ink) }
    }

    /// Where to centre something this many units wide: on the plot if it can be, within the page.
    fn middle(&self, width: f32, page_width: f32) -> f32 {
        let [min, max] = self.corners();
        let half = ((0.5 * width + self.edge) * self.unit).min(0.5 * page_width);
        (0.5 * (min[0] + max[0])).clamp(half, page_width - half)
    }

    /// Centred on `at`, and made smaller if it would be longer than `room` pixels.
    fn axis_name(&self, name: &str, at: Position, room: f32) -> Text {
        let size = (TEXT * self.unit).min(room / font::width(name, 1.0));
        Text { size, ..self.text(name, at, 0.5) }
    }

    fn lines(&self, lines: Vec<Vec<Position>>) -> Mark {
        Mark::Stroke { lines, colour: self.ink, width: 0.8 * self.unit }
    }

    pub fn decorate(&self, figure: &DiagramFigure<'_>, legend: &Legend) -> Vec<Mark> {
        let (unit, ink, [min, max]) = (self.unit, self.ink, self.corners());
        let (mut marks, mut bottom, page_width) =
            (Vec::new(), max[1], figure.size.pixels[0] as f32);
        let top_of = |width: f32, y: f32| [self.middle(width, page_width), y];
        if self.plot_size != figure.size.pixels {
            marks.push(self.lines(vec![rectangle(min, max)]));
        }
        let title_top = min[1] - (GAP + self.title.height()) * unit;
        marks.extend(self.title.marks(top_of(self.title.width(), title_top), unit, ink));
        if figure.decorations.axes {
            self.axes(figure, &self.view, &mut marks);
            bottom += 1.8 * LINE * unit;
        }
        match (&self.legend, legend) {
            (LegendRoom::Bar, Legend::Bar { title, colours, ticks }) => {
                self.bar(title, colours, ticks, page_width, &mut marks)
            }
            (LegendRoom::Beside(table), Legend::Groups { others, .. }) => {
                // Room was left for the stripes before it was known whether any would show.
                let has_stripes = others.iter().any(|swatch| swatch.is_hatched);
                marks.extend(table.marks([max[0], min[1]], unit, ink, has_stripes));
            }
            (
                LegendRoom::Under(rows),
                Legend::Swatches(shown) | Legend::Groups { others: shown, .. },
            ) => {
                let rows = rows.showing(shown);
                marks.extend(rows.marks(top_of(rows.width(), bottom + GAP * unit), unit, ink));
                bottom += (GAP + rows.height()) * unit;
            }
            _ => {}
        }
        marks.extend(self.caption.marks(
            top_of(self.caption.width(), bottom + GAP * unit),
            unit,
            ink,
        ));
        marks
    }

    fn axes(&self, figure: &DiagramFigure<'_>, view: &Bounds<2>, marks: &mut Vec<Mark>) {
        let (unit, [min, max]) = (self.unit, self.corners());
        let (tick, mut lines) = (TICK * unit, Vec::new());
        for (share, label) in ticks(figure.projection, view, 0, (max[0] - min[0]) / unit) {
            let x = min[0] + share * (max[0] - min[0]);
            lines.push(vec![[x, max[1]], [x, max[1] + tick]]);
            let half = 0.5 * font::width(&label, TEXT * unit);
            if x + half < figure.size.pixels[0] as f32 {
                marks.push(Mark::Text(self.text(
                    &label,
                    [x, max[1] + tick + (TEXT + 2.0) * unit],
                    0.5,
                )));
            }
        }
        let mut widest = 0.0;
        for (share, label) in ticks(figure.projection, view, 1, (max[1] - min[1]) / unit) {
            widest = font::width(&label, TEXT).max(widest);
            let y = max[1] - share * (max[1] - min[1]);
            lines.push(vec![[min[0] - tick, y], [min[0], y]]);
            marks.push(Mark::Text(self.text(
                &label,
                [min[0] - 1.7 * tick, y + 0.36 * TEXT * unit],
                1.0,
            )));
        }
        let [across, upward] = figure.axis_names;
        let [page_width, page_height] = figure.size.pixels.map(|side| side as f32);
        let middle = [self.middle(font::width(across, TEXT), page_width), 0.5 * (min[1] + max[1])];
        let under = [middle[0], max[1] + 1.65 * LINE * unit];
        let beside =
            [(min[0] - (widest + 2.0 * TICK + 10.0) * unit).max(0.8 * TEXT * unit), middle[1]];
        let upward = self.axis_name(upward, beside, 2.0 * middle[1].min(page_height - middle[1]));
        marks.extend([
            Mark::Text(self.axis_name(across, under, page_width - 2.0 * self.edge * unit)),
            Mark::Text(Text { is_turned: true, ..upward }),
            self.lines(lines),
        ]);
    }

    fn bar(
        &self,
        title: &str,
        colours: &[Rgba],
        ticks: &[(f32, String)],
        page_width: f32,
        marks: &mut Vec<Mark>,
    ) {
        let (unit, [min, max]) = (self.unit, self.corners());
        let [left, right] = [max[0] + EDGE * unit, max[0] + (EDGE + BAR) * unit];
        let height_at = |share: f32| max[1] - share * (max[1] - min[1]);
        for (step, &colour) in colours.iter().enumerate().step_by(2) {
            // Each step reaches the top, under the later ones, so that no seam can show.
            let bottom = height_at(step as f32 / colours.len() as f32);
            marks.push(Mark::Fill {
                loops: vec![rectangle([left, min[1]], [right, bottom])],
                colour,
            });
        }
        let mut lines = vec![rectangle([left, min[1]], [right, max[1]])];
        for (share, label) in ticks {
            let y = height_at(*share);
            lines.push(vec![[right, y], [right + 0.8 * TICK * unit, y]]);
            marks.push(Mark::Text(self.text(
                label,
                [right + 1.5 * TICK * unit, y + 0.36 * TEXT * unit],
                0.0,
            )));
        }
        let at = [page_width - self.inset - self.edge * unit, height_at(0.5)];
        marks.extend([
            Mark::Text(Text { is_turned: true, ..self.text(title, at, 0.5) }),
            self.lines(lines),
        ]);
    }
}
