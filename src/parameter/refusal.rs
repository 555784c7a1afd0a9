//! Settings that cannot work together.

use super::Value;
use crate::Error;

/// Why they cannot, and the smallest change that would.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) reason: String,
    /// Which run of a race the fix is for.
    #[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page uses it"))]
    pub(crate) run: usize,
    /// Empty if none can be suggested.
    pub(crate) fix: Vec<(&'static str, Value)>,
}

impl Refusal {
    pub(crate) fn message(&self) -> String {
        let fix: Vec<String> = self.fix.iter().map(|(name, value)| format!("{name}={value}")).collect();
        match &fix[..] {
            [] => format!("{}.", self.reason),
            fix => format!("{}. The nearest that works is {}.", self.reason, fix.join(" with ")),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Setting(refusal.message())
    }
}
