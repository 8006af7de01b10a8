package isp_test

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	wire "layeh.com/radius"
	"layeh.com/radius/rfc2866"
	"layeh.com/radius/rfc3576"
	"pgregory.net/rapid"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/seeded"
)

func usage(who Subscriber) string {
	return strings.Join(who.Rows("dataUsage", V{"input": V{"subscriberID": who.SubscriberID, "by": "MONTH"}}, "uploadBytes", "downloadBytes"), ", ")
}

func TestAuthorizeAnswersAsRlmRestNeeds(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "home")
	require.JSONEq(t, `{"value": ["`+who.Password+`"], "op": ":=", "do_xlat": false}`, p.Packet("authorize", V{"User-Name": "ASHA.north"}).Get("control:Cleartext-Password").Raw)
	require.Equal(t, "rejected", p.Access("nobody"))
	require.Equal(t, "rejected", p.s.NewISP("second").Access(who.Username), "each ISP's key finds its own")

	byMAC := p.Register(With(Applicant("bina", ""), "connection", V{"type": "DYNAMIC", "macAddress": "0200.5e10.2030"}))
	byMAC.Subscribe(p.plans["home"])
	require.Equal(t, http.StatusUnauthorized, p.Packet("authorize", V{"User-Name": "02:00:5E:10:20:30", "Framed-Protocol": "PPP"}).Status)
	for _, login := range []string{"Login-User", "6"} {
		require.Equal(t, http.StatusUnauthorized, p.Packet("authorize", V{"User-Name": who.Username, "Service-Type": login}).Status)
	}

	// None of these may look like a subscriber being refused.
	weak := p.Mutate("createAPIKey", V{"name": "Weak", "permissions": []string{"subscribers.read"}}, "secret").OK().Get("secret").Str
	for _, caller := range []*Client{p.s.Anonymous(), p.s.WithToken("wrong"), p.s.WithToken(weak), p.Client, who.SignIn().Client} {
		wrong := p.ISP
		wrong.Radius = caller
		for _, step := range []string{"client", "authorize"} {
			require.Equal(t, http.StatusBadRequest, wrong.Packet(step, V{"User-Name": who.Username}).Status)
		}
	}
	require.Equal(t, http.StatusBadRequest, p.Packet("authorize", V{"User-Name": strings.Repeat("x", 70_000)}).Status)
	require.Equal(t, http.StatusBadRequest, p.Packet("accounting", V{"Acct-Status-Type": "Stop", "Acct-Session-Id": "1", "Acct-Input-Octets": -1}).Status)
	p.Call("deleteRouter", V{"id": p.Router}).OK()
	require.Contains(t, p.Packet("authorize", V{"User-Name": who.Username}).Body, "no router is registered")
}

func TestCountersAreCumulative(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	big, small := p.connect("big", "home"), p.connect("small", "home")
	p.Report("Interim-Update", big.Username, "A", 600, 0, V{"Acct-Input-Gigawords": 2, "Acct-Input-Octets": 705_032_704})
	require.Equal(t, "9294967296 0", usage(big))

	p.Report("Start", small.Username, "B", 0, 0)
	p.Report("Interim-Update", small.Username, "B", 60, 100)
	p.Report("Interim-Update", small.Username, "B", 60, 100)
	require.Equal(t, "true", small.Has("online"))
	p.Report("Stop", small.Username, "B", 180, 250)
	p.Report("Interim-Update", small.Username, "B", 120, 200)
	p.s.SetClock("2031-01-01 10:30")
	p.Report("Interim-Update", small.Username, "B", 120, 200)
	p.Report("Stop", small.Username, "B", 180, 250)
	require.Equal(t, "0 250 false", usage(small)+" "+small.Has("online"))
	p.Report("Start", "nobody", "C", 0, 0)
}

func TestReportsInAnyOrderAndAtOnceCountTheHighest(t *testing.T) {
	t.Parallel()
	p, round := newProvider(t), 0
	seeded.Check(t, 10, func(t *rapid.T) {
		round++
		who := p.Register(Applicant(fmt.Sprint("home", round), "PPPOE"))
		counters := rapid.SliceOfN(rapid.Int64Range(0, 1<<34), 2, 5).Draw(t, "counters")
		slices.Sort(counters)
		counters[0] = 0
		last := len(counters) - 1
		var sending sync.WaitGroup
		for _, i := range rapid.Permutation(append(rapid.SliceOfN(rapid.IntRange(0, last), 3, 8).Draw(t, "reports"), last)).Draw(t, "order") {
			kind := cmp.Or(map[int]string{0: "Start", last: "Stop"}[i], "Interim-Update")
			sending.Go(func() {
				p.Report(kind, who.Username, "A", int64(600*i), counters[i], V{"Acct-Delay-Time": 600 * (last - i)})
			})
			if rapid.Bool().Draw(t, "waits") {
				sending.Wait()
			}
		}
		sending.Wait()
		require.Equal(t, fmt.Sprint("0 ", counters[last], " false"), cmp.Or(usage(who), "0 0")+" "+who.Has("online"))
	})
}

func TestRebootedRouterReusesAnIDAndSilenceClosesAConnection(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "home")
	p.Report("Interim-Update", who.Username, "1", 600, 1000)
	p.s.SetClock("2031-01-01 10:05")
	p.Report("Start", who.Username, "1", 0, 0)
	p.s.SetClock("2031-01-01 10:15")
	p.Report("Interim-Update", who.Username, "1", 600, 300)
	p.s.SetClock("2031-01-01 10:20")
	p.Report("Accounting-On", "", "", 0, 0)
	p.s.SetClock("2031-01-01 10:31")
	p.Report("Interim-Update", who.Username, "1", 600, 5000)
	require.Equal(t, "0 6300", usage(who))

	p.s.SetClock("2031-01-01 11:00")
	p.s.Sweep()
	equal(t, p.List("networkSessions", "status"), "RESTARTED", "RESTARTED", "OPEN")
	p.s.SetClock("2031-01-01 11:11")
	p.s.Sweep()
	equal(t, p.List("networkSessions", "status"), "RESTARTED", "RESTARTED", "STALE")
	p.Report("Interim-Update", who.Username, "1", 3000, 5200)
	require.Equal(t, "0 6500 true", usage(who)+" "+who.Has("online"))
}

