//! A cost is refused, or has a lattice and is shown in a form that reads back.
#![no_main]

use ruelle::{Cost, Error, System};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(cost) = text.parse::<Cost>() {
        cost.lattice(&System::centered());
        let again = cost.to_string().parse::<Cost>();
        assert!(matches!(again, Ok(_) | Err(Error::Limit(_))), "{again:?}");
    }
});
