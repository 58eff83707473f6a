//! A progress bar on standard error, if that is a terminal.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

#[derive(Clone)]
pub struct Bar {
    is_shown: bool,
    current: Arc<Mutex<Option<ProgressBar>>>,
}

impl Bar {
    pub fn new(is_enabled: bool) -> Self {
        Self { is_shown: is_enabled && std::io::stderr().is_terminal(), current: Arc::default() }
    }

    /// Removes the bar until the next step begins.
    pub fn clear(&self) {
        if let Some(bar) = self.current.lock().unwrap().take() {
            bar.finish_and_clear();
        }
    }

    /// Hides the bar while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        match &*self.current.lock().unwrap() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn begin(&self, step: &str, total: Option<u64>) {
        if !self.is_shown {
            return;
        }
        self.clear();
        let (bar, template) = match total {
            Some(total) => {
                (ProgressBar::new(total), "{msg} [{bar:30}] {human_pos}/{human_len}, {eta} left")
            }
            None => (ProgressBar::no_length(), "{msg} {spinner} {count}{elapsed}"),
        };
        let count = |state: &indicatif::ProgressState, out: &mut dyn std::fmt::Write| {
            if state.pos() > 0 {
                let _ = write!(out, "{}, ", indicatif::HumanCount(state.pos()));
            }
        };
        let style = ProgressStyle::with_template(template)
            .expect("a valid template")
            .progress_chars("=> ")
            .with_key("count", count);
        let bar = bar.with_style(style).with_message(step.to_owned());
        bar.enable_steady_tick(Duration::from_millis(120));
        *self.current.lock().unwrap() = Some(bar);
    }

    pub fn advance(&self, units: u64) {
        if self.is_shown
            && let Some(bar) = &*self.current.lock().unwrap()
        {
            bar.inc(units);
        }
    }
}
