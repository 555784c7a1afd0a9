//! Turns the settings that were given into a complete plan, or explains why there is none.

use super::budget::StageCost;
use super::settings::{COLOR, COLOR_STRENGTH, EPSILON, ITERATIONS, LAMBDA, MODEL, SOLVER, TOL};
use crate::analysis::Input;
use crate::kernels::Model;
use crate::note::Note;
use crate::parameter::{LEVELS, Parameter, Refusal, Value, Values, rounded, three_digits};
use crate::picture::Color;
use crate::problems::{Finding, Objective, PROBLEMS, Problem, problem_for};
use crate::solvers::catalogue::{Entry, MOMENTUM, SOLVERS, Task};

/// In the order of the settings' words, defaults first.
const MODELS: [Model; 3] = [Model::Squares, Model::Isotropic, Model::Anisotropic];
const COLORS: [Color; 3] = [Color::LumaChroma, Color::Coupled, Color::PerChannel];

/// The least λ that the default ε and tolerance suit, in units of the contrast.
const MIN_LAMBDA: f64 = 2.0;

/// Everything that a run needs to know, with no default left open.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) problem: &'static dyn Problem,
    pub(crate) lambda: f64,
    pub(crate) epsilon: f64,
    pub(crate) model: Model,
    pub(crate) color: Color,
    /// Whether the input has weights.
    pub(crate) is_weighted: bool,
    /// Chroma's λ over luma's.
    pub(crate) color_strength: f64,
    pub(crate) solver: &'static Entry,
    pub(crate) tol: f64,
    pub(crate) iterations: u32,
    /// What was given, with the model, colour, ε and solver filled in.
    pub(crate) values: Values,
    /// The model, colour or ε that was not given, and gave way to the solver or its settings.
    pub(crate) adjusted: Vec<(&'static str, Value)>,
    /// What the picture answered to a setting that was left to it.
    pub(crate) finding: Option<Finding>,
    /// The pipeline fills this in.
    pub(crate) stage_cost: StageCost,
}

/// What a run takes when no solver is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DefaultSolver {
    /// The first of the papers' methods that fits.
    Favourite,
    /// As for `solver=auto`.
    Quickest,
}

impl Plan {
    #[cfg(any(test, feature = "web"))]
    pub(crate) fn new(given: &Values, input: Input) -> Result<Self, Refusal> {
        Ok(Self::together(std::slice::from_ref(given), input, DefaultSolver::Favourite)?.remove(0))
    }

    /// Plans runs that share one objective, which the first one's settings describe.
    pub(crate) fn together(
        runs: &[Values],
        input: Input,
        default_solver: DefaultSolver,
    ) -> Result<Vec<Self>, Refusal> {
        let (runs, finding) = answered(runs, input);
        let problem = problem_for(&runs[0], input);
        check_proportion(problem, &runs[0], input)?;
        let mut shared = problem.check(&runs[0], input)?;
        let of_problems = PROBLEMS.iter().flat_map(|problem| problem.description().parameters);
        shared.extend(of_problems.filter_map(|parameter| Some((parameter.name, runs[0].get(parameter)?))));
        let runs: Vec<Values> = runs.iter().map(|values| values.with(&shared)).collect();
        let (channels, is_weighted) = (input.pixels.channels(), input.weights.is_some());
        let mut context =
            Context { channels, contrast: input.contrast, is_weighted, problem, default_solver };
        let mut filled = context.fill(&runs).ok_or_else(|| context.refuse(&runs))?;
        let color = pick(&COLORS, &COLOR, &filled[0]);
        // Rounded, so that typing the λ on show gives the same picture.
        let automatic = || three_digits(problem.automatic_lambda(input, color));
        let lambda = filled[0].number(&LAMBDA).unwrap_or_else(automatic);
        // A lamp can stretch the contrast until the default ε and tolerance would leave λ no effect.
        if input.contrast > 1.0
            && (f64::MIN_POSITIVE..MIN_LAMBDA * input.contrast).contains(&lambda)
            && problem.description().is_pointwise
        {
            context.contrast = (lambda / MIN_LAMBDA).max(1.0);
            filled = context.fill(&runs).ok_or_else(|| context.refuse(&runs))?;
        }
        let adjusted = context.adjusted(&runs[0], &filled[0]);
        let plan = |values: Values| Self {
            problem,
            lambda,
            epsilon: values.number(&EPSILON).unwrap_or_default(),
            model: pick(&MODELS, &MODEL, &values),
            color,
            is_weighted,
            color_strength: values.number(&COLOR_STRENGTH).unwrap_or(three_digits(input.color_strength())),
            solver: pick(SOLVERS, &SOLVER, &values),
            tol: values.number(&TOL).unwrap_or(three_digits(0.1 * context.contrast)),
            iterations: match problem.unsolved(lambda).or(problem.direct_method()) {
                Some(_) => 0,
                None => {
                    values.number(&ITERATIONS).map_or(problem.description().iterations, |count| count as u32)
                }
            },
            values,
            adjusted: adjusted.clone(),
            finding: finding.clone(),
            stage_cost: StageCost::default(),
        };
        Ok(filled.into_iter().map(plan).collect())
    }

