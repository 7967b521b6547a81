//! Not built yet: the family's machine takes this file's place.

pub(crate) fn machine(_: super::Context, _: crate::model::Architecture) -> impl crate::Machine {
    super::rules::machine(unimplemented!("the promising machine"), crate::model::Rules::SC)
}

pub(crate) fn refusal(_: &crate::Program, _: crate::model::Architecture) -> Option<(u32, alloc::string::String)> {
    Some((1, "this model is not built yet".into()))
}
