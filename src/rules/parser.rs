//! The grammar. It checks and translates as it reads, so there is no tree to walk.
//!
//! ```text
//! rule       = ["start" ":" assignments] "each" ":" assignments
//! assignment = name "=" (constant "in" "[" constant "," constant "]" | expression)
//! expression = "if" sum comparison sum "then" expression "else" expression | sum
//! sum        = product {("+" | "-") product}
//! product    = factor {["*" | "/"] factor}
//! factor     = ("+" | "-") factor | atom ["^" factor]
//! atom       = number | name | function arguments | ("D" | "Dt" | "sqrt") atom | "(" expression ")"
//!            | "|" expression "|" | "⟨" expression "," expression "⟩"
//! ```

use super::builder::Builder;
use super::error::{Checked, RuleError, Span};
use super::limits::MAX_NESTING;
use super::names::{Names, UsedParts, is_function};
use super::operations::{Operand, Operations, Quantity};
use super::program::{Array, Op, Program, Register, Slider};
use super::tokens::{Token, tokens};
use crate::parameter::quote;

#[inline(never)]
pub(crate) fn compile(text: &str) -> Result<Program, RuleError> {
    let tokens = tokens(text)?;
    // A later line can fill a part that an earlier one took for zero, and reads in the next iteration. So the rule is
    // read again until no more turn up. Each takes an array, and those are limited.
    let mut used_parts = UsedParts::new();
    loop {
        let known = used_parts.len();
        let mut builder = Builder::new();
        let names = Names::new(&mut builder, &mut used_parts);
        let operations = Operations { text, builder };
        let program =
            Parser { tokens: &tokens, at: 0, depth: 0, operations, names, sliders: Vec::new() }.rule()?;
        if used_parts.len() == known {
            return Ok(program);
        }
    }
}

struct Parser<'a> {
    /// The last is `End`, which is never passed.
    tokens: &'a [(Token, Span)],
    at: usize,
    depth: usize,
    operations: Operations<'a>,
    names: Names<'a>,
    sliders: Vec<Slider>,
}

