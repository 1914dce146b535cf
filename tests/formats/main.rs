//! Binary formats and tapes, as a user meets them.
