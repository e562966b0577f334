//! A progress bar for the rare image that takes long to write.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::console::Console;

const PATIENCE: Duration = Duration::from_secs(1);
const TEMPLATE: &str = "writing {wide_bar} {bytes} of {total_bytes}, {eta} left";

/// Appears on a terminal once writing has taken a second, and is wiped when dropped.
pub struct Progress {
    /// There is none where nobody watches.
    started: Option<Instant>,
    total: u64,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn start(console: Console, total: u64) -> Self {
        Self { started: console.is_interactive().then(Instant::now), total, bar: OnceLock::new() }
    }

    /// Records that `done` bytes are written.
    pub fn advance(&self, done: u64) {
        if self.started.is_some_and(|started| started.elapsed() >= PATIENCE) {
            self.bar.get_or_init(|| self.new_bar(done)).set_position(done);
        }
    }

    fn new_bar(&self, done: u64) -> ProgressBar {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is well-formed");
        let bar = ProgressBar::new(self.total).with_style(style).with_position(done);
        // The bytes so far took a second, and would otherwise count as written in no time.
        bar.reset_eta();
        bar.with_finish(ProgressFinish::AndClear)
    }
}
