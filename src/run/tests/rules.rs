//! Rules do what they say, and cannot cheat the certificate.

use proptest::prelude::*;

use super::*;
use crate::Status;
use crate::kernels::{Model, Shape};
use crate::rules::tests::STARTING_POINTS;
use crate::testing::{Graph, dot, largest_difference, mix};

fn starting_point(name: &str) -> String {
    format!("rule={}", STARTING_POINTS.iter().find(|(known, _)| *known == name).unwrap().1)
}

/// Of each layer, the picture of the dual variable.
fn dual_pictures(run: &mut Driver) -> Vec<f64> {
    run.states().flat_map(|state| state.own_picture(0.0).unwrap()).collect()
}

#[test]
fn each_starting_point_has_the_iterates_and_the_work_of_its_built_in_solver() {
    for (rule, solver) in [
        (starting_point("projected-gradient"), "dual-fista&momentum=off"),
        ("solver=custom".to_owned(), "dual-fista&momentum=off"),
        (starting_point("fista"), "dual-fista"),
        (starting_point("heavy-ball").replace("0.9", "0"), "dual-fista&momentum=off"),
        (starting_point("pdhg"), "pdhg&tau=0.5&theta=1"),
        (starting_point("alternating"), "aamm&momentum=off"),
        (starting_point("aamm"), "aamm"),
        (starting_point("sor"), "sor&relaxation=1.8"),
    ] {
        let mut compared = 0;
        for case in references() {
            let text = format!("{}&tol=0&iterations=40", case.settings);
            let [ours, theirs] = [format!("solver=custom&{rule}"), format!("solver={solver}")]
                .map(|run| start(&case.input, &format!("{text}&{run}")));
            assert_eq!(ours.is_some(), theirs.is_some(), "{solver}, {}", case.name);
            let Some((mut ours, mut theirs)) = ours.zip(theirs) else { continue };
            let work = |run: &Driver| run.latest().work.unwrap() - run.trace()[0].work.unwrap();
            while ours.status().is_none() && step(&mut theirs) && step(&mut ours) {
                let apart = largest_difference(&dual_pictures(&mut ours), &dual_pictures(&mut theirs));
                assert!(apart < 1e-8, "{solver}, {}: {apart} at {}", case.name, ours.iterations());
                // The built-in SOR also keeps a running mean.
                let shown = rms(&result(&ours, &case.input), &result(&theirs, &case.input));
                assert!(solver.starts_with("sor") || shown < 1e-8, "{solver}, {}", case.name);
                assert_eq!(work(&ours), work(&theirs), "{solver}");
            }
            compared += usize::from(ours.iterations() == 40);
        }
        assert!(compared >= 6, "{solver} took only {compared} references");
    }
}

/// No built-in solver is the heavy ball, and none restarts on the gradient.
#[test]
fn the_heavy_ball_and_a_restart_follow_their_formulas() {
    let picture = blocks(9, 11, 1, 1);
    let graph = Graph::new(Shape { width: 11, height: 9, channels: 1 }, Model::Isotropic);
    let (data, tau) = (picture.as_slice().unwrap(), 1.0 / 160.0);
    let restarting = starting_point("heavy-ball").replace(
        "push = beta * (xi - old)",
        "push = if dot(D(v), xi - old) < norm(odd(xi - old)) then zeros else beta * (xi - old)",
    );
    for (rule, restarts) in [(starting_point("heavy-ball"), false), (restarting, true)] {
        let mut run =
            start(&picture, &format!("model=isotropic&lambda=20&epsilon=1&tol=0&iterations=60&{rule}"))
                .unwrap();
        let (mut xi, mut old, mut dropped) = (vec![0.0; graph.edges.len()], vec![0.0; graph.edges.len()], 0);
        while step(&mut run) {
            let (slope, moved) =
                (graph.differences(&graph.picture(data, 20.0, &xi)), mix(&[(1.0, &xi), (-1.0, &old)]));
            let odd: f64 =
                graph.edges.iter().zip(&moved).map(|(edge, moved)| edge.part() as f64 * moved * moved).sum();
            let drops = restarts && dot(&slope, &moved) < odd.sqrt();
            dropped += usize::from(drops);
            let next = mix(&[(1.0, &xi), (tau, &slope), (if drops { 0.0 } else { 0.9 }, &moved)]);
            old = std::mem::replace(&mut xi, graph.project(&mix(&[(1.0 / (1.0 + tau), &next)]), 1.0));
            let expected = graph.picture(data, 20.0, &xi);
            assert!(largest_difference(result(&run, &picture).as_slice().unwrap(), &expected) < 1e-8);
        }
        assert!(!restarts || (1..60).contains(&dropped), "{dropped}");
    }
}

