//! Not built yet: the family's machine takes this file's place.

pub(crate) fn machine(_: super::Context, _: crate::model::Womm) -> impl crate::Machine {
    super::rules::machine(unimplemented!("the womm machine"), crate::model::Rules::SC)
}
