//! Steps a plan's solvers, measures their gap, and stops them.

#[cfg(any(test, feature = "web"))]
mod gpu;
mod measuring;
mod tiled;

use super::budget::{Fit, fit};
use super::clock::now_ms;
use super::iterate::Iterate;
use super::layer::{LayerRun, Setup};
use super::plan::Plan;
use super::record::{IterationRecord, Status};
use super::schedule;
use crate::Error;
use crate::analysis::Input;
use crate::forms::{Energies, WarmStart};
use crate::kernels::Shape;
use crate::note::Note;
use crate::picture::{Area, Raster, SampleSet, rows_like};
use crate::problems::Scaling;
use crate::solvers::Dial;
use crate::solvers::catalogue::RESTART;
use crate::threads::Team;
use tiled::Tiled;
pub(crate) use tiled::{TileCount, TileOutput};

/// How far one call may take a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The iteration to stop at.
    pub(crate) until: u32,
    pub(crate) budget_ms: f64,
    /// Also measures the iterate that it stops at. That is the watcher's cost, and is not timed.
    pub(crate) watched: bool,
    /// Counts the time since the last call too, as a run at full speed does.
    pub(crate) continuous: bool,
}

impl Pace {
    pub(crate) const SILENT: Self =
        Self { until: u32::MAX, budget_ms: f64::INFINITY, watched: false, continuous: false };
}

pub(crate) struct Driver {
    plan: Plan,
    shape: Shape,
    team: Team,
    scaling: Scaling,
    /// The samples that the bound is a mean over: all but the missing ones.
    samples: usize,
    /// A bound on the input's own error, where λ is too small to move it. There are no layers then.
    negligible: Option<f64>,
    layers: Vec<LayerRun>,
    /// Takes the layers' place, for a picture that is too large to solve whole.
    tiled: Option<Box<Tiled>>,
    warm: bool,
    iterations: u32,
    next_check: u32,
    last_check: Option<IterationRecord>,
    trace: Vec<IterationRecord>,
    status: Option<Status>,
    ms: f64,
    /// When the clock was last read into `ms`.
    tick: f64,
}

impl Driver {
    /// Starts from the dual variable of an earlier run on the same input, where that fits the new plan.
    pub(crate) fn after(earlier: Option<Self>, input: Input, plan: Plan, team: &Team) -> Result<Self, Error> {
        let (whole, scaling) = (Area::of(input.pixels), plan.problem.scaling(&plan.objective(input)));
        let mut run = Self::unstarted(input, &whole, plan, scaling, team);
        if let (Fit::Tiles(budget), None) = (fit(&run.plan, input), run.negligible) {
            run.tiled = Some(Box::new(Tiled::new(budget)));
            run.trace.push(IterationRecord::UNMEASURED);
            return Ok(run);
        }
        let inherited =
            earlier.filter(|earlier| earlier.can_seed(&run)).map_or(Vec::new(), Self::into_warm_starts);
        team.awake(|| {
            if run.negligible.is_none() {
                run.add_layers(input, &whole, inherited)?;
            }
            run.check();
            Ok(run)
        })
    }

    fn unstarted(input: Input, area: &Area, plan: Plan, scaling: Scaling, team: &Team) -> Self {
        let shape =
            Shape { width: area.columns.len(), height: area.rows.len(), channels: input.pixels.channels() };
        let missing = input.missing.filter(|_| *area == Area::of(input.pixels));
        Self {
            shape,
            team: team.clone(),
            scaling,
            samples: shape.samples() - missing.map_or(0, SampleSet::len),
            negligible: plan.problem.negligible(&plan.objective(input)),
            layers: Vec::new(),
            tiled: None,
            warm: false,
            iterations: 0,
            next_check: 0,
            last_check: None,
            trace: Vec::new(),
            status: None,
            ms: 0.0,
            tick: now_ms(),
            plan,
        }
    }

