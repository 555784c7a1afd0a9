//! The safe interface to the kernels: arrays of one shape, and a queue of passes over them.

use std::ops::Range;

use fearless_simd::Level;

use super::fourier::CosineSolver;
use super::gpu::{self, PassRecorder, ShaderPass};
use super::layout::{Arrays, Dual, Field, FieldId, Grid, GroupWeights, MAX_CHANNELS, Shape};
use super::simd::Precision;
use super::tv::{
    self, ExactAction, ExactPass, GapMeter, GapRequest, GapSums, Model, Pass, Regulariser, ScanPass, Scanner,
    StripTotals, Total, View,
};
use crate::Error;
use crate::picture::Area;
use crate::threads::{Team, wavefront};

type RowWriter<'a> = &'a (dyn Fn(usize, &mut [f64]) + Sync);

/// Passes are queued, and run together when the queue fills or a result is needed.
pub(crate) struct Workspace {
    pub(super) arrays: Arrays,
    pub(super) team: Team,
    queue: Vec<Pass>,
    recorder: Option<PassRecorder>,
    gap_meter: GapMeter,
    cosine: Option<CosineSolver>,
    scanner: Option<Scanner>,
    strip_totals: StripTotals,
    work: Option<f64>,
}

impl Workspace {
    pub(crate) fn new(shape: Shape, precision: Precision, team: Team) -> Result<Self, Error> {
        Self::on(Level::new(), shape, precision, team)
    }

    pub(super) fn on(level: Level, shape: Shape, precision: Precision, team: Team) -> Result<Self, Error> {
        assert!(shape.samples() > 0 && shape.channels <= MAX_CHANNELS);
        let grid = Grid { shape, precision, level };
        Ok(Self {
            arrays: Arrays::new(grid)?,
            gap_meter: GapMeter::new(grid, &team)?,
            team,
            queue: Vec::with_capacity(wavefront::MAX_DEPTH),
            recorder: None,
            cosine: None,
            scanner: None,
            strip_totals: StripTotals::new(&grid),
            work: Some(0.0),
        })
    }

    pub(crate) fn shape(&self) -> Shape {
        self.arrays.grid.shape
    }

    pub(crate) fn precision(&self) -> Precision {
        self.arrays.grid.precision
    }

    /// The sum of [`Pass::work`] so far. A DCT or a scan has no measure in those terms.
    pub(crate) fn work(&self) -> Option<f64> {
        self.work
    }

    /// Subtracts from [`Self::work`] a result that a pass computed and nothing reads.
    pub(crate) fn discount_work(&mut self, unused: f64) {
        self.work = self.work.map(|work| work - unused);
    }

    /// Lets another team of the same size do the work from now on.
    pub(crate) fn use_team(&mut self, team: &Team) {
        assert_eq!(team.threads(), self.team.threads());
        self.team = team.clone();
    }

    /// Removes every edge that touches a hole, so that D sees a border there. `is_hole` takes a row and a column.
    pub(crate) fn cut_holes(&mut self, is_hole: &(dyn Fn(usize, usize) -> bool + Sync)) -> Result<(), Error> {
        self.flush();
        self.arrays.masks.cut(&self.arrays.grid, &self.team, is_hole)
    }

    pub(crate) fn has_holes(&self) -> bool {
        self.arrays.masks.has_holes()
    }

    /// Weighs the model's groups by a map, or by none. Regularisers must then be of that model. `row(y, out)` writes
    /// a row of the map, from 0 to 1, with NaN at holes.
    pub(crate) fn weigh(&mut self, model: Model, row: Option<RowWriter>) -> Result<(), Error> {
        self.flush();
        // The old weights go first, so that both are never held.
        self.arrays.weights = None;
        let weigh = |row| GroupWeights::new(&self.arrays.grid, &self.team, model.footprints(), row);
        self.arrays.weights = row.map(weigh).transpose()?;
        Ok(())
    }

    /// A new array of zeros.
    pub(crate) fn field(&mut self) -> Result<FieldId, Error> {
        self.arrays.fields.push(Field::zeros_by(Some(&self.team), &self.arrays.grid)?);
        Ok(FieldId(self.arrays.fields.len() - 1))
    }

