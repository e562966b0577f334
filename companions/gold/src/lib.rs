//! A compiler from the Gold language to 6502 code.
