//! Walks through the XML of one part of a workbook. Names are local: their namespaces do not count.

use std::borrow::Cow;
use std::io::BufReader;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::package::Archive;

#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    Open(&'a str, Element<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a>(&'a BytesStart<'a>);

impl<'a> Element<'a> {
    /// The values of all attributes called `key`.
    pub(super) fn all(self, key: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        let found = attributes.flatten().filter(move |attribute| attribute.key.local_name().as_ref() == key);
        found.filter_map(|attribute| attribute.normalized_value(XmlVersion::Implicit1_0).ok())
    }

    pub(super) fn get(self, key: &str) -> Option<Cow<'a, str>> {
        self.all(key).next()
    }

    pub(super) fn text(self, key: &str) -> String {
        self.get(key).unwrap_or_default().into_owned()
    }

    pub(super) fn number(self, key: &str) -> Option<usize> {
        self.get(key)?.parse().ok()
    }

    pub(super) fn flag(self, key: &str) -> Option<bool> {
        self.get(key).map(|text| text == "1" || text == "true")
    }
}

/// Visits the nodes of a part, if there is one at `path`.
pub(super) fn walk(
    archive: &mut Archive<'_>,
    path: &str,
    mut visit: impl FnMut(Node<'_>) -> Result<(), String>,
) -> Result<(), String> {
    let Ok(part) = archive.by_name(path) else { return Ok(()) };
    let (mut reader, mut buffer, mut open) = (quick_xml::Reader::from_reader(BufReader::new(part)), Vec::new(), 0);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event_into(&mut buffer).map_err(|cause| cause.to_string())? {
            Event::Start(element) => {
                open += 1;
                visit(Node::Open(element.local_name().as_ref(), Element(&element)))?;
            }
            Event::End(element) => {
                open -= 1;
                visit(Node::Close(element.local_name().as_ref()))?;
            }
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => {
                let letter = name.resolve_char_ref().ok().flatten().map(String::from);
                let text = letter.as_deref().or_else(|| resolve_predefined_entity(&name));
                visit(Node::Text(text.ok_or("it has an unknown XML entity")?))?;
            }
            Event::Eof if open == 0 => return Ok(()),
            Event::Eof => return Err("a part of it is cut short".to_owned()),
            _ => {}
        }
        buffer.clear();
    }
}

/// The same for a part whose damage is for another reader to report, or does not matter.
pub(super) fn skim(archive: &mut Archive<'_>, path: &str, mut visit: impl FnMut(Node<'_>)) {
    _ = walk(archive, path, |node| {
        visit(node);
        Ok(())
    });
}
