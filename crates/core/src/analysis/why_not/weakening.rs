//! The rules and components of a model that can stop an outcome, and the model without them.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::model::{Model, Order, Protocol, Rules, Stores, Womm, WriteBuffer};

/// One setting of a model, made weaker.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weakening {
    LoadLoad(Order),
    LoadStore(Order),
    StoreLoad(Order),
    StoreStore(Order),
    Stores(Stores),
    Dependencies,
    Cumulativity,
    CommitOrder,
    Invalidation,
    ColdStart,
    WriteBuffer(WriteBuffer),
    SetRead,
    FutureRead,
}

/// Every way to weaken one setting, the milder first.
pub(super) fn weakenings(model: Model) -> Vec<Weakening> {
    use Weakening as W;
    let orders = [W::StoreLoad, W::StoreStore, W::LoadLoad, W::LoadStore]
        .into_iter()
        .flat_map(|rule| [Order::SameLocation, Order::Never].map(rule));
    let others = [
        W::Stores(Stores::Coherent),
        W::Stores(Stores::Independent),
        W::Cumulativity,
        W::CommitOrder,
        W::Invalidation,
        W::ColdStart,
        W::WriteBuffer(WriteBuffer::One),
        W::WriteBuffer(WriteBuffer::PerLocation),
        W::SetRead,
        W::FutureRead,
        W::Dependencies,
    ];
    orders.chain(others).filter(|weakening| weakening.applied(model) != model).collect()
}

impl Weakening {
    pub fn applied(self, mut model: Model) -> Model {
        match (&mut model, self) {
            (Model::Rules(Rules { load_load: rule, .. }), Weakening::LoadLoad(order))
            | (Model::Rules(Rules { load_store: rule, .. }), Weakening::LoadStore(order))
            | (Model::Rules(Rules { store_load: rule, .. }), Weakening::StoreLoad(order))
            | (Model::Rules(Rules { store_store: rule, .. }), Weakening::StoreStore(order)) => *rule = order.min(*rule),
            (Model::Rules(rules), Weakening::Stores(stores)) => rules.stores = stores.min(rules.stores),
            (Model::Rules(rules), Weakening::Dependencies) => rules.dependencies = false,
            (Model::Rules(rules), Weakening::Cumulativity) => rules.cumulative = false,
            (Model::Womm(variant), Weakening::CommitOrder) => *variant = Womm::OutOfOrder,
            (Model::Caches(caches), Weakening::Invalidation) if caches.protocol == Protocol::Invalidate => {
                caches.protocol = Protocol::Update
            }
            (Model::Caches(caches), Weakening::ColdStart) => caches.cold = false,
            (Model::Components(chain), Weakening::WriteBuffer(buffer))
                if chain.write_buffer != WriteBuffer::PerLocation =>
            {
                chain.write_buffer = buffer
            }
            (Model::Components(chain), Weakening::SetRead) => chain.set_read = true,
            (Model::Components(chain), Weakening::FutureRead) => chain.future_read = true,
            (Model::Components(chain), Weakening::Dependencies) => chain.dependencies = false,
            _ => {}
        }
        model
    }

    /// For an order, whether its earlier and its later access are loads.
    pub fn pair(self) -> Option<[bool; 2]> {
        match self {
            Weakening::LoadLoad(_) => Some([true, true]),
            Weakening::LoadStore(_) => Some([true, false]),
            Weakening::StoreLoad(_) => Some([false, true]),
            Weakening::StoreStore(_) => Some([false, false]),
            _ => None,
        }
    }

    /// What the model does that the weaker one does not, to follow its name. `whose` is as "P0's".
    pub fn predicate(self, whose: &str) -> String {
        match self {
            Weakening::LoadLoad(_) => format!("keeps {whose} two loads in order (ld→ld)"),
            Weakening::LoadStore(_) => format!("keeps {whose} load before its later store (ld→st)"),
            Weakening::StoreLoad(_) => format!("keeps {whose} store before its later load (st→ld)"),
            Weakening::StoreStore(_) => format!("keeps {whose} two stores in order (st→st)"),
            Weakening::Stores(Stores::Independent) => "shows all processors a location's stores in one order".into(),
            Weakening::Stores(_) => "makes each store visible to all processors at once".into(),
            Weakening::Dependencies => "keeps an access behind the load that it depends on".into(),
            Weakening::Cumulativity => "makes a full fence wait for every store that its processor has seen".into(),
            Weakening::CommitOrder => "commits each instruction as it issues".into(),
            Weakening::Invalidation => "throws stale copies out in place of updating them".into(),
            Weakening::ColdStart => "starts with empty caches".into(),
            Weakening::WriteBuffer(WriteBuffer::PerLocation) => "lacks a WriteBuf for each location".into(),
            Weakening::WriteBuffer(_) => "lacks a WriteBuf".into(),
            Weakening::SetRead => "lacks a SetRead to answer a load with an old value".into(),
            Weakening::FutureRead => "lacks a FutureRead to answer a load with a value yet to come".into(),
        }
    }
}
