//! GPX, whose waypoints, track points and route points are three tables.

use quick_xml::events::BytesStart;

use super::xml::{Node, Stream};
use crate::crs::Crs;
use crate::io::read::geometry::features::Features;
use crate::io::read::geometry::positions::Geometry;
use crate::io::read::picker::{Container, Picker};
use crate::io::read::request::Request;
use crate::table::{Problem, Result, Table, quoted};

/// The element of a point, and the name of its table.
const LISTS: [[&str; 2]; 3] = [["wpt", "waypoints"], ["trkpt", "tracks"], ["rtept", "routes"]];

pub(super) fn read(text: &str, request: Request) -> Result<Table> {
    let mut stream = Stream::new(text, request.job);
    let mut lists = [Features::new()?, Features::new()?, Features::new()?];
    let mut counts = [0; 3];
    // The name of the open track or route.
    let mut line_name = None;
    while let Some(node) = stream.next()? {
        match node {
            Node::Start(tag) => {
                let Some(list) = LISTS.iter().position(|it| it[0] == stream.parent()) else {
                    continue;
                };
                if let Some(name) = line_name.as_deref() {
                    lists[list].set_named(LISTS[list][1].trim_end_matches('s'), name)?;
                }
                let shape = read_point(&tag, &mut stream, &mut lists[list])?;
                counts[list] += 1;
                lists[list].end_feature(counts[list], shape)?;
            }
            Node::End { name, text } => match (stream.parent(), name.as_str()) {
                ("trk" | "rte", "name") => line_name = Some(text),
                (_, "trk" | "rte") => line_name = None,
                _ => {}
            },
        }
    }
    if counts == [0; 3] {
        return Err(Problem::invalid("is a GPX file with no waypoints, tracks or routes"));
    }
    let mut picker = Picker::new(request, Container::Document);
    for (index, features) in lists.into_iter().enumerate().filter(|it| counts[it.0] > 0) {
        picker.offer(LISTS[index][1], || features.into_table(Some(Crs::wgs84())))?;
    }
    picker.finish()
}

/// Every element inside the point that holds text becomes a column, extensions included.
fn read_point(tag: &BytesStart, stream: &mut Stream, features: &mut Features) -> Result<Geometry> {
    let number = |name: &str| {
        let parse = |text: String| {
            let problem = || stream.problem(format!("{name}={} is not a number", quoted(&text)));
            text.trim().parse::<f64>().map_err(|_| problem())
        };
        stream.attribute(tag, name)?.filter(|text| !text.is_empty()).map(parse).transpose()
    };
    let mut shape = Geometry::default();
    if let (Some(longitude), Some(latitude)) = (number("lon")?, number("lat")?) {
        shape.push([longitude, latitude], None);
    }
    let element = stream.parent().to_owned();
    while let Some(node) = stream.next()? {
        match node {
            Node::End { name, .. } if name == element => break,
            Node::End { name, text } if !text.is_empty() => features.set_named(&name, &text)?,
            _ => {}
        }
    }
    Ok(shape)
}
