//! What the language accepts, and what it says of the rest. `run/tests/rules.rs` runs rules.

use proptest::prelude::*;

use super::*;

macro_rules! starting_points {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../examples/rules/", $name, ".rule")))),*] };
}

pub(crate) const STARTING_POINTS: [(&str, &str); 7] =
    starting_points!("projected-gradient" "fista" "heavy-ball" "pdhg" "alternating" "aamm" "sor");

fn value_of(formula: &str) -> f64 {
    let Program { start, mut numbers, .. } =
        compile(&format!("start: x = {formula}\neach: xi = zeros")).unwrap();
    let mut last = f64::NAN;
    for op in start {
        let Op::Number { out, function, arguments } = op else { panic!("{formula} is not a number") };
        last = function.of(arguments.map(|Register(index)| numbers[index]));
        numbers[out.0] = last;
    }
    last
}

#[test]
fn numbers_follow_the_usual_order_of_operations() {
    for (formula, expected) in [
        ("2 + 3 * 4 - 6 / 3 / 2", 13.0),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1 + 1.5e1 + .5", 16.0),
        ("3(1 + 1)² − ½", 11.5),
        ("√16 × |−2| ÷ 4", 2.0),
        ("min(3, max(1, 2)) + abs(-1) + sqrt(9)", 6.0),
        ("if 1 < 2 then 3 else 4", 3.0),
        ("if 2 < 2 then 1 / 0 else if 2 ≥ 2 then 5 else 6", 5.0),
        ("(if 1 > 2 then 1 else 0) + (if 1 == 1 then 2 else 0) + (if 1 ≠ 1 then 4 else 0)", 2.0),
        ("(if 3 <= 2 then 1 else 0) +\n 2 # and no more\n", 2.0),
        ("-0.25 in [-1, 1]", -0.25),
    ] {
        assert_eq!(value_of(formula), expected, "{formula}");
    }
}

#[test]
fn a_formula_pasted_from_a_paper_is_the_same_rule() {
    let typed = "start: tau = 1 / (8 * lambda)\neach: xi = project((xi + tau * D(f - lambda * Dt(xi))) / (1 + tau * epsilon))";
    for pasted in [
        "start: τ = 1/(8λ); each: ξ ← Π((ξ + τ D(f − λDᵀξ)) / (1 + τε))",
        "start:\r\n\t𝜏 := 1∕(8·𝜆)\r\neach：\u{a0}𝜉 ≔ Π((𝜉 + 𝜏∇(𝑓 – 𝜆 ∗ 𝐷^T(𝜉)))\u{200b} ÷ (1 + 𝜏 × 𝜖))",
    ] {
        let [typed, pasted] = [typed, pasted].map(|text| compile(text).unwrap());
        assert_eq!((typed.start, typed.each, typed.numbers), (pasted.start, pasted.each, pasted.numbers));
    }
    compile("start: ξ̄ = ξ; ū = f; t₀ = 1; ξ′ = ξ\neach: ξ_old = ξ̄; ξ = ⟨ū, f⟩ / ‖ξ′‖² * t0 ξ_old").unwrap();
}

#[test]
fn a_mistake_is_pointed_at_and_comes_with_its_mend() {
    for (each, place, advice) in [
        ("u = f; xi = xi + u", "xi + u", "This adds a picture to an edge field: did you mean D(u)?"),
        ("u = f - xi", "f - xi", "subtracts an edge field from a picture: did you mean Dt(xi)?"),
        ("xi = xi / 1 + epsilon", "xi / 1 + epsilon", "check the brackets"),
        ("xi = 0", "0", "did you mean zeros?"),
        ("u = xi", "xi", "“u” is a picture, and this is an edge field"),
        ("t = 1; t = f", "f", "did you mean norm(f)?"),
        ("xi = D(xi)", "D(xi)", "did you mean Dt?"),
        ("xi = project(f)", "project(f)", "did you mean D(f)?"),
        ("xi = xi * xi", "xi * xi", "dot(a, b)"),
        ("t = dot(f, xi)", "dot(f, xi)", "dot(picture, picture)"),
        ("xi = if k > 1 then xi else f", "f", "“else” gives a picture"),
        ("t = if f > 1 then 1 else 2", "f", "must be a number"),
        ("xi = D(f) / lamda", "lamda", "did you mean lambda?"),
        ("xi = porject(xi)", "porject", "did you mean project?"),
        ("xi = Df", "Df", "did you mean D(f)?"),
        ("xi = old; old = xi", "old", "has no value yet"),
        ("lambda = 2", "lambda", "cannot be changed"),
        ("xi = D(f) / 8λ", "λ", "part of the divisor"),
        ("𝜉 = project(D(f)\nt = 1", "(", "never closed"),
        ("xi = D(f))", ")", "closes nothing"),
        ("xi = D(f) +", "+", "is missing"),
        ("t = 0,5", ",", "decimals with a point"),
        ("t = 1e999", "1e999", "not a finite number"),
        ("xi = <b>f</b>", "<", "is due"),
        ("xi = D(f) @ 2", "@", "U+0040"),
        ("for i in [1, 2]", "for", "no loops"),
        ("t = 2 in [0, 1]", "2", "outside its range"),
        ("t = 1 in [1, 1]", "1 in [1, 1]", "lower number"),
        ("t = lambda in [0, 1]", "lambda", "three plain numbers"),
        ("t = 1", "each", "never sets xi"),
        ("xi = zeros; each: xi = zeros", "each", "one “each:”"),
    ] {
        let text = format!("each: {each}");
        let RuleError { message, span } = compile(&text).unwrap_err();
        assert!(
            span.of(&text) == place && message.contains(advice),
            "{each}: {message} at {}",
            span.of(&text)
        );
    }
    let error = crate::Settings::new().with("rule", "start: 𝜏 = 1\neach: 𝜉 = f").unwrap_err().to_string();
    assert!(error.starts_with("rule, line 2, column 11: “xi” is an edge field"), "{error}");
}

