//! Graphs and pomsets as figures.
