//! Ordinary files and bad ones.