#[test]
fn each_limit_is_reached_and_not_passed() {
    let pictures = |count| (0..count).map(|index| format!("p{index}=f;")).collect::<String>();
    let rules = [
        (&(|count| "#".repeat(count)) as &dyn Fn(usize) -> String, 2000 - 14, "2000 characters"),
        (&|count| format!("t={}1{}", "(".repeat(count), ")".repeat(count)), 32, "nest 32 deep"),
        (&|count| format!("t={}1", "-".repeat(count)), 32, "nest 32 deep"),
        (&pictures, 31, "32 picture-sized arrays"),
        (&|count| "p=f;".repeat(count), 128, "128 passes"),
        (&|count| format!("p=(2f+3Dt(D(f))){}", "/5".repeat(count)), 500, "1000 operations"),
    ];
    for (body, most, message) in rules {
        let rule = |count| compile(&format!("each:xi=zeros;{}", body(count)));
        assert!(rule(most).is_ok(), "{message}");
        assert!(rule(most + 1).unwrap_err().message.contains(message), "{message}");
        assert!(rule(100 * most).is_err());
    }
}

#[test]
fn a_slider_knows_where_its_number_is_written() {
    let text = "start: 𝛽 = −0.5 in [-1, 1e1]\neach: ξ = 𝛽 ξ";
    let [slider] = &compile(text).unwrap().sliders[..] else { panic!("it has one slider") };
    assert_eq!((&slider.name[..], slider.value, slider.least, slider.most), ("𝛽", -0.5, -1.0, 10.0));
    assert_eq!(slider.span.of(text), "−0.5");
}

#[test]
fn the_starting_points_are_short_and_projected_gradient_takes_three_passes() {
    for (name, text) in STARTING_POINTS {
        assert!(
            compile(text).is_ok() && text.lines().filter(|line| line.contains('=')).count() <= 7,
            "{name}"
        );
    }
    let each = compile(STARTING_POINTS[0].1).unwrap().each;
    assert_eq!(each.iter().filter(|op| !matches!(op, Op::Number { .. })).count(), 3);
}

/// A starting point with a few stretches replaced by words of the language, by parts of itself, or by anything.
fn mutated() -> impl Strategy<Value = String> {
    const WORDS: &str = "start: each: if then else in [ ] ( ) ⟨ ⟩ ‖ , ; \n # = < ≥ + - * / ^ ² √ 0 1 1e308 .5 f u xi ξ \
                         k lambda zeros old D Dt Dᵀ project even odd solve_even solve_odd dot norm min 𝜆";
    let word =
        prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()).prop_map(|word| format!(" {word} "));
    let insert = prop_oneof![4 => word.prop_map(Some), 1 => any::<char>().prop_map(|c| Some(c.into())), 2 => Just(None)];
    let edits = prop::collection::vec((any::<[usize; 2]>(), 0..6_usize, insert), 1..5);
    (0..STARTING_POINTS.len(), edits).prop_map(|(index, edits)| {
        let mut text: Vec<char> = STARTING_POINTS[index].1.chars().collect();
        for (places, length, insert) in edits {
            let [at, from] = places.map(|place| place % text.len());
            let insert = insert.unwrap_or_else(|| text[from..].iter().take(8 * length).collect());
            text.splice(at..text.len().min(at + length), insert.chars());
        }
        text.into_iter().collect()
    })
}

/// `OVERRELAX_FUZZ` sets a larger number.
fn cases() -> u32 {
    std::env::var("OVERRELAX_FUZZ").map_or(20_000, |count| count.parse().unwrap())
}

proptest! {
    #![proptest_config(crate::testing::seeded(cases()))]

    #[test]
    fn any_text_is_a_program_within_the_limits_or_a_mistake_with_a_place(
        text in prop_oneof![9 => mutated(), 1 => any::<String>()],
    ) {
        match compile(&text) {
            Err(RuleError { message, span }) => {
                prop_assert!(span.from <= span.to && span.to <= text.encode_utf16().count());
                prop_assert!(message.ends_with(['.', '?']) && !message.contains(char::is_control), "{message}");
            }
            Ok(program) => {
                prop_assert!(program.arrays <= 1 + limits::MAX_ARRAYS);
                // A kernel that read the neighbours of what it writes would race with itself.
                for op in program.start.iter().chain(&program.each) {
                    let (written, neighbours) = match *op {
                        Op::Number { .. } | Op::Dot { .. } => continue,
                        Op::Sum { out, .. } => (vec![out], None),
                        Op::Apply { out, from, .. } => (vec![out], Some(from.1)),
                        Op::Project { edges, picture, .. } => (edges.into(), Some(picture.1)),
                        Op::Solve { out, picture, .. } => (vec![out, picture], None),
                    };
                    prop_assert!(written.iter().all(|&array| (2..program.arrays).contains(&array.0) && Some(array) != neighbours));
                    prop_assert!(written.len() == 1 || written[0] != written[1]);
                }
            }
        }
    }
}
