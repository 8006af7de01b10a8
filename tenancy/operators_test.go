package tenancy_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestOperatorsSeeTenantsAndRelationshipsAndNoWorkOrRates(t *testing.T) {
	t.Parallel()
	s := Start(t)
	operator := s.As("operator")
	for list, want := range map[string]int{"tenants": 15, "relationships": 6, "sites": 0, "tasks": 0, "relationshipTerms": 0, "vendorProfiles": 0} {
		require.Len(t, operator.List(list, "id"), want, list)
	}
	const usage = "usage { members vendors apiKeys sites tasks verifications } standing { managed }"
	require.JSONEq(t, `{"usage": {"members": 2, "vendors": 2, "apiKeys": 1, "sites": 9, "tasks": 6, "verifications": 13}, "standing": {"managed": false}}`,
		operator.Node(s.As("circle").ID(), usage).Raw)
	require.JSONEq(t, `{"usage": null, "standing": null}`, s.As("vendor").Node(s.As("circle").ID(), usage).Raw)
	require.Contains(t, operator.Query(`{ auditEntries(where: {action: READ, operation: "node"}) { nodes { changes { new } } } }`).Raw, s.As("circle").ID())
}

func TestInspectionIsReadOnlyAndInViewOfTheTenant(t *testing.T) {
	t.Parallel()
	s := Start(t)
	operator, circle := s.As("operator"), s.As("circle")
	inspector, colleague := operator.For(circle.ID()), operator.NewColleague("colleague", permission.PlatformInspect).For(circle.ID())
	inspector.Do(whoAmI).Fails(fault.Forbidden)
	operator.Create("beginInspection", V{"tenantID": circle.ID(), "reason": "Ticket 12"})

	require.Len(t, inspector.List("sites", "id"), 9)
	require.NotContains(t, inspector.Query(`{ auditEntries(first: 200) { nodes { changes { new } } } }`).Raw, "5000000")
	s.WritesNothing(func() {
		colleague.Do(whoAmI).Fails(fault.Forbidden)
		inspector.Do(`{ relationshipTerms { totalCount } }`).Fails(fault.Forbidden)
		inspector.Mutate("createRegion", V{"name": "Mine"}).Fails(fault.Forbidden)
		inspector.Mutate("exportAuditTrail", V{}).Fails(fault.Forbidden)
	})
	require.Equal(t, []string{"Ticket 12"}, circle.List("inspections", "reason"))
	require.Equal(t, []string{"sites", "auditEntries", "relationshipTerms"},
		circle.List(`auditEntries(where: {action: READ, actor: "operator@demo.example"})`, "operation"))

	s.Exec("UPDATE inspections SET ends_at = now()")
	inspector.Do(whoAmI).Fails(fault.Forbidden)
}

func TestSuspensionShutsPeopleKeysAndCirclesOutAndSaysWhy(t *testing.T) {
	t.Parallel()
	s := Start(t)
	operator, corporate, mumbai := s.As("operator"), V{"tenantID": s.As("corporate").ID()}, V{"tenantID": s.As("mumbai").ID()}
	circle, token := newDevice(s, "circle")
	bot, _ := newKey(circle, V{"permissions": []string{"sites.read"}})
	stream, circleID := watching(circle), circle.ID()
	operator.Create("suspendTenant", With(mumbai, "reason", "Its own fault."))
	operator.Create("suspendTenant", With(corporate, "reason", "Under review."))

	stream.Next().Fails(fault.Forbidden)
	require.Equal(t, "Sample Mobile is suspended: Under review.", refusedAtSignIn(s, "circle"))
	for _, refusal := range []*Response{circle.Do(whoAmI), bot.Do(whoAmI), refresh(s, token)} {
		require.Equal(t, "SUSPENDED", refusal.Fails(fault.Forbidden).Get("extensions.details.tenantStatus").Str)
	}
	require.JSONEq(t, `{"status": "SUSPENDED", "standing": null}`, s.As("vendor").Node(circleID, "status standing { reason }").Raw)
	operator.Mutate("restoreTenant", mumbai).Fails(fault.Conflict)

	operator.Create("restoreTenant", corporate)
	circle.Query(whoAmI)
	require.Equal(t, "Sample Mobile Mumbai is suspended: Its own fault.", refusedAtSignIn(s, "mumbai"))
}

