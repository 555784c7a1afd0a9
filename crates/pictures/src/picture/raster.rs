//! Pictures as the solvers and the encoders see them: rows of grey levels, read on demand.

use std::ops::Range;

/// A grey or RGB picture without alpha. A file's full scale counts as 255 grey levels.
pub trait Raster: Sync {
    fn width(&self) -> usize;
    fn height(&self) -> usize;
    /// 1 or 3.
    fn channels(&self) -> usize;
    /// Writes these columns of row `y`, one channel after another. `out` has exactly that length.
    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]);
}

/// A raster with the shape of another, whose rows a function writes.
pub struct Rows<'a, F>(&'a dyn Raster, F);

pub fn rows_like<F>(shape: &dyn Raster, read_row: F) -> Rows<'_, F>
where
    F: Fn(usize, Range<usize>, &mut [f64]) + Sync,
{
    Rows(shape, read_row)
}

impl<F: Fn(usize, Range<usize>, &mut [f64]) + Sync> Raster for Rows<'_, F> {
    fn width(&self) -> usize {
        self.0.width()
    }

    fn height(&self) -> usize {
        self.0.height()
    }

    fn channels(&self) -> usize {
        self.0.channels()
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        self.1(y, columns, out);
    }
}

/// Some rows and columns of a picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Area {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Area {
    pub fn of(raster: &dyn Raster) -> Self {
        Self { rows: 0..raster.height(), columns: 0..raster.width() }
    }

    pub fn pixels(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    /// The same pixels, counted from the corner of an area that holds them.
    pub fn within(&self, outer: &Self) -> Self {
        let from = |inner: &Range<usize>, start: usize| inner.start - start..inner.end - start;
        Self { rows: from(&self.rows, outer.rows.start), columns: from(&self.columns, outer.columns.start) }
    }
}

/// An area of a raster, as a raster of its own.
pub struct Crop<'a>(pub &'a dyn Raster, pub Area);

impl Raster for Crop<'_> {
    fn width(&self) -> usize {
        self.1.columns.len()
    }

    fn height(&self) -> usize {
        self.1.rows.len()
    }

    fn channels(&self) -> usize {
        self.0.channels()
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        let (top, left) = (self.1.rows.start, self.1.columns.start);
        self.0.read_row(top + y, left + columns.start..left + columns.end, out);
    }
}

/// The reverse: `crop` in its place in a raster of the shape of `whole`. Only that area may be read.
pub fn uncropped<'a>(whole: &'a dyn Raster, crop: &'a dyn Raster, area: &'a Area) -> impl Raster + 'a {
    rows_like(whole, move |y, columns, out| {
        let Area { rows, columns } = Area { rows: y..y + 1, columns }.within(area);
        crop.read_row(rows.start, columns, out);
    })
}

/// Visits each whole row in turn.
pub fn for_each_row(raster: &dyn Raster, mut visit: impl FnMut(usize, &[f64])) {
    let mut row = vec![0.0; raster.width() * raster.channels()];
    for y in 0..raster.height() {
        raster.read_row(y, 0..raster.width(), &mut row);
        visit(y, &row);
    }
}

/// The least and the greatest sample. Both are NaN if any sample is.
pub fn range_of(raster: &dyn Raster) -> (f64, f64) {
    let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut has_nan = false;
    for_each_row(raster, |_, row| {
        for &level in row {
            least = if level < least { level } else { least };
            greatest = if level > greatest { level } else { greatest };
            has_nan |= level.is_nan();
        }
    });
    if has_nan { (f64::NAN, f64::NAN) } else { (least, greatest) }
}
