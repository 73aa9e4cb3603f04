//! KML: a row for each point of a placemark, with its name, folder and extended data.

use super::xml::{Node, Stream};
use crate::crs::Crs;
use crate::io::read::geometry::features::Features;
use crate::io::read::geometry::positions::Geometry;
use crate::job::Job;
use crate::table::{PathKind, Problem, Result, Table, quoted};

const OTHER_KINDS: [&str; 4] = ["LineString", "LinearRing", "Polygon", "Model"];

pub(super) fn read(text: &str, job: &Job) -> Result<Table> {
    let mut stream = Stream::new(text, job);
    let mut features = Features::new()?;
    let (mut count, mut has_link) = (0, false);
    // The names of the open folders.
    let mut folders: Vec<String> = Vec::new();
    while let Some(node) = stream.next()? {
        match node {
            Node::Start(_) if stream.parent() == "Placemark" => {
                let shape = read_placemark(&mut stream, &mut features)?;
                if let Some(folder) = folders.last() {
                    features.set_named("folder", folder)?;
                }
                count += 1;
                features.end_feature(count, shape)?;
            }
            Node::Start(_) if stream.parent() == "Folder" => folders.push(String::new()),
            Node::Start(_) => has_link |= stream.parent() == "NetworkLink",
            Node::End { name, .. } if name == "Folder" => drop(folders.pop()),
            Node::End { name, text } if name == "name" && stream.parent() == "Folder" => {
                folders.last_mut().into_iter().for_each(|folder| folder.clone_from(&text));
            }
            Node::End { .. } => {}
        }
    }
    if count == 0 && has_link {
        return Err(Problem::invalid(
            "is KML that only links to another file; export the placemarks themselves",
        ));
    }
    features.into_table(Some(Crs::wgs84()))
}

fn read_placemark(stream: &mut Stream, features: &mut Features) -> Result<Geometry> {
    let mut shape = Geometry::default();
    let mut data_name = None;
    while let Some(node) = stream.next()? {
        let (name, text) = match node {
            Node::Start(tag) => {
                if matches!(stream.parent(), "Data" | "SimpleData") {
                    data_name = stream.attribute(&tag, "name")?;
                }
                let kind = OTHER_KINDS.into_iter().find(|kind| *kind == stream.parent());
                shape.other_kind = shape.other_kind.or(kind);
                continue;
            }
            Node::End { name, text } => (name, text),
        };
        match (stream.parent(), name.as_str()) {
            (_, "Placemark") => break,
            ("Point", "coordinates") | ("Track", "coord") if !text.is_empty() => {
                add_position(&text, &mut shape).ok_or_else(|| {
                    stream.problem(format!("{} is no longitude,latitude", quoted(&text)))
                })?;
            }
            (parent @ ("LineString" | "LinearRing"), "coordinates") => {
                let position = |tuple: &str| {
                    let mut numbers = tuple.split(',').map(|number| number.parse().ok());
                    Some([numbers.next()??, numbers.next()??])
                };
                let kind =
                    if parent == "LineString" { PathKind::Line } else { PathKind::OuterRing };
                let path: Option<_> =
                    text.replace(", ", ",").split_whitespace().map(position).collect();
                shape.paths.push((kind, path.unwrap_or_default()));
            }
            (_, "innerBoundaryIs") => {
                shape.paths.last_mut().into_iter().for_each(|ring| ring.0 = PathKind::Hole);
            }
            ("Placemark", "name" | "description" | "address") | ("TimeStamp", "when") => {
                features.set_named(&name, &text)?;
            }
            ("Data", "value") | (_, "SimpleData") => {
                features.set_named(data_name.as_deref().unwrap_or("value"), &text)?;
            }
            _ => {}
        }
    }
    Ok(shape)
}

fn add_position(text: &str, shape: &mut Geometry) -> Option<()> {
    let pieces = text.split(|it: char| it == ',' || it.is_whitespace()).filter(|it| !it.is_empty());
    // One more than a position can have shows that there are too many.
    let numbers: Option<Vec<f64>> = pieces.take(4).map(|piece| piece.parse().ok()).collect();
    match numbers?[..] {
        [x, y] => shape.push([x, y], None),
        [x, y, z] => shape.push([x, y], Some(z)),
        _ => return None,
    }
    Some(())
}
