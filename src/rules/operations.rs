//! The language's three types, their operations, and their type errors.

use super::builder::{Builder, Sum};
use super::error::{Checked, Span};
use super::program::{Function, Register};

pub(super) enum Quantity {
    Number(Register),
    Picture(Sum),
    /// The even part and the odd one.
    Edges([Sum; 2]),
    /// An edge field whose projection is put off, in case it can go straight to the name that is being set.
    Projection([Sum; 2]),
}

use Quantity::{Edges, Number, Picture, Projection};

pub(super) struct Operand {
    pub(super) quantity: Quantity,
    pub(super) span: Span,
}

/// Each function, and a call of it.
pub(super) const FUNCTIONS: [(&str, &str); 13] = [
    ("D", "D(picture)"),
    ("Dt", "Dt(edge field)"),
    ("project", "project(edge field)"),
    ("even", "even(edge field)"),
    ("odd", "odd(edge field)"),
    ("solve_even", "solve_even(picture) or solve_even(picture, number)"),
    ("solve_odd", "solve_odd(picture) or solve_odd(picture, number)"),
    ("dot", "dot(picture, picture) or dot(edge field, edge field)"),
    ("norm", "norm(picture) or norm(edge field)"),
    ("sqrt", "sqrt(number)"),
    ("abs", "abs(number)"),
    ("min", "min(number, number)"),
    ("max", "max(number, number)"),
];

pub(super) const A_NUMBER: &str = "a number";
pub(super) const A_PICTURE: &str = "a picture";
pub(super) const AN_EDGE_FIELD: &str = "an edge field";

impl Quantity {
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Number(_) => A_NUMBER,
            Picture(_) => A_PICTURE,
            Edges(_) | Projection(_) => AN_EDGE_FIELD,
        }
    }

    fn sums(&mut self) -> &mut [Sum] {
        match self {
            Number(_) => &mut [],
            Picture(sum) => std::slice::from_mut(sum),
            Edges(parts) | Projection(parts) => parts,
        }
    }
}

pub(super) struct Operations<'a> {
    pub(super) text: &'a str,
    pub(super) builder: Builder,
}

