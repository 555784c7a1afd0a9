//! How much metadata is to be kept, and the account of what was not.

use std::collections::BTreeSet;

use crate::picture::Format;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keep {
    /// Date, camera, lens, exposure, author and copyright.
    #[default]
    Basic,
    All,
    /// Only what says how the pixels look, and what the numbers mean.
    None,
}

impl Keep {
    pub const WORDS: [&str; 3] = ["basic", "all", "none"];

    pub fn from_word(word: &str) -> Option<Self> {
        let index = Self::WORDS.iter().position(|known| known.eq_ignore_ascii_case(word))?;
        Some([Self::Basic, Self::All, Self::None][index])
    }
}

/// What a piece of metadata is, as far as keeping it goes. Whatever is not known to be basic is withheld, so a GPS
/// position cannot leak under an unknown name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::formats) enum Class {
    Basic,
    Position,
    Serial,
    MakerNote,
    Other,
    /// It describes the old pixels, or the old file.
    Stale,
}

impl Class {
    /// For metadata that is kept unless its name suggests private data.
    pub(super) fn private(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let words = [("gps", Self::Position), ("serial", Self::Serial)];
        words.into_iter().find(|(word, _)| name.contains(word)).map(|(_, class)| class)
    }
}

pub(in crate::formats) const DAMAGED: &str = "parts that are damaged or too large";

/// Each page could have a no-data value of its own, and so a note.
const MAX_NOTES: usize = 50;

/// The names in its notes are all our own, and never a file's text.
#[derive(Default)]
pub(in crate::formats) struct MetadataFilter {
    pub(in crate::formats) keep: Keep,
    withheld: BTreeSet<Class>,
    lost: BTreeSet<String>,
    notes: Vec<String>,
}

impl MetadataFilter {
    pub(in crate::formats) fn new(keep: Keep) -> Self {
        Self { keep, ..Self::default() }
    }

    pub(in crate::formats) fn keeps(&mut self, class: Class) -> bool {
        match (self.keep, class) {
            (Keep::None, _) | (_, Class::Stale) => false,
            (Keep::All, _) | (_, Class::Basic) => true,
            (Keep::Basic, _) => {
                self.withheld.insert(class);
                false
            }
        }
    }

    /// For metadata that no setting would keep.
    pub(in crate::formats) fn lose(&mut self, name: &str) {
        if self.keep != Keep::None {
            self.lost.insert(name.to_owned());
        }
    }

    pub(in crate::formats) fn note(&mut self, sentence: &str) {
        if self.notes.len() < MAX_NOTES && !self.notes.iter().any(|note| note == sentence) {
            self.notes.push(sentence.to_owned());
        }
    }

    /// `parts` are what only a TIFF holds, with whether each is there.
    pub(in crate::formats) fn note_unheld(&mut self, format: Format, parts: &[(bool, &str)]) {
        for (_, name) in parts.iter().filter(|(is_there, _)| *is_there) {
            self.note(&format!("{format} cannot hold {name}. A TIFF would keep it."));
        }
    }

    pub(in crate::formats) fn into_notes(self) -> Vec<String> {
        let withheld = self.withheld.iter().map(|class| match class {
            Class::Position => "the GPS position",
            Class::Serial => "serial numbers",
            Class::MakerNote => "the camera maker's notes (which can hold serial numbers)",
            _ => "other metadata (such as captions and keywords)",
        });
        let (mut withheld, lost) = (Vec::from_iter(withheld), Vec::from_iter(self.lost).join("; "));
        let last = withheld.pop().unwrap_or_default();
        let withheld =
            if withheld.is_empty() { last.to_owned() } else { format!("{} and {last}", withheld.join(", ")) };
        let lists = [
            (!withheld.is_empty()).then(|| {
                format!("The result leaves out {withheld}. With metadata set to all, that is kept.")
            }),
            (!lost.is_empty()).then(|| format!("The result leaves out this metadata: {lost}.")),
        ];
        lists.into_iter().flatten().chain(self.notes).collect()
    }
}
