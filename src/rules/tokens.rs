//! Splits a rule into numbers, names and signs, and spells in ASCII what was pasted from a paper.

use super::error::{Checked, Span};
use super::limits::MAX_CHARACTERS;
use crate::parameter::{plain, quote};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(String),
    /// An operator, a bracket or a keyword. `;` also stands for the end of a line.
    Sign(&'static str),
    End,
}

pub(super) const KEYWORDS: [&str; 6] = ["start", "each", "if", "then", "else", "in"];

/// Each sign and its other spellings. One that begins another comes after it.
const SIGNS: [(&str, &str); 22] = [
    ("<=", "≤ ⩽"),
    (">=", "≥ ⩾"),
    ("==", ""),
    ("!=", "≠"),
    ("=", ":= ≔ ← ⟵"),
    ("^", "**"),
    ("*", "× · ⋅ ∙ ∗"),
    ("/", "÷ ∕ ⁄"),
    ("|", "|| ‖ ∥ ∣"),
    ("⟨", "\u{2329} \u{3008}"),
    ("⟩", "\u{232a} \u{3009}"),
    ("in", "∈"),
    ("+", ""),
    ("-", ""),
    ("<", ""),
    (">", ""),
    ("(", ""),
    (")", ""),
    ("[", ""),
    ("]", ""),
    (",", ""),
    (":", ""),
];

const OPERATORS: [(&str, &str); 4] =
    [("Dt", "Dᵀ D⊤ D^T D^⊤ D^* D∗ ∇ᵀ ∇⊤ ∇^T ∇^* ∇∗"), ("D", "∇"), ("project", "Π ∏"), ("sqrt", "√")];

/// From α to ω.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma \
                     sigma tau upsilon phi chi psi omega";

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("⟨", "⟩")];

pub(super) fn tokens(text: &str) -> Checked<Vec<(Token, Span)>> {
    let (mut letters, mut offsets) = (Vec::new(), vec![0]);
    for c in text.chars() {
        let from = offsets[letters.len()];
        if letters.len() == MAX_CHARACTERS {
            let message = format!("A rule may have {MAX_CHARACTERS} characters, and this one goes on.");
            return Span { from, to: from + c.len_utf16() }.refuse(message);
        }
        letters.push(upright(c));
        offsets.push(from + c.len_utf16());
    }

    let (mut tokens, mut at) = (Vec::new(), 0);
    let mut open: Vec<(&str, Span)> = Vec::new();
    while at < letters.len() {
        let rest = &letters[at..];
        let span = |length: usize| Span { from: offsets[at], to: offsets[at + length] };
        let (token, length) = match rest[0] {
            '#' => (None, run(rest, |c| c != '\n')),
            '\n' if !open.is_empty() || tokens.last().is_some_and(|(last, _)| wants_more(last)) => (None, 1),
            '\n' | ';' => (Some(Token::Sign(";")), 1),
            ' ' => (None, 1),
            power @ ('²' | '³') => {
                tokens.push((Token::Sign("^"), span(1)));
                (Some(Token::Number(if power == '²' { 2.0 } else { 3.0 })), 1)
            }
            '½' => (Some(Token::Number(0.5)), 1),
            '0'..='9' | '.' => {
                let length = number_length(rest);
                let written = String::from_iter(&rest[..length]);
                match written.parse() {
                    Ok(number) if f64::is_finite(number) => (Some(Token::Number(number)), length),
                    _ => return span(length).refuse(format!("{} is not a finite number.", quote(&written))),
                }
            }
            other => match sign(rest).or_else(|| name(rest)) {
                Some((token, length)) => (Some(token), length),
                None => {
                    let (shown, code) = (quote(&other.to_string()), u32::from(other));
                    return span(1).refuse(format!("{shown} (U+{code:04X}) means nothing in a rule."));
                }
            },
        };
        if let Some(Token::Sign(sign)) = token {
            if let Some((_, closing)) = BRACKETS.iter().find(|(opening, _)| *opening == sign) {
                open.push((closing, span(length)));
            } else if BRACKETS.iter().any(|(_, closing)| *closing == sign) {
                match open.pop() {
                    Some((closing, _)) if closing == sign => {}
                    Some((closing, _)) => return span(length).refuse(format!("A “{closing}” is due here.")),
                    None => return span(length).refuse("This bracket closes nothing."),
                }
            }
        }
        tokens.extend(token.map(|token| (token, span(length))));
        at += length;
    }
    if let Some((closing, span)) = open.pop() {
        return span.refuse(format!("This bracket is never closed. Add a “{closing}”."));
    }
    tokens.push((Token::End, Span { from: offsets[at], to: offsets[at] }));
    Ok(tokens)
}

