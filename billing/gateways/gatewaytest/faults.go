package gatewaytest

import (
	"net/http"
	"path"
	"slices"
)

// Call picks out requests: by what they do at any provider, or by a pattern such as "POST /v1/payments/*/refund".
type Call string

// The calls.
const (
	AnyCall Call = "any"
	// StartCall makes a link, a session or an order, that of a recurring charge included.
	StartCall Call = "start"
	// LookCall is any GET, the search that comes before a call that makes something included.
	LookCall     Call = "look"
	CloseCall    Call = "close"
	CaptureCall  Call = "capture"
	ChargeCall   Call = "charge"
	RefundCall   Call = "refund"
	TransferCall Call = "transfer"
	ReverseCall  Call = "reverse"
	// TokenCall and VerifyCall are PayPal's.
	TokenCall  Call = "token"
	VerifyCall Call = "verify"
)

type fault struct {
	call        Call
	drop, stall bool
	status      int
}

// DropNext lets the next such call take effect, and then cuts the connection. Faults queue up, one for each call.
func (m *Merchant) DropNext(call Call) { m.plan(fault{call: call, drop: true}) }

// StallNext lets the next such call take effect, and keeps silent until the caller gives up.
func (m *Merchant) StallNext(call Call) { m.plan(fault{call: call, stall: true}) }

// FailNext answers the next such call with an error of that status. The call has no effect.
func (m *Merchant) FailNext(call Call, status int) { m.plan(fault{call: call, status: status}) }

func (m *Merchant) plan(f fault) {
	defer m.servers.lock()()
	m.faults = append(m.faults, f)
}

// takeFault returns the zero value if none is planned.
func (m *Merchant) takeFault(call Call, r *http.Request) fault {
	for at, f := range m.faults {
		if matches, _ := path.Match(string(f.call), r.Method+" "+r.URL.Path); matches || f.call == call || f.call == AnyCall {
			m.faults = slices.Delete(m.faults, at, at+1)
			return f
		}
	}
	return fault{}
}
