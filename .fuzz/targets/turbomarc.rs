#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| carrel_fuzz::read_and_use(
    b"<r xmlns=\"http://www.indexdata.com/turbomarc\">",
    data
));
