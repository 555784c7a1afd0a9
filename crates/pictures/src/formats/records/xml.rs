//! Goes through XML element by element, and leaves out or changes some. No entity is expanded, and nothing recurses.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

const MAX_DEPTH: usize = 64;

pub(super) struct Element<'a> {
    pub(super) full_name: &'a str,
    /// Without its prefix.
    pub(super) name: &'a str,
    /// Those of the elements around it, outermost first.
    pub(super) within: &'a [String],
    /// Names with their prefixes, and values with their escapes.
    pub(super) attributes: Vec<(String, String)>,
    /// Up to the next tag.
    pub(super) text: &'a str,
}

impl Element<'_> {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    /// Changes an attribute, if it is there.
    pub(super) fn replace(&mut self, name: &str, value: impl ToString) {
        for (_, old) in self.attributes.iter_mut().filter(|(key, _)| key == name) {
            *old = value.to_string();
        }
    }

    pub(super) fn is_in(&self, parent: &str) -> bool {
        self.within.last().is_some_and(|name| name == parent)
    }
}

pub(super) fn without_prefix(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// The document without its comments, and without the elements that `keeps` refuses. `None` if it is malformed.
pub(super) fn edit(xml: &str, keeps: &mut dyn FnMut(&mut Element) -> bool) -> Option<String> {
    let xml = xml.trim_start_matches('\u{feff}').trim_end_matches('\0');
    let mut reader = Reader::from_str(xml);
    let (mut edited, mut within) = (String::new(), Vec::new());
    // How many of the open elements are left out.
    let mut hidden = 0;
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let end = reader.buffer_position() as usize;
        match &event {
            Event::Eof => return within.is_empty().then_some(edited),
            Event::Start(tag) | Event::Empty(tag) => {
                let (name, opens) = (tag.name().0, matches!(event, Event::Start(_)));
                let text = xml.get(end..)?.split('<').next().filter(|_| opens).unwrap_or_default();
                let mut element = Element {
                    full_name: name,
                    name: without_prefix(name),
                    within: &within,
                    attributes: attributes(tag)?,
                    text,
                };
                if hidden == 0 && keeps(&mut element) {
                    edited += &start_tag(name, &element.attributes, opens);
                } else {
                    hidden += usize::from(opens);
                }
                within.extend(opens.then(|| without_prefix(name).to_owned()));
                if within.len() > MAX_DEPTH {
                    return None;
                }
            }
            Event::End(_) => {
                within.pop()?;
                match hidden {
                    0 => edited += xml.get(start..end)?,
                    _ => hidden -= 1,
                }
            }
            Event::DocType(_) => return None,
            Event::Comment(_) => {}
            _ if hidden == 0 => edited += xml.get(start..end)?,
            _ => {}
        }
    }
}

fn attributes(tag: &BytesStart) -> Option<Vec<(String, String)>> {
    // The check for repeated names would compare every pair.
    let mut all = tag.attributes();
    all.with_checks(false).map(|one| one.ok().map(|one| (one.key.0.to_owned(), one.value.into()))).collect()
}

fn start_tag(name: &str, attributes: &[(String, String)], opens: bool) -> String {
    let attributes: String = attributes
        .iter()
        .map(|(key, value)| format!(" {key}=\"{}\"", value.replace('"', "&quot;")))
        .collect();
    format!("<{name}{attributes}{}>", if opens { "" } else { "/" })
}
