package tenancy_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestExtrasAndRestrictionsChangeOneAtATime(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), s.As("manager")
	region := circle.First("regions")
	update := func(field string, value any) string {
		return circle.Mutate("updateMemberPermissions", With(memberOf(manager), field, value), "extras restrictions extrasScope { regionIDs }").OK().Raw
	}
	update("restrictions", []string{"tasks.approve"})
	update("extrasScope", V{"regionIDs": []string{region}})
	require.JSONEq(t, `{"extras": ["projects.approve"], "restrictions": ["tasks.approve"], "extrasScope": {"regionIDs": ["`+region+`"]}}`,
		update("extras", []string{"projects.approve"}))
	require.NotContains(t, holds(manager), "tasks.approve")

	update("restrictions", []string{})
	require.JSONEq(t, `{"extras": ["projects.approve"], "restrictions": [], "extrasScope": null}`, update("clearExtrasScope", true))
	both := With(With(memberOf(manager), "clearExtrasScope", true), "extrasScope", V{"regionIDs": []string{region}})
	circle.Mutate("updateMemberPermissions", both).FailsAt(fault.InvalidInput, "clearExtrasScope")
}

func TestUnchangedNameIsNoRenaming(t *testing.T) {
	t.Parallel()
	s := Start(t)
	corporate, mumbai := s.As("corporate"), s.As("mumbai").ID()
	corporate.Call("updateTenant", V{"id": mumbai, "input": V{"name": "Sample Mobile Mumbai", "independentVendors": false}}).OK()
	corporate.Call("updateTenant", V{"id": mumbai, "input": V{"name": "Bombay"}}).Fails(fault.Forbidden)
}

func TestTenantSaysWhichOfItsFieldsTheCallerMayChange(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for _, expected := range []struct {
		by, of string
		fields []string
	}{
		{"corporate", "mumbai", []string{"managed", "independentVendors"}},
		{"corporate", "gujarat", []string{"name", "managed", "independentVendors"}},
		{"circle", "circle", []string{"name", "requiresTOTP"}},
		{"operator", "circle", []string{"name", "requestsPerMinute"}},
		{"manager", "circle", []string{}},
		{"vendor", "circle", []string{}},
	} {
		fields := s.As(expected.by).Node(s.As(expected.of).ID(), "updatableFields").Get("updatableFields")
		require.Equal(t, expected.fields, Strings(fields), "%s of %s", expected.by, expected.of)
	}
}

func TestOwnRateLimitIsToldApartFromTheDefault(t *testing.T) {
	t.Parallel()
	s := Start(t)
	ownLimit := func(input V) string {
		answer := s.As("operator").Call("updateTenant", V{"id": s.As("vendor").ID(), "input": input}, "standing { ownRequestsPerMinute }")
		return answer.OK().Get("standing.ownRequestsPerMinute").Raw
	}
	require.Equal(t, "null", ownLimit(V{}))
	require.Equal(t, "5000", ownLimit(V{"requestsPerMinute": 5000}))
	require.Equal(t, "null", ownLimit(V{"requestsPerMinute": 0}))
}

func TestDesignationWithItsParentClearedReportsToSuperAdmin(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	moved := circle.Call("updateDesignation", V{"id": circle.Designation("Supervisor"), "input": V{"clearParent": true}}, "level parent { name }").OK()
	require.JSONEq(t, `{"level": 1, "parent": {"name": "Super Admin"}}`, moved.Raw)
}

func TestKeyStatusFollowsItsExpiry(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	require.Equal(t, []string{"ACTIVE"}, circle.List("apiKeys", "status"))
	s.Exec("UPDATE api_keys SET expires_at = now() - interval '1 second'")
	require.Equal(t, []string{"EXPIRED"}, circle.List("apiKeys", "status"))
	circle.Call("revokeAPIKey", V{"id": circle.First("apiKeys")}).OK()
	require.Equal(t, []string{"REVOKED"}, circle.List("apiKeys", "status"))
}
