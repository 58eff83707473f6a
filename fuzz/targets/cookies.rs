#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| scp_corpus::fuzzing::cookies(bytes));