    pub(super) fn objective<'a>(&'a self, input: Input<'a>) -> Objective<'a> {
        let Self { lambda, epsilon, tol, ref values, .. } = *self;
        let lambda = lambda * input.weights.map_or(1.0, |weights| weights.largest);
        let covering_lambda = lambda * (self.color_strength / 2.0).max(1.0);
        Objective { values, lambda, covering_lambda, epsilon, tol, range: input.range, axes: input.axes }
    }

    /// About given settings that have no effect, or a doubtful one.
    pub(super) fn warnings(&self) -> Vec<Note> {
        let solver = self.solver.name;
        let mut idle: Vec<String> = unused(self.solver, &self.values)
            .map(|name| format!("{name} has no effect on {solver}."))
            .collect();
        let others = PROBLEMS.iter().map(|other| other.description());
        for other in others.filter(|other| other.name != self.problem.description().name) {
            let given =
                other.parameters.iter().skip(1).filter(|parameter| self.values.get(parameter).is_some());
            idle.extend(given.map(|parameter| format!("{} {}.", parameter.name, other.words.idle)));
        }
        if self.color != Color::LumaChroma && self.values.number(&COLOR_STRENGTH).is_some() {
            idle.push("color-strength has no effect outside color=luma-chroma.".to_owned());
        }
        let unsolved = self.problem.unsolved(self.lambda).map(|text| Note::technical("unsolved", text));
        idle.into_iter().map(|text| Note::technical("idle-setting", text)).chain(unsolved).collect()
    }

    /// Whether weights would leave these settings their solver and their model.
    pub(crate) fn takes_weights(given: &Values) -> bool {
        if given.word(&SOLVER).is_none_or(|word| word == "auto") {
            // A solver's own setting chooses it.
            return !given.names().any(|name| SOLVERS.iter().any(|solver| solver.takes(name)));
        }
        let (solver, model) = (pick(SOLVERS, &SOLVER, given), pick(&MODELS, &MODEL, given));
        let epsilon = given.number(&EPSILON).unwrap_or(solver.epsilon);
        (solver.unsupported)(&Task { model, coupled: false, epsilon, weighted: true }, given).is_none()
    }

    /// Why ε must stay at 0 with this solver, if it must.
    pub(crate) fn why_no_epsilon(&self) -> Option<&'static str> {
        let task = |model| Task { model, coupled: false, epsilon: 1.0, weighted: self.is_weighted };
        let smooth = |model| (self.solver.unsupported)(&task(model), &self.values);
        smooth(self.model).filter(|_| MODELS.into_iter().all(|model| smooth(model).is_some()))
    }
}

