//! A run on a picture that is too large to solve whole.
//!
//! A trial says how many iterations to run. Every tile runs that many, with an overlap about as wide, so its core is
//! nearly that of a run on the whole. Each then takes its halo from the tiles before it, in place of its own. That makes
//! one feasible dual variable and one picture for the whole, whose ordinary gap is summed tile by tile, seams included.
//! If it falls short, the tiles are swept again, with more iterations and wider overlaps.

mod canvas;
mod tiling;
mod trial;

use std::ops::Range;

use serde::Serialize;

use super::{Driver, Pace};
use crate::Error;
use crate::analysis::{Input, Weights};
use crate::kernels::Precision;
use crate::picture::{Area, Crop, Depth, Raster, uncropped};
use crate::run::budget::TileBudget;
use crate::run::clock::now_ms;
use crate::run::{IterationRecord, Plan, Status};
use canvas::Canvas;
use tiling::{Tile, Tiling};
use trial::{CAUTION, Montage, PATCHES, SHORT_RUN, iterations_needed};

/// The most sweeps, and the most once the overlap can grow no further.
const MAX_SWEEPS: [u32; 2] = [6, 3];

/// Post-processes tiles, where the solver's own picture is too large to keep.
pub(crate) trait TileOutput {
    /// The depth that the finished picture is kept at.
    fn depth(&self) -> Depth;

    /// Whether to sum the energy, which takes another pass.
    fn wants_energy(&self) -> bool;

    /// Works for about this long on the solver's picture in an area. Once that is done, it passes the finished tile to
    /// `store`, in the whole picture's coordinates.
    fn post_process(
        &mut self,
        plan: &Plan,
        tile: (&Area, &dyn Raster),
        budget_ms: f64,
        store: &mut dyn FnMut(&dyn Raster),
    ) -> Result<(), Error>;
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct TileCount {
    pub(crate) done: usize,
    /// 0 during the trial.
    pub(crate) all: usize,
    /// From 1.
    pub(crate) sweep: u32,
    /// Whether the result is kept only at the depth that was wanted.
    pub(crate) rounds: bool,
}

pub(super) struct Tiled {
    budget: TileBudget,
    /// The trial, or the tile in hand.
    current: Option<Driver>,
    /// Whether that tile is part of the sweep's certificate, and only waits to be stored.
    is_certified: bool,
    /// The side of the trial's patches.
    patch: usize,
    sweep: Option<Sweep>,
    canvas: Option<Canvas>,
    /// The curve of the trial, or of a first tile that is a problem of its own.
    proxy_trace: Vec<IterationRecord>,
    pub(super) caveat: Option<String>,
}

/// One pass over the tiles.
struct Sweep {
    number: u32,
    tiling: Tiling,
    iterations: u32,
    /// Whether it runs to its end, whatever its gap.
    is_last: bool,
    has_diverged: bool,
    done: usize,
    /// For each layer: what each column of tiles has left for the tile below, and the last tile for the next.
    below: Vec<Vec<Vec<f64>>>,
    beside: Vec<Vec<f64>>,
    /// These are in the solvers' unit.
    squared_error: f64,
    energy: f64,
    /// In the canvas's unit.
    squared_rounding: f64,
    gradients: Option<f64>,
    longest: u32,
}

impl Tiled {
    pub(super) fn new(budget: TileBudget) -> Self {
        Self {
            budget,
            current: None,
            is_certified: false,
            patch: PATCHES[0],
            sweep: None,
            canvas: None,
            proxy_trace: Vec::new(),
            caveat: None,
        }
    }

    pub(super) fn energy(&self) -> f64 {
        self.sweep.as_ref().map_or(f64::NAN, |sweep| sweep.energy)
    }

    /// The share of this sweep that is done. One tile of a deblur can take many seconds, so its iterations count.
    pub(super) fn progress(&self) -> f64 {
        let Some(sweep) = &self.sweep else { return 0.0 };
        let in_hand = self.current.as_ref().map_or(0, |run| run.iterations);
        (sweep.done as f64 + f64::from(in_hand) / f64::from(sweep.iterations.max(1)))
            / sweep.tiling.count() as f64
    }

