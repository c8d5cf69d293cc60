//! XML as a tree whose parts know their lines. Letter case does not matter in names.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Result, bail, ensure, error};
use crate::io::text::quoted;

const DEEPEST: usize = 64;

#[derive(Default)]
pub(super) struct Element<'a> {
    name: String,
    pub(super) line: usize,
    attributes: Vec<(String, String)>,
    children: Vec<Self>,
    /// The pieces of text between the children and the comments, each with its first line.
    text: Vec<(usize, Cow<'a, str>)>,
}

impl Element<'_> {
    fn open(tag: &BytesStart, line: usize) -> Result<Self> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let malformed = |cause: &dyn std::fmt::Display| {
                error!(Format, "line {line}: an attribute is malformed: {cause}")
            };
            let attribute = attribute.map_err(|cause| malformed(&cause))?;
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|cause| malformed(&cause))?;
            attributes.push((attribute.key.0.to_owned(), value.trim().to_owned()));
        }
        Ok(Self { name: tag.name().0.to_owned(), line, attributes, ..Self::default() })
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    pub(super) fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name)
            .ok_or_else(|| error!(Format, "line {}: <{}> lacks the attribute {name}", self.line, self.name))
    }

    pub(super) fn children(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name.eq_ignore_ascii_case(name))
    }

    /// The child of this name, if there is one. A second would make the file ambiguous.
    pub(super) fn optional_child(&self, name: &str) -> Result<Option<&Self>> {
        let mut children = self.children(name);
        let first = children.next();
        if let Some(second) = children.next() {
            bail!(
                Format,
                "line {}: this is the second <{name}> in one <{}>; keep one",
                second.line,
                self.name
            );
        }
        Ok(first)
    }

    pub(super) fn child(&self, name: &str) -> Result<&Self> {
        self.optional_child(name)?
            .ok_or_else(|| error!(Format, "line {}: <{}> holds no <{name}>", self.line, self.name))
    }

    /// The words of the text, each with its line.
    pub(super) fn words(&self) -> impl Iterator<Item = (&str, usize)> {
        let lines = self.text.iter().flat_map(|(first, text)| text.split('\n').zip(*first..));
        lines.flat_map(|(line, number)| line.split_whitespace().map(move |word| (word, number)))
    }
}

/// The root element. The declaration may stand anywhere, as it does in real files.
pub(super) fn parse(text: &str) -> Result<Element<'_>> {
    let mut reader = Reader::from_str(text);
    let config = reader.config_mut();
    (config.expand_empty_elements, config.allow_dangling_amp, config.check_end_names) = (true, true, false);
    let (mut open, mut current) = (Vec::new(), Element::default());
    let (mut line, mut counted) = (1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        match reader
            .read_event()
            .map_err(|cause| error!(Format, "line {line}: the XML is malformed or cut: {cause}"))?
        {
            Event::Start(tag) => {
                ensure!(
                    open.len() < DEEPEST,
                    Format,
                    "line {line}: elements are nested more than {DEEPEST} deep"
                );
                open.push(std::mem::replace(&mut current, Element::open(&tag, line)?));
            }
            Event::End(tag) => {
                let parent = open.pop().filter(|_| current.name.eq_ignore_ascii_case(tag.name().0));
                let Some(parent) = parent else {
                    let (found, wanted) = (quoted(tag.name().0), quoted(&current.name));
                    bail!(
                        Format,
                        "line {line}: the end tag {found} does not match {wanted} of line {}",
                        current.line
                    )
                };
                let child = std::mem::replace(&mut current, parent);
                current.children.push(child);
            }
            Event::Text(piece) => current.text.push((line, piece.into_inner())),
            Event::CData(piece) => current.text.push((line, piece.into_inner())),
            // Writers escape line ends. Any other reference is kept, and is refused if a number is wanted.
            Event::GeneralRef(reference) if !matches!(reference.resolve_char_ref(), Ok(Some(c)) if c.is_whitespace()) =>
            {
                current.text.push((line, format!("&{};", reference.into_inner()).into()));
            }
            Event::Eof => break,
            _ => {}
        }
    }
    ensure!(
        open.is_empty(),
        Format,
        "the file ends on line {line}, inside the element {} of line {}; it may have been cut",
        quoted(&current.name),
        current.line
    );
    if let Some(second) = current.children.get(1) {
        bail!(Format, "line {}: a second root element starts; an XML file has one", second.line);
    }
    current.children.pop().ok_or_else(|| error!(Format, "the file holds no XML element"))
}
