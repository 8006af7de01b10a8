package schema_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
)

// insiders join the sample's ISP. Each has the entities of it that they may see all the same, and the walls that know of them:
// row security knows a subscriber, and no scopes.
var insiders = map[string]struct {
	join   func(own Subscriber, i ISP) *Client
	shared []string
	walls  []walls
}{
	"subscriber": {
		func(own Subscriber, _ ISP) *Client { return own.SignIn().Client },
		[]string{ent.TypePlan, ent.TypeProduct, ent.TypePaymentOption},
		[]walls{{policy: true, rowSecurity: true}, {rowSecurity: true}, {policy: true}},
	},
	"manager": {
		func(_ Subscriber, i ISP) *Client { return i.NewManager("insider", i.POS) },
		[]string{ent.TypePlan, ent.TypeProduct, ent.TypePaymentOption, ent.TypeRouter, ent.TypeDesignation,
			ent.TypeGrant, ent.TypeIdempotencyKey}, // The server reads these two for any member, and the API has neither.
		[]walls{{policy: true, rowSecurity: true}},
	},
}

func newInsiderProbe(t *testing.T, kind string, up walls) *probe {
	t.Helper()
	usual, insider := Start(t), insiders[kind]
	p := &probe{t: t, walls: up, insider: true, foreign: map[string][]string{}, isForeign: map[string]bool{}}
	admin := usual.As("isp")
	for _, entity := range ent.Entities {
		rows := usual.Column("SELECT id FROM "+entity.Table+" r WHERE $1 IN (to_jsonb(r)->>'tenant_id', to_jsonb(r)->>'seller_id', to_jsonb(r)->>'payer_id') ORDER BY id", admin.ID())
		if len(rows) > 0 && !slices.Contains(insider.shared, entity.Name) {
			p.foreign[entity.Name] = rows
			for _, id := range rows {
				p.isForeign[id] = true
			}
		}
	}
	i := ISP{Client: admin, POS: admin.Create("createPointOfSale", V{"name": "Own"})}
	own := i.Register(Applicant("own", "PPPOE"))
	own.Subscribe(admin.First(`plans(where: {key: "home"})`))
	own.PayAll()
	p.start(usual, insider.join(own, i))
	require.True(t, p.stranger.Sees(own.Last("invoices")))
	return p
}

func TestNeitherASubscriberNorAManagerReachesAnothersRecords(t *testing.T) {
	t.Parallel()
	for kind, insider := range insiders {
		for _, up := range insider.walls {
			t.Run(fmt.Sprintf("%s %+v", kind, up), func(t *testing.T) {
				t.Parallel()
				p := newInsiderProbe(t, kind, up)
				p.WritesNothing(func() {
					p.throughReads(p.stranger)
					p.throughEnt(p.stranger)
					if up.policy && up.rowSecurity {
						p.throughInputs(p.stranger)
					}
					if up.rowSecurity && kind == "subscriber" {
						p.throughSQL(p.stranger)
					}
				})
				require.Empty(t, p.leaks)
			})
		}
	}
}

func TestTheProbesFindWhatAnInsiderWouldReachWithNoWalls(t *testing.T) {
	t.Parallel()
	for kind := range insiders {
		p := newInsiderProbe(t, kind, walls{})
		p.throughReads(p.stranger)
		for _, way := range []string{"list", "count", "node", "filter", "edge"} {
			require.Contains(t, strings.Join(p.leaks, "\n"), "by "+way+":", kind)
		}
	}
}
