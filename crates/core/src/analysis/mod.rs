//! The questions beyond "what can happen".
