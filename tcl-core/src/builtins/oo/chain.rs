//! Call chains: the filters and implementations that one call runs through, and their cache.

use std::rc::Rc;

use super::hierarchy::Selector;
use super::method::Method;
use super::world::{Object, ObjectId, Owner, Side, World};
use crate::engine::interp::fresh_stamp;
use crate::engine::vm::declared::Declared;
use crate::{Buffer, Charge, Result, Table, Text, Value};

/// Calls of unknown methods could otherwise fill a cache without end.
const CACHED_NAMES: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Method,
    /// There is no such method, so the chain is that of `unknown`.
    Unknown,
    Constructor,
    Destructor,
}

/// How a method is called.
#[derive(Clone, Copy, Default)]
pub(super) struct Access {
    /// From outside, not through `my`.
    pub(super) is_public: bool,
    /// By one of the object's filters.
    pub(super) is_within_filter: bool,
}

pub(super) struct Chain {
    pub(super) links: Buffer<Link>,
    /// How many of the links, at the start, are filters.
    pub(super) filter_count: usize,
    pub(super) purpose: Purpose,
    pub(super) access: Access,
    _charge: Charge,
}

pub(super) struct Link {
    pub(super) method: Rc<Method>,
    pub(super) name: Text,
    pub(super) purpose: Purpose,
    pub(super) declarer: Owner,
    /// For when the declarer is deleted while the method runs.
    last_declarer_name: Text,
    pub(super) variables: Declared,
    /// Whoever made it a filter.
    pub(super) filter_declarer: Option<Owner>,
}

#[derive(Clone)]
pub(super) struct ChainCache {
    epoch: u64,
    /// Only its copies have the same.
    stamp: u64,
    /// One chain for each [`Access`].
    named: Table<[Option<Rc<Chain>>; 4]>,
    constructor: Option<Rc<Chain>>,
    destructor: Option<Rc<Chain>>,
    is_metaclass: Option<bool>,
}

impl Default for ChainCache {
    fn default() -> Self {
        let (stamp, named) = (fresh_stamp(), Table::new());
        Self { epoch: 0, stamp, named, constructor: None, destructor: None, is_metaclass: None }
    }
}

impl Access {
    #[inline]
    fn position(self) -> usize {
        usize::from(self.is_public) + 2 * usize::from(self.is_within_filter)
    }
}

impl Purpose {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Method | Self::Unknown => "method",
            Self::Constructor => "constructor",
            Self::Destructor => "destructor",
        }
    }
}

impl Link {
    pub(super) fn declarer_name<'a>(&'a self, world: &'a World) -> &'a Text {
        world.name(self.declarer.id).unwrap_or(&self.last_declarer_name)
    }
}

impl Chain {
    /// Whether there is something to run besides filters.
    #[inline]
    pub(super) fn has_target(&self) -> bool {
        self.links.len() > self.filter_count
    }

    /// What `info object call` returns.
    pub(super) fn describe(&self, world: &World) -> Result<Value> {
        let describe_link = |link: &Link| {
            let role = match self.purpose {
                _ if link.filter_declarer.is_some() => "filter",
                Purpose::Unknown => "unknown",
                _ => "method",
            };
            let declarer = match link.declarer.side {
                Side::Object => "object".into(),
                Side::Class => link.declarer_name(world).into(),
            };
            Value::list([role.into(), (&link.name).into(), declarer, link.method.kind()])
        };
        Buffer::collect(self.links.iter().map(describe_link)).map(Value::from)
    }
}

impl World {
    /// The definition whose chains are those of the object.
    fn dispatcher(&self, id: ObjectId) -> Owner {
        match self.objects.get(id) {
            Some(object) if object.own.is_none() => Owner::class(object.class),
            _ => Owner::object(id),
        }
    }

    fn cache_mut(&mut self, owner: Owner) -> Option<&mut ChainCache> {
        let object = self.objects.get_mut(owner.id)?;
        let cache = match owner.side {
            Side::Object => &mut object.own.as_mut()?.cache,
            Side::Class => &mut object.as_class.as_mut()?.definition.cache,
        };
        if cache.epoch != self.epoch || cache.named.len() >= CACHED_NAMES {
            *cache = ChainCache { epoch: self.epoch, ..ChainCache::default() };
        }
        Some(cache)
    }

