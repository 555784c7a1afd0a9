//! The symbol table: the predefined names, and those that a rule assigns.

use super::builder::{Builder, sum_of};
use super::error::{Checked, Span};
use super::operations::{A_NUMBER, A_PICTURE, AN_EDGE_FIELD, FUNCTIONS, Operand, Operations, Quantity};
use super::program::{Array, Register};
use crate::parameter::quote;

/// Where a name's value is kept. A part of an edge field that is always zero has no array, and costs no work.
#[derive(Clone, Copy)]
enum Binding {
    Number(Register),
    Picture(Array),
    Edges([Option<Array>; 2]),
}

const GIVEN: [(&str, Binding); 5] = [
    ("f", Binding::Picture(Array::DATA)),
    ("lambda", Binding::Number(Register::LAMBDA)),
    ("epsilon", Binding::Number(Register::EPSILON)),
    ("k", Binding::Number(Register::ITERATION)),
    ("zeros", Binding::Edges([None; 2])),
];

/// Each part of a named edge field that is known to need an array.
pub(super) type UsedParts = Vec<(String, usize)>;

pub(super) struct Names<'a> {
    homes: Vec<(String, Binding)>,
    used_parts: &'a mut UsedParts,
    pub(super) sets_dual: bool,
}

pub(super) fn is_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|(function, _)| *function == name)
}

impl<'a> Names<'a> {
    pub(super) fn new(builder: &mut Builder, used_parts: &'a mut UsedParts) -> Self {
        let homes = GIVEN.map(|(name, binding)| (name.to_owned(), binding)).into();
        let mut names = Self { homes, used_parts, sets_dual: false };
        names.add(builder, "xi", AN_EDGE_FIELD);
        names
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.homes.iter().position(|(known, _)| known == name)
    }

    fn add(&mut self, builder: &mut Builder, name: &str, kind: &str) -> usize {
        let is_used = |part| self.used_parts.contains(&(name.to_owned(), part));
        let binding = match kind {
            A_NUMBER => Binding::Number(builder.register()),
            A_PICTURE => Binding::Picture(builder.array()),
            _ => Binding::Edges([0, 1].map(|part| is_used(part).then(|| builder.array()))),
        };
        self.homes.push((name.to_owned(), binding));
        self.homes.len() - 1
    }

    pub(super) fn get(&self, name: &str) -> Option<Quantity> {
        Some(match self.homes[self.place(name)?].1 {
            Binding::Number(register) => Quantity::Number(register),
            Binding::Picture(array) => Quantity::Picture(sum_of(array)),
            Binding::Edges(parts) => Quantity::Edges(parts.map(|part| part.map(sum_of).unwrap_or_default())),
        })
    }

    pub(super) fn set(
        &mut self,
        operations: &mut Operations,
        name: &str,
        at: Span,
        value: Operand,
    ) -> Checked<()> {
        if is_function(name) || GIVEN.iter().any(|(given, _)| *given == name) {
            return at.refuse(format!("{name} is given, and cannot be changed. Choose another name."));
        }
        let kind = value.quantity.kind();
        let wanted = if name == "u" { A_PICTURE } else { self.get(name).map_or(kind, |old| old.kind()) };
        if kind != wanted {
            let with_hint = operations.with_hint(kind, value.span, wanted);
            return value.span.refuse(format!("{} is {wanted}, and this is {kind}{with_hint}", quote(name)));
        }

        self.sets_dual |= name == "xi";
        let builder = &mut operations.builder;
        let place = self.place(name).unwrap_or_else(|| self.add(builder, name, kind));
        let is_projection = matches!(value.quantity, Quantity::Projection(_));
        match (&mut self.homes[place].1, value.quantity) {
            (Binding::Number(binding), Quantity::Number(number)) => builder.set(*binding, number),
            (Binding::Picture(binding), Quantity::Picture(sum)) => builder.store(&sum, *binding),
            (Binding::Edges(homes), Quantity::Edges(parts) | Quantity::Projection(parts)) => {
                for part in 0..2 {
                    if homes[part].is_none() && !parts[part].is_empty() {
                        homes[part] = Some(builder.array());
                        self.used_parts.push((name.to_owned(), part));
                    }
                }
                let parts = if is_projection { builder.project(parts, *homes) } else { parts };
                for (sum, binding) in parts.iter().zip(*homes) {
                    binding.into_iter().for_each(|binding| builder.store(sum, binding));
                }
            }
            _ => unreachable!("the kinds agree"),
        }
        builder.end_assignment();
        Ok(())
    }

    pub(super) fn dual(&self) -> [Array; 2] {
        let Binding::Edges(parts) = self.homes[GIVEN.len()].1 else { unreachable!("xi is an edge field") };
        parts.map(|part| part.unwrap_or(Array::ZEROS))
    }

    pub(super) fn primal(&self) -> Option<Array> {
        if let Binding::Picture(array) = self.homes[self.place("u")?].1 { Some(array) } else { None }
    }

    /// The message for an undefined name.
    pub(super) fn unknown(&self, name: &str) -> String {
        let known =
            || self.homes.iter().map(|(known, _)| &known[..]).chain(FUNCTIONS.map(|(known, _)| known));
        let run_together = ["Dt", "D"].into_iter().find_map(|operator| {
            let operand = name.strip_prefix(operator).filter(|rest| self.place(rest).is_some())?;
            Some(format!("{operator}({operand})"))
        });
        let guess = match name {
            "for" | "while" | "repeat" => {
                return "A rule has no loops: each: is run once in every iteration.".to_owned();
            }
            "div" => Some("-Dt"),
            "grad" => Some("D"),
            "proj" | "prox" | "P" => Some("project"),
            "eps" => Some("epsilon"),
            "u" => Some("f - lambda * Dt(xi)"),
            _ => known().find(|known| is_typo_of(name, known)),
        };
        match run_together.as_deref().or(guess) {
            Some(guess) => format!("Nothing is called {}: did you mean {guess}?", quote(name)),
            None => format!("Nothing is called {}. Give it a value in start: first.", quote(name)),
        }
    }
}

/// Whether they differ only in case, by one letter, or by two that have changed places.
fn is_typo_of(typed: &str, known: &str) -> bool {
    let [typed, known] =
        [typed, known].map(|name| name.chars().map(|c| c.to_ascii_lowercase()).collect::<Vec<_>>());
    let (mut a, mut b) = (&typed[..], &known[..]);
    while !a.is_empty() && a.first() == b.first() {
        (a, b) = (&a[1..], &b[1..]);
    }
    while !a.is_empty() && a.last() == b.last() {
        (a, b) = (&a[..a.len() - 1], &b[..b.len() - 1]);
    }
    let is_near = a.len().max(b.len()) == 1 || (a.len() == 2 && a.iter().eq(b.iter().rev()));
    typed == known || (is_near && known.len() > 2)
}
