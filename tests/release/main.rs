//! What release 0.1.0 gave to programs and scripts, all of which must keep working.
//!
//! Add to these tests when a release adds something. If one fails, mend the code, not the test.

mod api;
mod commands;
mod program;
