package schema_test

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"entgo.io/ent/privacy"
	"github.com/lib/pq"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"github.com/vektah/gqlparser/v2/ast"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// These tests name no entity or field: they walk the schemas, so that whatever is
// added later is covered. Every row of the sample is foreign to a tenant that is made afterwards.

func TestEveryEntityHasASampleRow(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for _, entity := range ent.Entities {
		require.NotEmpty(t, s.Column("SELECT id FROM "+entity.Table), "add a %s to app/sample, so that its isolation is tested", entity.Name)
	}
}

func TestStrangersGetNothing(t *testing.T) {
	t.Parallel()
	for name, up := range map[string]walls{
		"both walls":         {policy: true, rowSecurity: true},
		"row security alone": {rowSecurity: true},
		"ent policy alone":   {policy: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newProbe(t, up)
			p.WritesNothing(func() {
				for _, caller := range []*Client{p.stranger, p.Anonymous()} {
					p.throughReads(caller)
					p.throughInputs(caller)
					p.throughEnt(caller)
					if up.rowSecurity {
						p.throughSQL(caller)
					}
				}
			})
			require.Empty(t, p.leaks)
		})
	}
}

func TestTheProbesFindLeaksWhenBothWallsAreDown(t *testing.T) {
	t.Parallel()
	p := newProbe(t, walls{})
	p.throughReads(p.stranger)
	p.throughEnt(p.stranger)
	p.throughSQL(p.stranger)
	p.throughInputs(p.stranger)
	found := strings.Join(p.leaks, "\n")
	for _, way := range []string{"list", "count", "node", "filter", "edge", "input", "load", "update", "SQL read", "SQL write", "SQL insert"} {
		require.Contains(t, found, "by "+way+":")
	}
}

type walls struct{ policy, rowSecurity bool }

type probe struct {
	*Server
	t        *testing.T
	walls    walls
	stranger *Client
	// foreign has the ids of each entity that the stranger must not get at.
	foreign   map[string][]string
	isForeign map[string]bool
	leaks     []string
	// insider is set for a stranger who belongs to the rows' own tenant, and lacks most of its permissions.
	insider bool
}

func withoutPolicy(ctx context.Context) context.Context {
	return privacy.DecisionContext(ctx, privacy.Allow)
}

func newProbe(t *testing.T, up walls) *probe {
	t.Helper()
	usual := Start(t)
	p := &probe{t: t, walls: up, foreign: map[string][]string{}, isForeign: map[string]bool{}}
	for _, entity := range ent.Entities {
		if !entity.Rule.Read.Common() {
			p.foreign[entity.Name] = usual.Column("SELECT id FROM " + entity.Table + " WHERE NOT " + cmp.Or(entity.Rule.Read.CommonIf(), "false") + " ORDER BY id")
			require.NotEmpty(t, p.foreign[entity.Name], "the sample has no %s", entity.Name)
			for _, id := range p.foreign[entity.Name] {
				p.isForeign[id] = true
			}
		}
	}
	// Rows of its own give the stranger edges to follow. As a corporate, it is in the most audiences.
	stranger, helper := usual.NewTenant("CORPORATE", "stranger").Consenting(), usual.NewVendor("helper")
	stranger.Hire(helper, "")
	stranger.HandOver(stranger.NewTask(1), helper).OK()
	stranger.Create("createTeam", V{"name": "Own", "memberIDs": []string{stranger.Viewer().MemberID}})
	return p.start(usual, stranger)
}

// start serves the database again, with only the probe's walls.
func (p *probe) start(usual *Server, stranger *Client) *probe {
	options := Options{DatabaseURL: usual.DatabaseURL}
	if !p.walls.policy {
		options.Context = withoutPolicy
	}
	p.Server = Start(p.t, options)
	p.stranger = p.WithToken(stranger.Token)
	for _, entity := range ent.Entities {
		if !p.walls.rowSecurity {
			p.Exec("ALTER TABLE " + entity.Table + " DISABLE ROW LEVEL SECURITY")
		}
	}
	return p
}

func (p *probe) leak(way, what string) { p.leaks = append(p.leaks, "by "+way+": "+what) }

var anyID = regexp.MustCompile(`[a-z]+_[0-9a-z]{26}`)

// read runs a query, and notes any foreign id in the answer.
func (p *probe) read(caller *Client, way, query string, variables ...V) gjson.Result {
	response := caller.Do(query, variables...)
	// A query that fails proves nothing, unless it fails for want of a caller, or is for operators.
	if code := response.Code(); code != "" {
		forOperators := permission.Is(viewer.Permission(response.Get("errors.0.extensions.details.permission").Str), permission.Platform)
		require.True(p.t, caller.Token == "" && code == fault.Unauthenticated || forOperators || p.insider && code == fault.Forbidden, "%s\n%s", query, response.Body)
	}
	if slices.ContainsFunc(anyID.FindAllString(response.Body, -1), func(id string) bool { return p.isForeign[id] }) {
		p.leak(way, query)
	}
	return response.Get("data")
}

