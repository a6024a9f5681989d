//! A sweep from end to end: simulate, analyse, draw.
