package tenancy_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
)

func TestRetryGetsTheFirstAnswerAndMakesNothing(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	link := V{"relationshipID": circle.RelationshipWith(s.As("vendor"))}
	for _, retry := range []struct {
		by, mutation string
		input        V
		selection    string
	}{
		{"circle", "createAPIKey", V{"name": "Bot", "permissions": []string{"sites.read"}}, "secret key { id status availableActions }"},
		{"circle", "inviteMember", Invitee("new"), "id appointments { totalCount }"},
		{"circle", "inviteVendor", offerByMail("new"), "id status profile { invitee }"},
		{"circle", "proposeTerms", With(link, "terms", Rupees("5")), "id rate { amount }"},
		{"circle", "disputeRelationship", With(link, "complaint", "Late."), ""},
		{"circle", "createDesignation", V{"name": "New", "permissions": []string{}}, "id parent { name }"},
		{"circle", "createDelegation", V{"delegateID": s.As("manager").Viewer().MemberID, "permissions": []string{"terms.read"}, "endsAt": In(time.Hour)}, ""},
		{"circle", "createPermissionCategory", V{"key": "new", "name": "New"}, ""},
		{"circle", "createCustomPermission", V{"categoryID": circle.First("permissionCategories"), "key": "new", "description": "New"}, ""},
		{"operator", "createTenant", V{"tenant": V{"kind": "VENDOR", "name": "New"}, "adminEmail": sample.Email("new")}, "id slug"},
	} {
		input := With(retry.input, "idempotencyKey", retry.mutation)
		first := s.As(retry.by).Mutate(retry.mutation, input, retry.selection).OK().Raw
		s.WritesNothing(func() {
			require.JSONEq(t, first, s.As(retry.by).Mutate(retry.mutation, input, retry.selection).OK().Raw, retry.mutation)
		})
	}
	addCircle := V{"input": V{"code": "BIHAR"}, "idempotencyKey": "once"}
	firstCircle := s.As("corporate").Call("addCircle", addCircle).OK()
	require.JSONEq(t, firstCircle.Raw, s.As("corporate").Call("addCircle", addCircle).OK().Raw)
	circle.Mutate("createAPIKey", V{"name": "Other", "permissions": []string{"sites.read"}, "idempotencyKey": "createAPIKey"}).FailsAt(fault.Conflict, "idempotencyKey")
	require.Empty(t, s.Column("SELECT id FROM idempotency_keys k WHERE k::text LIKE '%teleops_key_%'"), "the secret is not kept in the clear")
}

func TestRetryOfEnableTOTPGetsTheRecoveryCodes(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	input := With(firstCode(t, circle), "idempotencyKey", "once")
	codes := Strings(circle.Mutate("enableTOTP", input).OK())
	require.Equal(t, codes, Strings(circle.Mutate("enableTOTP", input).OK()))
	circle.Mutate("enableTOTP", With(input, "password", "a guess")).FailsAt(fault.Forbidden, "password")
}

func TestRetryOfARegistrationMakesNoSecondTenant(t *testing.T) {
	t.Parallel()
	s := Start(t)
	input := V{"tenant": V{"kind": "VENDOR", "name": "Twice"}, "admin": Person("twice"), "idempotencyKey": "once"}
	first := s.Anonymous().Mutate("register", input, "slug status").OK().Raw
	s.WritesNothing(func() {
		require.JSONEq(t, first, s.Anonymous().Mutate("register", input, "slug status").OK().Raw)
	})
	other := With(input, "admin", With(Person("twice"), "password", "another password"))
	require.Equal(t, "twice-2", s.Anonymous().Mutate("register", other, "slug").OK().Get("slug").Str)
}
