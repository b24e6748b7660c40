//! Logging, through `tracing`. Everything goes to stderr, since stdout carries the protocol or a
//! command's output.
//!
//! - A `warn!` or `error!` is always printed, as its message alone.
//! - Spans are off until a profile is asked for. While they are off, each costs one comparison.
//!
//! An `info_span!` marks a whole piece of work, such as a request, and a `debug_span!` marks a step
//! of one. See [`profile`].

mod profile;

use std::{
    env, fmt,
    io::{self, Write},
    sync::{PoisonError, RwLock},
    time::Duration,
};

use tracing::{
    Event, Level, Metadata, Subscriber, field::Field, level_filters::LevelFilter,
    subscriber::Interest,
};
use tracing_subscriber::{
    Layer, Registry,
    layer::{Context, SubscriberExt},
};

/// Holds a threshold in milliseconds, like the setting `profile.thresholdMs`.
const PROFILE_VARIABLE: &str = "VIRDANT_PROFILE_MS";

/// Work that takes at least this long has its profile printed. `None` turns spans off.
static PROFILE_THRESHOLD: RwLock<Option<Duration>> = RwLock::new(None);

pub(crate) fn init() {
    let subscriber = Registry::default().with(profile::Profiler).with(Logger);
    // This fails only if it was done before.
    let _ = tracing::subscriber::set_global_default(subscriber);
    if env::var_os(PROFILE_VARIABLE).is_some_and(|value| !value.is_empty())
        && threshold_from_environment().is_none()
    {
        tracing::warn!(
            "warning: {PROFILE_VARIABLE} is not a number of milliseconds, and is ignored"
        );
    }
    set_profile_threshold(None);
}

/// Follows the editor's setting. If there is none, the environment variable counts.
pub(crate) fn set_profile_threshold(setting: Option<Duration>) {
    let threshold = setting.or_else(threshold_from_environment);
    if threshold != profile_threshold() {
        *PROFILE_THRESHOLD.write().unwrap_or_else(PoisonError::into_inner) = threshold;
        // `tracing` remembers which spans are off, so it must be told to ask again.
        tracing::callsite::rebuild_interest_cache();
    }
}

fn profile_threshold() -> Option<Duration> {
    *PROFILE_THRESHOLD.read().unwrap_or_else(PoisonError::into_inner)
}

fn threshold_from_environment() -> Option<Duration> {
    duration_of_milliseconds(env::var(PROFILE_VARIABLE).ok()?.trim().parse().ok()?)
}

/// `None` if the number is negative, or too large.
pub(crate) fn duration_of_milliseconds(milliseconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(milliseconds / 1000.0).ok()
}

/// Like `eprintln!`, which would panic on a closed pipe.
pub(crate) fn eprint_line(line: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Decides which events and spans are on, and prints the events.
struct Logger;

impl Logger {
    fn wants(metadata: &Metadata<'_>) -> bool {
        // salsa and tower-lsp use `tracing` too, but what they say is for their own developers.
        let target = metadata.target();
        let is_ours = target.starts_with("virdant") || target.starts_with("verilog_header");
        if metadata.is_span() {
            is_ours && profile_threshold().is_some()
        } else {
            is_ours && *metadata.level() <= Level::WARN
        }
    }
}

impl<S: Subscriber> Layer<S> for Logger {
    fn max_level_hint(&self) -> Option<LevelFilter> {
        match profile_threshold() {
            Some(_) => Some(LevelFilter::DEBUG),
            None => Some(LevelFilter::WARN),
        }
    }

    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> Interest {
        if Logger::wants(metadata) { Interest::always() } else { Interest::never() }
    }

    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        Logger::wants(metadata)
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut values = Vec::new();
        event.record(&mut |_: &Field, value: &dyn fmt::Debug| values.push(format!("{value:?}")));
        eprint_line(values.join(" "));
    }
}
