// Package permission lists the permissions that policies and domain functions ask for.
package permission

import (
	"slices"

	"github.com/teleops/teleops/internal/viewer"
)

// The system's permissions.
const (
	PlatformRead        viewer.Permission = "platform.read"
	PlatformManage      viewer.Permission = "platform.manage"
	PlatformInspect     viewer.Permission = "platform.inspect"
	TenantManage        viewer.Permission = "tenant.manage"
	TenantExport        viewer.Permission = "tenant.export"
	CirclesManage       viewer.Permission = "circles.manage"
	SettingsManage      viewer.Permission = "settings.manage"
	AuditRead           viewer.Permission = "audit.read"
	KeysManage          viewer.Permission = "keys.manage"
	WebhooksManage      viewer.Permission = "webhooks.manage"
	PeopleRead          viewer.Permission = "people.read"
	PeopleManage        viewer.Permission = "people.manage"
	PeopleSupervise     viewer.Permission = "people.supervise"
	PeopleDelegate      viewer.Permission = "people.delegate"
	DesignationsManage  viewer.Permission = "designations.manage"
	RelationshipsRead   viewer.Permission = "relationships.read"
	RelationshipsManage viewer.Permission = "relationships.manage"
	HiringApprove       viewer.Permission = "relationships.approve"
	TermsRead           viewer.Permission = "terms.read"
	TermsManage         viewer.Permission = "terms.manage"
	SitesRead           viewer.Permission = "sites.read"
	SitesManage         viewer.Permission = "sites.manage"
	EquipmentManage     viewer.Permission = "equipment.manage"
	ProjectsRead        viewer.Permission = "projects.read"
	ProjectsManage      viewer.Permission = "projects.manage"
	ProjectsApprove     viewer.Permission = "projects.approve"
	TeamsRead           viewer.Permission = "teams.read"
	TeamsManage         viewer.Permission = "teams.manage"
	TasksRead           viewer.Permission = "tasks.read"
	TasksManage         viewer.Permission = "tasks.manage"
	TasksPerform        viewer.Permission = "tasks.perform"
	TasksApprove        viewer.Permission = "tasks.approve"
	BillingRead         viewer.Permission = "billing.read"
	BillingPay          viewer.Permission = "billing.pay"
	BillingManage       viewer.Permission = "billing.manage"
	BillingApprove      viewer.Permission = "billing.approve"
	MCPSpend            viewer.Permission = "mcp.spend"
	PaymentsManage      viewer.Permission = "payments.manage"
	CatalogManage       viewer.Permission = "catalog.manage"
	UsageRecord         viewer.Permission = "usage.record"
	SubscribersRead     viewer.Permission = "subscribers.read"
	SubscribersManage   viewer.Permission = "subscribers.manage"
	SubscribersCollect  viewer.Permission = "subscribers.collect"
	NetworkManage       viewer.Permission = "network.manage"
	NetworkServe        viewer.Permission = "network.serve"
)

// CustomPrefix starts the permissions that tenants define, so that no later one of the
// system's can have the same name.
const CustomPrefix = "custom."

// Trait is something that sets a permission apart.
type Trait int

const (
	// Placed is narrowed by a scope of places or projects.
	Placed Trait = 1 << iota
	// WholeTenant is not given at all by such a scope, since it reaches past it.
	WholeTenant
	// AtPOS is given, and narrowed, by a point of sale's scope. That scope gives no other that is Placed or WholeTenant.
	AtPOS
	// Platform exists only in the platform tenant.
	Platform
	// Reads changes nothing.
	Reads
	// Spends is bounded by the spending limit, and Approves by the approval level.
	Spends
	Approves
)

// Definition describes a permission.
type Definition struct {
	Name        viewer.Permission
	Traits      Trait
	Description string
}

