package app_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// withSites returns a tenant whose sites S000, S001, … have only seven names between them.
func withSites(s *Server, count int) *Client {
	owner := s.NewVendor("owner")
	file := "code,name,lat,long\n"
	for i := range count {
		file += fmt.Sprintf("S%03d,Name %d,%d,77\n", i, i%7, i%80+1)
	}
	owner.Upload("importSites", nil, []byte(file), "created").OK()
	return owner
}

func TestListWithNoPageSizeHasFiftyRowsAlsoWhenNested(t *testing.T) {
	t.Parallel()
	owner := withSites(Start(t), 60)
	owner.NewTask(70)
	data := owner.Query(`{ sites { nodes { id } } tasks { nodes { verifications { totalCount nodes { id } pageInfo { hasNextPage } } } } }`)
	require.EqualValues(t, 50, data.Get("sites.nodes.#").Int())
	checklist := data.Get("tasks.nodes.0.verifications")
	require.Equal(t, "50 70 true", fmt.Sprint(checklist.Get("nodes.#"), checklist.Get("totalCount"), checklist.Get("pageInfo.hasNextPage")))
}

func TestPagesCoverEveryRowOnceInEachOrderAndDirection(t *testing.T) {
	t.Parallel()
	owner := withSites(Start(t), 45)
	const query = `query($first: Int, $after: Cursor, $last: Int, $before: Cursor, $order: SiteOrder) {
		sites(first: $first, after: $after, last: $last, before: $before, orderBy: $order) {
			nodes { code name } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`
	for _, field := range []string{"CREATED_AT", "CODE", "NAME"} {
		for _, direction := range []string{"ASC", "DESC"} {
			order := V{"field": field, "direction": direction}
			whole := owner.Query(query, V{"order": order}).Get("sites.nodes")
			keys := Strings(whole.Get(map[bool]string{true: "#.name", false: "#.code"}[field == "NAME"]))
			if direction == "DESC" {
				slices.Reverse(keys)
			}
			require.Len(t, keys, 45)
			require.True(t, slices.IsSorted(keys), order)

			var forward, backward []string
			for at, more := (V{"order": order, "first": 4}), true; more; {
				page := owner.Query(query, at).Get("sites")
				forward = append(forward, Strings(page.Get("nodes.#.code"))...)
				at["after"], more = page.Get("pageInfo.endCursor").Str, page.Get("pageInfo.hasNextPage").Bool()
			}
			for at, more := (V{"order": order, "last": 9}), true; more; {
				page := owner.Query(query, at).Get("sites")
				backward = append(Strings(page.Get("nodes.#.code")), backward...)
				at["before"], more = page.Get("pageInfo.startCursor").Str, page.Get("pageInfo.hasPreviousPage").Bool()
			}
			require.Equal(t, Strings(whole.Get("#.code")), forward, order)
			require.Equal(t, forward, backward, order)
		}
	}
}

func TestBadPagingArgumentsAreNamed(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	cursor := circle.Query(`{ sites(first: 1) { edges { cursor } } }`).Get("sites.edges.0.cursor").Str
	for arguments, path := range map[string]string{
		`first: -1`: "first", `first: 1, last: 1`: "last", `after: "nonsense"`: "after",
		`orderBy: {field: NAME}, after: "` + cursor + `"`: "after",
	} {
		circle.Do(`{ sites(`+arguments+`) { totalCount } }`).FailsAt(fault.InvalidInput, path)
	}
}

func TestOnlyTotalCountCounts(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	counts := func(selection string) int {
		statements := s.Statements(func() { circle.Query("{ tasks { " + selection + " nodes { sites { " + selection + " } } } }") })
		return strings.Count(strings.Join(statements, "\n"), "COUNT(")
	}
	require.Zero(t, counts("pageInfo { hasNextPage endCursor }"))
	require.Equal(t, 2, counts("totalCount again: totalCount"))
}

func TestAliasesOfOneEdgeEachGetTheirOwnRows(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(3))
	s.As("technician").Create("verifyEquipment", Finding(task.Items[1], "FOUND"))
	require.JSONEq(t, `{
		"found": {"totalCount": 1, "a": [{"node": {"equipment": "Card 2"}}], "b": [{"node": {"result": "FOUND"}}]},
		"last": {"totalCount": 3, "nodes": [{"equipment": "Card 3"}]},
		"x": {"name": "Sample Field Crew"}, "y": {"kind": "VENDOR"}
	}`, s.As("circle").Node(task.ID, `
		found: verifications(where: {result: FOUND}) { totalCount a: edges { node { equipment } } b: edges { node { result } } }
		last: verifications(last: 1) { totalCount nodes { equipment } }
		x: holder { name } y: holder { kind }`).Raw)
}

func TestStatementsAreTheSameForOneRowAsForMany(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner, vendor := s.NewVendor("owner"), s.NewVendor("helper")
	owner.Hire(vendor, "")
	for range 30 {
		owner.HandOver(owner.NewTask(3), vendor).OK()
	}
	statements := func(rows int) int {
		return len(WithoutCallerChanges(s.Statements(func() {
			require.EqualValues(t, rows, owner.Query(`query($rows: Int) { tasks(first: $rows) { totalCount nodes {
				progress { total } holder { name } sites { totalCount nodes { owner { name } fixRules { radiusMeters } } }
				verifications { nodes { site { code } task { title } } }
				handovers { nodes { relationship { path { name } terms { rate { amount } } } } } } } }`, V{"rows": rows}).Get("tasks.nodes.#").Int())
		})))
	}
	require.Equal(t, statements(1), statements(30))
}

func TestFilters(t *testing.T) {
	t.Parallel()
	owner := withSites(Start(t), 10)
	owner.Create("createSite", V{"code": `50%_\'`, "name": "ÉTOILE", "latitude": 0, "longitude": 1})
	for want, where := range map[string]V{
		`50%_\'`:    {"codeContains": `%_\'`},
		`50%_\' `:   {"nameContains": "étoile", "latitudeLTE": 0},
		"S001 S008": {"name": "Name 1"},
		"S002 S009": {"or": []V{{"code": "S002"}, {"latitudeGT": 9}}},
		"S008":      {"name": "Name 1", "not": V{"codeIn": []string{"S001"}}, "code": nil},
		"":          {"or": []V{}},
	} {
		found := owner.Query(`query($where: SiteWhereInput) { sites(where: $where) { nodes { code } } }`, V{"where": where})
		require.Equal(t, strings.TrimSpace(want), strings.Join(Strings(found.Get("sites.nodes.#.code")), " "), where)
	}
}