    pub(super) fn read_row(&self, input: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        match &self.canvas {
            Some(canvas) => canvas.read_row(input, y, columns, out),
            None => input.read_row(y, columns, out),
        }
    }
}

impl Driver {
    /// `None` if the picture is solved whole.
    pub(crate) fn tiles(&self) -> Option<TileCount> {
        let sweep = self.tiled.as_ref()?.sweep.as_ref();
        let (done, all, sweep) =
            sweep.map_or((0, 0, 1), |sweep| (sweep.done, sweep.tiling.count(), sweep.number));
        Some(TileCount { done, all, sweep, rounds: self.keeps_finished() })
    }

    /// Measurements of a part of the picture, which stand in for the curve of a run in tiles.
    pub(crate) fn proxy_trace(&self) -> &[IterationRecord] {
        self.tiled.as_ref().map_or(&[], |tiled| &tiled.proxy_trace)
    }

    /// Whether its picture has been through [`TileOutput::post_process`].
    pub(crate) fn keeps_finished(&self) -> bool {
        self.tiled.as_ref().is_some_and(|tiled| !tiled.budget.holds_result)
    }

    /// The RMS change that keeping it at its depth has then made.
    pub(crate) fn kept_error(&self) -> f64 {
        let sweep =
            self.tiled.as_ref().and_then(|tiled| tiled.sweep.as_ref()).filter(|_| self.keeps_finished());
        sweep.map_or(0.0, |sweep| (sweep.squared_rounding / self.samples as f64).sqrt())
    }

    /// As [`Self::advance`], on the input that the run was started on. Its iterations count only once it has ended.
    pub(crate) fn advance_tiles(
        &mut self,
        input: Input,
        output: &mut dyn TileOutput,
        pace: Pace,
    ) -> Result<(), Error> {
        let (begun, mut tiled) = (now_ms(), self.tiled.take().expect("the run has tiles"));
        if !pace.continuous {
            self.tick = begun;
        }
        let outcome = self.team.clone().awake(|| {
            while self.status.is_none() && pace.until > 0 {
                let budget_ms = pace.budget_ms - (now_ms() - begun);
                self.work_on(&mut tiled, input, output, Pace { budget_ms, ..Pace::SILENT })?;
                self.count_time();
                if now_ms() - begun >= pace.budget_ms {
                    break;
                }
            }
            Ok(())
        });
        self.tiled = Some(tiled);
        outcome
    }

    fn work_on(
        &mut self,
        tiled: &mut Tiled,
        input: Input,
        output: &mut dyn TileOutput,
        pace: Pace,
    ) -> Result<(), Error> {
        let Some(sweep) = &tiled.sweep else { return self.work_on_trial(tiled, input, pace) };
        let (tile, is_joined) = (sweep.tiling.tile(sweep.done), self.joins_tiles());
        let Some(run) = &mut tiled.current else {
            let mut run = Self::unstarted(input, &tile.solved, self.plan.clone(), self.scaling, &self.team);
            run.add_layers(input, &tile.solved, Vec::new())?;
            if is_joined {
                run.next_check = u32::MAX;
            } else {
                run.check();
            }
            tiled.caveat = run.caveat();
            tiled.current = Some(run);
            return Ok(());
        };
        if tiled.is_certified {
            return self.store(tiled, &tile, input, output, pace.budget_ms);
        }
        run.advance(Pace { until: sweep.iterations, ..pace });
        if !is_joined && sweep.done == 0 {
            tiled.proxy_trace.clone_from(&run.trace);
        }
        if run.status.is_some() || run.iterations == sweep.iterations {
            self.certify(tiled, &tile, output.wants_energy());
        }
        Ok(())
    }

    fn joins_tiles(&self) -> bool {
        self.plan.problem.independent_tiles(&self.plan.values).is_none()
    }

