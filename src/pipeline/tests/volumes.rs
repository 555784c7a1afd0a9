//! Signals and volumes on the common driver. The Python tests check them against a conic solver.

use std::ops::Range;

use super::*;
use crate::analysis::{Axis, Input};
use crate::picture::{Raster, range_of};
use crate::problems::volume::axes;
use crate::run::{Driver, Plan};
use crate::threads::Team;

struct Samples(Vec<f64>, Vec<Axis>);

impl Raster for Samples {
    fn width(&self) -> usize {
        self.1[self.1.len() - 1].length
    }

    fn height(&self) -> usize {
        self.0.len() / self.width()
    }

    fn channels(&self) -> usize {
        1
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        out.copy_from_slice(&self.0[y * self.width()..][columns]);
    }
}

fn driven(samples: &Samples, range: (f64, f64), text: &str) -> Driver {
    let input = Input {
        pixels: samples,
        missing: None,
        range,
        contrast: 1.0,
        cache: None,
        spectrum: None,
        axes: &samples.1,
        weights: None,
    };
    let mut driver =
        Driver::after(None, input, Plan::new(&settings(text).values, input).unwrap(), &Team::new(1)).unwrap();
    driver.advance(Pace::SILENT);
    driver
}

#[test]
fn two_axes_give_the_isotropic_picture() {
    let samples = Samples(terraces(), axes(&[SIDE, SIDE], &[1.0; 2]));
    let driver = driven(&samples, range_of(&samples), "lambda=5&tol=0.01");
    let flat = Array3::from_shape_vec((SIDE, SIDE, 1), terraces()).unwrap();
    let expected = denoise(flat.view(), &settings("lambda=5&tol=0.01&model=isotropic")).unwrap().picture;
    assert_eq!(driver.status(), Some(Status::Converged));
    assert!(rms_apart(&levels(&driver.picture(&samples)), expected.as_slice().unwrap()) <= 0.02);
}

/// No setting makes the method diverge, so the driver is told a range that lets the samples overflow.
#[test]
fn an_overflow_is_called_divergence() {
    let huge = terraces().iter().map(|height| 1e36 * height).collect();
    let driver = driven(&Samples(huge, axes(&[16; 3], &[1.0; 3])), (0.0, 255.0), "lambda=5&iterations=50");
    assert_eq!((driver.status(), driver.iterations()), (Some(Status::Diverged), 0));
}
