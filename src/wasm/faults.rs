//! Telling the page when a thread dies. A dead helper leaves the solver's worker blocked, so the news has to
//! travel on a channel of its own.

use std::sync::{Barrier, OnceLock};

use wasm_bindgen::prelude::*;
use web_sys::BroadcastChannel;

use crate::threads::Team;

/// In shared memory, where every thread finds it.
static CHANNEL: OnceLock<String> = OnceLock::new();

#[wasm_bindgen(js_name = reportFaultsTo)]
pub fn report_faults_to(channel: String) {
    CHANNEL.get_or_init(|| channel);
    std::panic::set_hook(Box::new(|info| {
        console_error_panic_hook::hook(info);
        report_fault(&info.to_string());
    }));
}

pub(super) fn channel() -> &'static str {
    CHANNEL.get().map_or("", String::as_str)
}

#[wasm_bindgen(js_name = reportFault)]
pub fn report_fault(message: &str) {
    if let Some(Ok(channel)) = CHANNEL.get().map(|name| BroadcastChannel::new(name)) {
        // If this fails too, the page's watchdog is still there.
        let _ = channel.post_message(&message.into());
    }
}

/// Kills a thread, by a panic or a trap, so that the tests can watch the page recover. No message calls it.
#[wasm_bindgen(js_name = causeFault)]
pub fn cause_fault(on_helper: bool, trap: bool) {
    let team = Team::new(if on_helper { 2 } else { 1 });
    let (caller, meeting) = (std::thread::current().id(), Barrier::new(team.threads()));
    team.awake(|| {
        team.run(team.threads(), &|_| {
            meeting.wait();
            if (std::thread::current().id() != caller) == on_helper {
                assert!(trap, "a panic was asked for");
                std::process::abort();
            }
        });
    });
}