#[test]
fn rules_converge_in_single_precision_with_the_same_bits_on_any_threads() {
    let mut picture = blocks(210, 21, 3, 3);
    picture.slice_mut(ndarray::s![90..;3, ..;5, ..]).fill(f64::NAN);
    for (name, _) in STARTING_POINTS {
        let on = |threads| {
            let run =
                solve(&picture, &format!("lambda=10&epsilon=1&threads={threads}&{}", starting_point(name)));
            assert!(run.is_single() && run.status() == Some(Status::Converged), "{name}");
            (result(&run, &picture), run.latest().bound)
        };
        assert!(on(1) == on(3), "{name}");
    }
}

#[test]
fn ten_steps_written_as_one_cost_the_work_of_ten() {
    let picture = blocks(12, 12, 3, 2);
    let line = "xi = project(xi + D(f - lambda * Dt(xi)) / (8 * lambda));";
    let run = |rule: String, iterations| {
        solve(&picture, &format!("lambda=20&epsilon=0&iterations={iterations}&rule={rule}"))
    };
    let runs = [
        run(format!("each: {line}"), 10),
        run(format!("each: {}", line.repeat(10)), 1),
        run(format!("start: {} each:", line.repeat(10)), 0),
    ];
    for other in &runs {
        assert_eq!((other.latest().work, other.latest().bound), (Some(20.0), runs[0].latest().bound));
    }
    assert_eq!(solve(&picture, "lambda=20&solver=admm&iterations=1").latest().work, None);
}

#[test]
fn a_rule_that_blows_up_ends_as_diverged_on_its_last_finite_picture() {
    let picture = blocks(12, 12, 3, 6);
    let good = solve(&picture, &format!("lambda=20&iterations=5&{}", starting_point("pdhg")));
    for fault in ["xi = xi / min(1, 6 - k)", "u = sqrt(5.5 - k) / sqrt(5.5 - k) * u"] {
        let mut run = start(&picture, &format!("lambda=20&{}{fault}", starting_point("pdhg"))).unwrap();
        while step(&mut run) {}
        assert_eq!((run.status(), run.iterations()), (Some(Status::Diverged), 6), "{fault}");
        assert_eq!(
            (result(&run, &picture), run.latest().bound),
            (result(&good, &picture), good.latest().bound)
        );
    }
    for rule in [
        "each: xi = xi + D(f - lambda * Dt(xi))",
        "start: xi = D(f) / 0; each:",
        "each: u = 2 * f * 3^k; xi = xi",
    ] {
        for tol in [0.1, 0.0] {
            let run = solve(&picture, &format!("lambda=20&tol={tol}&rule={rule}"));
            assert_eq!(run.status(), Some(Status::Diverged), "{rule}");
            assert!(
                run.latest().bound.is_finite()
                    && result(&run, &picture).iter().all(|value| value.is_finite())
            );
        }
    }
}

#[test]
fn a_rule_chooses_its_solver_starts_cold_and_is_refused_where_it_cannot_work() {
    let picture = blocks(8, 8, 3, 1);
    let aamm = starting_point("aamm");
    assert_eq!(plan(&picture, &aamm).unwrap().solver.name, "custom");
    let refusal = plan(&picture, &format!("solver=custom&model=isotropic&{aamm}")).err().unwrap().message();
    assert!(refusal.contains("solves squares") && refusal.ends_with("model=squares."), "{refusal}");

    let (earlier, plan) =
        (solve(&picture, "lambda=20"), plan(&picture, &format!("lambda=20&{aamm}")).unwrap());
    assert!(
        !Driver::after(Some(earlier), prepared(&picture).input(), plan, &Team::new(1)).unwrap().is_warm()
    );
}

