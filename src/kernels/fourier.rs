//! Plans FFTs.

use std::sync::Arc;

use rustfft::{Fft, FftNum};

/// A forward FFT of any length, in O(n log n).
#[cfg(not(all(target_family = "wasm", feature = "web")))]
pub(super) fn plan<T: FftNum>(length: usize) -> Arc<dyn Fft<T>> {
    rustfft::FftPlanner::new().plan_fft_forward(length)
}

/// The general planner would add 100 kB to the download. Only f32 gets its tuned kernels here.
#[cfg(all(target_family = "wasm", feature = "web"))]
pub(super) fn plan<T: FftNum>(length: usize) -> Arc<dyn Fft<T>> {
    use rustfft::algorithm::{BluesteinsAlgorithm, Radix4};
    let radix_4 = |length| Arc::new(Radix4::new(length, rustfft::FftDirection::Forward));
    if const { size_of::<T>() == 4 } {
        rustfft::FftPlannerWasmSimd::new().expect("the build has SIMD").plan_fft_forward(length)
    } else if length.is_power_of_two() {
        radix_4(length)
    } else {
        Arc::new(BluesteinsAlgorithm::new(length, radix_4((2 * length - 1).next_power_of_two())))
    }
}
