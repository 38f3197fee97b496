//! The release's examples, as they were but for `pub` on `main`, and what they printed.

use std::cell::RefCell;

thread_local!(static PRINTED: RefCell<String> = RefCell::default());

/// Takes the place of the standard macro in the modules below.
macro_rules! println {
    ($($words:tt)*) => {{
        let line = format!($($words)*) + "\n";
        super::PRINTED.with_borrow_mut(|printed| printed.push_str(&line))
    }};
}

mod census;
mod check_paper;
mod gcd_tail;
mod hensley;
mod lanford;
mod own_system;
mod spectrum;
mod sweep;

macro_rules! replay {
    ($($example:ident),*) => {$(
        #[test]
        fn $example() {
            let _ = $example::main().unwrap();
            let old = crate::record(include_str!("../frozen/examples.txt"), stringify!($example));
            crate::compare::text(old, &PRINTED.take()).unwrap_or_else(|loss| panic!("{loss}"));
        }
    )*};
}

replay!(
    census,
    check_paper,
    gcd_tail,
    hensley,
    lanford,
    own_system,
    spectrum,
    sweep
);
