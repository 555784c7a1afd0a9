//! Seeded Gaussian noise. Links store the seed, so the sequence must never change, on any platform.

use super::{Depth, Picture, Raster};
use crate::Error;

impl Picture {
    /// A copy of `pixels` with white noise of `sigma` grey levels.
    pub fn with_noise(pixels: &dyn Raster, depth: Depth, sigma: f64, seed: u64) -> Result<Self, Error> {
        if !(sigma >= 0.0 && sigma.is_finite()) {
            return Err(Error::Setting(format!("The noise must be a number of 0 or more, not {sigma}.")));
        }
        let mut random = Random(seed);
        Self::from_changed_rows(pixels, depth, |row| {
            for levels in row.chunks_mut(2) {
                for (level, normal) in levels.iter_mut().zip(random.normal_pair()) {
                    *level += sigma * f64::from(normal);
                }
            }
        })
    }
}

/// The SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Marsaglia's polar method. The platform's own logarithm could round differently.
    pub fn normal_pair(&mut self) -> [f32; 2] {
        loop {
            let bits = self.bits();
            let [x, y] = [bits as i32, (bits >> 32) as i32].map(|half| half as f32 / -(i32::MIN as f32));
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                let gain = (-2.0 * libm::logf(square) / square).sqrt();
                return [x * gain, y * gain];
            }
        }
    }
}
