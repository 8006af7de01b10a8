package apptest

import (
	"bytes"
	"encoding/json"
	"maps"
	"net/http"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/isp/radius"
	"github.com/teleops/teleops/tenancy"
)

// ISP is a tenant with one point of sale, a router and a key for its RADIUS server.
type ISP struct {
	*Client
	POS, Router string
	// Radius is the caller that FreeRADIUS is.
	Radius *Client
}

// RouterAddress is that of every test's router.
const RouterAddress = "127.0.0.1"

// NewISP makes one in Madhya Pradesh, with 1,000 Mbit/s of which North has 300. It has no limit on its users.
func (s *Server) NewISP(mailbox string) ISP {
	s.t.Helper()
	c := s.NewTenant("ISP", mailbox).UnderGST()
	c.OwnAccount().By(s.As("operator")).Must("changePlan", V{
		"subscriptionID": c.OwnAccount().Last("subscriptions"), "planID": s.Column("SELECT id FROM plans WHERE key = 'town'")[0],
	})
	c.OwnAccount().By(s.As("operator")).Must("topUpWallet", V{"amount": V{"amount": "1000000", "currency": c.OwnAccount().Is("currency")}, "method": "CASH"})
	c.Mutate("applyStarterSet", V{"set": "ISP"}).OK()
	c.Mutate("setBandwidthPool", V{"totalMbps": 1000}).OK()
	key := c.Mutate("createAPIKey", V{"name": "RADIUS", "permissions": []string{"network.serve"}}, "secret").OK().Get("secret").Str
	return ISP{
		Client: c, POS: c.Create("createPointOfSale", V{"name": "North", "bandwidthMbps": 300}), Radius: s.WithToken(key),
		Router: c.Create("createRouter", V{"name": "Core", "address": RouterAddress, "secret": "a-router's-secret"}),
	}
}

// NewManager adds one of a point of sale, and signs in as them.
func (i ISP) NewManager(mailbox, posID string) *Client {
	i.t.Helper()
	return i.Employ(mailbox, V{"designationID": i.Designation(tenancy.Manager), "scope": V{"pointOfSaleID": posID}})
}

// Applicant is the input for registering someone in Madhya Pradesh, whose name is their mailbox.
func Applicant(mailbox, connectionType string) V {
	return V{
		"name": mailbox, "phone": "98765 43210", "email": sample.Email(mailbox), "connection": V{"type": connectionType},
		"address": V{"line": "1 Test Lane", "state": "Madhya Pradesh"},
	}
}

// Subscriber is one with their account, as some caller works on it.
type Subscriber struct {
	Account
	SubscriberID, Username, Password string
}

// Register adds one at North, unless the input says where.
func (i ISP) Register(input V) Subscriber {
	i.t.Helper()
	if input["pointOfSaleID"] == nil {
		input = With(input, "pointOfSaleID", i.POS)
	}
	made := i.Mutate("registerSubscriber", input, "password subscriber { id username account { id } }").OK()
	return Subscriber{Account{i.Client, made.Get("subscriber.account.id").Str}, made.Get("subscriber.id").Str, made.Get("subscriber.username").Str, made.Get("password").Str}
}

// Has is Show for the subscriber.
func (w Subscriber) Has(paths ...string) string {
	w.t.Helper()
	return w.Show(w.SubscriberID, paths...)
}

// Act is Step for a mutation whose input names the subscriber.
func (w Subscriber) Act(name string, input V, selection ...string) *Response {
	w.t.Helper()
	return w.Step(name, With(input, "subscriberID", w.SubscriberID), selection...)
}

// SignIn invites the subscriber, and returns them as they work on their own account.
func (w Subscriber) SignIn() Subscriber {
	w.t.Helper()
	mailbox, _, _ := strings.Cut(w.Call("inviteSubscriber", V{"id": w.SubscriberID}, "email").OK().Get("email").Str, "@")
	w.Account = w.By(w.server.Accept(mailbox))
	return w
}

// Packet posts attributes as rlm_rest does, for a step such as "authorize".
func (i ISP) Packet(step string, attributes V) *Response {
	i.t.Helper()
	packed := V{}
	for name, value := range attributes {
		packed[name] = V{"type": "string", "value": []any{value}}
	}
	body, err := json.Marshal(packed)
	require.NoError(i.t, err)
	return i.Radius.Send(http.MethodPost, radius.Path+step+"?router="+RouterAddress, bytes.NewReader(body), "Content-Type", "application/json")
}

// Access returns the rate limit that a user name is given, with any static address, or "rejected".
func (i ISP) Access(username string) string {
	i.t.Helper()
	reply := i.Packet("authorize", V{"User-Name": username})
	if reply.Status == http.StatusUnauthorized {
		return "rejected"
	}
	require.Equal(i.t, http.StatusOK, reply.Status, reply.Body)
	return strings.TrimSpace(reply.Get("reply:Mikrotik-Rate-Limit.value.0").Str + " " + reply.Get("reply:Framed-IP-Address.value.0").Str)
}

// Report posts accounting that must be stored, with what the subscriber has downloaded. More attributes can be given.
func (i ISP) Report(kind, username, id string, seconds, download int64, more ...V) {
	i.t.Helper()
	const gigaword = 1 << 32
	attributes := V{
		"Acct-Status-Type": kind, "User-Name": username, "Acct-Session-Id": id, "Acct-Session-Time": seconds,
		"Acct-Output-Gigawords": download / gigaword, "Acct-Output-Octets": download % gigaword,
	}
	for _, extra := range more {
		maps.Copy(attributes, extra)
	}
	reply := i.Packet("accounting", attributes)
	require.Equal(i.t, http.StatusNoContent, reply.Status, reply.Body)
}