impl Operations<'_> {
    /// Ends a sentence, with a way to turn the operand into what is wanted if there is one.
    pub(super) fn with_hint(&self, given: &'static str, span: Span, wanted: &'static str) -> String {
        let written = span.of(self.text);
        let shown = if written.chars().count() <= 24 && !written.contains(char::is_control) {
            &written
        } else {
            "…"
        };
        match (given, wanted) {
            (A_PICTURE, AN_EDGE_FIELD) => format!(": did you mean D({shown})?"),
            (AN_EDGE_FIELD, A_PICTURE) => format!(": did you mean Dt({shown})?"),
            (A_NUMBER, AN_EDGE_FIELD) if shown == "0" => ": did you mean zeros?".to_owned(),
            (A_NUMBER, A_PICTURE) if shown == "0" => ": did you mean 0 * f?".to_owned(),
            (A_PICTURE | AN_EDGE_FIELD, A_NUMBER) => format!(": did you mean norm({shown})?"),
            _ => ".".to_owned(),
        }
    }

    fn evaluated(&mut self, quantity: Quantity) -> Quantity {
        match quantity {
            Projection(parts) => Edges(self.builder.project(parts, [None; 2])),
            other => other,
        }
    }

    /// Applies a change to a number, or to each weight of a field.
    fn scaled(
        &mut self,
        quantity: Quantity,
        change: impl Fn(&mut Builder, Register) -> Register,
    ) -> Quantity {
        let mut quantity = self.evaluated(quantity);
        if let Number(number) = quantity {
            return Number(change(&mut self.builder, number));
        }
        quantity.sums().iter_mut().for_each(|sum| self.builder.reweigh(sum, &change));
        quantity
    }

    /// Both have the same type, and neither has a pending projection.
    fn added(&mut self, mut first: Quantity, mut second: Quantity) -> Quantity {
        if let (Number(a), Number(b)) = (&first, &second) {
            return Number(self.builder.call(Function::Add, &[*a, *b]));
        }
        first.sums().iter_mut().zip(second.sums()).for_each(|(sum, more)| self.builder.add(sum, more));
        first
    }

    pub(super) fn negated(&mut self, quantity: Quantity) -> Quantity {
        self.scaled(quantity, |builder, weight| builder.call(Function::Subtract, &[Register::ZERO, weight]))
    }

    pub(super) fn number(&self, operand: &Operand, role: &str) -> Checked<Register> {
        let Number(number) = operand.quantity else {
            let kind = operand.quantity.kind();
            let with_hint = self.with_hint(kind, operand.span, A_NUMBER);
            return operand.span.refuse(format!("{role} must be a number, and this is {kind}{with_hint}"));
        };
        Ok(number)
    }

    pub(super) fn binary(&mut self, sign: &str, left: Operand, right: Operand) -> Checked<Operand> {
        let span = left.span.through(right.span);
        let (first, second) = (left.quantity.kind(), right.quantity.kind());
        let times =
            |factor| move |builder: &mut Builder, weight| builder.call(Function::Multiply, &[weight, factor]);
        let quantity = match (sign, &left.quantity, &right.quantity) {
            ("+" | "-", ..) if first != second => {
                let (verb, preposition) = if sign == "+" { ("adds", "to") } else { ("subtracts", "from") };
                let with_hint = if first == A_NUMBER || second == A_NUMBER {
                    ". A number can only multiply or divide one: check the brackets.".to_owned()
                } else {
                    self.with_hint(second, right.span, first)
                };
                return span.refuse(format!("This {verb} {second} {preposition} {first}{with_hint}"));
            }
            ("+" | "-", ..) => {
                let first = self.evaluated(left.quantity);
                let second =
                    if sign == "-" { self.negated(right.quantity) } else { self.evaluated(right.quantity) };
                self.added(first, second)
            }
            ("*", _, &Number(factor)) => self.scaled(left.quantity, times(factor)),
            ("*", &Number(factor), _) => self.scaled(right.quantity, times(factor)),
            ("*", ..) => {
                return span.refuse(format!(
                    "This multiplies {first} by {second}. For an inner product, write dot(a, b)."
                ));
            }
            ("/", ..) => {
                let divisor = self.number(&right, "A divisor")?;
                self.scaled(left.quantity, |builder, weight| {
                    builder.call(Function::Divide, &[weight, divisor])
                })
            }
            _ => {
                let arguments = [self.number(&left, "A power's base")?, self.number(&right, "An exponent")?];
                Number(self.builder.call(Function::Power, &arguments))
            }
        };
        Ok(Operand { quantity, span })
    }

    /// 1 or 0.
    pub(super) fn compare(&mut self, sign: &str, left: &Operand, right: &Operand) -> Checked<Register> {
        let role = "Each side of a comparison";
        let (a, b) = (self.number(left, role)?, self.number(right, role)?);
        let (function, arguments) = match sign {
            "<" => (Function::Less, [a, b]),
            ">" => (Function::Less, [b, a]),
            "<=" => (Function::AtMost, [a, b]),
            ">=" => (Function::AtMost, [b, a]),
            "!=" => (Function::Unequal, [a, b]),
            _ => (Function::Equal, [a, b]),
        };
        Ok(self.builder.call(function, &arguments))
    }

    /// Both branches are worked out, and the one that is not chosen gets the weight 0.
    pub(super) fn choose(&mut self, test: Register, then: Operand, otherwise: Operand) -> Checked<Quantity> {
        let (first, second) = (then.quantity.kind(), otherwise.quantity.kind());
        if first != second {
            let with_hint = self.with_hint(second, otherwise.span, first);
            return otherwise
                .span
                .refuse(format!("“then” gives {first}, but “else” gives {second}{with_hint}"));
        }
        let zero = Register::ZERO;
        let then = self
            .scaled(then.quantity, |builder, weight| builder.call(Function::Choose, &[test, weight, zero]));
        let otherwise = self.scaled(otherwise.quantity, |builder, weight| {
            builder.call(Function::Choose, &[test, zero, weight])
        });
        Ok(self.added(then, otherwise))
    }

    pub(super) fn call(&mut self, name: &str, arguments: Vec<Operand>, span: Span) -> Checked<Operand> {
        let given: Vec<_> =
            arguments.iter().map(|argument| (argument.quantity.kind(), argument.span)).collect();
        let evaluated: Vec<_> =
            arguments.into_iter().map(|argument| self.evaluated(argument.quantity)).collect();
        let (mut evaluated, builder) = (evaluated.into_iter(), &mut self.builder);
        let root = |builder: &mut Builder, square| Number(builder.call(Function::Sqrt, &[square]));
        let part = usize::from(name.ends_with("odd"));
        let quantity = match (name, evaluated.next(), evaluated.next(), evaluated.next()) {
            ("D", Some(Picture(sum)), None, _) => Edges(builder.differences(sum)),
            ("Dt", Some(Edges(parts)), None, _) => Picture(builder.adjoint(parts)),
            ("project", Some(Edges(parts)), None, _) => Projection(parts),
            ("even" | "odd", Some(Edges(mut parts)), None, _) => {
                parts[1 - part].clear();
                Edges(parts)
            }
            ("solve_even" | "solve_odd", Some(Picture(sum)), None, _) => {
                Edges(builder.solve(part, sum, Register::ONE))
            }
            ("solve_even" | "solve_odd", Some(Picture(sum)), Some(Number(softening)), None) => {
                Edges(builder.solve(part, sum, softening))
            }
            ("dot", Some(Picture(a)), Some(Picture(b)), None) => Number(builder.dot([a], Some([b]))),
            ("dot", Some(Edges(a)), Some(Edges(b)), None) => Number(builder.dot(a, Some(b))),
            ("norm", Some(Picture(sum)), None, _) => {
                let square = builder.dot([sum], None);
                root(builder, square)
            }
            ("norm", Some(Edges(parts)), None, _) => {
                let square = builder.dot(parts, None);
                root(builder, square)
            }
            ("sqrt", Some(Number(square)), None, _) => root(builder, square),
            ("abs" | "norm", Some(Number(a)), None, _) => Number(builder.call(Function::Abs, &[a])),
            ("min", Some(Number(a)), Some(Number(b)), None) => Number(builder.call(Function::Min, &[a, b])),
            ("max", Some(Number(a)), Some(Number(b)), None) => Number(builder.call(Function::Max, &[a, b])),
            _ => return span.refuse(self.misuse(name, &given)),
        };
        Ok(Operand { quantity, span })
    }

    fn misuse(&self, name: &str, given: &[(&'static str, Span)]) -> String {
        let wanted = match name {
            "D" | "solve_even" | "solve_odd" => Some(A_PICTURE),
            "Dt" | "project" | "even" | "odd" => Some(AN_EDGE_FIELD),
            "sqrt" | "abs" => Some(A_NUMBER),
            _ => None,
        };
        let (Some(wanted), &[(kind, span)]) = (wanted, given) else {
            let usage = FUNCTIONS.iter().find(|(known, _)| *known == name).map_or("", |(_, usage)| usage);
            return format!("{name} is written {usage}.");
        };
        let with_hint = match (name, kind) {
            ("D", AN_EDGE_FIELD) => ": did you mean Dt?".to_owned(),
            ("Dt", A_PICTURE) => ": did you mean D?".to_owned(),
            _ => self.with_hint(kind, span, wanted),
        };
        format!("{name} takes {wanted}, and this is {kind}{with_hint}")
    }
}
