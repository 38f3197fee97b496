//! With `lapack-custom`, nalgebra-lapack leaves it to us to link a LAPACK.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var_os("CARGO_FEATURE_LAPACK").is_some() {
        let apple = std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");
        let library = if apple {
            "framework=Accelerate"
        } else {
            "lapack"
        };
        println!("cargo::rustc-link-lib={library}");
    }
}