func TestPersonOfSeveralTenantsSignsInToOneThatIsOpen(t *testing.T) {
	t.Parallel()
	s := Start(t)
	before, task := s.As("vendor"), s.As("circle").NewTask(1)
	link := V{"taskID": task.ID, "relationshipID": s.As("circle").RelationshipWith(before)}
	s.As("crew").Employ("vendor")
	s.As("operator").Create("suspendTenant", V{"tenantID": before.ID(), "reason": "Why."})
	before.Do(whoAmI).Fails(fault.Forbidden)
	after, _ := newDevice(s, "vendor")
	require.Equal(t, s.As("crew").ID(), after.ID())
	s.As("circle").Mutate("handOverTask", link).Fails(fault.Conflict)
}

func TestOperatorResolvesDisputes(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor, operator := s.As("circle"), s.As("vendor"), s.As("operator")
	id := circle.RelationshipWith(vendor)
	complaint := V{"relationshipID": id, "complaint": "Unpaid."}
	for _, step := range [][2]string{{"SUSPENDED", "SUSPENDED"}, {"CONTINUED", "ACTIVE"}, {"ENDED", "ENDED"}} {
		dispute := vendor.Create("disputeRelationship", complaint)
		circle.Mutate("disputeRelationship", complaint).Fails(fault.Conflict)
		require.False(t, s.As("corporate").Sees(dispute))
		decision := V{"disputeID": dispute, "outcome": step[0], "resolution": "So decided."}
		operator.Mutate("resolveDispute", With(decision, "outcome", "OPEN")).FailsAt(fault.InvalidInput, "outcome")
		operator.Create("resolveDispute", decision)
		operator.Mutate("resolveDispute", decision).Fails(fault.Conflict)
		require.Equal(t, step[1], statusOf(circle, id))
		if step[1] == "SUSPENDED" {
			circle.Mutate("resumeRelationship", V{"relationshipID": id}).Fails(fault.Forbidden)
		}
	}
	require.Empty(t, s.As("crew").List("tasks", "id"))
}

func TestTenantsOwnFlagStandsOverTheGlobalOne(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	set := func(key string, tenantID, enabled any) {
		s.As("operator").Mutate("setFeatureFlag", V{"key": key, "tenantID": tenantID, "enabled": enabled}).OK()
	}
	features := func(c *Client) []string { return Strings(c.Query(`{ viewer { features } }`).Get("viewer.features")) }
	for _, key := range []string{"imports", "exports", "api_keys"} {
		set(key, nil, false)
	}
	set("imports", circle.ID(), true)
	set("new_map", circle.ID(), true)
	require.Equal(t, []string{"imports", "new_map"}, features(circle))
	require.Empty(t, features(vendor))
	file := []byte("code,lat,long\nA,1,2\n")
	circle.Upload("importSites", nil, file, "").OK()
	vendor.Upload("importSites", nil, file, "").Fails(fault.Forbidden)
	vendor.Call("exportTenant", nil).Fails(fault.Forbidden)
	vendor.Mutate("createAPIKey", V{"name": "Bot", "permissions": []string{"sites.read"}}).Fails(fault.Forbidden)
	set("exports", nil, nil)
	require.Equal(t, []string{"exports"}, features(vendor))
}

func deletion(c *Client) V { return V{"tenantID": c.ID(), "confirmSlug": c.Slug()} }

