package tenancy_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestOnlyTheTwoPartiesSeeTerms(t *testing.T) {
	t.Parallel()
	s := Start(t)
	const (
		price = `{ rate { amount } sharePercent }`
		query = `{ relationships { nodes { terms ` + price + ` termsHistory { nodes ` + price + ` } } } handovers { nodes { terms ` + price + ` } } }`
	)
	all := []string{`"50000.00"`, `"25"`, `"15"`, `"43200.00"`}
	s.As("circle").NewColleague("planner", permission.RelationshipsRead, permission.TasksRead)
	for caller, own := range map[string][]string{
		"circle": {all[0], all[3]}, "vendor": all[0:2], "subvendor": all[1:3], "crew": all[2:3], "backup": all[3:],
		"corporate": nil, "planner": nil, "outsider": nil, "operator": nil,
	} {
		seen := s.As(caller).Query(query).Raw
		var shown []string
		for _, amount := range all {
			if strings.Contains(seen, amount) {
				shown = append(shown, amount)
			}
		}
		require.Equal(t, own, shown, caller)
	}
	terms := s.Column("SELECT id FROM relationship_terms WHERE rate_minor_units = 5000000")[0]
	require.True(t, s.As("vendor").Sees(terms))
	require.False(t, s.As("subvendor").Sees(terms))
}

func TestTermsChangeOnlyWhenBothAgree(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	id := circle.RelationshipWith(vendor)
	inForce := func() string { return circle.Node(id, "terms { rate { amount } }").Get("terms.rate.amount").Str }
	propose := func(by *Client, amount string) V {
		return V{"termsID": by.Create("proposeTerms", V{"relationshipID": id, "terms": Rupees(amount)})}
	}

	raise := propose(vendor, "60000")
	s.WritesNothing(func() {
		vendor.Mutate("acceptTerms", raise).Fails(fault.Forbidden)
		s.As("corporate").Mutate("acceptTerms", raise).Fails(fault.NotFound)
		s.As("corporate").Mutate("proposeTerms", V{"relationshipID": id, "terms": Rupees("1")}).Fails(fault.Forbidden)
	})
	propose(vendor, "90000")
	circle.Mutate("acceptTerms", raise).Fails(fault.Conflict) // What was read is no longer what is offered.
	vendor.Create("declineTerms", propose(circle, "40000"))
	require.Equal(t, "50000.00", inForce())

	agreed := propose(circle, "55000.5")
	vendor.Create("acceptTerms", agreed)
	require.Equal(t, "55000.50", inForce())
	circle.Mutate("declineTerms", agreed).Fails(fault.Conflict)
	require.Equal(t, []string{"SUPERSEDED", "DECLINED", "DECLINED", "DECLINED", "IN_FORCE"},
		Strings(vendor.Node(id, "termsHistory { nodes { status } }").Get("termsHistory.nodes.#.status")))
	require.Equal(t, "50000.00", vendor.Query(`{ handovers(first: 1) { nodes { terms { rate { amount } } } } }`).
		Get("handovers.nodes.0.terms.rate.amount").Str, "a handover keeps the terms of its day")
}

func TestAcceptAndWithdrawAtOnceHaveOneWinner(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	proposal := V{"termsID": circle.Create("proposeTerms", V{"relationshipID": circle.RelationshipWith(vendor), "terms": Rupees("1")})}
	codes := AtOnce(2, func(i int) *Response {
		return []*Client{vendor, circle}[i].Mutate([]string{"acceptTerms", "declineTerms"}[i], proposal)
	})
	require.Equal(t, []fault.Code{"", fault.Conflict}, codes)
}

func TestDeclinedOfferCanBeMadeAgain(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, crew := s.As("circle"), s.As("crew")
	offer := circle.Mutate("inviteVendor", Offer(crew, ""), "id proposedTerms { id }").OK()
	declined := crew.Mutate("declineTerms", V{"termsID": offer.Get("proposedTerms.id").Str}, "relationship { status }").OK()
	require.Equal(t, "DECLINED", declined.Get("relationship.status").Str)
	crew.Mutate("proposeTerms", V{"relationshipID": offer.Get("id").Str, "terms": Rupees("1")}).Fails(fault.Conflict)
	circle.Hire(crew, "")
}

func TestTermsAreChecked(t *testing.T) {
	t.Parallel()
	s := Start(t)
	vendor := s.As("vendor")
	top, sub := s.As("circle").RelationshipWith(vendor), vendor.RelationshipWith(s.As("subvendor"))
	propose := func(id string, terms V) *Response {
		return vendor.Mutate("proposeTerms", V{"relationshipID": id, "terms": terms}, "sharePercent rate { amount }")
	}
	s.WritesNothing(func() {
		for path, all := range map[string][]V{
			"terms":               {{}, With(Rupees("1"), "sharePercent", "1")},
			"terms.sharePercent":  {{"sharePercent": "100.0001"}, {"sharePercent": "-1"}, {"sharePercent": "1.00001"}, {"sharePercent": "1e2"}},
			"terms.rate.amount":   {Rupees("-1"), Rupees("1.005"), Rupees("99999999999999999999"), Rupees("NaN")},
			"terms.rate.currency": {{"rate": V{"amount": "1", "currency": "Rs"}}, {"rate": V{"amount": "1", "currency": ""}}},
		} {
			for _, terms := range all {
				propose(sub, terms).FailsAt(fault.InvalidInput, path)
			}
		}
		propose(top, V{"sharePercent": "10"}).FailsAt(fault.InvalidInput, "terms.sharePercent")
	})
	for _, share := range []string{"0", "12.5", "100"} {
		require.Equal(t, share, propose(sub, V{"sharePercent": share}).OK().Get("sharePercent").Str)
	}
	require.Equal(t, "1200", propose(sub, V{"rate": V{"amount": "1200", "currency": "JPY"}}).OK().Get("rate.amount").Str)
}
