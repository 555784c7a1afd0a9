//! A run that the caller drives.

use std::fmt;

use ndarray::{Array3, ArrayView3};

use super::array::{Array, to_array};
use super::{Denoised, Measurement};
use crate::note::texts;
use crate::pipeline::{Outcome, PlaneRun, Request, Session, Shell, Start};
use crate::run::Pace;
use crate::{Error, Settings, Status};

/// Tiles and post-processing have no measurements to pause at, so the caller gets a turn this often.
const SLICE_MS: f64 = 100.0;

/// [`denoise`](crate::denoise), a step at a time. Nothing is computed between calls, and dropping it abandons it.
///
/// ```
/// # use overrelax::{Run, Settings, Status};
/// # let noisy = ndarray::Array3::from_shape_fn((32, 32, 1), |(y, x, _)| ((x * 79 + y * y * 31) % 97) as f32);
/// let mut run = Run::new(noisy.view(), &Settings::new().with("lambda", 20)?)?;
/// while run.advance()?.is_none() {
///     println!("within {} grey levels", run.latest().bound);
/// }
/// assert_eq!(run.finish()?.status, Status::Converged);
/// # Ok::<(), overrelax::Error>(())
/// ```
///
/// A picture that is too large for the setting `memory` is solved in tiles. Each call then works for a moment, and
/// the bound is infinite until the last tile is done. The work after the solve, in `restore`, goes likewise.
pub struct Run<'a> {
    session: Session<Array<'a>>,
    run: PlaneRun<Array<'a>>,
}

impl<'a> Run<'a> {
    /// Examines the picture, and measures iteration 0.
    ///
    /// # Errors
    ///
    /// As for [`denoise`](crate::denoise).
    pub fn new<T: Copy + Into<f64> + Sync>(
        picture: ArrayView3<'a, T>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let mut session = Session::of(Array::new(picture)?, Shell::NATIVE);
        Ok(Self { run: session.plan_in_hand(&Request::of(settings))?.start(0, Start::Cold, None)?, session })
    }

    /// A run on the same picture with other settings, which starts from this one's answer. That is a warm start. It
    /// starts cold where it must: after a change of precision, colour mode or strength map, with a blur, and in tiles.
    ///
    /// ```
    /// # use overrelax::{Run, Settings, Status};
    /// # let noisy = ndarray::Array3::from_shape_fn((32, 32, 1), |(y, x, _)| ((x * 79 + y * y * 31) % 97) as f32);
    /// let mut run = Run::new(noisy.view(), &Settings::new().with("lambda", 20)?)?;
    /// while run.advance()?.is_none() {}
    /// let stronger = Settings::new().with("lambda", 21)?;
    /// let warm = run.warm_start(&stronger)?.finish()?;
    /// assert!(warm.curve[0].bound < Run::new(noisy.view(), &stronger)?.latest().bound / 4.0);
    /// # Ok::<(), overrelax::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`denoise`](crate::denoise).
    pub fn warm_start(self, settings: &Settings) -> Result<Self, Error> {
        let Self { mut session, run } = self;
        Ok(Self {
            run: session.plan_in_hand(&Request::of(settings))?.start(0, Start::Warm, Some(run))?,
            session,
        })
    }

    /// Runs up to the next iteration that the solver would measure anyway, and gives the status once it has ended.
    /// The result is that of [`denoise`](crate::denoise), bit for bit.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], if memory runs out.
    pub fn advance(&mut self) -> Result<Option<Status>, Error> {
        self.advance_to(self.run.driver.next_check())
    }

    /// Runs one iteration and measures it. Since every iterate is then checked, the run may end sooner.
    ///
    /// ```
    /// # use overrelax::{Run, Settings, Status};
    /// # let noisy = ndarray::Array3::from_shape_fn((32, 32, 1), |(y, x, _)| ((x * 79 + y * y * 31) % 97) as f32);
    /// let mut run = Run::new(noisy.view(), &Settings::new().with("lambda", 20)?)?;
    /// run.step()?;
    /// assert_eq!(run.latest().iteration, 1);
    /// # Ok::<(), overrelax::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], if memory runs out.
    pub fn step(&mut self) -> Result<Option<Status>, Error> {
        self.advance_to(self.run.driver.iterations() + 1)
    }