    fn work_on_trial(&self, tiled: &mut Tiled, input: Input, pace: Pace) -> Result<(), Error> {
        if let Some(overlap) = self.plan.problem.independent_tiles(&self.plan.values) {
            let sweep = self.sweep(1, tiled.budget, self.plan.iterations, overlap);
            tiled.sweep = Some(sweep);
            return Ok(());
        }
        let Some(trial) = &mut tiled.current else {
            let pixels = &Montage::new(input.pixels, tiled.budget.side, tiled.patch);
            let peaks = input.weights.map(|weights| (pixels.peaks(weights.raster), weights.largest));
            let weights = peaks.as_ref().map(|(raster, largest)| Weights { raster, largest: *largest });
            let input = Input { pixels, missing: None, weights, ..input };
            let (whole, plan) =
                (Area::of(input.pixels), Plan { tol: CAUTION * self.plan.tol, ..self.plan.clone() });
            let trial = tiled.current.insert(Self::unstarted(input, &whole, plan, self.scaling, &self.team));
            trial.add_layers(input, &whole, Vec::new())?;
            trial.check();
            return Ok(());
        };
        trial
            .advance(Pace { until: if tiled.patch < PATCHES[1] { SHORT_RUN + 1 } else { u32::MAX }, ..pace });
        tiled.proxy_trace.clone_from(&trial.trace);
        if trial.iterations > SHORT_RUN && tiled.patch < PATCHES[1] {
            (tiled.patch, tiled.current) = (PATCHES[1], None);
        } else if let Some(status) = trial.status {
            let iterations = iterations_needed(&trial.trace, trial.plan.tol);
            // At ε = 0 the certificate lags far behind the picture, and the late iterations move little.
            let overlap = if self.plan.epsilon == 0.0 { iterations * 3 / 5 } else { iterations };
            let mut sweep = self.sweep(1, tiled.budget, iterations, overlap as usize);
            sweep.has_diverged = status == Status::Diverged;
            (tiled.sweep, tiled.current) = (Some(sweep), None);
        }
        Ok(())
    }

    fn sweep(&self, number: u32, budget: TileBudget, iterations: u32, overlap: usize) -> Sweep {
        let tiling = Tiling::new(self.shape, budget.side, overlap, self.plan.stage_cost.halo);
        let is_cramped = tiling.overlap < overlap;
        Sweep {
            number,
            iterations,
            is_last: iterations == self.plan.iterations || number >= MAX_SWEEPS[usize::from(is_cramped)],
            has_diverged: false,
            done: 0,
            below: vec![Vec::new(); tiling.across()],
            beside: Vec::new(),
            squared_error: 0.0,
            energy: 0.0,
            squared_rounding: 0.0,
            gradients: None,
            longest: 0,
            tiling,
        }
    }

    /// Adds the tile in hand to the sweep's certificate. If that falls short, another sweep begins.
    fn certify(&self, tiled: &mut Tiled, tile: &Tile, with_energy: bool) {
        let (Some(run), Some(sweep)) = (&mut tiled.current, &mut tiled.sweep) else { unreachable!() };
        if self.joins_tiles() {
            sweep.join(run, tile, with_energy);
        } else {
            sweep.add_alone(run, tile);
        }
        tiled.is_certified =
            sweep.is_last || sweep.has_diverged || self.bound(sweep.squared_error) <= self.plan.tol;
        if !tiled.is_certified {
            let iterations = (sweep.iterations + sweep.iterations / 2 + 2).min(self.plan.iterations);
            *sweep =
                self.sweep(sweep.number + 1, tiled.budget, iterations, (sweep.number * iterations) as usize);
            tiled.current = None;
        }
    }

