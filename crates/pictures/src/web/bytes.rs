//! A file held on the JavaScript side. WebAssembly memory never shrinks, so files stay out of it.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use js_sys::Uint8Array;

pub struct OutsideBytes {
    array: Uint8Array,
    length: u32,
    position: u32,
}

impl OutsideBytes {
    pub fn new(array: Uint8Array) -> Self {
        Self { length: array.length(), array, position: 0 }
    }

    /// Each read crosses to JavaScript, so they had better be large.
    pub fn buffered(self) -> BufReader<Self> {
        BufReader::with_capacity(1 << 16, self)
    }

    pub fn into_array(self) -> Uint8Array {
        self.array.subarray(0, self.length)
    }
}

impl Read for OutsideBytes {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.length.saturating_sub(self.position).min(out.len() as u32);
        self.array.subarray(self.position, self.position + count).copy_to(&mut out[..count as usize]);
        self.position += count;
        Ok(count as usize)
    }
}

impl Write for OutsideBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let end = self.position.checked_add(bytes.len() as u32).ok_or(io::ErrorKind::FileTooLarge)?;
        if end > self.array.length() {
            let larger = Uint8Array::new_with_length(end.saturating_add(end / 2));
            larger.set(&self.array, 0);
            self.array = larger;
        }
        self.array.subarray(self.position, end).copy_from(bytes);
        (self.position, self.length) = (end, self.length.max(end));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for OutsideBytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => u64::from(self.length).checked_add_signed(offset),
            SeekFrom::Current(offset) => u64::from(self.position).checked_add_signed(offset),
        };
        self.position =
            position.and_then(|position| position.try_into().ok()).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position.into())
    }
}
