package store

import (
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/relay"
)

// Subject is what an audit entry is about, in words that people can search for.
type Subject struct {
	// Name is the record's own name, as it was at the time.
	Name string `json:"entity_name,omitempty"`
	// NamedAfter is the id of the record that lends its name to one that has none, as a member does to
	// an appointment. The database function audit_name looks that name up.
	NamedAfter string `json:"named_after,omitempty"`
	// MemberID is the member that the entry is about, if it is about a person.
	MemberID string `json:"member_id,omitempty"`
}

// memberColumns has, for each entity that is about a member, the column that holds their id.
var memberColumns = map[string]string{
	ent.TypeMember:      "id",
	ent.TypeAppointment: "member_id",
	ent.TypeSiteGrant:   "member_id",
	ent.TypeTeamSeat:    "member_id",
	ent.TypeDelegation:  "delegate_id",
}

// nameColumns has the entities that usualNameColumns would name badly. All of the columns go into the name.
var nameColumns = map[string][]string{
	ent.TypeUser:         {"email"},
	ent.TypeMember:       {"email"},
	ent.TypeSite:         {"code", "name"},
	ent.TypeInvoice:      {"number"},
	ent.TypeCreditNote:   {"number"},
	ent.TypeIPAddress:    {"address"},
	ent.TypeFeatureFlag:  {"key"},
	ent.TypeExchangeRate: {"currency"},
	ent.TypeInspection:   {"operator"},
}

// usualNameColumns name every other entity. The first that has a value is its name.
var usualNameColumns = []string{"title", "name", "equipment", "invitee", "url"}

// parentColumns lead to the record that one with no name is named after, the closest first.
var parentColumns = []string{
	"member_id", "delegate_id", "verification_id", "subscriber_id", "account_id", "task_id", "relationship_id", "site_id", "project_id",
}

func subjectOf(entity *ent.Entity, row snapshot) Subject {
	subject := Subject{
		Name:     ownName(entity, row),
		MemberID: relay.Deref(row.text(memberColumns[entity.Name])),
	}
	if subject.Name == "" {
		subject.NamedAfter = firstValue(row, parentColumns)
	}
	return subject
}

func ownName(entity *ent.Entity, row snapshot) string {
	columns, isSpecial := nameColumns[entity.Name]
	if !isSpecial {
		return firstValue(row, auditedAmong(entity, usualNameColumns))
	}
	var parts []string
	for _, column := range columns {
		if value := row.text(column); value != nil {
			parts = append(parts, *value)
		}
	}
	return strings.Join(parts, " · ")
}

// auditedAmong returns those of the columns whose values the trail may hold.
func auditedAmong(entity *ent.Entity, columns []string) []string {
	return slices.DeleteFunc(slices.Clone(columns), func(name string) bool {
		return !slices.ContainsFunc(entity.Columns, func(c ent.Column) bool { return c.Name == name && !c.Redacted && !c.Silent })
	})
}

func firstValue(row snapshot, columns []string) string {
	for _, column := range columns {
		if value := row.text(column); value != nil {
			return *value
		}
	}
	return ""
}
