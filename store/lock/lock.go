// Package lock names the locks that transactions take, and the order in which they must take them.
// Two transactions that both keep to the order cannot deadlock on them.
package lock

import (
	"cmp"
	"fmt"
	"strings"
)

// Kind is a sort of lock.
type Kind struct {
	// prefix starts the name of each of its locks. Servers of different releases must agree on it, so it never changes.
	prefix string
	// label is what people call it.
	label string
	// rank is its place in the order.
	rank   int
	isGate bool
}

var ranks int

func named(prefix string) Kind {
	ranks++
	return Kind{prefix: prefix, label: cmp.Or(strings.TrimSpace(prefix), "idempotency key"), rank: ranks}
}

// gate is for a lock that all work at some place shares, and that a change of the place takes alone. That change takes it first, and then
// only locks that rank after it. So it never waits for the work, and the work may share the lock at any point before those.
func gate(prefix string) Kind {
	kind := named(prefix)
	kind.isGate = true
	return kind
}

var rowKinds = map[string]Kind{}

// rowsOf ranks the locks on a table's rows. Only tables whose rows are locked beside other locks need a rank.
func rowsOf(table string) Kind {
	ranks++
	rowKinds[table] = Kind{label: "a row of " + table, rank: ranks}
	return rowKinds[table]
}

// The kinds, in the order in which a transaction may take them. Each comment says what its locks are of.
var (
	Sample           = named("sample")             // The installation's sample data.
	Registry         = named("registry")           // The registered operations.
	Platform         = named("platform")           // The making of the platform's tenant.
	FeatureFlags     = named("feature flags")      // All feature flags.
	ExchangeRates    = named("exchange rates")     // All exchange rates.
	IdempotencyKey   = named("")                   // One caller's key.
	Registration     = named("registration ")      // A mail address that registers a tenant.
	SiteImport       = named("site import ")       // A tenant's imports of sites.
	SubscriberImport = named("subscriber import ") // A tenant's imports of subscribers.
	TenantStatus     = named("standing ")          // The status of a tenant, or of a corporate with its circles.
	Rights           = named("rights ")            // Who may do what in a tenant.
	MailAddress      = named("account ")           // The account that has a mail address.
	Tenant           = rowsOf("tenants")
	Slugs            = named("slugs")   // All tenants' slugs.
	Chain            = named("chain ")  // A chain of relationships.
	Invitation       = named("invite ") // One client's invitations to one vendor.
	ProjectPlan      = named("plan ")   // A project's design and inventory.
	Task             = rowsOf("tasks")
	Earnings         = named("earnings ")     // The earnings of a project, or of a task that has none.
	Accounting       = named("accounting ")   // One session on one router.
	Catalog          = named("catalog ")      // A seller's price list.
	Seller           = named("seller ")       // A seller's settings.
	Gateways         = named("gateways ")     // A seller's payment gateways.
	GatewayPayment   = named("payment ")      // One payment at one gateway.
	Addresses        = named("addresses ")    // A point of sale's pool of addresses.
	Billing          = named("billing ")      // A family of billing accounts.
	Payouts          = named("payouts ")      // What the platform owes a seller.
	Endpoints        = named("endpoints ")    // A tenant's webhook endpoints.
	Sender           = named("sender ")       // A tenant's settings and templates for notices.
	Numbers          = named("numbers ")      // A seller's gapless numbers.
	Deliveries       = named("deliveries ")   // The notices about one invoice.
	PointOfSale      = gate("point of sale ") // Whether a point of sale is active.
	Bandwidth        = named("bandwidth ")    // An ISP's bandwidth, or the levels of all.
)

func (k Kind) String() string { return fmt.Sprintf("%q", k.label) }

// Name is one advisory lock.
type Name struct {
	Kind Kind
	Text string
}

// Of returns the lock of this kind on one thing.
func (k Kind) Of(id string) Name { return Name{k, k.prefix + id} }

// Whole returns the only lock of a kind that covers the whole installation.
func (k Kind) Whole() Name { return k.Of("") }

// OfRows returns the kind of the locks on a table's rows, if they have a rank.
func OfRows(table string) (Kind, bool) {
	kind, isRanked := rowKinds[table]
	return kind, isRanked
}

// Held is the locks of one transaction. The zero value holds none.
type Held struct {
	names   map[Name]bool
	highest Kind
}

// Take notes a lock, and returns an error if it comes out of order. One that is held already may be taken again at any time.
func (h *Held) Take(name Name) error {
	// The sample is loaded in one transaction, before anyone can use it.
	if h.names[name] || h.names[Sample.Whole()] {
		return nil
	}
	if h.names == nil {
		h.names = map[Name]bool{}
	}
	h.names[name] = true
	if name.Kind.rank < h.highest.rank || name.Kind.isGate && h.highest.rank > IdempotencyKey.rank {
		return h.outOfOrder(name)
	}
	h.highest = name.Kind
	return nil
}

// Share is Take for a lock that others may hold too.
func (h *Held) Share(name Name) error {
	if !name.Kind.isGate {
		return h.Take(name)
	}
	if name.Kind.rank < h.highest.rank && !h.names[name] && !h.names[Sample.Whole()] {
		return h.outOfOrder(name)
	}
	return nil
}

func (h *Held) outOfOrder(name Name) error {
	return fmt.Errorf("the lock %s was taken after %s, and must come before it", name.Kind, h.highest)
}
