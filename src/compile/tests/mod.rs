mod checking;
mod generating;
mod properties;