func TestDeletedTenantIsRestoredWithinItsRetentionPeriod(t *testing.T) {
	t.Parallel()
	s := Start(t)
	operator, circle := s.As("operator"), s.As("circle")
	corporate := deletion(s.As("corporate"))
	s.WritesNothing(func() {
		operator.Mutate("deleteTenant", deletion(operator)).Fails(fault.Forbidden)
		operator.Mutate("suspendTenant", V{"tenantID": operator.ID(), "reason": "Why."}).Fails(fault.Forbidden)
		circle.Mutate("deleteTenant", deletion(circle)).Fails(fault.Forbidden)
		circle.Mutate("deleteTenant", corporate).Fails(fault.Forbidden)
		operator.Mutate("deleteTenant", With(corporate, "confirmSlug", "yes")).FailsAt(fault.InvalidInput, "confirmSlug")
	})
	deleted := s.As("corporate").Mutate("deleteTenant", corporate, "standing { purgeAt }").OK()
	require.WithinDuration(t, time.Now().Add(30*24*time.Hour), deleted.Get("standing.purgeAt").Time(), time.Minute)
	require.Equal(t, "Sample Mobile has been deleted", refusedAtSignIn(s, "circle"))
	s.Sweep()
	operator.Create("restoreTenant", V{"tenantID": corporate["tenantID"]})
	require.Len(t, circle.List("sites", "id"), 9)
}

func purge(s *Server, mailbox string) {
	input := deletion(s.As(mailbox))
	s.As("operator").Create("deleteTenant", input)
	s.Exec("UPDATE tenants SET purge_at = now() WHERE id = $1", input["tenantID"])
	s.As("operator").Mutate("restoreTenant", V{"tenantID": input["tenantID"]}).Fails(fault.Conflict)
	s.Sweep()
}

func everythingStored(s *Server) (text string) {
	for _, entity := range ent.Entities {
		text += strings.Join(s.Column("SELECT r::text FROM "+entity.Table+" r"), "\n")
	}
	return text
}

func TestPurgeErasesATenantAndLeavesItsPartnersTheirHistory(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.As("vendor").Employ("manager")
	s.As("vendor").Create("deactivateMember", V{"memberID": s.As("vendor").First(`members(where: {email: "manager@demo.example"})`)})
	private := []string{"MP-BPL-001", "MPBPL001-S48", "circle@demo.example", "newcomer@", "gujarat@", "custom.stores", "Progress board", "GJ-V-001"}
	before := everythingStored(s)
	purge(s, "corporate")
	after := everythingStored(s)
	for _, text := range private {
		mention := regexp.MustCompile(".*" + text + ".*")
		require.NotEmpty(t, mention.FindString(before), text)
		require.Empty(t, mention.FindString(after))
	}
	require.Contains(t, after, "Sample manager", "someone who is in another tenant keeps their account")
	login(s.Anonymous(), "circle@demo.example", Password).Fails(fault.Unauthenticated)
	require.JSONEq(t, `{"title": "Dismantle 2G at Arera Hills", "task": null, "client": {"name": "Sample Mobile MPCG", "status": "PURGED"},
		"terms": {"rate": {"amount": "50000.00"}}, "relationship": {"status": "ENDED"}}`,
		s.As("vendor").Node(s.As("vendor").First("handovers"), "title task { id } client { name status } terms { rate { amount } } relationship { status }").Raw)
	require.Len(t, s.As("operator").List(`auditEntries(where: {action: DELETE, entity: "Tenant"})`, "id"), 4)
	require.Len(t, s.As("outsider").List("tasks", "id"), 2)
}

func TestPurgingAVendorLeavesItsClientTheWork(t *testing.T) {
	t.Parallel()
	s := Start(t)
	purge(s, "crew")
	purge(s, "rigger")
	require.NotContains(t, everythingStored(s), "technician@")
	require.Equal(t, []string{"ALLOCATED", "DONE", "APPROVED", "ALLOCATED"}, s.As("subvendor").List("tasks", "status"))
	require.Len(t, s.As("circle").List("verifications(where: {not: {result: PENDING}})", "id"), 13)
	s.As("outsider").Create("reviewEvidence", V{"evidenceID": s.As("outsider").First("findings(where: {status: HELD})"), "accept": true})
	purge(s, "rival")
}
