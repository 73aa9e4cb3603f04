//! OpenDocument spreadsheets. These store equal cells and rows once, with a count, so the XML is
//! streamed here and the counts are checked against the limits before anything is repeated.

use std::io::BufRead;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::workbook::pick_sheet;
use crate::io::read::grid::{Grid, report_progress};
use crate::io::read::number::unambiguous;
use crate::io::read::{Problem, Result, Table};
use crate::job::Job;

pub(super) fn read(content: impl BufRead, size: u64, job: &Job) -> Result<Table> {
    let mut xml = Reader::from_reader(content);
    xml.config_mut().expand_empty_elements = true;
    let mut document = Document { xml, size, job, hidden_styles: Vec::new() };
    pick_sheet(|| document.next_sheet())
}

struct Document<'a, R> {
    xml: Reader<R>,
    size: u64,
    job: &'a Job,
    hidden_styles: Vec<String>,
}

impl<R: BufRead> Document<'_, R> {
    fn next_event<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<Event<'b>> {
        report_progress(self.job, self.xml.buffer_position() as usize, self.size as usize)?;
        buffer.clear();
        self.xml.read_event_into(buffer).map_err(Problem::damaged)
    }

    fn next_sheet(&mut self) -> Result<Option<(String, Grid)>> {
        let (mut buffer, mut style) = (Vec::new(), None);
        loop {
            let tag = match self.next_event(&mut buffer)? {
                Event::Start(tag) => tag,
                Event::Eof => return Ok(None),
                _ => continue,
            };
            match tag.name().0 {
                "style:style" => style = attribute(&tag, "style:name")?,
                "style:table-properties"
                    if attribute(&tag, "table:display")?.as_deref() == Some("false") =>
                {
                    self.hidden_styles.extend(style.take());
                }
                "table:table" => {
                    let style = attribute(&tag, "table:style-name")?;
                    if !style.is_some_and(|style| self.hidden_styles.contains(&style)) {
                        let name = attribute(&tag, "table:name")?.unwrap_or_default();
                        return Ok(Some((name, self.read_sheet()?)));
                    }
                }
                _ => {}
            }
        }
    }

    fn read_sheet(&mut self) -> Result<Grid> {
        let (mut buffer, mut cell_buffer) = (Vec::new(), Vec::new());
        let mut grid = Grid::default();
        let (mut row, mut row_repeats, mut column) = (1u32, 1, 0usize);
        loop {
            match self.next_event(&mut buffer)? {
                Event::Start(tag) if tag.name().0 == "table:table-row" => {
                    (row_repeats, column) = (count(&tag, "table:number-rows-repeated")?, 0);
                }
                Event::Start(tag) if is_cell(tag.name().0) => {
                    let end = column.saturating_add(count(&tag, "table:number-columns-repeated")?);
                    let shown = self.read_shown_text(&mut cell_buffer)?;
                    let text = stored_value(&tag)?.unwrap_or(shown);
                    if !text.is_empty() {
                        (column..end).try_for_each(|column| grid.push_at(column, &text))?;
                    }
                    column = end;
                }
                Event::End(tag) if tag.name().0 == "table:table-row" => {
                    grid.end_repeated_row(row, row_repeats)?;
                    row = row.saturating_add(row_repeats.try_into().unwrap_or(u32::MAX));
                }
                Event::End(tag) if tag.name().0 == "table:table" => return Ok(grid),
                Event::Eof => return Err(Problem::damaged("a sheet does not end")),
                _ => {}
            }
        }
    }

    /// The paragraphs of the open cell, without those of a comment or drawing anchored in it.
    fn read_shown_text(&mut self, buffer: &mut Vec<u8>) -> Result<String> {
        let (mut text, mut depth, mut in_paragraph) = (String::new(), 0usize, false);
        loop {
            match self.next_event(buffer)? {
                Event::Start(tag) => {
                    let name = tag.name().0;
                    if depth == 0 {
                        in_paragraph = name == "text:p";
                    }
                    if in_paragraph
                        && ["text:p", "text:s", "text:tab", "text:line-break"].contains(&name)
                    {
                        text.push(' ');
                    }
                    depth += 1;
                }
                Event::End(_) if depth == 0 => return Ok(text.trim().to_owned()),
                Event::End(_) => depth -= 1,
                Event::Text(piece) if in_paragraph => text.push_str(&piece.xml10_content()),
                Event::GeneralRef(entity) if in_paragraph => {
                    text.extend(entity.resolve_char_ref().map_err(Problem::damaged)?);
                    text.extend(resolve_predefined_entity(&entity.xml10_content()));
                }
                Event::Eof => return Err(Problem::damaged("a cell does not end")),
                _ => {}
            }
        }
    }
}

fn is_cell(name: &str) -> bool {
    name == "table:table-cell" || name == "table:covered-table-cell"
}

/// The text shown in a cell is rounded, so a stored value comes first.
fn stored_value(cell: &BytesStart) -> Result<Option<String>> {
    if attribute(cell, "calcext:value-type")?.as_deref() == Some("error") {
        return Ok(None);
    }
    match attribute(cell, "office:value")? {
        Some(number) => Ok(Some(unambiguous(&number).into_owned())),
        None => attribute(cell, "office:date-value"),
    }
}

fn count(tag: &BytesStart, name: &str) -> Result<usize> {
    attribute(tag, name)?.map_or(Ok(1), |count| count.parse().map_err(Problem::damaged))
}

fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>> {
    let Some(found) = tag.try_get_attribute(name).map_err(Problem::damaged)? else {
        return Ok(None);
    };
    let value = found.normalized_value(XmlVersion::Implicit1_0).map_err(Problem::damaged)?;
    Ok(Some(value.into_owned()))
}
