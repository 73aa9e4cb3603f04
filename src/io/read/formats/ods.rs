//! OpenDocument spreadsheets. These store equal cells and rows once, with a count, so the XML is
//! streamed here and the counts are checked against the limits before anything is repeated.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{LocalName, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use super::workbook::offer_sheet;
use super::xml::push_entity;
use crate::io::read::picker::{Container, Picker};
use crate::io::read::request::Request;
use crate::job::Job;
use crate::table::number::unambiguous;
use crate::table::{Problem, Result, Table, TextGrid, report_progress};

pub(super) fn read(content: impl BufRead, size: u64, request: Request) -> Result<Table> {
    let mut xml = NsReader::from_reader(content);
    xml.config_mut().expand_empty_elements = true;
    let mut document = Document { xml, size, job: request.job, hidden_styles: Vec::new() };
    let mut picker = Picker::new(request, Container::Workbook);
    while let Some(name) = document.next_sheet()? {
        offer_sheet(&mut picker, &name, || document.read_sheet())?;
    }
    picker.finish()
}

struct Document<'a, R> {
    xml: NsReader<R>,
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

    /// Moves into the next visible sheet, and returns its name.
    fn next_sheet(&mut self) -> Result<Option<String>> {
        let (mut buffer, mut style) = (Vec::new(), None);
        loop {
            let tag = match self.next_event(&mut buffer)? {
                Event::Start(tag) => tag,
                Event::Eof => return Ok(None),
                _ => continue,
            };
            if self.is(&tag, "style:style") {
                style = self.attribute(&tag, "style:name")?;
            } else if self.is(&tag, "style:table-properties")
                && self.attribute(&tag, "table:display")?.as_deref() == Some("false")
            {
                self.hidden_styles.extend(style.take());
            } else if self.is(&tag, "table:table") {
                let style = self.attribute(&tag, "table:style-name")?;
                if !style.is_some_and(|style| self.hidden_styles.contains(&style)) {
                    return Ok(Some(self.attribute(&tag, "table:name")?.unwrap_or_default()));
                }
            }
        }
    }

    fn read_sheet(&mut self) -> Result<TextGrid> {
        let (mut buffer, mut cell_buffer) = (Vec::new(), Vec::new());
        let mut grid = TextGrid::default();
        let (mut row, mut row_repeats, mut column) = (1u32, 1, 0usize);
        loop {
            match self.next_event(&mut buffer)? {
                Event::Start(tag) if self.is(&tag, "table:table-row") => {
                    (row_repeats, column) = (self.count(&tag, "table:number-rows-repeated")?, 0);
                }
                Event::Start(tag)
                    if self.is(&tag, "table:table-cell")
                        || self.is(&tag, "table:covered-table-cell") =>
                {
                    let end =
                        column.saturating_add(self.count(&tag, "table:number-columns-repeated")?);
                    let stored = self.stored_value(&tag)?;
                    let shown = self.read_shown_text(&mut cell_buffer)?;
                    let text = stored.unwrap_or(shown);
                    if !text.is_empty() {
                        (column..end).try_for_each(|column| grid.push_at(column, &text))?;
                    }
                    column = end;
                }
                Event::End(tag) if tag.local_name().into_inner() == "table-row" => {
                    grid.end_repeated_row(row, row_repeats)?;
                    row = row.saturating_add(row_repeats.try_into().unwrap_or(u32::MAX));
                }
                Event::End(tag) if tag.local_name().into_inner() == "table" => return Ok(grid),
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
                    if depth == 0 {
                        in_paragraph = self.is(&tag, "text:p");
                    }
                    let spaces = ["text:p", "text:s", "text:tab", "text:line-break"];
                    if in_paragraph && spaces.iter().any(|name| self.is(&tag, name)) {
                        text.push(' ');
                    }
                    depth += 1;
                }
                Event::End(_) if depth == 0 => return Ok(text.trim().to_owned()),
                Event::End(_) => depth -= 1,
                Event::Text(piece) if in_paragraph => text.push_str(&piece.xml10_content()),
                Event::GeneralRef(entity) if in_paragraph => push_entity(&entity, &mut text),
                Event::Eof => return Err(Problem::damaged("a cell does not end")),
                _ => {}
            }
        }
    }

    /// The text shown in a cell is rounded, so a stored value comes first.
    fn stored_value(&self, cell: &BytesStart) -> Result<Option<String>> {
        if self.attribute(cell, "calcext:value-type")?.as_deref() == Some("error") {
            return Ok(None);
        }
        match self.attribute(cell, "office:value")? {
            Some(number) => Ok(Some(unambiguous(&number).into_owned())),
            None => self.attribute(cell, "office:date-value"),
        }
    }

    fn count(&self, tag: &BytesStart, name: &str) -> Result<usize> {
        self.attribute(tag, name)?.map_or(Ok(1), |count| count.parse().map_err(Problem::damaged))
    }

    fn is(&self, tag: &BytesStart, name: &str) -> bool {
        name.ends_with(tag.local_name().into_inner())
            && is_named(self.xml.resolver().resolve_element(tag.name()), name)
    }

    fn attribute(&self, tag: &BytesStart, name: &str) -> Result<Option<String>> {
        for found in tag.attributes().with_checks(false) {
            let found = found.map_err(Problem::damaged)?;
            if name.ends_with(found.key.local_name().into_inner())
                && is_named(self.xml.resolver().resolve_attribute(found.key), name)
            {
                let value = found.normalized_value(XmlVersion::Implicit1_0);
                return Ok(Some(value.map_err(Problem::damaged)?.into_owned()));
            }
        }
        Ok(None)
    }
}

/// Whether a resolved name is the one that is usually written as `wanted`. A file may use any
/// prefix, but each namespace's URI ends in its usual one and a version: `…:xmlns:table:1.0`.
fn is_named((namespace, local): (ResolveResult, LocalName), wanted: &str) -> bool {
    let prefix = match &namespace {
        ResolveResult::Bound(uri) => uri.0.rsplit(':').nth(1),
        ResolveResult::Unknown(undeclared) => Some(undeclared.as_str()),
        ResolveResult::Unbound => None,
    };
    wanted.split_once(':') == prefix.map(|prefix| (prefix, local.into_inner()))
}
