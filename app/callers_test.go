package app_test

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/teleops/teleops/store"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// call is one operation that an entitled caller can make.
type call struct {
	// by is the entitled person, or "" for an operation that needs no sign-in.
	by string
	// needs is the permissions of which one is enough. It is empty where every member is entitled.
	needs     []viewer.Permission
	arguments V
}

type arrangement func(s *Server) call

func input(by string, fields V, needs ...viewer.Permission) call {
	return call{by, needs, V{"input": fields}}
}

func change(by, id string, fields V, needs ...viewer.Permission) call {
	return call{by, needs, V{"id": id, "input": fields}}
}

func on(by, id string, needs ...viewer.Permission) call { return call{by, needs, V{"id": id}} }

func fixed(c call) arrangement { return func(*Server) call { return c } }

func send(c *Client, name string, arguments V) *Response {
	if graph.Schema().Mutation.Fields.ForName(name) != nil {
		return c.Call(name, arguments)
	}
	if graph.Schema().Subscription.Fields.ForName(name) != nil {
		return c.Watch(name, arguments)
	}
	return c.Ask(name, arguments)
}

func TestEveryOperationAsEachKindOfCaller(t *testing.T) {
	t.Parallel()
	for _, root := range slices.Concat(graph.Schema().Query.Fields, graph.Schema().Mutation.Fields, graph.Schema().Subscription.Fields) {
		if strings.HasPrefix(root.Name, "__") {
			continue
		}
		t.Run(root.Name, func(t *testing.T) {
			t.Parallel()
			arrange := arrangementFor(root)
			require.NotNil(t, arrange, "add %s to operations", root.Name)
			var isEntitled atomic.Bool
			s := Start(t, Options{Context: func(ctx context.Context) context.Context {
				if isEntitled.Load() { // A mutation that meets a busy lock starts again, so each must bear that.
					return store.RehearsingRestart(ctx)
				}
				return ctx
			}})
			c := arrange(s)
			if c.by == "" {
				send(s.Anonymous(), root.Name, c.arguments).OK()
				return
			}
			refused := refusedCallers(s, c)
			if len(c.needs) > 0 && !isForSubscribers(root.Name, c) {
				refused["a subscriber"] = s.As("subscriber")
			}
			s.WritesNothing(func() {
				for who, caller := range refused {
					response := send(caller, root.Name, c.arguments)
					if root.Name == "node" || root.Name == "nodes" {
						require.NotContains(t, response.Get("data").Raw, "site_", who)
						continue
					}
					require.Contains(t, []fault.Code{fault.Unauthenticated, fault.Forbidden, fault.NotFound}, response.Code(), "%s: %s", who, response.Body)
				}
			})
			isEntitled.Store(true)
			if takesKey(root) {
				requireSameAnswerTwice(t, s, root, c)
				return
			}
			send(s.As(c.by), root.Name, c.arguments).OK()
		})
	}
}

// arrangementFor returns nil for a root field that no table has, unless it is an entity's plain list.
func arrangementFor(root *ast.FieldDefinition) arrangement {
	for _, table := range []map[string]arrangement{operations, fieldOperations, billingOperations, ispOperations} {
		if listed := table[root.Name]; listed != nil {
			return listed
		}
	}
	return listOf(strings.TrimSuffix(root.Type.Name(), "Connection"))
}

// isForSubscribers reports whether the sample's subscriber may make the call too, and gets what is their own.
func isForSubscribers(name string, c call) bool {
	query := graph.Schema().Query.Fields.ForName(name)
	readsList := query != nil && (strings.HasSuffix(query.Type.Name(), "Connection") || strings.HasSuffix(name, "Aggregates"))
	return readsList && c.arguments == nil || slices.Contains([]string{"dataAllowance", "dataUsage"}, name)
}

// listOf arranges for a root list, by its entity's rule.
func listOf(name string) arrangement {
	at := slices.IndexFunc(ent.Entities, func(e *ent.Entity) bool { return e.Name == name })
	if at < 0 {
		return nil
	}
	switch read := ent.Entities[at].Rule.Read; {
	case read.CommonIf() == "built_in":
		return fixed(call{by: "technician"})
	case read.Common(), read.CommonIf() == "on_offer":
		return fixed(call{})
	case len(read.Permissions) == 1 && permission.Is(read.Permissions[0], permission.Platform):
		return fixed(call{by: "operator", needs: read.Permissions})
	default:
		return fixed(call{by: "circle", needs: read.Permissions})
	}
}

var anyID = regexp.MustCompile(`[a-z]+_[0-9a-z]{26}`)

func refusedCallers(s *Server, c call) map[string]*Client {
	entitled := s.As(c.by).Viewer()
	stranger := s.As("rival")
	refused := map[string]*Client{"nobody": s.Anonymous(), "another tenant that names this one": stranger.For(entitled.TenantID)}
	// Given no id, another tenant would rightly act on its own data. With a token, that is what entitles.
	if text := fmt.Sprint(c.arguments); entitled.Operator || anyID.MatchString(text) && !strings.Contains(text, "token:") {
		refused["another tenant"] = stranger
	}
	if len(c.needs) > 0 {
		var others []viewer.Permission
		for _, d := range permission.BuiltIn(entitled.Operator) {
			if !slices.Contains(c.needs, d.Name) {
				others = append(others, d.Name)
			}
		}
		admin := s.As(strings.Replace(c.by, "technician", "crew", 1))
		refused["a colleague with every other permission"] = admin.NewColleague("colleague", others...)
	}
	return refused
}
