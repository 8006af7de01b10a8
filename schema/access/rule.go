// Package access turns one declaration for each entity into both isolation walls: the
// ent privacy policy (policy.go) and PostgreSQL's row security (rowsecurity.go).
package access

import (
	"fmt"
	"slices"

	"github.com/teleops/teleops/internal/viewer"
)

// Rule declares who reads an entity and, separately, who writes it. The zero Rule admits
// system work alone.
type Rule struct {
	Read  Right
	Write Right
	// Delete lets writers also delete rows.
	Delete bool
	// Place is needed where a permission is narrowed by scope.
	Place Place
	// AlwaysGranted is the column of a tenant that holds the grant to read for good, as does its corporate. Row security need not look for theirs.
	AlwaysGranted string
	// Unaudited marks bookkeeping, whose changes follow from others that are audited.
	Unaudited bool
}

// Name makes a Rule an ent annotation, so that the generator can read it.
func (Rule) Name() string { return "Access" }

// PartyColumns returns the columns that name the tenants which a row is about, where it has them.
func (r Rule) PartyColumns() []string {
	columns := []string{"tenant_id", "client_id", "vendor_id"}
	for _, a := range r.Read.Audiences {
		if a.Kind == party {
			columns = append(columns, a.Column)
		}
	}
	return columns
}

// Right admits a caller who is in any of the audiences and, if there are permissions,
// holds any of them. Row security knows the audiences only.
type Right struct {
	Audiences   []Audience
	Permissions []viewer.Permission
	// Local is needed where one of the permissions is held at a point of sale.
	Local Local
}

// By starts a Right.
func By(audiences ...Audience) Right { return Right{Audiences: audiences} }

// With narrows a Right to holders of any of the permissions.
func (r Right) With(anyOf ...viewer.Permission) Right {
	r.Permissions = anyOf
	return r
}

// Common reports whether the right reaches callers who have nothing to do with the row.
func (r Right) Common() bool { return r.has(public) }

// CommonIf returns the column that makes some rows common, or "".
func (r Right) CommonIf() string {
	for _, a := range r.Audiences {
		if a.Kind == builtIn || a.Kind == offered {
			return a.Column
		}
	}
	return ""
}

func (r Right) has(k kind) bool {
	return slices.ContainsFunc(r.Audiences, func(a Audience) bool { return a.Kind == k })
}

type kind string

const (
	party     kind = "party"
	corporate kind = "corporate"
	person    kind = "person"
	granted   kind = "granted"
	builtIn   kind = "built in"
	offered   kind = "offered"
	operators kind = "operators"
	public    kind = "public"

	customer     kind = "customer"
	sellerOfOwn  kind = "customer's seller"
	subscribedTo kind = "subscribed to"
)

// Audience is a set of callers, defined by one column of the row at most.
type Audience struct {
	Kind   kind
	Column string
	// Through is the column of a subscription that names the row, for SubscribedTo.
	Through string
}

// Party is the tenant whose id is in the column.
func Party(column string) Audience { return Audience{Kind: party, Column: column} }

// Owner is the tenant that the row belongs to.
func Owner() Audience { return Party("tenant_id") }

// OwnersCorporate is the corporate of the circle that the row belongs to.
func OwnersCorporate() Audience { return CorporateOf("tenant_id") }

// CorporateOf is the corporate of the circle whose id is in the column.
func CorporateOf(column string) Audience { return Audience{Kind: corporate, Column: column} }

// Granted is every tenant with a grant on the id in the column. To write, the grant must
// be a writable one.
func Granted(column string) Audience { return Audience{Kind: granted, Column: column} }

// Person is the user whose id is in the column, whichever tenant they act for.
func Person(column string) Audience { return Audience{Kind: person, Column: column} }

// Customer is the signed-in customer whose id is in the column. Customers need no permission, and are in no audience of tenants.
func Customer(column string) Audience { return Audience{Kind: customer, Column: column} }

// CustomersOf is the signed-in customers of the tenant whose id is in the column.
func CustomersOf(column string) Audience { return Audience{Kind: sellerOfOwn, Column: column} }

// SubscribedTo is every signed-in customer who has, or had, a subscription with the row's id in that column.
func SubscribedTo(through string) Audience {
	return Audience{Kind: subscribedTo, Column: "id", Through: through}
}

// BuiltIn is every tenant's staff, for the rows that come with the product.
func BuiltIn() Audience { return Audience{Kind: builtIn, Column: "built_in"} }

// OnOffer is everyone, with or without a sign-in or the permissions, for the rows that are on offer.
func OnOffer() Audience { return Audience{Kind: offered, Column: "on_offer"} }

// Operators is the staff of the platform tenant.
func Operators() Audience { return Audience{Kind: operators} }

// Public is everyone.
func Public() Audience { return Audience{Kind: public} }

// condition is the SQL for an audience that depends on the row. Both walls use this text
// and differ in how they spell the caller's tenant, or the user, customer or seller.
//
// A grant is looked up for each row, unless the statement is wide. Left to itself, PostgreSQL would read all of
// the tenant's grants whenever it guesses that they are few, and a corporate has one for every task of every circle.
func (a Audience) condition(column, tenant string, writing, wide bool) string {
	switch a.Kind {
	case party, person, customer, sellerOfOwn:
		return fmt.Sprintf("%s = %s", column, tenant)
	case subscribedTo:
		return fmt.Sprintf("EXISTS (SELECT FROM plan_subscriptions own WHERE own.customer_id = %s AND own.%s = %s)", tenant, a.Through, column)
	case builtIn:
		return fmt.Sprintf("%s AND %s <> ''", column, tenant)
	case offered:
		return column
	case corporate:
		return fmt.Sprintf("%s IN (SELECT circles_of(%s))", column, tenant)
	case granted:
		rest := ""
		if writing {
			rest = " AND g.writable"
		}
		if !wide {
			rest += " OFFSET 0"
		}
		return fmt.Sprintf("EXISTS (SELECT FROM grants g WHERE g.tenant_id = %s AND g.resource_id = %s%s)", tenant, column, rest)
	default:
		panic("access: audience " + a.Kind + " does not depend on the row")
	}
}

// callerID is what the audience's condition compares with.
func (a Audience) callerID(v *viewer.Viewer) string {
	switch a.Kind {
	case person:
		return v.UserID
	case customer, subscribedTo:
		return v.CustomerID
	case sellerOfOwn:
		return v.SellerID
	default:
		return v.TenantID
	}
}

func (a Audience) takesCustomers() bool {
	return slices.Contains([]kind{customer, sellerOfOwn, subscribedTo, person, offered}, a.Kind)
}
