//! Large blocks of zeros. Touching new memory for the first time is slow, so a team shares it.
#![expect(unsafe_code)]

use std::mem::MaybeUninit;

use bytemuck::Pod;

use crate::Error;
use crate::threads::Team;

const MIN_BYTES_OF_A_BAND: usize = 1 << 15;

/// The zeros are really written. The system's own zero pages would be copied on their first write, and each
/// copy would interrupt every other thread.
pub(crate) fn zeroed_by<T: Pod + Send>(team: Option<&Team>, length: usize) -> Result<Vec<T>, Error> {
    let mut block = Vec::new();
    block.try_reserve_exact(length).map_err(|_| Error::OutOfMemory)?;
    let spare = &mut block.spare_capacity_mut()[..length];
    let clear = |_, band: &mut [MaybeUninit<T>]| std::hint::black_box(band).fill(MaybeUninit::zeroed());
    match team {
        Some(team) => team.bands(spare, MIN_BYTES_OF_A_BAND / size_of::<T>(), clear),
        None => clear(0, spare),
    }
    // SAFETY: the first `length` items have just been written, and zeros are a valid `Pod`.
    unsafe { block.set_len(length) };
    Ok(block)
}
