//! Tests Orogen from outside, through its public interface and its command line. They are all in one binary, since
//! each binary costs a long link.

mod blends;
mod command_line;
mod contract;
mod errors;
mod exploring;
mod export;
mod formats;
mod geology;
mod import;
mod land;
mod layers;
mod layout;
mod library;
mod materials;
mod nodes;
mod pictures;
mod real_world;
mod safety;
mod scale;
mod snapshots;
mod support;
