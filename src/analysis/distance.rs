//! How far one picture is from another.

use crate::picture::{Raster, SampleSet, rows_like};
use crate::threads::Team;

/// One picture less another of the same size.
pub(crate) fn difference<'a>(first: &'a dyn Raster, second: &'a dyn Raster) -> impl Raster + 'a {
    rows_like(first, move |y, columns, out| {
        let mut other = vec![0.0; out.len()];
        first.read_row(y, columns.clone(), out);
        second.read_row(y, columns, &mut other);
        out.iter_mut().zip(other).for_each(|(value, other)| *value -= other);
    })
}

/// Over the samples that are not missing.
pub(crate) fn rms(team: &Team, picture: &dyn Raster, missing: Option<&SampleSet>) -> f64 {
    let length = picture.width() * picture.channels();
    let mut sums = vec![0.0; picture.height()];
    team.awake(|| {
        team.bands(&mut sums, 1, |first, sums| {
            let mut row = vec![0.0; length];
            for (y, sum) in (first..).zip(sums) {
                picture.read_row(y, 0..picture.width(), &mut row);
                missing
                    .into_iter()
                    .flat_map(|set| set.in_row(y, 0..picture.width()))
                    .for_each(|index| row[index] = 0.0);
                *sum = row.iter().map(|value| value * value).sum();
            }
        });
    });
    (sums.iter().sum::<f64>() / (length * picture.height() - missing.map_or(0, SampleSet::len)) as f64).sqrt()
}

/// In decibels, for an RMS error in grey levels.
pub(crate) fn psnr(rms: f64) -> f64 {
    20.0 * libm::log10(255.0 / rms)
}
