package app_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/teleops/teleops/internal/fault"

	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2/ast"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/graph"
)

// A page reads only the columns that are selected, and writes plain values without gqlgen. `nodes(ids:)` does neither.
func TestEveryFieldOfAPageIsWhatItsRowHas(t *testing.T) {
	t.Parallel()
	s, schema, compared := Start(t), graph.Schema(), 0
	for _, list := range schema.Query.Fields {
		if !strings.HasSuffix(list.Type.Name(), "Connection") || needsAny(list) {
			continue
		}
		row := schema.Types[schema.Types[list.Type.Name()].Fields.ForName("nodes").Type.Name()]
		for _, mailbox := range []string{"circle", "vendor", "isp", "operator"} {
			caller := s.As(mailbox)
			ids := caller.Ask(list.Name, V{"first": 5}, "nodes { id }").Get("data." + list.Name + ".nodes.#.id")
			if len(ids.Array()) == 0 {
				continue
			}
			var pages, whole []string
			for _, field := range row.Fields {
				if selection := selectionOn(field); selection != "" {
					pages = append(pages, fmt.Sprintf("%s: %s(first: 5) { nodes { %s } }", field.Name, list.Name, selection))
					whole = append(whole, selection)
				}
			}
			rows := caller.Do(fmt.Sprintf("{ nodes(ids: %s) { ... on %s { %s } } }", ids.Raw, row.Name, strings.Join(whole, " ")))
			if rows.Code() != "" { // Some field is not for this caller.
				continue
			}
			for name, page := range caller.Query("{" + strings.Join(pages, " ") + "}").Map() {
				require.JSONEq(t, rows.Get("data.nodes.#."+name).Raw, page.Get("nodes.#."+name).Raw, "%s.%s", row.Name, name)
				compared++
			}
			break
		}
	}
	require.Greater(t, compared, 700)
}

func needsAny(field *ast.FieldDefinition) bool {
	for _, argument := range field.Arguments {
		if argument.Type.NonNull && argument.DefaultValue == nil {
			return true
		}
	}
	return false
}

func selectionOn(field *ast.FieldDefinition) string {
	switch of := graph.Schema().Types[field.Type.Name()]; {
	case needsAny(field):
	case of.IsLeafType():
		return field.Name
	case of.Name == "Money":
		return field.Name + " { amount currency }"
	case of.Fields.ForName("id") != nil:
		return field.Name + " { id }"
	}
	return ""
}

func TestAFragmentThatIsMergedWithMoreStillGetsAllItsColumns(t *testing.T) {
	t.Parallel()
	answer := Start(t).As("circle").Query(`{ verifications(first: 1) { nodes { few: task { ...Sites } more: task { ...Sites sites { nodes { code __typename } } } } } }
		fragment Sites on Task { sites { nodes { id } } }`)
	require.NotEmpty(t, answer.Get("verifications.nodes.0.more.sites.nodes.0.code").Str)
	require.Equal(t, "Site", answer.Get("verifications.nodes.0.more.sites.nodes.0.__typename").Str)
}

// With no filter, a page goes by the indexes of the caller's grants. With one, it does not.
func TestPagingWithNoFilterFindsWhatAFilterDoes(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.Exec(`INSERT INTO grants (id, created_at, updated_at, tenant_id, resource_id, source_id, writable)
		SELECT 'grant_' || id || prefix, now(), now(), id, prefix || '_00000000000000000000000000', 'gone', false FROM tenants, unnest('{task,site,rel}'::text[]) prefix`)
	forbidden, rows := []string{"technician relationships"}, 0
	for _, mailbox := range []string{"corporate", "circle", "manager", "subvendor", "technician"} {
		for _, list := range []string{"tasks", "sites", "handovers", "relationships", "tenants"} {
			for _, direction := range []string{"ASC", "DESC"} {
				caller, order := s.As(mailbox), V{"field": "CREATED_AT", "direction": direction}
				all := caller.Ask(list, V{"orderBy": order, "where": V{"not": V{"idIn": []string{}}}}, "nodes { id }")
				if slices.Contains(forbidden, mailbox+" "+list) {
					all.Fails(fault.Forbidden)
					continue
				}
				rows += len(all.OK().Get("nodes").Array())
				forwards, backwards := []string{}, []string{}
				for after, more := any(nil), true; more; {
					page := caller.Ask(list, V{"orderBy": order, "first": 2, "after": after}, "nodes { id } pageInfo { hasNextPage endCursor }").OK()
					forwards, after, more = append(forwards, Strings(page.Get("nodes.#.id"))...), page.Get("pageInfo.endCursor").Value(), page.Get("pageInfo.hasNextPage").Bool()
				}
				for before, more := any(nil), true; more; {
					page := caller.Ask(list, V{"orderBy": order, "last": 2, "before": before}, "nodes { id } pageInfo { hasPreviousPage startCursor }").OK()
					backwards, before, more = append(Strings(page.Get("nodes.#.id")), backwards...), page.Get("pageInfo.startCursor").Value(), page.Get("pageInfo.hasPreviousPage").Bool()
				}
				require.Equal(t, Strings(all.OK().Get("nodes.#.id")), forwards, "%s %s %s", mailbox, list, direction)
				require.Equal(t, forwards, backwards, "%s %s %s", mailbox, list, direction)
			}
		}
	}
	require.Greater(t, rows, 200)
}