    fn advance_to(&mut self, until: u32) -> Result<Option<Status>, Error> {
        let budget_ms = if self.run.driver.tiles().is_some() { SLICE_MS } else { f64::INFINITY };
        self.run.solve(Pace { until, budget_ms, watched: true, continuous: false })?;
        self.run.post_process(SLICE_MS)?;
        Ok(self.run.status())
    }

    /// The measurement of the picture as it stands.
    pub fn latest(&self) -> Measurement {
        self.curve().next_back().expect("a run is measured as it starts")
    }

    /// Every measurement so far: the history of the gap.
    ///
    /// ```
    /// # use overrelax::{Run, Settings, Status};
    /// # let noisy = ndarray::Array3::from_shape_fn((32, 32, 1), |(y, x, _)| ((x * 79 + y * y * 31) % 97) as f32);
    /// let mut run = Run::new(noisy.view(), &Settings::new().with("lambda", 20)?)?;
    /// run.step()?;
    /// run.step()?;
    /// assert!(run.curve().map(|point| point.iteration).eq([0, 1, 2]));
    /// # Ok::<(), overrelax::Error>(())
    /// ```
    pub fn curve(&self) -> impl DoubleEndedIterator<Item = Measurement> {
        let trace = self.run.driver.trace().iter();
        trace.map(|record| Measurement { iteration: record.iteration, ms: record.ms, bound: record.bound })
    }

    /// A copy of the picture as it stands.
    ///
    /// ```
    /// # use overrelax::{Run, Settings, Status};
    /// # let noisy = ndarray::Array3::from_shape_fn((32, 32, 1), |(y, x, _)| ((x * 79 + y * y * 31) % 97) as f32);
    /// let mut run = Run::new(noisy.view(), &Settings::new().with("lambda", 20)?)?;
    /// run.step()?;
    /// assert!(run.picture()?.std(0.0) < noisy.std(0.0).into());
    /// # Ok::<(), overrelax::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], if memory runs out.
    pub fn picture(&self) -> Result<Array3<f64>, Error> {
        to_array(&self.run.result())
    }

    /// Runs to the end.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], if memory runs out.
    pub fn finish(mut self) -> Result<Denoised, Error> {
        self.run.advance(Pace::SILENT)?;
        self.cancel()
    }

    /// Gives the picture as it stands, with its bound. If the run had not ended, the status is [`Status::Stopped`].
    ///
    /// ```
    /// # use overrelax::{Run, Settings, Status};
    /// # let noisy = ndarray::Array3::from_shape_fn((32, 32, 1), |(y, x, _)| ((x * 79 + y * y * 31) % 97) as f32);
    /// let mut run = Run::new(noisy.view(), &Settings::new().with("lambda", 20)?)?;
    /// run.step()?;
    /// let early = run.cancel()?;
    /// assert_eq!((early.status, early.iterations), (Status::Stopped, 1));
    /// # Ok::<(), overrelax::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], if memory runs out.
    pub fn cancel(mut self) -> Result<Denoised, Error> {
        let report = self.run.final_report();
        #[rustfmt::skip]
        let Outcome {
            status, bound, claim, iterations, ms, energy, lambda, epsilon, mode, solver, model, color, blur, missing,
            findings, notes, warnings: _,
        } = Outcome::from(&report);
        // The status tells of a shortfall.
        let (picture, curve, warnings) = (self.picture()?, self.curve().collect(), texts(report.advice()));
        #[rustfmt::skip]
        let denoised = Denoised {
            status, bound, claim, iterations, ms, energy, lambda, epsilon, mode, solver, model, color, blur, missing,
            findings, notes, warnings, picture, curve,
        };
        Ok(denoised)
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Run").field("latest", &self.latest()).finish_non_exhaustive()
    }
}
