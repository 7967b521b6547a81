//! Repairs, written into the source.
