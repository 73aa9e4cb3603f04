//! The `clusters` command: the table of groups, each point's label, the territories and the hot
//! spots.

use super::arguments::Clusters;
use super::console::{note, with_progress};
use super::input::Framing;
use super::options::Options;
use super::outputs::{open_for_outputs, or_standard_output, write_to, write_with_members};
use super::{CommandResult, Failure};

use crate::diagram::{ClusterCensus, Groups, OverlapRule};
use crate::io::write::{GroupTable, PolygonExport, measured, point_labels};
use crate::scene::{Layer, Link};

enum Rule<'a> {
    OfPoints(Groups),
    Overlap(OverlapRule<'a>),
}

pub(super) fn clusters(call: &Clusters, options: &Options) -> CommandResult {
    if call.overlap.is_some() && options.chooses_groups() {
        return Err(Failure::BadCall(
            "--overlap finds its own groups, so it goes with neither --groups nor --groups-from"
                .into(),
        ));
    }
    let output = or_standard_output(call.output.as_deref());
    let outputs = [
        Some(output),
        call.labels.as_deref(),
        call.territories.as_deref(),
        call.hot_spots.as_deref(),
    ];
    let mut opened = open_for_outputs(&call.source, options, &outputs)?;
    opened.read_links(&[Link::Boundary], &call.source, options)?;
    if call.range.is_some() {
        let style = &mut opened.0.scene.style;
        (style.layer, style.range) = (Layer::HotSpots, call.range);
        style.check().map_err(Failure::BadCall)?;
    }
    // The rule of overlap labels only the points of the view's clusters.
    let framing = if call.overlap.is_some() { Framing::EveryPoint } else { Framing::Bulk };
    let (diagram, view) = opened.flat(&call.view, framing, crate::Diagram::for_views)?;
    let rule = match call.overlap {
        Some(overlap) => diagram
            .sites()
            .map(|sites| Rule::Overlap(OverlapRule { diagram: &diagram, sites, overlap })),
        None => opened.groups(&diagram, options)?.map(|found| Rule::OfPoints(found.groups)),
    };
    if call.overlap.is_some() && diagram.settings().min_weight.is_none() {
        note(
            "with no least weight, the strongest clusters are single points; drop --overlap, or try --min-weight 3% in the density model",
        );
    }
    let (groups, totals) =
        with_progress("Measuring territories", |job| -> Result<_, crate::Error> {
            let Some(rule) = rule else { return Ok((None, Vec::new())) };
            let census = ClusterCensus::new(&diagram, view, job.step(0.3))?;
            let (groups, owners) = match rule {
                Rule::OfPoints(groups) => {
                    let owners = census.owners(&diagram, &groups, job.step(0.7))?;
                    (groups, owners)
                }
                Rule::Overlap(rule) => rule.apply(&census, job.step(0.7))?,
            };
            let totals =
                measured(&census, (&owners, groups.list.len()), &opened.scene, &opened.projection);
            Ok((Some(groups), totals))
        })?;
    let (groups, points, projection) = (groups.as_ref(), &*opened.scene.points, &opened.projection);
    if let Some(path) = &call.labels {
        write_to(path, |out| point_labels(groups, &opened.scene, out))?;
    }
    if call.territories.is_some() || call.hot_spots.is_some() {
        opened.warn_of_no_system();
        with_progress("Tracing outlines", |job| {
            let export =
                PolygonExport { diagram: &diagram, scene: &opened.scene, projection, view, job };
            call.territories
                .iter()
                .try_for_each(|path| write_to(path, |out| export.write_territories(groups, out)))?;
            call.hot_spots
                .iter()
                .try_for_each(|path| write_to(path, |out| export.write_hot_spots(out)))
        })?;
    }
    let table = GroupTable { groups, totals: &totals, points, projection };
    table.notice().into_iter().for_each(note);
    write_with_members(output, "--labels", |out| table.write(out))
}