#[test]
fn a_rule_is_refused_before_it_takes_too_much_memory() {
    use crate::forms::{Algebra, Tv, TvParameters};
    use crate::kernels::{Precision, Workspace};
    let pose = |most_bytes| {
        let workspace =
            Workspace::new(Shape { width: 500, height: 500, channels: 1 }, Precision::Single, Team::new(1));
        let parameters = TvParameters { model: Model::Squares, lambda: 1.0, epsilon: 0.0, contrast: 1.0 };
        Algebra::pose(Tv::new(workspace?, parameters, &|_, _| {})?, 5, ([2, 3], None), most_bytes).map(drop)
    };
    assert_eq!(pose(4_000_000), Ok(()));
    assert!(
        pose(3_000_000).unwrap_err().to_string().contains("4 arrays would take 4 MB, and the limit is 3 MB")
    );
}

/// Writes formulas of a given type from a list of draws, and works out their values from the definitions.
struct Writer<'a> {
    draws: std::slice::Iter<'a, usize>,
    graph: &'a Graph,
    radius: f64,
    /// `f`, `u` and `p`; `xi` and `e`.
    pictures: [Vec<f64>; 3],
    edges: [Vec<f64>; 2],
    /// Whether to write numbers that overflow, and solves. The values then mean nothing.
    is_wild: bool,
}

impl Writer<'_> {
    fn draw(&mut self, count: usize) -> usize {
        self.draws.next().map_or(0, |draw| draw % count)
    }

    fn number(&mut self) -> (String, f64) {
        let tame = [("0.5", 0.5), ("-0.25", -0.25), ("0.01", 0.01), ("1", 1.0), ("0", 0.0), ("1.5", 1.5)];
        let wild =
            ["1e6", "1e19", "1e-30", "(1 / (k - 3))", "sqrt(4 - k)", "(-9)^k", "norm(e)", "(1 / dot(p, u))"];
        let index = self.draw(if self.is_wild { 4 * tame.len() + wild.len() } else { tame.len() });
        let (text, value) =
            index.checked_sub(4 * tame.len()).map_or(tame[index % tame.len()], |index| (wild[index], 0.0));
        (text.to_owned(), value)
    }

    fn field(&mut self, on_edges: bool, depth: usize) -> (String, Vec<f64>) {
        let choice = if depth == 0 { 0 } else { self.draw(if on_edges { 9 } else { 6 }) };
        if choice == 0 {
            let index = self.draw(6);
            return match on_edges {
                true => (["xi", "e"][index % 2].to_owned(), self.edges[index % 2].clone()),
                false => (["f", "u", "p"][index % 3].to_owned(), self.pictures[index % 3].clone()),
            };
        }
        let crosses = choice == 4 || choice == 5 || (choice == 8 && self.is_wild);
        let (text, values) = self.field(on_edges != crosses, depth - 1);
        match choice {
            1..=3 => {
                let ((other, more), (factor, weight)) = (self.field(on_edges, depth - 1), self.number());
                match choice {
                    3 if weight > 0.1 => (format!("(if {factor} > 0.1 then {text} else {other})"), values),
                    3 => (format!("(if {factor} > 0.1 then {text} else {other})"), more),
                    _ => (format!("({factor} * {text} - {other})"), mix(&[(weight, &values), (-1.0, &more)])),
                }
            }
            4 | 5 if on_edges => (format!("D({text})"), self.graph.differences(&values)),
            4 | 5 => {
                (format!("Dt({text})"), self.graph.picture(&vec![0.0; self.pictures[0].len()], -1.0, &values))
            }
            6 => (format!("project({text})"), self.graph.project(&values, self.radius)),
            _ => {
                let part = self.draw(2);
                let name = ["even", "odd"][part];
                if crosses {
                    return (format!("solve_{name}({text}, {})", self.number().0), self.edges[0].clone());
                }
                let kept = self
                    .graph
                    .edges
                    .iter()
                    .zip(values)
                    .map(|(edge, value)| value * f64::from(edge.part() == part));
                (format!("{name}({text})"), kept.collect())
            }
        }
    }

    fn each(&mut self) -> String {
        let mut lines = String::new();
        for target in [self.draw(4), self.draw(4), self.draw(4), 0] {
            let (text, values) = self.field(target < 2, 3);
            lines += &format!("{} = {text}\n", ["xi", "e", "u", "p"][target]);
            *(if target < 2 { &mut self.edges[target] } else { &mut self.pictures[target - 1] }) = values;
        }
        lines
    }
}

