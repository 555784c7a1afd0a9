//! A method that the user writes, as a [`rule`](crate::rules).

use super::aamm::needs_exact_square;
use super::catalogue::{Build, Built, Entry, UNSEEN_EPSILON, needs_uniform_strength};
use super::{Method, Theory, family, pair};
use crate::Error;
use crate::forms::{Algebra, Posed, Tv};
use crate::parameter::{Grammar, Parameter, Value, Values};
use crate::rules::{Array, MAX_BYTES, Op, Program, Register, Weighted, compile};

pub(super) const CUSTOM: Entry = Entry {
    name: "custom",
    title: "Your own rule",
    family: &family::WRITTEN,
    summary: "Runs the update rule that you write, and certifies it like any other.",
    source: "Your own",
    parameters: &[&RULE],
    why_no_inner: "Not used: the rule says what an iteration does.",
    epsilon: UNSEEN_EPSILON,
    arrays,
    is_local: false,
    has_shader: false,
    unsupported: |task, values| {
        let inexact = needs_exact_square(task)
            .filter(|_| program(values).is_ok_and(|program| program.solves_squares()));
        needs_uniform_strength(task, values).or(inexact.map(|_| {
            "has a rule that solves squares, which needs the squares model, or anisotropic with separate channels \
             and ε = 0"
        }))
    },
    build: Build::Denoiser(build),
};

pub(super) const RULE: Parameter = Parameter {
    name: "rule",
    label: "Rule",
    help: "The method of the custom solver: what to do at the start, and in each iteration. The default is projected \
           gradient.",
    grammar: Some(Grammar { patterns: &["the text of a rule"], read }),
    ..Parameter::NONE
};

const PROJECTED_GRADIENT: &str = include_str!("../../examples/rules/projected-gradient.rule");

fn read(text: &str) -> Result<Value, Error> {
    compile(text).map(|_| Value::Text(text.into())).map_err(|mistake| mistake.located_in(text))
}

fn program(values: &Values) -> Result<Program, Error> {
    let text = values.text(&RULE).unwrap_or(PROJECTED_GRADIENT);
    compile(text).map_err(|mistake| mistake.located_in(text))
}

/// The rule's own, which include the data, and the feasible copy of its variables that is certified.
fn arrays(values: &Values) -> usize {
    program(values).map_or(0, |program| program.arrays + 2 + usize::from(program.primal.is_some()))
}

fn build(tv: Tv, values: &Values) -> Built {
    let Program { start, each, mut numbers, arrays, dual, primal, .. } = program(values)?;
    let certified = (dual.map(|Array(index)| index), primal.map(|Array(index)| index));
    let mut problem = Algebra::pose(tv, arrays, certified, MAX_BYTES)?;
    (numbers[Register::LAMBDA.0], numbers[Register::EPSILON.0]) = problem.weights();
    run(&start, &mut numbers, &mut problem);
    Ok(pair(Custom { each, numbers }, problem))
}

struct Custom {
    each: Vec<Op>,
    numbers: Vec<f64>,
}

impl Method<Posed<Algebra>> for Custom {
    fn step(&mut self, problem: &mut Posed<Algebra>) {
        self.numbers[Register::ITERATION.0] += 1.0;
        run(&self.each, &mut self.numbers, problem);
    }
}

impl Theory for Custom {}

fn run(ops: &[Op], numbers: &mut [f64], problem: &mut Posed<Algebra>) {
    for &op in ops {
        let number = |Register(index)| numbers[index];
        let term = |(weight, Array(index)): Weighted| (number(weight), index);
        match op {
            Op::Number { out, function, arguments } => numbers[out.0] = function.of(arguments.map(number)),
            Op::Dot { out, arrays } => numbers[out.0] = problem.dot(arrays.map(|array| array.0)),
            Op::Sum { out, terms } => problem.sum(out.0, terms.map(term)),
            Op::Apply { out, base, operator, from } => problem.apply(out.0, term(base), operator, term(from)),
            Op::Project { edges, keep, picture } => {
                problem.project(edges.map(|array| array.0), number(keep), term(picture));
            }
            Op::Solve { out, part, picture, softening } => {
                problem.solve(out.0, part, picture.0, number(softening));
            }
        }
    }
}
