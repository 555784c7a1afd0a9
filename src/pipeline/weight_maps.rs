//! The weights of a solve: the map of the noise, times the user's strength map.

use std::ops::Range;
use std::sync::Arc;

use super::strength_map::StrengthMap;
use crate::analysis::Weights;
use crate::analysis::noise::NoiseMap;
use crate::picture::Raster;

/// As a [`Raster`] it gives their product.
#[derive(Clone)]
pub(super) struct WeightMaps {
    /// At least one.
    maps: Vec<Arc<dyn Raster + Send>>,
    /// No weight is greater.
    largest: f64,
}

impl WeightMaps {
    pub(super) fn new(noise: Option<Arc<NoiseMap>>, strength: Option<Arc<StrengthMap>>) -> Option<Self> {
        let noise = noise.map(|map| (map.largest(), map as Arc<dyn Raster + Send>));
        let strength = strength.map(|map| (map.largest(), map as _));
        let (largest, maps): (Vec<f64>, Vec<_>) = noise.into_iter().chain(strength).unzip();
        (!maps.is_empty()).then(|| Self { maps, largest: largest.iter().product() })
    }

    pub(super) fn weights(&self) -> Weights<'_> {
        Weights { raster: self, largest: self.largest }
    }
}

impl Raster for WeightMaps {
    fn width(&self) -> usize {
        self.maps[0].width()
    }

    fn height(&self) -> usize {
        self.maps[0].height()
    }

    fn channels(&self) -> usize {
        1
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        self.maps[0].read_row(y, columns.clone(), out);
        for map in &self.maps[1..] {
            let mut factors = vec![0.0; out.len()];
            map.read_row(y, columns.clone(), &mut factors);
            out.iter_mut().zip(factors).for_each(|(weight, factor)| *weight *= factor);
        }
    }
}
