package fieldwork_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestWebAddressIsOptionalAndGetsHTTPS(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	id := circle.NewSite()
	set := func(website string) *Response {
		return circle.Call("updateSite", V{"id": id, "input": V{"website": website}}, "website")
	}
	for given, want := range map[string]string{
		" example.org/a ": "https://example.org/a", "HTTP://example.org": "http://example.org", "example.org:8443": "https://example.org:8443", " ": "",
		"example.org/?to=http://x": "https://example.org/?to=http://x",
	} {
		require.Equal(t, want, set(given).OK().Get("website").Str)
	}
	for _, bad := range []string{"javascript:alert(1)", "javascript://example.org/%0aalert(1)", "mailto:a@example.org", "two words", "https://"} {
		set(bad).FailsAt(fault.InvalidInput, "website")
	}
}

func TestSiteHasUpToFiveSectorsOfOneIndustry(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, id := s.As("circle"), s.As("circle").NewSite()
	telecom, power := circle.List("sectors", "id"), s.As("operator").Create("createIndustry", V{"name": "Power"})
	solar := s.As("operator").Create("createSector", V{"industryID": power, "name": "Solar"})
	set := func(input V) *Response {
		return circle.Call("updateSite", V{"id": id, "input": input}, "industry { name } sectors { totalCount }")
	}
	set(V{"sectorIDs": telecom[:6]}).FailsAt(fault.InvalidInput, "sectorIDs")
	set(V{"sectorIDs": []string{telecom[0], solar}}).FailsAt(fault.InvalidInput, "sectorIDs")
	require.Equal(t, `["Telecom",5]`, set(V{"sectorIDs": telecom[:5]}).OK().Get("[industry.name,sectors.totalCount]").Raw)
	set(V{"industryID": power}).FailsAt(fault.InvalidInput, "sectorIDs")
	require.Equal(t, `["Power",1]`, set(V{"industryID": power, "sectorIDs": []string{solar}}).OK().Get("[industry.name,sectors.totalCount]").Raw)
	require.Equal(t, `[null,0]`, set(V{"clearIndustry": true}).OK().Get("[industry,sectors.totalCount]").Raw)
}

func TestSitesAreFoundNearAPointAndInABox(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("islands")
	for code, at := range map[string][2]float64{"WEST": {-17, 179.99}, "EAST": {-17, -179.98}, "CORNER": {-17.04, 179.96}, "FAR": {-17, 178}} {
		owner.Create("createSite", V{"code": code, "name": code, "latitude": at[0], "longitude": at[1]})
	}
	near := V{"point": V{"latitude": -17, "longitude": 180}, "withinMeters": 5000}
	require.Equal(t, `[["WEST",1063.4],["EAST",2126.7]]`, owner.Ask("sitesNear", near, "site { code } distanceMeters").OK().Get("#.[site.code,distanceMeters]").Raw)
	require.Equal(t, "[]", s.As("circle").Ask("sitesNear", near).OK().Raw)
	inBox := func(west, east float64) []string {
		return Strings(owner.Ask("sitesInBox", V{"box": V{"south": -17.01, "north": 0, "west": west, "east": east}}, "nodes { code }").OK().Get("nodes.#.code"))
	}
	require.ElementsMatch(t, []string{"WEST", "EAST"}, inBox(179, -179))
	require.ElementsMatch(t, []string{"WEST", "FAR"}, inBox(0, 180))
}
