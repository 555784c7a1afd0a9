//! Turns the settings that were given into a complete plan, or explains why there is none.

use super::blur_setting::check_fit;
use super::deblurring::{self, Deblurring};
use super::input::Input;
use super::settings::{
    BLUR, BORDER, COLOR, EPSILON, GENERAL, ITERATIONS, LAMBDA, MODEL, SOLVER, Settings, THREADS, TOL, WAVELET,
};
use crate::Error;
use crate::kernels::Model;
use crate::picture::Color;
use crate::solvers::catalogue::{Entry, FAVOURITES, MOMENTUM, SOLVERS, Task};
use crate::solvers::parameter::{Parameter, Value, Values, rounded};

/// In the order of the settings' words, defaults first.
const MODELS: [Model; 3] = [Model::Squares, Model::Isotropic, Model::Anisotropic];
const COLORS: [Color; 3] = [Color::LumaChroma, Color::Coupled, Color::PerChannel];

/// Everything that a run needs to know, with no default left open.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) lambda: f64,
    pub(crate) epsilon: f64,
    pub(crate) model: Model,
    pub(crate) color: Color,
    pub(crate) deblurring: Option<Deblurring>,
    pub(crate) solver: &'static Entry,
    pub(crate) tol: f64,
    pub(crate) iterations: u32,
    /// `None` is as many as there are.
    pub(crate) threads: Option<usize>,
    /// What was given, with the model, colour, ε and solver filled in.
    pub(crate) values: Values,
}

/// Why settings cannot work together, and the smallest change that would.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) reason: String,
    /// Which of the runs the cure is for.
    pub(crate) lane: usize,
    pub(crate) cure: Vec<(&'static str, Value)>,
}

impl Refusal {
    pub(crate) fn message(&self) -> String {
        let cure: Vec<String> = self.cure.iter().map(|(name, value)| format!("{name}={value}")).collect();
        format!("{}. The nearest that works is {}.", self.reason, cure.join(" with "))
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Setting(refusal.message())
    }
}

impl Plan {
    pub(crate) fn new(settings: &Settings, input: Input) -> Result<Self, Refusal> {
        Ok(Self::together(std::slice::from_ref(settings), input)?.remove(0))
    }

    /// Plans runs that share one objective, which the first one's settings describe.
    pub(crate) fn together(lanes: &[Settings], input: Input) -> Result<Vec<Self>, Refusal> {
        let deblurring = Deblurring::of(&lanes[0].values);
        deblurring.map_or(Ok(()), |deblurring| check_fit(deblurring.blur, input.pixels))?;
        let shared = [&BLUR, &BORDER, &WAVELET].into_iter();
        let shared: Vec<_> =
            shared.filter_map(|parameter| Some((parameter.name, lanes[0].values.get(parameter)?))).collect();
        let lanes: Vec<Values> = lanes.iter().map(|settings| with(&settings.values, &shared)).collect();
        let context = Context {
            channels: input.pixels.channels(),
            contrast: input.contrast,
            blurred: deblurring.is_some(),
        };
        let filled = context.fill(&lanes).ok_or_else(|| context.refuse(&lanes))?;
        let color = pick(&COLORS, &COLOR, &filled[0]);
        let lambda = filled[0].number(&LAMBDA).unwrap_or_else(|| {
            // Rounded, so that typing the λ on show gives the same picture.
            three_digits(match deblurring {
                Some(_) => deblurring::automatic_lambda(input, color),
                None => input.automatic_lambda(color),
            })
        });
        let iterations = if deblurring.is_some() { deblurring::ITERATIONS } else { 10_000 };
        let plan = |values: Values| Self {
            lambda,
            epsilon: values.number(&EPSILON).unwrap_or_default(),
            model: pick(&MODELS, &MODEL, &values),
            color,
            deblurring,
            solver: pick(SOLVERS, &SOLVER, &values),
            tol: values.number(&TOL).unwrap_or(three_digits(0.1 * input.contrast)),
            iterations: values.number(&ITERATIONS).map_or(iterations, |count| count as u32),
            threads: values.number(&THREADS).map(|count| count as usize),
            values,
        };
        Ok(filled.into_iter().map(plan).collect())
    }

    /// Sentences about given settings that have no effect.
    pub(super) fn idle_settings(&self) -> Vec<String> {
        let solver = self.solver.name;
        let mut warnings: Vec<String> = unused(self.solver, &self.values)
            .map(|name| format!("{name} has no effect on {solver}."))
            .collect();
        if self.deblurring.is_none() {
            let given =
                [&BORDER, &WAVELET].into_iter().filter(|parameter| self.values.get(parameter).is_some());
            warnings
                .extend(given.map(|parameter| format!("{} has no effect without a blur.", parameter.name)));
        } else if self.lambda == 0.0 {
            warnings.push("lambda=0 returns the input, with its blur.".to_owned());
        }
        warnings
    }

    /// Why ε must stay at 0 with this solver, if it must.
    pub(crate) fn epsilon_obstacle(&self) -> Option<&'static str> {
        let smooth =
            |model| (self.solver.obstacle)(&Task { model, coupled: false, epsilon: 1.0 }, &self.values);
        smooth(self.model).filter(|_| MODELS.into_iter().all(|model| smooth(model).is_some()))
    }
}

