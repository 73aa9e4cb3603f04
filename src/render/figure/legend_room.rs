//! Where a figure's legend goes. Lengths are in units.

use super::DiagramFigure;
use super::legend_list::LegendList;
use super::legend_table::{LegendTable, TableRoom};
use crate::render::{Legend, Swatch, has_exact_fills};
use crate::scene::{Layer, Style};

/// The most of a page's width that a legend may take beside the plot, and of its height under it.
const MAX_SHARES: [f32; 2] = [0.38, 0.4];
/// What it takes in every frame of an animation whose legend changes.
const STEADY_SHARE: f32 = 0.24;
/// On a screen, and on a roomy page, text is this much larger than the least.
const ROOMY: f32 = 1.1;
const MIN_ROOMY_WIDTH: f32 = 500.0;

/// Room is left for the legend before the plot is painted, and so before its colours are known.
fn planned_list(figure: &DiagramFigure<'_>) -> LegendList {
    let hatching = figure.style.hatching && !has_exact_fills(&figure.style);
    let style = Style { hatching, ..figure.style };
    let unknown = figure.diagram.has_certified_fallback().then_some([0; 4]);
    let engine = figure.diagram.settings().engine;
    let groups = figure.hues.groups().filter(|_| !figure.plan().is_mostly_clusters());
    figure.legend_list(&match (style.layer, groups) {
        _ if let Some(legend) = figure.hot_spot_legend() => legend,
        (Layer::Type, _) => Legend::of_cell_types([[0; 4]; 2], unknown, engine),
        (layer, _) if !layer.is_by_cluster() => Legend::Swatches(Vec::new()),
        (_, Some(groups)) => Legend::of_groups(groups, &style, hatching.then_some(engine)),
        (_, None) => Legend::of_clusters(&style, engine),
    })
}

/// The room for the table of swatches, if there is one. `free` is what the plot would have without
/// it. It goes where it leaves the data the largest, unless it would be cut short there.
pub(super) fn table_room(
    figure: &DiagramFigure<'_>,
    free: [f32; 2],
    page_width: f32,
) -> Option<TableRoom> {
    let list = planned_list(figure);
    let LegendList { title, listed, count, others } = &list;
    let scale = if page_width < MIN_ROOMY_WIDTH { 1.0 } else { ROOMY };
    let can_be_empty = !figure.style.layer.is_by_cluster() && figure.style.layer != Layer::HotSpots;
    let entries = [&listed[..], others].concat();
    if figure.decorations.is_frame
        && !(can_be_empty && figure.data.dots.is_none() && entries.is_empty())
    {
        return Some(TableRoom { is_beside: true, size: [STEADY_SHARE * free[0], free[1]], scale });
    }
    // Bare numbers say no more than the map does, so only names are worth a wide legend.
    let has_names = title.is_some()
        || listed.iter().any(|it| it.label.parse::<i64>().is_err() && it.group.is_some())
        || figure.hues.groups().is_some_and(|groups| groups.has_names())
        || figure.data.dots.is_some_and(|dots| dots.title.is_some());
    let share = |side: usize| match (has_names, figure.may_grow) {
        (true, true) => 1.5,
        (false, _) if *count > 0 => 0.6 * MAX_SHARES[side],
        _ => MAX_SHARES[side],
    };
    let beside = TableRoom { is_beside: true, size: [share(0) * free[0], free[1]], scale };
    let under = TableRoom { is_beside: false, size: [page_width, share(1) * free[1]], scale };
    let rooms = [beside, under].into_iter().filter(|room| *count > 0 || !room.is_beside);
    let whole = rooms.clone().filter_map(|room| LegendTable::new(title.as_deref(), &entries, room));
    let data_scale = |table: &LegendTable| {
        let side = usize::from(!table.room.is_beside);
        let mut plot = free;
        plot[side] -= table.size()[side];
        let scales = [0, 1].map(|axis| f64::from(plot[axis]) / figure.view.extent()[axis]);
        // Only beside the plot does it give the groups' sizes, which is worth a little room.
        match (figure.may_grow, table.room.is_beside) {
            (true, is_beside) => f64::from(is_beside),
            (false, is_beside) => scales[0].min(scales[1]) * if is_beside { 1.1 } else { 1.0 },
        }
    };
    let best = |a: &LegendTable, b: &LegendTable| data_scale(a).total_cmp(&data_scale(b));
    let cut_short = || {
        let room = if *count > 0 && page_width >= MIN_ROOMY_WIDTH { beside } else { under };
        LegendTable::shortened(&list, room)
    };
    let table = || whole.filter(|_| listed.len() == *count).max_by(best).unwrap_or_else(cut_short);
    (!entries.is_empty()).then(table).map(|table| TableRoom { size: table.size(), ..table.room })
}

/// The table of the finished plot, within the room that was left for it. If it is too short for all
/// the groups, it leaves out first those whose names are on the map.
pub(super) fn final_table(
    room: TableRoom,
    list: LegendList,
    is_on_map: impl Fn(&Swatch) -> bool,
) -> LegendTable {
    let room = TableRoom { size: room.size.map(|side| side + 0.01), ..room };
    let entries = [&list.listed[..], &list.others].concat();
    let whole = LegendTable::new(list.title.as_deref(), &entries, room);
    whole.filter(|_| list.listed.len() == list.count).unwrap_or_else(|| {
        let (named, unnamed): (Vec<Swatch>, Vec<Swatch>) =
            list.listed.into_iter().partition(&is_on_map);
        LegendTable::shortened(&LegendList { listed: [unnamed, named].concat(), ..list }, room)
    })
}