impl<'a> Parser<'a> {
    fn next(&self) -> &'a Token {
        &self.tokens[self.at].0
    }

    fn here(&self) -> Span {
        self.tokens[self.at].1
    }

    /// From a place to the end of the token that was taken last.
    fn since(&self, first: Span) -> Span {
        first.through(self.tokens[self.at - 1].1)
    }

    fn take(&mut self, signs: &[&str]) -> Option<&'static str> {
        let &Token::Sign(sign) = self.next() else { return None };
        signs.contains(&sign).then(|| {
            self.at += 1;
            sign
        })
    }

    fn expect(&mut self, sign: &str) -> Checked<()> {
        self.take(&[sign]).map_or_else(|| self.missing(&format!("“{sign}”")), |_| Ok(()))
    }

    fn missing<T>(&self, what: &str) -> Checked<T> {
        if self.at > 0 && matches!(self.next(), Token::End | Token::Sign(";")) {
            return self.tokens[self.at - 1].1.refuse(format!("After this, {what} is missing."));
        }
        let found = quote(&self.here().of(self.operations.text));
        self.here().refuse(format!("Here {what} is due, not {found}."))
    }

    fn check_limits(&self, span: Span) -> Checked<()> {
        self.operations.builder.exceeded_limit().map_or(Ok(()), |message| span.refuse(message))
    }

    fn nested(&mut self, read: fn(&mut Self) -> Checked<Operand>) -> Checked<Operand> {
        if self.depth == MAX_NESTING {
            return self
                .here()
                .refuse(format!("A formula may nest {MAX_NESTING} deep. Give a part of it a name."));
        }
        self.depth += 1;
        let operand = read(self)?;
        self.depth -= 1;
        Ok(operand)
    }

    fn rule(mut self) -> Checked<Program> {
        while self.take(&[";"]).is_some() {}
        let mut start = if self.take(&["start"]).is_some() { self.part()? } else { Vec::new() };
        let (heading, starts_primal) = (self.here(), self.names.primal().is_some());
        if self.take(&["each"]).is_none() {
            return heading
                .refuse("A rule is “start:” and what to do once, then “each:” and what to repeat.");
        }
        let each = self.part()?;
        if *self.next() != Token::End {
            return self.here().refuse("A rule has one “start:”, and then one “each:”.");
        }
        if !self.names.sets_dual {
            return heading
                .refuse("This never sets xi, the edge field that is certified. Add a line “xi = …”.");
        }
        let primal = self.names.primal();
        if let Some(out) = primal.filter(|_| !starts_primal) {
            start
                .push(Op::Sum { out, terms: [(Register::ONE, Array::DATA), (Register::ZERO, Array::ZEROS)] });
        }
        let Builder { numbers, arrays, .. } = self.operations.builder;
        Ok(Program { start, each, numbers, arrays, dual: self.names.dual(), primal, sliders: self.sliders })
    }

    fn part(&mut self) -> Checked<Vec<Op>> {
        self.expect(":")?;
        loop {
            match self.next() {
                Token::End | Token::Sign("start" | "each") => return Ok(self.operations.builder.end_part()),
                Token::Sign(";") => self.at += 1,
                Token::Name(name) => self.assignment(name)?,
                Token::Sign("if") => {
                    return self
                        .here()
                        .refuse("A conditional gives a value: write “t = if a > b then 1 else t”.");
                }
                Token::Sign("+" | "-" | "*" | "/") => {
                    return self
                        .here()
                        .refuse("To go on with the line above, put this sign at the end of that line.");
                }
                _ => return self.missing("a name to set"),
            }
        }
    }

    fn assignment(&mut self, name: &str) -> Checked<()> {
        let target = self.here();
        self.at += 1;
        if self.take(&["="]).is_none() {
            return match name {
                "for" | "while" | "repeat" => target.refuse(self.names.unknown(name)),
                _ => self.missing("“=”"),
            };
        }
        let first = self.at;
        let value = self.expression()?;
        if *self.next() == Token::Sign("in") {
            self.at = first;
            self.slider(target)?;
        }
        match self.next() {
            Token::End | Token::Sign(";" | "start" | "each") => {}
            Token::Sign("=") => {
                return self.here().refuse("Give each assignment a line, or put “;” between them.");
            }
            Token::Sign(",") => {
                return self.here().refuse("Write decimals with a point, and “;” between assignments.");
            }
            _ => return self.missing("an operator or a new line"),
        }
        self.names.set(&mut self.operations, name, target, value)?;
        self.check_limits(self.since(target))
    }

    fn slider(&mut self, target: Span) -> Checked<()> {
        let first = self.here();
        let mut read = || {
            let (value, span) = (self.constant()?, self.since(first));
            let least = self.take(&["in"]).and_then(|_| self.take(&["["])).and_then(|_| self.constant())?;
            let most = self.take(&[","]).and_then(|_| self.constant())?;
            self.take(&["]"]).map(|_| Slider {
                name: target.of(self.operations.text),
                value,
                least,
                most,
                span,
            })
        };
        let Some(slider) = read() else {
            return first
                .through(self.here())
                .refuse("A slider takes three plain numbers: “beta = 0.9 in [0, 1]”.");
        };
        if slider.least >= slider.most {
            return self.since(first).refuse("A range goes from the lower number to the higher.");
        }
        if !(slider.least..=slider.most).contains(&slider.value) {
            return slider.span.refuse("This is outside its range. Change one or the other.");
        }
        self.sliders.push(slider);
        Ok(())
    }

    fn constant(&mut self) -> Option<f64> {
        let sign = if self.take(&["+", "-"]) == Some("-") { -1.0 } else { 1.0 };
        let &Token::Number(number) = self.next() else { return None };
        self.at += 1;
        Some(sign * number)
    }

    fn expression(&mut self) -> Checked<Operand> {
        let first = self.here();
        if self.take(&["if"]).is_none() {
            return self.sum();
        }
        let left = self.sum()?;
        let Some(sign) = self.take(&["<", "<=", ">", ">=", "==", "=", "!="]) else {
            return self.missing("a comparison such as “> 0”");
        };
        let right = self.sum()?;
        let test = self.operations.compare(sign, &left, &right)?;
        self.expect("then")?;
        let then = self.nested(Self::expression)?;
        self.expect("else")?;
        let otherwise = self.nested(Self::expression)?;
        Ok(Operand { quantity: self.operations.choose(test, then, otherwise)?, span: self.since(first) })
    }

    fn binary(&mut self, sign: &str, left: Operand, right: Operand) -> Checked<Operand> {
        let result = self.operations.binary(sign, left, right)?;
        self.check_limits(result.span)?;
        Ok(result)
    }

    fn sum(&mut self) -> Checked<Operand> {
        let mut total = self.product()?;
        while let Some(sign) = self.take(&["+", "-"]) {
            let term = self.product()?;
            total = self.binary(sign, total, term)?;
        }
        Ok(total)
    }

    fn product(&mut self) -> Checked<Operand> {
        let (mut total, mut sign) = (self.factor()?, "*");
        loop {
            sign = match self.take(&["*", "/"]) {
                Some(written) => written,
                None if !self.is_at_unsigned_factor() => return Ok(total),
                // A paper means 1/(8λ) by 1/8λ, and a program means λ/8.
                None if sign == "/" => {
                    return self
                        .here()
                        .refuse("Is this part of the divisor? Add brackets if so, and “*” if not.");
                }
                None => "*",
            };
            let factor = self.factor()?;
            total = self.binary(sign, total, factor)?;
        }
    }

    /// Whether a factor follows with no sign before it, as in 8λ. A name that is being set is none.
    fn is_at_unsigned_factor(&self) -> bool {
        match self.next() {
            Token::Name(name) => {
                self.tokens[self.at + 1].0 != Token::Sign("=") || self.names.get(name).is_some()
            }
            token => matches!(token, Token::Sign("(" | "⟨")),
        }
    }

    fn factor(&mut self) -> Checked<Operand> {
        let first = self.here();
        if let Some(sign) = self.take(&["+", "-"]) {
            let Operand { quantity, .. } = self.nested(Self::factor)?;
            let quantity = if sign == "-" { self.operations.negated(quantity) } else { quantity };
            return Ok(Operand { quantity, span: self.since(first) });
        }
        let base = self.atom()?;
        if self.take(&["^"]).is_none() {
            return Ok(base);
        }
        let exponent = self.nested(Self::factor)?;
        self.binary("^", base, exponent)
    }

    fn atom(&mut self) -> Checked<Operand> {
        let (token, first) = (self.next(), self.here());
        if *token == Token::Sign("if") {
            return first.refuse("Put brackets round a conditional that is part of a formula.");
        }
        if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Sign("(" | "|" | "⟨")) {
            return self.missing("a number, a name or a bracket");
        }
        self.at += 1;
        let (function, arguments) = match token {
            &Token::Number(number) => {
                return Ok(Operand {
                    quantity: Quantity::Number(self.operations.builder.literal(number)),
                    span: first,
                });
            }
            Token::Name(name) if !is_function(name) => return self.variable(name, first),
            Token::Name(name) if self.take(&["("]).is_some() => (&name[..], self.arguments(")")?),
            Token::Name(name) if matches!(&name[..], "D" | "Dt" | "sqrt") => {
                (&name[..], vec![self.nested(Self::atom)?])
            }
            Token::Name(name) => return first.refuse(format!("{name} is a function: write {name}(…).")),
            Token::Sign("|") => ("norm", self.arguments("|")?),
            Token::Sign("⟨") => ("dot", self.arguments("⟩")?),
            _ => {
                let inner = self.nested(Self::expression)?;
                self.expect(")")?;
                return Ok(Operand { span: self.since(first), ..inner });
            }
        };
        let span = self.since(first);
        self.operations.call(function, arguments, span)
    }

    fn arguments(&mut self, closing: &str) -> Checked<Vec<Operand>> {
        let mut arguments = vec![self.nested(Self::expression)?];
        while arguments.len() < 3 && self.take(&[","]).is_some() {
            arguments.push(self.nested(Self::expression)?);
        }
        self.expect(closing)?;
        Ok(arguments)
    }

    fn variable(&self, name: &str, span: Span) -> Checked<Operand> {
        if let Some(quantity) = self.names.get(name) {
            return Ok(Operand { quantity, span });
        }
        let sets_it = |pair: &[(Token, Span)]| matches!(pair, [(Token::Name(set), _), (Token::Sign("="), _)] if set == name);
        span.refuse(if self.tokens.windows(2).any(sets_it) {
            format!("{} has no value yet. Give it one earlier, or in start:.", quote(name))
        } else {
            self.names.unknown(name)
        })
    }
}