    fn add_layers(&mut self, input: Input, area: &Area, inherited: Vec<WarmStart>) -> Result<(), Error> {
        self.warm = !inherited.is_empty();
        let setup = Setup { input, area, plan: &self.plan, team: &self.team, scaling: self.scaling };
        let mut inherited = inherited.into_iter();
        let layers = self.plan.color.layers(self.shape.channels, self.plan.color_strength).into_iter();
        self.layers =
            layers.map(|layer| LayerRun::new(&setup, layer, inherited.next())).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn can_seed(&self, next: &Self) -> bool {
        let layout = |Self { shape, plan, scaling, team, .. }: &Self| {
            (*shape, plan.color, scaling.precision, scaling.level, scaling.unit, team.threads())
        };
        layout(self) == layout(next)
            && self.status != Some(Status::Diverged)
            && next.plan.problem.starts_warm()
            && !next.plan.solver.is_rule()
    }

    /// Keeps only the data and the dual variables, so that two runs never hold their arrays at once.
    fn into_warm_starts(self) -> Vec<WarmStart> {
        self.layers.into_iter().filter_map(|layer| layer.solver.into_state().into_warm_start()).collect()
    }

    /// Runs until it ends, or until the pace says to pause.
    pub(crate) fn advance(&mut self, pace: Pace) {
        assert!(self.tiled.is_none(), "tiles need the picture, which `advance_tiles` takes");
        let begun = now_ms();
        if !pace.continuous {
            self.tick = begun;
        }
        self.team.clone().awake(|| {
            while self.status.is_none() && self.iterations < pace.until {
                self.step();
                if now_ms() - begun >= pace.budget_ms {
                    break;
                }
            }
            if self.status.is_none() {
                self.layers.iter_mut().for_each(|layer| layer.solver.state_mut().flush());
                self.count_time();
                if pace.watched && self.latest().iteration < self.iterations {
                    let record = self.measure();
                    self.push_record(record);
                    self.tick = now_ms();
                }
            }
        });
    }

    fn step(&mut self) {
        self.iterations += 1;
        let on_objective = self.plan.values.word(&RESTART) == Some("objective");
        for layer in &mut self.layers {
            layer.solver.step();
            if on_objective {
                let objective = layer.solver.state_mut().objective();
                if objective > std::mem::replace(&mut layer.restart_mark, objective) {
                    layer.restart();
                }
            }
        }
        if self.iterations >= self.next_check {
            self.check();
        }
    }

    /// A measurement that the run makes for itself, and pays for.
    fn check(&mut self) {
        let mut record = self.measure();
        self.count_time();
        record.ms = self.ms;
        self.push_record(record);

        // Outside the proven range, a blow-up must be caught before the picture overflows.
        let mut spacing = if self.caveat().is_some() {
            1
        } else if let Some(spacing) = self.plan.problem.spacing(self.iterations, record.bound / self.plan.tol)
        {
            spacing
        } else {
            self.spacing(self.last_check, record)
        };
        if self.plan.values.word(&RESTART) == Some("gap") && self.status.is_none() {
            spacing = spacing.min(4);
            self.layers.iter_mut().for_each(LayerRun::restart_if_gap_has_fallen);
        }
        self.last_check = Some(record);
        self.next_check = (self.iterations + spacing).min(self.plan.iterations);
    }

    fn spacing(&self, previous: Option<IterationRecord>, latest: IterationRecord) -> u32 {
        let sparse = self.layers.iter().any(|layer| layer.solver.theory().prefers_sparse_measurements());
        schedule::spacing(previous, latest, self.plan.tol, sparse)
    }

    fn count_time(&mut self) {
        let now = now_ms();
        self.ms += now - std::mem::replace(&mut self.tick, now);
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Takes a plan that differs in nothing that the solve reads.
    pub(crate) fn adopt(&mut self, plan: Plan) {
        self.plan = plan;
    }

    /// `None` while it can go on.
    pub(crate) fn status(&self) -> Option<Status> {
        self.status
    }

    pub(crate) fn latest(&self) -> IterationRecord {
        *self.trace.last().expect("a run is measured as it starts")
    }

    #[cfg(test)]
    pub(crate) fn is_single(&self) -> bool {
        self.scaling.precision == crate::kernels::Precision::Single
    }

    /// Which parameter is outside the proven range, if one is.
    pub(crate) fn caveat(&self) -> Option<String> {
        let of_tiles = || self.tiled.as_ref()?.caveat.clone();
        self.layers.iter().find_map(|layer| layer.solver.theory().caveat()).or_else(of_tiles)
    }

    /// What the user should know about the settings.
    pub(crate) fn warnings(&self) -> Vec<Note> {
        let unproven = self.caveat().map(|text| Note::technical("unproven-range", text));
        self.plan.warnings().into_iter().chain(unproven).collect()
    }

    pub(crate) fn energies(&mut self) -> Energies {
        if let Some(tiled) = &self.tiled {
            return Energies { primal: self.in_levels(tiled.energy()), dual: f64::NEG_INFINITY };
        }
        let each = self.layers.iter_mut().map(|layer| layer.solver.state_mut().energies());
        let Energies { primal, dual } = self.team.awake(|| {
            each.fold(Energies::default(), |sum, more| Energies {
                primal: sum.primal + more.primal,
                dual: sum.dual + more.dual,
            })
        });
        Energies { primal: self.in_levels(primal), dual: self.in_levels(dual) }
    }

    /// The picture as it stands. `input` is the one that the run was started on.
    pub(crate) fn picture<'a>(&'a self, input: &'a dyn Raster) -> impl Raster + 'a {
        let iterate = self.iterate(input, self.status == Some(Status::Diverged));
        rows_like(input, move |y, columns, out| match &self.tiled {
            Some(tiled) => tiled.read_row(input, y, columns, out),
            None => iterate.read_row(y, columns, out),
        })
    }

    fn iterate<'a>(&'a self, input: &'a dyn Raster, diverged: bool) -> Iterate<'a> {
        Iterate { layers: &self.layers, color: self.plan.color, scaling: self.scaling, diverged, input }
    }
}

/// What a watcher asks of a run in progress.
impl Driver {
    pub(crate) fn team(&self) -> &Team {
        &self.team
    }

    pub(crate) fn trace(&self) -> &[IterationRecord] {
        &self.trace
    }

    /// The iterations done, which may be more than were last measured.
    pub(crate) fn iterations(&self) -> u32 {
        self.iterations
    }

    /// The iteration that it will next measure for itself. Pausing there changes nothing.
    pub(crate) fn next_check(&self) -> u32 {
        if self.tiled.is_some() { u32::MAX } else { self.next_check }
    }

    /// A guess at the share of the work that is done.
    pub(crate) fn progress(&self) -> f64 {
        if let Some(tiled) = &self.tiled {
            return tiled.progress();
        }
        let first = self.trace[0].bound;
        let decades = ((first / self.latest().bound).ln() / (first / self.plan.tol).ln()).max(0.0);
        // The first decades come quickly.
        decades.powi(3).max(f64::from(self.iterations) / f64::from(self.plan.iterations.max(1))).min(1.0)
    }

    pub(crate) fn is_warm(&self) -> bool {
        self.warm
    }

    /// The first layer's, which stands for them all.
    pub(crate) fn theory(&self) -> Option<&dyn crate::solvers::Theory> {
        self.layers.first().map(|layer| layer.solver.theory())
    }

    /// The solver's momentum or relaxation.
    pub(crate) fn dial(&self) -> Option<Dial> {
        let each = self.layers.iter().filter_map(|layer| layer.solver.theory().dial());
        each.reduce(Dial::shared_with).filter(|dial| self.plan.solver.takes(dial.name)).map(Dial::rounded)
    }

    /// Measures the latest iterate for the curve alone. Unlike a watched step it cannot end the run, which so stays
    /// the very run that nobody looked at.
    pub(crate) fn measure_for_chart(&mut self) {
        if self.tiled.is_none() && self.latest().iteration < self.iterations {
            let record = self.team.clone().awake(|| self.measure());
            self.trace.push(record);
        }
    }

    pub(crate) fn states(&mut self) -> impl Iterator<Item = &mut dyn crate::forms::State> {
        self.layers.iter_mut().map(|layer| layer.solver.state_mut())
    }
}