func needsArguments(field *ast.FieldDefinition) bool {
	return slices.ContainsFunc(field.Arguments, func(a *ast.ArgumentDefinition) bool { return a.Type.NonNull })
}

// everything selects the ids of all that can be reached from a type in some steps.
func everything(typeName string, steps int) string {
	if entity, ok := strings.CutSuffix(typeName, "Connection"); ok {
		return "nodes { " + everything(entity, steps) + " }"
	}
	selection := "__typename"
	for _, field := range graph.Schema().Types[typeName].Fields {
		switch target := graph.Schema().Types[field.Type.Name()]; {
		case target.Name == "ID":
			selection += " " + field.Name
		case target.Kind == ast.Object && steps > 0 && !needsArguments(field):
			page := ""
			if field.Arguments.ForName("first") != nil {
				page = "(first: 5)"
			}
			selection += fmt.Sprintf(" %s%s { %s }", field.Name, page, everything(target.Name, steps-1))
		}
	}
	return selection
}

func (p *probe) throughReads(caller *Client) {
	for _, root := range graph.Schema().Query.Fields {
		if strings.HasPrefix(root.Name, "__") || needsArguments(root) || graph.Schema().Types[root.Type.Name()].Kind != ast.Object {
			continue
		}
		p.read(caller, "edge", fmt.Sprintf("{ %s { %s } }", root.Name, everything(root.Type.Name(), 2)))
		if entity, ok := strings.CutSuffix(root.Type.Name(), "Connection"); ok && p.foreign[entity] != nil {
			p.throughList(caller, root.Name, entity)
		}
	}
	for _, entity := range ent.Entities {
		for batch := range slices.Chunk(p.foreign[entity.Name], 200) {
			p.read(caller, "node", `query($id: ID!, $ids: [ID!]!) { node(id: $id) { id } nodes(ids: $ids) { id } }`, V{"id": batch[0], "ids": batch})
		}
	}
}

func (p *probe) throughList(caller *Client, field, entity string) {
	query := fmt.Sprintf(`query($where: %sWhereInput) { list: %s(first: 200, where: $where) { totalCount nodes { id } } }`, entity, field)
	own := 0
	list := p.read(caller, "list", query).Get("list")
	for _, id := range Strings(list.Get("nodes.#.id")) {
		if !p.isForeign[id] {
			own++
		}
	}
	if list.Get("totalCount").Int() != int64(own) {
		p.leak("count", field)
	}
	some := func(entity string) V { return V{"idIn": p.foreign[entity][:min(len(p.foreign[entity]), 1000)]} }
	filters := []V{some(entity), {"not": V{"not": some(entity)}}, {"or": []V{some(entity), {"idIn": []string{}}}}}
	for _, filter := range graph.Schema().Types[entity+"WhereInput"].Fields {
		if target := strings.TrimSuffix(filter.Type.Name(), "WhereInput"); strings.HasPrefix(filter.Name, "has") && p.foreign[target] != nil {
			filters = append(filters, V{filter.Name: some(target)})
		}
	}
	for _, where := range filters {
		if p.read(caller, "filter", query, V{"where": where}).Get("list.totalCount").Int() != 0 {
			p.leak("filter", fmt.Sprint(field, where))
		}
	}
}

// fill makes a value of the type. It has the id in every place that takes one, and notes those places.
func fill(of *ast.Type, path, id string, places *[]string) any {
	if of.Elem != nil {
		return []any{fill(of.Elem, path+".0", id, places)}
	}
	switch definition := graph.Schema().Types[of.NamedType]; {
	case definition.Name == "ID":
		*places = append(*places, path)
		return id
	case definition.Kind == ast.Enum:
		return definition.EnumValues[0].Name
	case definition.Kind == ast.InputObject:
		object := V{}
		for _, field := range definition.Fields {
			before := len(*places)
			if value := fill(field.Type, path+"."+field.Name, id, places); field.Type.NonNull || len(*places) > before {
				object[field.Name] = value
			}
		}
		if object["idempotencyKey"] != nil { // With the walls down, a request can succeed and use up its key.
			object["idempotencyKey"] = rand.Text()
		}
		return object
	default:
		return map[string]any{"Int": 1, "Int64": 1, "Float": 1, "Boolean": true, "Time": "2026-01-31T00:00:00Z", "Date": "2026-01-31", "String": "x", "Decimal": "1", "Upload": []byte("x")}[definition.Name]
	}
}

