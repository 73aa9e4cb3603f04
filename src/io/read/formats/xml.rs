//! Streams XML as elements and text, for KML and GPX. Nothing is built, so the limits on rows hold
//! before memory is spent, and extensions that other programs add do no harm.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::job::Job;
use crate::table::{Problem, Result, report_progress};

/// Far deeper than folders are nested in any real file.
const MAX_DEPTH: usize = 64;

pub(super) fn is_markup(text: &str) -> bool {
    // As long as the longest opening below.
    let start = text.trim_start().chars().take(9).collect::<String>().to_lowercase();
    ["<?xml", "<!doctype", "<!--", "<html", "<kml", "<gpx", "<svg", "<table", "<votable"]
        .iter()
        .any(|opening| start.starts_with(opening))
}

/// The name of the first element, without its prefix.
pub(super) fn root_name(text: &str) -> Result<String> {
    let mut xml = Reader::from_str(text);
    loop {
        match xml.read_event().map_err(Problem::damaged)? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Ok(tag.local_name().into_inner().into());
            }
            Event::Eof => return Err(Problem::damaged("its XML has no elements")),
            _ => {}
        }
    }
}

pub(super) enum Node<'a> {
    Start(BytesStart<'a>),
    /// An element's name without its prefix, and its text if it has no elements inside.
    End {
        name: String,
        text: String,
    },
}

pub(super) struct Stream<'a> {
    source: &'a str,
    xml: Reader<&'a [u8]>,
    /// The names of the open elements.
    path: Vec<String>,
    text: String,
    job: &'a Job,
}

impl<'a> Stream<'a> {
    pub fn new(source: &'a str, job: &'a Job) -> Self {
        let mut xml = Reader::from_str(source);
        xml.config_mut().expand_empty_elements = true;
        // Descriptions that were typed by hand often have a bare ampersand.
        xml.config_mut().allow_dangling_amp = true;
        Self { source, xml, path: Vec::new(), text: String::new(), job }
    }

    /// The innermost open element. After an `End`, that is the parent of the one that ended.
    pub fn parent(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    pub fn next(&mut self) -> Result<Option<Node<'a>>> {
        loop {
            report_progress(self.job, self.xml.buffer_position() as usize, self.source.len())?;
            match self.xml.read_event().map_err(|cause| self.damage(cause))? {
                Event::Start(_) if self.path.len() == MAX_DEPTH => {
                    return Err(
                        self.problem(format!("is past the limit of {MAX_DEPTH} levels of nesting"))
                    );
                }
                Event::Start(tag) => {
                    self.path.push(tag.local_name().into_inner().to_owned());
                    self.text.clear();
                    return Ok(Some(Node::Start(tag)));
                }
                Event::End(_) => {
                    let name = self.path.pop().unwrap_or_default();
                    let text = std::mem::take(&mut self.text).trim().to_owned();
                    return Ok(Some(Node::End { name, text }));
                }
                Event::Text(piece) => self.text.push_str(&piece.xml10_content()),
                Event::CData(piece) => self.text.push_str(&piece.xml10_content()),
                Event::GeneralRef(entity) => push_entity(&entity, &mut self.text),
                Event::Eof if self.path.is_empty() => return Ok(None),
                Event::Eof => return Err(self.damage(format!("<{}> does not end", self.parent()))),
                _ => {}
            }
        }
    }

    pub fn attribute(&self, tag: &BytesStart, name: &str) -> Result<Option<String>> {
        let found = tag.try_get_attribute(name).map_err(|cause| self.damage(cause))?;
        let value = found.as_ref().map(|it| it.normalized_value(XmlVersion::Implicit1_0));
        Ok(value.transpose().map_err(|cause| self.damage(cause))?.map(|value| value.into_owned()))
    }

    pub fn problem(&self, message: impl std::fmt::Display) -> Problem {
        Problem::at_line(self.line(), message)
    }

    fn damage(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::damaged(format!("line {}: {cause}", self.line()))
    }

    fn line(&self) -> u32 {
        let before = self.source.bytes().take(self.xml.buffer_position() as usize);
        before.filter(|&byte| byte == b'\n').count() as u32 + 1
    }
}

/// An entity that the document defines for itself stays as written, so none can multiply the text.
pub(super) fn push_entity(entity: &BytesRef, text: &mut String) {
    let name = entity.xml10_content();
    match (entity.resolve_char_ref(), resolve_predefined_entity(&name)) {
        (Ok(Some(letter)), _) => text.push(letter),
        (_, Some(letter)) => text.push_str(letter),
        _ => text.extend(["&", &name, ";"]),
    }
}
