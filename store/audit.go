package store

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/ent/customer"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

// Event is what an audit entry says happened. Changes to rows become events by themselves.
type Event struct {
	Action           auditentry.Action `json:"action"`
	Entity, EntityID string            `json:"-"`
	Changes          []*stored.Change  `json:"changes"`
	// About is the id of its point of sale, or of a subscriber, or of their customer or account. It may be empty.
	About string `json:"about,omitempty"`
	// Used is the permissions of which the caller used one.
	Used []viewer.Permission `json:"-"`
	// Subject may be empty. The entry is then named after the record with EntityID, if audit_name knows its type.
	Subject
}

// actor is who did something, and from where.
type actor struct {
	viewer   *viewer.Viewer
	id, name string
	origin   origin.Origin
}

type personKey struct{}

// ActingAs names the person for the audit trail, where they have shown who they are by other
// means than a sign-in.
func ActingAs(ctx context.Context, userID, email string) context.Context {
	return context.WithValue(viewer.With(ctx, nil), personKey{}, actor{id: userID, name: email})
}

func actorOf(ctx context.Context) actor {
	a, _ := ctx.Value(personKey{}).(actor)
	if v := viewer.From(ctx); v != nil {
		a = actor{viewer: v, id: v.ActorID, name: v.ActorName}
	}
	a.origin = origin.From(ctx)
	return a
}

// entry is a row of audit_entries, as insertEntries takes it.
type entry struct {
	Event
	ID          string `json:"id"`
	TenantID    string `json:"tenant_id"`
	Entity      string `json:"entity,omitempty"`
	EntityID    string `json:"entity_id,omitempty"`
	Operation   string `json:"operation,omitempty"`
	ActorID     string `json:"actor_id,omitempty"`
	Actor       string `json:"actor,omitempty"`
	ActorTenant string `json:"actor_tenant,omitempty"`
	Designation string `json:"designation,omitempty"`
	Address     string `json:"address,omitempty"`
	UserAgent   string `json:"user_agent,omitempty"`
}

func (a actor) entry(tenantID string, event Event, known disclosure) entry {
	e := entry{Event: event, ID: ids.New("audit"), TenantID: tenantID, Entity: event.Entity, EntityID: event.EntityID}
	if e.Changes == nil {
		e.Changes = []*stored.Change{}
	}
	if e.Name == "" && e.NamedAfter == "" {
		e.NamedAfter = event.EntityID
	}
	v := a.viewer
	if known >= theirTenant {
		e.Operation = a.origin.Operation
		if v != nil && v.HostID() != tenantID {
			e.ActorTenant = v.TenantName
		}
	}
	if known == thePerson {
		e.ActorID, e.Actor, e.Address, e.UserAgent = a.id, a.name, a.origin.AddressText(), a.origin.UserAgent
		if v != nil {
			e.Designation = v.SourcesOf(event.Used...)
		}
	}
	return e
}

// Record writes an event into a tenant's trail, in the context's transaction if it has one.
func (db *DB) Record(ctx context.Context, tenantID string, event Event) error {
	return db.insertEntries(ctx, []entry{actorOf(ctx).entry(tenantID, event, thePerson)})
}

// RecordOfUser writes an event into the trail of each tenant that the user acts for. It takes
// the same statements when there is no such user, so that its time does not tell.
func (db *DB) RecordOfUser(ctx context.Context, userID string, event Event) error {
	entries, err := db.entriesOfUser(ctx, actorOf(ctx), userID, event)
	if err != nil {
		return err
	}
	return db.insertEntries(ctx, entries)
}

func (db *DB) entriesOfUser(ctx context.Context, a actor, userID string, event Event) ([]entry, error) {
	ctx = system.Context(ctx)
	members, err := db.Member.Query().Where(member.UserID(userID), member.StatusEQ(member.StatusACTIVE)).
		Select(member.FieldID, member.FieldTenantID).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("find the person's tenants: %w", err)
	}
	a.viewer = nil // Which tenant they acted for is none of the others' business.
	event.NamedAfter = userID
	entries := []entry{}
	for _, m := range members {
		event.MemberID = m.ID
		entries = append(entries, a.entry(m.TenantID, event, thePerson))
	}
	if len(members) > 0 {
		return entries, nil
	}
	// Someone who is only a customer has no other trail than their sellers'.
	sellerIDs, err := db.Customer.Query().Where(customer.UserID(userID)).Select(customer.FieldSellerID).Strings(ctx)
	if err != nil {
		return nil, fmt.Errorf("find the person's sellers: %w", err)
	}
	for _, sellerID := range sellerIDs {
		entries = append(entries, a.entry(sellerID, event, thePerson))
	}
	return entries, nil
}

// One statement text serves any number of entries, which an import has by the thousand.
const insertEntries = `
INSERT INTO audit_entries
SELECT e.* FROM jsonb_array_elements($1) given,
	jsonb_populate_record(NULL::audit_entries, given || jsonb_build_object('created_at', now(), 'updated_at', now(),
		'entity_name', coalesce(given->>'entity_name', audit_name(given->>'named_after', given->>'tenant_id')), 'point_of_sale_id',
		CASE WHEN starts_with(given->>'about', 'pos_') THEN given->>'about' WHEN given ? 'about' THEN (
			SELECT point_of_sale_id FROM subscribers WHERE given->>'about' IN (id, customer_id, account_id) AND tenant_id = given->>'tenant_id') END)) e`

func (db *DB) insertEntries(ctx context.Context, entries []entry) error {
	packed, err := json.Marshal(entries)
	if err == nil {
		_, err = db.ExecContext(system.Context(ctx), insertEntries, string(packed))
	}
	if err != nil {
		return fmt.Errorf("write the audit trail: %w", err)
	}
	return nil
}