// listen plays the router on loopback. It answers with the Error-Cause that is stored, or else agrees, and passes on the ids.
func (p provider) listen(t *testing.T) (asked chan string, cause *atomic.Uint32) {
	t.Helper()
	socket, err := (&net.ListenConfig{}).ListenPacket(t.Context(), "udp", RouterAddress+":0")
	require.NoError(t, err)
	asked, cause = make(chan string, 100), new(atomic.Uint32)
	router := wire.PacketServer{SecretSource: wire.StaticSecretSource([]byte("a-router's-secret")), Handler: wire.HandlerFunc(func(w wire.ResponseWriter, r *wire.Request) {
		answer := r.Response(wire.CodeDisconnectACK)
		if refusal := cause.Load(); refusal != 0 {
			answer.Code = wire.CodeDisconnectNAK
			_ = rfc3576.ErrorCause_Set(answer, rfc3576.ErrorCause(refusal))
		}
		asked <- rfc2866.AcctSessionID_GetString(r.Packet)
		_ = w.Write(answer)
	})}
	go func() { _ = router.Serve(socket) }()
	t.Cleanup(func() { require.NoError(t, router.Shutdown(context.WithoutCancel(t.Context()))) })
	p.Call("updateRouter", V{"id": p.Router, "input": V{"disconnectPort": netip.MustParseAddrPort(socket.LocalAddr().String()).Port()}}).OK()
	return asked, cause
}

func TestSuspensionExpiryAndAChangeOfSpeedDisconnect(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	asked, _ := p.listen(t)
	suspended, upgraded, expiring, untouched := p.connect("asha", "home"), p.connect("bina", "home"), p.connect("chitra", "home"), p.connect("devi", "home")
	p.Call("updateSubscriber", V{"id": expiring.SubscriberID, "input": V{"autoRenew": false}}).OK()
	p.s.SetClock("2031-01-31 23:50")
	for id, who := range map[string]Subscriber{"suspended": suspended, "upgraded": upgraded, "expiring": expiring, "untouched": untouched} {
		p.Report("Start", who.Username, id, 0, 0)
	}
	suspended.Act("suspendSubscriber", V{"reason": "MAINTENANCE"}).OK()
	upgraded.Must("changePlan", With(subscription(upgraded), "planID", p.plans["office"]))
	p.s.RunOn("2031-02-01 00:01")
	p.s.WorkJobs()
	require.Len(t, asked, 3)
	require.ElementsMatch(t, []string{"suspended", "upgraded", "expiring"}, []string{<-asked, <-asked, <-asked})
	equal(t, p.List("subscribers", "online"), "false", "false", "false", "true")
}

func TestASecondDeviceAndAGrantThatIsOutOfDateAreDisconnected(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	asked, _ := p.listen(t)
	shared, slowed := p.connect("asha", "home"), p.connect("bina", "office")
	grant := func(who Subscriber) V {
		return V{"Class": p.Packet("authorize", V{"User-Name": who.Username}).Get("reply:Class.value.0").Str}
	}
	p.Report("Start", shared.Username, "first", 0, 0, grant(shared), V{"Calling-Station-Id": "02:00:5E:00:00:01"})
	p.Report("Start", shared.Username, "second", 0, 0, grant(shared), V{"Calling-Station-Id": "02:00:5E:00:00:02"})
	former := grant(slowed)
	slowed.Must("changePlan", With(subscription(slowed), "planID", p.plans["home"]))
	p.Report("Start", slowed.Username, "too fast", 0, 0, former)
	p.s.WorkJobs()
	require.Len(t, asked, 2)
	require.ElementsMatch(t, []string{"first", "too fast"}, []string{<-asked, <-asked})
}

func TestRefusedDisconnectIsRepeatedWithTheNextReport(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	_, cause := p.listen(t)
	who := p.connect("asha", "home")
	p.Report("Start", who.Username, "1", 0, 0)
	cause.Store(501)
	who.Act("suspendSubscriber", V{"reason": "MAINTENANCE"}).OK()
	p.s.WorkJobs()
	online := p.First("networkSessions")
	require.Equal(t, "OPEN the router refused, with the Error-Cause 501", p.Show(online, "status", "disconnectFailure"))
	cause.Store(503)
	p.Report("Interim-Update", who.Username, "1", 600, 10)
	p.s.WorkJobs()
	require.Equal(t, "DISCONNECTED -", p.Show(online, "status", "disconnectFailure"))
}

func TestNothingIsSentToAPrivateAddressThatTheOperatorHasNotAllowed(t *testing.T) {
	t.Parallel()
	s := Start(t)
	i := s.NewISP("net")
	p := provider{i, s, i.Sell("broadband")}
	asked, _ := p.listen(t)
	who := p.connect("asha", "home")
	p.Report("Start", who.Username, "1", 0, 0)
	who.Act("suspendSubscriber", V{"reason": "MAINTENANCE"}).OK()
	s.WorkJobs()
	require.Empty(t, asked)
	require.Contains(t, p.Show(p.First("networkSessions"), "router.reachable", "disconnectFailure"), "false the router's address is not public")
	require.Equal(t, []string{"false"}, s.As("isp").List("routers", "reachable"), "nor to the sample's")
}
