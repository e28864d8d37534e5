//! Orogen from outside: its public interface and its command line. One binary, since each costs a long link.

mod command_line;
mod contract;
mod formats;
mod library;
mod nodes;
mod scale;
mod snapshots;
mod support;