fn three_digits(number: f64) -> f64 {
    if let Value::Number(rounded) = rounded(number) { rounded } else { number }
}

/// The item that a setting's word stands for, or the first if it was not given.
fn pick<T: Copy>(items: &[T], parameter: &Parameter, values: &Values) -> T {
    items[parameter.words.iter().position(|word| Some(*word) == values.word(parameter)).unwrap_or(0)]
}

fn unused(solver: &Entry, values: &Values) -> impl Iterator<Item = &'static str> {
    values.names().filter(|name| !solver.takes(name) && GENERAL.iter().all(|general| general.name != *name))
}

/// What the choice of defaults depends on, beside the settings.
struct Context {
    channels: usize,
    contrast: f64,
    blurred: bool,
}

impl Context {
    fn obstacle(&self, values: &Values) -> Option<&'static str> {
        let layers = pick(&COLORS, &COLOR, values).layers(self.channels);
        let task = Task {
            model: pick(&MODELS, &MODEL, values),
            coupled: layers.iter().any(|layer| layer.channels.len() > 1),
            epsilon: values.number(&EPSILON).unwrap_or_default(),
        };
        let solver = pick(SOLVERS, &SOLVER, values);
        match (self.blurred, solver.deblurs()) {
            (true, false) => Some("cannot undo a blur"),
            (false, true) => Some("is for deblurring, and needs a blur such as blur=gaussian:1.5"),
            _ => (solver.obstacle)(&task, values),
        }
    }

    /// Every model, colour and ε that the given settings leave open, defaults first.
    fn objectives(&self, lanes: &[Values]) -> Vec<[(&'static str, Value); 3]> {
        let open = |parameter: &Parameter, defaults: Vec<Value>| {
            lanes[0].get(parameter).map_or(defaults, |value| vec![value])
        };
        let words = |parameter: &Parameter| {
            open(parameter, parameter.words.iter().map(|word| Value::Word(word)).collect())
        };
        let suited = lanes.iter().map(|lane| pick(SOLVERS, &SOLVER, lane).epsilon).fold(0.0, f64::max);
        let suited = if self.blurred { 0.0 } else { suited };
        let epsilons = open(&EPSILON, vec![rounded(suited * self.contrast), Value::Number(0.0)]);
        let mut objectives = Vec::new();
        for model in words(&MODEL) {
            for color in words(&COLOR) {
                for &epsilon in &epsilons {
                    objectives.push([(MODEL.name, model), (COLOR.name, color), (EPSILON.name, epsilon)]);
                }
            }
        }
        objectives
    }

    /// The first objective and solvers that fit. A solver that uses all the given settings is preferred.
    fn fill(&self, lanes: &[Values]) -> Option<Vec<Values>> {
        let objectives = self.objectives(lanes);
        [true, false].into_iter().find_map(|strict| {
            objectives.iter().find_map(|objective| {
                lanes.iter().map(|lane| self.choose_solver(with(lane, objective), strict)).collect()
            })
        })
    }

    fn choose_solver(&self, values: Values, strict: bool) -> Option<Values> {
        if values.get(&SOLVER).is_some() {
            return self.obstacle(&values).is_none().then_some(values);
        }
        let candidates = FAVOURITES.iter().chain(SOLVERS);
        candidates
            .filter(|solver| !strict || unused(solver, &values).next().is_none())
            .map(|solver| with(&values, &[(SOLVER.name, Value::Word(solver.name))]))
            .find(|values| self.obstacle(values).is_none())
    }

    fn refuse(&self, lanes: &[Values]) -> Refusal {
        // The first run that cannot join those before it, on the objective that comes closest.
        let lane = (0..lanes.len()).find(|last| self.fill(&lanes[..=*last]).is_none()).unwrap_or(0);
        let earlier = if lane == 0 { None } else { self.fill(&lanes[..lane]) };
        let objective = match earlier {
            Some(filled) => self.objectives(&filled)[0],
            None => self.objectives(lanes)[0],
        };
        let values = with(&lanes[lane], &objective);
        let obstacle = self.obstacle(&values).unwrap_or("cannot work with these settings");
        let reason = format!("{} {obstacle}", pick(SOLVERS, &SOLVER, &values).name);

        // Let go of as little as possible, and report what the defaults put in its place.
        let attempts: [&[&Parameter]; 5] =
            [&[&MODEL], &[&EPSILON], &[&COLOR], &[&MODEL, &EPSILON, &COLOR], &[&SOLVER]];
        let cure = attempts.into_iter().find_map(|dropped| {
            let mut freer = lanes[..=lane].to_vec();
            for parameter in dropped {
                freer[if parameter.name == SOLVER.name { lane } else { 0 }].remove(parameter.name);
            }
            let filled = &self.fill(&freer)?[lane];
            let changed = dropped.iter().filter(|parameter| filled.get(parameter) != values.get(parameter));
            changed.map(|parameter| Some((parameter.name, filled.get(parameter)?))).collect()
        });
        Refusal { reason, lane, cure: cure.unwrap_or_else(|| vec![(MOMENTUM.name, Value::Word("on"))]) }
    }
}

fn with(values: &Values, more: &[(&'static str, Value)]) -> Values {
    let mut values = values.clone();
    more.iter().for_each(|&(name, value)| values.set(name, value));
    values
}
