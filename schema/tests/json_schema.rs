//! `docs/certificate.schema.json` is what the types generate.

use std::{env, fs};

use surely_schema::Certificate;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/certificate.schema.json");

#[test]
fn the_published_schema_is_current() {
    let schema = schemars::schema_for!(Certificate);
    let generated = serde_json::to_string_pretty(&schema).unwrap() + "\n";
    if env::var_os("SURELY_WRITE_SCHEMA").is_some() {
        fs::write(PATH, &generated).unwrap();
    }
    let published = fs::read_to_string(PATH).unwrap().replace("\r\n", "\n");
    assert!(published == generated, "run SURELY_WRITE_SCHEMA=1 cargo test --test json_schema");
}

#[test]
fn the_format_is_a_constant_and_the_version_is_1_or_2() {
    let schema = schemars::schema_for!(Certificate).to_value();
    assert_eq!(schema["properties"]["format"]["const"], "surely-certificate");
    assert_eq!(schema["properties"]["version"]["minimum"], 1);
    assert_eq!(schema["properties"]["version"]["maximum"], 2);
}
