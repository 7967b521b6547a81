//! The bundled example programs.
