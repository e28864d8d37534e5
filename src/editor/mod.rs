pub fn run(_: crate::Project, _: crate::document::Document) -> Result<(), crate::Error> { Ok(()) }
