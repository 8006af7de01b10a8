package tenancy_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestEachPartySeesItsClientAndAllBelow(t *testing.T) {
	t.Parallel()
	s := Start(t)
	const (
		corporate, circle, gujarat, mumbai = "Sample Mobile", "Sample Mobile MPCG", "Sample Mobile Gujarat", "Sample Mobile Mumbai"
		vendor, subvendor, crew, backup    = "Sample Infra", "Sample Tower Services", "Sample Field Crew", "Sample Backup Works"
		// The corporate and its circles have billing accounts with it.
		platform = "Platform"
	)
	for caller, want := range map[string]struct{ tenants, vendors, pathToCrew []string }{
		"corporate": {
			[]string{platform, corporate, circle, gujarat, mumbai, vendor, subvendor, crew, backup},
			[]string{vendor, subvendor, crew, backup},
			[]string{circle, vendor, subvendor, crew},
		},
		"circle": {
			[]string{platform, corporate, circle, vendor, subvendor, crew, backup},
			[]string{vendor, subvendor, crew, backup},
			[]string{circle, vendor, subvendor, crew},
		},
		"vendor":    {[]string{circle, vendor, subvendor, crew}, []string{vendor, subvendor, crew}, []string{circle, vendor, subvendor, crew}},
		"subvendor": {[]string{vendor, subvendor, crew}, []string{subvendor, crew}, []string{vendor, subvendor, crew}},
		"crew":      {[]string{subvendor, crew}, []string{crew}, []string{subvendor, crew}},
		"backup":    {[]string{circle, backup}, []string{backup}, []string{}},
		"gujarat":   {[]string{platform, corporate, gujarat}, []string{}, []string{}},
	} {
		seen := s.As(caller).Query(`{ tenants { nodes { name } } relationships { nodes { level vendor { name } path { name } } } }`)
		require.Equal(t, want.tenants, Strings(seen.Get("tenants.nodes.#.name")), caller)
		require.Equal(t, want.vendors, Strings(seen.Get("relationships.nodes.#.vendor.name")), caller)
		require.Equal(t, want.pathToCrew, Strings(seen.Get("relationships.nodes.#(level=3).path.#.name")), caller)
	}
}

func TestKnowingATenantDoesNotShowItAboveOnesClient(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew := s.As("crew")
	s.As("circle").Hire(crew, "")
	seen := crew.Node(s.As("subvendor").RelationshipWith(crew), "path { name } parent { id }")
	require.JSONEq(t, `{"path": [{"name": "Sample Tower Services"}, {"name": "Sample Field Crew"}], "parent": null}`, seen.Raw)
	require.Equal(t, []string{"", "", "", "", ""}, Strings(crew.Query(`{ sites { nodes { owner { name } } } }`).Get("sites.nodes.#.owner")))
}

func TestChainGoesToAnyDepth(t *testing.T) {
	t.Parallel()
	s := Start(t)
	client, parent := s.As("crew"), s.As("subvendor").RelationshipWith(s.As("crew"))
	for level := 4; level <= 8; level++ {
		vendor := s.NewVendor(fmt.Sprint("level", level))
		client, parent = vendor, client.Hire(vendor, parent)
	}
	seen := s.As("circle").Node(parent, "level path { name }")
	require.EqualValues(t, 8, seen.Get("level").Int())
	require.Len(t, seen.Get("path").Array(), 9)
}

func TestEveryKindOfRelationshipAndTenantCanBeHired(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for kind, vendor := range map[string]string{
		"PRIMARY_VENDOR": "corporate", "SUBCONTRACTOR": "circle", "SERVICE_PROVIDER": "outsider",
		"PARTNERSHIP": "vendor", "PREFERRED": "subvendor", "BACKUP": "backup",
	} {
		offer := s.As("crew").Mutate("inviteVendor", With(Offer(s.As(vendor), ""), "kind", kind), "kind level").OK()
		require.JSONEq(t, `{"kind": "`+kind+`", "level": 1}`, offer.Raw)
	}
}

func TestTenantCannotBeInOneChainTwice(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew := s.As("crew")
	parent := s.As("subvendor").RelationshipWith(crew)
	s.WritesNothing(func() {
		for _, above := range []string{"circle", "vendor", "subvendor", "crew"} {
			crew.Mutate("inviteVendor", Offer(s.As(above), parent)).FailsAt(fault.Conflict, "vendorSlug")
		}
		crew.Mutate("inviteVendor", Offer(crew, "")).FailsAt(fault.Conflict, "vendorSlug")
	})
	_, err := s.Direct.ExecContext(t.Context(), "UPDATE relationships SET vendor_id = client_path ->> 0 WHERE id = $1", parent)
	require.ErrorContains(t, err, "relationship_no_tenant_twice")
}

func TestConcurrentOffersPutAVendorInAChainOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew, newcomer := s.As("crew"), s.NewVendor("newcomer")
	for _, parent := range []string{s.As("subvendor").RelationshipWith(crew), ""} {
		offer := Offer(newcomer, parent)
		codes := AtOnce(4, func(int) *Response { return crew.Mutate("inviteVendor", offer) })
		require.Equal(t, []fault.Code{"", fault.Conflict, fault.Conflict, fault.Conflict}, codes)
	}
}

func TestTwoTenantsHireEachOtherInSeparateChains(t *testing.T) {
	t.Parallel()
	s := Start(t)
	one, other := s.NewVendor("one"), s.NewVendor("other")
	down, up := one.Hire(other, ""), other.Hire(one, "")
	loops := []V{Offer(one, down), Offer(other, up)}
	codes := AtOnce(2, func(i int) *Response { return []*Client{other, one}[i].Mutate("inviteVendor", loops[i]) })
	require.Equal(t, []fault.Code{fault.Conflict, fault.Conflict}, codes)
}

func TestOnlyTheVendorOfAnActiveRelationshipSubcontractsUnderIt(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor, newcomer := s.As("circle"), s.As("vendor"), s.NewVendor("newcomer")
	offered := circle.Create("inviteVendor", Offer(newcomer, ""))
	s.WritesNothing(func() {
		circle.Mutate("inviteVendor", Offer(newcomer, circle.RelationshipWith(vendor))).Fails(fault.Forbidden)
		circle.Mutate("inviteVendor", Offer(newcomer, vendor.RelationshipWith(s.As("subvendor")))).Fails(fault.Forbidden)
		newcomer.Mutate("inviteVendor", Offer(vendor, offered)).FailsAt(fault.Conflict, "parentID")
		s.As("technician").Mutate("inviteVendor", Offer(newcomer, "")).Fails(fault.Forbidden)
		circle.Mutate("inviteVendor", With(Offer(vendor, ""), "vendorSlug", "nobody")).FailsAt(fault.NotFound, "vendorSlug")
	})
}

func TestOfferShowsNothingUntilItIsAccepted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor, newcomer := s.As("circle"), s.As("vendor"), s.NewVendor("newcomer")
	offer := vendor.Mutate("inviteVendor", Offer(newcomer, circle.RelationshipWith(vendor)), "id vendor { id } proposedTerms { id }").OK()
	require.False(t, offer.Get("vendor").IsObject())
	require.False(t, circle.Sees(offer.Get("id").Str))

	newcomer.Create("acceptTerms", V{"termsID": offer.Get("proposedTerms.id").Str})
	for _, above := range []string{"vendor", "circle", "corporate"} {
		require.Equal(t, "newcomer", s.As(above).Node(offer.Get("id").Str, "vendor { name }").Get("vendor.name").Str)
	}
}