/// The settings once their problem has answered what they leave to the picture, and the answer. If the answer
/// calls for another problem, a solver that does not fit it is let go, and its own settings with it.
fn answered(runs: &[Values], input: Input) -> (Vec<Values>, Option<Finding>) {
    let (asked, mut runs) = (problem_for(&runs[0], input), runs.to_vec());
    let Some(mut finding) = asked.find(&runs[0], input) else {
        return (runs, None);
    };
    runs[0] = runs[0].with(std::slice::from_ref(&finding.setting));
    let problem = problem_for(&runs[0], input);
    for values in &mut runs {
        let solver = pick(SOLVERS, &SOLVER, values);
        if asked.fits(solver) && !problem.fits(solver) {
            values.remove(SOLVER.name);
            solver.parameters.iter().for_each(|parameter| values.remove(parameter.name));
            finding.note.text += &format!(" The solver {} is not used.", solver.name);
        }
    }
    (runs, Some(finding))
}

/// Refuses a weight so far above the picture's own levels that they would be lost in its rounding.
fn check_proportion(problem: &dyn Problem, values: &Values, input: Input) -> Result<(), Refusal> {
    let most = three_digits(1e6 * ((input.range.1 - input.range.0) / 255.0).max(1.0));
    let weights = [&LAMBDA, &EPSILON].into_iter().chain(problem.description().parameters.iter().copied());
    for parameter in weights.filter(|parameter| parameter.numbers == LEVELS) {
        if let Some(number) = values.number(parameter).filter(|&number| number > most) {
            let reason = format!(
                "{}={} is out of all proportion to this picture",
                parameter.name,
                Value::Number(number)
            );
            return Err(Refusal { reason, run: 0, fix: vec![(parameter.name, Value::Number(most))] });
        }
    }
    Ok(())
}

/// The item that a setting's word stands for, or the first if it was not given or is `auto`.
fn pick<T: Copy>(items: &[T], parameter: &Parameter, values: &Values) -> T {
    let mut named = items.iter().zip(parameter.words);
    named.find(|(_, word)| Some(**word) == values.word(parameter)).map_or(items[0], |(item, _)| *item)
}

fn unused(solver: &Entry, values: &Values) -> impl Iterator<Item = &'static str> {
    values.names().filter(|name| !solver.takes(name) && SOLVERS.iter().any(|other| other.takes(name)))
}

/// What the choice of defaults depends on, beside the settings.
struct Context {
    channels: usize,
    contrast: f64,
    is_weighted: bool,
    problem: &'static dyn Problem,
    default_solver: DefaultSolver,
}

