//! A set of quotients is refused, or reads back as itself and can be put to a system.
#![no_main]

use ruelle::{Quotients, System};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(quotients) = text.parse::<Quotients>() {
        let _ = System::odd().restrict(&quotients);
        assert_eq!(quotients.to_string().parse(), Ok(quotients));
    }
});
