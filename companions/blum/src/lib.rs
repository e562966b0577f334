//! Blum archives: a reader, a writer, and a linker for 6502 code.