    pub(crate) fn dual(&mut self) -> Result<Dual, Error> {
        Ok([self.field()?, self.field()?])
    }

    /// Frees everything that was allocated after this field, and forgets the work done.
    pub(crate) fn release_after(&mut self, last: FieldId) {
        self.flush();
        self.arrays.fields.truncate(last.0 + 1);
        self.recorder = None;
        self.cosine = None;
        self.scanner = None;
        self.work = Some(0.0);
    }

    pub(crate) fn push(&mut self, pass: Pass) {
        self.work = self.work.map(|work| work + pass.work());
        if self.recorder.as_mut().is_some_and(|recorder| recorder.records(&pass)) {
            return;
        }
        // Exact passes read only the residual, so only the last edges of a part need storing.
        if let Pass::Exact(ExactPass { action: ExactAction::Solve, dual, part, .. }) = pass
            && let [.., Pass::Exact(earlier), Pass::Exact(between)] = &mut self.queue[..]
            && (earlier.action, earlier.dual[earlier.part]) == (ExactAction::Solve, dual[part])
            && between.dual[between.part] != dual[part]
        {
            earlier.action = ExactAction::SolveWithoutStore;
        }
        self.queue.push(pass);
        let grid = &self.arrays.grid;
        if self.queue.len() == wavefront::depth(&self.team, grid.strips(), grid.shape.samples()) {
            self.flush();
        }
    }

    /// out ← the weighted sum of two fields.
    pub(crate) fn combine(&mut self, out: FieldId, terms: [(f64, FieldId); 2]) {
        self.push(Pass::Combine { out, terms });
    }

    pub(crate) fn copy(&mut self, out: FieldId, from: FieldId) {
        self.combine(out, [(1.0, from), (0.0, from)]);
    }

    pub(crate) fn flush(&mut self) {
        if !self.queue.is_empty() {
            tv::run_passes(&self.team, &mut self.arrays, &self.queue);
        }
        self.queue.clear();
    }

    /// Sets a field row by row. `row(y, out)` writes one channel after another, and may use any of `out`
    /// beyond them, which has room for three channels, as scratch.
    pub(crate) fn fill(&mut self, id: FieldId, row: RowWriter) {
        self.flush();
        self.arrays.fill(&self.team, id, row);
    }

    /// Reads some columns of one row of a view into `out`, one channel after another.
    pub(crate) fn read_row(&self, view: &View, y: usize, columns: Range<usize>, out: &mut [f64]) {
        assert!(self.queue.is_empty(), "flush before reading");
        tv::read_row(&self.arrays, view, y, columns, out);
    }

    /// The sums that make up the gap of a view, and its energies if they are asked for.
    pub(crate) fn gap_sums(&mut self, regulariser: Regulariser, view: View, energies: bool) -> GapSums {
        self.gap_sums_in(None, regulariser, view, energies)
    }

    /// The same over an area, whose sides are even or on the border.
    pub(crate) fn gap_sums_in(
        &mut self,
        area: Option<&Area>,
        regulariser: Regulariser,
        view: View,
        energies: bool,
    ) -> GapSums {
        self.flush();
        let request = GapRequest { energies, ..GapRequest::new(&self.arrays.grid, regulariser, view, area) };
        self.gap_meter.measure(&self.team, &mut self.arrays, &request)
    }

    /// The halo in such an area: the view's dual variable and primal iterate.
    pub(crate) fn read_halo(&mut self, model: Model, view: &View, area: &Area) -> Vec<f64> {
        self.flush();
        tv::read_halo(&self.arrays, model, view, area)
    }

    pub(crate) fn write_halo(&mut self, model: Model, view: &View, area: &Area, values: &[f64]) {
        self.flush();
        tv::write_halo(&mut self.arrays, model, view, area, values);
    }

    pub(crate) fn total(&mut self, total: Total) -> f64 {
        self.flush();
        self.strip_totals.total(&self.team, &self.arrays, total)
    }

