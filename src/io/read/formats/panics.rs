//! Other crates' parsers may panic on a damaged file. That becomes an error, with nothing printed.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::table::{Problem, Result};

thread_local! {
    static IS_PARSING: Cell<bool> = const { Cell::new(false) };
}

pub(in crate::io::read) fn as_damage<T>(parse: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_PARSING.get() {
                earlier(info);
            }
        }));
    });
    let was_parsing = IS_PARSING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(parse));
    IS_PARSING.set(was_parsing);
    result.unwrap_or_else(|_| Err(Problem::damaged("its parts contradict each other")))
}
