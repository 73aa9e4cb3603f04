//! How numbers, names and members are written in every table.

use crate::scene::{Dataset, Projection};
use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::io::{self, Write};

/// The shortest text that reads back as the same double, with no ".0" on a whole number.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-5..1e16).contains(&self.0.abs()) {
            write!(formatter, "{}", self.0)
        } else {
            write!(formatter, "{:e}", self.0)
        }
    }
}

/// A cluster's identity as text. The letter keeps spreadsheets from taking it for a number.
pub(crate) struct ClusterName(pub u64);

impl fmt::Display for ClusterName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "c{:016x}", self.0)
    }
}

/// A user's text as a CSV cell that no spreadsheet runs as a formula.
pub(super) fn csv_text(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@']) && !is_plain_number(text);
    if !is_formula && !text.contains([',', ';', '"', '\t', '\r', '\n']) {
        return text.into();
    }
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\"")).into()
}

/// The user's titles, to go beside `ours`. A second column called `group` would hide ours from a
/// script, so it becomes `input_group`.
pub(super) fn distinct_titles(titles: &[String], ours: &[&str]) -> Vec<String> {
    let mut taken: HashSet<String> = ours.iter().map(|&title| title.into()).collect();
    let distinct = |title: &String| {
        let numbered = (2..).map(|number| format!("input_{title}_{number}"));
        let mut names = [title.clone(), format!("input_{title}")].into_iter().chain(numbered);
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    titles.iter().map(distinct).collect()
}

/// With either decimal mark. Rust also parses `-inf` and `-nan`, which a spreadsheet takes for
/// names.
fn is_plain_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.trim().replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// The start of a GeoJSON file, up to its first feature. RFC 7946 has no way to name a projected
/// system or another datum, so the `crs` member from before it does that.
pub(super) fn begin_features(points: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    if let Some(name) = points.crs.as_ref().and_then(|crs| crs.geojson_name()) {
        let name = serde_json::Value::from(name);
        write!(out, r#""crs":{{"type":"name","properties":{{"name":{name}}}}},"#)?;
    }
    write!(out, r#""features":["#)
}

/// Indices in one cell, separated by spaces.
pub(super) fn write_members(out: &mut dyn Write, rows: &[usize]) -> io::Result<()> {
    for (index, row) in rows.iter().enumerate() {
        write!(out, "{}{row}", if index == 0 { "" } else { " " })?;
    }
    Ok(())
}

/// The weighted mean of some rows, which may lie on both sides of the seam.
pub(super) fn centroid(points: &Dataset, projection: &Projection, rows: &[usize]) -> [Number; 2] {
    let total: f64 = rows.iter().map(|&row| points.weight(row)).sum();
    let mean = |axis: usize| {
        let along = |row: usize| projection.world_from_user(points.xy[row])[axis];
        rows.iter().map(|&row| along(row) * (points.weight(row) / total)).sum()
    };
    projection.user_from_world([mean(0), mean(1)]).map(Number)
}

#[test]
fn text_is_never_a_formula() {
    assert_eq!(csv_text("Broad Street"), "Broad Street");
    for number in ["-1", "+7", "-0.5", "-.5", "-1e-3", " -1"] {
        assert_eq!(csv_text(number), number);
    }
    assert_eq!(csv_text("-1,5"), "\"-1,5\"");
    for formula in ["-1+1", "-inf", "+A1", "-1e", "--1", "=1", "\t-1", "-1,A1"] {
        assert_eq!(csv_text(formula), format!("\"'{formula}\""));
    }
    assert_eq!(csv_text("=1+1"), "\"'=1+1\"");
    assert_eq!(csv_text(" @x, \"y\""), "\"' @x, \"\"y\"\"\"");
}
