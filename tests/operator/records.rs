//! The leading digits of every record, computed again.

use crate::data::*;
use ruelle::{Constant, Pairs};

const DIGITS: u32 = 20;

#[test]
fn every_record_begins_as_it_should() {
    let table = rows(include_str!("../../docs/records.csv"));
    assert_eq!(table.len(), 7 + 12 * 12);
    for row in table {
        let [system, quotients, cost, pairs, name, digits, error, _, text] = &row[..] else {
            panic!("{row:?}")
        };
        let h = if quotients.is_empty() {
            transfer(system, cost)
        } else {
            restricted(quotients)
        }
        .without_proof();
        let value = match name.as_str() {
            "dimension" => h.dimension(DIGITS).unwrap(),
            "lambda_2" => h.eigenpair(1, 0, 2, DIGITS).unwrap().value().clone(),
            name => h
                .constant(
                    name.parse::<Constant>()
                        .unwrap()
                        .on(pairs.parse().unwrap_or(Pairs::Coprime)),
                    DIGITS,
                )
                .unwrap(),
        };
        assert_within(&value, parse(text), &parse(error));
        if text != "0" {
            assert_eq!(significant_digits(text).to_string(), *digits);
            assert!(parse(error) <= last_place(text) * 1.001, "{name}");
        }
    }
}
