//! A laptop's driver gives a program the discrete GPU if the program exports these. `build.rs` has the linker do so.
#![allow(non_upper_case_globals, reason = "NVIDIA and AMD chose the names")]

#[used]
#[unsafe(no_mangle)]
static NvOptimusEnablement: u32 = 1;

#[used]
#[unsafe(no_mangle)]
static AmdPowerXpressRequestHighPerformance: u32 = 1;
