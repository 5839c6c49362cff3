#![no_main]

// One field of a record whose leader says MARC-8.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    carrel_fuzz::read_and_use(
        b"00000nam  2200037   4500245000000000\x1e00\x1fa",
        &[data, b"\x1e\x1d"].concat(),
    );
});
