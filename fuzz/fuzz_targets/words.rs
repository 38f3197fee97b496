//! Forbidden words are refused, or read back as themselves and can be put to a system.
#![no_main]

use ruelle::{System, Words};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(words) = text.parse::<Words>() {
        let _ = System::centered().forbid(&words);
        assert_eq!(words.to_string().parse(), Ok(words));
    }
});