    /// |field|².
    pub(crate) fn squared_norm(&mut self, field: FieldId) -> f64 {
        self.total(Total::Product(field, field))
    }

    /// The largest norm among the model's groups.
    pub(crate) fn max_group_norm(&mut self, model: Model, dual: Dual) -> f64 {
        self.flush();
        self.strip_totals.max_group_norm(&self.team, &self.arrays, model, dual)
    }

    /// Plans [`Self::solve_screened_poisson`], so that it allocates nothing.
    pub(crate) fn prepare_screened_poisson(&mut self) -> Result<(), Error> {
        self.cosine = Some(CosineSolver::new(&self.arrays.grid, self.team.tasks())?);
        self.work = None;
        Ok(())
    }

    /// The screened Poisson solve: field ← (I + weight·DᵀD)⁻¹ field, where D has the edges at holes too.
    pub(crate) fn solve_screened_poisson(&mut self, field: FieldId, weight: f64) {
        self.flush();
        let cosine = self.cosine.as_ref().expect("the screened Poisson solve was prepared");
        cosine.solve(&self.team, &mut self.arrays, field, 1.0 / weight);
    }

    /// Reserves the scratch space of [`Self::scan`].
    pub(crate) fn prepare_scans(&mut self) -> Result<(), Error> {
        self.scanner = Some(Scanner::new(self.shape(), &self.team)?);
        self.work = None;
        Ok(())
    }

    pub(crate) fn scan(&mut self, pass: &ScanPass) {
        self.flush();
        self.scanner.as_mut().expect("scans were prepared").run(&self.team, &mut self.arrays, pass);
    }
}

/// What the page needs, with the hand-over to the GPU, which keeps its own copy of the fields.
#[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page uses it"))]
impl Workspace {
    /// Each pixel's share of λG, row by row.
    pub(crate) fn map_gap(&mut self, regulariser: Regulariser, view: View) -> Result<Vec<f64>, Error> {
        let [map, zeros] = self.dual()?;
        self.flush();
        let request =
            GapRequest { map: Some(map), ..GapRequest::new(&self.arrays.grid, regulariser, view, None) };
        self.gap_meter.measure(&self.team, &mut self.arrays, &request);
        let values = self.read_all(&View { data: map, dual: [zeros; 2], primal: None });
        self.arrays.fields.truncate(map.0);
        let Shape { width, channels, .. } = self.shape();
        Ok(values.chunks(width).step_by(channels).flatten().copied().collect())
    }

    /// A whole view, as [`Self::read_row`] gives its rows.
    pub(crate) fn read_all(&mut self, view: &View) -> Vec<f64> {
        self.flush();
        let shape = self.shape();
        let mut values = vec![0.0; shape.samples()];
        for (y, row) in values.chunks_mut(shape.width * shape.channels).enumerate() {
            self.read_row(view, y, 0..shape.width, row);
        }
        values
    }

    /// From now on, square passes are recorded rather than run. Gives the number of fields.
    pub(crate) fn record_for_gpu(&mut self) -> usize {
        assert_eq!(self.precision(), Precision::Single);
        self.flush();
        self.recorder = Some(PassRecorder::default());
        self.arrays.fields.len()
    }

    pub(crate) fn stop_recording(&mut self) {
        self.recorder = None;
    }

    /// The passes recorded since the last call.
    pub(crate) fn take_passes(&mut self) -> Vec<ShaderPass> {
        self.recorder.as_mut().map(PassRecorder::take).unwrap_or_default()
    }

    /// Some rows of a field, each holding one channel after another.
    pub(crate) fn export_rows(&self, field: usize, first: usize, out: &mut [f32]) {
        gpu::export_rows(&self.arrays, FieldId(field), first, out);
    }

    /// The reverse, for a picture or for one `part` of a dual variable.
    pub(crate) fn import_rows(&mut self, field: FieldId, part: Option<usize>, first: usize, values: &[f32]) {
        self.flush();
        gpu::import_rows(&mut self.arrays, field, part, first, values);
    }
}
