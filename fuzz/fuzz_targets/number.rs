//! A number is refused, or is shown in a form that reads back as itself.
#![no_main]

use ruelle::{Error, Exact};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(number) = text.parse::<Exact>() {
        match number.to_string().parse::<Exact>() {
            Err(Error::Limit(_)) => {}
            again => assert_eq!(again, Ok(number)),
        }
    }
});
