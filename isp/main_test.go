package isp_test

import (
	"net/netip"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// provider is an ISP on the example price list, on 1 January 2031. The ledger is checked when the test ends.
type provider struct {
	ISP
	s     *Server
	plans map[string]string
}

func newProvider(t *testing.T) provider {
	t.Helper()
	s := Start(t, Options{Settings: func(settings *app.Settings) {
		settings.RouterNetworks = []netip.Prefix{netip.MustParsePrefix(RouterAddress + "/32")}
	}})
	s.SetClock("2031-01-01")
	t.Cleanup(s.RequireBalanced)
	i := s.NewISP("net")
	return provider{i, s, i.Sell("broadband")}
}

// connect registers a PPPoE subscriber on a plan, and has its first invoice paid.
func (p provider) connect(mailbox, plan string) Subscriber {
	who := p.Register(Applicant(mailbox, "PPPOE"))
	who.Subscribe(p.plans[plan])
	who.PayAll()
	return who
}

func equal(t *testing.T, got []string, want ...string) {
	t.Helper()
	require.Equal(t, append([]string{}, want...), got)
}

func succeeded(codes []fault.Code) int {
	return len(slices.DeleteFunc(codes, func(code fault.Code) bool { return code != "" }))
}

func subscription(who Subscriber) V { return V{"subscriptionID": who.Last("subscriptions")} }
