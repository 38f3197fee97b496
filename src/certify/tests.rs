//! The verifier against guesses that are poor or spoiled.