// System is every permission that is built in.
var System = []Definition{
	{PlatformRead, Platform | WholeTenant | Reads, "See tenants' usage, disputes, feature flags, health and failed jobs."},
	{PlatformManage, Platform | WholeTenant, "Approve, suspend and delete tenants, resolve disputes, set flags and master data, retry jobs."},
	{PlatformInspect, Platform | WholeTenant, "Read a tenant's data for a stated reason, in view of its audit trail."},
	{TenantManage, WholeTenant, "Rename and delete the tenant."},
	{TenantExport, WholeTenant, "Export the tenant's data."},
	{CirclesManage, WholeTenant, "Add and govern a corporate's circles, and act for the managed ones."},
	{SettingsManage, WholeTenant | Approves, "Change the tenant's settings."},
	{AuditRead, WholeTenant | AtPOS | Reads, "Read and export the audit trail."},
	{KeysManage, WholeTenant, "List, create and revoke API keys."},
	{WebhooksManage, WholeTenant, "Keep the endpoints that events are sent to, and see and replay what was sent."},
	{PeopleRead, Reads, "See members, designations and who holds what."},
	{PeopleManage, WholeTenant, "Invite, appoint and deactivate members."},
	{PeopleSupervise, 0, "Do the same for those whose designations are below one's own, within one's scope."},
	{PeopleDelegate, 0, "Lend one's own permissions to a colleague for a period."},
	{DesignationsManage, WholeTenant, "Define designations, and the tenant's own permissions."},
	{RelationshipsRead, Reads, "See clients, vendors and the chains below."},
	{RelationshipsManage, 0, "Invite vendors, answer invitations, and suspend, end or dispute relationships."},
	{HiringApprove, Approves, "Approve the hiring that circles and vendors ask for."},
	{TermsRead, Reads, "See rates and shares."},
	{TermsManage, Spends, "Propose, accept and decline terms."},
	{SitesRead, Placed | Reads, "See sites and regions."},
	{SitesManage, Placed, "Create, change and import sites, and define regions."},
	{EquipmentManage, 0, "Add and change the tenant's own equipment categories and models."},
	{ProjectsRead, Placed | Reads, "See projects, with their designs and inventories."},
	{ProjectsManage, Placed, "Create and change projects, with their designs and inventories."},
	{ProjectsApprove, Placed, "Approve a project's design."},
	{TeamsRead, Reads, "See teams."},
	{TeamsManage, 0, "Create and change teams."},
	{TasksRead, Placed | Reads, "See tasks, checklists and progress."},
	{TasksManage, Placed, "Create, hand over, offer, recall and cancel tasks, and decide on held evidence and conflicts."},
	{TasksPerform, Placed, "Accept and verify the tasks of one's own teams."},
	{TasksApprove, Placed, "Approve finished work, or send it back."},
	{BillingRead, WholeTenant | Reads, "See what the tenant buys and sells: accounts, plans, usage, invoices, wallets and the ledger."},
	{BillingPay, WholeTenant | Spends, "As a payer: pay, take and change plans, buy credits, and set the billing details."},
	{BillingManage, WholeTenant, "As a seller: keep customers, accounts and subscriptions, and write invoices and credit notes."},
	{BillingApprove, WholeTenant | Spends, "Approve invoices before they are issued, and decide whether they need that. As a payer: accept or dispute them."},
	{MCPSpend, WholeTenant, "For an API key: use the MCP tools that spend money. Each also needs what the purchase itself needs."},
	{PaymentsManage, WholeTenant | Spends, "As a seller: set how to be paid, record, approve and refund payments, move money in wallets, and grant credits."},
	{CatalogManage, WholeTenant, "As a seller: set products, plans and accounts' own prices."},
	{UsageRecord, WholeTenant, "Record usage, and spend credits."},
	{SubscribersRead, WholeTenant | AtPOS | Reads, "See points of sale, addresses, plans, and subscribers with their accounts and usage."},
	{SubscribersManage, WholeTenant | AtPOS, "Register, change and suspend subscribers, keep addresses, start and end subscriptions, and make one-off charges."},
	{SubscribersCollect, WholeTenant | AtPOS, "Record subscribers' payments and top-ups, and decide on their claims."},
	{NetworkManage, WholeTenant, "Keep the bandwidth pool, points of sale and routers."},
	{NetworkServe, WholeTenant, "For a RADIUS server's API key: read PPPoE passwords and routers' secrets, and report connections."},
}

var traits = func() map[viewer.Permission]Trait {
	byName := map[viewer.Permission]Trait{}
	for _, d := range System {
		byName[d.Name] = d.Traits
	}
	return byName
}()

// Is reports whether the permission has the trait. A tenant's own permissions are narrowed by any scope.
func Is(p viewer.Permission, trait Trait) bool {
	own, builtIn := traits[p]
	if !builtIn {
		own = Placed | AtPOS
	}
	return own&trait != 0
}

// BuiltIn returns the system's permissions that exist in a tenant.
func BuiltIn(platform bool) []Definition {
	return slices.DeleteFunc(slices.Clone(System), func(d Definition) bool { return d.Traits&Platform != 0 && !platform })
}

// With returns the system's permissions that have the trait.
func With(trait Trait) (found []viewer.Permission) {
	for _, d := range System {
		if d.Traits&trait != 0 {
			found = append(found, d.Name)
		}
	}
	return found
}