    /// Paints the tile in hand, after any post-processing, which may take several calls. Then goes on or ends.
    fn store(
        &mut self,
        tiled: &mut Tiled,
        tile: &Tile,
        input: Input,
        output: &mut dyn TileOutput,
        budget_ms: f64,
    ) -> Result<(), Error> {
        let (Some(run), Some(sweep)) = (&tiled.current, &mut tiled.sweep) else { unreachable!() };
        let canvas = match &mut tiled.canvas {
            Some(canvas) => canvas,
            none => none.insert(match (tiled.budget.holds_result, self.scaling.precision) {
                (false, _) => Canvas::new(&self.team, self.shape, output.depth(), 0.0, 1.0),
                (true, Precision::Single) => {
                    Canvas::new(&self.team, self.shape, Depth::Float, self.scaling.level, self.scaling.unit)
                }
                (true, Precision::Double) => {
                    Canvas::new(&self.team, self.shape, Depth::Double, self.scaling.level, self.scaling.unit)
                }
            }?),
        };
        let data = Crop(input.pixels, tile.solved.clone());
        let iterate = run.iterate(&data, sweep.has_diverged || !sweep.squared_error.is_finite());
        let mut rounding = None;
        let mut paint = |picture: &dyn Raster| rounding = Some(canvas.paint(&self.team, picture, &tile.kept));
        if tiled.budget.holds_result {
            paint(&uncropped(input.pixels, &iterate, &tile.solved));
        } else {
            let solved = Crop(&iterate, tile.context.within(&tile.solved));
            output.post_process(&self.plan, (&tile.context, &solved), budget_ms, &mut paint)?;
        }

        let Some(rounding) = rounding else { return Ok(()) };
        (tiled.current, tiled.is_certified) = (None, false);
        sweep.squared_rounding += rounding;
        sweep.done += 1;
        if sweep.done == sweep.tiling.count() {
            self.end(sweep, tiled.budget);
        }
        Ok(())
    }

    fn end(&mut self, sweep: &Sweep, budget: TileBudget) {
        self.count_time();
        self.iterations = sweep.longest;
        let rounding = if budget.holds_result { self.rms(sweep.squared_rounding) } else { 0.0 };
        let record = IterationRecord {
            iteration: self.iterations,
            ms: self.ms,
            bound: self.bound(sweep.squared_error) + rounding,
            energy: self.plan.problem.description().measures_energy.then(|| self.in_levels(sweep.energy)),
            gradients: sweep.gradients.map(|count| count / sweep.done as f64),
            rate_bound: None,
            work: None,
        };
        self.push_record(record);
        self.status =
            Some(if sweep.has_diverged { Status::Diverged } else { self.status.unwrap_or(Status::Stopped) });
    }
}

impl Sweep {
    /// Makes a tile part of the whole's iterate, and adds its share of that one's gap.
    fn join(&mut self, run: &mut Driver, tile: &Tile, with_energy: bool) {
        let (column, kept) = (self.done % self.tiling.across(), tile.kept.within(&tile.solved));
        let mut halos = [&mut self.below[column], &mut self.beside];
        halos.iter_mut().for_each(|halos| halos.resize(run.layers.len(), Vec::new()));
        for (index, layer) in run.layers.iter_mut().enumerate() {
            let mut iterate = layer.solver.state_mut().tile_iterate().expect("the problem joins its tiles");
            for (area, halos) in tile.taken.iter().zip(&halos) {
                area.iter().for_each(|area| iterate.write_halo(&area.within(&tile.solved), &halos[index]));
            }
            for (area, halos) in tile.left.iter().zip(&mut halos) {
                halos[index] =
                    area.as_ref().map_or(Vec::new(), |area| iterate.read_halo(&area.within(&tile.solved)));
            }
            self.squared_error += iterate.squared_error(&kept);
            self.energy += if with_energy { iterate.energy(&kept) } else { f64::NAN };
        }
        self.longest = run.iterations;
    }

    /// Counts a tile's own measurements, by the share of it that is kept.
    fn add_alone(&mut self, run: &mut Driver, tile: &Tile) {
        let share = tile.kept.pixels() as f64 / tile.solved.pixels() as f64;
        for layer in &mut run.layers {
            self.squared_error += share * layer.squared_error;
            self.energy += share * layer.solver.state_mut().energies().primal;
        }
        self.gradients = run.latest().gradients.map(|count| count + self.gradients.unwrap_or(0.0));
        self.has_diverged |= run.status == Some(Status::Diverged);
        self.longest = self.longest.max(run.iterations);
    }
}