/// A line that ends in one of these goes on in the next.
fn wants_more(token: &Token) -> bool {
    matches!(token, Token::Sign("+" | "-" | "*" | "/" | "then" | "else"))
}

/// A typeset formula's letters are italics with code points of their own.
fn upright(c: char) -> char {
    let moved = |from: char, to: char| char::from_u32(to as u32 + c as u32 - from as u32).unwrap_or(c);
    match c {
        '\n' => c,
        '𝐴'..='𝑍' => moved('𝐴', 'A'),
        '𝑎'..='𝑧' => moved('𝑎', 'a'),
        '𝛼'..='𝜔' => moved('𝛼', 'α'),
        'ℎ' => 'h',
        '𝛱' => 'Π',
        'ϵ' | '𝜖' | 'ɛ' => 'ε',
        '\u{b5}' => 'μ',
        '′' | '’' => '\'',
        '₀'..='₉' => moved('₀', '0'),
        _ => plain(c.encode_utf8(&mut [0; 4])).chars().next().unwrap_or(' '),
    }
}

fn run(letters: &[char], belongs: impl Fn(char) -> bool) -> usize {
    letters.iter().take_while(|&&c| belongs(c)).count()
}

fn number_length(letters: &[char]) -> usize {
    let mantissa = run(letters, |c| c.is_ascii_digit() || c == '.');
    let marker = match letters[mantissa..] {
        ['e' | 'E', '0'..='9', ..] => 1,
        ['e' | 'E', '+' | '-', '0'..='9', ..] => 2,
        _ => return mantissa,
    };
    mantissa + marker + run(&letters[mantissa + marker..], |c| c.is_ascii_digit())
}

/// The length of the first of these spellings that the letters start with.
fn spelled<'a>(letters: &[char], mut spellings: impl Iterator<Item = &'a str>) -> Option<usize> {
    spellings.find_map(|spelling| {
        let length = spelling.chars().count();
        spelling.chars().eq(letters.iter().copied().take(length)).then_some(length)
    })
}

fn sign(letters: &[char]) -> Option<(Token, usize)> {
    let operator = OPERATORS.iter().find_map(|(name, spellings)| {
        Some((Token::Name((*name).to_owned()), spelled(letters, spellings.split(' '))?))
    });
    operator.or_else(|| {
        SIGNS.iter().find_map(|&(sign, others)| {
            let own = (!KEYWORDS.contains(&sign)).then_some(sign);
            Some((Token::Sign(sign), spelled(letters, others.split_whitespace().chain(own))?))
        })
    })
}

/// A Greek letter is a name by itself, so that λξ is a product. Any name may carry digits, primes, bars and hats.
fn name(letters: &[char]) -> Option<(Token, usize)> {
    let is_mark = |c: char| matches!(c, '0'..='9' | '\'' | '\u{300}'..='\u{36f}' | '⁺' | '⁻');
    let is_latin = |c: char| c == '_' || (c.is_alphabetic() && c < '\u{250}');
    let (mut name, first) = match letters[0] {
        greek @ 'α'..='ω' => (GREEK.split_whitespace().nth(greek as usize - 'α' as usize)?.to_owned(), 1),
        latin if is_latin(latin) => (String::new(), 0),
        _ => return None,
    };
    let is_word = first == 0 || letters.get(1) == Some(&'_');
    let length = first + run(&letters[first..], |c| is_mark(c) || (is_word && is_latin(c)));
    name.extend(&letters[first..length]);
    let keyword = KEYWORDS.into_iter().find(|keyword| *keyword == name);
    Some((keyword.map_or(Token::Name(name), Token::Sign), length))
}