    #[inline(always)]
    pub(super) fn cached_chain<'a>(
        &'a self,
        object: &'a Object,
        name: &Text,
        access: Access,
    ) -> Option<&'a Rc<Chain>> {
        self.current_cache(object)?.named.get(name)?[access.position()].as_ref()
    }

    #[inline(always)]
    fn current_cache<'a>(&'a self, object: &'a Object) -> Option<&'a ChainCache> {
        let cache = match &object.own {
            Some(own) => &own.cache,
            None => &self.class(object.class)?.definition.cache,
        };
        (cache.epoch == self.epoch).then_some(cache)
    }

    /// A number that stands for the chains of such calls on the object, until one of them changes.
    #[inline(always)]
    pub(super) fn dispatch(&self, object: &Object, is_public: bool) -> Option<u64> {
        let access = Access { is_public, is_within_filter: object.is_filtering };
        Some(self.current_cache(object)?.stamp << 2 | access.position() as u64)
    }

    pub(super) fn method_chain(&mut self, id: ObjectId, name: &Text, access: Access) -> Result<Rc<Chain>> {
        if let Some(chain) = self.cached_chain(self.object(id)?, name, access) {
            return Ok(chain.clone());
        }
        let owner = self.dispatcher(id);
        let chain = self.build_method_chain(owner, Some(name), access)?;
        if let Some(cache) = self.cache_mut(owner) {
            cache.named.get_or_insert_with(name, Default::default)?[access.position()] = Some(chain.clone());
        }
        Ok(chain)
    }

    /// A call that names no method goes to `unknown`.
    pub(super) fn build_method_chain(
        &self,
        owner: Owner,
        name: Option<&Text>,
        access: Access,
    ) -> Result<Rc<Chain>> {
        let mut chain = Self::empty_chain(Purpose::Method, access)?;
        let filters = if access.is_within_filter { Table::new() } else { self.filters(owner)? };
        for (name, &declarer) in filters.iter() {
            self.extend_chain(&mut chain, owner, Selector::Named { name, is_public: false }, Some(declarer))?;
        }
        chain.filter_count = chain.links.len();
        if let Some(name) = name {
            self.extend_chain(
                &mut chain,
                owner,
                Selector::Named { name, is_public: access.is_public },
                None,
            )?;
        }
        if !chain.has_target() {
            chain.purpose = Purpose::Unknown;
            self.extend_chain(
                &mut chain,
                owner,
                Selector::Named { name: &"unknown".into(), is_public: false },
                None,
            )?;
        }
        Ok(Rc::new(chain))
    }

    pub(super) fn constructor_chain(&mut self, class: ObjectId) -> Result<Rc<Chain>> {
        self.remembered(
            Owner::class(class),
            |cache| &mut cache.constructor,
            |world, owner| world.build_lifetime_chain(owner, Purpose::Constructor, Selector::Constructor),
        )
    }

    pub(super) fn destructor_chain(&mut self, id: ObjectId) -> Result<Rc<Chain>> {
        self.remembered(
            self.dispatcher(id),
            |cache| &mut cache.destructor,
            |world, owner| world.build_lifetime_chain(owner, Purpose::Destructor, Selector::Destructor),
        )
    }

    /// Whether the instances of `class` are classes.
    pub(super) fn is_metaclass(&mut self, class: ObjectId) -> Result<bool> {
        self.remembered(
            Owner::class(class),
            |cache| &mut cache.is_metaclass,
            |world, owner| world.inherits(owner, world.root_class()),
        )
    }

    fn remembered<T: Clone>(
        &mut self,
        owner: Owner,
        place: impl Fn(&mut ChainCache) -> &mut Option<T>,
        compute: impl FnOnce(&Self, Owner) -> Result<T>,
    ) -> Result<T> {
        if let Some(known) = self.cache_mut(owner).and_then(|cache| place(cache).clone()) {
            return Ok(known);
        }
        let computed = compute(self, owner)?;
        if let Some(cache) = self.cache_mut(owner) {
            *place(cache) = Some(computed.clone());
        }
        Ok(computed)
    }

    fn build_lifetime_chain(
        &self,
        owner: Owner,
        purpose: Purpose,
        selector: Selector<'_>,
    ) -> Result<Rc<Chain>> {
        let mut chain = Self::empty_chain(purpose, Access::default())?;
        self.extend_chain(&mut chain, owner, selector, None)?;
        Ok(Rc::new(chain))
    }

    fn empty_chain(purpose: Purpose, access: Access) -> Result<Chain> {
        let charge = Charge::new(size_of::<Chain>() + 32)?;
        Ok(Chain { links: Buffer::new(), filter_count: 0, purpose, access, _charge: charge })
    }

    fn extend_chain(
        &self,
        chain: &mut Chain,
        owner: Owner,
        selector: Selector<'_>,
        filter_declarer: Option<Owner>,
    ) -> Result<()> {
        let name = match selector {
            Selector::Named { name, .. } => name.clone(),
            Selector::Constructor => "<constructor>".into(),
            Selector::Destructor => "<destructor>".into(),
        };
        self.implementations(owner, selector)?.iter().try_for_each(|&(declarer, ref method)| {
            chain.links.push(Link {
                method: method.clone(),
                name: name.clone(),
                purpose: chain.purpose,
                declarer,
                last_declarer_name: self.name(declarer.id).cloned().unwrap_or_default(),
                variables: Declared::new(
                    self.definition(declarer).map(|found| found.variables.clone()).unwrap_or_default(),
                ),
                filter_declarer,
            })
        })
    }
}
