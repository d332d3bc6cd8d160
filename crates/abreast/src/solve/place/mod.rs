//! The placement layer: when a job may start, given those that have been placed, and when it then ends.
//!
//! A rule is taught to this layer, and the general searches then keep it without knowing of it. They choose orders, and
//! ask one of the two schedule generation schemes (Kolisch 1996): the `serial` one places the jobs in a given order, and
//! the `parallel` one moves through time and starts what fits. The `decoder` repeats the serial one for a local search.
//!
//! The schemes book jobs on one of four back ends, chosen once per pass.
//!
//! | Back end | Fills holes | Suits |
//! |---|---|---|
//! | `frontier` | No | One pass over any number of jobs |
//! | `profiles` | Yes | One pass around fixed starts |
//! | `timeline` | Yes | Many passes over few jobs |
//! | `ticks` | Yes | Many passes over few and short jobs |

mod decoder;
mod frontier;
mod gauges;
mod list;
mod machines;
mod parallel;
mod placer;
mod priority;
mod profile;
mod profiles;
mod serial;
mod slack;
mod stepper;
mod terms;
#[cfg(test)]
pub(crate) mod tests;
mod ticks;
mod timeline;
mod waits;
mod window;

pub(crate) use decoder::{Decoded, Decoder, MOST_ORDERED};
pub(crate) use list::{JobList, respecting_links};
pub(crate) use machines::{hand_out_machines, hand_out_slots};
pub(crate) use parallel::dispatch;
pub(crate) use priority::{by_urgency, first_schedule};
pub(crate) use serial::{around_fixed_starts, in_order, moved_up, tightened};
pub(crate) use slack::slack;
pub(crate) use stepper::{FitKey, Stepper};
pub(crate) use terms::Pins;
pub(crate) use waits::{Obstacle, obstacles};
pub(crate) use window::Window;