impl Context {
    fn unsupported(&self, values: &Values) -> Option<&'static str> {
        let layers = pick(&COLORS, &COLOR, values).layers(self.channels, 1.0);
        let task = Task {
            model: pick(&MODELS, &MODEL, values),
            coupled: layers.iter().any(|layer| layer.channels.len() > 1),
            epsilon: values.number(&EPSILON).unwrap_or_default(),
            weighted: self.is_weighted,
        };
        let solver = pick(SOLVERS, &SOLVER, values);
        if self.problem.fits(solver) {
            return (solver.unsupported)(&task, values);
        }
        let asked = self.problem.description();
        let its_own = PROBLEMS.iter().find(|problem| problem.fits(solver) && asked.parameters.is_empty());
        Some(its_own.map_or(asked.words.unsupported, |problem| problem.description().words.unasked))
    }

    /// Every model, colour and ε that the given settings leave open, defaults first.
    fn objectives(&self, runs: &[Values]) -> Vec<[(&'static str, Value); 3]> {
        let open = |parameter: &Parameter, defaults: Vec<Value>| {
            runs[0].get(parameter).map_or(defaults, |value| vec![value])
        };
        let words = |parameter: &Parameter| {
            open(parameter, parameter.words.iter().map(|word| Value::Word(word)).collect())
        };
        let suited = runs.iter().map(|run| pick(SOLVERS, &SOLVER, run).epsilon).fold(0.0, f64::max);
        let suited = self.problem.default_epsilon().unwrap_or(suited);
        let epsilons = open(&EPSILON, vec![rounded(suited * self.contrast), Value::Number(0.0)]);
        let mut objectives = Vec::new();
        for model in words(&MODEL) {
            for color in words(&COLOR) {
                for epsilon in epsilons.clone() {
                    objectives.push([
                        (MODEL.name, model.clone()),
                        (COLOR.name, color.clone()),
                        (EPSILON.name, epsilon),
                    ]);
                }
            }
        }
        objectives
    }

    /// What `filled` has in place of the usual defaults.
    fn adjusted(&self, given: &Values, filled: &Values) -> Vec<(&'static str, Value)> {
        let mut plain = given.clone();
        plain.remove(SOLVER.name);
        let usual = [&MODEL, &COLOR, &EPSILON].into_iter().zip(self.objectives(&[plain]).remove(0));
        usual
            .filter_map(|(parameter, (name, usual))| {
                Some((name, filled.get(parameter).filter(|value| *value != usual)?))
            })
            .collect()
    }

    /// The first objective and solvers that fit. A solver that uses all the given settings is preferred.
    fn fill(&self, runs: &[Values]) -> Option<Vec<Values>> {
        let objectives = self.objectives(runs);
        [true, false].into_iter().find_map(|strict| {
            objectives.iter().find_map(|objective| {
                runs.iter().map(|run| self.choose_solver(run.with(objective), strict)).collect()
            })
        })
    }

    fn choose_solver(&self, values: Values, strict: bool) -> Option<Values> {
        let quickest = match values.word(&SOLVER) {
            None if self.default_solver == DefaultSolver::Favourite => &[],
            None | Some("auto") => self.problem.quickest(),
            Some(_) => return self.unsupported(&values).is_none().then_some(values),
        };
        let candidates = quickest.iter().chain(self.problem.favourites()).chain(SOLVERS);
        candidates
            .filter(|solver| !strict || unused(solver, &values).next().is_none())
            .map(|solver| values.with(&[(SOLVER.name, Value::Word(solver.name))]))
            .find(|values| self.unsupported(values).is_none())
    }

    fn refuse(&self, runs: &[Values]) -> Refusal {
        // The first run that cannot join those before it, on the objective that comes closest.
        let run = (0..runs.len()).find(|last| self.fill(&runs[..=*last]).is_none()).unwrap_or(0);
        let earlier = if run == 0 { None } else { self.fill(&runs[..run]) };
        let objective = match earlier {
            Some(filled) => self.objectives(&filled).remove(0),
            None => self.objectives(runs).remove(0),
        };
        let values = runs[run].with(&objective);
        let why = self.unsupported(&values).unwrap_or("cannot work with these settings");
        let reason = format!("{} {why}", pick(SOLVERS, &SOLVER, &values).name);

        // Let go of as little as possible, and report what the defaults put in its place.
        let attempts: [&[&Parameter]; 5] =
            [&[&MODEL], &[&EPSILON], &[&COLOR], &[&MODEL, &EPSILON, &COLOR], &[&SOLVER]];
        let fix = attempts.into_iter().find_map(|dropped| {
            let mut freer = runs[..=run].to_vec();
            for parameter in dropped {
                freer[if parameter.name == SOLVER.name { run } else { 0 }].remove(parameter.name);
            }
            let filled = &self.fill(&freer)?[run];
            let changed = dropped.iter().filter(|parameter| filled.get(parameter) != values.get(parameter));
            changed.map(|parameter| Some((parameter.name, filled.get(parameter)?))).collect()
        });
        Refusal { reason, run, fix: fix.unwrap_or_else(|| vec![(MOMENTUM.name, Value::Word("on"))]) }
    }
}