const RANDOM_START: &str = "start: u = f; p = f; e = zeros; each:";

fn writer<'a>(graph: &'a Graph, radius: f64, data: Vec<f64>, is_wild: bool) -> Writer<'a> {
    let edges = [(); 2].map(|()| vec![0.0; graph.edges.len()]);
    Writer { draws: [].iter(), graph, radius, pictures: [(); 3].map(|()| data.clone()), edges, is_wild }
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    /// However the compiler shares arrays and fuses passes.
    #[test]
    fn a_random_rule_does_what_its_formulas_say(
        draws in prop::collection::vec(0..720_720_usize, 150), height in 1..8_usize, width in 2..8_usize, model in 0..3_usize,
    ) {
        let picture = blocks(height, width, 1, 5);
        let (low, high) = prepared(&picture).input().range;
        let data: Vec<f64> = picture.iter().map(|value| value - (low + high) / 2.0).collect();
        let (name, model) = [("squares", Model::Squares), ("isotropic", Model::Isotropic), ("anisotropic", Model::Anisotropic)][model];
        let graph = Graph::new(Shape { width, height, channels: 1 }, model);
        let mut writer = writer(&graph, model.radius(), data.clone(), false);
        // The same draws write the same lines, so writing them twice runs two iterations.
        let [each, _] = [(); 2].map(|()| {
            writer.draws = draws.iter();
            writer.each()
        });
        let mut run = start(&picture, &format!("model={name}&lambda=3&tol=0&rule={RANDOM_START}{each}")).unwrap();
        step(&mut run);
        prop_assume!(step(&mut run));
        let of_dual = graph.picture(&data, 3.0, &graph.project(&writer.edges[0], model.radius()));
        for (share, expected) in [(0.0, &of_dual), (1.0, &writer.pictures[1])] {
            let ours = run.states().next().unwrap().own_picture(share).unwrap();
            prop_assert!(largest_difference(&ours, expected) < 1e-6, "{each}");
        }
    }
}

#[test]
fn no_random_rule_gets_a_bound_below_its_true_error() {
    let (cases, graph) =
        (references(), Graph::new(Shape { width: 1, height: 1, channels: 1 }, Model::Squares));
    let (mut diverged, mut survived) = (0, 0);
    for seed in 0..900 {
        let draws: Vec<usize> =
            crate::testing::uniform(seed, 150).iter().map(|draw| (draw * 1e9) as usize).collect();
        let each = Writer { draws: draws.iter(), ..writer(&graph, 1.0, vec![0.0], true) }.each();
        // A third go on from a sound method's steps, where the bound is tight.
        let sound =
            "xi = project(xi + D(f - lambda * Dt(xi)) / (8 * lambda)); u = f - lambda * Dt(xi);".repeat(12);
        let rule = format!("{RANDOM_START}{each}{}", if seed % 3 == 0 { &sound } else { "" });
        let (case, tol) = (&cases[seed as usize / 6 % cases.len()], [0.1, 0.0][seed as usize % 2]);
        let text = format!("{}&tol={tol}&iterations=12&solver=custom&rule={rule}", case.settings);
        let Some(mut run) = start(&case.input, &text) else { continue };
        while step(&mut run) {
            let (error, bound) = (rms(&result(&run, &case.input), &case.solution), run.latest().bound);
            assert!(
                bound.is_finite() && error <= bound + REFERENCE_ERROR,
                "{}, {text}: {error} > {bound}",
                case.name
            );
        }
        *(if run.status() == Some(Status::Diverged) { &mut diverged } else { &mut survived }) += 1;
    }
    assert!(diverged > 100 && survived > 200, "{diverged} diverged, and {survived} did not");
}
