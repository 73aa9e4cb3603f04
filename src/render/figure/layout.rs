//! Where the plot goes, and what is drawn around it.

use super::DiagramFigure;
use super::axis_ticks::ticks;
use super::caption::{caption, notes as caption_notes};
use super::legend_room::{final_table, table_room};
use super::legend_table::TableRoom;
use crate::Error;
use crate::geometry::Bounds;
use crate::render::font;
use crate::render::page::{
    AXIS_TEXT as TEXT, Mark, PageSize, Paragraph, Position, Text, rectangle,
};
use crate::render::{Legend, Rgba, Swatch, Territories, fitted};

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
const BAR: f32 = 14.0;
const BAR_ROOM: f32 = 104.0;
/// The shortest side of a plot with margins: in pixels, and for print in units.
const MIN_PLOT: f32 = 16.0;
const MIN_PRINTED_PLOT: f32 = 40.0;
/// The most of the page's height that the title, the legend or the caption may take.
pub(super) const MAX_TEXT_SHARE: f32 = 0.25;
/// Under the plot: for the ticks and their labels, and for the axis's name.
const TICK_ROOM: f32 = 20.0;
const NAME_ROOM: f32 = 17.0;
/// A narrower page spares the room for axes' names that say nothing.
const NARROW: f32 = 450.0;

pub(super) struct Layout {
    /// With the room that a legend has added.
    pub size: PageSize,
    unit: f32,
    has_axis_names: bool,
    pub plot_origin: [u32; 2],
    pub plot_size: [u32; 2],
    /// What the plot shows, in world coordinates.
    pub view: Bounds<2>,
    ink: Rgba,
    edge: f32,
    title: Paragraph,
    has_bar: bool,
    table: Option<TableRoom>,
    caption: Paragraph,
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
        notes.extend(caption_notes(figure).into_iter().filter(|_| !is_bare));
        let caption = Paragraph::new(&notes, TEXT - 2.0 + room(!is_printed, 1.0), text_room);
        let has_axis_names = page[0] >= NARROW || *figure.axis_names != ["x", "y"];
        let name_room = room(has_axis_names, NAME_ROOM);
        let block = |height: f32| room(height > 0.0, GAP + height);
        let [left, top, right, bottom] = [
            room(wanted.axes, widest + 2.0 * TICK + name_room),
            block(title.height()),
            room(wanted.axes, 6.0),
            room(wanted.axes, TICK_ROOM + name_room) + block(caption.height()),
        ];
        let free = [page[0] - left - right, page[1] - top - bottom].map(|side| side - 2.0 * edge);
        let has_bar = wanted.legend && figure.style.layer.has_scale();
        let bar = room(has_bar, BAR_ROOM - right);
        let free = [free[0] - room(!figure.may_grow, bar), free[1]];
        let table = wanted.legend.then(|| table_room(figure, free, text_room[0])).flatten();
        let [beside, under] = match table {
            None => [bar, 0.0],
            Some(table) if table.is_beside => [bar + EDGE + table.size[0], 0.0],
            Some(table) => [bar, block(table.size[1])],
        };
        let added = [beside, under].map(|side| (room(figure.may_grow, side) * unit).round() as u32);
        let size = figure.size.enlarged(added);
        size.check()?;
        let [left, top, right, bottom] = [left, top, right + beside, bottom + under]
            .map(|margin| (room(!is_bare, edge + margin) * unit).round() as u32);
        let plot_size = [
            size.pixels[0].saturating_sub(left + right),
            size.pixels[1].saturating_sub(top + bottom),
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
            size,
            has_axis_names,
            unit,
            view,
            plot_origin: [left + across, top + down],
            plot_size: kept,
            ink: figure.style.theme.ink(),
            edge,
            title,
            has_bar,
            table,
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

    pub fn decorate(
        &self,
        figure: &DiagramFigure<'_>,
        legend: &Legend,
        territories: Option<&Territories>,
    ) -> Vec<Mark> {
        let (unit, ink, [min, max]) = (self.unit, self.ink, self.corners());
        let (mut marks, mut bottom, page_width) = (Vec::new(), max[1], self.size.pixels[0] as f32);
        let top_of = |width: f32, y: f32| [self.middle(width, page_width), y];
        if self.plot_size != self.size.pixels {
            marks.push(self.lines(vec![rectangle(min, max)]));
        }
        let title_top = min[1] - (GAP + self.title.height()) * unit;
        marks.extend(self.title.marks(top_of(self.title.width(), title_top), unit, ink));
        if figure.decorations.axes {
            self.axes(figure, &self.view, &mut marks);
            bottom += (TICK_ROOM + if self.has_axis_names { NAME_ROOM } else { 0.0 }) * unit;
        }
        let list = figure.legend_list(legend);
        if let (true, Legend::Bar { title, colours, ticks }) = (self.has_bar, legend) {
            let chosen = Some(&*figure.decorations.legend_title)
                .filter(|it| !it.is_empty() && list.count == 0);
            self.bar(chosen.unwrap_or(title), colours, ticks, &mut marks)
        }
        if let Some(room) = self.table {
            let labels = territories.map_or(&[][..], |traced| &traced.labels);
            let is_on_map = |swatch: &Swatch| {
                labels.iter().any(|label| label.is_name && swatch.group == Some(label.group))
            };
            let table = final_table(room, list, is_on_map);
            let [width, height] = table.size();
            let corner = match room.is_beside {
                true => [max[0] + (EDGE + f32::from(self.has_bar) * BAR_ROOM) * unit, min[1]],
                false => [self.middle(width, page_width) - 0.5 * width * unit, bottom + GAP * unit],
            };
            marks.extend(table.marks(corner, unit, ink));
            bottom += if room.is_beside { 0.0 } else { (GAP + height) * unit };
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
            if x + half < self.size.pixels[0] as f32 {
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
        let [page_width, page_height] = self.size.pixels.map(|side| side as f32);
        let middle = [self.middle(font::width(across, TEXT), page_width), 0.5 * (min[1] + max[1])];
        let under = [middle[0], max[1] + (TICK_ROOM + NAME_ROOM - 3.0) * unit];
        let beside =
            [(min[0] - (widest + 2.0 * TICK + 5.0) * unit).max(0.8 * TEXT * unit), middle[1]];
        let upward = self.axis_name(upward, beside, 2.0 * middle[1].min(page_height - middle[1]));
        let across = self.axis_name(across, under, page_width - 2.0 * self.edge * unit);
        let names = [across, Text { is_turned: true, ..upward }];
        marks.extend(names.into_iter().filter(|_| self.has_axis_names).map(Mark::Text));
        marks.push(self.lines(lines));
    }

    fn bar(&self, title: &str, colours: &[Rgba], ticks: &[(f32, String)], marks: &mut Vec<Mark>) {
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
        let at = [max[0] + BAR_ROOM * unit, height_at(0.5)];
        marks.extend([
            Mark::Text(Text { is_turned: true, ..self.text(title, at, 0.5) }),
            self.lines(lines),
        ]);
    }
}
