//! TOPS-10's monitor calls, as programs use them.