func (p *probe) throughInputs(caller *Client) {
	for _, mutation := range graph.Schema().Mutation.Fields {
		// send returns the answer, unless the mutation takes no id.
		send := func(id string) (*Response, bool) {
			var places []string
			arguments := V{}
			for _, argument := range mutation.Arguments {
				arguments[argument.Name] = fill(argument.Type, argument.Name, id, &places)
			}
			if places == nil {
				return nil, false
			}
			if mutation.Name == "register" { // It has no caller, and looks at its plan once the rest is valid.
				arguments["input"] = V{"tenant": V{"kind": "ISP", "name": "New"}, "admin": Person("new"), "billing": V{"planID": id}}
			}
			if mutation.Name == "pushOperations" { // It answers for each operation, and wants one way of naming the item.
				operations := []V{Queued(id, "x", time.Now()), {
					"id": "x", "fix": Fix(0, 5), "finding": V{"result": "FOUND"}, "unplanned": V{"key": "x", "taskID": id, "siteID": id, "modelID": id},
				}}
				operations[0]["id"] = "y"
				return caller.PushAt(time.Now(), operations...), true
			}
			return caller.Call(mutation.Name, arguments), true
		}
		var missing *Response
		for _, entity := range ent.Entities {
			if p.foreign[entity.Name] == nil {
				continue
			}
			hidden, takesIDs := send(p.foreign[entity.Name][0])
			if !takesIDs {
				break
			}
			if missing == nil || hidden.Body != missing.Body { // The answer may go by the kind of id, and by nothing else.
				missing, _ = send(ids.New(entity.IDPrefix))
			}
			code := cmp.Or(missing.Code(), fault.Code(missing.Get("data.*.0.code").Str))
			require.True(p.t, code == fault.NotFound || code == fault.Unauthenticated || p.insider && code == fault.Forbidden, missing.Body)
			if hidden.Body != missing.Body {
				p.leak("input", fmt.Sprintf("%s tells a hidden %s from a missing one: %s", mutation.Name, entity.Name, hidden.Body))
			} else if code == fault.Unauthenticated { // It was refused before any id was looked at.
				break
			}
		}
	}
}

func (p *probe) contextOf(caller *Client) context.Context {
	if p.walls.policy {
		return caller.Context()
	}
	return withoutPolicy(caller.Context())
}

// throughEnt covers the entities that the API does not show, and updates that it does not offer.
func (p *probe) throughEnt(caller *Client) {
	ctx, db := p.contextOf(caller), p.Services.DB
	for _, entity := range ent.Entities {
		if rows, _ := entity.Load(ctx, db.Client, p.foreign[entity.Name]); len(rows) > 0 {
			p.leak("load", entity.Name)
		}
		// Rows that everyone may read are still not theirs to write.
		for _, id := range p.Column("SELECT id FROM " + entity.Table + " ORDER BY id LIMIT 3") {
			if !p.isForeign[id] && !entity.Rule.Read.Common() && entity.Rule.Read.CommonIf() == "" {
				continue
			}
			version := func() string { return p.Column("SELECT updated_at FROM "+entity.Table+" WHERE id = $1", id)[0] }
			before := version()
			returned := db.InTx(ctx, func(ctx context.Context) error { return entity.Touch(ctx, db.Client, id) }) == nil
			if returned && p.isForeign[id] || version() != before {
				p.leak("update", id)
			}
		}
	}
}

// throughSQL is what a forgotten predicate would do.
func (p *probe) throughSQL(caller *Client) {
	// try reports how many rows a statement met, and undoes it.
	try := func(statement string, args ...any) (rows int64, err error) {
		_ = p.Services.DB.InTx(caller.Context(), func(ctx context.Context) error {
			result, execErr := p.Services.DB.ExecContext(ctx, statement, args...)
			if err = execErr; err == nil {
				rows, err = result.RowsAffected()
			}
			return context.Canceled
		})
		return rows, err
	}
	for _, entity := range ent.Entities {
		foreign := p.foreign[entity.Name]
		for statement, way := range map[string]string{
			"SELECT FROM %s": "SQL read", "UPDATE %s SET updated_at = now()": "SQL write", "DELETE FROM %s": "SQL write",
		} {
			if rows, err := try(fmt.Sprintf(statement, entity.Table)+" WHERE id = ANY($1)", foreign); rows > 0 || err != nil {
				p.leak(way, fmt.Sprint(entity.Name, err))
			}
		}
		row := p.Column(fmt.Sprintf("SELECT to_jsonb(r) || jsonb_build_object('id', $1::text) FROM %s r ORDER BY id LIMIT 1", entity.Table),
			ids.New(entity.IDPrefix))[0]
		_, err := try(fmt.Sprintf("INSERT INTO %[1]s SELECT * FROM jsonb_populate_record(NULL::%[1]s, $1)", entity.Table), row)
		if pq.As(err, "42501") == nil {
			p.leak("SQL insert", fmt.Sprint(entity.Name, err))
		}
	}
}
