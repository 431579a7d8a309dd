//! For a person who has to wait: a progress bar, and word of a long run, on standard error.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use thermnet::{Notice, Progress};

use crate::outcome::print_stderr;

const STEPS: u64 = 1000;
/// A run that is over sooner shows no bar.
const DELAY: Duration = Duration::from_millis(400);

/// Runs `work` with a bar, if standard error is a terminal, and clears the bar after it.
pub fn with_progress<T>(work: impl FnOnce(Progress) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        let progress = Progress::default();
        return progress.watch(print_notice, || work(progress.clone()));
    }
    let style = ProgressStyle::with_template("{bar:40} {percent:>3} %, about {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar =
        ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden()).with_style(style);
    let shown = bar.clone();
    let progress = Progress::new(move |share| {
        if shown.is_hidden() && shown.elapsed() > DELAY {
            shown.set_draw_target(ProgressDrawTarget::stderr());
        }
        shown.set_position((share * STEPS as f64) as u64);
    });
    let notify = |notice| bar.suspend(|| print_notice(notice));
    let result = progress.watch(notify, || work(progress.clone()));
    bar.finish_and_clear();
    result
}

fn print_notice(Notice { message, hint, .. }: Notice) {
    print_stderr([format!("note: {message}\n  = help: {hint}")]);
}
